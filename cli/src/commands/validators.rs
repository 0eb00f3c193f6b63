//! `validator`.

use super::ca::Delivery;
use crate::{
    context::Context,
    output::{Cell, Reply, fields, note},
    parse, prompt,
};
use anyhow::{Context as _, Result, ensure};
use cdedit_client::chain::{Call, SessionKeys};
use clap::Subcommand;
use std::{
    collections::BTreeSet,
    io::{self, IsTerminal},
};

#[derive(Subcommand)]
pub enum Validator {
    /// List the validators
    List,
    /// Register the session keys of the account of --as. The node at --url makes them
    SetKeys {
        /// Use these keys, as `cdedit-node session-keys --owner` prints them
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
    /// As the holder of the sudo key, make a stalled chain go on without validators that are lost for good
    Recover {
        /// Their names or addresses, which `cdedit status` shows as silent
        #[arg(required = true, value_name = "WHO")]
        lost: Vec<String>,
        /// Do not ask first
        #[arg(long, short)]
        yes: bool,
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
            Self::Recover { lost, yes, delivery } => recover(context, &delivery, &lost, yes).await,
        }
    }
}

async fn change_set(context: &Context, delivery: &Delivery, call: &str, who: &str, verb: &str) -> Result<Reply> {
    let ca = delivery.authority(context).await?;
    let id = ca.address(who).await?;
    let sentence = format!("{who} {verb} the validators within two sessions. `cdedit validator list` shows when.");
    ca.send(Call::new("Validators", call, id), Reply::says(sentence, fields! { "account": Cell::string(id) })).await
}

async fn recover(context: &Context, delivery: &Delivery, names: &[String], yes: bool) -> Result<Reply> {
    let sudo = delivery.unchecked(context).await?;
    let (ledger, mut lost) = (&sudo.ledger, Vec::new());
    let key =
        ledger.view.sudo_key().await?.context("this chain has no sudo key, and only that can force a change")?;
    sudo.ensure_signer(&key, "does not hold the sudo key")?;
    for name in names {
        lost.push(sudo.address(name).await?);
    }
    let recovery = ledger.chain.plan_recovery(&lost).await?;
    let remaining: Cell = recovery.remaining.iter().map(|who| ledger.account(who)).collect();
    note(&format!(
        "Finality will go on with {} alone. If the others still run, and are only cut off from here, this splits the \
         chain for good.",
        remaining.text()
    ));
    let done = Reply::says(
        "Blocks are final again. Take the lost nodes off the list with `cdedit ca node remove --lost`.",
        fields! { "validators": remaining },
    );
    let Some(account) = &sudo.account else {
        let Some(call) = recovery.next_call().await? else { return Ok(done) };
        note("Once the multisig has made this call, run this again. A recovery takes two.");
        return sudo.send(call, done).await;
    };
    if !yes {
        ensure!(io::stdin().is_terminal(), "there is no terminal to ask at. Ask their operators, then add --yes");
        ensure!(
            prompt::agrees(io::stdin(), "Are they lost for good?")?,
            "the answer is not yes, so nothing is changed"
        );
    }
    note("This takes about 25 blocks.");
    recovery.run(account).await?;
    Ok(done)
}
