//! Rank 0's servers, which make the numbers for the stretches of served runs.

use std::collections::BTreeMap;

use super::message::{Delivery, Order, RunId, StretchId};
use crate::base::error::Result;
use crate::job::{Dealing, Server, Shortage};

#[derive(Default)]
pub struct Pantry {
    servers: BTreeMap<RunId, Result<Box<dyn Server>>>,
    /// The last stretch that an order listed.
    last: StretchId,
}

impl Pantry {
    /// Adds the numbers for each new served stretch to the order. Stretches beyond the end of a
    /// run's numbers are struck out, and those runs are returned.
    pub fn provision(&mut self, order: &mut Order) -> BTreeMap<RunId, Shortage> {
        for run in &order.started {
            if let Ok(work) = run.job.job().map(|job| job.work())
                && work.dealing() == Dealing::Served
            {
                self.servers.insert(run.id, work.server());
            }
        }
        self.servers.retain(|run, _| order.runs.contains(run));
        for stretch in order.stretches.iter().filter(|stretch| stretch.id > self.last) {
            if let Some(server) = self.servers.get_mut(&stretch.run) {
                let server = server.as_mut().map_err(|error| error.clone());
                let supply = server.and_then(|server| server.serve(stretch.samples.clone()));
                order.deliveries.push(Delivery { stretch: stretch.id, supply });
            }
        }
        self.last = order.stretches.iter().map(|stretch| stretch.id).fold(self.last, Ord::max);
        let shortages: BTreeMap<RunId, Shortage> = self
            .servers
            .iter()
            .filter_map(|(&run, server)| Some((run, server.as_ref().ok()?.shortage()?.clone())))
            .collect();
        order.stretches.retain(|stretch| {
            shortages.get(&stretch.run).is_none_or(|end| stretch.samples.end <= end.samples)
        });
        shortages
    }
}
