//! The `wipe` subcommand, for a node that leaves its chain for good.

use cdedit_client::files::NewFile;
use cdedit_primitives::{
    ledger::{NodeId, NodeSignature, Wipe},
    pch::ChainId,
    receipt::WipeStatement,
};
use sc_cli::{CliConfiguration, DatabaseParams, NodeKeyParams, Result, SharedParams};
use sc_network::config::{NodeKeyConfig, Secret, ed25519::Keypair};
use sc_service::Configuration;
use sp_timestamp::Timestamp;
use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

/// Erase all content of a node that leaves, print a signed statement of that, and destroy its node key.
///
/// Stop the node first. The CA records the statement with `cdedit ca node remove --wiped FILE`.
#[derive(Debug, clap::Args)]
pub struct WipeCommand {
    /// Do not ask first.
    #[arg(long, short)]
    yes: bool,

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
    /// Refuses a folder that no node has run in, before anything creates a database there.
    pub fn check(config: &Configuration) -> Result<()> {
        let store = store_path(config);
        let refusal =
            || format!("{store:?} is no node's store: pass the node's own --chain and --base-path").into();
        cdedit_store::is_store(&store).then_some(()).ok_or_else(refusal)
    }

    /// The caller holds the database's lock, so the node is not running. Each step can be repeated after a crash.
    pub fn run(&self, config: &Configuration, chain: ChainId) -> Result<()> {
        let (store, saved, key) = (store_path(config), statement_path(config), &config.network.node_key);
        let statement = match read_statement(&saved)? {
            Some(earlier) => earlier,
            None => self.erase_and_sign(config, chain)?,
        };
        io::stdout().write_all(statement.to_json().as_bytes())?;
        io::stdout().flush()?;

        // A key that is all zeros was overwritten just before a crash.
        let is_its_key = |file: &&Path| {
            let is_zeroed = fs::read(file).is_ok_and(|bytes| bytes.iter().all(|byte| *byte == 0));
            is_zeroed || keypair(key).is_ok_and(|pair| pair.public().to_bytes() == statement.peer_id.0)
        };
        match key_file(key).filter(is_its_key) {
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

    fn erase_and_sign(&self, config: &Configuration, chain: ChainId) -> Result<WipeStatement> {
        let (store, keypair) = (store_path(config), keypair(&config.network.node_key)?);
        let (node, users) = (NodeId(keypair.public().to_bytes()), read_users(config)?);
        if !users.is_empty() && !users.lines().any(|user| user == node.to_string()) {
            return Err(
                format!("node {node} has never run with {store:?}: name its own key with --node-key-file").into()
            );
        }
        self.confirm(node, &store)?;

        cdedit_store::wipe_store(&store).map_err(|error| format!("{error}. Nothing is signed"))?;
        let time = Timestamp::current().as_millis();
        let signature = keypair.sign(&Wipe::message(chain, node, time)).try_into().map(NodeSignature);
        let wipe = Wipe { time, signature: signature.map_err(|_| "the node key is not an Ed25519 key")? };
        let statement = WipeStatement::new(chain, node, wipe);
        let mut file = NewFile::create(&statement_path(config)).map_err(|error| error.to_string())?;
        file.write_all(statement.to_json().as_bytes())?;
        file.finish().map_err(|error| error.to_string())?;
        Ok(statement)
    }

    fn confirm(&self, node: NodeId, store: &Path) -> Result<()> {
        eprintln!(
            "This erases all content in {store:?} and destroys the key of node {node}, which can never rejoin.\n\
             Content that no other node has is lost for good. First run `cdedit status` against a node that stays: \
             it must show `missing 0` and `syncing no`. If it does not, start this node again until it does."
        );
        let is_sure = self.yes || agrees("Wipe it?")?;
        is_sure.then_some(()).ok_or_else(|| "nothing was wiped: answer y, or pass --yes".into())
    }
}

/// Asks a question, to which only yes is yes.
pub fn agrees(question: &str) -> io::Result<bool> {
    eprint!("{question} [y/N] ");
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    Ok(["y", "yes"].contains(&answer.trim().to_lowercase().as_str()))
}

/// Keeps a node that has signed a wipe from fetching content again, which would make its statement false.
pub fn refuse_if_wiped(config: &Configuration) -> Result<()> {
    let Some(WipeStatement { peer_id, .. }) = read_statement(&statement_path(config))? else { return Ok(()) };
    Err(format!("node {peer_id} was wiped, and cannot run again: start a new one with another --base-path and key")
        .into())
}

/// Notes that a node runs with this store, so that no other's key signs for its wipe.
pub fn note_user(config: &Configuration, node: impl ToString) -> io::Result<()> {
    let node = node.to_string();
    if read_users(config)?.lines().any(|user| user == node) {
        return Ok(());
    }
    fs::File::options()
        .create(true)
        .append(true)
        .open(users_path(config))?
        .write_all(format!("{node}\n").as_bytes())
}

/// Empty where only an earlier release has run.
fn read_users(config: &Configuration) -> io::Result<String> {
    match fs::read_to_string(users_path(config)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(String::new()),
        users => users,
    }
}

/// The SDK would make a key that it does not find.
fn keypair(key: &NodeKeyConfig) -> Result<Keypair> {
    match key_file(key).filter(|file| !file.exists()) {
        Some(missing) => {
            Err(format!("there is no node key at {missing:?}: name the node's with --node-key-file").into())
        }
        None => Ok(key.clone().into_keypair()?),
    }
}

fn read_statement(path: &Path) -> Result<Option<WipeStatement>> {
    match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        file => Ok(Some(WipeStatement::from_json(&file?).map_err(|fault| format!("{path:?}: {fault}"))?)),
    }
}

fn key_file(NodeKeyConfig::Ed25519(secret): &NodeKeyConfig) -> Option<&Path> {
    if let Secret::File(path) = secret { Some(path) } else { None }
}

pub fn store_path(config: &Configuration) -> PathBuf {
    config.data_path.join(crate::content::FOLDER)
}

fn statement_path(config: &Configuration) -> PathBuf {
    config.data_path.join("wiped.json")
}

fn users_path(config: &Configuration) -> PathBuf {
    config.data_path.join("peer-ids")
}
