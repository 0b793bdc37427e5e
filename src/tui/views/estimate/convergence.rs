//! The Convergence panel: the estimate in its band, or its error beside 1/√N.

use ratatui::layout::Rect;

use super::reading::{Reading, centre, spread};
use super::{Ghost, Trial};
use crate::analysis::estimate::{Estimate, Z95};
use crate::tui::phrase::Phrase;
use crate::tui::settings::seed_label;
use crate::tui::stage::{Stage, padded};
use crate::tui::theme::Role;
use crate::tui::widgets::axis::Axis;
use crate::tui::widgets::dots::Layer;
use crate::tui::widgets::plot::Plot;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Estimate,
    Error,
}

impl Mode {
    pub fn other(self) -> Self {
        if self == Self::Estimate { Self::Error } else { Self::Estimate }
    }
}

pub fn draw(stage: &mut Stage, area: Rect, trial: &Trial, ghosts: &[Ghost], mode: Mode) {
    let reading = Reading::plotted(&trial.job.shape);
    let known = trial.job.shape.exact().is_some();
    let (title, other) = match mode {
        Mode::Estimate => (format!("Convergence: {} against samples", reading.name), "error"),
        Mode::Error if known => ("Convergence: error against samples".to_owned(), "estimate"),
        Mode::Error => ("Convergence: standard error".to_owned(), "estimate"),
    };
    let switch = Phrase::new(Role::Accent, "c").and(Role::Dim, format!(" show the {other}"));
    let inside = padded(stage.panel(area, &title, &switch));
    let (mut plot, guide) = match mode {
        Mode::Estimate => (band(stage, inside, trial, reading), "░ 95% band"),
        Mode::Error => (slope(stage, inside, trial, ghosts, reading), "┄ 1/√N"),
    };
    let floor = plot.y.low;
    let point = |point: &Estimate| {
        let height = match mode {
            Mode::Estimate => reading.of(point.value),
            Mode::Error => error(point, reading).max(floor),
        };
        [point.samples as f64, height]
    };
    let source = &trial.job.source;
    let mut legend = vec![Phrase::new(Role::Accent, format!("━ {}", source.generator.name()))];
    for ghost in ghosts {
        let role = Role::Ghost(ghost.tint);
        plot.curve(ghost.curve.iter().map(point), role, Layer::Data);
        let mut label = format!("┄ {}", ghost.source.generator.name());
        if ghost.source.seeding != source.seeding {
            label = format!("{label} {}", seed_label(&ghost.source));
        }
        if ghost.source.split != source.split {
            label = format!("{label} {}", ghost.source.split.name());
        }
        legend.push(Phrase::new(role, label));
    }
    plot.curve(trial.curve.iter().map(point), Role::Accent, Layer::Top);
    legend.push(Phrase::new(Role::Dim, guide));
    plot.draw(stage, &legend);
}

fn error(point: &Estimate, reading: Reading) -> f64 {
    match (point.exact, point.ci95) {
        (Some(exact), _) => (reading.of(point.value) - reading.of(exact)).abs(),
        (None, Some(interval)) => reading.margin(interval) / Z95,
        (None, None) => f64::NAN,
    }
}

/// The band narrows a thousandfold in six decades, so the plot follows only the last few.
fn band(stage: &mut Stage, area: Rect, trial: &Trial, reading: Reading) -> Plot {
    let (centre, spread) = (centre(trial), spread(trial));
    let width = if area.height < 16 { 300.0 } else { 1000.0 };
    let ahead = (trial.live.progress.settled as f64 * 2.0).max(width);
    let last = ahead.min(trial.live.target as f64).max(10.0);
    let x = Axis::logarithmic((last / width).max(1.0), last);
    let edges = |sigmas: f64, samples: f64| {
        [-sigmas, sigmas].map(|side| reading.of((centre + side * spread / samples.sqrt()).max(0.0)))
    };
    let [low, high] = edges(2.3, x.low);
    let latest = reading.of(trial.curve.last().map_or(centre, |latest| latest.value));
    let room = ((latest - reading.of(centre)).abs() * 0.4).max((high - low) * 0.05);
    // The legend covers the top right corner, so a high estimate gets more room.
    let top = high.max(latest + room.max((latest - reading.of(centre)) * 0.8));
    let y = Axis::linear(low.min(latest - room).max(-0.05 * top), top);

    let gutter = reading.notation(trial).plain(reading.of(centre)).len().saturating_sub(2);
    let mut plot = Plot::new(stage, area, x, y, gutter as u16);
    plot.band(stage, |samples| Some(edges(Z95, samples)));
    if trial.job.shape.exact().is_some() {
        plot.graph(|_| reading.of(centre), Role::Faint, Layer::Guide);
    }
    plot
}

fn slope(stage: &mut Stage, area: Rect, trial: &Trial, ghosts: &[Ghost], reading: Reading) -> Plot {
    let ends = ghosts.iter().filter_map(|ghost| ghost.curve.last()).map(|end| end.samples);
    let x = Axis::logarithmic(1.0, ends.fold(trial.live.target, u64::max).max(10) as f64);
    // The spread in the reading's own unit, taken where the reading is close to linear.
    let (centre, spread) = (centre(trial), spread(trial));
    let step = Some(centre.abs().min(spread) * 1e-3).filter(|step| step.is_normal());
    let step = step.unwrap_or(spread);
    let at_one = reading.margin([centre - step, centre + step]) / step * spread;
    let y = Axis::logarithmic(at_one / x.high.sqrt() / 30.0, at_one * 3.0);
    let mut plot = Plot::new(stage, area, x, y, 4);
    plot.graph(|samples| at_one / samples.sqrt(), Role::Dim, Layer::Guide);
    plot
}
