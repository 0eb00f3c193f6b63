//! Checks the whole ledger, from a node or from an export, and whether a node has what was checked.

use crate::{AccountId, Chain, Result, Source, error::AtPath};
use cdedit_primitives::{
    curve::Native,
    export::{Fault, Verified, Verifier},
    ledger::*,
    pch::ChainId,
};
use std::{
    io::{self, Write},
    path::Path,
};

/// What a sound ledger holds, or the first thing that is wrong with it. A content that is absent is listed, and is a
/// fault only to [`Verified::complete`].
pub type Verification = Result<Verified, Fault>;

/// Where a node's ledger is not the one that was verified.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
pub enum Difference {
    #[error("the export is of another chain than the node's")]
    Chain,
    #[error("the export has more history than the node")]
    ShorterHistory,
    #[error("the export's history is not the node's")]
    History,
    #[error("the export's authority log is not the node's")]
    Authority,
}

/// What a node has where the verified logs end.
#[derive(Clone, Copy, Debug)]
struct NodeLogs {
    chain: ChainId,
    /// Each log's hash at that length, if it has been so long.
    history: Option<HistoryHash>,
    authority: Option<AuthorityHash>,
    /// The history's length at the authority log's next entry, if there is one.
    next_fact: Option<EntryIndex>,
}

impl Chain {
    /// Checks the whole final ledger, as [`verify_export`] would check its export.
    pub async fn verify(&self) -> Result<Verification> {
        #[cfg(not(target_family = "wasm"))]
        let spool = crate::files::nameless_in(&std::env::temp_dir())?;
        #[cfg(target_family = "wasm")]
        let spool = io::Cursor::new(Vec::new());
        let mut checker = Checker::default();
        let fed = self.export(&mut checker, Path::new("the verifier"), spool).await;
        checker.verdict(fed)
    }

    /// How this node's ledger differs from the logs that were verified. `None` if it has those, or longer ones. `authority`
    /// is empty where the verified copy leaves that log out.
    pub async fn compare(
        &self,
        chain: ChainId,
        history: HistoryHead,
        authority: AuthorityHead,
    ) -> Result<Option<Difference>> {
        let view = self.latest_final().await?;
        let node = NodeLogs {
            chain: self.id(),
            history: view.history_hash(history.length).await?,
            authority: view.authority_hash(authority.length).await?,
            next_fact: view.authority_log(authority.length, 1).await?.pop().map(|next| next.history),
        };
        Ok(node.difference(chain, history, authority))
    }
}

impl NodeLogs {
    fn difference(&self, chain: ChainId, history: HistoryHead, authority: AuthorityHead) -> Option<Difference> {
        match self.history {
            _ if self.chain != chain => return Some(Difference::Chain),
            None => return Some(Difference::ShorterHistory),
            Some(hash) if hash != history.hash => return Some(Difference::History),
            Some(_) if authority.length == 0 => return None,
            Some(_) => {}
        }
        // A log that was cut short would hide the loss of a role.
        let is_whole = self.next_fact.is_none_or(|next| history.length <= next);
        (!is_whole || self.authority != Some(authority.hash)).then_some(Difference::Authority)
    }
}

/// Checks an export with no node. Memory does not grow with the size of its contents.
pub fn verify_export(source: Source) -> Result<Verification> {
    let (name, mut checker) = (source.name().to_owned(), Checker::default());
    let fed = io::copy(&mut source.open()?, &mut checker).at("read", &name);
    checker.verdict(fed)
}

/// A verifier that takes no byte after its first fault, so that the rest is not read.
#[derive(Default)]
struct Checker {
    verifier: Verifier<AccountId, Native>,
    has_fault: bool,
}

impl Checker {
    fn verdict<T>(self, fed: Result<T>) -> Result<Verification> {
        match fed {
            Err(error) if !self.has_fault => Err(error),
            _ => Ok(self.verifier.report()),
        }
    }
}

impl Write for Checker {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.has_fault |= self.verifier.feed(bytes).is_err();
        if self.has_fault { Err(io::ErrorKind::InvalidData.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn an_authority_log_that_is_cut_short_differs() {
    let (chain, history) = (ChainId([1; 32]), HistoryHead { length: 5, hash: HistoryHash([2; 32]) });
    let authority = AuthorityHead { length: 3, hash: AuthorityHash([3; 32]) };
    let same = NodeLogs { chain, history: Some(history.hash), authority: Some(authority.hash), next_fact: Some(5) };
    for (node, difference) in [
        (same, None),
        (NodeLogs { next_fact: Some(4), ..same }, Some(Difference::Authority)),
        (NodeLogs { authority: None, ..same }, Some(Difference::Authority)),
        (NodeLogs { history: None, ..same }, Some(Difference::ShorterHistory)),
        (NodeLogs { history: Some(HistoryHash([0; 32])), ..same }, Some(Difference::History)),
        (NodeLogs { chain: ChainId([0; 32]), history: None, ..same }, Some(Difference::Chain)),
    ] {
        assert_eq!(node.difference(chain, history, authority), difference, "{node:?}");
    }
    assert_eq!(NodeLogs { next_fact: Some(0), ..same }.difference(chain, history, AuthorityHead::default()), None);
}
