//! The lesson's words, under the view.

use crossterm::event::KeyCode;
use ratatui::layout::{Position, Rect};

use super::text::Text;
use super::tutor::{Phase, Tutor};
use crate::analysis::warning::Warning;
use crate::tui::phrase::Phrase;
use crate::tui::stage::{Stage, Target, below, padded, row};
use crate::tui::theme::Role;

/// Longer lines are hard to read from the back of a room.
const WIDEST_TEXT: u16 = 132;
/// Kept for every step, so that the view above does not jump.
const USUAL_ROWS: u16 = 4;

pub struct Strip {
    title: Phrase,
    /// Wordings of what comes next, the fullest first.
    prompts: Vec<Phrase>,
    onward: KeyCode,
    lines: Vec<Phrase>,
}

impl Strip {
    pub fn new(stage: &Stage, tutor: &Tutor, warnings: &[Warning]) -> Self {
        let width = padded(stage.area()).width.min(WIDEST_TEXT);
        let paragraphs = paragraphs(tutor);
        let apart: Vec<Phrase> = paragraphs.iter().flat_map(|it| stage.lines(it, width)).collect();
        let run_on = paragraphs.into_iter().reduce(|a, b| a.and(Role::Text, " ").then(b));
        let mut lines = match apart.len() + usize::from(!tutor.step().choices.is_empty()) {
            rows if rows <= USUAL_ROWS.into() => apart,
            _ => stage.lines(&run_on.unwrap_or_default(), width),
        };
        lines.extend(choices(stage, tutor, width));
        let place = format!(" {} of {} ", tutor.at + 1, tutor.lesson.steps.len());
        let name: String = tutor.lesson.title.chars().take(usize::from(width / 2)).collect();
        let (onward, prompt) = prompt(tutor);
        let warned = warnings.first().map(|warning| {
            let name = format!(" {}  ", warning.code.name());
            Phrase::new(Role::Accent, " w").and(Role::Warning, name).then(prompt.clone())
        });
        Self {
            title: Phrase::new(Role::Selected, format!(" {name} ")).and(Role::Dim, place),
            prompts: warned.into_iter().chain([prompt]).collect(),
            onward,
            lines,
        }
    }

    pub fn height(&self, screen: Rect) -> u16 {
        let rows = (self.lines.len().min(100) as u16).max(USUAL_ROWS);
        (1 + rows).min(screen.height.saturating_sub(screen.height / 3))
    }

    pub fn draw(&self, stage: &mut Stage, area: Rect) {
        let rule = row(area, 0);
        for x in rule.left()..rule.right() {
            stage.put(Position::new(x, rule.y), '─', Role::Accent);
        }
        let rule = padded(rule);
        stage.write(rule, &self.title);
        let room = rule.width.saturating_sub(stage.width(&self.title));
        let prompt = stage.fitting(room, self.prompts.iter().cloned());
        let width = stage.width(&prompt);
        if width <= room {
            let place = Rect { x: rule.right() - width, width, ..rule };
            stage.write(place, &prompt);
            stage.offer(place, Target::Key(self.onward));
        }
        for (index, line) in self.lines.iter().enumerate() {
            stage.write(row(padded(below(area, 1)), index), line);
        }
    }
}

fn spoken(tutor: &Tutor, text: &Text, role: Role) -> Phrase {
    let astray = tutor.phase == Phase::Astray;
    text.phrase(if astray { Role::Dim } else { role }, |probe| match tutor.readout(probe) {
        Some(readout) => Phrase::new(if astray { Role::Dim } else { Role::Good }, &readout.text),
        None if tutor.phase == Phase::Settled => Phrase::new(Role::Dim, "unknown"),
        None => Phrase::new(Role::Dim, "…"),
    })
}

fn paragraphs(tutor: &Tutor) -> Vec<Phrase> {
    let step = tutor.step();
    let mut paragraphs = vec![spoken(tutor, &step.text, Role::Text)];
    let needed = tutor.lesson.workers;
    paragraphs.push(match (tutor.phase, tutor.broken_claim()) {
        _ if tutor.workers < needed => {
            let advice = format!("Start with --threads {needed}, or on {} ranks.", needed + 1);
            Phrase::new(Role::Warning, format!("This lesson needs {needed} workers. {advice}"))
        }
        (Phase::Running | Phase::Astray, _) => Phrase::default(),
        (Phase::Settled, None) => spoken(tutor, &step.result, Role::Strong),
        (Phase::Settled, Some(claim)) => Phrase::new(
            Role::Warning,
            format!(
                "This run differs from what the step expects ({claim}). Enter sets it up again."
            ),
        ),
    });
    if !step.question.is_empty() {
        let question = spoken(tutor, &step.question, Role::Strong);
        paragraphs.push(Phrase::new(Role::Warning, "Predict: ").then(question));
    }
    paragraphs.retain(|paragraph| paragraph.width() > 0);
    paragraphs
}

/// Lettered, for a show of hands. A line breaks only between two of them, if it can.
fn choices(stage: &Stage, tutor: &Tutor, width: u16) -> Vec<Phrase> {
    let mut lines: Vec<Phrase> = Vec::new();
    for (letter, choice) in ('A'..).zip(&tutor.step().choices) {
        let choice = Phrase::new(Role::Warning, format!("{letter}) ")).then(spoken(
            tutor,
            choice,
            Role::Text,
        ));
        let joined =
            lines.last().map(|line| line.clone().and(Role::Text, "   ").then(choice.clone()));
        match joined.filter(|joined| stage.width(joined) <= width) {
            Some(joined) => _ = lines.splice(lines.len() - 1.., [joined]),
            None => lines.extend(stage.lines(&choice, width)),
        }
    }
    lines
}

fn prompt(tutor: &Tutor) -> (KeyCode, Phrase) {
    let is_last = tutor.at + 1 == tutor.lesson.steps.len();
    let lead = match tutor.phase {
        Phase::Astray => " exploring ·",
        Phase::Running if !tutor.step().result.is_empty() => " result to come ·",
        _ if is_last => " the end ·",
        _ => "",
    };
    let (key, name, deed) = match tutor.phase {
        Phase::Astray => (KeyCode::Enter, "Enter", "back to the step"),
        _ if is_last => (KeyCode::Char('L'), "L", "another lesson"),
        _ if !tutor.step().question.is_empty() => (KeyCode::Right, "→", "the answer"),
        _ => (KeyCode::Right, "→", "next"),
    };
    let prompt = Phrase::new(Role::Dim, lead).and(Role::Accent, format!(" {name}"));
    (key, prompt.and(Role::Text, format!(" {deed} ")))
}
