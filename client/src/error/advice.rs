//! A program's own next step, such as a command, for the errors that this crate logs.

use super::Error;
use std::sync::OnceLock;

/// Gives the next step after an error, if the program has one.
pub type Advisor = fn(&Error) -> Option<String>;

static ADVISOR: OnceLock<Advisor> = OnceLock::new();

/// Sets the process's advisor. Like a logger, it is set once.
pub fn set_advisor(advisor: Advisor) {
    ADVISOR.get_or_init(|| advisor);
}

impl Error {
    /// The message and the advisor's next step, in one line.
    pub fn with_advice(&self) -> String {
        match ADVISOR.get().and_then(|advisor| advisor(self)) {
            Some(advice) => format!("{}. {advice}", self.to_string().trim_end_matches('.')),
            None => self.to_string(),
        }
    }
}
