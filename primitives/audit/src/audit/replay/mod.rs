//! Rebuilds the ledger from its history and its authority log, and checks each step on the way.
//!
//! The history alone does not say which runtime wrote it, nor who had which role. So until the authority log
//! starts, a step passes if any runtime could have made it. From then on the edition of the rules that the log
//! names applies.

mod authority;
mod blocks;
mod capsules;
mod error;
mod expected;
mod holds;
mod inheritance;
mod locks;
mod lots;
mod nodes;
mod readers;
mod records;
mod reports;
mod requests;
mod retention;
mod tokens;

pub use error::ReplayError;

use self::{
    blocks::ReplayedBlock,
    capsules::Capsules,
    error::{Checked, all_pass, require},
    expected::ExpectedEntry,
    holds::Holds,
    lots::ReplayedLot,
    records::ReplayedRecord,
    requests::ReplayedRequest,
    tokens::ReplayedToken,
};
use super::{Check, ContentTable, Permissions};
use alloc::{
    borrow::Cow,
    collections::{BTreeMap, BTreeSet, VecDeque},
    sync::Arc,
    vec::Vec,
};
use cdedit_crypto::{
    curve::Curve,
    pch::{ChainId, ChameleonHash, PublicParams},
    policy::Policy,
};
use cdedit_ledger::types::*;
use codec::{Decode, Encode};

/// The edition from which holds have numbers, an erased record takes no hold and no retention time, what a block edit
/// inserts inherits from what it removes, and a block's counter is 0.
const REVISED_RULES: Edition = 2;

/// The ledger as far as its history has been read. It holds no content and no ciphertext.
pub struct Replay<A> {
    chain: ChainId,
    head: HistoryHead,
    authority: AuthorityHead,
    /// The history's length when the authority log's first state was complete.
    governed_since: Option<EntryIndex>,
    permissions: Permissions,
    edition: Edition,
    /// The limits of every runtime so far. All are kept, since a token may have been requested under an earlier
    /// one.
    limits: Vec<Limits>,
    /// The height and time of the latest entry.
    clock: (Height, Moment),
    /// The entries that the call in progress has yet to write.
    expected: Vec<ExpectedEntry>,
    params: Vec<PublicParams>,
    record_count: u64,
    /// The single records, and the rows that an entry has named on their own.
    records: BTreeMap<RecordId, ReplayedRecord<A>>,
    /// Each lot, under its first record.
    lots: BTreeMap<RecordId, ReplayedLot<A>>,
    /// The encoding of each lot's author.
    lot_authors: BTreeSet<Vec<u8>>,
    /// Who may read each private record that is in no lot.
    readers: BTreeMap<RecordId, Arc<Policy>>,
    nodes: BTreeMap<NodeId, nodes::ReplayedNode>,
    /// Each single record and each lot that awaits a seal, with when it was submitted.
    unsealed: VecDeque<(core::ops::Range<RecordId>, Moment)>,
    blocks: Vec<ReplayedBlock>,
    capsules: Capsules,
    tokens: BTreeMap<TokenId, ReplayedToken<A>>,
    /// The tokens that may still be live, by their holder's encoding.
    tokens_by_holder: BTreeMap<Vec<u8>, Vec<TokenId>>,
    /// The last token that is known to have locked each target.
    last_lock: BTreeMap<Target, TokenId>,
    requests: BTreeMap<RequestId, ReplayedRequest>,
    /// The lowest id that a new request can have.
    next_request: RequestId,
    /// The requests from before the authority log, or all of them if it is not read.
    requests_before_log: BTreeSet<RequestId>,
    holds: Holds,
    resolved: BTreeSet<ReportId>,
    /// Every content id, with its author.
    contents: ContentTable<A>,
    edits: u64,
}

fn nth<T>(items: &[T], index: u64) -> Option<&T> {
    items.get(usize::try_from(index).ok()?)
}

fn nth_mut<T>(items: &mut [T], index: u64) -> Option<&mut T> {
    items.get_mut(usize::try_from(index).ok()?)
}

impl<A: Encode + Clone + PartialEq> Replay<A> {
    /// An empty ledger on this chain.
    pub fn new(chain: ChainId) -> Self {
        Self {
            chain,
            head: HistoryHead::default(),
            authority: AuthorityHead::default(),
            governed_since: None,
            permissions: Permissions::default(),
            edition: 1,
            limits: Vec::new(),
            clock: (0, 0),
            expected: Vec::new(),
            params: Vec::new(),
            record_count: 0,
            records: BTreeMap::new(),
            lots: BTreeMap::new(),
            lot_authors: BTreeSet::new(),
            readers: BTreeMap::new(),
            nodes: BTreeMap::new(),
            unsealed: VecDeque::new(),
            blocks: Vec::new(),
            capsules: Capsules::default(),
            tokens: BTreeMap::new(),
            tokens_by_holder: BTreeMap::new(),
            last_lock: BTreeMap::new(),
            requests: BTreeMap::new(),
            next_request: 0,
            requests_before_log: BTreeSet::new(),
            holds: Holds::default(),
            resolved: BTreeSet::new(),
            contents: ContentTable::default(),
            edits: 0,
        }
    }

    /// The chain whose history this is.
    pub fn chain(&self) -> ChainId {
        self.chain
    }

    /// The length and hash of the history so far.
    pub fn head(&self) -> HistoryHead {
        self.head
    }

    /// The length and hash of the authority log so far.
    pub fn authority_head(&self) -> AuthorityHead {
        self.authority
    }

    /// The first entry of the history that was checked against the authority log.
    pub fn governed_since(&self) -> Option<EntryIndex> {
        self.governed_since
    }

    /// How many records, blocks and edits there have been.
    pub fn counts(&self) -> (u64, u64, u64) {
        (self.record_count, self.blocks.len() as u64, self.edits)
    }

    /// Every content id so far, each with the account under which it was registered.
    pub fn contents(&self) -> &ContentTable<A> {
        &self.contents
    }

    /// The chameleon hash of a mutable record or block.
    pub fn chameleon(&self, target: Target) -> Option<&ChameleonHash> {
        match target {
            Target::Record(id) => self.records.get(&id).or_else(|| Some(&self.row(id)?.0.shared))?.hash.as_deref(),
            Target::Block(index) => nth(&self.blocks, index)?.hash.as_deref(),
        }
    }

    /// Checks the history's next entry and applies it. After an error the replay is of no further use.
    pub fn apply<C: Curve>(&mut self, entry: &Entry<A>) -> Result<(), ReplayError>
    where
        A: Decode,
    {
        self.advance_clock(entry.height, entry.time)?;
        let matched = self.take_expected_by(&entry.action)?;
        // Genesis starts an epoch while it writes the log's first state. No other entry may come before that state
        // is complete.
        let is_epoch = matches!(entry.action, Action::EpochStarted(_));
        require(self.has_authority_log() || self.authority.length == 0 || is_epoch, ReplayError::LogNotStarted)?;
        match &entry.action {
            Action::EpochStarted(params) => {
                let next = params.epoch as usize == self.params.len();
                require(next && params.check::<C>().is_ok(), ReplayError::Epoch(params.epoch))?;
                self.params.push(PublicParams::clone(params));
            }
            Action::RecordSubmitted { record, owner, content, origin } => {
                self.submit::<C>(*record, owner, *content, origin.as_deref())?;
            }
            Action::RecordEdited { record, warrant, content, erased } => {
                self.edit_record::<C>(*record, warrant, *content, *erased)?;
            }
            Action::LotSubmitted(lot) => self.submit_lot::<C>(lot, lot.nonce.author(&lot.owner))?,
            Action::RowsErased { rows, warrant } => self.erase_rows::<C>(rows, warrant)?,
            Action::BlockSealed { sealer, header, records, origin } => {
                self.seal::<C>(sealer, header, *records as usize, origin.as_deref())?;
            }
            Action::BlockEdited { header, warrant, removed, inserted } => {
                self.edit_block::<C>(header, warrant, removed, inserted)?;
            }
            Action::TokenIssued(issue) => self.issue::<C>(issue, matched.is_some())?,
            Action::TokenRevoked(id) => self.revoke(*id)?,
            Action::RequestMade { request, record, content } => {
                self.editable(Target::Record(*record))?;
                if !self.was_deferred(*request, matched) {
                    self.number_request(*request)?;
                }
                self.make_request(*request, *record, *content)?;
            }
            Action::RequestClosed { request, closure, erased } => {
                let record = self.close_request(*request, *closure, *erased, matched)?;
                require(self.is_mutable(record), ReplayError::Request(*request))?;
            }
            Action::ReportResolved { report, token, verdict, level } => {
                self.resolve(*report, *token, *verdict, *level)?;
            }
        }
        self.head.push(entry);
        Ok(())
    }

    /// Checks that the entries so far end where a call ends.
    pub fn conclude(&self) -> Result<(), ReplayError> {
        self.require_call_complete()?;
        require(self.has_authority_log() || self.authority.length == 0, ReplayError::LogNotStarted)
    }

    /// Whether the authority log's first state is complete, so that each step can be checked against it.
    fn has_authority_log(&self) -> bool {
        self.governed_since.is_some()
    }

    fn has_revised_rules(&self) -> bool {
        self.edition >= REVISED_RULES
    }

    fn height(&self) -> Height {
        self.clock.0
    }

    /// Moves to an entry's height and time, which may not go back. No call spans two Substrate blocks.
    fn advance_clock(&mut self, height: Height, time: Moment) -> Checked {
        require(self.clock.0 <= height && self.clock.1 <= time, ReplayError::OutOfTime)?;
        if height > self.clock.0 {
            self.require_call_complete()?;
        }
        self.clock = (height, time);
        Ok(())
    }

    /// Checks a count against the highest limit of any logged runtime, or against the formats' capacity if none is
    /// logged.
    fn within_limit(&self, what: &'static str, found: usize, limit: fn(&Limits) -> u32) -> Checked {
        let limit = self.limits.iter().map(limit).max().unwrap_or(LIST_CAPACITY);
        require(found <= limit as usize, ReplayError::OverLimit(what))
    }

    fn editable(&self, target: Target) -> Checked {
        let is_removed = match target {
            Target::Record(id) => self.find_record(id).is_some_and(|record| record.state == RecordState::Removed),
            Target::Block(_) => false,
        };
        require(self.chameleon(target).is_some() && !is_removed, ReplayError::NotEditable(target))
    }
}
