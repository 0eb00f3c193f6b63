//! A power cut, in which the database's logs lose whatever was not synced.

use crate::harness::*;
use std::{fs, path::Path, process::Command};

/// A library that notes the length that a file had when a sync of it began, once that sync has ended.
const WITNESS: &str = r#"
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static int witness(long call, int file) {
    struct stat before;
    char link[32], path[4096] = "";
    if (fstat(file, &before) || syscall(call, file)) return -1;
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    int notes = open(getenv("SYNCS"), O_WRONLY | O_APPEND | O_CREAT, 0600);
    if (readlink(link, path, sizeof path - 1) > 0) dprintf(notes, "%lld %s\n", (long long)before.st_size, path);
    return close(notes);
}
int fsync(int file) { return witness(SYS_fsync, file); }
int fdatasync(int file) { return witness(SYS_fdatasync, file); }
"#;

/// Kills the node, and cuts each log back to its length at its last sync. The tables take nothing from a log before that.
fn cut_power(node: &mut Node, syncs: &Path) {
    node.kill();
    let notes = fs::read_to_string(syncs).unwrap();
    let mut logs = files_under(&node.chain_path().join("paritydb").canonicalize().unwrap());
    logs.retain(|file| file.file_name().unwrap().as_encoded_bytes().starts_with(b"log"));
    assert!(!logs.is_empty(), "the database keeps its logs elsewhere");
    for log in logs {
        let length = notes.lines().rev().find_map(|line| line.strip_suffix(&format!(" {}", log.display())));
        let length = length.map_or(0, |length| length.parse().unwrap());
        fs::File::options().write(true).open(log).unwrap().set_len(length).unwrap();
    }
    fs::remove_file(syncs).unwrap();
    node.start();
}

#[test]
fn what_was_reported_outlives_a_power_cut() {
    let mut node = Node::new(&["--dev", "--chain", dev_spec()]);
    let [source, library, syncs] = ["witness.c", "witness.so", "syncs"].map(|name| node.dir().join(name));
    fs::write(&source, WITNESS).unwrap();
    let compiled = run_to_end(Command::new("cc").args(["-shared", "-fPIC", "-o"]).args([&library, &source]));
    assert!(compiled.status.success(), "{}", String::from_utf8_lossy(&compiled.stderr));
    node.env = vec![("LD_PRELOAD", library), ("SYNCS", syncs.clone())];
    node.start();
    node.wait_until_ready();
    let (cli, [old, new]) = (node.cli(), ["old", "new"].map(unique));
    cli.issue_key("charlie", "dpo");

    let record = cli.submit(&old);
    cut_power(&mut node, &syncs);
    node.wait_until_ready();
    assert_eq!(node.cli().cat(&record), old);

    cli.edit(&record, &new);
    let reported = node.finalized();
    cut_power(&mut node, &syncs);
    assert!(node.finalized() >= reported);
    node.wait_until_ready();
    assert_eq!(node.cli().cat(&record), new);
    node.assert_no_trace_of(&old);
}
