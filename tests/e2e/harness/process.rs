//! Child processes that end with the test, and what they need: binaries, folders and ports.

use std::{
    fs::{self, OpenOptions},
    net::TcpListener,
    path::{Path, PathBuf},
    process::{Child, Command, ExitStatus, Stdio},
    sync::atomic::{AtomicU32, Ordering},
};

/// The folder with the binaries under test.
pub fn bin_dir() -> PathBuf {
    std::env::var_os("CDEDIT_BIN_DIR")
        .map_or_else(|| std::env::current_exe().unwrap().ancestors().nth(2).unwrap().into(), PathBuf::from)
}

/// A command for one of the binaries, with none of the caller's `CDEDIT_*` settings.
pub fn binary(name: &str) -> Command {
    binary_in(&bin_dir(), name)
}

/// As [`binary`], from another folder.
pub fn binary_in(programs: &Path, name: &str) -> Command {
    let path = programs.join(name);
    assert!(path.exists(), "{} is missing: run scripts/build first", path.display());
    isolated(path)
}

/// A command with none of the caller's `CDEDIT_*` settings.
pub fn isolated(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    for (key, _) in std::env::vars_os().filter(|(key, _)| key.to_string_lossy().starts_with("CDEDIT_")) {
        command.env_remove(key);
    }
    command.env_remove("RUST_LOG").stdin(Stdio::null());
    command
}

/// A free loopback port. It lies below the ephemeral range, so it stays free while its node restarts.
pub fn free_port() -> u16 {
    static TAKEN: AtomicU32 = AtomicU32::new(0);
    std::iter::repeat_with(|| TAKEN.fetch_add(1, Ordering::Relaxed))
        .map(|taken| (10_000 + (std::process::id() % 40 * 500 + taken) % 20_000) as u16)
        .find(|port| TcpListener::bind(("127.0.0.1", *port)).is_ok())
        .unwrap()
}

/// A temporary folder that outlives a failed test.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new(label: &str) -> Self {
        Self(tempfile::Builder::new().prefix(&format!("cdedit-{label}-")).tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("kept {}", self.path().display());
            self.0.disable_cleanup(true);
        }
    }
}

/// A process that is killed, as by `kill -9`, when this is dropped.
pub struct Process {
    child: Child,
    log: PathBuf,
}

impl Process {
    /// Starts `command`, appending all that it prints to `log`.
    pub fn spawn(command: &mut Command, log: &Path) -> Self {
        let file = OpenOptions::new().create(true).append(true).open(log).unwrap();
        let child = command.stdout(file.try_clone().unwrap()).stderr(file).spawn().unwrap();
        Self { child, log: log.into() }
    }

    /// How it ended, if it has.
    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().unwrap()
    }

    /// `kill -9`, unless it has ended.
    pub fn kill(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }

    /// Sends it a signal, such as `STOP`.
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Waits until it ends, and panics with its log unless that is a success.
    #[track_caller]
    pub fn succeed(&mut self) {
        assert!(super::eventually_some("the process ends", || self.exit_status()).success(), "{}", self.log());
    }

    /// Its folder under `/proc`.
    pub fn proc_path(&self) -> PathBuf {
        format!("/proc/{}", self.child.id()).into()
    }

    /// Asks it to stop, and waits until it has.
    pub fn terminate(mut self) {
        self.signal("TERM");
        super::eventually("the process stops", || self.exit_status().is_some());
    }

    /// The IPv4 TCP ports on which it listens.
    pub fn listening_ports(&self) -> Vec<u16> {
        let folder = self.proc_path();
        let open = fs::read_dir(folder.join("fd")).unwrap().flatten();
        let open: Vec<_> = open.filter_map(|file| fs::read_link(file.path()).ok()).collect();
        let own_port = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
            [_, local, _, "0A", _, _, _, _, _, inode, ..] if open.contains(&format!("socket:[{inode}]").into()) => {
                u16::from_str_radix(local.split_once(':')?.1, 16).ok()
            }
            _ => None,
        };
        fs::read_to_string(folder.join("net/tcp")).unwrap().lines().filter_map(own_port).collect()
    }

    /// All that it has printed.
    pub fn log(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.log).unwrap()).into_owned()
    }

    /// Panics, with the end of its log, if it has ended.
    #[track_caller]
    pub fn assert_running(&mut self) {
        if let Some(status) = self.exit_status() {
            let log = self.log();
            let lines: Vec<_> = log.lines().collect();
            panic!("the process ended with {status}:\n{}", lines[lines.len().saturating_sub(20)..].join("\n"));
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}
