//! `--save` and `--resume`: a run that outlives its process.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use super::options::{Options, Setup};
use super::progress;
use crate::base::error::{Error, Result};
use crate::base::file::{check_writable, write_atomically};
use crate::base::number::grouped;
use crate::engine::launcher::Launch;
use crate::engine::{Cluster, Cutting, Engine, Prefix, Progress, Run};
use crate::job::Job;
use crate::job::method::Method;
use crate::report::estimate::shell_word;
use crate::report::saved::{SavedRun, check_replaceable};
use crate::report::saved_record::repeatable;

const INTERVAL: Duration = Duration::from_secs(2);
const STOP_SIGNALS: [i32; 2] = [SIGINT, SIGTERM];
/// How long the other ranks outlive a signal.
const GRACE: Duration = Duration::from_secs(2);
/// The options whose values a saved run holds.
const HELD: [&str; 10] = [
    "generators",
    "seed",
    "state",
    "seed_y",
    "state_y",
    "shape",
    "sampled_box",
    "exact",
    "split",
    "methods",
];

#[derive(clap::Args)]
#[command(next_help_heading = "Long runs")]
pub struct SavingOptions {
    /// Save the run to this file every two seconds, and when it is stopped
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Go on with a saved run, on any workers; a larger -n extends it
    #[arg(long, value_name = "FILE", conflicts_with_all = HELD)]
    resume: Option<PathBuf>,
}

/// Where a run is saved, and what it starts from.
pub struct Saving {
    pub path: PathBuf,
    resumed: Option<Prefix>,
}

impl SavingOptions {
    /// The run that the options or the saved file describe.
    pub fn resolve(&self, options: &Options, cluster: &Cluster) -> Result<(Setup, Option<Saving>)> {
        let (setup, resumed) = match &self.resume {
            None => (options.resolve(cluster)?, None),
            Some(path) => {
                let mut staffing = options.staffing(cluster)?;
                let saved = SavedRun::load(path)?;
                let samples = extended(&saved, options.given_samples()?)?;
                let SavedRun { job, prefix, .. } = saved;
                if !job.source.split.is_serial() && options.leaves_workers_open(cluster) {
                    staffing.threads = prefix.shares.len().min(crate::engine::MAX_THREADS);
                }
                let generators = vec![job.source.generator.clone()];
                (Setup { generators, darts: job, samples, staffing }, Some(prefix))
            }
        };
        let Some(path) = self.save.as_ref().or(self.resume.as_ref()) else {
            return Ok((setup, None));
        };
        let source = &setup.darts.source;
        for generator in source.others.iter().chain([&source.generator]) {
            repeatable(generator.name())?;
        }
        check_replaceable(path)?;
        check_writable(path)?;
        Ok((setup, Some(Saving { path: path.clone(), resumed })))
    }
}

/// The count that a resumed run is to reach.
fn extended(saved: &SavedRun, asked: Option<u64>) -> Result<u64> {
    let (samples, planned) = (asked.unwrap_or(saved.samples), grouped(saved.samples));
    if samples < saved.samples {
        return Err(Error::input(format!(
            "the saved run is for {planned} samples, and can't be made shorter; leave out -n, or \
             give a larger one"
        )));
    }
    if samples > saved.samples && saved.job.source.method == Method::Stratified {
        return Err(Error::input(format!(
            "a stratified run can't be extended, since its cells are laid out for {planned} \
             samples; leave out -n, or start a new run"
        )));
    }
    Ok(samples)
}

impl Saving {
    /// Runs to the end or until a signal, saving all the way.
    pub fn complete(&self, engine: &Engine, setup: &Setup) -> Result<Progress> {
        let run = engine.start(Job::Darts(setup.darts.clone()), Cutting::Live);
        if let Some(prefix) = &self.resumed {
            let (split, workers) = (setup.darts.source.split, prefix.shares.len());
            if !split.is_serial() && workers != engine.workers.len() {
                return Err(Error::input(format!(
                    "under --split {} each worker has its own stream, so this run needs the \
                     {workers} that it started with, not {}; use --threads {workers} or --ranks \
                     {workers}",
                    split.name(),
                    engine.workers.len()
                )));
            }
            run.start_from(prefix);
        }
        let stop = StopRequest::listen()?;
        self.save(&run, setup)?;
        let mut saved_at = Instant::now();
        let progress = progress::follow(engine, &run, setup.samples, || {
            if stop.has_come() {
                return Err(self.stopped(self.save(&run, setup)?, setup.samples));
            }
            if saved_at.elapsed() >= INTERVAL {
                saved_at = Instant::now();
                self.save(&run, setup)?;
            }
            Ok(())
        })?;
        self.save(&run, setup)?;
        Ok(progress)
    }

    /// Returns how many samples the file now holds.
    fn save(&self, run: &Run, setup: &Setup) -> Result<u64> {
        let saved =
            SavedRun { job: setup.darts.clone(), samples: setup.samples, prefix: run.prefix() };
        write_atomically(&self.path, saved.encode())?;
        Ok(saved.prefix.samples)
    }

    fn stopped(&self, settled: u64, samples: u64) -> Error {
        let path = self.path.to_string_lossy();
        let joint = if path.starts_with('-') { "=" } else { " " };
        Error::failure(format!(
            "stopped, with {} of {} samples saved. To go on:\n  mcexplore run --resume{joint}{}",
            grouped(settled),
            grouped(samples),
            shell_word(&path)
        ))
    }
}

/// While it lives, Ctrl-C and SIGTERM are noted instead of ending the process.
struct StopRequest {
    come: Arc<AtomicBool>,
    dropped: Arc<AtomicBool>,
}

impl StopRequest {
    fn listen() -> Result<Self> {
        let request = Self { come: Arc::default(), dropped: Arc::default() };
        for signal in STOP_SIGNALS {
            signal_hook::flag::register_conditional_default(signal, Arc::clone(&request.dropped))
                .and_then(|_| signal_hook::flag::register(signal, Arc::clone(&request.come)))
                .map_err(|error| Error::failure(format!("can't listen for signals: {error}")))?;
        }
        Ok(request)
    }

    fn has_come(&self) -> bool {
        self.come.load(Ordering::Relaxed)
    }
}

impl Drop for StopRequest {
    fn drop(&mut self) {
        self.dropped.store(true, Ordering::Relaxed);
    }
}

/// A launcher signals every rank, and kills the rest as soon as one has died. So in a saved run the
/// other ranks put off their end, to give rank 0 time to write.
pub fn linger_if_saving() {
    let is_saving = std::env::args_os().any(|word| {
        let option = word.as_encoded_bytes().split(|&byte| byte == b'=').next();
        matches!(option, Some(b"--save" | b"--resume"))
    });
    if is_saving
        && Launch::detect().is_some_and(|launch| launch.rank > 0)
        && let Ok(mut signals) = Signals::new(STOP_SIGNALS)
    {
        std::thread::spawn(move || {
            for signal in &mut signals {
                std::thread::sleep(GRACE);
                // It fails only for a signal that it does not know.
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    }
}
