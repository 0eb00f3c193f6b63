//! What can be wrong with a policy, a name or a set of attributes.

use super::spelling::DOUBLE_QUOTES;
use alloc::string::String;

/// Why a policy, an attribute or an identity is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant and fields")]
pub enum PolicyError {
    #[error("the policy is empty: name at least one attribute, as in `dpo and (eu or uk)`")]
    Empty,
    /// `position` counts characters from 1.
    #[error("at character {position}, {cause}")]
    Syntax { position: usize, cause: Syntax },
    #[error("a name is empty: write at least one character")]
    EmptyName,
    #[error("a name may not contain {} (U+{:04X}): remove it", describe(*.character), u32::from(*.character))]
    ForbiddenCharacter { character: char },
    #[error("an identity has an empty part: write it as in `acme/eu`")]
    EmptyIdentityPart,
    #[error("the policy has {found} names and the limit is {limit}: use fewer")]
    TooManyLeaves { found: u32, limit: u32 },
    #[error("the policy is nested more than {limit} deep: flatten it")]
    TooDeep { limit: u32 },
    #[error("a name is {found} bytes long and the limit is {limit}: shorten it")]
    NameTooLong { found: u32, limit: u32 },
    #[error(
        "the policy uses `{name}` {found} times and the limit is {limit}: factor it out, as in `a and (b or c)`"
    )]
    TooManyRepeats { name: String, found: u32, limit: u8 },
    #[error("there are {found} attributes and the limit for a key is {limit}: use fewer")]
    TooManyAttributes { found: u32, limit: u32 },
    #[error("a name is not trimmed, lower-case, NFC-normalised UTF-8: build it with the policy parser")]
    NotCanonical,
    #[error("the attributes are not in ascending order without repeats: build them with the attribute parser")]
    NotSorted,
    #[error("the policy's nodes do not form one tree: build it with the policy parser")]
    MalformedTree,
}

/// What is wrong at one place in the text of a policy or of an attribute list.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant and fields")]
pub enum Syntax {
    #[error(
        "an operator is missing between `{left}` and `{right}`: add `and` or `or`, or quote a name with spaces"
    )]
    MissingOperator { left: String, right: String },
    #[error("nothing follows `{after}`: add a name after it, or remove it")]
    NothingFollows { after: String },
    #[error("a name is missing before `{found}`: add one, or put `{found}` in quotes if it is the name")]
    MissingName { found: String },
    #[error("the parenthesis is not closed: add `)`")]
    UnclosedParenthesis,
    #[error("a parenthesis closes nothing: remove it, or add `(` before it")]
    UnopenedParenthesis,
    #[error("the quote is not closed: add a quote after the name")]
    UnclosedQuote,
    #[error("a name is empty: write one between the quotes")]
    EmptyName,
    #[error("a comma is outside a threshold: say `and` or `or`, or write `2 of (a, b, c)`")]
    CommaOutsideThreshold,
    #[error("a comma is missing between two attributes: add one")]
    MissingComma,
    #[error("the threshold must be 1 to {children}, the number of its choices")]
    ThresholdOutOfRange { children: usize },
    #[error("a threshold is incomplete: write it as in `2 of (a, b, c)`")]
    IncompleteThreshold,
    #[error("comparisons are not supported: issue an attribute such as `over_25`")]
    Comparison,
    #[error("negation is not supported: issue an attribute to those who are allowed, and name that")]
    Negation,
    #[error("`{operator}` alone is not an operator: write `{operator}{operator}`, or quote the name that has it")]
    HalfOperator { operator: char },
    #[error("`{character}` cannot be in a bare name: put the name in quotes")]
    NeedsQuotes { character: char },
    #[error("a name may not contain {} (U+{:04X}): remove it", describe(*.character), u32::from(*.character))]
    ForbiddenCharacter { character: char },
}

impl Syntax {
    /// This fault at a character's index from 0.
    pub(super) fn at(self, index: usize) -> PolicyError {
        PolicyError::Syntax { position: index + 1, cause: self }
    }
}

fn describe(forbidden: char) -> &'static str {
    match forbidden {
        char::REPLACEMENT_CHARACTER => "the mark of text read in the wrong encoding",
        quote if DOUBLE_QUOTES.contains(&quote) => "a double quote",
        _ => "a control character",
    }
}
