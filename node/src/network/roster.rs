//! What a block's state says of the nodes.

use crate::types::Client;
use cdedit_primitives::ledger::{Loss, NodeId, Wipe};
use cdedit_runtime::opaque::Block;
use cdedit_store::ChainError;
use pallet_nodes::{LostNodesApi, NodesApi, PAGE};
use sp_api::{ApiExt, ProvideRuntimeApi};
use sp_consensus_grandpa::{AuthorityId, GrandpaApi};
use sp_core::H256;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Roster {
    /// Every node that was ever on the list, with its wipe if the CA has recorded one.
    pub nodes: HashMap<NodeId, Option<Wipe>>,
    /// The nodes whose keys the CA has recorded as lost.
    pub lost: HashSet<NodeId>,
    pub voters: HashSet<AuthorityId>,
}

impl Roster {
    pub fn read(client: &Client, at: H256) -> Result<Self, ChainError> {
        let api = client.runtime_api();
        let voters = api.grandpa_authorities(at)?.into_iter().map(|(key, _)| key).collect();
        let mut roster = Self { voters, ..Self::default() };
        if !api.has_api::<dyn NodesApi<Block>>(at)? {
            return Ok(roster);
        }
        for from in (0..).step_by(PAGE as usize) {
            let page = api.listings(at, from, PAGE)?;
            // A later stay takes the place of an earlier one.
            roster.nodes.extend(page.iter().map(|stay| (stay.node, stay.wipe.map(|wipe| wipe.statement))));
            if page.len() < PAGE as usize {
                break;
            }
        }
        roster.lost.extend(losses(client, at)?.into_iter().map(|loss| loss.node));
        Ok(roster)
    }
}

/// The nodes whose keys are on record as lost. An older runtime has none.
pub fn losses(client: &Client, at: H256) -> Result<Vec<Loss>, ChainError> {
    let api = client.runtime_api();
    Ok(if api.has_api::<dyn LostNodesApi<Block>>(at)? { api.losses(at)? } else { Vec::new() })
}
