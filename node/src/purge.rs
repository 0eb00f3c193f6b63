//! The `purge-chain` subcommand: the SDK's, which knows nothing of the content store, and what becomes of that.

use crate::{options::Options, service::Parts, wipe};
use sc_cli::{PurgeChainCmd, Result};
use sc_service::Configuration;

/// Delete the chain's database. The keys stay, and without --content so does the content store.
#[derive(Debug, clap::Args)]
pub struct PurgeChain {
    #[command(flatten)]
    pub database: PurgeChainCmd,

    /// Erase all content on this node too. Stop the node first.
    #[arg(long)]
    content: bool,
}

impl PurgeChain {
    pub fn run(&self, config: Configuration, options: &Options) -> Result<()> {
        let store = wipe::store_path(&config);
        if !cdedit_store::is_store(&store) {
            return self.database.run(config.database);
        }
        if !self.content {
            self.database.run(config.database)?;
            eprintln!(
                "All content stays on disk, in {store:?}. No erasure reaches it until this node has synced again.\n\
                 To erase it, run this with --content. For a node that leaves for good, `cdedit-node wipe` also signs \
                 for that."
            );
            return Ok(());
        }
        eprintln!(
            "This erases all content in {store:?}, and the database. What no other node has is lost for good."
        );
        if !self.database.yes && !wipe::agrees("Purge it?")? {
            return Err("nothing was purged: answer y, or pass -y".into());
        }
        // For its lock, which a running node holds.
        let database = Parts::open(&config, options).map_err(|error| {
            format!("the database does not open ({error}): stop the node, or first purge without --content")
        })?;
        let files = cdedit_store::wipe_store(&store).map_err(|error| error.to_string())?;
        println!("{files} files in {store:?} erased.");
        drop(database);
        PurgeChainCmd { yes: true, ..self.database.clone() }.run(config.database)
    }
}
