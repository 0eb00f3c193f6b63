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
    let ledger = context.ledger().await?;
    let (store, overview) = (ledger.chain.store_status().await?, &ledger.overview);
    let (view, requests) = (&ledger.view, ledger.view.all_open_request_states().await?);
    let (gate, backlog) = (ledger.chain.gate_status().await?, view.backlog().await?);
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
        "standing": gate.map(|gate| gate.standing.word()),
        "members_only": gate.is_some_and(|gate| gate.members_only),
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
        "requests": requests.len(),
        "overdue": backlog.overdue.len(),
        "due": backlog.due.len(),
        "on_hold": backlog.on_hold.len(),
        "history_length": overview.history.length,
        "history_hash": Cell::string(overview.history.hash),
    };
    Ok(Reply::details(status.and(authority::head(view.authority().await?))))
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
                let rows = outbox.list()?.into_iter().map(|entry| {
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
                let leftovers = outbox.finish(&Chain::connect(&context.url).await?).await?;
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
                outbox.discard(&entry)?;
                Ok(Reply::says(format!("Entry {entry} is wiped."), fields! { "entry": entry.as_str() }))
            }
        }
    }
}
