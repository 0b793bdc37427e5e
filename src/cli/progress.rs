//! Waiting for a run, with a bar if standard error is a terminal.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::base::error::Result;
use crate::engine::{Cutting, Engine, Progress, Run};
use crate::job::Job;
use crate::report::figures;

const REFRESH: Duration = Duration::from_millis(100);
/// A run shorter than this needs no bar.
const BAR_DELAY: Duration = Duration::from_millis(250);

/// Runs a job to its end.
pub fn complete(engine: &Engine, job: Job, cutting: Cutting, samples: u64) -> Result<Progress> {
    follow(engine, &engine.start(job, cutting), samples, || Ok(()))
}

/// Lets a run go to its end, unless `attend`, which is called many times a second, fails.
pub fn follow(
    engine: &Engine,
    run: &Run,
    samples: u64,
    mut attend: impl FnMut() -> Result<()>,
) -> Result<Progress> {
    let style = ProgressStyle::with_template("{wide_bar:.cyan/dim} {percent:>3}%  {msg:32}")
        .expect("the template is valid")
        .progress_chars("━╸─");
    let bar = ProgressBar::new(samples).with_style(style);
    let started = Instant::now();
    run.set_limit(samples);
    while !run.wait(REFRESH) {
        attend().inspect_err(|_| bar.finish_and_clear())?;
        if started.elapsed() > BAR_DELAY {
            let progress = run.progress();
            bar.set_message(pace(&progress, samples, &engine.silent_ranks()));
            bar.set_position(progress.drawn());
        }
    }
    bar.finish_and_clear();
    let mut progress = run.progress();
    progress.fault.take().map_or(Ok(progress), Err)
}

fn pace(progress: &Progress, samples: u64, silent_ranks: &[usize]) -> String {
    if let Some(rank) = silent_ranks.first() {
        return format!("waiting for rank {rank}");
    }
    if progress.drawn() == 0 {
        return String::new();
    }
    let rate = progress.drawn() as f64 / progress.elapsed.as_secs_f64();
    let left = (samples - progress.drawn()) as f64 / rate;
    format!("{}/s, {} left", figures::metric(rate), figures::duration(left.ceil()))
}
