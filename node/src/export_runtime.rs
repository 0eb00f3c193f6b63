//! The `export-runtime` subcommand.

use crate::chain_spec;
use cdedit_client::files::NewFile;
use cdedit_runtime::VERSION;
use sp_runtime::traits::{BlakeTwo256, Hash};
use std::{io::Write, path::PathBuf};

/// Write this release's runtime to a file, for `cdedit ca upgrade`.
#[derive(Debug, clap::Args)]
pub struct ExportRuntime {
    /// The file. Only an earlier runtime is overwritten.
    file: PathBuf,
}

impl ExportRuntime {
    pub fn run(&self) -> sc_cli::Result<()> {
        let code = chain_spec::code()?;
        // Every runtime starts with the same eight bytes.
        let mut file = NewFile::replacing_kind(&self.file, &code[..8]).map_err(|error| error.to_string())?;
        file.write_all(code)?;
        file.finish_replacing().map_err(|error| error.to_string())?;
        println!("Wrote spec_version {}, with hash {:?}.", VERSION.spec_version, BlakeTwo256::hash(code));
        Ok(())
    }
}
