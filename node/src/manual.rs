//! Shell completions and man pages, made from the command line's definition.

use std::{fs, io, path::PathBuf};

/// Print a shell's completion script.
#[derive(Debug, clap::Args)]
pub struct Completions {
    /// The shell.
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(&self, mut command: clap::Command) {
        clap_complete::generate(self.shell, &mut command, env!("CARGO_BIN_NAME"), &mut io::stdout());
    }
}

/// Write the man pages into a folder.
#[derive(Debug, clap::Args)]
pub struct Man {
    /// The folder, which is created if need be.
    dir: PathBuf,
}

impl Man {
    pub fn run(&self, command: clap::Command) -> sc_cli::Result<()> {
        fs::create_dir_all(&self.dir)
            .and_then(|()| clap_mangen::generate_to(command, &self.dir))
            .map_err(|error| format!("cannot write man pages into {}: {error}", self.dir.display()).into())
    }
}
