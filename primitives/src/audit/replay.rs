//! Rebuilds the ledger from its history, and checks each step on the way.

use super::checks::{self, Change, Check, EditUnderAudit, Finding};
use crate::{
    curve::Curve,
    ledger::*,
    pch::{ChainId, ChameleonHash, Message, PublicParams},
};
use alloc::{
    boxed::Box,
    collections::{BTreeMap, VecDeque},
    vec::Vec,
};
use codec::Encode;

/// What is wrong with an entry of the history.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Flaw {
    #[error("it is dated before the entry that it follows")]
    OutOfTime,
    #[error("the parameters of epoch {0} are invalid or out of order")]
    Epoch(u32),
    #[error("version {version} of {target} fails the {check} check")]
    Version { target: Target, version: Version, check: Check },
    #[error("token {token} fails the {check} check")]
    Token { token: TokenId, check: Check },
    #[error("token {0} was not issued, or was revoked before")]
    TokenNotLive(TokenId),
    #[error("{0} does not exist, is immutable or was removed")]
    NotEditable(Target),
    #[error("block {0} does not link to the block before it")]
    Link(BlockIndex),
    #[error("the root or time of block {0} is not that of its records")]
    Root(BlockIndex),
    #[error("content id {0} is used twice")]
    ContentReused(ContentId),
    #[error("it erases other content than record {0} had")]
    WrongErasure(RecordId),
    #[error("request {0} is not open, or is not what the entry says")]
    Request(RequestId),
}

struct ReplayedRecord<A> {
    owner: A,
    hash: Option<Box<ChameleonHash>>,
    version: Version,
    state: RecordState,
}

struct ReplayedBlock {
    block: Block,
    leaves: Vec<Leaf>,
}

/// The ledger as far as its history has been read. It holds no content and no ciphertext.
pub struct Replay<A> {
    chain: ChainId,
    head: HistoryHead,
    dated: (Height, Moment),
    params: Vec<PublicParams>,
    records: Vec<ReplayedRecord<A>>,
    unsealed: VecDeque<(Leaf, Moment)>,
    blocks: Vec<ReplayedBlock>,
    /// Issued tokens with the number of their edits. `None` once revoked.
    tokens: BTreeMap<TokenId, Option<(Token<A>, u32)>>,
    /// Open requests, with their record and proposed content.
    requests: BTreeMap<RequestId, (RecordId, Option<ContentId>)>,
    /// Every content id, with the record that it is live for.
    contents: BTreeMap<ContentId, Option<RecordId>>,
    edits: u64,
}

fn require(condition: bool, flaw: Flaw) -> Result<(), Flaw> {
    condition.then_some(()).ok_or(flaw)
}

fn all_pass(findings: impl IntoIterator<Item = Finding>, flaw: impl Fn(Check) -> Flaw) -> Result<(), Flaw> {
    findings.into_iter().try_for_each(|found| require(found.passed, flaw(found.check)))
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
            dated: (0, 0),
            params: Vec::new(),
            records: Vec::new(),
            unsealed: VecDeque::new(),
            blocks: Vec::new(),
            tokens: BTreeMap::new(),
            requests: BTreeMap::new(),
            contents: BTreeMap::new(),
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

    /// How many records, blocks and edits there have been.
    pub fn counts(&self) -> (u64, u64, u64) {
        (self.records.len() as u64, self.blocks.len() as u64, self.edits)
    }

    /// Each live content id, with the record that has it or for which it is proposed.
    pub fn live_contents(&self) -> impl Iterator<Item = (ContentId, RecordId)> + '_ {
        self.contents.iter().filter_map(|(id, record)| Some((*id, (*record)?)))
    }

    /// Whether the content with this id is live.
    pub fn is_live(&self, id: &ContentId) -> bool {
        self.contents.get(id).is_some_and(Option::is_some)
    }

    /// The chameleon hash of a mutable record or block.
    pub fn chameleon(&self, target: Target) -> Option<&ChameleonHash> {
        match target {
            Target::Record(id) => nth(&self.records, id)?.hash.as_deref(),
            Target::Block(index) => nth(&self.blocks, index)?.block.chameleon.as_ref(),
        }
    }

    /// Checks the next entry and applies it. After an error the replay is of no further use.
    pub fn apply<C: Curve>(&mut self, entry: &Entry<A>) -> Result<(), Flaw> {
        require(self.dated.0 <= entry.height && self.dated.1 <= entry.time, Flaw::OutOfTime)?;
        self.dated = (entry.height, entry.time);
        match &entry.action {
            Action::EpochStarted(params) => {
                let next = params.epoch as usize == self.params.len();
                require(next && params.check::<C>().is_ok(), Flaw::Epoch(params.epoch))?;
                self.params.push(PublicParams::clone(params));
            }
            Action::RecordSubmitted { record, owner, content, origin } => {
                let message = record_message(0, Some(*content));
                let hash = self.admit::<C>(Target::Record(*record), origin.as_deref(), &message, owner)?;
                let leaf = self.create_record(*record, owner, *content, hash)?;
                self.unsealed.push_back((leaf, entry.time));
            }
            Action::RecordEdited { record, warrant, content, erased } => {
                self.edit_record::<C>(*record, warrant, *content, *erased)?;
            }
            Action::BlockSealed { sealer, header, records, origin } => {
                self.seal::<C>(sealer, header, *records as usize, origin.as_deref())?;
            }
            Action::BlockEdited { header, warrant, removed, inserted } => {
                self.edit_block::<C>(header, warrant, removed, inserted)?;
            }
            Action::TokenIssued(issue) => {
                let flaw = |check| Flaw::Token { token: issue.token.id, check };
                all_pass(checks::of_issue::<C, A>(self.chain, issue), flaw)?;
                let earlier = self.tokens.insert(issue.token.id, Some((issue.token.clone(), 0)));
                require(earlier.is_none(), flaw(Check::Sequence))?;
            }
            Action::TokenRevoked(id) => {
                self.tokens.get_mut(id).and_then(Option::take).ok_or(Flaw::TokenNotLive(*id))?;
            }
            Action::RequestMade { request, record, content } => {
                self.editable(*record)?;
                require(self.requests.insert(*request, (*record, *content)).is_none(), Flaw::Request(*request))?;
                content.map_or(Ok(()), |content| self.register(content, *record))?;
            }
            Action::RequestClosed { request, closure, erased } => {
                self.close_request(*request, *closure, *erased)?
            }
            Action::ReportResolved { token, .. } => {
                require(self.tokens.contains_key(token), Flaw::TokenNotLive(*token))?
            }
        }
        self.head.push(entry);
        Ok(())
    }

    fn admit<C: Curve>(
        &self,
        target: Target,
        origin: Option<&Origin>,
        message: &Message,
        author: &A,
    ) -> Result<Option<ChameleonHash>, Flaw> {
        let Some(origin) = origin else { return Ok(None) };
        let findings = checks::of_origin::<C>(self.chain, &self.params, origin, message, author);
        all_pass(findings, |check| Flaw::Version { target, version: 0, check })?;
        Ok(Some(origin.hash.clone()))
    }

    fn create_record(
        &mut self,
        id: RecordId,
        owner: &A,
        content: ContentId,
        hash: Option<ChameleonHash>,
    ) -> Result<Leaf, Flaw> {
        let out_of_order = Flaw::Version { target: Target::Record(id), version: 0, check: Check::Sequence };
        require(id == self.records.len() as u64, out_of_order)?;
        self.register(content, id)?;
        let leaf = Leaf::new(id, owner, &hash.as_ref().map_or(content.into(), ChameleonHash::digest));
        let state = RecordState::Live(content);
        self.records.push(ReplayedRecord { owner: owner.clone(), hash: hash.map(Box::new), version: 0, state });
        Ok(leaf)
    }

    fn register(&mut self, content: ContentId, record: RecordId) -> Result<(), Flaw> {
        require(self.contents.insert(content, Some(record)).is_none(), Flaw::ContentReused(content))
    }

    fn editable(&self, id: RecordId) -> Result<&ReplayedRecord<A>, Flaw> {
        let record =
            nth(&self.records, id).filter(|record| record.hash.is_some() && record.state != RecordState::Removed);
        record.ok_or(Flaw::NotEditable(Target::Record(id)))
    }

    /// Checks an edit of `target`, now at version `current`, and counts it against its token.
    fn authorize<C: Curve>(
        &mut self,
        target: Target,
        current: Version,
        warrant: &Warrant<A>,
        change: Change<A>,
    ) -> Result<Option<Pin>, Flaw> {
        let flaw = |check| Flaw::Version { target, version: warrant.version, check };
        require(current.checked_add(1) == Some(warrant.version), flaw(Check::Sequence))?;
        let edit = EditUnderAudit { warrant, change, height: self.dated.0 };
        all_pass([edit.check_opening::<C>(self.chain, &self.params, self.chameleon(target))], flaw)?;
        let issued = self.tokens.get_mut(&warrant.token).and_then(Option::as_mut);
        let (token, used) = issued.ok_or(Flaw::TokenNotLive(warrant.token))?;
        *used = used.saturating_add(1);
        self.edits += 1;
        all_pass(edit.check_terms(token, *used), flaw)?;
        Ok(token.terms.pin)
    }

    fn edit_record<C: Curve>(
        &mut self,
        id: RecordId,
        warrant: &Warrant<A>,
        content: Option<ContentId>,
        erased: Option<ContentId>,
    ) -> Result<(), Flaw> {
        let record = self.editable(id)?;
        let (owner, version) = (record.owner.clone(), record.version);
        let change = Change::Record { record: id, owner: &owner, content };
        match (self.authorize::<C>(Target::Record(id), version, warrant, change)?, content) {
            (Some(pin), _) => {
                require(self.requests.get(&pin.request) == Some(&(id, content)), Flaw::Request(pin.request))?
            }
            (None, Some(content)) => self.register(content, id)?,
            (None, None) => {}
        }
        self.advance(id, content.map_or(RecordState::Erased, RecordState::Live), erased)
    }

    fn advance(&mut self, id: RecordId, state: RecordState, erased: Option<ContentId>) -> Result<(), Flaw> {
        let record = nth_mut(&mut self.records, id).ok_or(Flaw::NotEditable(Target::Record(id)))?;
        require(record.state.content() == erased, Flaw::WrongErasure(id))?;
        record.version = record.version.saturating_add(1);
        record.state = state;
        self.contents.extend(erased.map(|content| (content, None)));
        Ok(())
    }

    fn seal<C: Curve>(
        &mut self,
        sealer: &A,
        header: &Header,
        count: usize,
        origin: Option<&Origin>,
    ) -> Result<(), Flaw> {
        let index = self.blocks.len() as u64;
        let parent = self.blocks.last().map_or(BlockHash::NONE, |last| last.block.hash);
        require((header.index, header.parent) == (index, parent), Flaw::Link(index))?;
        require(count <= self.unsealed.len(), Flaw::Root(index))?;
        let (leaves, times): (Vec<_>, Vec<_>) = self.unsealed.drain(..count).unzip();
        require(header.tx_root == merkle_root(&leaves) && times.last() == Some(&header.time), Flaw::Root(index))?;
        let chameleon = self.admit::<C>(Target::Block(index), origin, &header.message(0), sealer)?;
        let sealed_at = self.dated.0;
        let hash = BlockHash::new(sealed_at, &header.digest(chameleon.as_ref()));
        let block = Block { header: *header, hash, chameleon, sealed_at, version: 0, last_token: None };
        self.blocks.push(ReplayedBlock { block, leaves });
        Ok(())
    }

    fn edit_block<C: Curve>(
        &mut self,
        header: &Header,
        warrant: &Warrant<A>,
        removed: &[(RecordId, Option<ContentId>)],
        inserted: &[(RecordId, ContentId)],
    ) -> Result<(), Flaw> {
        let (index, target) = (header.index, Target::Block(header.index));
        let replayed = nth_mut(&mut self.blocks, index).filter(|replayed| replayed.block.chameleon.is_some());
        let ReplayedBlock { block, leaves } = replayed.ok_or(Flaw::NotEditable(target))?;
        require(*header == Header { tx_root: header.tx_root, ..block.header }, Flaw::Link(index))?;
        let once = block.last_token.replace(warrant.token) != Some(warrant.token);
        require(once, Flaw::Version { target, version: warrant.version, check: Check::Count })?;
        let (version, mut leaves) =
            (core::mem::replace(&mut block.version, warrant.version), core::mem::take(leaves));
        self.authorize::<C>(target, version, warrant, Change::Block(header))?;

        for (id, erased) in removed {
            leaves.remove(leaves.iter().position(|leaf| leaf.record == *id).ok_or(Flaw::Root(index))?);
            self.advance(*id, RecordState::Removed, *erased)?;
        }
        for (id, content) in inserted {
            leaves.push(self.create_record(*id, &warrant.editor, *content, None)?);
        }
        require(header.tx_root == merkle_root(&leaves), Flaw::Root(index))?;
        nth_mut(&mut self.blocks, index).ok_or(Flaw::NotEditable(target))?.leaves = leaves;
        Ok(())
    }

    fn close_request(&mut self, id: RequestId, closure: Closure, erased: Option<ContentId>) -> Result<(), Flaw> {
        let (record, proposed) = self.requests.remove(&id).ok_or(Flaw::Request(id))?;
        let current = nth(&self.records, record).and_then(|record| record.state.content());
        let consistent = match closure {
            Closure::Fulfilled => erased.is_none() && current == proposed,
            _ => erased == proposed && (proposed.is_none() || current != proposed),
        };
        require(consistent, Flaw::Request(id))?;
        self.contents.extend(erased.map(|content| (content, None)));
        Ok(())
    }
}
