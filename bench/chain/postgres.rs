//! The floor for an import: PostgreSQL's `COPY` of the same rows into a table with a primary key.

use crate::{
    commands::seconds,
    cost,
    harness::{Cli, Process, eventually, isolated},
};
use serde_json::{Value, json};
use std::{fs, os::unix::fs::PermissionsExt, path::PathBuf, process::Command};

/// One of its programs. It refuses to run as root.
fn program(name: &str) -> Command {
    let folder = isolated("pg_config").arg("--bindir").output().expect("PostgreSQL is installed").stdout;
    let path = PathBuf::from(String::from_utf8_lossy(&folder).trim()).join(name);
    if !rustix::process::geteuid().is_root() {
        return isolated(path);
    }
    let mut command = isolated("setpriv");
    command.args(["--reuid", "postgres", "--regid", "postgres", "--clear-groups"]).arg(path);
    command
}

pub fn copy(rows: usize) -> Value {
    let cli = Cli::new("");
    let (folder, file) = (cli.dir(), cost::rows_file(&cli, rows, cost::household));
    fs::set_permissions(folder, fs::Permissions::from_mode(0o777)).expect("the folder is ours");
    let run = |name, args: &[&str]| {
        program(name).current_dir(folder).args(args).output().is_ok_and(|it| it.status.success())
    };
    assert!(run("initdb", &["data"]), "initdb fails");
    let socket = folder.display().to_string();
    let mut start = program("postgres");
    start.current_dir(folder).args(["-D", "data", "-k", &socket, "-h", ""]);
    let server = Process::spawn(&mut start, &folder.join("log"));
    let sql = |statement: &str| run("psql", &["-h", &socket, "-d", "postgres", "-c", statement]);
    eventually("PostgreSQL answers", || {
        sql("create table rows (serial text primary key, kind text, holder text, gone text)")
    });
    let seconds = seconds(|| assert!(sql(&format!("\\copy rows from {file} csv header"))));
    server.terminate();
    json!({ "seconds": seconds })
}
