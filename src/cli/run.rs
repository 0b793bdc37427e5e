//! `mcexplore run`: one estimate.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::options::{Options, Setup};
use super::output;
use crate::base::error::{Error, Result};
use crate::engine::{Cluster, Cutting, Engine, Progress, Staffing};
use crate::job::Job;
use crate::job::doubts::Doubts;
use crate::report::estimate::Outcome;
use crate::report::{self, figures};

const REFRESH: Duration = Duration::from_millis(100);
/// A run shorter than this needs no bar.
const BAR_DELAY: Duration = Duration::from_millis(250);

const EXAMPLES: &str = "\
Examples:
  mcexplore run -n 1e9                       Estimate pi on all cores
  mcexplore run --ranks 4 -s star --json     Four MPI ranks, for a script
  mcexplore run -g randu --csv > curve.csv   The convergence curve
  mcexplore run -s circle --box -1,2,-1,2    Sample a box of your own";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Write the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Write the convergence curve as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    options: Options,
}

#[derive(Clone, Copy)]
pub enum Format {
    Report,
    Json,
    Csv,
}

impl Args {
    pub fn execute(&self, cluster: &mut Cluster) -> Result<()> {
        let format = match (self.json, self.csv) {
            (true, _) => Format::Json,
            (_, true) => Format::Csv,
            _ => Format::Report,
        };
        let setup = self.options.resolve(cluster)?;
        self.options.numbers.note_unused(&setup.generators);
        if self.csv && self.options.draws_a_seed() {
            output::remark("note", &format!("drew {}", report::seeds(&setup.darts.source)));
        }
        run(cluster, &setup, format)
    }
}

pub fn run(cluster: &mut Cluster, setup: &Setup, format: Format) -> Result<()> {
    let doubts = Doubts::of(&setup.darts.source);
    let staffing = Staffing { threads: setup.threads, interactive: false };
    let outcome = cluster.with_engine(staffing, |engine| {
        let progress = sample(engine, Job::Darts(setup.darts.clone()), setup.samples)?;
        Outcome::new(&setup.darts, &progress, engine, &doubts)
            .ok_or_else(|| Error::failure("the run ended before its first sample"))
    })?;
    match format {
        Format::Report => output::print(&outcome.text()),
        Format::Json => output::print(&report::json(&outcome)),
        Format::Csv => {
            // The table has no place for these.
            outcome.warnings().for_each(|warning| output::remark("warning", &warning));
            output::print(&outcome.csv())
        }
    }
}

/// Runs a job to its end, with a bar if standard error is a terminal.
fn sample(engine: &Engine, job: Job, samples: u64) -> Result<Progress> {
    let style = ProgressStyle::with_template("{wide_bar:.cyan/dim} {percent:>3}%  {msg:32}")
        .expect("the template is valid")
        .progress_chars("━╸─");
    let bar = ProgressBar::new(samples).with_style(style);
    let started = Instant::now();
    let run = engine.start(job, Cutting::Whole);
    run.set_limit(samples);
    while !run.wait(REFRESH) {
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
