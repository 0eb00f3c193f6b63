//! How far a long command has come, on standard error.

use crate::output::note;
use std::{
    io::{self, IsTerminal, Write},
    time::{Duration, Instant},
};

const BAR_WIDTH: u64 = 24;

/// A bar that is redrawn on a terminal, and a line every few seconds elsewhere.
pub struct Progress {
    /// What is counted, as in `rows are stored`.
    what: &'static str,
    shown_at: Instant,
    on_terminal: bool,
    open_line: bool,
}

impl Progress {
    pub fn new(what: &'static str) -> Self {
        Self { what, shown_at: Instant::now(), on_terminal: io::stderr().is_terminal(), open_line: false }
    }

    pub fn show(&mut self, done: u64, total: u64) {
        let line = format!("{done} of {total} {}", self.what);
        if self.on_terminal {
            let filled = "#".repeat((BAR_WIDTH * done).checked_div(total).unwrap_or(BAR_WIDTH) as usize);
            let end = if done < total { "" } else { "\n" };
            self.open_line =
                write!(io::stderr(), "\r[{filled:-<0$}] {line}{end}", BAR_WIDTH as usize).is_ok() && done < total;
        } else if self.shown_at.elapsed() > Duration::from_secs(3) {
            self.shown_at = Instant::now();
            note(&line);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.open_line {
            note("");
        }
    }
}
