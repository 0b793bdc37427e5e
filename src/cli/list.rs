//! `mcexplore list`: everything that can be chosen by name.

use clap::ValueEnum;

use super::options::{Method, WorkerOptions};
use super::output;
use crate::base::error::Result;
use crate::engine::Cluster;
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
        let splits = Split::ALL
            .map(|split| Choice { name: split.name().to_owned(), about: split.about().to_owned() });
        let catalogue = Catalogue::new(splits.into(), choices::<Method>())?;
        output::print(&if self.json { report::json(&catalogue) } else { catalogue.text() })
    }
}

fn choices<T: ValueEnum>() -> Vec<Choice> {
    let values = T::value_variants().iter().filter_map(T::to_possible_value);
    values
        .map(|value| Choice {
            name: value.get_name().to_owned(),
            about: value.get_help().map(ToString::to_string).unwrap_or_default(),
        })
        .collect()
}
