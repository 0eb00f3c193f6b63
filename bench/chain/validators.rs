//! A large import and erasure on four validators, which share this machine.

use crate::{
    commands::seconds,
    cost::{self, cost, wait_until},
    harness::consortium::Consortium,
    number,
};
use serde_json::{Value, json};

const ROWS: usize = 100_000;

pub fn measure() -> Value {
    let net = Consortium::set_up();
    let on_all =
        |field: &str, count: usize| wait_until(|| net.nodes().all(|node| node.store_status()[field] == count));
    let (owner, file) = (&net.owner.cli, cost::rows_file(&net.owner.cli, ROWS, cost::household));
    let address = owner.json(&["account", "list"])["accounts"][0]["address"].take();
    net.ca.cli.ok(&[
        "--as",
        "ca",
        "ca",
        "register",
        address.as_str().unwrap_or_default(),
        "--owner",
        "--fund",
        "10000",
    ]);
    let mut import = Value::Null;
    let everywhere = seconds(|| {
        import = cost::import_file(owner, file, &["--as", "owner"]);
        on_all("held", ROWS);
    });
    let erase = seconds(|| {
        cost(&net.modifier.cli, &["--as", "modifier", "erase", &format!("0..{}", ROWS / 2 - 1)]);
        on_all("erased", ROWS / 2);
    });
    json!({
        "import, final and sealed": import["seconds"],
        "import, held by all four": everywhere,
        "erase half, gone from all four": erase,
        "a node's megabytes at most": net.nodes().map(|node| node.peak_megabytes()).fold(0.0, f64::max),
    })
}

pub fn print(report: &Value) {
    println!("{ROWS} rows on four validators, in seconds");
    for (work, figure) in report.as_object().into_iter().flatten() {
        println!("  {work:<34}{:>8.1}", number(figure));
    }
}
