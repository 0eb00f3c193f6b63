//! Why an envelope is not made, or does not open.

use crate::pch;

/// A failure to seal or open an envelope.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes do not have an envelope's layout, or not that for these readers.
    #[error("the content is not an envelope for the record's readers")]
    Malformed,
    /// A later release sealed it.
    #[error("the envelope has format version {0}, which is newer than this release reads: upgrade CDEdit")]
    NewerVersion(u8),
    /// None of the keys is for the epoch under which it was sealed.
    #[error("no key covers the envelope's epoch {0}: have the CA issue the key again")]
    NoKeyForEpoch(u32),
    /// No one key satisfies the readers or is the owner's.
    #[error("no key satisfies the record's readers or is its owner's: ask the CA for one that does")]
    NotAReader,
    /// It was changed, or sealed for another chain, owner, author or policy.
    #[error("the envelope does not open: its author sealed it wrongly, or the key is not this chain's")]
    Sealed,
    /// The content is over what the cipher takes.
    #[error("the content is too long for one envelope: split it")]
    TooLong,
    /// The parameters, the policy or the key are unfit.
    #[error(transparent)]
    Scheme(#[from] pch::Error),
}
