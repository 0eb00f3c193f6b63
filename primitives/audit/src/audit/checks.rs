//! The checks of one submission, one token and one edit.

use alloc::{vec, vec::Vec};
use cdedit_crypto::{
    curve::Curve,
    parallel,
    pch::{ChainId, ChameleonHash, Context, Digest, Message, PublicParams, TrapdoorKey},
    worded_enum,
};
use cdedit_ledger::types::*;
use codec::{Decode, Encode};

worded_enum! {
    /// One thing that an audit establishes.
    Check {
        /// The entry makes exactly this version of this target.
        Sequence = 0, "sequence";
        /// The hash's points are valid, and its author knew the ephemeral trapdoor.
        Trapdoor = 1, "trapdoor";
        /// The opening is valid for this version, its message, its author and this chain.
        Opening = 2, "opening";
        /// The token service signed every field of the token, for this chain.
        Signature = 3, "signature";
        /// The token is of the kind that its terms need, and the holder's level allowed that kind.
        Level = 4, "level";
        /// The editor is the token's holder.
        Holder = 5, "holder";
        /// The token is for this target.
        Target = 6, "target";
        /// The edit was made within the token's life.
        Expiry = 7, "expiry";
        /// No more edits were made under the token than it allows.
        Count = 8, "count";
        /// The edit is the one that the owner asked for.
        Outcome = 9, "outcome";
    }
}

/// A check and its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, serde::Serialize)]
pub struct Finding<Kind = Check> {
    /// What was checked.
    pub check: Kind,
    /// Whether it holds.
    pub passed: bool,
}

pub(super) trait Found: Sized {
    fn found(self, passed: bool) -> Finding<Self> {
        Finding { check: self, passed }
    }
}

impl Found for Check {}
impl Found for super::AuthorityCheck {}
impl Found for super::StateCheck {}

fn key_for<'a>(params: &'a [PublicParams], hash: &ChameleonHash) -> Option<&'a TrapdoorKey> {
    params.iter().find(|params| params.epoch == hash.epoch).map(|params| &params.trapdoor_key)
}

pub(super) fn of_origin<C: Curve>(
    chain: ChainId,
    params: &[PublicParams],
    Origin { hash, proof, opening }: &Origin,
    message: &Message,
    author: &impl Encode,
) -> Vec<Finding> {
    let (key, context) = (key_for(params, hash), Context::new(chain, author));
    let (has_trapdoor, opens) = parallel::join(
        || key.is_some_and(|key| hash.verify_origin::<C>(key, proof, &context).is_ok()),
        || key.is_some_and(|key| hash.verify::<C>(key, message, opening, &context).is_ok()),
    );
    vec![Check::Trapdoor.found(has_trapdoor), Check::Opening.found(opens)]
}

pub(super) fn of_issue<C: Curve, A: Encode>(chain: ChainId, issue: &Issue<A>) -> Vec<Finding> {
    let Issue { token, signature, key, level } = issue;
    let Terms { kind, edits, targets, .. } = &token.terms;
    vec![
        Check::Signature
            .found(token.chain == chain && key.check::<C>().is_ok() && token.verify_m::<C>(key, signature)),
        Check::Level.found(*kind == targets.kind(*edits) && kind <= level),
    ]
}

pub(super) enum Change<'a, A> {
    Record {
        record: RecordId,
        digest: Digest,
        owner: &'a A,
        content: Option<ContentId>,
    },
    Block(&'a Header),
    /// `named` are the rows of the same lot that the token names.
    Rows {
        erased: &'a Rows,
        named: Option<Rows>,
    },
}

impl<'a, A> Change<'a, A> {
    pub fn rows(erased: &'a Rows, token: Option<&Token<A>>) -> Self {
        let named = token.and_then(|token| token.terms.targets.rows().iter().find(|named| named.lot == erased.lot));
        Self::Rows { erased, named: named.copied() }
    }
}

pub(super) struct EditUnderAudit<'a, A> {
    pub warrant: &'a EditAuthorization<A>,
    pub change: Change<'a, A>,
    pub height: Height,
}

impl<A: Encode + PartialEq> EditUnderAudit<'_, A> {
    pub fn check_opening<C: Curve>(
        &self,
        chain: ChainId,
        params: &[PublicParams],
        hash: Option<&ChameleonHash>,
    ) -> Finding {
        let EditAuthorization { editor, token, version, opening } = self.warrant;
        let opens = |hash: &ChameleonHash| {
            let message = match self.change {
                Change::Record { digest, content, .. } => edit_message(&hash.digest(), &digest, *version, content),
                Change::Block(header) => header.message(*version),
                Change::Rows { erased, named } => named.unwrap_or(*erased).erasure_message(*token),
            };
            let context = Context::new(chain, editor);
            key_for(params, hash).is_some_and(|key| hash.verify::<C>(key, &message, opening, &context).is_ok())
        };
        Check::Opening.found(hash.is_some_and(opens))
    }

    /// Checks the edit against the token's terms. `used` counts the edits made under the token, this one included.
    pub fn check_terms(&self, token: &Token<A>, used: u32) -> Vec<Finding> {
        let is_covered = match self.change {
            Change::Record { record, .. } => token.terms.targets.contains(Target::Record(record)),
            Change::Block(header) => token.terms.targets.contains(Target::Block(header.index)),
            Change::Rows { erased, named } => {
                named.is_some_and(|named| erased.positions.is_subset(&named.positions))
            }
        };
        let mut findings = vec![
            Check::Holder.found(token.terms.holder == self.warrant.editor),
            Check::Target.found(is_covered),
            Check::Expiry.found((token.issued_at..token.expires_at).contains(&self.height)),
            Check::Count.found(used <= token.terms.edits),
        ];
        findings.extend(token.terms.pin.map(|pin| Check::Outcome.found(self.fulfils(&pin))));
        findings
    }

    fn fulfils(&self, pin: &Pin) -> bool {
        let Change::Record { owner, content, .. } = self.change else { return false };
        pin.version.checked_add(1) == Some(self.warrant.version) && pin.outcome.content(owner) == content
    }
}
