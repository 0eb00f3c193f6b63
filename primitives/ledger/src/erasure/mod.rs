//! What has been erased of one record, as the runtime tells it. A receipt is made of these values.

mod proposals;

pub use proposals::{NAMED_PROPOSALS, ProposalTally};

use crate::types::*;
use alloc::vec::Vec;
use cdedit_crypto::{pch::Digest, worded_enum};
use codec::{Decode, Encode};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// All that has been erased of a record, and what is left of it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ErasureRecord<A> {
    /// The record.
    pub record: RecordId,
    /// Who submitted it, and made each request for it.
    pub owner: A,
    /// What its block commits to.
    pub digest: Digest,
    /// Whether it has a content now.
    pub status: Status,
    /// When its owner proposed a correction that still waits. That is live content too.
    pub waiting_correction: Option<Dated>,
    /// Who can give it new content.
    pub refill: Refill,
    /// Each content that it had or was asked to have, and that is dead, in the order in which they died. Of dropped
    /// proposals it has only the [first few](NAMED_PROPOSALS).
    pub erasures: Vec<Erased<A>>,
}

impl<A> ErasureRecord<A> {
    /// Whether nodes still keep any content of it.
    pub fn is_live(&self) -> bool {
        self.status == Status::Live || self.waiting_correction.is_some()
    }
}

/// One content that the chain has had nodes erase.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Erased<A> {
    /// Its id, which says nothing about it without its salt.
    pub content: ContentId,
    /// What caused its erasure.
    pub cause: Cause,
    /// When it was registered. Nodes could have it from then on.
    pub stored: Dated,
    /// When it was erased.
    pub erased: Dated,
    /// The entry of the history that erased it.
    pub entry: EntryIndex,
    /// What authorized the edit. `None` for a dropped proposal.
    pub warrant: Option<EditAuthorization<A>>,
    /// The owner's request that the edit fulfilled, or that had proposed it.
    pub request: Option<Asked>,
}

/// An erasure that nobody asked for, since the record's retention time had come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode, Decode, TypeInfo, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RetentionExpiry {
    /// The record.
    pub record: RecordId,
    /// The entry of the history that erased its content.
    pub entry: EntryIndex,
    /// The retention time.
    pub due: Moment,
}

/// An owner's request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, TypeInfo, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Asked {
    /// Its number.
    pub id: RequestId,
    /// When it was made.
    pub made: Dated,
}

worded_enum! {
    /// Whether a record has a content.
    Status {
        /// It has a content.
        Live = 0, "live";
        /// An edit left it with none.
        Erased = 1, "erased";
        /// A block edit took it out of its block.
        Removed = 2, "removed";
    }
}

worded_enum! {
    /// Who can give a record new content.
    Refill {
        /// Nobody can ever give it content again.
        Nobody = 0, "nobody";
        /// A modifier, and only with a correction that its owner asks for.
        Owner = 1, "owner";
        /// A modifier whose key fits.
        Modifier = 2, "modifier";
    }
}

worded_enum! {
    /// What caused a content's erasure.
    Cause {
        /// An edit left its record with no content.
        Erasure = 0, "erasure";
        /// An edit gave its record another content.
        Correction = 1, "correction";
        /// A block edit removed its record.
        Removal = 2, "removal";
        /// It was proposed as a correction, and that request ended unfulfilled.
        DroppedProposal = 3, "dropped-proposal";
    }
}
