//! What frames every view: the header, the sentence and the footer.

use ratatui::layout::{Alignment, Rect};

use super::keys::{GLOBAL, Hint, hints};
use super::phrase::Phrase;
use super::settings::{Settings, seed_label};
use super::stage::{Stage, row};
use super::theme::Role;
use super::views::{Story, TABLE};
use crate::analysis::warning::Warning;
use crate::job::method::Method;
use crate::job::split::Split;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Running,
    Paused,
    Done,
}

/// The room that the tabs must leave to share a row with the settings.
const SETTINGS_WIDTH: u16 = 66;

fn tabs(current: usize, gap: &str, named: bool) -> Phrase {
    let mut tabs = Phrase::default();
    for (index, view) in TABLE.iter().enumerate() {
        tabs = if index == current {
            tabs.and(Role::Selected, format!(" {} {} ", view.key, view.title))
        } else {
            let title = if named { format!(" {}{gap}", view.title) } else { gap.to_owned() };
            tabs.and(Role::Accent, format!(" {}", view.key)).and(Role::Dim, title)
        };
    }
    tabs
}

/// Draws the header in one row, or in two where it must, and returns the rows used.
pub fn header(
    stage: &mut Stage,
    area: Rect,
    view: usize,
    settings: &Settings,
    state: State,
) -> usize {
    let brand = Phrase::new(Role::Strong, "mcexplore  ");
    let together = brand.clone().then(tabs(view, " ", true));
    let one_row = stage.width(&together) + SETTINGS_WIDTH <= area.width;
    let left = if one_row { together } else { brand };
    if !one_row {
        let wordings = [tabs(view, " ", true), tabs(view, "", true), tabs(view, "", false)];
        stage.write(row(area, 1), &stage.fitting(area.width, wordings));
    }
    let room = area.width.saturating_sub(stage.width(&left));
    let status = stage.fitting(room, [60, 24, 18].map(|longest| status(settings, state, longest)));
    if stage.width(&status) <= room {
        stage.write(row(area, 0), &left);
    }
    stage.write_aligned(row(area, 0), &status, Alignment::Right);
    2 - usize::from(one_row)
}

/// The settings, with names cut to `longest` and the seed left out where they are cut hardest.
fn status(settings: &Settings, state: State, longest: usize) -> Phrase {
    let job = settings.darts();
    let short = |name: &str| {
        let fits = |name: &str| name.chars().count() <= longest;
        let is_path = name.contains('/') && !name.contains(':');
        let name = name.rsplit('/').next().filter(|_| is_path && !fits(name)).unwrap_or(name);
        match fits(name) {
            true => name.to_owned(),
            false => name.chars().take(longest - 1).chain(['…']).collect(),
        }
    };
    let mut status = Phrase::new(Role::Accent, short(job.source.generator.name()))
        .and(Role::Faint, " · ")
        .and(Role::Strong, short(job.shape.name()))
        .and(Role::Faint, " · ");
    if job.source.method != Method::Plain {
        status = status.and(Role::Warning, job.source.method.name()).and(Role::Faint, " · ");
    }
    if job.source.split != Split::Block {
        status = status.and(Role::Warning, job.source.split.name()).and(Role::Faint, " · ");
    }
    if longest > 18 {
        status = status.and(Role::Dim, seed_label(&job.source)).and(Role::Faint, " · ");
    }
    match state {
        State::Running => status.and(Role::Good, "running"),
        State::Paused => status.and(Role::Warning, "paused "),
        State::Done => status.and(Role::Strong, "done   "),
    }
}

pub fn warning(warning: &Warning) -> Phrase {
    Phrase::new(Role::Warning, format!("⚠ {}: ", warning.code.name()))
        .and(Role::Text, warning.message.clone())
}

/// Writes the story or the gravest warning, and points to the warnings that have no room.
pub fn sentence(stage: &mut Stage, area: Rect, story: Story, warnings: &[Warning]) {
    let (mut text, mut unseen) = match (story, warnings) {
        (Story::Calm(_), [gravest, rest @ ..]) => (warning(gravest), rest),
        (Story::Calm(text) | Story::Urgent(text), _) => (text, warnings),
    };
    let pointer = |unseen: &[Warning]| {
        let codes: Vec<String> = unseen.iter().map(|warning| warning.code.name()).collect();
        let names = if codes.is_empty() { "more".to_owned() } else { codes.join(", ") };
        Phrase::new(Role::Accent, "  w").and(Role::Warning, format!(" {names}"))
    };
    let rows = usize::from(area.height);
    let mut lines = stage.lines(&text, area.width);
    if warnings.is_empty() || rows == 0 || (unseen.is_empty() && lines.len() <= rows) {
        stage.write(area, &text);
        return;
    }
    if stage.width(&pointer(unseen)) > area.width / 2 {
        unseen = &[];
    }
    let last_row = row(area, rows - 1);
    let pointer = pointer(unseen);
    let rest = lines.split_off(lines.len().min(rows - 1));
    for (index, line) in lines.iter().enumerate() {
        stage.write(row(area, index), line);
    }
    text = rest
        .into_iter()
        .reduce(|text, line| text.and(Role::Text, " ").then(line))
        .unwrap_or_default();
    let width = last_row.width.saturating_sub(stage.width(&pointer));
    stage.write(Rect { width, ..last_row }, &text);
    stage.write_aligned(last_row, &pointer, Alignment::Right);
}

/// The view's own keys come first, and help and quit always stay.
pub fn footer(stage: &mut Stage, area: Rect, own: Vec<Hint>) {
    let mut shown = hints(GLOBAL);
    shown.splice(1..1, own);
    shown.retain(|hint| !hint.brief.is_empty());
    let line = |hints: &[Hint]| {
        let entry = |hint: &Hint| {
            let key = hint.keys.split(' ').next().unwrap_or_default();
            Phrase::new(Role::Accent, key).and(Role::Dim, format!(" {}", hint.brief))
        };
        hints.iter().map(entry).reduce(|line, next| line.and(Role::Dim, "  ").then(next))
    };
    while shown.len() > 2 && line(&shown).is_some_and(|line| stage.width(&line) > area.width) {
        shown.remove(shown.len() - 3);
    }
    stage.write(area, &line(&shown).unwrap_or_default());
}
