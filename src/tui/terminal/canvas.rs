//! Turns each frame into the bytes that bring the screen up to date.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, Sender, channel};

use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::{Frame, Terminal, TerminalOptions, Viewport};

const CLEAR: &[u8] = b"\x1b[0m\x1b[2J";

/// The picture on a screen of one size. A new one starts by clearing the screen.
pub struct Canvas {
    area: Rect,
    terminal: Terminal<CrosstermBackend<Collector>>,
    flushed: Receiver<Vec<u8>>,
    shown: Option<Buffer>,
    last_update: Vec<u8>,
}

impl Canvas {
    pub fn new(area: Rect) -> io::Result<Self> {
        let (sender, flushed) = channel();
        let backend = CrosstermBackend::new(Collector { bytes: CLEAR.to_vec(), sender });
        // Any other viewport asks the standard streams for their size.
        let viewport = Viewport::Fixed(area);
        Ok(Self {
            area,
            terminal: Terminal::with_options(backend, TerminalOptions { viewport })?,
            flushed,
            shown: None,
            last_update: Vec::new(),
        })
    }

    pub fn area(&self) -> Rect {
        self.area
    }

    /// The bytes to write, which are none if the frame is like the last.
    pub fn update(&mut self, render: impl FnOnce(&mut Frame)) -> io::Result<&[u8]> {
        let picture = self.terminal.draw(render)?.buffer;
        let update: Vec<u8> = self.flushed.try_iter().flatten().collect();
        // Every update ends by placing or hiding the cursor, even one that changes no cell.
        if self.shown.as_ref() == Some(picture) && self.last_update.ends_with(&update) {
            return Ok(&[]);
        }
        self.shown = Some(picture.clone());
        self.last_update = update;
        Ok(&self.last_update)
    }
}

/// Stands in for the terminal, as ratatui flushes several times in a frame.
struct Collector {
    bytes: Vec<u8>,
    sender: Sender<Vec<u8>>,
}

impl Write for Collector {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        // The receiver is gone only while the canvas is being dropped.
        let _ = self.sender.send(std::mem::take(&mut self.bytes));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_changed_frame_or_cursor_costs_bytes() {
        let mut canvas = Canvas::new(Rect::new(0, 0, 20, 3)).unwrap();
        let mut screen = vt100::Parser::new(3.try_into().unwrap(), 20.try_into().unwrap(), 0);
        let mut show = |text: &str, column: u16| {
            let render = |frame: &mut Frame| {
                frame.render_widget(text, frame.area());
                frame.set_cursor_position((column, 0));
            };
            let bytes = canvas.update(render).unwrap();
            screen.process(bytes);
            (!bytes.is_empty(), screen.screen().contents(), screen.screen().cursor_position().1)
        };
        assert_eq!(show("one", 1), (true, "one".into(), 1));
        assert_eq!(show("one", 1), (false, "one".into(), 1));
        assert_eq!(show("one", 2), (true, "one".into(), 2));
        assert_eq!(show("two", 2), (true, "two".into(), 2));
        assert_eq!(show("two", 2), (false, "two".into(), 2));
    }
}
