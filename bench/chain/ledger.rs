//! Time, memory and disk of each step in the life of a large ledger.

use crate::{
    commands::seconds,
    cost::{self, cost, disk_megabytes, wait_until},
    harness::{Cli, Node, Scratch, binary_in, files_under},
    median,
};
use rustix::fs::{Advice, fadvise};
use serde_json::{Value, json};
use std::{fs::File, path::Path};

/// How many records are of the person to forget.
const FORGOTTEN: usize = 1_000;
const PERSON: &str = "Renée Müller";

/// A development chain of these programs, on which Dave can erase and Eve can read.
struct Bed {
    node: Node,
    cli: Cli,
    _spec: Scratch,
}

impl Bed {
    fn new(programs: &Path) -> Self {
        let folder = Scratch::new("spec");
        let spec = folder.path().join("spec.json").display().to_string();
        let exported =
            binary_in(programs, "cdedit-node").args(["export-chain-spec", "--chain", "dev", "--raw"]).output();
        std::fs::write(&spec, exported.expect("the node starts").stdout).expect("the spec is written");
        let mut node = Node::new(&["--chain", &spec, "--dev"]);
        node.programs = programs.into();
        node.start();
        node.wait_until_ready();
        let cli = node.cli().with_programs(programs);
        cli.issue_key("dave", "dpo,eu");
        cli.ok(&["--as", "alice", "ca", "issue-key", "eve", "--read-only", "--attributes", "nurse,ward-7"]);
        Self { node, cli, _spec: folder }
    }

    /// From a new node's start until it has every block and every content.
    fn sync(&self, rows: usize) -> Value {
        eprintln!("Starting a new node");
        let mut new = Node::new(&["--chain", &self.node.args[1], "--reserved-nodes", &self.node.address()]);
        new.programs = self.node.programs.clone();
        let height = self.node.finalized();
        let is_level = |status: Value| status["reconciled"].as_u64() >= Some(height) && status["held"] == rows;
        let seconds = seconds(|| {
            new.start();
            wait_until(|| is_level(new.store_status()));
        });
        json!({ "seconds": seconds, "megabytes": new.peak_megabytes() })
    }
}

pub fn measure(programs: &Path, rows: usize) -> Value {
    eprintln!("{rows} rows, with {}", programs.display());
    let mut figures = public(Bed::new(programs), rows);
    for (work, value) in private(Bed::new(programs), rows).into_iter().chain(retained(Bed::new(programs), rows)) {
        figures[work] = value;
    }
    figures
}

fn public(mut bed: Bed, rows: usize) -> Value {
    let holder = |row: usize| if row % (rows / FORGOTTEN) == 1 { PERSON.into() } else { cost::household(row) };
    let import = cost::import(&bed.cli, rows, holder);
    let node_memory = json!({ "megabytes": bed.node.peak_megabytes() });
    let [store, chain] = ["content", "paritydb"].map(|folder| disk_megabytes(&bed.node.chain_path().join(folder)));

    eprintln!("Reading them");
    let Bed { node, cli, .. } = &mut bed;
    evict(&node.store_path());
    let (find, found) = cost::run(cli, &["find", PERSON]);
    assert_eq!(found["records"].as_array().map(Vec::len), Some(FORGOTTEN));
    let find_again = cost(cli, &["find", PERSON]);
    let (export, verify) = (cost(cli, &["export", "ledger"]), cost(cli, &["verify", "ledger"]));
    let verify_node = cost(cli, &["verify"]);
    let restart = |_| {
        node.stop();
        seconds(|| {
            node.start();
            node.wait_until_ready();
        })
    };
    let restart = json!({ "seconds": median((0..3).map(restart).collect()), "megabytes": node.peak_megabytes() });
    let sync = bed.sync(rows);

    eprintln!("Forgetting {FORGOTTEN}, and erasing half");
    let forget = cost(&bed.cli, &["--as", "dave", "forget", PERSON, "--yes"]);
    let erase = cost(&bed.cli, &["--as", "dave", "erase", &format!("0..{}", rows / 2 - 1)]);
    assert_eq!(bed.node.store_status()["held"], (rows - FORGOTTEN) / 2);
    json!({
        "import": import,
        "node after import": node_memory,
        "find from disk": find,
        "find again": find_again,
        "export": export,
        "verify": verify,
        "verify the node": verify_node,
        "restart": restart,
        "new node's sync": sync,
        "forget": forget,
        "erase half": erase,
        "disk": { "store": store, "chain": chain, "export": disk_megabytes(&bed.cli.dir().join("ledger")) },
    })
}

fn private(Bed { cli, node: _node, .. }: Bed, rows: usize) -> [(&'static str, Value); 2] {
    let file = cost::rows_file(&cli, rows, cost::household);
    let import = cost::import_file(&cli, file, &["--as", "bob", "--readers", "nurse and ward-7"]);
    let (find, found) = cost::run(&cli, &["--as", "eve", "find", "household-777"]);
    assert_eq!(found["records"].as_array().map(Vec::len), Some(1));
    [("import --readers", import), ("find, private", find)]
}

fn retained(Bed { cli, node, .. }: Bed, rows: usize) -> [(&'static str, Value); 2] {
    let file = cost::rows_file(&cli, rows, cost::household);
    let mut options = vec!["--as", "bob", "--retain", "10y", "--retain-from", "left"];
    // The last release takes rows that are due without being asked.
    let help = cli.ok(&["import", "--help"]).stdout;
    options.extend(String::from_utf8_lossy(&help).contains("--due-now").then_some("--due-now"));
    let import = cost::import_file(&cli, file, &options);
    let eraser = seconds(|| {
        let _eraser = cli.spawn(&["--as", "dave", "eraser", "serve"]);
        wait_until(|| node.store_status()["erased"] == rows / 2);
    });
    [("import --retain-from", import), ("eraser on half", json!({ "seconds": eraser }))]
}

/// Drops a folder's files from the page cache, which would else favour the ledger that was quicker to import.
fn evict(folder: &Path) {
    for path in files_under(folder) {
        let file = File::open(path).expect("the store's files stay");
        fadvise(file, 0, None, Advice::DontNeed).expect("the kernel takes the advice");
    }
}
