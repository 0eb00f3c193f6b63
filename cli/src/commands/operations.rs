//! `status`, `validator` and `outbox`.

use super::{
    authority::{self, periods},
    ca::Delivery,
};
use crate::{
    context::Context,
    output::{Cell, Reply, fields},
    parse,
};
use anyhow::{Result, ensure};
use cdedit_client::{
    Chain, Error,
    chain::{Call, SessionKeys},
};
use clap::Subcommand;
use std::collections::BTreeSet;

pub async fn status(context: &Context) -> Result<Reply> {
    let ledger = context.ledger().await?;
    let (store, overview) = (ledger.chain.store_status().await?, &ledger.overview);
    let (view, requests) = (&ledger.view, ledger.view.all_open_request_states().await?);
    let (gate, backlog) = (ledger.chain.gate_status().await?, view.backlog().await?);
    let status = fields! {
        "held": store.held,
        "held_bytes": store.held_bytes,
        "missing": store.missing,
        "erased": store.erased,
        "syncing": store.syncing,
        "finalized": store.finalized,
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
pub enum Validator {
    /// List the validators
    List,
    /// Register the session keys of the account of --as. The node at --url makes them
    SetKeys {
        /// Use these keys, from author_rotateKeysWithOwner on another node
        #[arg(long, requires = "proof", value_name = "HEX", value_parser = parse::hex)]
        keys: Option<Box<[u8]>>,
        /// The proof that came with them
        #[arg(long, requires = "keys", value_name = "HEX", value_parser = parse::hex)]
        proof: Option<Box<[u8]>>,
    },
    /// As the CA, add a validator that has set its keys
    Add {
        /// A name or an address
        who: String,
        #[command(flatten)]
        delivery: Delivery,
    },
    /// As the CA, remove a validator
    Remove {
        /// A name or an address
        who: String,
        #[command(flatten)]
        delivery: Delivery,
    },
}

impl Validator {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        match self {
            Self::List => {
                let ledger = context.ledger().await?;
                let (chosen, active) =
                    (ledger.view.chosen_validators().await?, ledger.view.active_validators().await?);
                let row = |id| {
                    let status = match (chosen.contains(id), active.contains(id)) {
                        (true, true) => "active",
                        (true, false) => "joining",
                        (false, _) => "leaving",
                    };
                    fields! { "account": ledger.account(id), "status": status }
                };
                let rows = BTreeSet::from_iter(chosen.iter().chain(&active)).into_iter().map(row).collect();
                Ok(Reply::table("validators", rows, &["account", "status"]))
            }
            Self::SetKeys { keys, proof } => {
                let client = context.client().await?;
                let session = match keys.zip(proof) {
                    Some((keys, proof)) => SessionKeys { keys: keys.into(), proof: proof.into() },
                    None => client.chain().rotate_session_keys(&client.id()).await?,
                };
                client.execute(Call::set_session_keys(&session)).await?;
                let sentence = format!(
                    "The keys are set. If it is new, the CA can run `cdedit validator add {}`.",
                    client.id()
                );
                Ok(Reply::says(
                    sentence,
                    fields! { "keys": Cell::string(format_args!("0x{}", hex::encode(session.keys))) },
                ))
            }
            Self::Add { who, delivery } => change_set(context, &delivery, "add", &who, "joins").await,
            Self::Remove { who, delivery } => change_set(context, &delivery, "remove", &who, "leaves").await,
        }
    }
}

async fn change_set(context: &Context, delivery: &Delivery, call: &str, who: &str, verb: &str) -> Result<Reply> {
    let ca = delivery.authority(context).await?;
    let id = ca.address(who).await?;
    let sentence = format!("{who} {verb} the validators within two sessions. `cdedit validator list` shows when.");
    ca.send(Call::new("Validators", call, id), Reply::says(sentence, fields! { "account": Cell::string(id) })).await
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
