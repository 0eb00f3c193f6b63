//! `request` and `fulfil`.

use super::{
    Page, StoringArgs, edits,
    overrides::Corrections,
    reading::{if_readable, preview},
};
use crate::{
    context::{Context, Ledger, time},
    output::{Fields, Reply, fields},
};
use anyhow::{Context as _, Result, bail, ensure};
use cdedit_client::{AccountId, ContentError, Error, InputError, NodeError, Source};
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
    /// The content that it should have. Without one, only its labels change
    #[arg(required_unless_present_any = ["erase", "about", "unlabelled"])]
    file: Option<PathBuf>,
    /// Ask for erasure. That holds no deposit, never expires, and replaces a waiting correction
    #[arg(long, conflicts_with_all = ["file", "keep", "about", "unlabelled"])]
    erase: bool,
    #[command(flatten)]
    storing: StoringArgs,
    #[command(flatten)]
    overrides: Corrections,
}

#[derive(Subcommand)]
enum Command {
    /// List the requests that wait for a modifier
    List {
        /// Also those that have ended
        #[arg(long)]
        all: bool,
        /// Only the erasures that are past their deadline
        #[arg(long)]
        overdue: bool,
        #[command(flatten)]
        page: Page,
    },
    /// Show a request, and how it ended if it has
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
                let client = context.client().await?.overriding(self.overrides.into());
                let request = match content {
                    None if !self.erase => client.request_labels(record, &self.storing.into()).await?,
                    content => client.request_edit(record, content, &self.storing.into()).await?,
                };
                let is_held = client.chain().best().await?.retention_of(record).await?.is_held();
                let sentence = match is_held {
                    true => format!(
                        "Request {request} is taken, and waits for the CA to release record {record}, which is on hold."
                    ),
                    false => format!("Request {request} waits for a modifier to run `cdedit fulfil {request}`."),
                };
                Ok(Reply::says(sentence, fields! { "request": request, "record": record, "on_hold": is_held }))
            }
            Some(Command::List { all, overdue, page }) => list(&context.ledger().await?, all, overdue, page).await,
            Some(Command::Show { request: id, out }) => {
                let ledger = context.ledger().await?;
                let is_final = id < ledger.overview.requests;
                let view = if is_final { ledger.view.clone() } else { ledger.chain.best().await? };
                let mut request = view.request_state(id).await?;
                let proposal = match &request.open {
                    Some(_) => match context.reader(&ledger.chain).proposal(id).await {
                        // It has ended since that block.
                        Err(Error::Input(InputError::RequestNotOpen { .. })) => {
                            request = ledger.chain.finalized().await?.request_state(id).await?;
                            None
                        }
                        Err(error @ Error::Content(ContentError::Missing(_) | ContentError::Syncing)) => {
                            bail!(error)
                        }
                        read if out.is_none() => if_readable(read).flatten(),
                        read => read?,
                    },
                    None => None,
                };
                if let Some(path) = out {
                    ensure!(!request.erasure, "the request is for erasure, and proposes no content");
                    let ended = || format!("the request is {}, so it no longer proposes content", request.status);
                    let (_, bytes) = proposal.as_ref().with_context(ended)?;
                    let mut file = cdedit_client::files::NewFile::create(&path)?;
                    file.write_all(bytes)?;
                    file.finish()?;
                }
                let record = view.record(request.record).await?;
                let details = describe(&ledger, id, &request, &record);
                Ok(Reply::details(details.and(preview(proposal.as_ref()))))
            }
            Some(Command::Withdraw { request }) => {
                context.client().await?.withdraw_request(request).await?;
                Ok(Reply::says(format!("Request {request} is withdrawn."), fields! { "request": request }))
            }
        }
    }
}

pub async fn fulfil(context: &Context, request: RequestId, overrides: Corrections) -> Result<Reply> {
    let edited = context.editor_overriding(overrides.into()).await?.fulfil(request).await?;
    Ok(edits::reply(&[edited], "as its owner asked").with(fields! { "request": request }))
}

async fn list(ledger: &Ledger, all: bool, overdue: bool, page: Page) -> Result<Reply> {
    let (requests, next) = if all && !overdue {
        let requests = ledger.view.request_states(page.from, page.limit).await?;
        let expected = ledger.overview.requests.saturating_sub(page.from).min(page.limit.into());
        ensure!(requests.len() as u64 == expected, Error::Node(NodeError::StillIndexing));
        (requests, page.next(ledger.overview.requests))
    } else {
        let mut open = ledger.view.all_open_request_states().await?;
        open.retain(|(id, request)| *id >= page.from && (!overdue || request.status == RequestStatus::Overdue));
        let next = open.get(page.limit as usize).map(|(id, _)| *id);
        open.truncate(page.limit as usize);
        (open, next)
    };
    let records = ledger.view.records_among(&requests.iter().map(|(_, it)| it.record).collect()).await?;
    let rows = requests.iter().map(|(id, it)| describe(ledger, *id, it, &records[&it.record]));
    let end = if all { "ended" } else { "deadline" };
    let columns = ["request", "status", "record", "record_status", "outcome", "made", end, "owner"];
    Ok(Reply::table("requests", rows.collect(), &columns).continued("--from", next))
}

fn describe(
    ledger: &Ledger,
    id: RequestId,
    request: &RequestState<AccountId>,
    record: &Record<AccountId>,
) -> Fields {
    let open = request.open.as_ref();
    fields! {
        "request": id,
        "status": request.status.word(),
        "record": request.record,
        "record_status": record.state.word(),
        "version": open.map(|open| open.version),
        "outcome": if request.erasure { "erase" } else { "replace" },
        "owner": ledger.account(&request.owner),
        "deposit": ledger.amount(open.map_or(0, |open| open.deposit)),
        "made": request.made.map(|made| time(made.time)),
        "deadline": open.map(|open| ledger.deadline(open.expires_at)),
        "ended": request.ended.map(|ended| time(ended.time)),
    }
}
