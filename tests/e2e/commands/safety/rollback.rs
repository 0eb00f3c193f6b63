//! A network of which every node is restored from a backup.

use super::*;
use std::{fs, path::Path};

fn copy(from: &Path, to: &Path) {
    assert!(isolated("cp").arg("-a").args([from, to]).status().unwrap().success());
}

#[test]
fn a_home_notices_a_chain_that_was_turned_back_and_receipts_erase_again() {
    let Live { node, cli, .. } = &mut Live::start();
    let cli = &*cli;
    let submit = |text: &str| cli.get(&format!("--as clinic submit {} --policy dpo", cli.file("content", text)));
    submit("Ragna Foss");
    submit("Nils Berg");
    node.stop();
    let (base, backup) = (node.base_path(), node.dir().join("backup"));
    copy(&base, &backup);
    node.start();
    node.wait_until_ready();
    assert_eq!(submit("Ragna Foss, again")["record"], 2);
    assert_eq!(cli.get("--as dpo forget 'Ragna Foss' --yes --receipt receipt")["erased"], json!([0, 2]));

    node.stop();
    fs::remove_dir_all(&base).unwrap();
    copy(&backup, &base);
    node.start();
    node.wait_until_ready();
    cli.file("other", "Somebody Else");
    for line in ["--as clinic submit other --policy dpo", "--as dpo erase 1", "--as ca ca hold 1"] {
        cli.deny(line, &["turned back", "receipt replay", "--accept-rollback"]);
    }
    assert_eq!((cli.get("outbox list")["entries"].take(), field(cli, 0, "status")), (json!([]), json!("live")));

    // Another home knows nothing of it, and gets the number of a record that the receipt has.
    let other = node.cli();
    fs::create_dir(other.home()).unwrap();
    copy(&cli.home().join("accounts"), &other.home());
    let stored = other.get(&format!("--as clinic submit {} --policy dpo", other.file("other", "Somebody Else")));
    assert_eq!(stored["record"], 2);

    cli.deny(
        &format!("--as dpo receipt replay receipt --trust {}", Node::new(&[]).peer_id()),
        &["which you trust"],
    );
    let replay = format!("--as dpo receipt replay receipt --trust {}", node.peer_id());
    assert_eq!([(); 2].map(|()| cli.get(&replay)["erased"].take()), [json!([0]), json!([])]);
    assert_eq!([0, 1, 2].map(|record| field(cli, record, "status")), ["erased", "live", "live"]);

    cli.deny("--as dpo erase 1", &["turned back"]);
    cli.get("status --accept-rollback");
    cli.get("--as dpo erase 1");
}
