//! What `wipe` and `purge-chain --content` share: the node's key, its peers' word that nothing is lost, and the question.

use crate::{
    folder::ChainFolder,
    network::{AddressBook, PeerClient},
    types::Client,
    wiped,
};
use cdedit_primitives::ledger::{ContentId, NodeId};
use cdedit_store::confirmation::{self, Confirmation, MOST_IDS};
use codec::Encode;
use pallet_cdedit::api::CdeditApi;
use sc_cli::Result;
use sc_network::config::{MultiaddrWithPeerId, NodeKeyConfig, Secret, ed25519::Keypair};
use sc_service::Configuration;
use sp_api::ProvideRuntimeApi;
use sp_blockchain::HeaderBackend;
use std::{io, path::Path};

/// The flags of a command that erases the whole store.
#[derive(Debug, clap::Args)]
pub struct PeerParams {
    /// Erase also what no peer confirms that it holds. That content may be lost for good.
    #[arg(long)]
    pub last_copy: bool,

    /// A node to ask, beside those that this one last knew. May be repeated.
    #[arg(long = "peer", value_name = "MULTIADDR")]
    peers: Vec<MultiaddrWithPeerId>,
}

impl PeerParams {
    /// The means to ask the peers, as the node whose key this is.
    pub fn peer_client(&self, config: &Configuration, client: &Client, key: Keypair) -> Result<PeerClient> {
        let known = AddressBook::open(&ChainFolder::of(config))?.addresses();
        let (genesis, runtime) = (client.info().genesis_hash, config.tokio_handle.clone());
        Ok(PeerClient::new(runtime, genesis, key, [&self.peers[..], &known].concat())?)
    }
}

/// Fails unless each content in the store is also with a peer, or is needed no more.
pub fn ensure_no_last_copy(folder: &ChainFolder, client: &Client, peer_client: &mut PeerClient) -> Result<()> {
    let mut unconfirmed = cdedit_store::stored_ids(&folder.store()).map_err(|error| error.to_string())?;
    let (held, peers, mut silent) = (unconfirmed.len(), peer_client.peers(), 0);
    for peer in &peers {
        let (mut lacking, mut answers) = (Vec::new(), true);
        for ids in unconfirmed.chunks(MOST_IDS) {
            let reply = answers.then(|| peer_client.ask(*peer, confirmation::PROTOCOL, ids.encode())).flatten();
            let reply = reply.and_then(|reply| confirmation::read_reply(&reply, ids.len()).ok());
            answers = reply.is_some();
            let is_safe = |nth: usize| reply.as_ref().is_some_and(|it| may_go(client, ids[nth], it[nth]));
            lacking.extend((0..ids.len()).filter(|nth| !is_safe(*nth)).map(|nth| ids[nth]));
        }
        silent += usize::from(!answers);
        unconfirmed = lacking;
    }
    let Some(first) = unconfirmed.first() else { return Ok(()) };
    Err(format!(
        "nothing was erased: this node may have the last copy of {} of its {held} contents, such as {first}. It knows {} \
         peers, of which {silent} did not answer as listed nodes. Start them, or name another with --peer. If they lack \
         content, run this node until `cdedit status` shows `missing 0` on one that stays. To lose it, pass --last-copy",
        unconfirmed.len(),
        peers.len(),
    )
    .into())
}

fn may_go(client: &Client, id: ContentId, answer: Confirmation) -> bool {
    match answer {
        Confirmation::Holds | Confirmation::Erased => true,
        // It is from an abandoned fork, unless the peer merely lacks a block that this node has.
        Confirmation::Unknown => {
            client.runtime_api().contents(client.info().best_hash, vec![id]).is_ok_and(|known| known == [None])
        }
        Confirmation::Lacks => false,
    }
}

/// The key of the node that has run in this folder.
pub fn own_key(config: &Configuration) -> Result<Keypair> {
    // The SDK would make a key that it does not find.
    if let Some(missing) = key_file(config).filter(|file| !file.exists()) {
        return Err(format!("there is no node key at {missing:?}: name the node's with --node-key-file").into());
    }
    let (key, folder) = (config.network.node_key.clone().into_keypair()?, ChainFolder::of(config));
    let (node, store) = (NodeId(key.public().to_bytes()), folder.store());
    let refusal =
        || format!("node {node} has never run with {store:?}: name its own key with --node-key-file").into();
    wiped::may_be_user(&folder, node)?.then_some(key).ok_or_else(refusal)
}

pub fn key_file(config: &Configuration) -> Option<&Path> {
    let NodeKeyConfig::Ed25519(secret) = &config.network.node_key;
    if let Secret::File(path) = secret { Some(path) } else { None }
}

/// Asks a question, to which only yes is yes.
pub fn agrees(question: &str) -> io::Result<bool> {
    eprint!("{question} [y/N] ");
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    Ok(["y", "yes"].contains(&answer.trim().to_lowercase().as_str()))
}
