//! The commands. Each module has the arguments and the printing of one group.

mod accounts;
mod audit;
mod authority;
mod blocks;
mod ca;
mod edits;
mod forget;
pub mod import;
mod manual;
mod members;
mod nodes;
mod operations;
mod overrides;
mod policy;
mod reading;
mod receipts;
mod records;
mod reports;
mod requests;
mod retention;
mod search;
mod services;
mod submit;
mod tokens;
mod validators;

use crate::{context::Context, output::Reply, parse};
use anyhow::Result;
use cdedit_client::{Source, Storing, chain::PAGE};
use cdedit_primitives::ledger::{RecordId, RequestId, Target};
use clap::{Args, Subcommand, value_parser};
use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

#[derive(Subcommand)]
pub enum Command {
    /// Store a file as a new record
    Submit(submit::Submit),
    /// Store each row of a CSV, TSV or JSON file as a record
    Import(Box<import::Import>),
    /// Write a record's content
    Cat(reading::Cat),
    /// Write a content that --keep saved
    Open(reading::Open),
    /// Show a record
    Show {
        /// The record's id
        id: RecordId,
    },
    /// List records
    List(records::Listing),
    /// Find the records that name a person
    Find(search::Find),
    /// Erase the records that name a person, and prove it
    Forget(forget::Forget),
    /// As an owner, set when records are due for erasure
    Retain(retention::Retain),
    /// Show who made each version of a record
    History(records::History),
    /// Give records new content, all in one extrinsic
    Edit(edits::Edit),
    /// Erase the content of records
    Erase(edits::Erase),
    /// Have every node sign that it has erased records, or check such a receipt
    #[command(subcommand_negates_reqs = true)]
    Receipt {
        #[command(subcommand)]
        command: Option<ReceiptCommand>,
        #[command(flatten)]
        gather: receipts::Gather,
    },
    /// Request, show and revoke edit tokens
    #[command(subcommand)]
    Token(tokens::Command),
    /// Show and edit ledger blocks
    #[command(subcommand)]
    Block(blocks::Command),
    /// As an owner, ask for a record to be corrected or erased
    Request(requests::Request),
    /// As a modifier, make the edit that an owner asked for
    #[command(alias = "fulfill")]
    Fulfil {
        /// The request's id
        request: RequestId,
        #[command(flatten)]
        overrides: overrides::Corrections,
    },
    /// As an owner, report an edit to the CA
    Report(reports::Report),
    /// Check every version of a record again
    Audit {
        /// The record's id
        id: RecordId,
    },
    /// List the authority log: who was allowed what, and when
    Authority(Page),
    /// Write the whole ledger to a file for an auditor
    Export(audit::Export),
    /// Check the whole ledger, from an export or from the node
    Verify(audit::Verify),
    /// Show members
    #[command(subcommand)]
    Member(members::Command),
    /// Make and show accounts, and move funds
    #[command(subcommand)]
    Account(accounts::Command),
    /// Import and show attribute keys
    #[command(subcommand)]
    Key(accounts::KeyCommand),
    /// Try a policy, with no node
    #[command(subcommand)]
    Policy(policy::Command),
    /// Act as the certificate authority
    Ca(ca::Ca),
    /// Run the privilege token service
    #[command(subcommand)]
    Pts(services::Pts),
    /// Run the sealer
    #[command(subcommand)]
    Sealer(services::Sealer),
    /// Run the eraser
    #[command(subcommand)]
    Eraser(services::Eraser),
    /// Show and change the validators
    #[command(subcommand)]
    Validator(validators::Validator),
    /// Show the list of nodes
    #[command(subcommand)]
    Node(nodes::Command),
    /// Show the chain, and what the node holds, lacks and has erased
    Status,
    /// Show and finish what interrupted commands have left
    #[command(subcommand)]
    Outbox(operations::Outbox),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the manual pages
    Man {
        /// The folder for them
        dir: PathBuf,
    },
}

#[derive(Subcommand)]
pub enum ReceiptCommand {
    /// Check a receipt against a node that you trust
    Verify(receipts::Verify),
    /// Erase again what receipts cover, after the chain was turned back
    Replay(forget::Replay),
}

impl Command {
    pub fn is_service(&self) -> bool {
        matches!(self, Self::Pts(services::Pts::Serve { .. }) | Self::Sealer(_) | Self::Eraser(_))
    }

    pub async fn run(self, context: &Context) -> Result<Reply> {
        match self {
            Self::Submit(command) => command.run(context).await,
            Self::Import(command) => command.run(context).await,
            Self::Cat(command) => command.run(context).await,
            Self::Open(command) => command.run(context).await,
            Self::Show { id } => records::show(context, id).await,
            Self::List(command) => command.run(context).await,
            Self::Find(command) => command.run(context).await,
            Self::Forget(command) => command.run(context).await,
            Self::Retain(command) => command.run(context).await,
            Self::History(command) => command.run(context, Target::Record).await,
            Self::Edit(command) => command.run(context).await,
            Self::Erase(command) => command.run(context).await,
            Self::Receipt { command: None, gather } => gather.run(context).await,
            Self::Receipt { command: Some(ReceiptCommand::Verify(command)), .. } => command.run(context).await,
            Self::Receipt { command: Some(ReceiptCommand::Replay(command)), .. } => command.run(context).await,
            Self::Token(command) => command.run(context).await,
            Self::Block(command) => command.run(context).await,
            Self::Request(command) => command.run(context).await,
            Self::Fulfil { request, overrides } => requests::fulfil(context, request, overrides).await,
            Self::Report(command) => command.run(context).await,
            Self::Audit { id } => audit::audit(context, Target::Record(id)).await,
            Self::Authority(page) => authority::list(context, page).await,
            Self::Export(command) => command.run(context).await,
            Self::Verify(command) => command.run(context).await,
            Self::Member(command) => command.run(context).await,
            Self::Account(command) => command.run(context).await,
            Self::Key(command) => command.run(context).await,
            Self::Policy(command) => Ok(command.run()),
            Self::Ca(command) => command.run(context).await,
            Self::Pts(command) => command.run(context).await,
            Self::Sealer(command) => command.run(context).await,
            Self::Eraser(command) => command.run(context).await,
            Self::Validator(command) => command.run(context).await,
            Self::Node(command) => command.run(context).await,
            Self::Status => operations::status(context).await,
            Self::Outbox(command) => command.run(context).await,
            Self::Completions { shell } => manual::completions(shell),
            Self::Man { dir } => manual::man(&dir),
        }
    }
}

/// One page of a listing.
#[derive(Args, Clone, Copy)]
pub struct Page {
    /// The first id
    #[arg(long, default_value_t = 0, value_name = "ID")]
    from: u64,
    /// The most to list, up to 512
    #[arg(long, default_value_t = 100, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(PAGE)))]
    limit: u32,
}

impl Page {
    /// Where the next page starts, among `total` consecutive ids.
    fn next(self, total: u64) -> Option<u64> {
        Some(self.from.saturating_add(self.limit.into())).filter(|next| *next < total)
    }
}

#[derive(Args)]
pub struct Records {
    /// The records, as in 1,2,5..9
    #[arg(required = true, value_parser = parse::ids)]
    ids: Vec<BTreeSet<RecordId>>,
}

impl Records {
    pub fn ids(self) -> BTreeSet<RecordId> {
        self.ids.into_iter().flatten().collect()
    }
}

/// How content is stored.
#[derive(Args)]
struct StoringArgs {
    /// Report success only once this many nodes have the content [default: 2, where as many are listed]
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(1..))]
    replicas: Option<u32>,
    /// Save the content and its salt in this new file, as evidence
    #[arg(long, value_name = "FILE")]
    keep: Option<PathBuf>,
    /// A name, address or number of someone whom the content is about, by which even a scan is found. It can be repeated
    #[arg(long, value_name = "TEXT")]
    about: Vec<String>,
    /// Store no file's name, and keep no label of the content that is corrected
    #[arg(long)]
    unlabelled: bool,
}

impl From<StoringArgs> for Storing {
    fn from(arguments: StoringArgs) -> Self {
        let mut storing = Self::default();
        (storing.replicas, storing.keep) = (arguments.replicas.unwrap_or(0), arguments.keep);
        (storing.about, storing.unlabelled) = (arguments.about, arguments.unlabelled);
        storing
    }
}

/// The sources that `paths` name. Standard input can be only one of them.
fn sources<'a>(paths: impl Iterator<Item = &'a Path>) -> Result<Vec<Source>> {
    let sources: Vec<_> = paths.map(Source::from_argument).collect();
    let from_stdin = sources.iter().filter(|source| matches!(source, Source::Stdin)).count();
    anyhow::ensure!(from_stdin < 2, "standard input can be read only once. Give `-` for one file at most");
    Ok(sources)
}
