//! `node`.

use crate::{
    context::{Context, time},
    output::{Cell, Reply, fields},
};
use anyhow::Result;
use cdedit_client::chain::View;
use cdedit_primitives::ledger::Listing;
use clap::Subcommand;

#[derive(Subcommand)]
pub enum Command {
    /// List the nodes that get content, and those that have left
    List,
}

impl Command {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let Self::List = self;
        listing(&context.chain().await?.finalized().await?).await
    }
}

pub async fn listing(view: &View) -> Result<Reply> {
    let losses = view.losses().await?;
    let row = |Listing { node, name, joined, left, wipe }: Listing| {
        fields! {
            "peer_id": Cell::string(node),
            "name": Cell::string(name),
            "status": if left.is_some() { "left" } else { "listed" },
            "joined": time(joined.time),
            "joined_at": joined.height,
            "left": left.map(|left| time(left.time)),
            "left_at": left.map(|left| left.height),
            "wiped": wipe.map(|wipe| time(wipe.statement.time)),
            "lost": losses.iter().find(|loss| loss.node == node).map(|loss| time(loss.recorded.time)),
        }
    };
    let rows = view.all_listings().await?.into_iter().map(row).collect();
    Ok(Reply::table("nodes", rows, &["name", "status", "joined", "left", "wiped", "lost", "peer_id"]))
}
