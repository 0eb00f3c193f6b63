//! `block`.

use super::{Page, StoringArgs, audit::audit, overrides::Corrections, records::History, sources, tokens::id_list};
use crate::{
    context::{Context, time},
    output::{Cell, Fields, Reply, fields},
    parse,
};
use anyhow::Result;
use cdedit_client::BlockChange;
use cdedit_primitives::{ledger::*, policy::Policy};
use clap::{ArgGroup, Args, Subcommand};
use std::{collections::BTreeSet, path::PathBuf};

#[derive(Subcommand)]
pub enum Command {
    /// List ledger blocks
    List(Page),
    /// Show a ledger block
    Show {
        /// The block's number
        block: BlockIndex,
    },
    /// Remove records from a ledger block, and insert new ones
    Edit(Edit),
    /// Show who made each version of a ledger block
    History(History),
    /// Check every version of a ledger block again
    Audit {
        /// The block's number
        block: BlockIndex,
    },
}

#[derive(Args)]
#[command(group = ArgGroup::new("changes").required(true).multiple(true))]
pub struct Edit {
    /// The block's number
    block: BlockIndex,
    /// The records to remove for good, as in 1,2,5..9
    #[arg(long, group = "changes", value_name = "IDS", value_parser = parse::ids)]
    remove: Vec<BTreeSet<RecordId>>,
    /// A file to append as an immutable record, with the owner and retention of what is removed. Repeat it for several
    #[arg(long, group = "changes", value_name = "FILE")]
    insert: Vec<PathBuf>,
    /// Whose attributes may read what is inserted [default: as for the private records that are removed, or anyone]
    #[arg(long, requires = "insert", value_name = "POLICY", value_parser = parse::names::<Policy>)]
    readers: Option<Policy>,
    /// Use this token, and not a new one for just this edit
    #[arg(long, value_name = "T")]
    token: Option<TokenId>,
    #[command(flatten)]
    storing: StoringArgs,
    #[command(flatten)]
    overrides: Corrections,
}

impl Command {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        match self {
            Self::List(page) => {
                let ledger = context.ledger().await?;
                let rows = ledger.view.blocks(page.from, page.limit).await?.iter().map(describe).collect();
                let columns = ["block", "version", "mutable", "time", "hash"];
                Ok(Reply::table("blocks", rows, &columns).continued("--from", page.next(ledger.overview.blocks)))
            }
            Self::Show { block } => {
                let view = context.chain().await?.finalized().await?;
                let summary = describe(&view.block(block).await?);
                let records: Vec<_> = view.leaves(block).await?.iter().map(|leaf| leaf.record).collect();
                Ok(Reply::details(summary.and(fields! {
                    "records": id_list(&records),
                    "policy": view.capsule(Target::Block(block)).await?.map(|capsule| Cell::string(capsule.access.policy)),
                    "locked_by": view.blocker(&Targets::Blocks { first: block, count: 1 }).await?,
                })))
            }
            Self::Edit(edit) => edit.run(context).await,
            Self::History(history) => history.run(context, Target::Block).await,
            Self::Audit { block } => audit(context, Target::Block(block)).await,
        }
    }
}

impl Edit {
    async fn run(self, context: &Context) -> Result<Reply> {
        let remove = BTreeSet::from_iter(self.remove.into_iter().flatten());
        let insert = sources(self.insert.iter().map(PathBuf::as_path))?;
        let change = BlockChange { block: self.block, remove: remove.clone(), insert, version: None };
        let mut storing = cdedit_client::Storing::from(self.storing);
        storing.readers = self.readers;
        let edited = context
            .editor_overriding(self.overrides.into())
            .await?
            .edit_block(change, self.token, &storing)
            .await?;
        Ok(Reply::details(describe(&edited.block).and(fields! {
            "removed": id_list(&Vec::from_iter(remove)),
            "inserted": id_list(&edited.inserted),
            "token": edited.block.last_token,
        })))
    }
}

fn describe(block: &Block) -> Fields {
    fields! {
        "block": block.header.index,
        "hash": Cell::string(block.hash),
        "parent": Cell::string(block.header.parent),
        "tx_root": Cell::string(block.header.tx_root),
        "version": block.version,
        "mutable": block.chameleon.is_some(),
        "time": time(block.header.time),
        "sealed_at": block.sealed_at,
    }
}
