//! Every domain label, and the one framing that all hashes share.

use blake2::{Blake2b, Digest as _, digest::consts::U32};

/// What a hash is for. No two purposes share a label, and each label carries a version.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(&'static str);

impl Label {
    pub(crate) const CHAIN: Self = Self("cdedit/v1/chain");
    pub(crate) const COMMITMENT: Self = Self("cdedit/v1/commitment");
    pub(crate) const CONTENT_ID: Self = Self("cdedit/v1/content-id");
    pub(crate) const MERKLE_LEAF: Self = Self("cdedit/v1/merkle-leaf");
    pub(crate) const MERKLE_NODE: Self = Self("cdedit/v1/merkle-node");
    pub(crate) const IMMUTABLE_BLOCK: Self = Self("cdedit/v1/immutable-block");
    pub(crate) const BLOCK: Self = Self("cdedit/v1/block");
    pub(crate) const HISTORY: Self = Self("cdedit/v1/history");
    pub(crate) const EXPORT: Self = Self("cdedit/v1/export");
}

/// BLAKE2b-256 of the label and the parts, each preceded by its length as a little-endian `u64`.
pub(crate) fn hash(label: Label, parts: &[&[u8]]) -> [u8; 32] {
    let mut hasher = Blake2b::<U32>::new();
    for part in [label.0.as_bytes()].iter().chain(parts) {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize().into()
}
