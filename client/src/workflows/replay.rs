//! Erasing again what receipts cover, after a chain was turned back.
//!
//! It goes by content id, since the numbers of the records that the chain has lost may now be other people's.

use super::{Client, Forgotten, Match, read_receipt};
use crate::{Error, Result, Source, chain::PAGE};
use cdedit_primitives::ledger::*;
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
        let mender = Self::new(&self.chain.past_checkpoint(), &self.home, self.account.clone());
        let mut outcome = Forgotten::default();
        mender.erase_matches(&mender.live_among(&Vec::from_iter(erased)).await?, patience, &mut outcome).await?;
        Ok(outcome)
    }

    fn erased_in(&self, source: Source, trusted: &[NodeId]) -> Result<Vec<ContentId>> {
        let path = source.name().to_owned();
        let receipt = read_receipt(source)?.map_err(|fault| Error::damaged(&path, fault))?;
        if !receipt.verify(trusted).map_err(|fault| Error::damaged(&path, fault))?.is_trusted() {
            return Err(Error::damaged(&path, "anybody could have made it up. Name a node that you trust"));
        }
        if receipt.body().chain != self.chain.id() {
            return Err(Error::ForeignReceipt(path));
        }
        Ok(receipt.body().erasures().map(|erased| erased.content).collect())
    }

    /// Where the chain has those of the contents that are live.
    async fn live_among(&self, contents: &[ContentId]) -> Result<Vec<Match>> {
        let (view, mut places) = (self.chain.best().await?, Vec::new());
        for page in contents.chunks(PAGE as usize) {
            for info in view.contents(page).await?.into_iter().flatten().filter(|info| info.live) {
                match info.usage {
                    ContentUse::Record { record, .. } => places.push((record, None)),
                    ContentUse::Request(id) => {
                        places.extend(view.request(id).await?.map(|it| (it.record, Some(id))))
                    }
                }
            }
        }
        let records = view.records_among(&places.iter().map(|(record, _)| *record).collect()).await?;
        let found = |(record, request): (RecordId, _)| {
            let Record { version, owner, .. } = records[&record];
            Match { record, version, owner, request, excerpt: String::new() }
        };
        Ok(places.into_iter().map(found).collect())
    }
}
