//! The ledger's values, as the pallet stores them and clients read them.
//!
//! `A` is the chain's account type throughout. Hashes and signatures cover its SCALE encoding.

mod authority;
mod block;
mod bundle;
mod content;
mod history;
mod inheritance;
mod lot;
mod member;
mod node;
mod positions;
mod reading;
mod record;
mod report;
mod request;
mod retention;
mod settings;
mod submission;
mod token;

pub use self::{
    authority::*, block::*, bundle::*, content::*, history::*, inheritance::*, lot::*, member::*, node::*,
    positions::*, reading::*, record::*, report::*, request::*, retention::*, settings::*, submission::*, token::*,
};

use bounded_collections::{BoundedVec, ConstU32};
use cdedit_crypto::{byte_string, pch::Digest, policy::Policy, serde_as_text, worded_enum};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// A record's number, from 0.
pub type RecordId = u64;
/// A ledger block's number, from 0. Ledger blocks are not Substrate blocks.
pub type BlockIndex = u64;
/// The number of a token, which it has from the moment that it is requested.
pub type TokenId = u64;
/// The number of an owner's request.
pub type RequestId = u64;
/// The number of a report.
pub type ReportId = u64;
/// The number of a legal hold.
pub type HoldId = u64;
/// An entry's position in the history.
pub type EntryIndex = u64;
/// How many times a record or block has been edited.
pub type Version = u32;
/// A Substrate block number.
pub type Height = u32;
/// Milliseconds since the Unix epoch.
pub type Moment = u64;
/// An amount of the chain's currency, in its smallest unit.
pub type Balance = u128;

/// The most items that the format allows in a [`List`]. A runtime's limits lie at or below it.
pub const LIST_CAPACITY: u32 = 1024;
/// A token's records, or one side of a block edit.
pub type List<T> = BoundedVec<T, ConstU32<LIST_CAPACITY>>;

/// Something that can be edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Target {
    /// A record.
    Record(RecordId),
    /// A ledger block.
    Block(BlockIndex),
}

impl core::fmt::Display for Target {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Self::Record(id) => write!(f, "record {id}"),
            Self::Block(index) => write!(f, "block {index}"),
        }
    }
}

/// What a chameleon hash is opened to. Its SCALE encoding is the message.
#[derive(Encode)]
enum MessageBody<'a> {
    Erased,
    Content(ContentId),
    Block(&'a Header),
    Lot { contents: LotHash, readers: Option<&'a Policy> },
    Row { digest: &'a Digest, content: Option<ContentId> },
    Rows { token: TokenId, positions: &'a Positions },
}
