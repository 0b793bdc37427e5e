//! The Darts panel: the workers' real hits and misses, under the shape's outline.

use ratatui::layout::Rect;

use super::Trial;
use crate::base::number::grouped;
use crate::job::Mark;
use crate::tui::phrase::Phrase;
use crate::tui::stage::Stage;
use crate::tui::theme::Role;
use crate::tui::widgets::axis::Axis;
use crate::tui::widgets::dots::{Dots, Layer, with_aspect};

/// A thinner box is stretched to this aspect, or it would be a line.
const THINNEST: f64 = 8.0;

/// Returns how many darts the panel has room for.
pub fn draw(stage: &mut Stage, area: Rect, trial: &Trial) -> usize {
    let shape = &trial.job.shape;
    let [x, y] = [0, 1].map(|axis| shape.sampled_box().axes[axis]);
    let aspect = (x.width() / y.width()).clamp(1.0 / THINNEST, THINNEST);
    let axes = [x, y].map(|side| Axis::linear(side.low, side.high));
    let spot = |at: &[f64]| [0, 1].map(|axis| axes[axis].unit(at[axis]));

    let inside = stage.panel(area, "Darts", &Phrase::default());
    let mut dots = Dots::new(with_aspect(inside, aspect));
    let cells = dots.area.area() as usize;
    let capacity = cells * 4;
    let shown = trial.marks.range(trial.marks.len().saturating_sub(capacity)..);
    let few = shown.len() <= cells / 6;
    stage.footnote(inside, [true, false].map(|full| legend(trial, shown.len(), full)));

    for ring in shape.outline() {
        dots.path(ring.iter().map(|corner| spot(corner)), Role::Strong, Layer::Top);
    }
    // Without colour, misses are thinned so that the shape still stands out.
    let thinned =
        |mark: &&Mark| stage.theme.has_colour() || is_hit(mark) || mark.index.is_multiple_of(4);
    for mark in shown.clone().filter(thinned).filter(|_| !few) {
        dots.point(spot(&mark.at), role(mark), Layer::Data);
    }
    dots.draw(stage);
    for mark in shown.filter(|_| few) {
        if let Some(position) = dots.position(spot(&mark.at)) {
            stage.put(position, if is_hit(mark) { '●' } else { '×' }, role(mark));
        }
    }
    capacity
}

fn is_hit(mark: &Mark) -> bool {
    mark.value > 0.0
}

fn role(mark: &Mark) -> Role {
    if is_hit(mark) { Role::Hit } else { Role::Miss }
}

fn legend(trial: &Trial, shown: usize, full: bool) -> Phrase {
    let key = Phrase::new(Role::Hit, "● hit").and(Role::Miss, "  × miss");
    match full && (shown as u64) < trial.live.progress.settled {
        true => key.and(Role::Dim, format!("  {} shown", grouped(shown))),
        false => key,
    }
}
