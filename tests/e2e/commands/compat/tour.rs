//! A little of everything, with the commands that every release has. It works on a chain of any length.

use super::*;

/// Makes every kind of entry but an epoch's, and runs every listing. Ferdie's key must be in the home.
pub fn of_commands(cli: &Cli) {
    let (first, fixed) = (unique("first"), unique("fixed"));
    let submit =
        |content: &[u8], flags| cli.get(&format!("--as bob submit {} {flags}", cli.file("content", content)));
    let [record, immutable] =
        [submit(&first, "--policy dpo"), submit(&fixed, "--immutable")].map(|made| made["record"].clone());
    let request = |what: &str| cli.get(&format!("--as bob request {record} {what}"))["request"].clone();
    cli.file("new", "text");
    assert_eq!(cli.cat(&record.to_string()), first);

    assert_eq!(cli.get(&format!("--as ferdie edit {record} new"))["version"], 1);
    let report = cli.get(&format!("--as bob report {record} --version 1"))["report"].clone();
    cli.get(&format!("--as alice ca resolve {report} --verdict cleared"));
    cli.get(&format!("--as bob request withdraw {}", request("new")));
    for what in ["new", "--erase"] {
        let request = request(what);
        assert_eq!(cli.get(&format!("request show {request}"))["record"], record);
        cli.get(&format!("--as ferdie fulfil {request}"));
    }
    cli.deny(&format!("cat {record}"), &["erased"]);
    let token = cli.get(&format!("--as ferdie token request --records {record}"))["token"].clone();
    cli.get(&format!("--as ferdie token revoke {token}"));

    let block = cli.sealed(immutable.as_u64().unwrap());
    cli.get(&format!("--as ferdie block edit {block} --remove {immutable} --insert new"));
    let rows = cli.file("rows.jsonl", format!("{{\"after\":{record}}}\n{{}}\n"));
    let imported = cli.get(&format!("--as bob import {rows} --policy dpo"))["records"].clone();
    cli.get(&format!("--as ferdie erase {},{}", imported[0], imported[1]));

    let listings = [
        "status",
        "list",
        "block list",
        "token list",
        "request list",
        "report list",
        "member list",
        "validator list",
    ];
    cli.get_all(&listings);
    for check in [
        format!("audit {record}"),
        format!("block audit {block}"),
        "export ledger".into(),
        "verify ledger --compare".into(),
        "verify".into(),
    ] {
        assert_eq!(cli.get(&check)["ok"], true);
    }
}
