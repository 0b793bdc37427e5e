//! The coordinator's account of one run: what is out, what is in, and what to hand out next.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use super::dealer::{Deal, Dealer};
use super::message::{Fault, Report, RunId, Stretch, StretchId, Takers};
use super::{Cutting, Portion, Prefix, Progress, WorkerProgress};
use crate::job::{Job, Mark, Seat, Shortage, Subtotal, repeaters};

/// The blocks that [`Progress::recent`] keeps.
const RECENT: usize = 256;
/// Marks pile up unsettled while fast workers run ahead of a slow one.
const MOST_MARKS: usize = 1 << 16;
const MOST_CELLS: usize = 1 << 20;

pub struct Ledger {
    id: RunId,
    pub job: Job,
    dealer: Dealer,
    limit: u64,
    /// Consecutive stretches that start at `settled.settled`.
    open: VecDeque<Account>,
    settled: Progress,
    /// Fingerprints of each worker's first settled points.
    prints: Vec<Vec<u64>>,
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
    prints: BTreeMap<usize, Vec<u64>>,
    fault: Option<Fault>,
}

impl Ledger {
    pub fn new(id: RunId, job: Job, cutting: Cutting, workers: usize) -> Self {
        Self {
            id,
            dealer: Dealer::new(job.work(), cutting, workers),
            job,
            limit: 0,
            open: VecDeque::new(),
            settled: Progress {
                workers: vec![WorkerProgress::default(); workers],
                ..Progress::default()
            },
            prints: vec![Vec::new(); workers],
            busy_since: None,
            marks_wanted: 0,
            marks: Vec::new(),
        }
    }

    /// If there are fewer workers now, the earlier ones' shares go round among them.
    pub fn start_from(&mut self, prefix: &Prefix) {
        self.settled.settled = prefix.samples;
        self.settled.sums.clone_from(&prefix.sums);
        self.settled.elapsed = prefix.elapsed;
        let workers = self.settled.workers.len();
        for (worker, &share) in prefix.shares.iter().enumerate() {
            self.settled.workers[worker % workers].done += share;
        }
        self.compare((0..workers).zip(prefix.prints.iter().cloned()).collect());
    }

    pub fn prefix(&self) -> Prefix {
        Prefix {
            samples: self.settled.settled,
            sums: self.settled.sums.clone(),
            shares: self.settled.workers.iter().map(|worker| worker.done).collect(),
            prints: self.prints.clone(),
            elapsed: self.progress().elapsed,
        }
    }

    /// Lets the run go no further than its numbers.
    pub fn end_at(&mut self, shortage: Shortage) {
        self.settled.shortage = Some(shortage);
        self.set_limit(self.limit);
    }

    pub fn set_limit(&mut self, limit: u64) {
        let limit = self.settled.shortage.as_ref().map_or(limit, |end| limit.min(end.samples));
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

    /// True when so many cells are out that a tick would be slow to reduce more.
    fn is_bulky(&self) -> bool {
        self.stretches().map(|stretch| stretch.cells.len()).sum::<usize>() > MOST_CELLS
    }

    fn frontier(&self) -> u64 {
        self.open.back().map_or(self.settled.settled, |account| account.stretch.samples.end)
    }

    /// Opens stretches until every worker has enough to do. `share` is the part of the workers'
    /// time that this run may claim.
    pub fn hand_out(&mut self, share: f64, last_id: &mut StretchId) {
        let held: usize = self.open.iter().map(|account| account.marks.len()).sum();
        let marks = if held < MOST_MARKS { self.marks_wanted } else { 0 };
        let owed_by = |worker: usize| self.open.iter().map(|account| account.owed[worker]).sum();
        let mut owed: Vec<u64> = (0..self.settled.workers.len()).map(owed_by).collect();
        while !self.is_at_rest() && self.frontier() < self.limit && !self.is_bulky() {
            let Some(Deal { length, takers }) = self.dealer.next(&owed, self.open.len(), share)
            else {
                break;
            };
            let samples = self.frontier()..self.limit.min(self.frontier().saturating_add(length));
            last_id.0 += 1;
            let cells = self.job.work().cells(&samples);
            let account = Account::new(
                Stretch { id: *last_id, run: self.id, samples, cells, marks, takers },
                owed.len(),
            );
            owed.iter_mut().zip(&account.owed).for_each(|(owed, more)| *owed += more);
            self.busy_since.get_or_insert_with(Instant::now);
            self.open.push_back(account);
        }
    }

    /// Books a tick's news of one stretch, unless the stretch was dropped meanwhile.
    pub fn book(&mut self, stretch: StretchId, sums: &[i64], reports: Vec<Report>) {
        let Some(account) = self.open.iter_mut().find(|open| open.stretch.id == stretch) else {
            return;
        };
        add(&mut account.sums, sums);
        for report in reports {
            self.dealer.record(report.worker, report.done.samples, report.busy);
            account.done[report.worker] += report.done;
            account.owed[report.worker] -= report.done.samples;
            account.marks.extend(report.marks);
            if !report.prints.is_empty() {
                account.prints.entry(report.worker).or_default().extend(report.prints);
            }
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
            self.compare(std::mem::take(&mut account.prints));
            let recent = &mut self.settled.recent;
            recent.extend(account.portions());
            recent.drain(..recent.len().saturating_sub(RECENT.max(account.owed.len())));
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

    fn compare(&mut self, prints: BTreeMap<usize, Vec<u64>>) {
        if prints.is_empty() {
            return;
        }
        prints.into_iter().for_each(|(worker, prints)| self.prints[worker].extend(prints));
        for (worker, repeats) in self.settled.workers.iter_mut().zip(repeaters(&self.prints)) {
            worker.repeats = repeats;
        }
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
            worker.rate = self.dealer.rate(index);
            for account in &self.open {
                worker.done += account.done[index];
            }
        }
        progress
    }
}

impl Account {
    fn new(stretch: Stretch, workers: usize) -> Self {
        Self {
            sums: vec![0; stretch.cells.len()],
            done: vec![Subtotal::default(); workers],
            owed: (0..workers)
                .map(|worker| stretch.share(Seat { worker, workers }).count)
                .collect(),
            marks: Vec::new(),
            prints: BTreeMap::new(),
            fault: None,
            stretch,
        }
    }

    fn portions(&self) -> impl Iterator<Item = Portion> {
        let workers =
            if matches!(self.stretch.takers, Takers::InTurn) { 0 } else { self.owed.len() };
        let portion = move |worker| Portion {
            worker,
            samples: self.stretch.share(Seat { worker, workers }).range(),
        };
        (0..workers).map(portion).filter(|portion| !portion.samples.is_empty())
    }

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
