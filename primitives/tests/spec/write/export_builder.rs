//! Writes an export step by step, and holds no step to any rule.

use super::*;
use cdedit_primitives::{
    export::{Absence, ExtendedFrame, Frame, preamble_of},
    pch::{Context, Message, Trapdoor},
    service::ServiceSecret,
};
use std::collections::BTreeMap;

pub const POLICY: &str = "dpo";

#[derive(Clone)]
pub struct ExportBuilder {
    pub format: u32,
    pub height: Height,
    pub frames: Vec<Vec<u8>>,
    pub history: HistoryHead,
    pub authority: AuthorityHead,
    pub absent: BTreeMap<ContentId, Absence>,
    pub service: ServiceSecret,
    /// Who makes the next edit.
    pub editor: Account,
    /// Each record's leaf, with its time.
    pub leaves: Vec<(Leaf, Moment)>,
    trapdoors: BTreeMap<Target, Trapdoor>,
    rng: ChaCha20Rng,
}

pub fn content(author: Account, bytes: impl AsRef<[u8]>) -> Content<Account> {
    Content { author, salt: Salt([0x5a; 32]), bytes: bytes.as_ref().into() }
}

impl ExportBuilder {
    pub fn new(format: u32) -> Self {
        let (frames, history, authority, absent, leaves, trapdoors) = Default::default();
        let (service, editor, rng) = (ServiceSecret::generate(&mut rng(10)), EDITOR, rng(11));
        Self { format, height: 0, frames, history, authority, absent, service, editor, leaves, trapdoors, rng }
    }

    pub fn time(&self) -> Moment {
        START + 1000 * Moment::from(self.height)
    }

    pub fn act(&mut self, action: Action<Account>) {
        let entry = Entry { height: self.height, time: self.time(), action };
        self.history.push(&entry);
        self.frames.push(Frame::Entry(entry).to_bytes());
    }

    /// Format 1 leaves it out.
    pub fn fact(&mut self, fact: Fact<Account>) {
        if self.format > 1 {
            self.log(AuthorityEntry::new(self.height, self.time(), self.history.length, &fact));
        }
    }

    pub fn log(&mut self, entry: AuthorityEntry) {
        self.authority.push(&entry);
        self.frames.push(ExtendedFrame::Authority(entry).to_bytes());
    }

    pub fn keep(&mut self, content: Content<Account>) {
        self.frames.push(Frame::Content(content).to_bytes());
    }

    pub fn declare(&mut self, id: ContentId, absence: Absence) {
        self.absent.insert(id, absence);
        self.frames.push(ExtendedFrame::Absent(id, absence).to_bytes());
    }

    /// Hashes a new target, and writes its entry and then its capsule.
    pub fn hashed(
        &mut self,
        target: Target,
        message: Message,
        action: impl FnOnce(Box<Origin>) -> Action<Account>,
    ) -> pch::Digest {
        let ((params, master), context, rng) = (setup(), Context::new(CHAIN, &OWNER), &mut self.rng);
        let pch::Hashed { chameleon: hash, capsule, proof, opening } =
            pch::hash(&params, access(POLICY), &message, &context, rng).unwrap();
        let (key, digest) = (pch::key_gen(&master, &credentials(POLICY), rng).unwrap(), hash.digest());
        self.trapdoors.insert(target, pch::unlock(&params, &key, &hash, &capsule).unwrap());
        self.act(action(Origin { hash, proof, opening }.into()));
        self.frames.push(Frame::<Account>::Capsule(target, capsule.into()).to_bytes());
        digest
    }

    pub fn submit(&mut self, content: ContentId) {
        self.submit_as(content, content);
    }

    /// Submits `content` with a hash that is opened to `opened`.
    pub fn submit_as(&mut self, opened: ContentId, content: ContentId) {
        let record = self.leaves.len() as RecordId;
        let action = |origin| Action::RecordSubmitted { record, owner: OWNER, content, origin: Some(origin) };
        let digest = self.hashed(Target::Record(record), record_message(0, Some(opened)), action);
        self.leaves.push((Leaf::new(record, &OWNER, &digest), self.time()));
    }

    pub fn submit_immutable(&mut self, owner: Account, content: ContentId) {
        let record = self.leaves.len() as RecordId;
        self.act(Action::RecordSubmitted { record, owner, content, origin: None });
        self.leaves.push((Leaf::new(record, &owner, &content.into()), self.time()));
    }

    /// The header of block 0, which is sealed with records 0 to 2, when it has these.
    pub fn header(&self, records: &[usize]) -> Header {
        let leaves = Vec::from_iter(records.iter().map(|&id| self.leaves[id].0));
        Header { index: 0, parent: BlockHash::NONE, tx_root: merkle_root(&leaves), time: self.leaves[2].1 }
    }

    /// Seals block 0, and returns its hash.
    pub fn seal(&mut self) -> BlockHash {
        let header = self.header(&[0, 1, 2]);
        let action = |origin| Action::BlockSealed { sealer: OWNER, header, records: 3, origin: Some(origin) };
        BlockHash::with_counter(self.height, &self.hashed(Target::Block(0), header.message(0), action))
    }

    /// Issues a token for one edit, as `change` leaves it.
    pub fn issue_as(&mut self, id: TokenId, target: Target, change: impl FnOnce(&mut Token<Account>)) {
        let issue = self.signed(id, target, change);
        self.act(Action::TokenIssued(issue.into()));
    }

    /// Issues token 3 for record 3, as `change` leaves it once it is signed.
    pub fn reissue(&mut self, change: impl FnOnce(&mut Issue<Account>)) {
        let mut issue = self.signed(3, Target::Record(3), |_| {});
        change(&mut issue);
        self.act(Action::TokenIssued(issue.into()));
    }

    fn signed(&mut self, id: TokenId, target: Target, change: impl FnOnce(&mut Token<Account>)) -> Issue<Account> {
        let targets = match target {
            Target::Record(id) => Targets::Records(vec![id].try_into().unwrap()),
            Target::Block(first) => Targets::Blocks { first, count: 1 },
        };
        let terms = Terms { holder: EDITOR, kind: targets.kind(1), edits: 1, targets, pin: None, deposit: 1000 };
        let mut token = Token { chain: CHAIN, id, terms, issued_at: self.height, expires_at: self.height + 10 };
        change(&mut token);
        let signature = token.tk_gen(&self.service, &mut self.rng);
        Issue { token, signature, key: self.service.key(), level: Level::OneBlock }
    }

    pub fn issue(&mut self, id: TokenId, target: Target) {
        self.issue_as(id, target, |_| {});
    }

    pub fn warrant(
        &mut self,
        target: Target,
        token: TokenId,
        version: Version,
        message: Message,
    ) -> EditAuthorization<Account> {
        let opening = self.trapdoors[&target].open(&message, &Context::new(CHAIN, &self.editor), &mut self.rng);
        EditAuthorization { editor: self.editor, token, version, opening }
    }

    pub fn edit(
        &mut self,
        record: RecordId,
        token: TokenId,
        version: Version,
        [erased, content]: [Option<ContentId>; 2],
    ) {
        let warrant = self.warrant(Target::Record(record), token, version, record_message(version, content));
        self.act(Action::RecordEdited { record, warrant, content, erased });
    }

    pub fn edit_block(
        &mut self,
        (token, version): (TokenId, Version),
        header: Header,
        removed: Vec<(RecordId, Option<ContentId>)>,
        inserted: Vec<(RecordId, ContentId)>,
    ) {
        let warrant = self.warrant(Target::Block(0), token, version, header.message(version));
        let (removed, inserted) = (removed.try_into().unwrap(), inserted.try_into().unwrap());
        self.act(Action::BlockEdited { header, warrant, removed, inserted });
    }

    /// The input of a case: the file, with an end that fits what was written.
    pub fn file(&self) -> Value {
        let end = match self.format {
            1 => Frame::<Account>::end(CHAIN, self.history).to_bytes(),
            format => ExtendedFrame::end_of(format, CHAIN, self.history, self.authority, &self.absent).to_bytes(),
        };
        json!({"file": to_hex([preamble_of(self.format, CHAIN), self.frames.concat(), end].concat())})
    }
}
