//! The coordinator's account of one run: what is out, what is in, and what to hand out next.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::message::{Fault, Report, RunId, Stretch, StretchId, Takers};
use super::{Cutting, Progress, WorkerProgress};
use crate::job::{Job, Mark, Seat, Subtotal};

/// A live stretch is about this much work.
const STRETCH_SECONDS: f64 = 0.025;
/// Each worker is kept this far ahead, so that it never waits for a tick.
const BACKLOG_SECONDS: f64 = 0.08;
/// How far fast workers may run ahead of a slow one. It bounds memory and the reduced vector.
const MOST_OPEN: usize = 256;
/// Older timings fade from a worker's rate over about this much work.
const RATE_MEMORY: Duration = Duration::from_millis(400);

pub struct Ledger {
    id: RunId,
    pub job: Job,
    cutting: Cutting,
    limit: u64,
    /// Consecutive stretches that start at `settled.settled`.
    open: VecDeque<Account>,
    settled: Progress,
    meters: Vec<Meter>,
    busy_since: Option<Instant>,
    pub marks_wanted: usize,
    pub marks: Vec<Mark>,
}

/// What has come in for one stretch.
struct Account {
    stretch: Stretch,
    sums: Vec<i64>,
    done: Vec<Subtotal>,
    /// Samples that each worker has still to draw.
    owed: Vec<u64>,
    marks: Vec<Mark>,
    fault: Option<Fault>,
}

#[derive(Clone, Copy, Default)]
struct Meter {
    samples: f64,
    seconds: f64,
}

impl Meter {
    fn record(&mut self, samples: u64, busy: Duration) {
        // Short reports fade too, or the cost of setting up would haunt a slowly paced run.
        let kept = (-busy.div_duration_f64(RATE_MEMORY)).exp().min(0.9);
        self.samples = self.samples * kept + samples as f64;
        self.seconds = self.seconds * kept + busy.as_secs_f64();
    }

    fn rate(self) -> f64 {
        if self.seconds > 0.0 { self.samples / self.seconds } else { 0.0 }
    }
}

impl Ledger {
    pub fn new(id: RunId, job: Job, cutting: Cutting, workers: usize) -> Self {
        Self {
            id,
            job,
            cutting,
            limit: 0,
            open: VecDeque::new(),
            settled: Progress {
                workers: vec![WorkerProgress::default(); workers],
                ..Progress::default()
            },
            meters: vec![Meter::default(); workers],
            busy_since: None,
            marks_wanted: 0,
            marks: Vec::new(),
        }
    }

    pub fn set_limit(&mut self, limit: u64) {
        self.limit = limit;
        self.open.retain(|account| account.stretch.samples.end <= limit);
        self.stop_clock_if_idle();
    }

    /// True when the run has reached its limit or failed.
    pub fn is_at_rest(&self) -> bool {
        self.settled.settled >= self.limit || self.settled.fault.is_some()
    }

    /// True when there are samples to hand out and none are out.
    pub fn is_starved(&self) -> bool {
        self.open.is_empty() && !self.is_at_rest()
    }

    pub fn stretches(&self) -> impl Iterator<Item = &Stretch> {
        self.open.iter().map(|account| &account.stretch)
    }

    fn frontier(&self) -> u64 {
        self.open.back().map_or(self.settled.settled, |account| account.stretch.samples.end)
    }

    /// Opens stretches until every worker has enough to do. `share` is the part of the workers'
    /// time that this run may claim.
    pub fn hand_out(&mut self, share: f64, last_id: &mut StretchId) {
        while !self.is_at_rest() && self.frontier() < self.limit && self.open.len() < MOST_OPEN {
            let Some(length) = self.next_length(share) else { break };
            let samples = self.frontier()..self.limit.min(self.frontier().saturating_add(length));
            last_id.0 += 1;
            let cells = self.job.work().cells(&samples);
            let marks = self.marks_wanted;
            let solo = self.cutting == Cutting::Solo;
            let takers = if solo { Takers::One { worker: 0 } } else { Takers::Blocks };
            self.open_account(Stretch {
                id: *last_id,
                run: self.id,
                samples,
                cells,
                marks,
                takers,
            });
        }
    }

    fn next_length(&self, share: f64) -> Option<u64> {
        if self.cutting != Cutting::Live {
            return Some(u64::MAX);
        }
        let runs_low = |(worker, meter): (usize, &Meter)| {
            let owed: u64 = self.open.iter().map(|account| account.owed[worker]).sum();
            owed as f64 <= meter.rate() * BACKLOG_SECONDS * share
        };
        let team_rate: f64 = self.meters.iter().map(|meter| meter.rate()).sum();
        let least = self.job.work().grain().saturating_mul(self.meters.len() as u64);
        let length = least.max((team_rate * STRETCH_SECONDS * share) as u64);
        self.meters.iter().enumerate().any(runs_low).then_some(length)
    }

    fn open_account(&mut self, stretch: Stretch) {
        let workers = self.meters.len();
        self.busy_since.get_or_insert_with(Instant::now);
        self.open.push_back(Account {
            sums: vec![0; stretch.cells.len()],
            done: vec![Subtotal::default(); workers],
            owed: (0..workers)
                .map(|worker| stretch.share(Seat { worker, workers }).count)
                .collect(),
            marks: Vec::new(),
            fault: None,
            stretch,
        });
    }

    /// Books a tick's news of one stretch, unless the stretch was dropped meanwhile.
    pub fn book(&mut self, stretch: StretchId, sums: &[i64], reports: Vec<Report>) {
        let Some(account) = self.open.iter_mut().find(|open| open.stretch.id == stretch) else {
            return;
        };
        add(&mut account.sums, sums);
        for report in reports {
            self.meters[report.worker].record(report.done.samples, report.busy);
            account.done[report.worker] += report.done;
            account.owed[report.worker] -= report.done.samples;
            account.marks.extend(report.marks);
            if let Some(fault) = report.fault {
                account.give_up_after(fault);
            }
        }
    }

    /// Moves finished stretches, in order, into the settled result.
    pub fn settle(&mut self) {
        while let Some(mut account) = self.open.pop_front_if(|account| account.is_complete()) {
            if let Some(fault) = account.fault {
                self.settled.fault = Some(fault.error);
                self.open.clear();
                break;
            }
            let Stretch { samples, cells, .. } = account.stretch;
            let sums = &mut self.settled.sums;
            sums.resize(sums.len().max(cells.end), 0);
            add(&mut sums[cells], &account.sums);
            self.settled.settled = samples.end;
            for (worker, done) in self.settled.workers.iter_mut().zip(account.done) {
                worker.done += done;
            }
            account.marks.sort_by_key(|mark| mark.index);
            self.marks.append(&mut account.marks);
        }
        self.stop_clock_if_idle();
    }

    fn stop_clock_if_idle(&mut self) {
        if let Some(since) = self.busy_since.take_if(|_| self.open.is_empty()) {
            self.settled.elapsed += since.elapsed();
        }
    }

    pub fn progress(&self) -> Progress {
        let mut progress = self.settled.clone();
        progress.elapsed += self.busy_since.map_or(Duration::ZERO, |since| since.elapsed());
        for (index, worker) in progress.workers.iter_mut().enumerate() {
            worker.rate = self.meters[index].rate();
            for account in &self.open {
                worker.done += account.done[index];
            }
        }
        progress
    }
}

impl Account {
    /// Keeps the earliest fault, so that the one reported does not depend on the workers.
    fn give_up_after(&mut self, fault: Fault) {
        if self.fault.as_ref().is_none_or(|known| fault.index < known.index) {
            self.fault = Some(fault);
        }
    }

    /// True when every sample is in, or every sample before a fault.
    fn is_complete(&self) -> bool {
        let workers = self.owed.len();
        let horizon = self.fault.as_ref().map_or(u64::MAX, |fault| fault.index);
        (0..workers).filter(|&worker| self.owed[worker] > 0).all(|worker| {
            let mut rest = self.stretch.share(Seat { worker, workers });
            rest.take(self.done[worker].samples);
            rest.first >= horizon
        })
    }
}

fn add(sums: &mut [i64], amounts: &[i64]) {
    for (sum, amount) in sums.iter_mut().zip(amounts) {
        *sum += amount;
    }
}
