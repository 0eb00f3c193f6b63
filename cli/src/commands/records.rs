//! `show`, `list` and `history`.

use super::{
    Page,
    reading::{if_readable, preview},
    retention,
    tokens::id_list,
};
use crate::{
    context::{Context, Ledger, time},
    output::{Cell, Fields, Reply, fields, note},
};
use anyhow::Result;
use cdedit_client::{
    AccountId,
    chain::{ContentStatus, RecordFilter},
    dates::Date,
};
use cdedit_primitives::{ledger::*, policy::Policy, receipt::Status};
use clap::Args;

pub async fn show(context: &Context, id: RecordId) -> Result<Reply> {
    let ledger = context.ledger().await?;
    let record = ledger.view.record(id).await?;
    let access = ledger.view.capsule(Target::Record(id)).await?.map(|capsule| capsule.access);
    let readers = ledger.view.readers_of(id).await?;
    let retention = ledger.view.retention_of(id).await?;
    let holds = ledger.view.holds_of(&[id]).await?.concat();
    let content = match ledger.chain.content_status(record.state.content().as_slice()).await?[..] {
        [ContentStatus::Present] => if_readable(context.reader(&ledger.chain).read_labelled(id).await),
        _ => None,
    };
    let targets = Targets::Records(List::truncate_from(vec![id]));
    let (requested, fulfilled) = match ledger.view.erasures_among(&[id]).await?.remove(&id) {
        Some(Erasure::Requested(request)) => (Some(request), None),
        Some(Erasure::Fulfilled(request)) => (None, Some(request)),
        None => (None, None),
    };
    Ok(Reply::details(
        summary(&ledger, id, &record, readers.as_ref())
            .and(retention::status(&retention))
            .and(fields! {
                "policy": access.as_ref().map(|access| Cell::string(&access.policy)),
                "identity": access.and_then(|access| access.identity).map(Cell::string),
                "epoch": record.hash.map(|hash| hash.epoch),
                "deposit": ledger.amount(record.deposit),
                "locked_by": ledger.view.blocker(&targets).await?,
                "erasure_request": requested,
                "erased_on_request": fulfilled,
                "erased_when_due": retention.erased_when_due,
                "holds": id_list(&holds),
                "held_since": retention.held_since.map(|since| time(since.time)),
            })
            .and(preview(content.as_ref())),
    ))
}

#[derive(Args)]
pub struct Listing {
    /// Only this account's, by name or address
    #[arg(long, value_name = "WHO")]
    owner: Option<String>,
    /// Only those that are live, erased or removed
    #[arg(long)]
    status: Option<Status>,
    /// Only those whose retention time has come, and that are not erased yet
    #[arg(long)]
    due: bool,
    /// Only those on legal hold
    #[arg(long)]
    on_hold: bool,
    /// Only those submitted on this date or later, as in 2027-03-31, '31 March 2027' or '7 days ago'. It is in UTC
    #[arg(long, value_name = "DATE")]
    since: Option<Date>,
    /// Only those submitted before this date
    #[arg(long, value_name = "DATE")]
    before: Option<Date>,
    #[command(flatten)]
    page: Page,
}

impl Listing {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let (ledger, mut filter) = (context.ledger().await?, RecordFilter::default());
        if let Some(who) = &self.owner {
            filter.owner = Some(context.home.address(who, &ledger.chain).await?);
        }
        (filter.status, filter.due, filter.on_hold) = (self.status, self.due, self.on_hold);
        (filter.since, filter.before) = (self.since.map(Date::moment), self.before.map(Date::moment));
        if self.since.zip(self.before).is_some_and(|(since, before)| before <= since) {
            note("No record can pass: --before is not later than --since.");
        }
        let limit = self.page.limit as usize;
        let mut records = ledger.view.records_where(&filter, self.page.from, limit + 1).await?;
        let next = records.get(limit).map(|(id, _)| *id);
        records.truncate(limit);

        let ids = Vec::from_iter(records.iter().map(|(id, _)| *id));
        let (readers, retention) =
            (ledger.view.readers_among(&ids).await?, ledger.view.retention_among(&ids).await?);
        let row = |(id, record): &(_, _)| {
            summary(&ledger, *id, record, readers.get(id)).and(retention::status(&retention[id]))
        };
        let mut columns = vec!["record", "status", "version", "mutable", "private", "block", "time", "owner"];
        columns.extend(retention.values().any(|it| it.retain_until.is_some()).then_some("retain_until"));
        columns.extend(retention.values().any(RetentionStatus::is_held).then_some("on_hold"));
        Ok(Reply::table("records", records.iter().map(row).collect(), &columns).continued("--from", next))
    }
}

fn summary(ledger: &Ledger, id: RecordId, record: &Record<AccountId>, readers: Option<&Policy>) -> Fields {
    fields! {
        "record": id,
        "status": record.state.word(),
        "version": record.version,
        "digest": Cell::string(record.digest),
        "block": record.block,
        "owner": ledger.account(&record.owner),
        "time": time(record.time),
        "mutable": record.hash.is_some(),
        "private": readers.is_some(),
        "readers": readers.map(Cell::string),
        "content_id": record.state.content().map(Cell::string),
    }
}

#[derive(Args)]
pub struct History {
    /// Its id
    id: u64,
    #[command(flatten)]
    page: Page,
}

impl History {
    pub async fn run(self, context: &Context, target: fn(u64) -> Target) -> Result<Reply> {
        let (ledger, target) = (context.ledger().await?, target(self.id));
        let latest = match target {
            Target::Record(id) => ledger.view.record(id).await?.version,
            Target::Block(index) => ledger.view.block(index).await?.version,
        };
        let from = self.page.from.try_into().unwrap_or(Version::MAX);
        let entries = ledger.view.versions(target, from, self.page.limit).await?;
        let rows =
            entries.iter().zip(self.page.from..).map(|((_, entry), version)| step(&ledger, target, version, entry));
        let columns = ["version", "action", "by", "token", "height", "time"];
        Ok(Reply::table("versions", rows.collect(), &columns)
            .continued("--from", self.page.next(u64::from(latest) + 1)))
    }
}

fn step(ledger: &Ledger, target: Target, version: u64, entry: &Entry<AccountId>) -> Fields {
    let warrant = entry.action.warrant();
    let state = if let Target::Record(id) = target { entry.action.outcome_for(id) } else { None };
    let action = match (&entry.action, state) {
        (Action::RecordSubmitted { .. } | Action::LotSubmitted(_), _) => "submitted",
        (Action::BlockSealed { .. }, _) => "sealed",
        (Action::BlockEdited { .. }, Some(RecordState::Live(_))) => "inserted",
        (_, Some(gone @ (RecordState::Erased | RecordState::Removed))) => gone.word(),
        _ => "edited",
    };
    let content = state.and_then(|state| state.content());
    fields! {
        "version": version,
        "action": action,
        "by": entry.action.author().map(|id| ledger.account(id)),
        "token": warrant.map(|warrant| warrant.token),
        "height": entry.height,
        "time": time(entry.time),
        "content_id": content.map(Cell::string),
    }
}
