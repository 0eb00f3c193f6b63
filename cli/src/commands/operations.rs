//! `status` and `outbox`.

use super::authority::{self, periods};
use crate::{
    context::{Context, time},
    output::{Cell, Reply, fields},
};
use anyhow::{Result, ensure};
use cdedit_client::{Chain, Error};
use clap::Subcommand;

pub async fn status(context: &Context) -> Result<Reply> {
    let (ledger, is_current) = context.any_ledger().await?;
    let (store, overview, view) = (ledger.chain.store_status().await?, &ledger.overview, &ledger.view);
    let gate = ledger.chain.gate_status().await?;
    let stall = ledger.chain.stall().await?;
    let silent = stall.iter().flat_map(|stall| &stall.silent).map(|who| ledger.account(who));
    let status = fields! {
        "held": store.held,
        "held_bytes": store.held_bytes,
        "missing": store.missing,
        "erased": store.erased,
        "syncing": store.syncing,
        "finalized": store.finalized,
        "stalled": stall.is_some() || ledger.chain.is_stalled(),
        "stalled_since": stall.as_ref().map(|stall| time(stall.since)),
        "silent_validators": silent.collect::<Cell>(),
        "reconciled": store.reconciled,
        "peers": store.peers,
        "peer_id": Cell::string(ledger.chain.node_id().await?),
        "standing": gate.standing.word(),
        "members_only": gate.members_only,
        "chain": Cell::string(ledger.chain.id()),
        "development": overview.development,
        "ca": overview.ca.map(|ca| ledger.account(&ca)),
        "sudo": view.sudo_key().await?.map(|sudo| ledger.account(&sudo)),
        "spec_version": view.runtime_version().await?.spec_version,
        "token_service": overview.service.as_ref().map(|service| ledger.account(&service.account)),
        "block_policy": overview.block_policy.as_ref().map(Cell::string),
        "epochs": overview.epochs,
        "periods": periods(&overview.periods),
        "records": overview.records,
        "unsealed": overview.unsealed,
        "blocks": overview.blocks,
        "history_length": overview.history.length,
        "history_hash": Cell::string(overview.history.hash),
    };
    if !is_current {
        let next = "The chain's runtime is older than this release. Until the CA runs `cdedit ca upgrade`, no other command works.";
        return Ok(Reply::details(status.and(fields! { "needs_upgrade": true })).line(next));
    }
    let (requests, backlog) = (view.all_open_request_states().await?, view.backlog().await?);
    let waiting = fields! {
        "requests": requests.len(),
        "overdue": backlog.overdue.len(),
        "due": backlog.due.len(),
        "on_hold": backlog.on_hold.len(),
    };
    Ok(Reply::details(status.and(waiting).and(authority::head(view.authority_head().await?))))
}

#[derive(Subcommand)]
pub enum Outbox {
    /// List the content that is not yet known to be stored, with no node
    List,
    /// Store it. Every command that reaches a node does this first
    Finish,
    /// Wipe an entry. If its call is on the chain and no node has its content, the content is lost
    Drop {
        /// The entry's name
        entry: String,
    },
}

impl Outbox {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let outbox = context.home.outbox();
        match self {
            Self::List => {
                let rows = outbox.list().await?.into_iter().map(|entry| {
                    fields! {
                        "entry": entry.name.as_str(),
                        "command": entry.about.as_str(),
                        "author": Cell::string(entry.author),
                        "chain": Cell::string(entry.chain),
                        "contents": entry.contents.iter().map(Cell::string).collect::<Cell>().shown_as(entry.contents.len()),
                        "busy": entry.busy,
                    }
                });
                Ok(Reply::table("entries", rows.collect(), &["entry", "command", "contents", "busy", "author"]))
            }
            Self::Finish => {
                let chain = Chain::connect(&context.url).await?;
                context.home.watch(&chain).await?;
                let leftovers = outbox.finish(&chain, &context.home).await?;
                let finished = leftovers.iter().filter(|left| left.result.is_ok()).count();
                let refused = leftovers.iter().filter(|left| matches!(left.result, Err(Error::Refused(_)))).count();
                let stuck = leftovers.len() - finished - refused;
                ensure!(
                    stuck == 0,
                    "{stuck} of the outbox's entries could not be finished. Mend the cause above, and try again"
                );
                let sentence = format!("Finished {finished}, and wiped {refused} that the chain refused.");
                Ok(Reply::says(sentence, fields! { "finished": finished, "refused": refused }))
            }
            Self::Drop { entry } => {
                outbox.discard(&entry).await?;
                Ok(Reply::says(format!("Entry {entry} is wiped."), fields! { "entry": entry.as_str() }))
            }
        }
    }
}
