//! The command line: Substrate's usual flags and subcommands, and a few of our own.

use crate::{
    backup, chain_spec, defaults, export_runtime, folder::ChainFolder, logging, manual, new_chain,
    options::Options, ports, purge, service, session_keys, wipe, wiped,
};
use cdedit_runtime::opaque::Block;
use clap::{CommandFactory, Parser};
use sc_cli::{CliConfiguration, Result, SubstrateCli};
use sc_network::{Litep2pNetworkBackend, NetworkWorker, config::NetworkBackendType};
use sc_service::Configuration;

/// A CDEdit node: a Substrate node with an erasable content store.
#[derive(Debug, Parser)]
#[command(version, propagate_version = true, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    run: sc_cli::RunCmd,

    #[command(flatten)]
    options: Options,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    SessionKeys(session_keys::SessionKeys),
    NewChain(new_chain::NewChain),
    ExportRuntime(export_runtime::ExportRuntime),
    Backup(backup::BackupCommand),
    Wipe(wipe::WipeCommand),
    /// Make, inspect and insert keys.
    #[command(subcommand)]
    Key(sc_cli::KeySubcommand),
    /// Write a chain's spec, with a default boot node.
    BuildSpec(sc_cli::BuildSpecCmd),
    /// Write a chain's spec.
    ExportChainSpec(sc_cli::ExportChainSpecCmd),
    /// Execute a stored block again.
    CheckBlock(sc_cli::CheckBlockCmd),
    /// Write blocks to a file. Blocks hold no content.
    ExportBlocks(sc_cli::ExportBlocksCmd),
    /// Write a block's state as a chain spec.
    ExportState(sc_cli::ExportStateCmd),
    /// Import blocks from a file.
    ImportBlocks(sc_cli::ImportBlocksCmd),
    PurgeChain(purge::PurgeChain),
    /// Undo unfinalized blocks.
    Revert(sc_cli::RevertCmd),
    /// Print the database's best and finalized blocks.
    ChainInfo(sc_cli::ChainInfoCmd),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl SubstrateCli for Cli {
    fn impl_name() -> String {
        "CDEdit".into()
    }

    fn impl_version() -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn executable_name() -> String {
        env!("CARGO_BIN_NAME").into()
    }

    fn description() -> String {
        env!("CARGO_PKG_DESCRIPTION").into()
    }

    fn author() -> String {
        "the CDEdit contributors".into()
    }

    fn support_url() -> String {
        "the CDEdit project's issue tracker".into()
    }

    fn copyright_start_year() -> i32 {
        2026
    }

    fn load_spec(&self, name: &str) -> std::result::Result<Box<dyn sc_service::ChainSpec>, String> {
        Ok(Box::new(chain_spec::load(name)?))
    }
}

/// Does what the process's arguments ask.
pub fn run() -> Result<()> {
    let cli = Cli::parse();
    let Some(command) = &cli.command else { return cli.run_node() };
    match command {
        Command::SessionKeys(command) => command.run(),
        Command::NewChain(command) => command.run(),
        Command::ExportRuntime(command) => command.run(),
        Command::Backup(command) => command.run(),
        Command::Wipe(command) => cli.create_runner(command)?.sync_run(|config| command.run(&config, &cli.options)),
        Command::Key(command) => command.run(&cli),
        Command::BuildSpec(command) => {
            cli.create_runner(command)?.sync_run(|config| command.run(config.chain_spec, config.network))
        }
        Command::ExportChainSpec(command) => command.run(cli.load_spec(&command.chain)?),
        Command::CheckBlock(command) => cli
            .with_database(command, |_, parts| (command.run(parts.client, parts.import_queue), parts.task_manager)),
        Command::ExportBlocks(command) => cli.with_database(command, |config, parts| {
            (command.run(parts.client, config.database), parts.task_manager)
        }),
        Command::ExportState(command) => cli.with_database(command, |config, parts| {
            (command.run(parts.client, config.chain_spec), parts.task_manager)
        }),
        Command::ImportBlocks(command) => cli
            .with_database(command, |_, parts| (command.run(parts.client, parts.import_queue), parts.task_manager)),
        Command::PurgeChain(command) => {
            cli.create_runner(command)?.sync_run(|config| command.run(config, &cli.options))
        }
        Command::Revert(command) => cli.with_database(command, |_, parts| {
            let revert_grandpa = Box::new(|client, _, blocks| Ok(sc_consensus_grandpa::revert(client, blocks)?));
            (command.run(parts.client, parts.backend, Some(revert_grandpa)), parts.task_manager)
        }),
        Command::ChainInfo(command) => cli.create_runner(command)?.sync_run(|config| command.run::<Block>(&config)),
        Command::Completions(command) => {
            command.run(Cli::command());
            Ok(())
        }
        Command::Man(command) => command.run(Cli::command()),
    }
}

impl Cli {
    fn run_node(mut self) -> Result<()> {
        let shared = &mut self.run.shared_params;
        if !shared.dev && shared.chain.is_none() {
            return Err("no chain is named: pass --dev for a throwaway one, or --chain FILE".into());
        }
        logging::cap_filters(shared)?;
        let flags = defaults::amend_flags(&self.run, &mut self.options)?;
        let runner = self.create_runner(&flags)?;
        let folder = ChainFolder::of(runner.config());
        wiped::enforce(&folder)?;
        let outcome = runner.run_node_until_exit(|mut config| async {
            defaults::close(&self.run, &mut config)?;
            ports::insist(&self.run, &mut config)?;
            Ok(match config.network.network_backend {
                NetworkBackendType::Litep2p => service::start::<Litep2pNetworkBackend>(config, &self.options)?,
                NetworkBackendType::Libp2p => service::start::<NetworkWorker<_, _>>(config, &self.options)?,
            })
        });
        // A node stops when its peers show it a wipe that its own key has signed.
        wiped::enforce(&folder)?;
        outcome
    }

    /// Runs a subcommand that works on the database, with no network.
    fn with_database<F: Future<Output = Result<()>>>(
        &self,
        command: &impl CliConfiguration,
        run: impl FnOnce(Configuration, service::Parts) -> (F, sc_service::TaskManager),
    ) -> Result<()> {
        self.create_runner(command)?.async_run(|config| {
            let parts = service::Parts::open(&config, &self.options)?;
            Ok(run(config, parts))
        })
    }
}
