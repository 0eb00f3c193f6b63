//! `submit`, `show`, `list` and `history`.

use super::{
    Page, StoringArgs,
    reading::{if_readable, preview},
};
use crate::{
    context::{Context, Ledger, time},
    output::{Cell, Fields, Reply, fields},
};
use anyhow::Result;
use cdedit_client::{AccountId, Source, chain::ContentStatus};
use cdedit_primitives::{
    ledger::*,
    policy::{Access, Identity, Policy},
};
use clap::{ArgGroup, Args};
use std::path::PathBuf;

#[derive(Args)]
#[command(group = ArgGroup::new("mutability").required(true))]
pub struct Submit {
    /// The content, which is stored untouched
    file: PathBuf,
    /// Whose attributes may edit it, as in 'dpo and (eu or uk)'
    #[arg(long, group = "mutability")]
    policy: Option<Policy>,
    /// Editors must also be within this identity, as in acme/eu
    #[arg(long, value_name = "PATH", conflicts_with = "immutable")]
    identity: Option<Identity>,
    /// Let only a block edit remove it
    #[arg(long, group = "mutability")]
    immutable: bool,
    /// Encrypt it, so that only you and those with these attributes can read it [default: it is public]
    #[arg(long, value_name = "POLICY")]
    readers: Option<Policy>,
    #[command(flatten)]
    storing: StoringArgs,
}

impl Submit {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let access = self.policy.map(|policy| Access { policy, identity: self.identity });
        let (client, content, storing) =
            (context.client().await?, Source::from_argument(&self.file), self.storing.into());
        let stored = match self.readers {
            Some(readers) => client.submit_private(content, access, readers, &storing).await?,
            None => client.submit(content, access, &storing).await?,
        };
        let sentence = format!("Stored as record {}, with digest {}.", stored.record, stored.digest);
        Ok(Reply::says(sentence, fields! { "record": stored.record, "digest": Cell::string(stored.digest) }))
    }
}

pub async fn show(context: &Context, id: RecordId) -> Result<Reply> {
    let ledger = context.ledger().await?;
    let record = ledger.view.record(id).await?;
    let access = ledger.view.capsule(Target::Record(id)).await?.map(|capsule| capsule.access);
    let readers = ledger.view.readers_of(id).await?;
    let content = match ledger.chain.content_status(record.state.content().as_slice()).await?[..] {
        [ContentStatus::Present] => if_readable(context.reader(&ledger.chain).read(id).await),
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
            .and(fields! {
                "policy": access.as_ref().map(|access| Cell::string(&access.policy)),
                "identity": access.and_then(|access| access.identity).map(Cell::string),
                "epoch": record.hash.map(|hash| hash.epoch),
                "deposit": ledger.amount(record.deposit),
                "locked_by": ledger.view.blocker(&targets).await?,
                "erasure_request": requested,
                "erased_on_request": fulfilled,
            })
            .and(preview(content.as_deref())),
    ))
}

pub async fn list(context: &Context, page: Page) -> Result<Reply> {
    let ledger = context.ledger().await?;
    let records = ledger.view.records(page.from, page.limit).await?;
    let readers = ledger.view.readers_among(&Vec::from_iter(records.iter().map(|(id, _)| *id))).await?;
    let rows = records.iter().map(|(id, record)| summary(&ledger, *id, record, readers.get(id))).collect();
    let columns = ["record", "status", "version", "mutable", "private", "block", "time", "owner"];
    Ok(Reply::table("records", rows, &columns).continued("--from", page.next(ledger.overview.records)))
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
    let (action, author, content) = match (&entry.action, target) {
        (Action::RecordSubmitted { owner, content, .. }, _) => ("submitted", Some(owner), Some(*content)),
        (Action::RecordEdited { content: None, .. }, _) => ("erased", None, None),
        (Action::RecordEdited { content, .. }, _) => ("edited", None, *content),
        (Action::BlockSealed { sealer, .. }, _) => ("sealed", Some(sealer), None),
        (Action::BlockEdited { inserted, .. }, Target::Record(id)) => {
            match inserted.iter().find(|(record, _)| *record == id) {
                Some((_, content)) => ("inserted", None, Some(*content)),
                None => ("removed", None, None),
            }
        }
        _ => ("edited", None, None),
    };
    fields! {
        "version": version,
        "action": action,
        "by": author.or(warrant.map(|warrant| &warrant.editor)).map(|id| ledger.account(id)),
        "token": warrant.map(|warrant| warrant.token),
        "height": entry.height,
        "time": time(entry.time),
        "content_id": content.map(Cell::string),
    }
}
