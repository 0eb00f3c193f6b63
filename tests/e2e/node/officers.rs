//! The officers' guide, from top to bottom.

use crate::harness::guide::Operator;
use crate::harness::*;
use serde_json::json;
use std::fs;

#[test]
fn an_officer_follows_the_guide() {
    let node = Node::dev();
    let mut officer = Operator::at(&node);
    officer.set("PEER_ID", node.peer_id());
    let cli = &officer.cli;
    for (name, secret) in [("ca", "//Alice"), ("clinic", "//Bob")] {
        cli.ok(&["account", "import", name, cli.file("secret", secret)]);
    }
    for name in ["dpo", "eraser"] {
        cli.ok(&["account", "new", name]);
    }
    cli.ok(&["--as", "ca", "ca", "node", "add", "--name", "north"]);
    officer.follow("What you need", 0);
    let rows = "name,town,discharged\nRenée Dubois,Lyon,2026-01-05\nTom Weiss,Basel,2026-01-06\nRENEE DUBOIS,Graz,2026-01-07\n";
    cli.ok(&["--as", "clinic", "import", cli.file("old.csv", rows), "--policy", "dpo", "--readers", "staff"]);
    let show = |record: u64| cli.json(&["show", &record.to_string()]);

    assert!(officer.follow("A request for access", 0).contains("Graz"));
    officer.follow("A request for access", 1);
    assert_eq!(files_under(&cli.dir().join("copy")), [cli.dir().join("copy/0.json")]);

    assert!(officer.answer("A request for erasure", 0, "y\n").contains("Erased 1 record(s): 0."));
    officer.follow("A request for erasure", 1);
    assert!(fs::read_to_string(cli.dir().join("receipt.html")).unwrap().contains("confirmed by every node"));
    assert_eq!([0, 2].map(|record| show(record)["status"].take()), ["erased", "live"]);

    officer.follow("A request for correction", 0);
    officer.follow("A request for correction", 1);
    assert!(String::from_utf8(cli.ok(&["--as", "dpo", "cat", "1"]).stdout).unwrap().contains("Bern"));

    cli.file("visits.csv", "name,discharged\nIda Lenz,2089-05-02\nEva Roth,2090-05-02\n");
    (0..3).for_each(|index| drop(officer.follow("A retention rule", index)));
    assert_eq!(show(3)["retain_until"], 4_102_444_800_000u64, "ten years on, rounded up to the year 2100");
    officer.follow("A legal hold", 0);
    cli.ok(&["--as", "clinic", "retain", "3", "--until", "yesterday", "--due-now"]);
    let _eraser = Process::spawn(&mut officer.daemon("A retention rule", 3), &cli.dir().join("eraser.log"));
    assert_eq!((show(3)["due"].take(), show(3)["on_hold"].take()), (json!(true), json!(true)));
    officer.follow("What waits", 0);
    officer.follow("A legal hold", 1);
    eventually("the record that is due is erased", || show(3)["status"] == "erased");
    assert_eq!([1, 2, 4].map(|record| show(record)["status"].take()), ["live"; 3]);
}
