//! `mcexplore compare`: several generators on one shape.

use super::options::{Options, Setup};
use super::{output, run};
use crate::base::error::{Error, Result};
use crate::engine::Cluster;
use crate::job::race::Runner;
use crate::job::source::Source;
use crate::report;
use crate::report::compare::Comparison;

const EXAMPLES: &str = "\
Examples:
  mcexplore compare -s ball:3 -n 1e7         Eight generators, and one is caught
  mcexplore compare -g acorn:2..12           ACORN's orders against each other
  mcexplore compare -g philox -g bsd --json  A field of your own, for a script";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Write the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
}

impl Args {
    pub fn execute(&self, cluster: &mut Cluster) -> Result<()> {
        let setup = self.options.resolve(cluster)?;
        let field = field(&setup)?;
        let runs = cluster.with_engine(setup.staffing, |engine| {
            field.iter().map(|runner| run::outcome(engine, &runner.job, setup.samples)).collect()
        })?;
        let labels = field.into_iter().map(|runner| runner.label).collect();
        let comparison = Comparison::new(labels, runs);
        output::print(&if self.json { report::json(&comparison) } else { comparison.text() })
    }
}

/// Every runner is checked before the first one starts.
fn field(Setup { generators, darts, .. }: &Setup) -> Result<Vec<Runner>> {
    let field = Runner::field(generators, &darts.shape, |generator| Source {
        generator: generator.clone(),
        ..darts.source.clone()
    });
    for Runner { label, job } in &field {
        job.source.check(job.shape.dims()).map_err(|why| {
            Error::input(format!("{why}. To race without {label}, name the runners with -g"))
        })?;
    }
    Ok(field)
}
