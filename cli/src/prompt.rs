//! Asks before what cannot be undone.

use std::io::{self, BufRead, BufReader, Read, Write};

/// Only yes is yes.
pub fn agrees(terminal: impl Read, question: &str) -> io::Result<bool> {
    write!(io::stderr(), "{question} [y/N] ")?;
    let mut answer = String::new();
    BufReader::new(terminal).read_line(&mut answer)?;
    Ok(["y", "yes"].contains(&&*answer.trim().to_lowercase()))
}
