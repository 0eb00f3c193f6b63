//! `request` and `fulfil`.

use super::{Page, StoringArgs, edits, records::preview};
use crate::{
    context::{Context, Ledger},
    output::{Fields, Reply, fields},
};
use anyhow::{Context as _, Result};
use cdedit_client::{AccountId, Source};
use cdedit_primitives::ledger::*;
use clap::{Args, Subcommand};
use std::{io::Write, path::PathBuf};

#[derive(Args)]
#[command(subcommand_negates_reqs = true)]
pub struct Request {
    #[command(subcommand)]
    command: Option<Command>,
    /// The record's id
    #[arg(required = true)]
    id: Option<RecordId>,
    /// The content that it should have
    #[arg(required_unless_present = "erase")]
    file: Option<PathBuf>,
    /// Ask for erasure
    #[arg(long, conflicts_with_all = ["file", "keep"])]
    erase: bool,
    #[command(flatten)]
    storing: StoringArgs,
}

#[derive(Subcommand)]
enum Command {
    /// List the requests that wait for a modifier
    List(Page),
    /// Show a waiting request
    Show {
        /// The request's id
        request: RequestId,
        /// Save all of the proposed content in this new file
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Take back your own request
    Withdraw {
        /// The request's id
        request: RequestId,
    },
}

impl Request {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        match self.command {
            None => {
                let (record, content) =
                    (self.id.context("name a record")?, self.file.as_deref().map(Source::from_argument));
                let request = context.client().await?.request_edit(record, content, &self.storing.into()).await?;
                let sentence = format!("Request {request} waits for a modifier to run `cdedit fulfil {request}`.");
                Ok(Reply::says(sentence, fields! { "request": request, "record": record }))
            }
            Some(Command::List(page)) => {
                let ledger = context.ledger().await?;
                let mut open = ledger.view.all_requests().await?.into_iter().filter(|(id, _)| *id >= page.from);
                let rows = open
                    .by_ref()
                    .take(page.limit as usize)
                    .map(|(id, request)| describe(&ledger, id, &request))
                    .collect();
                let columns = ["request", "record", "version", "outcome", "deadline", "owner"];
                Ok(Reply::table("requests", rows, &columns).continued("--from", open.next().map(|(id, _)| id)))
            }
            Some(Command::Show { request: id, out }) => {
                let ledger = context.ledger().await?;
                let request = ledger.chain.open_request(id).await?;
                let proposal = ledger.chain.proposal(id, &request).await?;
                if let Some(path) = out {
                    let mut file = cdedit_client::files::NewFile::create(&path)?;
                    file.write_all(
                        proposal.as_deref().context("the request is for erasure, and proposes no content")?,
                    )?;
                    file.finish()?;
                }
                let content = fields! { "size": proposal.as_ref().map(Vec::len), "preview": proposal.as_deref().map(preview) };
                Ok(Reply::details(describe(&ledger, id, &request).and(content)))
            }
            Some(Command::Withdraw { request }) => {
                context.client().await?.withdraw_request(request).await?;
                Ok(Reply::says(format!("Request {request} is withdrawn."), fields! { "request": request }))
            }
        }
    }
}

pub async fn fulfil(context: &Context, request: RequestId) -> Result<Reply> {
    let edited = context.editor().await?.fulfil(request).await?;
    Ok(edits::reply(&[edited], "as its owner asked").with(fields! { "request": request }))
}

fn describe(ledger: &Ledger, id: RequestId, request: &OwnerRequest<AccountId>) -> Fields {
    fields! {
        "request": id,
        "record": request.record,
        "version": request.version,
        "outcome": if request.outcome == Outcome::Erase { "erase" } else { "replace" },
        "owner": ledger.account(&request.owner),
        "deposit": ledger.amount(request.deposit),
        "deadline": ledger.deadline(request.expires_at),
    }
}
