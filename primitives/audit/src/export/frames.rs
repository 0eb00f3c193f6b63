//! The pieces of an export.

use alloc::{boxed::Box, collections::BTreeMap, vec::Vec};
use cdedit_crypto::{
    hashing::{Label, hash},
    pch::{Capsule, ChainId},
    worded_enum,
};
use cdedit_ledger::types::*;
use codec::{Decode, Encode};

/// One piece of an export.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Frame<A> {
    /// The history's next entry.
    #[codec(index = 0)]
    Entry(Entry<A>),
    /// The policy and ciphertext of a mutable record or block.
    #[codec(index = 1)]
    Capsule(Target, Box<Capsule>),
    /// A content that is live at the end of the history.
    #[codec(index = 2)]
    Content(Content<A>),
    /// The end of an export of format 1: the node's history head, and a checksum that ties it to the chain id.
    #[codec(index = 3)]
    End(HistoryHead, [u8; 32]),
}

impl<A: Encode> Frame<A> {
    /// The frame with its length, as it stands in the file.
    pub fn to_bytes(&self) -> Vec<u8> {
        with_length(self)
    }
}

worded_enum! {
    /// Why an export lacks a live content.
    Absence {
        /// The node did not have it.
        Missing = 0, "missing";
        /// The node had it, and it was kept out.
        Withheld = 1, "withheld";
    }
}

/// One of the pieces that format 1 lacks.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub enum ExtendedFrame {
    /// The authority log's next entry.
    #[codec(index = 4)]
    Authority(AuthorityEntry),
    /// Stands for a content that is live at the end of the history.
    #[codec(index = 5)]
    Absent(ContentId, Absence),
    /// The node's two heads, and a checksum that ties them to the chain id and to what is declared absent.
    #[codec(index = 6)]
    End(HistoryHead, AuthorityHead, [u8; 32]),
}

impl ExtendedFrame {
    /// The last frame of an export.
    pub fn end(
        chain: ChainId,
        history: HistoryHead,
        authority: AuthorityHead,
        absent: &BTreeMap<ContentId, Absence>,
    ) -> Self {
        Self::end_of(super::NEWEST_VERSION, chain, history, authority, absent)
    }

    /// The same for an export of this format, from 2 on.
    #[doc(hidden)]
    pub fn end_of(
        format: u32,
        chain: ChainId,
        history: HistoryHead,
        authority: AuthorityHead,
        absent: &BTreeMap<ContentId, Absence>,
    ) -> Self {
        let label = if format == 2 { Label::EXPORT_2 } else { Label::EXPORT_3 };
        let sum = hash(label, &[&chain.0, &history.encode(), &authority.encode(), &absent.encode()]);
        Self::End(history, authority, sum)
    }

    /// The frame with its length, as it stands in the file.
    pub fn to_bytes(&self) -> Vec<u8> {
        with_length(self)
    }
}

fn with_length(frame: &impl Encode) -> Vec<u8> {
    (frame.encoded_size() as u32, frame).encode()
}
