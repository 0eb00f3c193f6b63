//! The `cdedit` command line.

use super::*;
use serde_json::Value;
use std::{
    fs,
    io::{Seek, Write},
    path::{Path, PathBuf},
    process::{Command, Output},
    sync::Arc,
};

/// A user with a home of their own. Commands run in a scratch folder, so relative paths are safe.
pub struct Cli {
    /// The node that commands talk to.
    pub url: String,
    programs: PathBuf,
    dir: Arc<Scratch>,
}

impl Cli {
    pub fn new(url: &str) -> Self {
        Self { url: url.into(), programs: bin_dir(), dir: Scratch::new("cli").into() }
    }

    /// The same user, with the `cdedit` in another folder.
    pub fn with_programs(&self, programs: &Path) -> Self {
        Self { url: self.url.clone(), programs: programs.into(), dir: self.dir.clone() }
    }

    /// The working folder of its commands.
    pub fn dir(&self) -> &Path {
        self.dir.path()
    }

    pub fn home(&self) -> PathBuf {
        self.dir().join("home")
    }

    /// Writes a file in the working folder, and returns its name.
    pub fn file<'a>(&self, name: &'a str, bytes: impl AsRef<[u8]>) -> &'a str {
        fs::write(self.dir().join(name), bytes).unwrap();
        name
    }

    /// The command, for a test that needs its own stdin or environment.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = binary_in(&self.programs, "cdedit");
        command.current_dir(self.dir()).env("CDEDIT_URL", &self.url).env("CDEDIT_HOME", self.home()).args(args);
        command
    }

    /// Starts a command in the background.
    pub fn spawn(&self, args: &[&str]) -> Process {
        Process::spawn(&mut self.command(args), &self.dir().join(format!("{:08x}.log", rand::random::<u32>())))
    }

    /// Runs a command to its end, whatever the outcome. One that hangs fails the test.
    #[track_caller]
    pub fn run(&self, args: &[&str]) -> Output {
        run_to_end(&mut self.command(args))
    }

    /// Runs a command that must succeed.
    #[track_caller]
    pub fn ok(&self, args: &[&str]) -> Output {
        let output = self.run(args);
        assert!(output.status.success(), "{args:?} failed: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    /// Runs a command with `--json` that must succeed, and returns its value.
    #[track_caller]
    pub fn json(&self, args: &[&str]) -> Value {
        serde_json::from_slice(&self.ok(&[&["--json"], args].concat()).stdout).expect("one JSON value on stdout")
    }

    /// Submits `content` as Bob of the development chain, under the policy `dpo`. Returns the record.
    #[track_caller]
    pub fn submit(&self, content: &[u8]) -> String {
        self.json(&["--as", "bob", "submit", self.file("content", content), "--policy", "dpo"])["record"]
            .to_string()
    }

    /// Edits a record as Charlie of the development chain, whose key must be in this home.
    #[track_caller]
    pub fn edit(&self, record: &str, content: &[u8]) {
        self.ok(&["--as", "charlie", "edit", record, self.file("content", content)]);
    }

    /// Has the CA of the development chain put a modifier's key in this home.
    #[track_caller]
    pub fn issue_key(&self, modifier: &str, attributes: &str) {
        self.ok(&["--as", "alice", "ca", "issue-key", modifier, "--attributes", attributes]);
    }

    /// A record's content.
    #[track_caller]
    pub fn cat(&self, record: &str) -> Vec<u8> {
        self.ok(&["cat", record]).stdout
    }

    /// Runs a command that must be refused, not crash, and returns its stderr.
    #[track_caller]
    pub fn refused(&self, args: &[&str]) -> String {
        let output = self.run(args);
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(!output.status.success(), "{args:?} succeeded: {}", String::from_utf8_lossy(&output.stdout));
        assert!(output.status.code().is_some() && !stderr.contains("panicked"), "{args:?} crashed: {stderr}");
        stderr
    }
}

/// Runs a shell script at a terminal, at which `typed` is typed. What it prints is all in `stdout`.
#[track_caller]
pub fn at_terminal(shell: &Command, script: &str, typed: &str) -> Output {
    let mut keys = tempfile::tempfile().unwrap();
    keys.write_all(typed.as_bytes()).and_then(|()| keys.rewind()).unwrap();
    let mut command = isolated("script");
    command.args(["--quiet", "--return", "--command", script, "/dev/null"]).stdin(keys).env("SHELL", "/bin/sh");
    command.envs(shell.get_envs().filter_map(|(name, value)| Some((name, value?))));
    run_to_end(command.current_dir(shell.get_current_dir().unwrap()))
}

/// As `Command::output`, with a deadline.
#[track_caller]
pub fn run_to_end(command: &mut Command) -> Output {
    let [stdout, stderr] = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
    let mut child = command.stdout(stdout.reopen().unwrap()).stderr(stderr.reopen().unwrap()).spawn().unwrap();
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() && start.elapsed() < DEADLINE {
        std::thread::sleep(Duration::from_millis(10));
    }
    let hung = child.try_wait().unwrap().is_none();
    let _ = child.kill();
    let status = child.wait().unwrap();
    let output = Output { status, stdout: fs::read(stdout).unwrap(), stderr: fs::read(stderr).unwrap() };
    assert!(!hung, "{command:?} hung: {}", String::from_utf8_lossy(&output.stderr));
    output
}
