//! The Estimate view: darts land, and the estimate converges.

mod convergence;
mod figures;
mod integrand;
mod needles;
mod reading;
mod scatter;
mod story;
mod survey;

use std::collections::{VecDeque, vec_deque};

use crossterm::event::KeyCode::{self, Char};
use ratatui::layout::{Constraint, Layout, Rect};

use super::{Entry, Story, View, term};
use crate::analysis::estimate::Estimate;
use crate::analysis::warning::Warning;
use crate::engine::Engine;
use crate::job::darts::{Darts, OPENING};
use crate::job::doubts::Doubts;
use crate::job::method::Method;
use crate::job::source::Source;
use crate::job::{Job, Mark, ladder};
use crate::report::estimate::{Outcome, command_line};
use crate::report::{plot, recap};
use crate::shape::{Interval, Picture};
use crate::tui::export::Exhibit;
use crate::tui::gauge::{self, Gauge, Probe, Readout};
use crate::tui::keys::{Binding, Hint, bind, hints, lookup};
use crate::tui::live::Live;
use crate::tui::settings::Settings;
use crate::tui::stage::Stage;
use crate::tui::widgets::dots::Spot;
use convergence::Mode;

pub const ENTRY: Entry = Entry {
    name: "estimate",
    key: '1',
    title: "Estimate",
    about: "Random darts fall on a box. The share that hits the shape, times the size of the box, \
            estimates the shape's size; for an integral, the mean value does. With good random \
            numbers the curve lies in the shaded band 95% of the time.",
    terms: &[
        term("±", "Half the 95% interval: 19 runs in 20 come this close to the truth."),
        term("σ", "One standard error. Chance passes 2σ once in twenty, and 4σ almost never."),
        term("Bright digits", "Those that agree with the exact value."),
        term("Dim curves", "Earlier runs on this shape, for comparison."),
    ],
    gauges: &[Gauge::OF_CHECKPOINT, Gauge::OF_RUN],
    has_key: |key| lookup(KEYS, KeyCode::Char(key)).is_some(),
    open: |engine, settings| Box::new(EstimateView::new(engine, settings)),
};

const MOST_GHOSTS: usize = 4;
/// The scatter keeps at least this many darts, so that a screen that grows has some to show.
const LEAST_KEPT: usize = 6000;
/// A full scatter is renewed over about this many stretches.
const TURNOVER: usize = 120;

#[derive(Clone, Copy)]
enum Action {
    SwitchPlot,
    ClearGhosts,
}

#[rustfmt::skip]
const KEYS: &[Binding<Action>] = &[
    bind("c", "", "plot the estimate or the error", &[(Char('c'), Action::SwitchPlot)]),
    bind("x", "", "clear the earlier curves", &[(Char('x'), Action::ClearGhosts)]),
];

struct EstimateView {
    trial: Trial,
    ghosts: VecDeque<Ghost>,
    mode: Mode,
    /// The darts that the scatter has room for.
    capacity: usize,
}

/// The run on show.
struct Trial {
    edition: u64,
    job: Darts,
    doubts: Doubts,
    live: Live,
    curve: Vec<Estimate>,
    /// The latest darts that were sent along, oldest first.
    marks: VecDeque<Mark>,
    /// The values that a sample was seen to take, before the run.
    range: Interval,
    border: Vec<[Spot; 2]>,
}

/// The curve of an earlier run on the same shape.
struct Ghost {
    source: Source,
    curve: Vec<Estimate>,
    tint: usize,
}

impl Trial {
    fn start(engine: &Engine, settings: &Settings) -> Self {
        let job = settings.darts();
        Self {
            edition: settings.edition,
            doubts: job.doubts(engine.workers.len()),
            live: Live::start(engine, Job::Darts(job.clone()), settings.samples),
            range: if job.shape.is_integral() { survey::range(&job.shape) } else { Interval::UNIT },
            border: survey::border(&job.shape),
            job,
            curve: Vec::new(),
            marks: VecDeque::new(),
        }
    }

    fn latest_marks(&self, most: usize) -> vec_deque::Iter<'_, Mark> {
        self.marks.range(self.marks.len().saturating_sub(most)..)
    }

    /// True for points that are evenly spread, and not random.
    fn lacks_error_bar(&self) -> bool {
        self.job.source.generator.is_quasi_random()
    }

    /// True where the error falls as 1/√N.
    fn follows_root_law(&self) -> bool {
        matches!(self.job.source.method, Method::Plain | Method::Antithetic)
            && !self.lacks_error_bar()
            && !self.seems_exact()
    }

    /// True for an integral whose samples, or pairs of them, have all been alike.
    fn seems_exact(&self) -> bool {
        let is_flat = |latest: &Estimate| latest.std_error == Some(0.0);
        self.job.shape.is_integral() && self.curve.last().is_some_and(is_flat)
    }

    fn drops_needles(&self) -> bool {
        matches!(self.job.shape.picture(), Picture::Needles(_))
    }

    /// True while a close-up would be nearly empty, so that the whole box is shown instead.
    fn is_opening(&self) -> bool {
        self.live.progress.settled <= OPENING
    }

    fn take_in(&mut self, capacity: usize) {
        let kept = capacity.max(LEAST_KEPT);
        let wanted = kept.saturating_sub(self.marks.len()).max(capacity / TURNOVER + 1);
        self.marks.extend(self.live.marks(wanted));
        if let Picture::Slice(slice) = self.job.shape.picture()
            && !self.is_opening()
        {
            self.marks.retain(|mark| slice.holds(mark.at));
        }
        self.marks.drain(..self.marks.len().saturating_sub(kept));
        self.job.extend_curve(
            &mut self.curve,
            &self.live.progress.sums,
            self.live.progress.settled,
        );
    }
}

impl EstimateView {
    fn new(engine: &Engine, settings: &Settings) -> Self {
        let trial = Trial::start(engine, settings);
        Self { trial, ghosts: VecDeque::new(), mode: Mode::Estimate, capacity: 0 }
    }

    fn retire(&mut self, old: Trial) {
        if old.job.shape != self.trial.job.shape {
            return self.ghosts.clear();
        }
        if !old.curve.is_empty() {
            self.ghosts.truncate(MOST_GHOSTS - 1);
            let is_free = |tint: &usize| self.ghosts.iter().all(|ghost| ghost.tint != *tint);
            let tint = (0..).find(is_free).unwrap_or(0);
            self.ghosts.push_front(Ghost { source: old.job.source, curve: old.curve, tint });
        }
        self.ghosts.retain(|ghost| ghost.source != self.trial.job.source);
    }
}

impl View for EstimateView {
    fn update(&mut self, engine: &Engine, settings: &Settings) {
        if self.trial.edition != settings.edition {
            let old = std::mem::replace(&mut self.trial, Trial::start(engine, settings));
            self.retire(old);
        } else if self.trial.live.progress.settled > settings.samples {
            // Sums can't be taken apart, so a shorter run is drawn afresh, without the ramp.
            self.trial = Trial::start(engine, settings);
            self.trial.live.head_start(settings.samples);
        }
        self.trial.live.target = settings.samples;
        self.trial.take_in(self.capacity);
    }

    fn runs(&mut self) -> Vec<&mut Live> {
        vec![&mut self.trial.live]
    }

    fn draw(&mut self, stage: &mut Stage, area: Rect) {
        let square = area.height.saturating_sub(1).saturating_mul(2);
        let darts_width = square.min(area.width.saturating_sub(46).max(area.width / 3));
        let [darts, rest] =
            Layout::horizontal([Constraint::Length(darts_width), Constraint::Fill(1)]).areas(area);
        let figures_height = Constraint::Length(figures::height(stage, rest, &self.trial));
        let [numbers, curve] = Layout::vertical([figures_height, Constraint::Fill(1)]).areas(rest);
        self.capacity = match self.trial.job.shape.picture() {
            Picture::Needles(needle) => needles::draw(stage, darts, &self.trial, needle),
            _ if self.trial.job.shape.is_integral() => integrand::draw(stage, darts, &self.trial),
            _ => scatter::draw(stage, darts, &self.trial),
        };
        figures::draw(stage, numbers, &self.trial);
        convergence::draw(stage, curve, &self.trial, self.ghosts.make_contiguous(), self.mode);
    }

    fn story(&self) -> Story {
        story::tell(&self.trial)
    }

    fn warnings(&self) -> Vec<Warning> {
        self.trial.doubts.after(self.trial.live.progress.usage())
    }

    fn exhibit(&self, engine: &Engine) -> Option<Exhibit> {
        let Trial { job, live, doubts, .. } = &self.trial;
        let marks: Vec<Mark> = self.trial.latest_marks(plot::MARKS).copied().collect();
        Some(Exhibit::Slide(Outcome::new(job, &live.progress, engine, doubts)?.export(&marks)))
    }

    fn read(&self, probe: Probe) -> Option<Readout> {
        gauge::of_darts(&self.trial.job, &self.trial.live, &self.trial.curve, probe)
    }

    fn hints(&self) -> Vec<Hint> {
        hints(KEYS)
    }

    fn press(&mut self, key: KeyCode, _: &mut Settings) -> bool {
        let Some(action) = lookup(KEYS, key) else { return false };
        match action {
            Action::SwitchPlot => self.mode = self.mode.other(),
            Action::ClearGhosts => self.ghosts.clear(),
        }
        true
    }

    fn farewell(&self) -> Option<String> {
        let Trial { job, live, curve, .. } = &self.trial;
        let (settled, workers) = (live.progress.settled, live.progress.workers.len());
        let samples = if live.is_done() { settled } else { ladder::last_checkpoint(settled) };
        Some(match curve.iter().find(|point| point.samples == samples) {
            Some(point) => recap(job, point, workers),
            None => {
                format!(
                    "No samples yet. To make this run:\n  {}\n",
                    command_line(job, live.target, workers)
                )
            }
        })
    }
}
