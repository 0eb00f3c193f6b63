//! Erasing immutable records, which takes an edit of their block.

use super::*;
use crate::{
    chain::{Call, Receipt},
    workflows::blocks::ensure_no_removal_waits,
};
use cdedit_primitives::pch::Trapdoor;

impl Client {
    /// Removes records of one block under one token: all of them, or none.
    pub(super) async fn remove_group(
        &self,
        group: &[Surveyed],
        block: BlockIndex,
        manner: Manner,
        trapdoor: &Trapdoor,
    ) -> (Vec<Edited>, Result<()>) {
        let mut need = Need::new(Targets::Blocks { first: block, count: 1 }, 1, None);
        (need.erasure_only, need.patience) = (group[0].way == Way::Requested, manner.patience);
        let records = Vec::from_iter(group.iter().map(|surveyed| surveyed.record));
        match self.remove_under(need, block, records, trapdoor).await {
            Ok(token) => {
                let edited =
                    |it: &Surveyed| Edited { record: it.record, version: it.version + 1, token: Some(token) };
                (group.iter().map(edited).collect(), Ok(()))
            }
            Err(error) => (Vec::new(), Err(error)),
        }
    }

    async fn remove_under(
        &self,
        mut need: Need,
        block: BlockIndex,
        records: Vec<RecordId>,
        trapdoor: &Trapdoor,
    ) -> Result<TokenId> {
        let view = self.chain.best().await?;
        self.check_need(&need, &view, &view.overview().await?).await?;
        if !need.erasure_only {
            ensure_no_removal_waits(&view, block, &view.leaves(block).await?).await?;
        }
        let token = match self.lease(&need).await {
            // The lock on any other record of the block keeps its token waiting.
            Err(silence @ Error::NoAnswer(_)) if !need.erasure_only => {
                let view = self.chain.best().await?;
                let token = view.blocker(&need.targets).await?.ok_or(silence)?;
                return Err(Error::Locked {
                    record: records[0],
                    token,
                    holder: view.token(token).await?.terms.holder,
                });
            }
            leased => leased?,
        };
        let result = self.send_removal(block, records, token, trapdoor).await;
        self.settle(&mut need, token, result).await.unwrap_or(Err(Error::Overtaken)).map(|_| token)
    }

    /// Removes records from the block as it is now.
    pub(in crate::workflows) async fn send_removal(
        &self,
        index: BlockIndex,
        records: Vec<RecordId>,
        token: TokenId,
        trapdoor: &Trapdoor,
    ) -> Result<Receipt> {
        let view = self.chain.best().await?;
        let (block, leaves) = (view.block(index).await?, view.leaves(index).await?);
        let edit = self.preparer().block_edit(trapdoor, (&block, &leaves), records, Vec::new(), (0, &self.id()));
        self.execute(Call::cdedit("edit_block", (token, edit))).await
    }
}
