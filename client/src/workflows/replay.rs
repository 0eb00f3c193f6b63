//! Erasing again what receipts cover, after a chain was turned back.
//!
//! It goes by content id, since the numbers of the records that the chain has lost may now be other people's.

use super::{Client, Forgotten, read_receipt, search::live_among};
use crate::{Error, FileError, Result, Source};
use cdedit_primitives::ledger::*;
use cdedit_search::Verdict;
use std::{collections::BTreeSet, time::Duration};

impl Client {
    /// Erases each content that is live, although one of the receipts has it as erased. All are checked first, and each
    /// of the `trusted` nodes must have signed them. It works on a chain that this home knows to be turned back, and
    /// otherwise as [`Self::forget`] does.
    pub async fn replay(&self, receipts: Vec<Source>, trusted: &[NodeId], patience: Duration) -> Result<Forgotten> {
        let mut erased = BTreeSet::new();
        for source in receipts {
            erased.extend(self.erased_in(source, trusted)?);
        }
        let mender = Self { chain: self.chain.past_checkpoint(), ..self.clone() };
        let places = live_among(&mender.chain.latest().await?, &Vec::from_iter(erased)).await?;
        let matches = Vec::from_iter(places.iter().map(|place| place.found(&Verdict::Clear)));
        mender.forget_matches(&matches, patience).await
    }

    fn erased_in(&self, source: Source, trusted: &[NodeId]) -> Result<Vec<ContentId>> {
        let path = source.name().to_owned();
        let receipt = read_receipt(source)?.map_err(|fault| Error::damaged(&path, fault))?;
        if !receipt.verify(trusted).map_err(|fault| Error::damaged(&path, fault))?.is_trusted() {
            return Err(Error::damaged(&path, "anybody could have made it up. Name a node that you trust"));
        }
        if receipt.body().chain != self.chain.id() {
            return Err(FileError::OfAnotherChain(path).into());
        }
        Ok(receipt.body().erasures().map(|erased| erased.content).collect())
    }
}
