use super::*;
use cdedit_client::{Client, Error, Home, Left};
use cdedit_primitives::search::Query;
use std::{collections::BTreeMap, time::Duration};

fn left(outcome: &Value) -> BTreeMap<u64, &str> {
    let each = outcome["left"].as_array().unwrap().iter();
    each.map(|it| (it["record"].as_u64().unwrap(), it["reason"].as_str().unwrap())).collect()
}

#[test]
fn a_name_goes_in_and_a_receipt_comes_out() {
    let (node, cli) = desk(&["charlie"]);
    let name = "Renée Quastenflößer";
    let wide: Vec<_> = name.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let [six @ .., held, unfit, other] = submit_all(
        &cli,
        [
            (name.as_bytes(), DPO),
            (b"RENEE QUASTENFLOSSER", DPO),
            ("Rene\u{301}e Quastenflo\u{308}ßer".as_bytes(), DPO),
            (br#"{"name": "Ren\u00e9e Quastenfl\u00f6\u00dfer"}"#, DPO),
            (&wide, DPO),
            (b"Ren\xe9e Quastenfl\xf6\xdfer", DPO),
            (b"renee quastenflosser, disputed", DPO),
            (b"renee quastenflosser, legal", "--policy legal"),
            ("Irenée Quastenflößer".as_bytes(), DPO),
        ],
    );
    cli.get(&format!("--as alice ca hold {held}"));
    cli.deny(&format!("--as charlie forget '{name}'"), &["RENEE QUASTENFLOSSER", "--yes"]);
    cli.deny(
        &format!("--as charlie forget '{name}' --yes --receipt {}", cli.file("notes", "mine")),
        &["notes exists"],
    );
    assert_eq!(listed(&cli, "--status erased"), json!([]));

    let forget = format!("--as charlie forget '{name}' --yes --receipt receipt.json");
    let (outcome, _) = falls_short(&cli, &forget);
    assert_eq!(
        [&outcome["erased"], &outcome["requested"], &outcome["unsearched"]],
        [&sorted(&six), &json!([]), &json!([])]
    );
    let reasons = left(&outcome);
    assert!(
        reasons.len() == 2 && reasons[&held].contains("legal hold") && reasons[&unfit].contains("(legal)"),
        "{reasons:?}"
    );
    let verify = format!("receipt verify receipt.json --trust {}", node.peer_id());
    assert_eq!((cli.get(&verify)["records"].take(), status(&cli, other)), (sorted(&six), json!("live")));
    node.assert_no_trace_of(name.as_bytes());
    for spelling in [name, "renee quastenflosser"] {
        assert!(files_with(&cli.home(), spelling.as_bytes()).is_empty());
    }

    // Once the rest can go, one receipt covers it all, and the home keeps nothing of the matter.
    cli.get_all(&[
        format!("--as alice ca release {held}"),
        "--as alice ca issue-key charlie --attributes dpo,legal".into(),
    ]);
    let outcome = cli.get(&forget);
    assert_eq!([&outcome["erased"], &outcome["earlier"]], [&sorted(&[held, unfit]), &sorted(&six)]);
    let all = sorted(&[&six[..], &[held, unfit]].concat());
    assert_eq!((&cli.get(&verify)["records"], files_under(&cli.home().join("forgetting")).len()), (&all, 0));
    assert_eq!(cli.get(&forget)["receipt"], Value::Null);
    cli.get("--as charlie forget Irenee --yes --receipt receipt.json");
    assert_eq!(cli.get("receipt verify receipt.json.1 --compare")["records"], all);
}

#[test]
fn at_a_terminal_it_shows_the_matches_and_erases_only_on_yes() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    let [own, namesake] = submit_all(&cli, [(b"Anna Berg, Basel", DPO), (b"Anna Berg, Graz", DPO)]);
    let program = bin_dir().join("cdedit");
    let forget = |before: &str, words: &str, typed| {
        let output = at_terminal(
            &cli.command(&[]),
            &format!("{before} '{}' --as dave forget {words}", program.display()),
            typed,
        );
        (output.status.success(), String::from_utf8(output.stdout).unwrap())
    };
    for answer in ["n\n", "\n", "yesterday\n"] {
        let (succeeded, shown) = forget("", "'anna berg'", answer);
        assert!(!succeeded && shown.contains("Graz") && shown.contains("[####"), "{shown}");
    }
    assert!(forget("echo anna berg |", &format!("- --except {namesake}"), "y\n").0);
    assert_eq!([own, namesake].map(|id| status(&cli, id)), ["erased", "live"]);
    assert!(forget("", "-", "anna berg\nYes\n").0);
    assert_eq!(status(&cli, namesake), "erased");
}

#[test]
fn it_goes_past_locks_removes_immutable_records_and_asks_for_its_own() {
    let (_node, cli) = desk(&["dave", "ferdie"]);
    let [immutable] = submit_all(&cli, [(b"Anna", "--immutable")]);
    cli.sealed(immutable);
    let [locked, free, unfit, bystander] =
        submit_all(&cli, [(b"Anna", DPO), (b"Anna", DPO), (b"Anna", "--policy legal"), (b"Bea", DPO)]);
    cli.get_all(&[
        format!("--as dave token request --records {locked}"),
        format!("--as bob request {bystander} {}", cli.file("new", "Bea and Anna")),
    ]);
    let (outcome, _) = falls_short(&cli, "--as ferdie forget anna --yes --wait 15s");
    let reasons = left(&outcome);
    assert_eq!((&outcome["erased"], reasons.len()), (&sorted(&[immutable, free]), 3));
    assert!(
        reasons[&locked].contains("token 0 of dave (5") && reasons[&bystander].contains("request withdraw 0"),
        "{reasons:?}"
    );

    // Their owner is no modifier.
    let outcome = cli.get("--as bob forget anna --yes --receipt receipt.json");
    assert_eq!([&outcome["requested"], &outcome["dropped"]], [&sorted(&[locked, unfit]), &json!([0])]);
    assert_eq!(cli.cat(&bystander.to_string()), b"Bea");
    assert_eq!(falls_short(&cli, "--as ferdie forget anna --yes").0["erased"], json!([locked]));
    assert_eq!(
        cli.get("--as bob forget anna --yes --receipt receipt.json")["earlier"],
        sorted(&[locked, bystander])
    );
}

#[test]
fn an_owner_who_is_a_modifier_is_kept_by_no_lock_and_what_is_unsearched_is_a_failure() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    cli.get("--as alice ca register bob --modifier 1T");
    cli.issue_key("bob", "dpo");
    let [locked, packed] = submit_all(&cli, [(b"Anna", DPO), (b"PK\x03\x04", DPO)]);
    cli.get(&format!("--as dave token request --records {locked}"));
    let (outcome, _) = falls_short(&cli, "--as bob forget anna --yes --wait 15s");
    assert_eq!(
        [&outcome["erased"], &outcome["unsearched"], &outcome["left"]],
        [&json!([locked]), &json!([packed]), &json!([])]
    );
    cli.get(&format!("--as bob forget anna --yes --except {packed}"));
}

#[test]
fn after_a_kill_the_same_command_finishes_and_its_receipt_has_all() {
    let (_node, cli) = desk(&["charlie", "dave"]);
    import_rows(&cli, 24);
    // One token for each record, eight at a time.
    let line = "--as charlie forget row --yes --receipt receipt.json";
    let first = cli.spawn(&words(line));
    let open = || cli.get("token list")["tokens"].as_array().unwrap().iter().any(|it| it["status"] == "live");
    eventually("some are erased and others locked", || listed(&cli, "--status erased") != json!([]) && open());
    drop(first);
    let outcome = cli.get(line);
    assert!(outcome["erased"] != json!([]) && outcome["earlier"] != json!([]), "{outcome}");
    assert_eq!(cli.get("receipt verify receipt.json --compare")["records"], json!(Vec::from_iter(0..24)));

    // A token that a killed run had begun to spend.
    import_rows(&cli, 3);
    let token = cli.get("--as dave token request --records 24..26")["token"].take();
    cli.get(&format!("--as dave erase 24 --token {token}"));
    assert_eq!(cli.get("--as dave forget row --yes")["erased"], json!([25, 26]));
}

#[tokio::test(flavor = "multi_thread")]
async fn what_was_corrected_since_the_search_is_neither_erased_nor_requested() {
    let (node, cli) = chain_with_keys(&["dave"]);
    let records = submit_all(&cli, [(b"Anna", DPO), (b"Anna", DPO)]);
    let (chain, query) = (Chain::connect(&node.url()).await.unwrap(), Query::new("Anna").unwrap());
    let owner = Client::start(&chain, &Home::new(cli.home()), dev::account("bob").unwrap()).await.unwrap();
    let findings = owner.reader().find(&query).await.unwrap();
    assert_eq!(findings.records(), records.into());
    cli.get(&format!("--as dave edit 0 {0} 1 {0}", cli.file("new", "Bea")));
    cli.get("--as alice ca hold 1");

    let outcome = owner.forget(&query, &findings, Duration::from_secs(60)).await.unwrap();
    let is_changed = |left: &Left| matches!(*left.reason, Error::Changed { .. });
    assert!(outcome.left.len() == 2 && outcome.left.iter().all(is_changed), "{outcome:?}");
    assert_eq!((cli.get("request list")["requests"].take(), cli.cat("0")), (json!([]), b"Bea".into()));
}
