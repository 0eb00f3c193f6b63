//! How a record stands for an erasure.

use crate::ledger::*;
use serde::{Deserialize, Serialize};

/// What it takes to leave nothing of a record, in the order in which that is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(tag = "kind", content = "token", rename_all = "kebab-case")]
pub enum Way {
    /// Nothing: it has no content, and no request waits.
    Gone,
    /// The CA's release.
    Held,
    /// An erasure-only token, since it is requested or due.
    Requested,
    /// An ordinary token.
    Free,
    /// An ordinary token, after this one.
    Contested(TokenId),
}

/// What a record's way depends on, apart from tokens.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Facts {
    /// Whether it has a content.
    pub has_content: bool,
    /// If its owner's request waits, whether that is for erasure.
    pub asks_erasure: Option<bool>,
    /// Its retention and hold.
    pub keeping: Keeping,
    /// Whether the chain has erasure-only tokens.
    pub is_upgraded: bool,
}

impl Facts {
    /// Its way, unless a token [contests](contest) it.
    pub fn way(&self) -> Way {
        match self.asks_erasure {
            None if !self.has_content => Way::Gone,
            _ if self.keeping.is_held() => Way::Held,
            _ if self.keeping.due => Way::Requested,
            Some(true) if self.is_upgraded => Way::Requested,
            _ => Way::Free,
        }
    }
}

/// A record that is to be erased.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Surveyed<A> {
    /// The record.
    pub record: RecordId,
    /// Its version.
    pub version: Version,
    /// Its owner.
    pub owner: A,
    /// Whether it has a content.
    pub has_content: bool,
    /// If not, it takes an edit of its block.
    pub is_mutable: bool,
    /// Its block, once it is sealed.
    pub block: Option<BlockIndex>,
    /// What it takes to leave nothing of it.
    pub way: Way,
}

/// What a sweep does with a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Triage {
    /// It needs an edit.
    Open,
    /// It is none of the sweep's business.
    PassedOver,
    /// It counts as done, once that is final.
    Gone,
    /// It is left, on hold.
    Held,
    /// It is left, with a content that nobody has looked at.
    Changed,
}

impl<A> Surveyed<A> {
    /// Whether another token is in its way.
    pub fn is_contested(&self) -> bool {
        matches!(self.way, Way::Contested(_))
    }

    /// `seen` is its version when the work was given. With `only_unwanted` that is just for what is requested or due.
    pub fn triage(&self, seen: Version, only_unwanted: bool) -> Triage {
        match self.way {
            // An owner's request is for whichever version the record has.
            Way::Requested => Triage::Open,
            _ if only_unwanted => Triage::PassedOver,
            Way::Gone => Triage::Gone,
            Way::Held => Triage::Held,
            _ if self.has_content && self.version != seen => Triage::Changed,
            _ => Triage::Open,
        }
    }
}

/// Puts the free records that `token` is for, or whose block it is for, behind that token.
pub fn contest<'a, A: 'a>(
    records: impl IntoIterator<Item = &'a mut Surveyed<A>>,
    token: TokenId,
    targets: &Targets,
) {
    for surveyed in records.into_iter().filter(|surveyed| surveyed.way == Way::Free) {
        let in_block = surveyed.block.is_some_and(|block| targets.contains(Target::Block(block)));
        if in_block || targets.contains(Target::Record(surveyed.record)) {
            surveyed.way = Way::Contested(token);
        }
    }
}

/// Whether a request that waits contests its targets for the holder of the request `asked`. The service keeps them
/// from those behind it.
pub fn is_in_the_way(waiting: TokenId, is_erasure_only: bool, asked: Option<TokenId>) -> bool {
    asked != Some(waiting) && !is_erasure_only
}
