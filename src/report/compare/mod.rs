//! The result of a race.

use serde::{Serialize, Serializer};

use super::estimate::Outcome;
use super::figures::{Precision, metric, significant};
use super::layout::{figure_table, hanging};
use crate::analysis::outliers::{Entrant, Standing, Verdict, Yardstick, judge};
use crate::base::number::grouped;
use crate::job::method::Method;
use crate::job::race::Runner;
use crate::job::split::Split;

/// A sentence names at most this many outliers.
const MOST_NAMED: usize = 4;

pub const NO_BAR: &str = "no error bar";

/// It serializes as the object that `compare --json` writes.
#[derive(Serialize)]
pub struct Comparison {
    #[serde(serialize_with = "as_documents")]
    runs: Vec<Outcome>,
    outliers: Vec<String>,
    verdict: String,
    #[serde(skip)]
    field: Vec<Runner>,
    #[serde(skip)]
    judged: Verdict,
}

impl Comparison {
    /// From at least one run, and the runner of each.
    pub fn new(field: Vec<Runner>, runs: Vec<Outcome>) -> Self {
        let entrant =
            |run: &Outcome| Some(Entrant { estimate: run.estimate, effective: run.effective });
        let entrants: Vec<_> = runs.iter().map(entrant).collect();
        let judged = judge(&entrants, runs[0].job.shape.sampled_box().volume());
        let names: Vec<&str> = field.iter().map(|runner| runner.label.as_str()).collect();
        let outliers = outliers(&judged, &names).map(|(name, _)| name.to_owned()).collect();
        Self { runs, outliers, verdict: in_words(&judged, &names), field, judged }
    }

    pub fn text(&self) -> String {
        let Outcome { job, estimate, .. } = &self.runs[0];
        let (seeds, samples) = (super::seeds(&job.source), grouped(estimate.samples));
        let mut title = format!("{} · {samples} samples each · {seeds}", job.shape.name());
        if let Some(shared) = shared_kit(self.field.iter()) {
            title += &format!(" · {shared}");
        }
        if job.source.split != Split::Block {
            title += &format!(" · split {}", job.source.split.name());
        }
        let (title, verdict) = (hanging("", &title), hanging("", &self.verdict));
        format!("{title}\n{}\n{verdict}{}", self.table(), self.warnings())
    }

    fn table(&self) -> String {
        let margins = self.runs.iter().filter_map(|run| run.estimate.margin());
        // Methods differ so much in their margins that the narrowest sets the digits.
        let saves = self.field.iter().any(|runner| runner.kit.method != Method::Plain);
        let widest = margins.clone().fold(0.0, f64::max);
        let narrowest = margins.fold(widest, f64::min).max(widest * 1e-4);
        let estimate = self.runs[0].estimate;
        let errors = self.runs.iter().filter_map(|run| run.estimate.error());
        let precision = Precision::of_margin(match (widest > 0.0, saves) {
            (true, true) => narrowest,
            (true, false) => widest,
            (false, _) => errors
                .map(f64::abs)
                .reduce(f64::max)
                .unwrap_or(estimate.value.abs() / estimate.samples as f64),
        });
        let measure = self.runs[0].job.shape.measure_name();
        let last = if saves { "variance saved" } else { "samples/s" };
        let mut rows = vec![["", measure, "95% interval", "off by", last, ""].map(String::from)];
        for ((Runner { label, .. }, run), standing) in
            self.field.iter().zip(&self.runs).zip(&self.judged.standings)
        {
            let interval =
                run.estimate.ci95.map(|ends| ends.map(|end| precision.show(end)).join(" to "));
            rows.push([
                label.clone(),
                precision.show(run.estimate.value),
                interval.unwrap_or_else(|| NO_BAR.to_owned()),
                standing.sigmas.map(signed_sigmas).unwrap_or_default(),
                if saves { run.estimate.saved.map(times) } else { run.rate().map(metric) }
                    .unwrap_or_default(),
                if standing.is_outlier { "outlier" } else { "" }.to_owned(),
            ]);
        }
        if let Some(value) = self.judged.yardstick.value() {
            let name = yardstick_name(self.judged.yardstick);
            let margin_hides_it = precision.show(value) == precision.show(0.0) && value != 0.0;
            let value =
                if margin_hides_it { format!("{value:.2e}") } else { precision.show(value) };
            rows.push([name, &value, "", "", "", ""].map(String::from));
        }
        figure_table(&rows)
    }

    /// Each kind of warning once, since a whole field often earns the same one.
    fn warnings(&self) -> String {
        let mut kinds: Vec<(String, Vec<&str>, &str)> = Vec::new();
        for (Runner { label, .. }, run) in self.field.iter().zip(&self.runs) {
            for warning in &run.warnings {
                let code = warning.code.name();
                match kinds.iter_mut().find(|(known, ..)| *known == code) {
                    Some((_, labels, _)) => labels.push(label),
                    None => kinds.push((code, vec![label], &warning.message)),
                }
            }
        }
        let paragraph = |(code, labels, message): &(String, Vec<&str>, &str)| {
            let others = match &labels[1..] {
                [] => String::new(),
                others => format!(". Likewise for {}", listed(others)),
            };
            format!(
                "\n{}",
                hanging("warning: ", &format!("{code} ({}): {message}{others}", labels[0]))
            )
        };
        kinds.iter().map(paragraph).collect()
    }
}

fn as_documents<S: Serializer>(runs: &[Outcome], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(runs.iter().map(super::document))
}

/// What the labels leave out: the one generator of several methods, or the one method, unless it
/// is plain, of several generators.
pub fn shared_kit<'a>(field: impl Iterator<Item = &'a Runner>) -> Option<&'a str> {
    let mut random = field.filter(|runner| !runner.kit.generator.is_quasi_random());
    let Runner { label, kit, .. } = random.next()?;
    let (generator, method) = (kit.generator.name(), kit.method.name());
    if label == method {
        Some(generator)
    } else {
        (label == generator && kit.method != Method::Plain).then_some(method)
    }
}

/// A ratio of variances, such as `×7.3`, in seven columns at most.
pub fn times(ratio: f64) -> String {
    match ratio {
        ..99_999.5 => format!("×{}", significant(ratio, 2)),
        _ => format!("×{ratio:.0e}"),
    }
}

pub fn yardstick_name(yardstick: Yardstick) -> &'static str {
    if matches!(yardstick, Yardstick::Exact(_)) { "exact" } else { "majority" }
}

/// Such as `+1.3σ`, in seven columns at most.
pub fn signed_sigmas(sigmas: f64) -> String {
    match sigmas.abs() {
        ..99.95 => format!("{sigmas:+.1}σ"),
        ..9999.5 => format!("{sigmas:+.0}σ"),
        _ => format!("{sigmas:+.0e}σ"),
    }
}

fn outliers<'a>(
    verdict: &'a Verdict,
    labels: &'a [&str],
) -> impl Iterator<Item = (&'a str, &'a Standing)> {
    labels.iter().copied().zip(&verdict.standings).filter(|(_, standing)| standing.is_outlier)
}

fn listed(names: &[&str]) -> String {
    match names {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => names.concat(),
    }
}

/// The verdict in plain words.
pub fn in_words(verdict: &Verdict, labels: &[&str]) -> String {
    let yardstick = match verdict.yardstick {
        Yardstick::Exact(_) => "the exact value",
        Yardstick::Majority(_) => "the rest",
        Yardstick::Divided => {
            let who = if labels.len() == 2 { listed(labels) } else { "The runners".to_owned() };
            return format!(
                "{who} disagree by more than chance allows. With no exact value and no majority, \
                 it takes more runners to tell who is wrong."
            );
        }
        Yardstick::Missing => {
            return "With no exact value, it takes two runners with error bars to check each other.".to_owned();
        }
    };
    let field = match labels.len() {
        1 => "one runner".to_owned(),
        count => format!("{count} runners"),
    };
    let chance = format!("With {field}, chance explains up to {:.1}σ.", verdict.limit);
    let judged = verdict.standings.iter().filter(|standing| standing.is_judged).count();
    match &outliers(verdict, labels).collect::<Vec<_>>()[..] {
        [] if judged == 0 => "No runner has an error bar, so none can be judged.".to_owned(),
        [] => {
            let each = if judged < labels.len() { "estimate with a bar" } else { "estimate" };
            format!("No outlier: each {each} is as near {yardstick} as chance allows. {chance}")
        }
        [(name, standing)] => {
            let distance = standing.sigmas.map_or("far from".to_owned(), |sigmas| {
                let side = if sigmas < 0.0 { "below" } else { "above" };
                format!("{} {side}", &signed_sigmas(sigmas)[1..])
            });
            format!("{name} is an outlier: its estimate is {distance} {yardstick}. {chance}")
        }
        several => {
            let mut names: Vec<&str> = several.iter().map(|&(name, _)| name).collect();
            let more = format!("{} more", names.len().saturating_sub(MOST_NAMED - 1));
            if names.len() > MOST_NAMED {
                names.splice(MOST_NAMED - 1.., [more.as_str()]);
            }
            format!("{} are outliers, too far from {yardstick}. {chance}", listed(&names))
        }
    }
}
