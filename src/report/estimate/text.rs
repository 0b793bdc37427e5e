//! The result of one run, for people.

use std::collections::BTreeSet;

use super::{Outcome, command_line};
use crate::analysis::estimate::{Estimate, is_lopsided};
use crate::base::number::grouped;
use crate::engine::Backend;
use crate::job::darts::Darts;
use crate::job::method::Method;
use crate::job::split::Split;
use crate::report::figures::{Precision, counted, duration, metric, significant};
use crate::report::layout::{hanging, table, warning};
use crate::report::seeds;

impl Outcome {
    pub fn text(&self) -> String {
        let effective = (self.effective < self.estimate.samples).then(|| {
            format!(
                "{} of the {} samples claimed",
                grouped(self.effective),
                grouped(self.estimate.samples)
            )
        });
        let effort =
            [("effective", effective), ("time", Some(self.time())), ("workers", Some(self.team()))];
        let findings = Findings { job: &self.job, estimate: &self.estimate };
        let warnings: String = self.warnings.iter().map(warning).collect();
        findings.text(effort) + &warnings
    }

    fn time(&self) -> String {
        let rate = self.rate().map(|rate| format!(", at {} samples/s", metric(rate)));
        duration(self.seconds) + &rate.unwrap_or_default()
    }

    fn team(&self) -> String {
        let hosts: BTreeSet<_> = self.workers.iter().map(|worker| &worker.host).collect();
        let place = match hosts.first() {
            Some(host) if hosts.len() == 1 => (*host).clone(),
            _ => counted(hosts.len(), "host"),
        };
        let ranks = self.workers.iter().map(|worker| worker.rank).collect::<BTreeSet<_>>().len();
        let team = match self.workers.len() {
            threads if self.backend == Backend::Threads => counted(threads, "thread"),
            threads if threads == ranks => counted(ranks, "MPI rank"),
            threads => format!("{threads} threads in {}", counted(ranks, "MPI rank")),
        };
        format!("{team} on {place}, using {}", self.simd.name())
    }
}

/// A result with the command that gives it again.
pub fn recap(job: &Darts, estimate: &Estimate, workers: usize) -> String {
    let findings = Findings { job, estimate }.text([]);
    format!(
        "{findings}\nTo get this result again:\n  {}\n",
        command_line(job, estimate.samples, workers)
    )
}

/// The generator, the shape and the seeds.
pub fn title(Darts { source, shape }: &Darts) -> String {
    format!("{} · {} · {}", source.generator.name(), shape.name(), seeds(source))
}

/// The measure, and π where it gives it, in one line.
pub fn headline(job: &Darts, estimate: &Estimate) -> String {
    let findings = Findings { job, estimate };
    let pi = findings.pi().map_or(String::new(), |pi| format!(", so π ≈ {pi}"));
    format!("{} ≈ {}{pi}", job.shape.measure_name(), findings.measure())
}

/// The part of a result that does not depend on the machine.
struct Findings<'a> {
    job: &'a Darts,
    estimate: &'a Estimate,
}

impl Findings<'_> {
    fn text<const N: usize>(&self, more: [(&str, Option<String>); N]) -> String {
        let Darts { source, shape } = self.job;
        let rows = [
            (shape.measure_name(), Some(self.measure())),
            ("π", self.pi()),
            ("exact", Some(self.exact())),
            ("error", self.error()),
            ("box", shape.custom_box().map(ToString::to_string)),
            ("split", (source.split != Split::Block).then(|| source.split.name().to_owned())),
            ("method", self.method()),
            ("hits", self.hits()),
            ("samples", self.estimate.hits.is_none().then(|| grouped(self.estimate.samples))),
        ];
        let rows = rows.into_iter().chain(more);
        let rows: Vec<_> =
            rows.filter_map(|(label, text)| Some([label.to_owned(), text?])).collect();

        format!("{}\n{}", hanging("", &title(self.job)), table(&rows))
    }

    fn measure(&self) -> String {
        let value = self.estimate.value;
        self.estimate.ci95.map_or(value.to_string(), |ends| with_margin(value, ends))
    }

    fn pi(&self) -> Option<String> {
        let rule = self.job.shape.pi_rule()?;
        let pi = rule.pi_from(self.estimate.value);
        Some(match self.estimate.ci95.map(|ends| rule.pi_between(ends)) {
            _ if pi.is_infinite() => "unknown until a needle crosses".to_owned(),
            Some(ends) if ends[1].is_finite() => with_margin(pi, ends),
            _ => pi.to_string(),
        })
    }

    fn exact(&self) -> String {
        match (self.estimate.exact, self.estimate.margin()) {
            (Some(exact), Some(margin)) => {
                Precision::of_margin(margin.min(exact.abs())).finer(2).show(exact)
            }
            (Some(exact), None) => exact.to_string(),
            (None, _) if self.job.shape.outline().is_empty() => {
                "unknown; --exact gives a known value".to_owned()
            }
            (None, _) => "unknown, since the box cuts the shape".to_owned(),
        }
    }

    fn error(&self) -> Option<String> {
        let (error, z) = (self.estimate.error()?, self.estimate.z());
        if error == 0.0 || z == Some(0.0) {
            return Some("none".to_owned());
        }
        let side = if error > 0.0 { "above" } else { "below" };
        let size = match self.estimate.rel_error() {
            Some(share) => format!("{}%", significant(100.0 * share, 2)),
            None => significant(error.abs(), 2),
        };
        let sigmas = z.map(|z| format!(", or {:.2}σ", z.abs())).unwrap_or_default();
        Some(format!("{size}{sigmas} {side} the exact value"))
    }

    fn method(&self) -> Option<String> {
        let source = &self.job.source;
        if source.generator.is_quasi_random() {
            return Some("points that are not random have no error bar; --method rqmc with another generator gives one".to_owned());
        }
        let gain = match self.estimate.saved {
            Some(f64::INFINITY) => ", with no variance left".to_owned(),
            Some(saved @ 1.0..) => {
                format!(", with {} times less variance than plain", significant(saved, 3))
            }
            Some(saved) => {
                format!(", with {} times more variance than plain", significant(1.0 / saved, 3))
            }
            None => String::new(),
        };
        (source.method != Method::Plain).then(|| source.method.name().to_owned() + &gain)
    }

    fn hits(&self) -> Option<String> {
        Some(format!("{} of {}", grouped(self.estimate.hits?), grouped(self.estimate.samples)))
    }
}

/// `value ± margin`, or the interval's ends where it is lopsided, as it is with few hits.
fn with_margin(value: f64, [low, high]: [f64; 2]) -> String {
    let margin = (high - low) / 2.0;
    let show = |number| Precision::of_margin(margin).show(number);
    if is_lopsided(value, [low, high]) {
        format!("{} (95%: {} to {})", show(value), show(low), show(high))
    } else {
        format!("{} ± {} (95%)", show(value), show(margin))
    }
}
