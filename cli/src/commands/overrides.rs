//! The options that set a safeguard aside.

use cdedit_client::Overrides;
use clap::Args;

/// For new records.
#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Overriding a safeguard")]
pub struct NewRecords {
    /// Store immutable records although the chain has no block policy, so that nothing can ever remove them
    #[arg(long)]
    forever: bool,
    /// Take a policy that no modifier satisfies yet, or readers that no member does
    #[arg(long)]
    unchecked: bool,
    /// Take a retention time that has passed, so that an eraser erases at once
    #[arg(long)]
    due_now: bool,
}

impl From<NewRecords> for Overrides {
    fn from(given: NewRecords) -> Self {
        let mut overrides = Self::default();
        (overrides.forever, overrides.unchecked, overrides.due_now) =
            (given.forever, given.unchecked, given.due_now);
        overrides
    }
}

/// For corrections.
#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Overriding a safeguard")]
pub struct Corrections {
    /// Give content to a record that was erased
    #[arg(long)]
    refill: bool,
    /// Encrypt without knowing that the readers, and only they, have keys that open it
    #[arg(long)]
    unchecked: bool,
}

impl From<Corrections> for Overrides {
    fn from(given: Corrections) -> Self {
        let mut overrides = Self::default();
        (overrides.refill, overrides.unchecked) = (given.refill, given.unchecked);
        overrides
    }
}
