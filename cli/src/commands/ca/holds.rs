//! `ca hold` and `ca release`.

use super::delivery::Authority;
use crate::{
    commands::{Records, retention::unless_gone, tokens::id_list},
    output::{Reply, fields},
    parse,
};
use anyhow::Result;
use cdedit_primitives::ledger::{HoldId, RecordId};
use clap::Args;
use std::collections::BTreeSet;

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Release {
    /// The records, as in 1,2,5..9, none of which may be under several holds
    #[arg(value_parser = parse::ids)]
    ids: Vec<BTreeSet<RecordId>>,
    /// The hold to end, for all its records
    #[arg(long, value_name = "N")]
    hold: Option<HoldId>,
}

impl Authority<'_> {
    pub(super) async fn hold(&self, records: Records) -> Result<Reply> {
        let (chain, ids) = (&self.ledger.chain, records.ids());
        let Some(account) = &self.account else {
            let (reached, calls) = chain.prepare_hold(&ids).await?;
            return Ok(unless_gone(self.send_all(calls, Reply::none()).await?, &reached.gone));
        };
        let (hold, reached) = chain.hold(account, &ids).await?;
        let sentence = format!(
            "{} record(s) are under hold {hold}. Nothing edits or erases them before `cdedit ca release --hold {hold}`.",
            reached.records.len()
        );
        let reply = Reply::says(sentence, fields! { "hold": hold, "records": id_list(&reached.records) });
        Ok(unless_gone(reply, &reached.gone))
    }

    pub(super) async fn release(&self, Release { ids, hold }: Release) -> Result<Reply> {
        let chain = &self.ledger.chain;
        let (records, calls) = match hold {
            Some(hold) => chain.prepare_release_of(hold).await?,
            None => chain.prepare_release(&ids.into_iter().flatten().collect()).await?,
        };
        let printed = self.send_all(calls, Reply::none()).await?;
        if self.account.is_none() {
            return Ok(printed);
        }
        let retention = chain.finalized().await?.retention_among(&records).await?;
        let held =
            Vec::from_iter(retention.into_iter().filter_map(|(id, retention)| retention.is_held().then_some(id)));
        let sentence = match records.len() {
            0 => "None of these records is on hold.".into(),
            count => format!("{} record(s) are released. Their requests and retention go on.", count - held.len()),
        };
        let others = (!held.is_empty()).then(|| format!("Still under another hold: {}.", id_list(&held).text()));
        let fields = fields! { "hold": hold, "records": id_list(&records), "on_hold": id_list(&held) };
        Ok(others.into_iter().fold(Reply::says(sentence, fields), Reply::line))
    }
}
