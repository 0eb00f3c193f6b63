//! Errors in reading a value from text.

/// The text is not a hex string of the right length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected 0x and {digits} hex digits")]
pub struct NotHex {
    /// How many digits the value has.
    pub digits: usize,
}

/// The text is none of the words that the value can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected one of: {}", expected.join(", "))]
pub struct UnknownWord {
    /// The words that are accepted.
    pub expected: &'static [&'static str],
}
