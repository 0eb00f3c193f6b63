//! Erasing immutable records, which takes an edit of their block.

use super::*;
use crate::EditError;
use crate::workflows::blocks::ensure_no_removal_waits;
use cdedit_primitives::pch::Trapdoor;

impl Client {
    /// Removes records of one block under one token: all of them, or none.
    pub(super) async fn remove_group(
        &self,
        group: &[Candidate],
        block: BlockIndex,
        options: SweepOptions,
        trapdoor: &Trapdoor,
    ) -> (Vec<Edited>, Result<()>) {
        let mut need = TokenNeed::for_block(block, None);
        (need.erasure_only, need.patience) = (group[0].next == ErasureStep::Requested, options.patience);
        let records = Vec::from_iter(group.iter().map(|candidate| candidate.record));
        match self.remove_under(need, block, records, trapdoor).await {
            Ok(token) => {
                let edited =
                    |it: &Candidate| Edited { record: it.record, version: it.version + 1, token: Some(token) };
                (group.iter().map(edited).collect(), Ok(()))
            }
            Err(error) => (Vec::new(), Err(error)),
        }
    }

    async fn remove_under(
        &self,
        mut need: TokenNeed,
        block: BlockIndex,
        records: Vec<RecordId>,
        trapdoor: &Trapdoor,
    ) -> Result<TokenId> {
        let view = self.chain.latest().await?;
        self.check_need(&need, &view, &view.overview().await?).await?;
        if !need.erasure_only {
            ensure_no_removal_waits(&view, block, &view.leaves(block).await?).await?;
        }
        let token = match self.lease(&need).await {
            // The lock on any other record of the block keeps its token waiting.
            Err(silence @ Error::Edit(EditError::NoAnswer(_))) if !need.erasure_only => {
                let view = self.chain.latest().await?;
                let token = view.blocker(&need.targets).await?.ok_or(silence)?;
                return Err(EditError::Locked {
                    record: records[0],
                    token,
                    holder: view.token(token).await?.terms.holder,
                }
                .into());
            }
            leased => leased?,
        };
        let result = async { self.execute(self.removal_call(token, block, records, trapdoor).await?).await }.await;
        self.settle(&mut need, token, result).await.unwrap_or(Err(EditError::Overtaken.into())).map(|_| token)
    }
}
