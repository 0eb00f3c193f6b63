//! Nodes that leave, with a wipe and without.

use super::*;
use std::{fs, process::Output};

fn wipe(node: &Node, flags: &[&str]) -> Output {
    let mut command = binary("cdedit-node");
    command.args(["wipe", "--chain", dev_spec(), "--base-path"]).arg(node.base_path()).args(flags);
    run_to_end(share_wasm_cache(&mut command))
}

#[track_caller]
fn assert_refused(output: Output, words: &str) {
    let notices = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && output.stdout.is_empty() && notices.contains(words), "{notices}");
}

#[test]
fn a_node_that_left_keeps_a_receipt_incomplete_until_its_wipe_is_on_record() {
    let ([first, mut early, mut late], cli) = listed(of_the_first);
    let content = cli.submit_unique("--policy dpo --readers nurse --replicas 3");
    let (peer, key) = (late.peer_id(), late.key_file());
    let with_key = ["--node-key-file", key.to_str().unwrap(), "--yes"];
    assert_refused(wipe(&late, &with_key), "stop the node first");
    late.stop();
    assert_refused(wipe(&late, &with_key[..2]), "nothing was wiped");
    assert_refused(wipe(&late, &["--yes"]), "--node-key-file");
    assert_refused(wipe(&Node::new(&[]), &with_key), "no node's store");
    assert_refused(
        wipe(&late, &["--node-key-file", first.key_file().to_str().unwrap(), "-y"]),
        "has never run with",
    );
    assert_eq!(files_under(&late.store_path()).len(), 2);

    early.stop();
    let statement = wipe(&early, &["--node-key-file", early.key_file().to_str().unwrap(), "-y"]).stdout;
    cli.deny(
        &format!("--as alice ca node remove {peer} --wiped {}", cli.file("early", &statement)),
        &["that of node"],
    );
    cli.deny("--as bob ca node remove --wiped early", &["CA"]);
    cli.get_all(&["--as alice ca node remove --wiped early", &format!("--as alice ca node remove {peer}")]);
    cli.submit_unique("--policy dpo");
    cli.get("--as dave erase 0,1");
    assert_eq!(cli.get(&format!("--as bob receipt 1 {PATIENTLY}"))["wiped"], json!([]));
    let (report, notices) = falls_short(&cli, &format!("--as bob receipt 0 {PATIENTLY}"));
    assert_eq!((&report["unconfirmed"], &report["wiped"]), (&json!([peer]), &json!([early.peer_id()])));
    assert!(notices.contains("node-2") && notices.contains("left without a wipe"), "{notices}");

    let wiped = wipe(&late, &with_key);
    assert!(wiped.status.success() && !key.exists());
    assert_eq!((files_under(&late.store_path()).len(), &wipe(&late, &with_key).stdout), (1, &wiped.stdout));
    // As a crash leaves it between the overwriting and the deletion.
    fs::write(&key, [0; 32]).unwrap();
    assert_eq!((wipe(&late, &with_key).stdout, key.exists()), (wiped.stdout.clone(), false));
    let changed = String::from_utf8(wiped.stdout.clone()).unwrap().replace("\"time\": 1", "\"time\": 2");
    cli.deny(&format!("--as alice ca node remove --wiped {}", cli.file("late", changed)), &["signature"]);
    cli.get(&format!("--as alice ca node remove --wiped {}", cli.file("late", &wiped.stdout)));
    assert_eq!(cli.get(&format!("--as bob receipt 0 {PATIENTLY}"))["confirmed"], json!([first.peer_id()]));
    assert_eq!(cli.get("receipt verify receipt --compare")["wiped"].as_array().unwrap().len(), 2);
    assert!(!contains(&fs::read(cli.dir().join("receipt")).unwrap(), &content));

    cli.deny(&format!("--as alice ca node add {peer} --name back"), &["NodeWiped"]);
    let mut again = binary("cdedit-node");
    again
        .args(["--chain", dev_spec(), "--node-key-file"])
        .arg(late.key_file())
        .arg("--base-path")
        .arg(late.base_path());
    assert_refused(
        run_to_end(again.args(["--no-mdns", "--no-telemetry", "--listen-addr", &late.listen_address()])),
        "was wiped",
    );
    assert_eq!(cli.get("verify")["ok"], true);
}

#[test]
fn without_a_list_of_nodes_a_receipt_is_written_and_worth_nothing() {
    let (_node, cli) = chain_with_keys(&["charlie"]);
    cli.submit_unique("--policy dpo");
    cli.get("--as charlie erase 0");
    assert!(falls_short(&cli, "--as bob receipt 0 --out receipt").1.contains("ca node add"));
    assert!(falls_short(&cli, "receipt verify receipt").1.contains("no node has signed"));

    cli.get("--as alice ca node add --name late");
    let said = String::from_utf8(cli.ok(&words("--as bob receipt 0 --out receipt")).stdout).unwrap();
    assert!(said.contains("older than the list") && said.contains("can give record 0 content again"), "{said}");
}
