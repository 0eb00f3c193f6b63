//! A record is free when its last hold ends.

use super::*;

#[test]
fn one_hold_never_ends_another_and_none_is_placed_on_what_is_gone() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    import_rows(&cli, 70);
    cli.get("--as dave erase 69");
    let too_late = ["--as alice ca hold 69", "--as bob retain 69 --none", "--as bob retain 69 --for 1y"];
    at_once(&too_late, |line| cli.deny(line, &["record 69 is erased"]));

    // What is still there is held all the same, under one number although it takes two calls.
    let (first, notices) = falls_short(&cli, "--as alice ca hold 0..69");
    assert_eq!((&first["hold"], &first["gone"]), (&json!(0), &json!([69])));
    assert!(notices.contains("too late for record(s) 69"), "{notices}");
    assert_eq!(cli.get("--as alice ca hold 68")["hold"], 1);
    assert_eq!([0, 68].map(|record| field(&cli, record, "holds")), [json!([0]), json!([0, 1])]);

    cli.deny("--as alice ca release 0,68", &["record 68 is under several holds (0,1)", "--hold"]);
    assert_eq!(cli.get("status")["on_hold"], 69);
    assert_eq!(cli.get("--as alice ca release --hold 0")["on_hold"], json!([68]));
    cli.deny("--as alice ca release --hold 0", &["no hold 0"]);
    cli.deny("--as dave erase 67,68", &["all is erased but record 68", "RecordOnHold"]);
    cli.get("--as alice ca release 68");
    cli.get("--as dave erase 68");
    assert_eq!(cli.get("verify")["ok"], true);
}
