//! The `cdedit` command: arguments and printing over `cdedit-client`.

mod advice;
mod commands;
mod context;
mod logger;
mod output;
mod parse;
mod progress;
mod prompt;

use anyhow::Context as _;
use cdedit_client::link::without_passwords;
use clap::Parser;
use commands::Command;
use context::{Context, Globals};
use std::process::ExitCode;

/// Stores records on a CDEdit chain, and corrects or erases them without moving a hash.
#[derive(Parser)]
#[command(
    name = "cdedit",
    version,
    after_help = "A FILE of `-` is standard input. Commands return once their effect is final."
)]
struct Cli {
    #[command(flatten)]
    globals: Globals,
    #[command(subcommand)]
    command: Command,
}

/// The exit code of a command line that cannot be understood.
const USAGE: u8 = 2;

#[tokio::main(worker_threads = 2)]
async fn main() -> ExitCode {
    let Cli { globals, command } = match Cli::try_parse() {
        Ok(cli) => cli,
        // Such an error quotes the arguments.
        Err(error) if error.use_stderr() => {
            output::note(without_passwords(&error.render().to_string()).trim_end());
            return ExitCode::from(USAGE);
        }
        Err(help) => help.exit(),
    };
    logger::install(command.is_service());
    cdedit_client::set_advisor(advice::advice);
    let json = globals.json;
    let reply = async {
        cdedit_client::dumps::forbid().context("cannot forbid core dumps, which would hold keys and content")?;
        command.run(&Context::new(globals)?).await
    };
    match reply.await.and_then(|reply| reply.print(json)) {
        Ok(code) => code,
        Err(error) if output::is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(&format!("error: {}", advice::explain(&error)));
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::CommandFactory;

    #[test]
    fn the_arguments_are_consistent() {
        Cli::command().debug_assert();
    }

    #[test]
    fn the_manual_names_every_command_and_flag() {
        fn check(command: &clap::Command, path: &str, manual: &str) {
            for flag in command.get_arguments().filter_map(clap::Arg::get_long) {
                assert!(manual.contains(&format!("--{flag}")), "--{flag} of `{path}`");
            }
            for sub in command.get_subcommands() {
                let path = format!("{path} {}", sub.get_name());
                assert!(manual.contains(&format!("`{}", path.trim())), "`{path}`");
                check(sub, &path, manual);
            }
        }
        let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/cli.md")).unwrap();
        check(&Cli::command(), "", &manual);
    }
}
