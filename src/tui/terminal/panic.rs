//! Turns a panic on any thread of any rank into a readable message and the end of the job.

use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use super::find::Tty;
use super::guard;
use super::helper::Role;
use crate::engine::launcher::Launch;

/// How long a launcher may take to end the job after a rank has died.
const TEARDOWN: Duration = Duration::from_secs(10);

/// After this, a panic gives the terminal back, prints its message and exits with status 1.
///
/// Unwinding would finalize MPI, which waits for the other ranks for ever. A rank that just
/// exits makes the launcher end them.
pub fn install_panic_hook() {
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let mut terminal = guard::current();
        *terminal = None;
        if leave_with_messenger(&format!("mcexplore: a worker {panic}\n")).is_none() {
            print(panic);
        }
        // SAFETY: `_exit` has no precondition. Unlike `exit` it runs none of MPI's handlers
        // under the feet of other threads.
        unsafe { libc::_exit(1) }
    }));
    panic_if_asked();
}

/// In a debug build, panics if `MCEXPLORE_PANIC_ON_RANK` names this rank, once the explorer is up.
fn panic_if_asked() {
    let rank = Launch::detect().map_or(0, |launch| launch.rank);
    let asked = std::env::var("MCEXPLORE_PANIC_ON_RANK").is_ok_and(|name| name == rank.to_string());
    if cfg!(debug_assertions) && asked {
        std::thread::spawn(move || {
            while guard::current().is_none() && explorers_terminal().is_none() {
                std::thread::sleep(Duration::from_millis(100));
            }
            panic!("rank {rank} was asked to panic");
        });
    }
}

/// The launcher's terminal, if rank 0 is drawing on it.
fn explorers_terminal() -> Option<Tty> {
    Tty::find(true).ok().filter(|tty| guard::is_taken_over(&tty.0))
}

/// What a worker prints during the explorer would vanish with the alternate screen.
fn leave_with_messenger(message: &str) -> Option<()> {
    let Tty(device) = explorers_terminal()?;
    let (mut line, far_end) = UnixStream::pair().ok()?;
    Role::Messenger.start(OwnedFd::from(far_end), device).ok()?;
    line.read_exact(&mut [0]).ok()?;
    line.write_all(message.as_bytes()).ok()
}

/// The messenger's whole life. Its stdin is the line to the worker, and its stdout the terminal.
pub fn serve_as_messenger() -> io::Result<()> {
    rustix::io::write(io::stdin(), b"!")?;
    let message = io::read_to_string(io::stdin())?;
    let deadline = Instant::now() + TEARDOWN;
    while guard::is_taken_over(io::stdout()) && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(2));
    }
    io::stdout().write_all(message.as_bytes())
}
