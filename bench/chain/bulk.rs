//! Work on many records, by this release's programs and by the first release's.

use crate::{
    cost::{self, cost},
    dev_node,
    harness::bin_dir,
    median, number, release,
};
use serde_json::{Value, json};
use std::path::PathBuf;

const ROWS: usize = 5_000;
const RUNS: usize = 5;

pub fn measure() -> Value {
    json!({ "rows": ROWS, "released": work_with(release()), "current": work_with(bin_dir()) })
}

pub fn print(report: &Value) {
    let both = ["released", "current"].map(|programs| &report[programs]);
    cost::print_side_by_side(["released", "current"], both);
    let seconds = |work: &str| both.map(|figures| number(&figures[work]["seconds"]));
    for work in ["import", "erase"] {
        let [old, new] = seconds(work).map(|seconds| ROWS as f64 / seconds);
        println!("{work}: {new:.0} rows a second, {:.2} times the release's {old:.0}", new / old);
    }
    println!("export: {:.2} times the release's verify", seconds("export")[1] / seconds("verify")[0]);
}

fn work_with(programs: PathBuf) -> Value {
    let (_node, cli) = dev_node(programs, &[]);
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
