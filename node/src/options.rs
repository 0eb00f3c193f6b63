//! How this node is to run.

use std::path::PathBuf;

/// The flags that a stock Substrate node does not have.
#[derive(Debug, Default, clap::Args)]
pub struct Options {
    /// Do not run the token service and the sealer, as Alice does on a development or local chain.
    #[arg(long)]
    pub no_dev_services: bool,

    /// Keep compiled runtimes in this folder, in place of the chain's own.
    ///
    /// Whoever can write to it can run code as the node.
    #[arg(long, value_name = "PATH", env = "CDEDIT_WASM_CACHE")]
    pub wasm_cache: Option<PathBuf>,

    /// Ask for a member's pass before giving out any content on a development chain too, as on every other.
    #[arg(long)]
    pub members_only: bool,

    /// Give the content of records that have no readers to every RPC caller, as a development chain does.
    #[arg(long, conflicts_with = "members_only")]
    pub public_content: bool,

    /// Go on from this database, though it lacks blocks that the node has finalized.
    ///
    /// What those blocks stored or erased is undone. The flag counts only if the start before did not have it.
    #[arg(long)]
    pub accept_rollback: bool,

    /// Whether the RPC may be called by any host name, though `--rpc-cors` is not `all`.
    #[arg(skip)]
    pub serves_any_host: bool,
}
