//! The `purge-chain` subcommand: the SDK's, which knows nothing of the content store, and what becomes of that.

use crate::{
    chain_spec,
    folder::{self, ChainFolder},
    leaving::{self, PeerParams},
    options::Options,
    service::Parts,
};
use sc_cli::{CliConfiguration, DatabaseParams, NodeKeyParams, PurgeChainCmd, Result, SharedParams};
use sc_service::Configuration;

/// Delete the chain's database. The keys stay, and without --content so does the content store.
#[derive(Debug, clap::Args)]
pub struct PurgeChain {
    #[command(flatten)]
    database: PurgeChainCmd,

    /// Erase all content on this node too, and forget how far it has finalized.
    ///
    /// Stop the node first. Except on a development chain, its peers must confirm that they hold each content.
    #[arg(long)]
    content: bool,

    #[command(flatten)]
    peers: PeerParams,

    #[command(flatten)]
    node_key: NodeKeyParams,
}

impl CliConfiguration for PurgeChain {
    fn shared_params(&self) -> &SharedParams {
        self.database.shared_params()
    }

    fn database_params(&self) -> Option<&DatabaseParams> {
        self.database.database_params()
    }

    fn node_key_params(&self) -> Option<&NodeKeyParams> {
        Some(&self.node_key)
    }
}

impl PurgeChain {
    pub fn run(&self, config: Configuration, options: &Options) -> Result<()> {
        let folder = ChainFolder::of(&config);
        let store = folder.store();
        if !cdedit_store::is_store(&store) && !folder.watermark().exists() {
            return self.database.run(config.database);
        }
        if !self.content {
            self.database.run(config.database)?;
            eprintln!(
                "All content stays on disk, in {store:?}. No erasure reaches it, and the node authors nothing, until it \
                 has synced again.\nTo erase it and start afresh, run this with --content. For a node that leaves for \
                 good, `cdedit-node wipe` also signs for that."
            );
            return Ok(());
        }
        eprintln!("This erases all content in {store:?}, and the database.");
        if !self.database.yes && !leaving::agrees("Purge it?")? {
            return Err("nothing was purged: answer y, or pass -y".into());
        }
        self.erase_content(&config, options)?;
        PurgeChainCmd { yes: true, ..self.database.clone() }.run(config.database)?;
        Ok(folder::remove(&folder.watermark())?)
    }

    fn erase_content(&self, config: &Configuration, options: &Options) -> Result<()> {
        // Also for its lock, which a running node holds.
        let parts = Parts::open(config, options).map_err(|error| {
            format!("the database does not open ({error}): stop the node, or first purge without --content")
        })?;
        let folder = ChainFolder::of(config);
        let store = folder.store();
        let is_empty = cdedit_store::stored_ids(&store).map_err(|error| error.to_string())?.is_empty();
        if !is_empty && !self.peers.last_copy && !chain_spec::is_development(&*config.chain_spec) {
            let key = leaving::own_key(config).map_err(|error| match error {
                sc_cli::Error::Input(cause) => format!("{cause}, or pass --last-copy to ask no peer").into(),
                other => other,
            })?;
            leaving::ensure_no_last_copy(
                &folder,
                &parts.client,
                &mut self.peers.peer_client(config, &parts.client, key)?,
            )?;
        }
        if store.exists() {
            let files = cdedit_store::wipe_store(&store).map_err(|error| error.to_string())?;
            println!("{files} files in {store:?} erased.");
        }
        Ok(())
    }
}
