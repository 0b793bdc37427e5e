//! The engine's law, on threads: however the work is cut, the result is the serial one.

use std::sync::LazyLock;
use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Cluster, Cutting, Engine, Progress, Run, Staffing};
use crate::base::error::Error;
use crate::base::simd::Level;
use crate::job::darts::Darts;
use crate::job::source::Source;
use crate::job::{Job, Seat, Span, Tally, ladder};
use crate::rng::{Generator, Seeding};
use crate::shape::Shape;

/// Enough for several live stretches on seven threads.
const MOST: u64 = 1_500_000;

/// A job, and what one loop makes of it with no skip, batch or fast counter.
struct Serial {
    darts: Darts,
    points: Vec<[f64; 2]>,
    /// Entry n counts the hits among the first n samples.
    hits: Vec<i64>,
}

static SERIALS: LazyLock<[Serial; 3]> = LazyLock::new(|| {
    [
        Serial::of(darts("mrg32k3a", "quarter-circle", None)),
        Serial::of(darts("minstd", "star", Some(54321))),
        Serial::of(darts("lcg64", "ellipse:2,0.5,30", None)),
    ]
});

fn darts(generator: &str, shape: &str, seed_y: Option<u64>) -> Darts {
    let source = Source {
        seeding_y: seed_y.map(Seeding::Seed),
        ..Source::new(Generator::parse(generator).unwrap(), Seeding::Seed(12345))
    };
    Darts { source, shape: Shape::load(shape).unwrap() }
}

impl Serial {
    fn of(darts: Darts) -> Self {
        let Source { generator, seeding, seeding_y, .. } = &darts.source;
        let draw = |seeding, count: u64| {
            let (mut words, mut uniforms) = (vec![0; count as usize], vec![0.0; count as usize]);
            generator.open(seeding).unwrap().fill(&mut words);
            generator.scale().uniforms(&words, &mut uniforms);
            uniforms
        };
        let mut points: Vec<[f64; 2]> = match seeding_y {
            None => draw(seeding, 2 * MOST).as_chunks().0.to_vec(),
            Some(y) => draw(seeding, MOST).into_iter().zip(draw(y, MOST)).map(Into::into).collect(),
        };
        let mut hits = vec![0];
        for point in &mut points {
            darts.shape.sampled_box().place(point);
            hits.push(hits[hits.len() - 1] + i64::from(darts.shape.contains(point)));
        }
        Self { darts, points, hits }
    }

    fn job(&self) -> Job {
        Job::Darts(self.darts.clone())
    }

    fn cells(&self, samples: u64) -> Vec<i64> {
        let mut before = 0;
        let cell = |bucket| {
            let upto = self.hits[ladder::bucket_end(bucket).min(samples) as usize];
            upto - std::mem::replace(&mut before, upto)
        };
        ladder::buckets(&(0..samples)).map(cell).collect()
    }
}

fn on_threads<T: Send>(threads: usize, client: impl FnOnce(&Engine) -> T + Send) -> T {
    let mut cluster = Cluster::join().unwrap().unwrap();
    let staffing = Staffing { threads, simd: Level::best(), interactive: false };
    cluster.with_engine(staffing, |engine| Ok(client(engine))).unwrap()
}

fn at_rest(run: &Run) -> Progress {
    assert!(run.wait(Duration::from_secs(60)), "the run never came to rest");
    run.progress()
}

fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2);
    let (failure_persistence, max_shrink_iters) = (None, 32);
    ProptestConfig { cases, rng_seed, failure_persistence, max_shrink_iters, ..Default::default() }
}

fn count() -> impl Strategy<Value = u64> {
    prop_oneof![0..10u64, 0..5000u64, 0..=MOST, 0..=MOST]
}

fn cutting() -> impl Strategy<Value = Cutting> {
    prop_oneof![Just(Cutting::Live), Just(Cutting::Whole)]
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn any_partition_in_any_order_gives_the_serial_cells(
        job in 0..3usize,
        mut cuts in vec(count(), 1..6),
        workers in 1..=7usize,
        backwards: bool,
        marks in 0..40usize,
    ) {
        let serial = &SERIALS[job];
        let job = serial.job();
        cuts.push(0);
        cuts.sort_unstable();
        let samples = cuts[cuts.len() - 1];
        let mut spans = Vec::new();
        for pair in cuts.windows(2) {
            let block = |worker| Span::block(&(pair[0]..pair[1]), Seat { worker, workers });
            spans.extend((0..workers).map(block));
        }
        if backwards {
            spans.reverse();
        }
        let mut sampler = job.work().sampler(Seat { worker: 0, workers }).unwrap();
        let mut sums = vec![0; job.work().cells(&(0..samples)).end];
        for span in spans {
            let mut tally = Tally::new(job.work().cells(&span.range()), marks);
            sampler.sample(span, &mut tally).unwrap();
            tally.add_to(&mut sums, 0);
        }
        prop_assert_eq!(sums, serial.cells(samples));
    }

    #[test]
    fn runs_settle_to_the_serial_cells_however_their_limits_move(
        threads in 1..=7usize,
        plans in vec((0..3usize, cutting()), 1..4),
        moves in vec((0..12usize, count(), 0..4000u64, prop::bool::weighted(0.15)), 1..12),
    ) {
        on_threads(threads, |engine| {
            let start = |&(job, cutting): &(usize, _)| engine.start(SERIALS[job].job(), cutting);
            let check = |which: usize, progress: &Progress| {
                assert_eq!(progress.sums, SERIALS[plans[which].0].cells(progress.settled));
            };
            let mut runs: Vec<Run> = plans.iter().map(start).collect();
            let mut targets = vec![0; runs.len()];
            for &(which, limit, micros, restart) in &moves {
                let which = which % runs.len();
                if restart {
                    runs[which] = start(&plans[which]);
                }
                runs[which].set_limit(limit);
                // What has settled stays, even beyond a lowered limit.
                targets[which] = limit.max(runs[which].progress().settled);
                std::thread::sleep(Duration::from_micros(micros));
                check(which, &runs[which].progress());
            }
            for (which, run) in runs.iter().enumerate() {
                let progress = at_rest(run);
                check(which, &progress);
                assert_eq!((progress.settled, progress.drawn()), (targets[which], targets[which]));
                let hits: u64 = progress.workers.iter().map(|worker| worker.done.hits).sum();
                assert_eq!(hits as i64, progress.sums.iter().sum::<i64>());
            }
        });
    }

    #[test]
    fn marks_are_real_samples_in_order(
        job in 0..3usize,
        threads in 1..=7usize,
        cutting in cutting(),
        wanted in 1..300usize,
        samples in count(),
    ) {
        let serial = &SERIALS[job];
        let marks = on_threads(threads, |engine| {
            let run = engine.start(serial.job(), cutting);
            run.want_marks(wanted);
            run.set_limit(samples);
            at_rest(&run);
            run.take_marks()
        });
        prop_assert!(marks.len() >= wanted.min(samples as usize));
        prop_assert!(marks.is_sorted_by(|a, b| a.index < b.index));
        for mark in marks {
            prop_assert!(mark.index < samples);
            let index = mark.index as usize;
            prop_assert_eq!(&mark.at[..2], &serial.points[index]);
            prop_assert_eq!(mark.value, (serial.hits[index + 1] - serial.hits[index]) as f64);
        }
    }
}

/// The counts come from generators written in big integers.
#[test]
fn a_million_and_three_darts_hit_the_quarter_circle_as_known() {
    for (generator, threads, hits) in [
        ("minstd", 1, 785_605),
        ("bsd", 2, 785_740),
        ("randu", 3, 785_186),
        ("lbc93", 4, 784_997),
        ("mrg32k3a", 5, 785_773),
        ("chiang", 7, 785_499),
    ] {
        let job = Job::Darts(darts(generator, "quarter-circle", None));
        let progress = on_threads(threads, |engine| {
            let run = engine.start(job, Cutting::Live);
            run.set_limit(1_000_003);
            at_rest(&run)
        });
        assert_eq!(progress.sums.iter().sum::<i64>(), hits, "{generator}");
    }
}

#[test]
fn a_job_that_fails_comes_to_rest_with_its_error() {
    let mut darts = darts("minstd", "circle", None);
    darts.source.seeding = Seeding::State(vec![0]);
    let progress = on_threads(3, |engine| {
        let run = engine.start(Job::Darts(darts), Cutting::Live);
        run.set_limit(MOST);
        at_rest(&run)
    });
    assert_eq!(progress.settled, 0);
    assert!(matches!(progress.fault, Some(Error::Input(why)) if why.contains("all zero")));
}
