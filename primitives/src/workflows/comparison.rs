//! Whether a node has the ledger that was verified.

use crate::{ledger::*, pch::ChainId};
use serde::{Deserialize, Serialize};

/// What a node has where the verified logs end.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Counterpart {
    /// Its chain.
    pub chain: ChainId,
    /// Its history's hash at that length, if it has been so long.
    pub history: Option<HistoryHash>,
    /// Whether it has an authority log.
    pub is_upgraded: bool,
    /// That log's hash at that length, if it has been so long.
    pub authority: Option<AuthorityHash>,
    /// The history's length at that log's next entry, if there is one.
    pub next_fact: Option<EntryIndex>,
}

/// Where a node's ledger is not the one that was verified.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Difference {
    /// It is another chain.
    Chain,
    /// Its history is shorter.
    ShorterHistory,
    /// Its history is another.
    History,
    /// It has no authority log.
    NoAuthority,
    /// Its authority log is another, or has more for that history.
    Authority,
}

impl Counterpart {
    /// `authority` is `None` where the verified copy leaves that log out.
    pub fn difference(
        &self,
        chain: ChainId,
        history: HistoryHead,
        authority: Option<AuthorityHead>,
    ) -> Option<Difference> {
        match self.history {
            _ if self.chain != chain => return Some(Difference::Chain),
            None => return Some(Difference::ShorterHistory),
            Some(hash) if hash != history.hash => return Some(Difference::History),
            Some(_) => {}
        }
        let authority = authority?;
        if !self.is_upgraded {
            return (authority.length > 0).then_some(Difference::NoAuthority);
        }
        // A log that was cut short would hide the loss of a role.
        let is_whole = self.next_fact.is_none_or(|next| history.length <= next);
        (!is_whole || self.authority != Some(authority.hash)).then_some(Difference::Authority)
    }
}
