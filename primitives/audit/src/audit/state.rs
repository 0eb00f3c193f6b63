//! Whether what a node says of a record or block now follows from its history.

use super::{Finding, Found};
use alloc::{boxed::Box, vec, vec::Vec};
use cdedit_crypto::{
    pch::{Capsule, ChameleonHash},
    worded_enum,
};
use cdedit_ledger::types::*;
use codec::Encode;

worded_enum! {
    /// A check of the present state.
    StateCheck {
        /// Its version and content are those of its last entry.
        State = 0, "state";
        /// A record's owner and digest are those of its first.
        Digest = 1, "digest";
        /// Its policy is the one that its hash binds.
        Policy = 2, "policy";
        /// A record's block lists it, unless it was removed.
        Leaf = 3, "leaf";
        /// The block's root is that of its records.
        Root = 4, "root";
        /// A block's hash is that of its seal.
        Hash = 5, "hash";
        /// A block names the one before it.
        Link = 6, "link";
    }
}

/// What a node says of a target beside its record or block.
pub struct PresentState<'a, A> {
    /// The entry of each of its versions.
    pub versions: &'a [Entry<A>],
    /// Its policy and ciphertext.
    pub capsule: Option<&'a Capsule>,
    /// The block under audit, or the record's, with its leaves.
    pub block: Option<(&'a Block, &'a [Leaf])>,
}

type Findings = Vec<Finding<StateCheck>>;

impl<A: Encode + PartialEq> PresentState<'_, A> {
    /// Checks a record, and its place in its block.
    pub fn check_record(&self, id: RecordId, record: &Record<A>) -> Findings {
        let steps = || self.versions.iter().map(|entry| &entry.action);
        let origin = steps().next().and_then(|action| match action {
            Action::RecordSubmitted { owner, content, origin, .. } => Some((owner, *content, chameleon(origin))),
            Action::BlockEdited { warrant, removed, .. } => {
                // A replacement inherits its owner, whom only the block's root names.
                let owner = if removed.is_empty() { &warrant.editor } else { &record.owner };
                Some((owner, inserted(action, id)?, None))
            }
            _ => None,
        });
        let state = steps().next_back().map(|action| match action {
            Action::RecordSubmitted { content, .. } => RecordState::Live(*content),
            Action::RecordEdited { content, .. } => content.map_or(RecordState::Erased, RecordState::Live),
            _ => inserted(action, id).map_or(RecordState::Removed, RecordState::Live),
        });
        let has_digest = origin.is_some_and(|(owner, content, hash)| {
            (owner, hash) == (&record.owner, record.hash.as_ref())
                && record.digest == hash.map_or(content.into(), ChameleonHash::digest)
        });
        let mut findings =
            vec![StateCheck::State.found(self.is_latest(record.version) && state == Some(record.state))];
        findings.push(StateCheck::Digest.found(has_digest));
        findings.extend(self.policy_finding(record.hash.as_ref()));
        if let Some((block, leaves)) = self.block {
            let is_listed = leaves.contains(&Leaf::new(id, &record.owner, &record.digest));
            findings.push(StateCheck::Leaf.found(is_listed == (record.state != RecordState::Removed)));
            findings.push(StateCheck::Root.found(block.header.tx_root == merkle_root(leaves)));
        }
        findings
    }

    /// Checks a block. `parent` is the hash of the block before.
    pub fn check_block(&self, block: &Block, leaves: &[Leaf], parent: BlockHash) -> Findings {
        let has_hash = self.versions.first().is_some_and(|seal| match &seal.action {
            Action::BlockSealed { origin, .. } => {
                chameleon(origin) == block.chameleon.as_ref()
                    && block.hash == BlockHash::new(seal.height, &block.header.digest(chameleon(origin)))
            }
            _ => false,
        });
        let has_header = self.versions.last().is_some_and(|entry| {
            matches!(&entry.action, Action::BlockSealed { header, .. } | Action::BlockEdited { header, .. } if *header == block.header)
        });
        let mut findings = vec![
            StateCheck::State.found(self.is_latest(block.version) && has_header),
            StateCheck::Hash.found(has_hash),
            StateCheck::Link.found(block.header.parent == parent),
            StateCheck::Root.found(block.header.tx_root == merkle_root(leaves)),
        ];
        findings.extend(self.policy_finding(block.chameleon.as_ref()));
        findings
    }

    fn is_latest(&self, version: Version) -> bool {
        self.versions.len() as u64 == u64::from(version) + 1
    }

    fn policy_finding(&self, hash: Option<&ChameleonHash>) -> Option<Finding<StateCheck>> {
        hash.map(|hash| StateCheck::Policy.found(self.capsule.is_some_and(|capsule| hash.matches(capsule))))
    }
}

fn chameleon(origin: &Option<Box<Origin>>) -> Option<&ChameleonHash> {
    origin.as_ref().map(|origin| &origin.hash)
}

/// The content with which this action inserted the record.
fn inserted<A>(action: &Action<A>, id: RecordId) -> Option<ContentId> {
    let Action::BlockEdited { inserted, .. } = action else { return None };
    inserted.iter().find(|(record, _)| *record == id).map(|(_, content)| *content)
}
