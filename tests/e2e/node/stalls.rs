//! Finality that stalls: who says so, and how a chain goes on without validators that are lost.

use crate::harness::{consortium::*, guide::Operator, *};
use serde_json::{Value, json};
use std::collections::BTreeSet;

const STALLED: &str = "Finality has stalled since 20";

fn silent(status: &Value) -> BTreeSet<&str> {
    status["silent_validators"].as_array().unwrap().iter().map(|who| who.as_str().unwrap()).collect()
}

#[test]
fn every_tool_tells_of_a_stall_and_the_guide_recovers_from_it() {
    let mut net = Consortium::set_up();
    let [first, second, third] = ["first", "second", "third"].map(unique);
    net.submit(&first);
    let [alive, _, one, other] = [0, 1, 2, 3].map(|index| net.validators[index].account.clone());
    let recover = |who: &Operator, name: &str, args: &[&str]| {
        who.cli.refused(&[&["--as", name, "validator", "recover"], args].concat())
    };
    let healthy = net.ca.cli.json(&["status"]);
    assert_eq!(
        (&healthy["stalled"], &healthy["stalled_since"], silent(&healthy).len()),
        (&json!(false), &json!(null), 0)
    );
    assert!(recover(&net.ca, "ca", &[&one, "--yes"]).contains("nothing to recover"));

    net.validators.truncate(2);
    let status = eventually_some("the two are named as silent", || {
        Some(net.ca.cli.json(&["status"])).filter(|status| silent(status) == BTreeSet::from([&*one, &*other]))
    });
    assert!(status["stalled"] == true && status["stalled_since"].is_u64());
    let names_both = |text: &str| [STALLED, &one, &other].iter().all(|words| text.contains(words));
    assert!(names_both(&String::from_utf8(net.owner.cli.ok(&["list"]).stderr).unwrap()));
    let node = &net.validators[0].node;
    eventually("the logs tell", || names_both(&node.log()) && names_both(&net.services[0].log()));
    eventually("the metrics tell", || node.metric("cdedit_finality_silent_validators") == 2.0);
    assert!(node.metric("cdedit_finality_stalled_seconds") >= 20.0);

    assert!(recover(&net.ca, "ca", &[&one, &alive, "--yes"]).contains("no validator that has fallen silent"));
    assert!(recover(&net.ca, "ca", &[&one, "--yes"]).contains("more than two thirds"));
    assert!(recover(&net.ca, "ca", &[&one, &other]).contains("--yes"));
    assert!(recover(&net.owner, "owner", &[&one, &other, "--yes"]).contains("sudo key"));
    assert!(net.ca.cli.json(&["validator", "recover", &one, &other, "--print-call"])["call"].is_string());

    // A write that was given meanwhile takes effect afterwards.
    let mut waiting = net.owner.cli.spawn(&["submit", net.owner.cli.file("waiting", &third), "--policy", "dpo"]);
    eventually("the write tells why it waits", || names_both(&waiting.log()));
    net.ca.set("LOST", format!("{one} {other}"));
    assert!(net.ca.answer("Recover from lost validators", 0, "y\n").contains("Blocks are final again"));
    waiting.succeed();
    assert_eq!(net.read_at(&net.validators[0].node, "1"), third);
    assert_eq!(net.ca.cli.json(&["status"])["stalled"], false);

    // A new node follows the chain across the forced change, and the two that are left outlive a restart.
    let mut newcomer = Validator::new();
    let network = net.addresses();
    net.list(&newcomer, "newcomer");
    net.validators.iter_mut().chain([&mut newcomer]).for_each(|validator| validator.start(&net.ca, &network));
    net.nodes().chain([&newcomer.node]).for_each(Node::wait_until_ready);
    net.assert_edit_reaches(2, &first, &second);
    assert_eq!(net.ca.cli.json(&["validator", "list"])["validators"].as_array().unwrap().len(), 2);
}

/// Alice and her follower have each other, and she goes on making blocks. Bob could be finalizing erasures elsewhere.
#[test]
fn nodes_that_see_no_finality_for_a_minute_serve_nothing() {
    let [mut alice, mut bob] = Node::pair(&["--no-dev-services"]);
    let mut follower = Node::new(&["--chain", "local", "--reserved-nodes", &alice.address()]);
    alice.args.extend(["--reserved-nodes".into(), follower.address()]);
    alice.restart();
    follower.start();
    let (cli, content) = (alice.cli(), unique("content"));
    for (name, node) in [("alice", &alice), ("follower", &follower)] {
        cli.ok(&["--as", "alice", "ca", "node", "add", &node.peer_id(), "--name", name]);
    }
    cli.submit(&content);
    let id = follower.id_of(&content);

    bob.kill();
    for node in [&alice, &follower] {
        eventually("the node withholds content", || node.store_status()["syncing"] == true);
        let syncing = json!({"status": "syncing"});
        assert_eq!(node.rpc("cdedit_getContent", json!([id])), syncing);
        assert_eq!(node.rpc("cdedit_getContents", json!([[id]])), json!([syncing]));
        assert_eq!(node.rpc("cdedit_getPiece", json!([id, 0])), syncing);
        assert_eq!(node.rpc("cdedit_countReplicas", json!([[id]])), json!([0]));
        assert!(node.store_status()["peers"] == 1 && node.best() > node.finalized() + 10);
    }

    bob.start();
    follower.wait_until_ready();
    assert_eq!(follower.cli().cat("0"), content);
}

#[test]
#[ignore = "takes twelve minutes: scripts/drills"]
fn drill_a_stall_that_outlasts_every_signature_is_named_and_recovered_by_the_last_validator() {
    let [mut alice, mut bob] = Node::pair(&[]);
    let (cli, content) = (alice.cli(), unique("content"));
    bob.kill();
    eventually("finality has stalled", || cli.json(&["status"])["stalled"] == true);
    assert!(cli.refused(&["--as", "alice", "validator", "recover", "bob", "--yes"]).contains("--force-authoring"));

    alice.args.push("--force-authoring".into());
    alice.restart();
    for lag in [90, 180, 270] {
        eventually("the stall lasts", || {
            let stall = alice.rpc("cdedit_finalityStall", json!([]));
            stall["best"].as_u64() > Some(alice.finalized() + lag)
        });
    }
    let refusal = cli.refused(&["--as", "bob", "submit", cli.file("content", &content), "--policy", "dpo"]);
    assert!(
        refusal.contains(STALLED) && refusal.contains("Silent are 1 of the 2") && !refusal.contains("signature")
    );
    assert_eq!(cli.json(&["outbox", "list"])["entries"], json!([]));

    // The first run is cut short, and the next goes on from there.
    let recover = ["--as", "alice", "validator", "recover", "bob", "--yes"];
    let first = cli.spawn(&recover);
    std::thread::sleep(std::time::Duration::from_secs(12));
    drop(first);
    cli.ok(&recover);
    assert_eq!(cli.cat(&cli.submit(&content)), content);
}
