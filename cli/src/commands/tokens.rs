//! `token`.

use super::Page;
use crate::{
    context::{Context, Ledger},
    output::{Cell, Fields, Reply, fields},
    parse,
};
use anyhow::Result;
use cdedit_client::{AccountId, Error, InputError};
use cdedit_primitives::ledger::*;
use clap::{ArgGroup, Subcommand, value_parser};
use std::{collections::BTreeSet, ops::RangeInclusive};

#[derive(Subcommand)]
pub enum Command {
    /// Ask the token service for a token, and wait for its answer
    #[command(group = ArgGroup::new("targets").required(true))]
    Request {
        /// The records that it may edit, as in 1,2,5..9
        #[arg(long, group = "targets", value_name = "IDS", value_parser = parse::ids)]
        records: Option<BTreeSet<RecordId>>,
        /// How many edits it allows among them [default: one for each record]
        #[arg(long, value_name = "N", conflicts_with = "blocks", value_parser = value_parser!(u32).range(1..))]
        edits: Option<u32>,
        /// The ledger blocks that it may edit once each, as in 3 or 3..5
        #[arg(long, group = "targets", value_name = "RANGE", value_parser = parse::range)]
        blocks: Option<RangeInclusive<BlockIndex>>,
        /// Return once the request is made
        #[arg(long)]
        no_wait: bool,
    },
    /// List tokens and requests for them
    List(Page),
    /// Show a token
    Show {
        /// The token's id
        token: TokenId,
    },
    /// End a token or a request for one. For its holder, the CA and the token service
    Revoke {
        /// The token's id
        token: TokenId,
    },
}

impl Command {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        match self {
            Self::Request { records, edits, blocks, no_wait } => {
                let (client, targets) = (context.client().await?, targets(records, blocks)?);
                let edits = edits.unwrap_or(targets.count());
                let token = match no_wait {
                    true => client.queue_token_request(targets, edits).await?,
                    false => client.request_token(targets, edits).await?,
                };
                show(&context.ledger_on(client.chain().clone()).await?, token).await
            }
            Self::List(page) => {
                let ledger = context.ledger().await?;
                let tokens = ledger.view.tokens(page.from, page.limit).await?;
                let marked =
                    ledger.view.erasure_only_among(&Vec::from_iter(tokens.iter().map(|(id, _)| *id))).await?;
                let rows =
                    tokens.iter().map(|(id, state)| describe(&ledger, *id, state, marked.contains(id))).collect();
                let columns = ["token", "status", "kind", "used", "edits", "held", "holder", "records", "blocks"];
                Ok(Reply::table("tokens", rows, &columns).continued("--from", page.next(ledger.overview.tokens)))
            }
            Self::Show { token } => show(&context.ledger().await?, token).await,
            Self::Revoke { token } => {
                context.client().await?.revoke_token(token).await?;
                Ok(Reply::says(format!("Token {token} has ended, and locks nothing."), fields! { "token": token }))
            }
        }
    }
}

fn targets(
    records: Option<BTreeSet<RecordId>>,
    blocks: Option<RangeInclusive<BlockIndex>>,
) -> Result<Targets, Error> {
    if let Some(blocks) = blocks {
        return Ok(Targets::Blocks { first: *blocks.start(), count: blocks.count() as u32 });
    }
    let records = Vec::from_iter(records.into_iter().flatten());
    let (found, limit) = (records.len() as u64, Limits::STANDARD.token_edits);
    List::try_from(records)
        .map(Targets::Records)
        .map_err(|_| Error::Input(InputError::OverLimit { what: "targets of a token", found, limit }))
}

async fn show(ledger: &Ledger, token: TokenId) -> Result<Reply> {
    let erasure_only = !ledger.view.erasure_only_among(&[token]).await?.is_empty();
    Ok(Reply::details(describe(ledger, token, &ledger.view.token(token).await?, erasure_only)))
}

fn describe(ledger: &Ledger, id: TokenId, state: &TokenState<AccountId>, erasure_only: bool) -> Fields {
    let Terms { holder, kind, edits, targets, pin, deposit } = &state.terms;
    let (records, blocks) = match targets {
        Targets::Records(ids) => (ids.to_vec(), Vec::new()),
        Targets::Rows(lots) => (lots.iter().flat_map(Rows::records).collect(), Vec::new()),
        Targets::Blocks { first, count } => (Vec::new(), (*first..).take(*count as usize).collect()),
    };
    fields! {
        "token": id,
        "status": state.status.word(),
        "reason": state.status.rejection().map(Rejection::word),
        "kind": kind.word(),
        "erasure_only": erasure_only,
        "holder": ledger.account(holder),
        "records": id_list(&records),
        "blocks": id_list(&blocks),
        "edits": *edits,
        "used": state.used,
        "request": pin.map(|pin| pin.request),
        "deposit": ledger.amount(*deposit),
        "held": ledger.amount(state.held),
        "deadline": state.deadline.map(|height| ledger.deadline(height)),
        "open_reports": state.open_reports,
    }
}

/// Ids, which people see as they would type them: `1,2,5..9`.
pub fn id_list(ids: &[u64]) -> Cell {
    let cell: Cell = ids.iter().copied().collect();
    if ids.is_empty() { cell } else { cell.shown_as(cdedit_client::text::list_ids(ids)) }
}
