//! A slip makes nothing unerasable, erases nothing, and brings nobody back.

use super::*;

#[test]
fn what_nobody_could_erase_or_read_is_refused_by_default() {
    let Live { cli, .. } = &Live::start();
    assert_eq!(cli.get("status")["block_policy"], "supervisor");
    cli.file("note", "text");
    cli.file("rows.csv", "name,editor\nAnna,dpo\nBea,dop\n");
    let refusals = [
        ("submit note --policy dop", "satisfies the policy (dop)"),
        ("submit note --policy dpo --identity acme/eu", "identity acme/eu"),
        ("submit note --policy dpo --readers staf", "satisfies the readers (staf)"),
        ("import rows.csv --policy-column editor", "satisfies the policy (dop)"),
        ("import rows.csv --immutable --readers 'staff and nurse'", "satisfies the readers"),
    ];
    at_once(&refusals, |(line, cause)| cli.deny(&format!("--as clinic {line}"), &[cause, "--unchecked"]));

    // A key that only reads makes a reader, and no editor.
    cli.get("--as ca ca issue-key clinic --read-only --attributes nurse");
    cli.deny("--as clinic submit note --policy nurse", &["satisfies the policy (nurse)"]);
    cli.get_all(&[
        "--as clinic submit note --policy dpo --readers nurse",
        "--as clinic submit note --policy dop --readers staf --unchecked",
        "--as clinic submit note --immutable",
    ]);
    eventually("all is sealed", || cli.get("status")["unsealed"] == 0);

    cli.get_all(&["--as ca ca set-block-policy --none", "--as ca ca unregister dpo"]);
    cli.deny("--as clinic submit note --policy dpo", &["satisfies the policy (dpo)"]);
    for line in ["submit note", "import rows.csv"] {
        cli.deny(&format!("--as clinic {line} --immutable"), &["no block policy", "--forever"]);
    }
    assert_eq!(cli.get("--as clinic submit note --immutable --forever")["record"], 3);
    assert_eq!(cli.get("outbox list")["entries"], json!([]));
}

#[test]
fn a_time_that_has_passed_is_refused_and_an_erased_record_stays_empty() {
    let (_node, cli) = chain_with_keys(&["eve"]);
    cli.submit_unique("--policy dpo");
    cli.file("note", "text");
    let at_once_due = [
        "submit note --policy dpo --retain-until 2020-01-01",
        "submit note --policy dpo --retain-until today",
        "submit note --policy dpo --retain 0s",
        "retain 0 --until 2020-01-01",
    ];
    at_once(&at_once_due, |line| cli.deny(&format!("--as bob {line}"), &["has passed", "--due-now"]));
    cli.deny("--as bob retain 0 --for 2y6m", &["min", "mo"]);
    assert_eq!((field(&cli, 0, "retain_until"), cli.get("status")["records"].take()), (Value::Null, json!(1)));

    let block = cli.sealed(0);
    cli.get("--as eve erase 0");
    for line in [
        "--as bob request 0 note",
        "--as eve edit 0 note",
        &format!("--as eve block edit {block} --remove 0 --insert note"),
    ] {
        cli.deny(line, &["record 0 was erased", "--refill"]);
    }
    cli.get("--as bob request 0 note --refill");
    assert_eq!(cli.get("request show 0")["record_status"], "erased");
    cli.deny("--as eve fulfil 0", &["record 0 was erased", "--refill"]);
    cli.get("--as eve fulfil 0 --refill");
    assert_eq!(cli.cat("0"), b"text");
}

#[test]
fn what_replaces_an_immutable_record_keeps_its_owner_and_retention() {
    let (_node, cli) = chain_with_keys(&["eve"]);
    cli.get("--as alice ca issue-key bob --read-only");
    cli.submit_unique("--immutable --readers nurse --retain 10y");
    let (block, until) = (cli.sealed(0), field(&cli, 0, "retain_until"));
    cli.get(&format!("--as eve block edit {block} --remove 0 --insert {}", cli.file("new", "corrected")));
    assert_eq!((field(&cli, 1, "owner"), field(&cli, 1, "retain_until")), (field(&cli, 0, "owner"), until));
    assert_eq!(cli.ok(&words("--as bob cat 1")).stdout, b"corrected");
    cli.get("--as bob request 1 --erase");
    assert_eq!(cli.get("--as bob verify")["ok"], true);
}
