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

    /// Ask for a member's pass before giving out public content too.
    #[arg(long)]
    pub members_only: bool,

    /// Whether the RPC may be called by any host name, though `--rpc-cors` is not `all`.
    #[arg(skip)]
    pub serves_any_host: bool,
}
