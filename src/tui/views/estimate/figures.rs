//! The Estimate panel: the number, its error bar and the counts behind it.

use ratatui::layout::{Alignment, Rect};

use super::Trial;
use super::reading::Reading;
use crate::analysis::estimate::Estimate;
use crate::base::number::grouped;
use crate::tui::figures::count;
use crate::tui::phrase::Phrase;
use crate::tui::stage::{Stage, below, centred, padded, row};
use crate::tui::theme::Role;
use crate::tui::widgets::banner;

/// The rows above the figures when the panel has a banner.
const BANNER_ROWS: u16 = banner::HEIGHT + 1;

fn line_count(trial: &Trial) -> u16 {
    3 + u16::from(trial.job.shape.pi_rule().is_some())
}

pub fn height(stage: &Stage, column: Rect, trial: &Trial) -> u16 {
    let roomy = column.height >= 26 && column.width >= 56 && !stage.theme.ascii;
    line_count(trial) + 2 + if roomy { BANNER_ROWS } else { 0 }
}

pub fn draw(stage: &mut Stage, area: Rect, trial: &Trial) {
    let goal = Phrase::new(Role::Dim, format!("goal: {} samples", count(trial.live.target)));
    let mut inside = padded(stage.panel(area, "Estimate", &goal));
    let Some(latest) = trial.curve.last() else {
        let waiting = Phrase::new(Role::Dim, "0 hits of 0 samples");
        stage.write_aligned(centred(inside, inside.width, 1), &waiting, Alignment::Center);
        return;
    };
    let shape = &trial.job.shape;
    if inside.height >= line_count(trial) + BANNER_ROWS {
        banner::draw(stage, below(inside, 1), &digits(Reading::headline(shape), trial, latest));
        inside = below(inside, BANNER_ROWS.into());
        inside = centred(inside, counts(trial, latest, true).width().max(40) as u16, inside.height);
    }
    let measure = Reading::measure(shape);
    let indent = measure.name.len().max("exact".len() - 2);
    let mut lines = Vec::new();
    for reading in Reading::pi(shape).into_iter().chain([measure]) {
        let mut line = Phrase::new(Role::Strong, format!("{:>indent$} ≈ ", reading.name))
            .then(digits(reading, trial, latest));
        if let Some(interval) = latest.ci95 {
            let margin = reading.notation(trial).grouped(reading.margin(interval));
            line = line.and(Role::Text, format!(" ± {margin}"));
        }
        lines.push(stage.fitting(inside.width, [line.clone().and(Role::Dim, " (95%)"), line]));
    }
    lines.push(match latest.exact {
        Some(exact) => Phrase::new(Role::Dim, format!("{:<1$} ", "exact", indent + 2))
            .and(Role::Text, measure.notation(trial).grouped(exact))
            .then(distance(latest)),
        None => Phrase::new(Role::Dim, "the exact value is not known"),
    });
    lines.push(stage.fitting(inside.width, [true, false].map(|full| counts(trial, latest, full))));
    for (index, line) in lines.iter().enumerate() {
        stage.write(row(inside, index), line);
    }
}

/// The estimate, with the digits that agree with the exact value standing out.
fn digits(reading: Reading, trial: &Trial, latest: &Estimate) -> Phrase {
    let notation = reading.notation(trial);
    let shown = notation.grouped(reading.of(latest.value));
    let Some(exact) = latest.exact else { return Phrase::new(Role::Strong, shown) };
    let truth = notation.grouped(reading.of(exact));
    let agreeing = shown.bytes().zip(truth.bytes()).take_while(|(a, b)| a == b).count();
    let (right, wrong) = shown.split_at(if shown.len() == truth.len() { agreeing } else { 0 });
    Phrase::new(Role::Good, right).and(Role::Dim, wrong)
}

fn distance(latest: &Estimate) -> Phrase {
    let Some(z) = latest.z() else { return Phrase::default() };
    let role = match z.abs() {
        ..2.0 => Role::Text,
        ..4.0 => Role::Warning,
        _ => Role::Bad,
    };
    let side = if z < 0.0 { "low" } else { "high" };
    Phrase::new(Role::Dim, "   estimate ").and(role, format!("{:.1}σ {side}", z.abs()))
}

/// In its full form the counts keep the width that they will end with.
fn counts(trial: &Trial, latest: &Estimate, full: bool) -> Phrase {
    let width = if full { grouped(trial.live.target).len() } else { 0 };
    let hits = grouped(latest.hits.unwrap_or(0));
    Phrase::new(Role::Hit, format!("{hits:>0$}", width.saturating_sub(1)))
        .and(Role::Dim, " hits of ")
        .and(Role::Text, grouped(latest.samples))
        .and(Role::Dim, if full { " samples" } else { "" })
}
