//! Decides how long the next stretch is, and who takes it.

use std::time::Duration;

use super::Cutting;
use super::message::Takers;
use crate::job::{Dealing, Work};

/// A live stretch is about this much work.
const STRETCH_SECONDS: f64 = 0.025;
/// Each worker is kept this far ahead, so that it never waits for a tick.
const BACKLOG_SECONDS: f64 = 0.08;
/// How far fast workers may run ahead of a slow one. It bounds memory and the reduced vector.
const MOST_OPEN: usize = 256;
/// Served stretches carry their numbers, so few may be out.
const MOST_SERVED: usize = 4;
/// Older timings fade from a worker's rate over about this much work.
const RATE_MEMORY: Duration = Duration::from_millis(400);

pub struct Dealer {
    cutting: Cutting,
    dealing: Dealing,
    grain: u64,
    meters: Vec<Meter>,
    /// Of workers that are equally free, the first from here on is next.
    turn: usize,
}

pub struct Deal {
    pub length: u64,
    pub takers: Takers,
}

#[derive(Clone, Copy, Default)]
struct Meter {
    samples: f64,
    seconds: f64,
}

impl Dealer {
    pub fn new(work: &dyn Work, cutting: Cutting, workers: usize) -> Self {
        let meters = vec![Meter::default(); workers];
        Self { cutting, dealing: work.dealing(), grain: work.grain(), meters, turn: 0 }
    }

    pub fn record(&mut self, worker: usize, samples: u64, busy: Duration) {
        // Short reports fade too, or the cost of setting up would haunt a slowly paced run.
        let kept = (-busy.div_duration_f64(RATE_MEMORY)).exp().min(0.9);
        let meter = &mut self.meters[worker];
        meter.samples = meter.samples * kept + samples as f64;
        meter.seconds = meter.seconds * kept + busy.as_secs_f64();
    }

    /// Samples a second, while the worker samples.
    pub fn rate(&self, worker: usize) -> f64 {
        let Meter { samples, seconds } = self.meters[worker];
        if seconds > 0.0 { samples / seconds } else { 0.0 }
    }

    /// The next stretch, if a worker needs one. `owed` is what each has still to draw of the `open`
    /// ones, and `share` is the part of their time that this run may claim.
    pub fn next(&mut self, owed: &[u64], open: usize, share: f64) -> Option<Deal> {
        let workers = self.meters.len();
        let backlog = |worker: usize| owed[worker] as f64 / self.rate(worker).max(1e-9);
        let freest = (self.turn..workers)
            .chain(0..self.turn)
            .min_by(|&a, &b| backlog(a).total_cmp(&backlog(b)))?;
        let runs_low = backlog(freest) <= BACKLOG_SECONDS * share;
        let takers = match (self.cutting, self.dealing) {
            (Cutting::Solo, _) => Takers::One { worker: 0 },
            (_, Dealing::NextFree) => Takers::One { worker: freest },
            (_, Dealing::InTurn) => Takers::InTurn,
            _ => Takers::Blocks,
        };
        let length = match (self.cutting, self.dealing) {
            (_, Dealing::Served) => (open < MOST_SERVED).then_some(self.grain)?,
            (Cutting::Solo, _) | (Cutting::Whole, Dealing::Blocks | Dealing::InTurn) => u64::MAX,
            (_, Dealing::NextFree) if runs_low && open < MOST_OPEN.max(2 * workers) => {
                self.turn = (freest + 1) % workers;
                // A large team gets longer blocks, so that fewer keep it busy.
                let seconds = STRETCH_SECONDS * (workers as f64 / 32.0).clamp(1.0, 4.0);
                self.grain.max((self.rate(freest) * seconds * share) as u64)
            }
            (_, Dealing::Blocks | Dealing::InTurn) if runs_low && open < MOST_OPEN => {
                let team_rate: f64 = (0..workers).map(|worker| self.rate(worker)).sum();
                let least = self.grain.saturating_mul(workers as u64);
                least.max((team_rate * STRETCH_SECONDS * share) as u64)
            }
            _ => return None,
        };
        Some(Deal { length, takers })
    }
}
