//! `completions` and `man`.

use crate::{
    Cli,
    output::{Cell, Reply, fields},
};
use anyhow::{Context as _, Result};
use clap::CommandFactory;
use clap_complete::Shell;
use std::{io::Write, path::Path};

pub fn completions(shell: Shell) -> Result<Reply> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "cdedit", &mut script);
    std::io::stdout().write_all(&script)?;
    Ok(Reply::none())
}

pub fn man(dir: &Path) -> Result<Reply> {
    let write = || std::fs::create_dir_all(dir).and_then(|()| clap_mangen::generate_to(Cli::command(), dir));
    write().with_context(|| format!("cannot write the manual pages in {}", dir.display()))?;
    Ok(Reply::says(
        format!("The manual pages are in {}.", dir.display()),
        fields! { "dir": Cell::string(dir.display()) },
    ))
}
