//! The Poisson distribution.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::counts::{Count, Counts, Hat, LARGEST, Moments};
use super::law::Law;
use super::saddle::{deviance, stirling_error};
use super::table::{Arguments, real};
use crate::base::error::Result;

struct Poisson {
    mean: f64,
}

pub(super) fn build(arguments: &Arguments) -> Result<Arc<dyn Law>> {
    let [mean] = arguments.fields()?;
    Ok(Arc::new(Counts::new(Poisson { mean: real("MEAN", mean, 0.0..=LARGEST)? })))
}

impl Count for Poisson {
    fn moments(&self) -> Moments {
        Moments { mean: self.mean, variance: self.mean, third: self.mean }
    }

    fn most(&self) -> f64 {
        f64::MAX
    }

    fn chance(&self, k: f64) -> f64 {
        if k == 0.0 {
            return libm::exp(-self.mean);
        }
        libm::exp(-stirling_error(k) - deviance(k, self.mean)) / (TAU * k).sqrt()
    }

    /// The constants of Hörmann's PTRS.
    fn hat(&self) -> Hat {
        let b = 0.931 + 2.53 * self.mean.sqrt();
        Hat {
            a: -0.059 + 0.02483 * b,
            b,
            centre: self.mean + 0.43,
            area: 1.1239 + 1.1328 / (b - 3.4),
            squeeze: 0.9277 - 3.6224 / (b - 2.0),
            mirrored: false,
        }
    }
}
