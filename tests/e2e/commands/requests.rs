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
