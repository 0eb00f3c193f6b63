//! `ca node`.

use super::{super::nodes::listing, delivery::Authority};
use crate::output::{Cell, Reply, fields};
use anyhow::{Context as _, Result, ensure};
use cdedit_client::{Source, chain::Call, read_wipe};
use cdedit_primitives::ledger::{NodeId, NodeName};
use clap::Subcommand;
use std::path::PathBuf;

#[derive(Subcommand)]
pub enum Change {
    /// Put a node on the list of those that get content
    Add {
        /// Its peer id [default: that of the node at --url]
        peer_id: Option<NodeId>,
        /// What to call it. The name is public and permanent
        #[arg(long)]
        name: NodeName,
    },
    /// Take a node off the list. It gets no more content, and keeps what it has
    Remove {
        /// Its peer id [default: that of the statement]
        #[arg(required_unless_present = "wiped")]
        peer_id: Option<NodeId>,
        /// Record this statement from `cdedit-node wipe`, also for a node that has left. It can then never rejoin
        #[arg(long, value_name = "FILE")]
        wiped: Option<PathBuf>,
        /// Record that it can sign no wipe, since its key is lost. It can never rejoin, and receipts name it as lost
        #[arg(long, conflicts_with = "wiped")]
        lost: bool,
    },
}

impl Authority<'_> {
    pub(super) async fn change_nodes(&self, change: Change) -> Result<Reply> {
        let (chain, before) = (&self.ledger.chain, self.ledger.view.all_listings().await?);
        let present = Vec::from_iter(before.iter().filter(|stay| stay.left.is_none()).map(|stay| stay.node));
        let (node, call, notice) = match change {
            Change::Add { peer_id, name } => {
                let node = if let Some(node) = peer_id { node } else { chain.node_id().await? };
                let first = "From now on a node that is not listed gets no content and takes no upload. Add each of the others.";
                (node, Call::add_node(node, &name), before.is_empty().then_some(first))
            }
            Change::Remove { peer_id, wiped: Some(file), .. } => {
                let statement = read_wipe(Source::from_argument(&file))?;
                let node = statement.peer_id;
                ensure!(
                    statement.chain == chain.id(),
                    "the statement is for another chain. Check the file and --url"
                );
                ensure!(
                    peer_id.is_none_or(|named| named == node),
                    "the statement is that of node {node}. Check the file"
                );
                ensure!(
                    before.iter().any(|stay| stay.node == node),
                    "node {node} was never on the list. Its operator may have wiped with another node key"
                );
                (
                    node,
                    Call::remove_wiped_node(&statement),
                    Some("Receipts count it as erased. It can never rejoin."),
                )
            }
            Change::Remove { peer_id, lost: true, .. } => {
                let node = peer_id.context("name the node's peer id")?;
                self.ledger.view.losses().await?;
                let notice =
                    "Receipts no longer wait for it, and say that it may still have a copy. It can never rejoin.";
                (node, Call::remove_lost_node(node), Some(notice))
            }
            Change::Remove { peer_id, .. } => {
                let node = peer_id.context("name the node's peer id")?;
                ensure!(
                    present.contains(&node),
                    "node {node} is not on the list. `cdedit node list` shows those that are"
                );
                let notice = match present.len() {
                    1 => "No node is listed now, so none takes an upload until one is added.",
                    _ => {
                        "It keeps what it has. Receipts for that stay incomplete until its wipe is recorded, with --wiped, or its loss, with --lost."
                    }
                };
                (node, Call::remove_node(node), Some(notice))
            }
        };
        let printed = self.send(call, Reply::none()).await?;
        if self.account.is_none() {
            return Ok(printed);
        }
        let reply = listing(&chain.finalized().await?).await?.with(fields! { "peer_id": Cell::string(node) });
        Ok(notice.into_iter().fold(reply, Reply::line))
    }
}
