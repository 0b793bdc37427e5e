//! One plain sentence on how the run is going.

use super::Trial;
use super::reading::{Reading, sigmas};
use crate::analysis::estimate::Z95;
use crate::base::number::grouped;
use crate::report::figures::significant;
use crate::tui::figures::Notation;
use crate::tui::phrase::Phrase;
use crate::tui::theme::Role;
use crate::tui::views::Story;

/// Chance takes an honest estimate this far out less than once in ten thousand looks.
const BEYOND_CHANCE: f64 = 4.0;
/// With fewer expected hits or misses than this, σ says little of the odds.
const ENOUGH_EXPECTED: f64 = 15.0;

pub fn tell(trial: &Trial) -> Story {
    let shape = &trial.job.shape;
    let measure = Reading::measure(shape).name;
    let opening = match shape.pi_rule() {
        Some(rule) if trial.drops_needles() => format!(
            "Buffon's {}: the chance of a crossing is {}/π, so the crossings give π.",
            shape.about(),
            significant(rule.factor, 4).trim_end_matches(".000"),
        ),
        rule => format!(
            "Darts fall at random on {}. The share that hits gives its {measure}{}.",
            shape.about(),
            if rule.is_some() { ", and so π" } else { "" },
        ),
    };
    let Some(latest) = trial.curve.last() else { return Story::Calm(opening.into()) };
    let share = latest.exact.unwrap_or(latest.value) / shape.sampled_box().volume();
    let expected = latest.samples as f64 * share.min(1.0 - share);
    let hits = latest.hits.unwrap_or(0);
    let seen = hits.min(latest.samples - hits) as f64;
    let usage = trial.live.progress.usage();
    // Repeated points are no fault of the generator, and have a warning of their own.
    let z = latest
        .z()
        .filter(|_| usage.effective == usage.samples)
        .filter(|_| expected.max(seen / 2.0) >= ENOUGH_EXPECTED)
        .map(f64::abs);
    let generator = trial.job.source.generator.name();
    let done = trial.live.is_done();
    Story::Calm(match z {
        Some(z) if z >= BEYOND_CHANCE => {
            let evidence = match hits {
                0 => format!(
                    "No hits, where {} were due",
                    grouped((latest.samples as f64 * share).round() as u64)
                ),
                _ => format!("At {} it is too far out for chance", sigmas(z)),
            };
            return Story::Urgent(Phrase::new(Role::Bad, "The estimate has left its band. ").and(
                Role::Text,
                format!(
                    "{evidence}: {generator} fills the box unevenly. Press g for another generator."
                ),
            ));
        }
        Some(z) if z > Z95 && done => format!(
            "The estimate ends {z:.1}σ from the exact value, outside its 95% band, as one honest \
             run in twenty does. Press r for another seed, or + to go on."
        )
        .into(),
        _ if latest.hits == Some(0) && latest.samples >= 1000 => {
            let odds = match share > 0.0 {
                true => format!(
                    ": about one in {} should",
                    Notation::new(1.0 / share, (0.01 / share).max(1.0)).grouped(1.0 / share)
                ),
                false => String::new(),
            };
            format!(
                "No dart has hit yet{odds}. The interval still says how large the shape could be."
            )
            .into()
        }
        Some(z) if z > Z95 && latest.samples >= 20_000 => format!(
            "The estimate is {z:.1}σ out, beyond its 95% band. An honest one strays now and then, \
             and comes back."
        )
        .into(),
        Some(_) if done => "The estimate ends inside its 95% band. Press + for ten times the \
                            samples, or g to try another generator."
            .into(),
        _ if done => "That was the last sample. Press + for ten times as many.".into(),
        _ if latest.samples < 20_000 => opening.into(),
        _ => "The band narrows as 1/√N: each further digit costs 100 times the samples.".into(),
    })
}
