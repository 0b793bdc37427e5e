//! One frame: the header, the view, the workers, the words and the keys.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::App;
use crate::engine::Worker;
use crate::tui::chrome;
use crate::tui::keys::{GLOBAL, Hint, LESSON, hints};
use crate::tui::lesson::strip::Strip;
use crate::tui::lesson::tutor::Phase;
use crate::tui::phrase::Phrase;
use crate::tui::stage::{Filling, Stage, below, padded};
use crate::tui::theme::Role;
use crate::tui::views::Story;
use crate::tui::widgets::workers::{self, Standing};

/// A screen of this many rows has room for the sentence and the workers beside a lesson.
const TALL: u16 = 32;

impl<'a> App<'a> {
    pub fn draw(&mut self, stage: &mut Stage) {
        let (screen, state) = (stage.area(), self.state());
        let header = chrome::header(stage, padded(screen), self.current, &self.settings, state);
        let warnings = self.view().0.warnings();
        let strip = self.tutor.as_ref().map(|tutor| Strip::new(stage, tutor, &warnings));
        let is_cramped = strip.is_some() && screen.height < TALL;
        let own_host = self.engine.host_without_workers();
        let listed = self.engine.workers.len() + usize::from(own_host.is_some());
        let has_team = self.filled.is_none() && (!is_cramped || self.slowed.is_some());
        let heights = [
            Fill(1),
            Length(if has_team { workers::height(listed, padded(screen)) } else { 0 }),
            Length(if is_cramped { 0 } else { (screen.height / 8).min(2) }),
            Length(strip.as_ref().map_or(0, |strip| strip.height(screen))),
            Length(1),
        ];
        let [body, team, sentence, words, footer] =
            Layout::vertical(heights).areas(below(screen, header));

        stage.filling = self.filled.map(|panel| Filling { panel, area: body });
        self.view().0.draw(stage, body);
        self.panels = stage.panels;
        let team = match stage.filling.take() {
            Some(Filling { panel, .. }) if panel >= self.panels => {
                stage.filling = Some(Filling { panel: self.panels, area: body });
                stage.panel(body, "Workers", &Phrase::default())
            }
            _ => team,
        };
        let silent = self.engine.silent_ranks();
        workers::draw(stage, padded(team), &self.standings(&silent), own_host.as_deref());

        // The view's own sentence could give away a prediction, so a lesson speaks in its place.
        let is_led = self.tutor.as_ref().is_some_and(|tutor| tutor.phase != Phase::Astray);
        match self.news(&silent) {
            Some(news) if is_cramped => _ = stage.write(padded(footer), &news),
            news => {
                let story = news.map(Story::Urgent).or((!is_led).then(|| self.view().0.story()));
                if let Some(story) = story {
                    chrome::sentence(stage, padded(sentence), story, &warnings);
                }
                chrome::footer(stage, padded(footer), self.hints());
            }
        }
        if let Some(strip) = strip {
            strip.draw(stage, words);
        }
        if let Some(overlay) = &mut self.overlay {
            overlay.draw(stage, Rect { height: footer.y.saturating_sub(body.y), ..body });
        }
        self.hotspots = std::mem::take(&mut stage.hotspots);
    }

    /// The keys for the footer, those that matter most here first.
    fn hints(&mut self) -> Vec<Hint> {
        let (mut shown, mut own) = (hints(GLOBAL), self.view().0.hints());
        if self.tutor.is_some() {
            own.retain(|hint| !hint.keys.contains('←'));
            shown.splice(0..0, hints(LESSON).into_iter().chain(own));
        } else {
            shown.splice(1..1, own);
        }
        shown
    }

    fn standings(&mut self, silent: &[usize]) -> Vec<Standing<'a>> {
        let (workers, slowed) = (&self.engine.workers, self.slowed);
        let runs = self.view().0.runs();
        let standing = |(index, worker): (usize, &'a Worker)| Standing {
            stalled: silent.contains(&worker.rank),
            slowed: slowed == Some(index),
            ..Standing::among(&runs, index, worker)
        };
        workers.iter().enumerate().map(standing).collect()
    }

    /// What must be said before anything else.
    fn news(&mut self, silent: &[usize]) -> Option<Phrase> {
        let notice = self.notice.as_ref().map(|notice| notice.text.clone());
        let refusal = self.settings.refusal().map(|why| format!("Using the default, as {why}."));
        let view = self.view().0;
        let fault = view.runs().iter().find_map(|run| run.progress.fault.clone());
        let ending = view.runs().iter().find_map(|run| run.ending());
        let stall = silent.first().map(|rank| {
            format!(
                "Stalled: rank {rank} does not answer, and the run waits for it. q still quits."
            )
        });
        let trouble = stall.or(fault.map(|fault| fault.to_string())).or(refusal);
        let urgent = trouble.map(|text| Phrase::new(Role::Bad, text)).or(notice);
        let ending = ending.map(|text| Phrase::new(Role::Warning, text));
        urgent.or_else(|| match (ending?, view.story()) {
            (ending, Story::Urgent(finding)) => Some(ending.and(Role::Text, " ").then(finding)),
            (ending, Story::Calm(_)) => Some(ending),
        })
    }
}
