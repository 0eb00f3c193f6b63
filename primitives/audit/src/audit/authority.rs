//! What an audit of one record or block establishes with the authority log.

use super::{Evidence, Finding, Found, Permissions};
use alloc::vec::Vec;
use cdedit_crypto::{pch::Capsule, worded_enum};
use cdedit_ledger::types::*;
use codec::{Decode, Encode};

worded_enum! {
    /// One thing that the authority log establishes of an edit.
    AuthorityCheck {
        /// Its token was signed with the key that the CA had named.
        Service = 0, "service";
        /// The attributes and identity that the CA had recorded for the editor satisfied the policy.
        Credentials = 1, "credentials";
    }
}

/// What [`audit_authority`] needs to read from the chain, beside the [`Evidence`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct AuthorityEvidence {
    /// The history's length when the authority log started. `None` on a chain without one.
    pub since: Option<EntryIndex>,
    /// Where in the history each of the versions is.
    pub versions: Vec<EntryIndex>,
    /// Where each of their tokens was issued.
    pub issues: Vec<(TokenId, EntryIndex)>,
    /// The log's entries about the token service and about each editor, with their positions.
    pub log: Vec<(AuthorityIndex, AuthorityEntry)>,
    /// The capsules of the target and of a record's block.
    pub capsules: Vec<Capsule>,
}

/// Checks each version against the authority log. A version from before the log started gets no findings.
pub fn audit_authority<A: Encode + Decode>(
    evidence: &Evidence<A>,
    grounds: &AuthorityEvidence,
) -> Vec<Vec<Finding<AuthorityCheck>>> {
    let mut log: Vec<_> = grounds.log.iter().collect();
    log.sort_by_key(|(index, _)| *index);
    let permissions_at = |index: EntryIndex| {
        grounds.since.filter(|since| *since <= index)?;
        let mut permissions = Permissions::default();
        let earlier = log.iter().map(|(_, entry)| entry).take_while(|entry| entry.history <= index);
        earlier.filter_map(AuthorityEntry::fact::<A>).for_each(|fact| permissions.apply(fact));
        Some(permissions)
    };
    let findings = |(entry, index): (&Entry<A>, &EntryIndex)| {
        let Some(EditAuthorization { editor, token, .. }) = entry.action.warrant() else { return Vec::new() };
        let issued_at = grounds.issues.iter().find(|(id, _)| id == token).map_or(*index, |(_, index)| *index);
        let service = permissions_at(issued_at).map(|permissions| {
            let issue = evidence.issue(*token).map(|(issue, _)| issue);
            AuthorityCheck::Service.found(issue.is_some_and(|issue| permissions.names_service_key(&issue.key)))
        });
        let credentials = permissions_at(*index).map(|permissions| {
            let hash = evidence.edited_hash(&entry.action);
            let capsule = grounds.capsules.iter().find(|capsule| hash.is_some_and(|hash| hash.matches(capsule)));
            AuthorityCheck::Credentials.found(capsule.is_some_and(|it| permissions.satisfies(editor, &it.access)))
        });
        service.into_iter().chain(credentials).collect()
    };
    evidence.versions.iter().zip(&grounds.versions).map(findings).collect()
}
