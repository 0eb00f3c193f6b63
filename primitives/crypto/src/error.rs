//! Why a hash, a proof or a key is refused.

use crate::policy::PolicyError;

/// A failure of the chameleon hash or of a token's signature.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A policy or a set of attributes is malformed, or beyond the limits.
    #[error(transparent)]
    Policy(#[from] PolicyError),
    /// A hash or a key belongs to other parameters than those given.
    #[error("this needs epoch {expected}, and was given epoch {found}: use that epoch's parameters and key")]
    WrongEpoch {
        /// The epoch of the parameters.
        expected: u32,
        /// The epoch of the hash or the key.
        found: u32,
    },
    /// `max_repeats` is zero.
    #[error("max_repeats is 0, which allows no policy: choose 1 or more")]
    ZeroRepeats,
    /// The parameters' text or bytes have the wrong length.
    #[error("these are not public parameters: expected the whole hex string that the CA published")]
    MalformedParams,
    /// Bytes that should be an element of a prime-order group, other than the identity, are not.
    #[error("a group element is malformed, off the curve, outside the subgroup or the identity")]
    MalformedPoint,
    /// The ciphertext has the wrong shape for its policy, or is not the one that the hash commits to.
    #[error("the ciphertext does not fit its policy or its hash")]
    MalformedCiphertext,
    /// An attribute key holds an invalid point.
    #[error("the attribute key is damaged: ask the CA for a new one")]
    MalformedKey,
    /// An attribute key was issued under other parameters of the same epoch.
    #[error("the attribute key was issued under other parameters: ask this chain's CA for one")]
    ForeignKey,
    /// The proof of knowledge of the ephemeral trapdoor does not verify.
    #[error("the trapdoor proof is not valid for this hash, account and chain")]
    InvalidProof,
    /// The opening does not verify.
    #[error("the opening is not valid for this hash, message, version, account and chain")]
    InvalidOpening,
    /// A token's signature does not verify.
    #[error("the signature is not the token service's on this token")]
    InvalidSignature,
    /// The key's attributes or identity do not satisfy the policy.
    #[error("the key's attributes or identity do not satisfy the policy: ask the CA for a key that does")]
    NotSatisfied,
    /// The ciphertext is not an honest encryption of this hash's trapdoor, or the key is not genuine.
    #[error(
        "the ciphertext does not decrypt to this hash's trapdoor: if the key is genuine, the hash was made uneditable"
    )]
    DecryptionFailed,
}
