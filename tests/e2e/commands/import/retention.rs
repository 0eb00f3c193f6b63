//! The retention times that `import` gives.

use super::*;
use std::path::PathBuf;

#[test]
fn a_retention_time_tells_no_cell_and_makes_nothing_due_by_a_slip() {
    let node = Node::dev();
    let cli = node.cli();
    let rows = "name,left\nAda,2100-05-14 09:41:07\nBo,1900-01-01\nCy,1970-01-01 00:00:00\n";
    let import = format!("--as bob import {} --policy dpo", cli.file("rows.csv", rows));
    let from = format!("{import} --retain 10y --retain-from left");
    for options in ["", "--dry-run"] {
        cli.deny(&format!("{from} {options}"), &["rows.csv: line 3, line 4: ", "--due-now"]);
        for retention in ["--retain-until 2020-01-01", "--retain 0d"] {
            cli.deny(&format!("{import} {retention} {options}"), &["line 2, line 3, line 4: ", "--due-now"]);
        }
    }
    cli.deny(&format!("{import} --retain 2y6m"), &["`mo` for months", "`min` for minutes"]);
    assert_eq!(cli.get("status")["records"], 0);

    let until = |record: u64| cli.get(&format!("show {record}"))["retain_until"].take();
    let moment = |date: &str| json!(date.parse::<cdedit_client::dates::Date>().unwrap().moment());
    cli.get(&format!("{from} --due-now"));
    assert_eq!(until(0), moment("2111-01-01"));
    // What is stored already, or left out, is no slip.
    assert_eq!(cli.get(&from)["earlier"], 3);
    cli.file("rows.csv", format!("{rows}Di,2100-05-14 09:41:07\n"));
    assert_eq!(cli.get(&format!("{from} --new-only --exact-dates"))["records"], json!([3]));
    assert_eq!(until(3), moment("2110-05-14 09:41:07"));
}

#[test]
fn an_import_that_was_begun_resumes_though_its_rows_are_due_and_again_stores_them_once() {
    const ROWS: usize = 300;
    let node = Node::dev();
    let cli = node.cli();
    let text: String = (0..ROWS).map(|row| format!("{{\"row\":{row}}}\n")).collect();
    let file = cli.file("rows.jsonl", text);
    let import = format!("--as bob import {file} --policy dpo --retain-until 2020-01-01 --again");
    let running = cli.spawn(&words(&format!("{import} --due-now")));
    let has_sent = |path: &PathBuf| fs::read_to_string(path).is_ok_and(|journal| journal.contains("\n0 0x"));
    eventually("a row is sent", || files_under(&cli.home().join("imports")).iter().any(has_sent));
    drop(running);
    assert_eq!(cli.get(&import)["records"].as_array().unwrap().len(), ROWS);
    assert_eq!(cli.get("status")["records"], ROWS);
}
