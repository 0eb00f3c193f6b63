//! Slips that an operator makes, and what a node's machine could give away.

use crate::harness::*;
use std::{
    net::TcpListener,
    os::unix::{fs::MetadataExt, process::CommandExt},
    process::Command,
};

fn node_command(args: &[&str]) -> Command {
    let mut command = binary("cdedit-node");
    share_wasm_cache(&mut command).args(args).args(["--chain", dev_spec()]);
    command
}

fn full_node(args: &[&str]) -> Command {
    node_command(&[&["--tmp", "--no-mdns", "--no-telemetry"], args].concat())
}

#[test]
fn a_port_that_was_asked_for_and_is_in_use_is_refused() {
    let flags = ["--rpc-port", "--prometheus-port", "--listen-addr"];
    for busy in 0..flags.len() {
        let ports = flags.map(|_| free_port());
        let _holder = TcpListener::bind(("127.0.0.1", ports[busy])).unwrap();
        let values = [ports[0].to_string(), ports[1].to_string(), format!("/ip4/127.0.0.1/tcp/{}", ports[2])];
        let args = Vec::from_iter(flags.iter().zip(&values).flat_map(|(flag, value)| [*flag, value]));
        let output = run_to_end(&mut full_node(&args));
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{said}");
        assert!(said.contains(&format!("port {} is in use", ports[busy])) && said.contains(flags[busy]), "{said}");
    }
}

#[test]
fn a_purge_says_that_the_content_stays_or_erases_it() {
    let (mut node, content) = (Node::dev(), unique("content"));
    node.cli().submit(&content);
    let base = node.base_path();
    let purge = |args: &[&str]| {
        let output =
            run_to_end(&mut node_command(&[&["purge-chain", "-d", base.to_str().unwrap()], args].concat()));
        (output.status.success(), String::from_utf8(output.stderr).unwrap())
    };
    assert!(matches!(purge(&["--content", "-y"]), (false, said) if said.contains("stop the node")));
    node.stop();
    assert!(matches!(purge(&["--content"]), (false, said) if said.contains("nothing was purged")));
    assert!(matches!(purge(&["-y"]), (true, said) if said.contains("content stays") && said.contains("--content")));
    assert_eq!(files_with(node.dir(), &content).len(), 1);

    assert!(purge(&["--content", "-y"]).0);
    node.assert_no_trace_of(&content);
    assert_eq!(files_under(&node.chain_path().join("paritydb")).len(), 0);
    node.start();
    node.wait_until_ready();
    assert_eq!(node.cli().submit(&content), "0");
}

#[test]
fn a_node_that_can_have_no_peer_says_so() {
    const WARNING: &str = "can have no peer";
    let sole = Node::dev_with(&["--reserved-only"]);
    let mut lonely = Node::new(&["--chain", dev_spec(), "--reserved-only", "--bootnodes", &sole.address()]);
    let mut named = Node::follower(&sole, &["--reserved-only"]);
    for node in [&mut lonely, &mut named] {
        node.start();
        eventually("the log is written out", || node.log().contains("Running JSON-RPC server"));
    }
    assert_eq!([&lonely, &named, &sole].map(|node| node.log().contains(WARNING)), [true, false, false]);
    eventually("the command line says so too", || {
        String::from_utf8(lonely.cli().ok(&["status"]).stderr).unwrap().contains("This node has no peer")
    });
}

/// Linux gives the files in `/proc` of an undumpable process to root, and its group.
#[test]
fn both_programs_are_undumpable_unless_one_debugs() {
    let scratch = Scratch::new("dumps");
    let is_root = scratch.path().metadata().unwrap().gid() == 0;
    let is_dumpable = |mut command: Command, debugs: bool, has_begun: &str| {
        if is_root {
            command.gid(1);
        }
        let log = scratch.path().join(rand::random::<u64>().to_string());
        let process = Process::spawn(command.envs(debugs.then_some(("CDEDIT_DUMPABLE", "1"))), &log);
        eventually("the program has begun", || process.log().contains(has_begun));
        process.proc_path().join("mem").metadata().unwrap().gid() != 0
    };
    let cli = Cli::new(&format!("ws://127.0.0.1:{}", free_port()));
    for debugs in [false, true] {
        let node = full_node(&["--no-prometheus", "--rpc-port", "0", "--listen-addr", "/ip4/127.0.0.1/tcp/0"]);
        assert_eq!(is_dumpable(node, debugs, "CDEdit"), debugs);
        assert_eq!(is_dumpable(cli.command(&["--as", "sealer", "sealer", "serve"]), debugs, "waits"), debugs);
    }
}
