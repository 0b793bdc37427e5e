//! The sampling threads of one process. They never wait for a message while they have work.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Condvar, Mutex};
use std::time::{Duration, Instant};

use super::message::{Fault, Order, Parcel, Reply, Report, RunId, Stretch, StretchId};
use super::{Staffing, lock};
use crate::base::error::{Error, Result};
use crate::job::{Sampler, Seat, Span, Supply, Tally};

/// A thread looks up from its work about this often.
const SLICE: Duration = Duration::from_millis(4);

const SLOWDOWN: u32 = 10;

pub struct Crew {
    floor: Arc<Floor>,
    seats: Vec<Seat>,
}

struct Floor {
    board: Mutex<Board>,
    work_arrived: Condvar,
    /// Called when the last busy thread runs out of work.
    on_idle: Box<dyn Fn() + Send + Sync>,
}

#[derive(Default)]
struct Board {
    jobs: BTreeMap<RunId, Parcel>,
    open: BTreeMap<StretchId, Yield>,
    /// Each thread's unfinished shares, oldest first.
    queues: Vec<VecDeque<Task>>,
    slowed: Option<usize>,
    dismissed: bool,
}

/// What a stretch has yielded since the last tick.
struct Yield {
    first_cell: usize,
    sums: Vec<i64>,
    reports: BTreeMap<usize, Report>,
}

#[derive(Clone)]
struct Task {
    stretch: StretchId,
    run: RunId,
    rest: Span,
    room_for_marks: usize,
    supply: Option<Result<Supply>>,
}

impl Crew {
    pub fn hire(
        seats: Vec<Seat>,
        staffing: Staffing,
        on_idle: impl Fn() + Send + Sync + 'static,
    ) -> Result<Self> {
        let board = Board { queues: vec![VecDeque::new(); seats.len()], ..Board::default() };
        let floor = Arc::new(Floor {
            board: Mutex::new(board),
            work_arrived: Condvar::new(),
            on_idle: Box::new(on_idle),
        });
        let crew = Self { floor, seats };
        for (thread, &seat) in crew.seats.iter().enumerate() {
            let hand = Hand { floor: Arc::clone(&crew.floor), thread, seat, kits: BTreeMap::new() };
            std::thread::Builder::new()
                .name(format!("sampler {thread}"))
                .spawn(move || hand.work(staffing))
                .map_err(|error| {
                    Error::failure(format!("can't start a thread: {error}; lower --threads"))
                })?;
        }
        Ok(crew)
    }

    /// Takes up the order's new work, drops what it no longer lists, and returns what was done.
    pub fn exchange(&self, order: &Order) -> Reply {
        let mut board = lock(&self.floor.board);
        board.jobs.extend(order.started.iter().map(|run| (run.id, run.job.clone())));
        board.jobs.retain(|run, _| order.runs.contains(run));

        board.slowed = order.slowed;

        let mut earlier = std::mem::take(&mut board.open);
        let mut reply = Reply { sums: Vec::with_capacity(order.width()), reports: Vec::new() };
        for stretch in &order.stretches {
            let zeros = vec![0; stretch.cells.len()];
            match earlier.remove(&stretch.id) {
                Some(done) => {
                    reply.sums.extend(done.sums);
                    reply.reports.extend(done.reports.into_values());
                }
                None => {
                    reply.sums.extend(&zeros);
                    let delivery = order.deliveries.iter().find(|sent| sent.stretch == stretch.id);
                    self.enqueue(&mut board, stretch, delivery.map(|delivery| &delivery.supply));
                }
            }
            let fresh =
                Yield { first_cell: stretch.cells.start, sums: zeros, reports: BTreeMap::new() };
            board.open.insert(stretch.id, fresh);
        }
        for queue in &mut board.queues {
            queue.retain(|task| !earlier.contains_key(&task.stretch));
        }
        drop(board);
        if !order.stretches.is_empty() {
            self.floor.work_arrived.notify_all();
        }
        reply
    }

    fn enqueue(&self, board: &mut Board, stretch: &Stretch, supply: Option<&Result<Supply>>) {
        for (queue, &seat) in board.queues.iter_mut().zip(&self.seats) {
            let rest = stretch.share(seat);
            if rest.count > 0 {
                let (run, room_for_marks) = (stretch.run, stretch.marks);
                queue.push_back(Task {
                    stretch: stretch.id,
                    run,
                    rest,
                    room_for_marks,
                    supply: supply.cloned(),
                });
            }
        }
    }

    /// True when the crew has threads and none of them has work.
    pub fn is_idle(&self) -> bool {
        !self.seats.is_empty() && lock(&self.floor.board).queues.iter().all(VecDeque::is_empty)
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        lock(&self.floor.board).dismissed = true;
        self.floor.work_arrived.notify_all();
    }
}

/// One sampling thread.
struct Hand {
    floor: Arc<Floor>,
    thread: usize,
    seat: Seat,
    kits: BTreeMap<RunId, Kit>,
}

/// A thread's state for one run.
struct Kit {
    sampler: Box<dyn Sampler>,
    /// The samples that take about one [`SLICE`].
    slice: u64,
}

impl Hand {
    fn work(mut self, staffing: Staffing) {
        staffing.simd.adopt();
        if staffing.interactive {
            yield_to_the_screen();
        }
        while let Some((mut task, parcel)) = self.next_task() {
            let index = task.rest.first;
            let started = Instant::now();
            let outcome = self.sample_slice(&mut task, &parcel);
            let outcome = outcome.map_err(|error| Fault { index, error });
            if lock(&self.floor.board).slowed == Some(self.seat.worker) {
                std::thread::sleep(started.elapsed().min(10 * SLICE) * (SLOWDOWN - 1));
            }
            self.hand_in(task, outcome, started.elapsed());
        }
    }

    fn next_task(&mut self) -> Option<(Task, Parcel)> {
        let mut board = lock(&self.floor.board);
        while !board.dismissed {
            self.kits.retain(|run, _| board.jobs.contains_key(run));
            if let Some(task) = board.queues[self.thread].front() {
                return Some((task.clone(), board.jobs[&task.run].clone()));
            }
            board = self.floor.work_arrived.wait(board).ok()?;
        }
        None
    }

    fn sample_slice(&mut self, task: &mut Task, parcel: &Parcel) -> Result<Tally> {
        let work = parcel.job()?.work();
        let kit = match self.kits.entry(task.run) {
            Entry::Occupied(kit) => kit.into_mut(),
            Entry::Vacant(place) => {
                place.insert(Kit { sampler: work.sampler(self.seat)?, slice: 1 })
            }
        };
        let span = task.rest.take(kit.slice);
        let mut tally = Tally::new(work.cells(&span.range()), task.room_for_marks);
        tally.supply = task.supply.clone().transpose()?;
        let started = Instant::now();
        kit.sampler.sample(span, &mut tally)?;
        let speed_up = SLICE.div_duration_f64(started.elapsed());
        if span.count == kit.slice || speed_up < 1.0 {
            kit.slice = ((kit.slice as f64 * speed_up.clamp(0.5, 16.0)) as u64).max(1);
        }
        tally.own.samples = span.count;
        task.room_for_marks = tally.room;
        Ok(tally)
    }

    fn hand_in(&self, mut task: Task, outcome: Result<Tally, Fault>, busy: Duration) {
        let mut guard = lock(&self.floor.board);
        let board = &mut *guard;
        let Some(open) = board.open.get_mut(&task.stretch) else { return };
        let worker = self.seat.worker;
        let report = open.reports.entry(worker).or_insert_with(|| Report {
            worker,
            stretch: task.stretch,
            ..Report::default()
        });
        report.busy += busy;
        match outcome {
            Ok(tally) => {
                tally.add_to(&mut open.sums, open.first_cell);
                report.done += tally.own;
                report.marks.extend(tally.marks);
                report.prints.extend(tally.prints);
            }
            Err(fault) => {
                report.fault = Some(fault);
                task.rest.count = 0;
            }
        }
        let queue = &mut board.queues[self.thread];
        queue.pop_front();
        if task.rest.count > 0 {
            queue.push_front(task);
        } else if board.queues.iter().all(VecDeque::is_empty) {
            drop(guard);
            (self.floor.on_idle)();
        }
    }
}

/// With more ranks than cores, keys and frames must not queue behind sampling.
fn yield_to_the_screen() {
    // Only Linux keeps a priority for each thread. A refusal costs nothing but latency.
    // The step is small: Linux weighs a session as a whole on each core, so a large one lets
    // other sessions hold up the screen too.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(2);
}
