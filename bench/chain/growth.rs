//! Time, memory and disk on a large ledger, beside one of a tenth the size.

use crate::{
    commands::seconds,
    cost::{self, cost},
    harness::{Node, files_under},
    median,
};
use rustix::fs::{Advice, fadvise};
use serde_json::{Value, json};
use std::{fs::File, path::Path, process::Command, thread::sleep, time::Duration};

const SIZES: [usize; 2] = [10_000, 100_000];
/// How many records of either ledger are of the person to forget.
const FORGOTTEN: usize = 1_000;
const PERSON: &str = "Renée Müller";

pub fn measure() -> Value {
    json!({ "sizes": SIZES, "ledgers": SIZES.map(ledger_of) })
}

pub fn print(report: &Value) {
    cost::print_side_by_side(SIZES, [0, 1].map(|nth| &report["ledgers"][nth]));
}

fn ledger_of(rows: usize) -> Value {
    let mut node = Node::dev();
    let cli = node.cli();
    cli.issue_key("dave", "dpo,eu");
    let holder =
        |row: usize| if row.is_multiple_of(rows / FORGOTTEN) { PERSON.into() } else { cost::household(row) };
    let import = cost::import(&cli, rows, holder);
    let node_memory = json!({ "megabytes": node.peak_megabytes() });
    let [store, all] = [node.store_path(), node.base_path()].map(|path| disk_megabytes(&path));

    eprintln!("Reading them");
    evict(&node.store_path());
    let (find, found) = cost::run(&cli, &["find", PERSON]);
    assert_eq!(found["records"].as_array().map(Vec::len), Some(FORGOTTEN));
    let find_again = cost(&cli, &["find", PERSON]);
    let (export, verify) = (cost(&cli, &["export", "ledger"]), cost(&cli, &["verify", "ledger"]));
    let restart = |_| {
        node.stop();
        seconds(|| {
            node.start();
            node.wait_until_ready();
        })
    };
    let restart = json!({ "seconds": median((0..3).map(restart).collect()), "megabytes": node.peak_megabytes() });
    let sync = sync_with(&node, rows);

    eprintln!("Forgetting {FORGOTTEN}");
    let forget = cost(&cli, &["--as", "dave", "forget", PERSON, "--yes"]);
    assert_eq!(node.store_status()["held"], rows - FORGOTTEN);
    json!({
        "import": import,
        "node after import": node_memory,
        "find from disk": find,
        "find again": find_again,
        "export": export,
        "verify": verify,
        "restart": restart,
        "new node's sync": sync,
        "forget": forget,
        "disk": { "store": store, "chain": all - store, "export": disk_megabytes(&cli.dir().join("ledger")) },
    })
}

/// Drops a folder's files from the page cache, which would else favour the ledger that was quicker to import.
fn evict(folder: &Path) {
    for path in files_under(folder) {
        let file = File::open(path).expect("the store's files stay");
        fadvise(file, 0, None, Advice::DontNeed).expect("the kernel takes the advice");
    }
}

/// From a new node's start until it has every block and every content.
fn sync_with(node: &Node, rows: usize) -> Value {
    eprintln!("Starting a new node");
    let (mut new, height) = (Node::follower(node, &[]), node.finalized());
    let is_level = |status: Value| status["reconciled"].as_u64() >= Some(height) && status["held"] == rows;
    let seconds = seconds(|| {
        new.start();
        while !is_level(new.store_status()) {
            sleep(Duration::from_millis(250));
        }
    });
    json!({ "seconds": seconds, "megabytes": new.peak_megabytes() })
}

/// The room that it takes on the disk, in whole blocks.
fn disk_megabytes(path: &Path) -> f64 {
    let output = Command::new("du").arg("-sk").arg(path).output().expect("du is installed");
    let kibibytes = String::from_utf8_lossy(&output.stdout).split('\t').next().and_then(|size| size.parse().ok());
    kibibytes.map(|kibibytes: f64| kibibytes * 1024.0 / 1e6).expect("du prints a size")
}
