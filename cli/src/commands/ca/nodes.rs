//! `ca node`.

use super::{super::nodes::listing, delivery::Authority};
use crate::output::{Cell, Reply, fields};
use anyhow::{Result, ensure};
use cdedit_client::chain::Call;
use cdedit_primitives::ledger::{NodeId, NodeName};
use clap::Subcommand;

#[derive(Subcommand)]
pub enum Change {
    /// Put a node on the list. From the first entry on, only listed nodes get content
    Add {
        /// Its peer id [default: that of the node at --url]
        peer_id: Option<NodeId>,
        /// What to call it. The name is public and permanent
        #[arg(long)]
        name: NodeName,
    },
    /// Take a node off the list. It gets no more content, and keeps what it has
    Remove {
        /// Its peer id
        peer_id: NodeId,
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
            Change::Remove { peer_id: node } => {
                ensure!(
                    present.contains(&node),
                    "node {node} is not on the list. `cdedit node list` shows those that are"
                );
                let notice = match present.len() {
                    1 => "No node is listed now, so none takes an upload until one is added.",
                    _ => "It keeps what it has. Erasures reach it only while it follows the chain.",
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
