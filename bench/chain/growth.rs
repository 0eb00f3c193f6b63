//! A million records, beside a tenth as many.

use crate::{cost, harness::bin_dir, ledger, postgres};
use serde_json::{Value, json};

const SIZES: [usize; 2] = [100_000, 1_000_000];

pub fn measure() -> Value {
    let with_floor = |rows| {
        let mut figures = ledger::measure(&bin_dir(), rows);
        figures["PostgreSQL's COPY"] = postgres::copy(rows);
        figures
    };
    json!({ "sizes": SIZES, "ledgers": SIZES.map(with_floor) })
}

pub fn print(report: &Value) {
    cost::print_side_by_side(SIZES, [0, 1].map(|nth| &report["ledgers"][nth]));
}
