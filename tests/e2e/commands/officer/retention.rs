//! Retention times, legal holds, and the filters that list them.

use super::*;

/// 2030-03-31 in UTC.
const DAY: u64 = 1_901_145_600_000;

#[test]
fn only_the_owner_moves_a_retention_time_and_a_due_record_takes_no_content() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    let [dated, brief, always] = submit_all(
        &cli,
        [(b"a", "--policy dpo --retain-until '31 March 2030'"), (b"b", "--policy dpo --retain 2s"), (b"c", DPO)],
    );
    let until = |record: u64| cli.get(&format!("show {record}"))["retain_until"].take();
    assert_eq!([dated, always].map(until), [json!(DAY), Value::Null]);
    eventually("it is due", || listed(&cli, "--due") == json!([brief]));
    let new = cli.file("new", "d");
    cli.deny(&format!("--as dave edit {brief} {new}"), &["RecordDue", "cdedit retain"]);
    cli.deny(&format!("--as bob request {brief} {new}"), &["RecordDue"]);
    for who in ["alice", "dave"] {
        cli.deny(&format!("--as {who} retain {brief} --none"), &["only its owner"]);
    }
    cli.deny(&format!("--as bob retain {always},9 --for 1y"), &["no record 9"]);
    cli.deny(&format!("--as bob retain {always} --until 03/04/2030"), &["ambiguous", "2030-04-03", "2030-03-04"]);
    assert_eq!(until(always), Value::Null);

    cli.get("--as alice ca unregister bob");
    assert_eq!(cli.get("--as bob retain 0..2 --until 31.3.2030")["retain_until"], DAY);
    cli.get(&format!("--as dave edit {brief} {new}"));
    cli.get(&format!("--as bob retain {dated} --none"));
    assert_eq!([dated, brief].map(until), [Value::Null, json!(DAY)]);
    let entries = cli.get("authority")["entries"].take();
    assert_eq!(entries.as_array().unwrap().iter().filter(|entry| entry["kind"] == "retention").count(), 5);
    cli.get("verify");
}

#[test]
fn an_import_counts_from_each_rows_date_and_guesses_none() {
    let (_node, cli) = chain_with_keys(&[]);
    let file = cli.file("staff.csv", "name,left\nAnna,31/03/2024\nBea,01/04/2014\n");
    let import = format!("--as bob import {file} --policy dpo --readers hr --retain-from left");
    cli.deny(&import, &["--retain"]);
    cli.deny(&format!("{import} --retain 6y"), &["line 3", "ambiguous", "--date-order"]);
    let undated = cli.file("undated.csv", "name,left\nAnna,\n");
    cli.deny(
        &format!("--as bob import {undated} --policy dpo --retain 6y --retain-from left"),
        &["line 2", "not a date"],
    );
    cli.deny(&format!("{import} --retain 6y --date-order dmy"), &["line 3", "--due-now"]);
    cli.get(&format!("{import} --retain 6y --date-order dmy --due-now --exact-dates"));
    assert_eq!((cli.get("show 0")["retain_until"].take(), listed(&cli, "--due")), (json!(DAY), json!([1])));

    let relative =
        format!("--as bob import {} --immutable --retain 1y", cli.file("more.csv", "name\nCleo\nDora\n"));
    assert_eq!([(); 2].map(|()| cli.get(&relative)["earlier"].take()), [0, 2]);
    assert!(cli.get("show 3")["retain_until"].as_u64() > cli.get("show 3")["time"].as_u64());
}

#[test]
fn a_hold_stops_all_changes_and_requests_say_that_they_wait() {
    let (_node, cli) = chain_with_keys(&["dave", "eve"]);
    let [record] = submit_all(&cli, [(b"evidence", DPO)]);
    let block = cli.sealed(record);
    let [other] = submit_all(&cli, [(b"other", DPO)]);
    let new = cli.file("new", "better evidence");
    cli.get_all(&[
        format!("--as dave token request --records {record}"),
        format!("--as bob request {record} {new}"),
    ]);
    cli.deny(&format!("--as bob ca hold {record}"), &["is not the CA"]);
    cli.get(&format!("--as alice ca hold {record}"));
    assert_eq!(cli.get(&format!("--as bob request {record} --erase"))["on_hold"], true);
    for line in [
        format!("--as dave edit {record} {new} --token 0"),
        format!("--as dave erase {record} --token 0"),
        format!("--as eve erase {record} {other}"),
        format!("--as eve block edit {block} --remove {record}"),
        "--as eve fulfil 0".into(),
        "--as eve fulfil 1".into(),
        "--as bob request withdraw 0".into(),
        "--as alice ca reject 0".into(),
    ] {
        cli.deny(&line, &["RecordOnHold"]);
    }
    let statuses = || [0, 1].map(|request| cli.get(&format!("request show {request}"))["status"].take());
    assert_eq!((statuses(), status(&cli, other)), ([json!("on-hold"), json!("on-hold")], json!("erased")));
    assert_eq!((listed(&cli, "--on-hold"), cli.get("status")["on_hold"].take()), (json!([record]), json!(1)));
    cli.get("verify");

    assert_eq!(cli.get("--as alice ca release 0..1")["records"], json!([record]));
    assert_eq!(statuses(), ["superseded", "waiting"]);
    cli.get("--as eve fulfil 1");
    cli.get("export ledger");
    cli.get("verify ledger");
}

#[test]
fn list_filters_across_pages_and_many_records_are_held_at_once() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    let lines: String = (0..600).map(|row| format!("{{\"row\":{row}}}\n")).collect();
    cli.get(&format!("--as bob import {} --immutable", cli.file("rows.jsonl", lines)));
    cli.get("--as alice ca register dave --owner");
    cli.get(&format!("--as dave submit {} --policy dpo", cli.file("own", "own")));
    cli.get_all(&[
        "--as dave erase 600",
        "--as alice ca hold 0..598",
        "--as bob retain 7,590..599 --until 2020-01-01 --due-now",
    ]);
    assert_eq!(listed(&cli, "--owner dave --status erased --since yesterday --before '1 Jan 2100'"), json!([600]));
    for none in
        ["--owner alice", "--owner dave --status live", "--before '2 days ago'", "--since 2100-01-01T09:00Z"]
    {
        assert_eq!(listed(&cli, none), json!([]), "{none}");
    }
    assert_eq!(cli.get("list --due --on-hold --limit 2")["next"], 591);
    assert_eq!(listed(&cli, "--due --on-hold --from 597"), json!([597, 598]));
    let status = cli.get("status");
    assert_eq!([&status["due"], &status["on_hold"]], [1, 599]);
    cli.deny("list --since 01/02/2026", &["ambiguous"]);
    cli.deny("list --status gone", &["live, erased, removed"]);
}
