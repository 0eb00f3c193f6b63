//! Work on many records.

use crate::{
    cost::{self, cost},
    harness::Node,
    median, number,
};
use serde_json::{Value, json};

const ROWS: usize = 5_000;
const RUNS: usize = 5;

pub fn print(report: &Value) {
    println!("{ROWS} rows   seconds   rows a second   megabytes");
    for (work, figures) in report.as_object().into_iter().flatten() {
        let (seconds, megabytes) = (number(&figures["seconds"]), number(&figures["megabytes"]));
        println!("{work:<9}{seconds:>10.2}{:>16.0}{megabytes:>12.0}", ROWS as f64 / seconds);
    }
}

pub fn measure() -> Value {
    let node = Node::dev();
    let cli = node.cli();
    cli.issue_key("dave", "dpo,eu");

    let import = cost::import(&cli, ROWS, cost::household);
    let median_of = |command| {
        let runs = Vec::from_iter((0..RUNS).map(|run| cost(&cli, &[command, &format!("ledger-{run}")])));
        let [seconds, megabytes] =
            ["seconds", "megabytes"].map(|unit| median(runs.iter().map(|run| number(&run[unit])).collect()));
        json!({ "seconds": seconds, "megabytes": megabytes })
    };
    let (export, verify) = (median_of("export"), median_of("verify"));
    let erase = cost(&cli, &["--as", "dave", "erase", &format!("0..{}", ROWS - 1)]);
    cli.ok(&["export", "erased"]);
    let left = cli.json(&["verify", "erased"]);
    assert_eq!((&left["edits"], &left["contents"]), (&json!(ROWS), &json!(0)));
    json!({ "import": import, "export": export, "verify": verify, "erase": erase })
}
