//! A lesson in progress: which step it is at, and what the run has shown for that step.

use super::claim::Claim;
use super::scene::Scene;
use super::witness::Witness;
use super::{Lesson, Step};
use crate::rng::Seeding;
use crate::tui::gauge::{Gauge, Probe, Readout};
use crate::tui::live::Pace;
use crate::tui::settings::Settings;
use crate::tui::views::View;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Running,
    /// The figures are final.
    Settled,
    /// The user has turned to something else, so the figures stand as they last did.
    Astray,
}

pub struct Tutor {
    pub lesson: Lesson,
    pub at: usize,
    pub phase: Phase,
    /// No key has changed the view since the step set it up, so the next can go on from it.
    pub is_untouched: bool,
    /// What holds where a step names no seed or pace.
    pub users_seeding: Seeding,
    pub users_pace: Pace,
    pub workers: usize,
    subject: Scene,
    readouts: Vec<(Probe, Readout)>,
    witness: Option<Witness>,
}

impl Tutor {
    pub fn new(lesson: Lesson, settings: &Settings, workers: usize) -> Self {
        Self {
            subject: lesson.steps[0].scene.clone(),
            lesson,
            at: 0,
            phase: Phase::Running,
            is_untouched: false,
            users_seeding: settings.seeding.clone(),
            users_pace: settings.pace,
            workers,
            readouts: Vec::new(),
            witness: None,
        }
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.at]
    }

    /// The step's keys may have changed the generator or the lag, and it speaks of what they left.
    pub fn arrive(&mut self, at: usize, settings: &Settings) {
        let scene = &self.lesson.steps[at].scene;
        let generators = vec![settings.generators.current().clone()];
        let distribution = settings.distributions.current().clone();
        let (lag, method) = (settings.lag, settings.method);
        self.subject = Scene { generators, distribution, lag, method, ..scene.clone() };
        (self.at, self.phase, self.is_untouched) = (at, Phase::Running, true);
        self.readouts.clear();
    }

    /// Reads the step's figures from the view, which is at `place` in the table.
    pub fn follow(&mut self, view: &mut dyn View, place: usize, settings: &Settings) {
        if self.step().pace.is_none() {
            self.users_pace = settings.pace;
        }
        if self.step().scene.seed.is_none() {
            self.users_seeding = settings.seeding.clone();
        }
        if !self.subject.is_on_show(place, settings) {
            (self.phase, self.is_untouched, self.witness) = (Phase::Astray, false, None);
            return;
        }
        let probes = self.probes();
        let is_done = view.is_done();
        // It waits for the workers, so as not to slow a run that is being timed.
        let is_called = is_done && probes.iter().any(|probe| probe.gauge == Gauge::SerialHits);
        let kept = self.witness.take().filter(|witness| witness.follows(settings));
        self.witness = is_called.then(|| kept.unwrap_or_else(|| Witness::start(settings)));
        let read = |probe: Probe| match probe.gauge {
            Gauge::Generator => Some(Readout::name(settings.generators.current().name())),
            Gauge::Shape => Some(Readout::name(settings.shapes.current().name())),
            Gauge::Workers => Some(Readout::count(self.workers as u64)),
            Gauge::SerialHits => self.witness.as_ref()?.hits().map(Readout::count),
            _ => view.read(probe),
        };
        self.readouts =
            probes.into_iter().filter_map(|probe| Some((probe, read(probe)?))).collect();
        let is_settled =
            is_done && view.is_settled() && self.witness.as_ref().is_none_or(Witness::is_done);
        self.phase = if is_settled { Phase::Settled } else { Phase::Running };
    }

    fn probes(&self) -> Vec<Probe> {
        let Step { text, result, question, choices, claims, .. } = self.step();
        let quoted = [text, result, question].into_iter().chain(choices).flat_map(|it| it.probes());
        quoted.chain(claims.iter().flat_map(Claim::probes)).collect()
    }

    pub fn readout(&self, probe: Probe) -> Option<&Readout> {
        self.readouts.iter().find(|(known, _)| *known == probe).map(|(_, readout)| readout)
    }

    /// The first of the step's claims that the figures do not bear out.
    pub fn broken_claim(&self) -> Option<&str> {
        let is_broken = |claim: &&Claim| !claim.holds(|probe| self.readout(probe));
        self.step().claims.iter().find(is_broken).map(|claim| claim.wording.as_str())
    }
}
