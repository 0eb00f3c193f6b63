//! `ca hold` and `ca release`.

use super::delivery::Authority;
use crate::{
    commands::{Records, tokens::id_list},
    output::{Reply, fields},
};
use anyhow::Result;

impl Authority<'_> {
    pub(super) async fn hold(&self, records: Records) -> Result<Reply> {
        let (records, calls) = self.ledger.chain.prepare_hold(&records.ids()).await?;
        let sentence = format!(
            "{} record(s) are on hold. Nothing edits or erases them before `cdedit ca release`.",
            records.len()
        );
        self.send_all(calls, Reply::says(sentence, fields! { "records": id_list(&records) })).await
    }

    pub(super) async fn release(&self, records: Records) -> Result<Reply> {
        let (records, calls) = self.ledger.chain.prepare_release(&records.ids()).await?;
        let sentence = match records.len() {
            0 => "None of these records is on hold.".into(),
            count => format!("{count} record(s) are released. Their requests and retention go on."),
        };
        self.send_all(calls, Reply::says(sentence, fields! { "records": id_list(&records) })).await
    }
}
