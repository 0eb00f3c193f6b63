//! The operator's guide, followed on four validators.

use crate::harness::{consortium::*, guide::Operator, *};
use std::time::{Duration, Instant};

#[test]
fn the_guide_makes_a_network_that_erases_everywhere_and_outlives_a_validator() {
    let mut net = Consortium::set_up();
    let [first, second, third, fourth] = ["first", "second", "third", "fourth"].map(unique);
    net.submit(&first);
    for node in net.nodes() {
        assert_eq!(files_with(&node.store_path(), &first).len(), 1, "--replicas 4 returned early");
        assert_eq!(net.read_at(node, "0"), first);
    }
    net.assert_edit_reaches(4, &first, &second);
    assert!(net.ca.follow("Monitor", 0).contains("erased"));

    let reader = Operator::at(&net.validators[3].node);
    net.ca.set("READER", reader.cli.json(&["account", "new", "reader"])["address"].as_str().unwrap());
    net.ca.follow("Keep a record private", 0);
    net.ca.send("owner.key", &net.owner);
    net.ca.send("reader.key", &reader);
    let chart = unique("chart");
    net.owner.cli.file("chart.txt", &chart);
    net.owner.follow("Keep a record private", 1);
    net.validators[3].node.wait_until_level_with(&net.validators[0].node, 0);
    assert!(contains(reader.follow("Keep a record private", 2).as_bytes(), &chart));
    net.nodes().for_each(|node| node.assert_no_trace_of(&chart));

    let mut leaver = net.validators.pop().unwrap();
    let backup = leaver.node.dir().join("backup");
    leaver.operator.set("BACKUP", backup.display());
    leaver.operator.follow("Back up", 0);
    assert_eq!(files_with(&backup, &second).len(), 1);
    leaver.node.kill();
    std::fs::remove_dir_all(leaver.node.store_path()).unwrap();
    leaver.operator.follow("Restore", 0);
    leaver.node.file_of(&second);
    net.assert_edit_reaches(3, &second, &third);

    // A newcomer takes the dead validator's place.
    let founders = net.voters();
    let mut newcomer = Validator::new();
    newcomer.start(&net.ca, &net.addresses());
    newcomer.operator.set("NEWCOMER", &newcomer.account);
    net.ca.set("NEWCOMER", &newcomer.account);
    net.ca.set("NEWCOMER_PEER", &newcomer.peer);
    net.ca.set("LEAVER", leaver.account);
    net.ca.set("LEAVER_PEER", leaver.peer);
    net.ca.follow("Add a validator", 0);
    newcomer.node.wait_until_level_with(&net.validators[0].node, 0);
    assert!(newcomer.operator.cli.refused(&["validator", "set-keys"]).contains("session-keys --owner"));
    newcomer.operator.follow("Add a validator", 1);
    net.ca.follow("Add a validator", 2);
    net.ca.follow("Remove a validator", 0);
    eventually("the newcomer has replaced the leaver", || {
        let voters = net.voters();
        voters.len() == 4 && voters.iter().filter(|voter| founders.contains(voter)).count() == 3
    });

    leaver.operator.follow("Wipe a node that leaves", 0);
    leaver.operator.send("wiped.json", &net.ca);
    net.ca.follow("Wipe a node that leaves", 1);
    let receipt = net.owner.cli.json(&["--as", "owner", "receipt", "0", "--out", "receipt", "--wait", "2m"]);
    assert_eq!([&receipt["confirmed"], &receipt["wiped"]].map(|nodes| nodes.as_array().unwrap().len()), [4, 1]);

    // Without the first founder, finality needs the newcomer's vote.
    net.validators[0] = newcomer;
    net.assert_edit_reaches(3, &third, &fourth);
    eventually("the sealer has sealed the record", || net.modifier.cli.json(&["show", "0"])["block"] == 0);
}

/// Polls the validators' finalized heights and their files throughout each edit.
#[test]
#[ignore = "a measurement, which docs/performance.md quotes"]
fn time_from_finality_to_the_last_erasure() {
    let net = Consortium::set_up();
    let mut content = unique("version");
    net.submit(&content);
    let mut delays: Vec<Duration> = (0..20)
        .map(|_| {
            let files: Vec<_> = net.nodes().map(|node| node.file_of(&content)).collect();
            content = unique("version");
            // When each poll began, and the greatest finalized height that it saw.
            let mut polls = Vec::new();
            let erased = std::thread::scope(|scope| {
                let editing = scope.spawn(|| net.edit(&content));
                while files.iter().any(|file| file.exists()) {
                    polls.push((Instant::now(), net.nodes().map(Node::finalized).max().unwrap()));
                    assert!(polls[0].0.elapsed() < DEADLINE, "a node kept the old content");
                    std::thread::sleep(Duration::from_millis(10));
                }
                let erased = Instant::now();
                editing.join().unwrap();
                erased
            });
            let history = net.modifier.cli.json(&["history", "0"]);
            let height = history["versions"].as_array().unwrap().last().unwrap()["height"].as_u64().unwrap();
            // From the last moment at which no node had finalized the edit, so an upper bound.
            erased - polls.iter().rfind(|(_, finalized)| *finalized < height).unwrap().0
        })
        .collect();
    delays.sort();
    println!("finality to last erasure, 20 edits: median {:?}, longest {:?}", delays[10], delays[19]);
}
