//! Whether what a node says of a record or block now follows from its history.

use super::{Finding, Found};
use alloc::{vec, vec::Vec};
use cdedit_crypto::{
    pch::{Capsule, ChameleonHash, Digest},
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
        let has_digest = self.versions.first().is_some_and(|Entry { action, .. }| {
            // A replacement inherits its owner, whom only the block's root names.
            let inherits = matches!(action, Action::BlockEdited { removed, .. } if !removed.is_empty());
            (inherits || action.author() == Some(&record.owner))
                && chameleon(action) == record.hash.as_ref()
                && submitted_digest(action, id) == Some(record.digest)
        });
        let state = self.versions.last().and_then(|entry| entry.action.outcome_for(id));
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
        let has_hash = self.versions.first().is_some_and(|seal| {
            matches!(seal.action, Action::BlockSealed { .. })
                && chameleon(&seal.action) == block.chameleon.as_ref()
                && block.hash.is_of(&block.header.digest(block.chameleon.as_ref()), seal.height)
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

fn chameleon<A>(action: &Action<A>) -> Option<&ChameleonHash> {
    action.origin().map(|origin| &origin.hash)
}

/// The digest with which this action made the record, if it did.
pub(super) fn submitted_digest<A>(action: &Action<A>, id: RecordId) -> Option<Digest> {
    match action {
        Action::LotSubmitted(lot) => lot.row(id).map(|(_, digest)| digest),
        Action::RecordSubmitted { .. } | Action::BlockEdited { .. } => {
            let content = action.outcome_for(id)?.content()?;
            Some(chameleon(action).map_or(content.into(), ChameleonHash::digest))
        }
        _ => None,
    }
}
