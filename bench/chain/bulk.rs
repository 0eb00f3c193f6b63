//! A large ledger with the last release's programs, and with today's.

use crate::{
    cost,
    harness::{bin_dir, setting},
    ledger,
};
use serde_json::{Value, json};

pub fn measure(release: &std::path::Path) -> Value {
    let rows = setting("ROWS", 100_000) as usize;
    json!({ "rows": rows, "today": ledger::measure(&bin_dir(), rows), "released": ledger::measure(release, rows) })
}

pub fn print(report: &Value) {
    println!("{} rows", report["rows"]);
    cost::print_side_by_side(["today", "released"], [&report["today"], &report["released"]]);
}
