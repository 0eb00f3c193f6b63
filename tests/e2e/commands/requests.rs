//! Owners' requests.

use super::*;

#[test]
fn a_request_is_fulfilled_exactly_or_dies_with_its_content() {
    let (node, cli) = chain_with_keys(&["charlie"]);
    import_rows(&cli, 4);
    let proposals = [0, 1, 2].map(|n| {
        let content = unique("proposal");
        cli.file(&format!("{n}.txt"), &content);
        content
    });
    let made =
        cli.get_all(&["0 0.txt", "1 1.txt", "2 2.txt", "3 --erase"].map(|what| format!("--as bob request {what}")));
    let request = |record: usize| &made[record]["request"];
    assert_eq!(cli.get("request list")["requests"].as_array().unwrap().len(), 4);
    assert_eq!(cli.get(&format!("request show {}", request(0)))["size"], proposals[0].len());
    cli.deny("--as charlie request 0 --erase", &["NotRecordOwner"]);

    cli.get_all(&[
        format!("--as charlie fulfil {}", request(0)),
        format!("--as bob request withdraw {}", request(1)),
        format!("--as alice ca reject {}", request(2)),
        format!("--as charlie fulfil {}", request(3)),
    ]);
    assert_eq!(cli.ok(&["cat", "0"]).stdout, proposals[0]);
    assert_eq!(cli.get("show 3")["status"], "erased");
    assert_eq!(cli.get("request list")["requests"], json!([]));
    assert_eq!(cli.get("member show bob")["held_for"]["requests"], 0);
    cli.deny(&format!("--as charlie fulfil {}", request(1)), &["not open"]);
    for dead in &proposals[1..] {
        eventually("the proposal is erased", || files_with(&node.base_path(), dead).is_empty());
    }
    assert_eq!(cli.get("verify")["contents"], 3);
}

#[test]
fn a_request_that_has_ended_says_how() {
    let (node, cli) = chain_with_keys(&["dave"]);
    import_rows(&cli, 6);
    let replaced = unique("proposal");
    cli.file("replaced", &replaced);
    cli.file("new", "text");
    let made = ["0 --erase", "1 --erase", "2 --erase", "3 new", "4 replaced"]
        .map(|what| format!("--as bob request {what}"));
    let made: Vec<_> = cli.get_all(&made).into_iter().map(|made| made["request"].clone()).collect();
    cli.get_all(&[
        format!("--as dave fulfil {}", made[0]),
        format!("--as bob request withdraw {}", made[1]),
        format!("--as alice ca reject {}", made[2]),
        "--as dave edit 3 new".into(),
        "--as alice ca set-periods --request 2s".into(),
    ]);
    let show = |request: &Value| cli.get(&format!("request show {request}"));
    assert_eq!(show(&made[0])["status"], "fulfilled");
    cli.get("--as bob request 4 --erase");
    node.assert_no_trace_of(&replaced);
    let expiring = cli.get("--as bob request 5 new")["request"].clone();
    eventually("the correction expires", || !show(&expiring)["ended"].is_null());

    let statuses: Vec<_> = made.iter().chain([&expiring]).map(|request| show(request)["status"].clone()).collect();
    assert_eq!(statuses, ["fulfilled", "withdrawn", "rejected", "superseded", "superseded", "expired"]);
    let count = |flags| cli.get(&format!("request list {flags}"))["requests"].as_array().unwrap().len();
    assert_eq!((count(""), count("--all")), (1, 7));
    cli.deny("request show 7", &["no request 7"]);
}
