//! How the chain names content that it does not hold.

use super::*;
use cdedit_crypto::hashing::{Label, hash};
use rand_core::{CryptoRng, RngCore};

byte_string! {
    /// `H(salt ‖ content)`: what a call carries in place of the content.
    Commitment, 32
}

byte_string! {
    /// `H(author ‖ commitment)`: the name of a content in the store. Each is used once, ever.
    ContentId, 32
}

/// The randomness in a [`Commitment`]. It is erased with the content, so that a guess at erased
/// content cannot be confirmed.
#[derive(Clone, PartialEq, Eq, Encode, Decode, zeroize::Zeroize, zeroize::ZeroizeOnDrop)]
pub struct Salt(pub [u8; 32]);

impl Salt {
    /// A fresh salt. Never use one for two contents.
    pub fn random(rng: &mut (impl RngCore + CryptoRng)) -> Self {
        let mut salt = Self([0; 32]);
        rng.fill_bytes(&mut salt.0);
        salt
    }
}

impl core::fmt::Debug for Salt {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str("Salt(..)")
    }
}

impl Commitment {
    /// Commits to `content`.
    pub fn new(salt: &Salt, content: &[u8]) -> Self {
        Self(hash(Label::COMMITMENT, &[&salt.0, content]))
    }
}

impl ContentId {
    /// The id of a commitment under `author`. It covers the author, so that someone who copies a commitment can
    /// neither block it nor keep it alive.
    pub fn new(author: &impl Encode, commitment: &Commitment) -> Self {
        Self(hash(Label::CONTENT_ID, &[&author.encode(), &commitment.0]))
    }
}

/// Content with all that is needed to check it against its id.
#[derive(Clone, PartialEq, Eq, Encode, Decode)]
pub struct Content<A> {
    /// The account under which the chain registered it.
    pub author: A,
    /// The commitment's salt.
    pub salt: Salt,
    /// The content itself.
    pub bytes: alloc::vec::Vec<u8>,
}

impl<A: Encode> Content<A> {
    /// What a call carries for this content.
    pub fn commitment(&self) -> Commitment {
        Commitment::new(&self.salt, &self.bytes)
    }

    /// The id that this content belongs under.
    pub fn id(&self) -> ContentId {
        ContentId::new(&self.author, &self.commitment())
    }
}

/// Prints the length alone: content must never reach a log.
impl<A> core::fmt::Debug for Content<A> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "Content({} bytes)", self.bytes.len())
    }
}

/// What the chain knows of a content id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct ContentInfo {
    /// Whether nodes must keep the content. Once false, it is false for ever and they erase it.
    pub live: bool,
    /// What the content is, or last was, for.
    pub usage: ContentUse,
}

/// What a content id was registered for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum ContentUse {
    /// One version of a record.
    Record {
        /// The record.
        record: RecordId,
        /// The version that has this content.
        version: Version,
    },
    /// The correction that an owner proposed.
    Request(RequestId),
}

impl ContentUse {
    /// The record, if it is a version's content.
    pub fn record(&self) -> Option<RecordId> {
        if let Self::Record { record, .. } = self { Some(*record) } else { None }
    }

    /// The request, if it is a proposed content.
    pub fn request(&self) -> Option<RequestId> {
        if let Self::Request(request) = self { Some(*request) } else { None }
    }
}

/// A record that has a content.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct LiveRecord<A> {
    /// The record.
    pub record: RecordId,
    /// Its version.
    pub version: Version,
    /// Its owner.
    pub owner: A,
    /// Its content.
    pub content: ContentId,
}

/// The content ids that became live or dead in a stretch of the history.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct ContentChanges {
    /// The ids, each with whether it is live now.
    pub ids: alloc::vec::Vec<(ContentId, bool)>,
    /// Where the next stretch starts.
    pub next: EntryIndex,
    /// The history's length. There is no more to read once `next` reaches it.
    pub end: EntryIndex,
}
