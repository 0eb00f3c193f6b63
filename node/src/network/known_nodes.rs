//! What a block's state says of the nodes.

use crate::types::Client;
use cdedit_primitives::ledger::{Loss, NodeId, Wipe};
use cdedit_runtime::opaque::Block;
use cdedit_store::ChainError;
use pallet_nodes::{NodesApi, PAGE};
use sp_api::{ApiExt, ProvideRuntimeApi};
use sp_consensus_grandpa::{AuthorityId, GrandpaApi};
use sp_core::{H256, traits::CallContext};
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct KnownNodes {
    /// Every node that was ever on the list, with its wipe if the CA has recorded one.
    pub nodes: HashMap<NodeId, Option<Wipe>>,
    /// The nodes whose keys the CA has recorded as lost.
    pub lost: HashSet<NodeId>,
    pub voters: HashSet<AuthorityId>,
}

impl KnownNodes {
    pub fn read(client: &Client, at: H256) -> Result<Self, ChainError> {
        let api = client.runtime_api();
        let voters = api.grandpa_authorities(at)?.into_iter().map(|(key, _)| key).collect();
        let mut known_nodes = Self { voters, ..Self::default() };
        if !has_node_list(client, at)? {
            return Ok(known_nodes);
        }
        for from in (0..).step_by(PAGE as usize) {
            let page = api.listings(at, from, PAGE)?;
            // A later stay takes the place of an earlier one.
            known_nodes.nodes.extend(page.iter().map(|stay| (stay.node, stay.wipe.map(|wipe| wipe.statement))));
            if page.len() < PAGE as usize {
                break;
            }
        }
        known_nodes.lost.extend(losses(client, at)?.into_iter().map(|loss| loss.node));
        Ok(known_nodes)
    }
}

/// Whether the runtime has any version of [`NodesApi`]. The SDK's `has_api` asks for the newest alone, and would have
/// the node take an older runtime's list for empty.
pub fn has_node_list(client: &Client, at: H256) -> Result<bool, ChainError> {
    Ok(client.runtime_api().api_version::<dyn NodesApi<Block>>(at)?.is_some())
}

/// The nodes whose keys are on record as lost. The runtimes up to 5 have none.
pub fn losses(client: &Client, at: H256) -> Result<Vec<Loss>, ChainError> {
    let has_losses = client.runtime_version_at(at, CallContext::Offchain)?.spec_version > 5;
    Ok(if has_losses { client.runtime_api().losses(at)? } else { Vec::new() })
}
