//! Windows that open over the view. The run goes on behind them.

mod files;
pub mod picker;
pub mod sheet;

use crossterm::event::Event;
use ratatui::layout::Rect;

use super::choice::Choice;
use super::phrase::Phrase;
use super::stage::{Stage, centred, padded};

pub trait Overlay {
    fn handle(&mut self, event: &Event) -> Reply;

    /// Called before every frame.
    fn poll(&mut self) -> Reply {
        Reply::Stay
    }

    fn draw(&mut self, stage: &mut Stage, area: Rect);
}

pub enum Reply {
    Stay,
    Close,
    /// Close, and let the view have the event.
    Pass,
    Take(Choice),
}

/// Clears a framed window in the middle of the area, and returns its inside.
fn window(
    stage: &mut Stage,
    area: Rect,
    [width, height]: [u16; 2],
    title: &str,
    note: &Phrase,
) -> Rect {
    let area = centred(area, width, height);
    stage.clear(area);
    padded(stage.panel(area, title, note))
}
