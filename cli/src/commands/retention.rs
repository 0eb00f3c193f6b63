//! `retain`, and the retention of new records.

use super::{Records, tokens::id_list};
use crate::{
    context::{Context, time},
    output::{Fields, Reply, fields, note},
};
use anyhow::Result;
use cdedit_client::{
    Affected, Overrides, Retention,
    dates::{Date, Period},
};
use cdedit_primitives::ledger::{Moment, RecordId, RetentionStatus};
use clap::{ArgGroup, Args};

/// How long new records are kept.
#[derive(Args)]
pub struct RetentionArgs {
    /// Have it erased after this long, as in 30d, 6mo or 10y [default: never]
    #[arg(long, value_name = "TIME")]
    retain: Option<Period>,
    /// Have it erased as this date begins, in UTC, as in 2030-01-01
    #[arg(long, value_name = "DATE", conflicts_with = "retain")]
    retain_until: Option<Date>,
}

impl RetentionArgs {
    pub fn get(&self) -> Option<Retention> {
        self.retain.map(Retention::For).or(self.retain_until.map(Retention::Until))
    }
}

#[derive(Args)]
#[command(group = ArgGroup::new("choice").required(true))]
pub struct Retain {
    #[command(flatten)]
    records: Records,
    /// For this long from now, as in 30d, 6mo or 10y
    #[arg(long = "for", group = "choice", value_name = "TIME")]
    period: Option<Period>,
    /// Until this date begins, in UTC, as in 2030-01-01
    #[arg(long, group = "choice", value_name = "DATE")]
    until: Option<Date>,
    /// For good
    #[arg(long, group = "choice")]
    none: bool,
    /// Take a time that has passed, so that an eraser erases at once
    #[arg(long, conflicts_with = "none")]
    due_now: bool,
}

impl Retain {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let mut overrides = Overrides::default();
        overrides.due_now = self.due_now;
        let client = context.client().await?.overriding(overrides);
        let until = RetentionArgs { retain: self.period, retain_until: self.until }
            .get()
            .map(Retention::end)
            .transpose()?;
        let Affected { records, gone, .. } = client.retain(&self.records.ids(), until).await?;
        let retention = client.chain().finalized().await?.retention_among(&records).await?;
        let held = Vec::from_iter(retention.iter().filter(|(_, retention)| retention.is_held()).map(|(id, _)| *id));
        let sentence =
            format!("{} record(s) {}", records.len(), until.map_or("have no retention time.".into(), describe));
        let reply = Reply::says(
            sentence,
            fields! { "records": id_list(&records), "retain_until": until.map(time), "on_hold": id_list(&held) },
        );
        let waiting = format!("On hold, and not erased before their release: {}.", id_list(&held).text());
        Ok(unless_gone(if held.is_empty() || until.is_none() { reply } else { reply.line(waiting) }, &gone))
    }
}

/// Fails a command that came too late for some of its records.
pub fn unless_gone(reply: Reply, gone: &[RecordId]) -> Reply {
    if !gone.is_empty() {
        note(&format!(
            "error: this comes too late for record(s) {}, which are erased or removed. `cdedit history ID` shows by whom.",
            id_list(gone).text()
        ));
    }
    reply.with(fields! { "gone": id_list(gone) }).succeeded(gone.is_empty())
}

/// The end of a sentence about records with this retention time.
pub fn describe(until: Moment) -> String {
    match until <= Date::now().moment() {
        true => format!("fell due at {}, which has passed: an eraser can erase at once.", time(until).text()),
        false => format!("will be due for erasure at {}.", time(until).text()),
    }
}

pub fn status(retention: &RetentionStatus) -> Fields {
    fields! { "retain_until": retention.retain_until.map(time), "due": retention.due, "on_hold": retention.is_held() }
}
