//! `mcexplore list`: everything that can be chosen by name.

use super::options::WorkerOptions;
use super::output;
use crate::base::error::Result;
use crate::engine::Cluster;
use crate::report::{
    self,
    catalogue::{Catalogue, Choice},
};
use crate::tui::lesson;

const EXAMPLES: &str = "\
Examples:
  mcexplore list          Every name, and each generator's flaws
  mcexplore list --json   The same, for a script";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Write the list as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    workers: WorkerOptions,
}

impl Args {
    pub fn execute(&self, cluster: &Cluster) -> Result<()> {
        self.workers.resolve(cluster)?;
        let catalogue = Catalogue::new(
            lesson::summaries().map(|lesson| Choice::new(lesson.name, &lesson.about)).collect(),
        )?;
        output::print(&if self.json { report::json(&catalogue) } else { catalogue.text() })
    }
}
