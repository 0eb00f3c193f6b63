//! Runs the shell blocks of the guides.

use super::*;
use std::{path::PathBuf, process::Command};

const GUIDES: &str = concat!(
    include_str!("../../../docs/setup.md"),
    include_str!("../../../docs/operations.md"),
    include_str!("../../../docs/records.md"),
    include_str!("../../../docs/officers.md"),
);

/// The `index`th shell block under a heading.
fn block(heading: &str, index: usize) -> &'static str {
    block_in("sh", heading, index)
}

/// The same for another language.
pub fn block_in(language: &str, heading: &str, index: usize) -> &'static str {
    let (_, rest) =
        GUIDES.split_once(&format!("# {heading}\n")).unwrap_or_else(|| panic!("no heading {heading:?}"));
    let section = rest.split("\n#").next().unwrap();
    let start = section.split(&format!("```{language}\n")).nth(index + 1);
    let start = start.unwrap_or_else(|| panic!("{heading:?} has too few blocks"));
    start.split("\n```").next().unwrap()
}

/// Somebody who follows the guide, with a home, a working folder and shell variables of their own.
pub struct Operator {
    pub cli: Cli,
    variables: Vec<(String, String)>,
}

impl Operator {
    pub fn at(node: &Node) -> Self {
        Self { cli: node.cli(), variables: Vec::new() }
    }

    pub fn set(&mut self, name: &str, value: impl ToString) {
        self.variables.push((name.into(), value.to_string()));
    }

    /// Runs a block to its end, and returns all that it printed.
    #[track_caller]
    pub fn follow(&self, heading: &str, index: usize) -> String {
        let output = run_to_end(&mut self.shell(block(heading, index)));
        let printed = String::from_utf8([output.stdout, b"\n".into(), output.stderr].concat()).unwrap();
        assert!(output.status.success(), "block {index} of {heading:?} failed:\n{printed}");
        printed
    }

    /// The same at a terminal, at which `typed` is typed.
    #[track_caller]
    pub fn answer(&self, heading: &str, index: usize, typed: &str) -> String {
        let output = at_terminal(&self.shell(""), &format!("set -eu\n{}", block(heading, index)), typed);
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.success(), "block {index} of {heading:?} failed:\n{printed}");
        printed
    }

    /// A block that is one command which keeps running. Arguments are added to its end.
    pub fn daemon(&self, heading: &str, index: usize) -> Command {
        self.shell(&format!("exec {} \"$@\"", block(heading, index)))
    }

    /// Copies a file into another operator's working folder.
    pub fn send(&self, file: &str, to: &Operator) {
        std::fs::copy(self.cli.dir().join(file), to.cli.dir().join(file)).unwrap();
    }

    fn shell(&self, script: &str) -> Command {
        let inherited = std::env::var_os("PATH").unwrap();
        let path: Vec<PathBuf> = [bin_dir()].into_iter().chain(std::env::split_paths(&inherited)).collect();
        let mut command = isolated("sh");
        command.args(["-euc", script, "guide"]).current_dir(self.cli.dir()).envs(self.variables.iter().cloned());
        command.env("PATH", std::env::join_paths(path).unwrap());
        command.env("CDEDIT_URL", &self.cli.url).env("CDEDIT_HOME", self.cli.home());
        command
    }
}

/// The distinct words of `printed` that start with `prefix` and are at least 47 characters long:
/// addresses, keys and peer ids, as a reader would pick them out.
pub fn values(printed: &str, prefix: &str) -> Vec<String> {
    let mut found = Vec::new();
    for word in printed.split(|c: char| !c.is_ascii_alphanumeric()) {
        if word.starts_with(prefix) && word.len() >= 47 && !found.contains(&word.to_string()) {
            found.push(word.to_string());
        }
    }
    found
}
