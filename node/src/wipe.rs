//! The `wipe` subcommand, for a node that leaves its chain for good.

use crate::{
    folder::{self, ChainFolder},
    leaving::{self, PeerParams},
    network::{PeerClient, greeting},
    options::Options,
    service::Parts,
    types::Client,
    wiped,
};
use cdedit_primitives::{
    ledger::{NodeId, NodeSignature, Wipe},
    pch::ChainId,
    receipt::WipeStatement,
};
use sc_cli::{CliConfiguration, DatabaseParams, NodeKeyParams, Result, SharedParams};
use sc_network::config::ed25519::Keypair;
use sc_service::Configuration;
use sp_blockchain::HeaderBackend;
use sp_timestamp::Timestamp;
use std::{
    fs,
    io::{self, Write},
    path::Path,
};

/// Erase all content of a node that leaves, print a signed statement of that, and destroy its node key.
///
/// Stop the node first. Its peers must confirm that they hold each content. The CA records the statement with
/// `cdedit ca node remove --wiped FILE`.
#[derive(Debug, clap::Args)]
pub struct WipeCommand {
    /// Do not ask first.
    #[arg(long, short)]
    yes: bool,

    #[command(flatten)]
    peers: PeerParams,

    #[command(flatten)]
    shared: SharedParams,

    #[command(flatten)]
    database: DatabaseParams,

    #[command(flatten)]
    node_key: NodeKeyParams,
}

impl CliConfiguration for WipeCommand {
    fn shared_params(&self) -> &SharedParams {
        &self.shared
    }

    fn database_params(&self) -> Option<&DatabaseParams> {
        Some(&self.database)
    }

    fn node_key_params(&self) -> Option<&NodeKeyParams> {
        Some(&self.node_key)
    }
}

impl WipeCommand {
    /// Each step can be repeated after a crash.
    pub fn run(&self, config: &Configuration, options: &Options) -> Result<()> {
        let folder = ChainFolder::of(config);
        let (store, saved) = (folder.store(), folder.wipe_statement());
        let earlier = wiped::read_statement(&saved)?;
        // Checked before anything creates a database there.
        if earlier.is_none() && !cdedit_store::is_store(&store) {
            return Err(format!("{store:?} is no node's store: pass the node's own --chain and --base-path").into());
        }
        // Also for its lock, which a running node holds.
        let parts = Parts::open(config, options)
            .map_err(|error| format!("the database does not open ({error}): stop the node first"))?;
        let statement = match earlier {
            None => self.wipe(config, &parts.client)?,
            Some(earlier) => self.wipe_again(config, &parts.client, earlier)?,
        };
        io::stdout().write_all(statement.to_json().as_bytes())?;
        io::stdout().flush()?;

        // A key that is all zeros was overwritten just before a crash.
        let is_its_key = |file: &&Path| {
            let is_zeroed = fs::read(file).is_ok_and(|bytes| bytes.iter().all(|byte| *byte == 0));
            is_zeroed || key_of(config, &statement).is_some()
        };
        match leaving::key_file(config).filter(is_its_key) {
            Some(file) => {
                cdedit_store::wipe_file(file).map_err(|error| format!("{error}. Destroy the node key yourself"))?
            }
            None => eprintln!("No file of the node key was found to destroy."),
        }
        eprintln!(
            "{store:?} is wiped. Erase every backup of it, and every copy of the node key.\n\
             Give the statement, which is also in {saved:?}, to the CA for `cdedit ca node remove --wiped FILE`."
        );
        Ok(())
    }

    fn wipe(&self, config: &Configuration, client: &Client) -> Result<WipeStatement> {
        let (folder, key) = (ChainFolder::of(config), leaving::own_key(config)?);
        let (store, node) = (folder.store(), NodeId(key.public().to_bytes()));
        eprintln!(
            "This erases all content in {store:?} and destroys the key of node {node}, which can never rejoin."
        );
        if !self.yes && !leaving::agrees("Wipe it?")? {
            return Err("nothing was wiped: answer y, or pass --yes".into());
        }
        let mut peer_client = self.peers.peer_client(config, client, key.clone())?;
        if !self.peers.last_copy {
            leaving::ensure_no_last_copy(&folder, client, &mut peer_client)?;
        }
        erase(&folder)?;
        let statement = sign(&folder, ChainId(client.info().genesis_hash.0), &key)?;
        tell(&mut peer_client, &statement);
        Ok(statement)
    }

    /// The node has signed that it holds nothing, so whatever has come back goes without a question.
    fn wipe_again(&self, config: &Configuration, client: &Client, earlier: WipeStatement) -> Result<WipeStatement> {
        let folder = ChainFolder::of(config);
        let files = if folder.store().exists() { erase(&folder)? } else { 0 };
        if files > 0 {
            eprintln!("{files} files had come into the store since its wipe, and are erased.");
        }
        let Some(key) = key_of(config, &earlier) else { return Ok(earlier) };
        let statement = if files > 0 { sign(&folder, earlier.chain, &key)? } else { earlier };
        tell(&mut self.peers.peer_client(config, client, key)?, &statement);
        Ok(statement)
    }
}

fn erase(folder: &ChainFolder) -> Result<usize> {
    Ok(cdedit_store::wipe_store(&folder.store()).map_err(|error| format!("{error}. Nothing is signed"))?)
}

/// Signs that the store is empty now, and saves that statement.
fn sign(folder: &ChainFolder, chain: ChainId, key: &Keypair) -> Result<WipeStatement> {
    let (node, time) = (NodeId(key.public().to_bytes()), Timestamp::current().as_millis());
    let signature = key.sign(&Wipe::message(chain, node, time)).try_into().map(NodeSignature);
    let wipe = Wipe { time, signature: signature.map_err(|_| "the node key is not an Ed25519 key")? };
    let statement = WipeStatement::new(chain, node, wipe);
    folder::replace(&folder.wipe_statement(), &statement.to_json())?;
    Ok(statement)
}

/// The CA may take days to record the wipe. The peers that hear of it give a copy of the key nothing meanwhile.
fn tell(peer_client: &mut PeerClient, statement: &WipeStatement) {
    let (peers, farewell) = (peer_client.peers(), greeting::farewell(statement.wipe()));
    let told = peers.iter().filter_map(|peer| peer_client.ask(*peer, greeting::PROTOCOL, farewell.clone())).count();
    eprintln!("{told} of {} peers have heard of the wipe, and tell the others.", peers.len());
}

/// The key that signed a statement, if the flags name it and it is not yet destroyed.
fn key_of(config: &Configuration, statement: &WipeStatement) -> Option<Keypair> {
    leaving::own_key(config).ok().filter(|key| key.public().to_bytes() == statement.peer_id.0)
}
