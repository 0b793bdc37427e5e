//! `mcexplore list`: everything that can be chosen by name.

use super::options::WorkerOptions;
use super::output;
use crate::base::error::Result;
use crate::engine::Cluster;
use crate::job::method::Method;
use crate::job::split::Split;
use crate::report::{self, catalogue::Catalogue, catalogue::Choice};

#[derive(clap::Args)]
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
        let choice = |name: &str, about: &str| Choice { name: name.into(), about: about.into() };
        let splits = Split::ALL.map(|split| choice(split.name(), split.about()));
        let methods = Method::ALL.map(|method| choice(method.name(), method.about()));
        let catalogue = Catalogue::new(splits.into(), methods.into())?;
        output::print(&if self.json { report::json(&catalogue) } else { catalogue.text() })
    }
}
