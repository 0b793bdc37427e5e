//! The tick loop on rank 0, and the state that it shares with its client.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex};
use std::time::{Duration, Instant};

use super::ledger::Ledger;
use super::message::{NewRun, Order, Parcel, Reply, Report, RunId, Stretch, StretchId};
use super::pantry::Pantry;
use super::{Cutting, lock};
use crate::job::Job;

const TICK: Duration = Duration::from_millis(20);
/// Once rank 0's own threads are through, the others are close behind.
const CLOSING_TICK: Duration = Duration::from_millis(1);
/// With nothing to do, ticks only show that every rank is alive.
const RESTING_TICK: Duration = Duration::from_millis(250);

/// A way to reach all workers.
pub trait Transport {
    /// Delivers the order and returns the sum of the workers' replies.
    fn exchange(&mut self, order: Order) -> Reply;

    /// True when this process samples and has run out of work.
    fn is_idle(&self) -> bool;
}

#[derive(Default)]
pub struct Office {
    books: Mutex<Books>,
    attention: Condvar,
    tick_done: Condvar,
}

#[derive(Default)]
struct Books {
    ledgers: BTreeMap<RunId, Ledger>,
    runs_opened: u64,
    runs_announced: u64,
    last_stretch: StretchId,
    silent_ranks: Vec<usize>,
    slowed: Option<usize>,
    /// Something has happened that should not wait for the next tick.
    urgent: bool,
    closing: bool,
}

impl Office {
    pub fn open(&self, job: Job, cutting: Cutting, workers: usize) -> RunId {
        let mut books = lock(&self.books);
        let id = RunId(books.runs_opened);
        books.runs_opened += 1;
        books.ledgers.insert(id, Ledger::new(id, job, cutting, workers));
        id
    }

    pub fn close(&self, run: RunId) {
        lock(&self.books).ledgers.remove(&run);
        self.ring();
    }

    pub fn read<T>(&self, run: RunId, look: impl FnOnce(&mut Ledger) -> T) -> T {
        look(lock(&self.books).ledgers.get_mut(&run).expect("a run outlives its handle"))
    }

    pub fn change(&self, run: RunId, edit: impl FnOnce(&mut Ledger)) {
        let starved = self.read(run, |ledger| {
            edit(ledger);
            ledger.is_starved()
        });
        if starved {
            self.ring();
        }
    }

    pub fn wait_for_rest(&self, run: RunId, timeout: Duration) -> bool {
        let at_work = |books: &mut Books| !books.ledgers[&run].is_at_rest();
        let waited = self.tick_done.wait_timeout_while(lock(&self.books), timeout, at_work);
        waited.is_ok_and(|(_, waited)| !waited.timed_out())
    }

    /// Asks for a tick now.
    pub fn ring(&self) {
        lock(&self.books).urgent = true;
        self.attention.notify_one();
    }

    pub fn shut(&self) {
        lock(&self.books).closing = true;
        self.attention.notify_one();
    }

    pub fn is_shut(&self) -> bool {
        lock(&self.books).closing
    }

    pub fn set_slowed(&self, worker: Option<usize>) {
        lock(&self.books).slowed = worker;
    }

    pub fn silent_ranks(&self) -> Vec<usize> {
        lock(&self.books).silent_ranks.clone()
    }

    #[cfg(feature = "mpi")]
    pub fn set_silent_ranks(&self, ranks: Vec<usize>) {
        lock(&self.books).silent_ranks = ranks;
    }

    /// Ticks until the office is shut.
    pub fn coordinate(&self, transport: &mut dyn Transport) {
        let mut pantry = Pantry::default();
        while !self.is_shut() {
            let started = Instant::now();
            let mut order = lock(&self.books).next_order();
            for (run, shortage) in pantry.provision(&mut order) {
                if let Some(ledger) = lock(&self.books).ledgers.get_mut(&run) {
                    ledger.end_at(shortage);
                }
            }
            let stretches = order.stretches.clone();
            let reply = transport.exchange(order);
            let idle = transport.is_idle();

            let mut books = lock(&self.books);
            books.book(&stretches, reply);
            self.tick_done.notify_all();
            let pause = if books.ledgers.values().all(Ledger::is_at_rest) {
                RESTING_TICK
            } else if idle || books.ledgers.values().any(Ledger::is_starved) {
                CLOSING_TICK
            } else {
                TICK.saturating_sub(started.elapsed())
            };
            let quiet = |books: &mut Books| !books.urgent && !books.closing;
            drop(self.attention.wait_timeout_while(books, pause, quiet));
        }
    }
}

impl Books {
    fn next_order(&mut self) -> Order {
        self.urgent = false;
        let mut order = Order { slowed: self.slowed, ..Order::default() };
        let rivals = self.ledgers.values().filter(|ledger| !ledger.is_at_rest()).count();
        for (&id, ledger) in &mut self.ledgers {
            if id.0 >= self.runs_announced {
                order.started.push(NewRun { id, job: Parcel::new(ledger.job.clone()) });
            }
            ledger.hand_out(1.0 / rivals as f64, &mut self.last_stretch);
            order.runs.push(id);
            order.stretches.extend(ledger.stretches().cloned());
        }
        self.runs_announced = self.runs_opened;
        order
    }

    fn book(&mut self, stretches: &[Stretch], reply: Reply) {
        let mut reports: BTreeMap<StretchId, Vec<Report>> = BTreeMap::new();
        for report in reply.reports {
            reports.entry(report.stretch).or_default().push(report);
        }
        let mut rest = reply.sums.as_slice();
        for stretch in stretches {
            let sums;
            (sums, rest) = rest.split_at(stretch.cells.len());
            if let (Some(ledger), Some(reports)) =
                (self.ledgers.get_mut(&stretch.run), reports.remove(&stretch.id))
            {
                ledger.book(stretch.id, sums, reports);
            }
        }
        self.ledgers.values_mut().for_each(Ledger::settle);
    }
}
