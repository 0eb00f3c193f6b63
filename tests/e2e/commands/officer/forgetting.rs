use super::*;
use cdedit_client::{Choice, Client, EditError, Error, Home, search::Query};
use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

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
    let (outcome, _) = falls_short(&cli, "--as bob forget anna --yes --receipt receipt.json");
    assert_eq!([&outcome["requested"], &outcome["dropped"]], [&sorted(&[locked, unfit]), &json!([0])]);
    assert_eq!(cli.cat(&bystander.to_string()), b"Bea");
    assert_eq!(falls_short(&cli, "--as ferdie forget anna --yes").0["erased"], json!([locked]));
    assert_eq!(
        falls_short(&cli, "--as bob forget anna --yes --receipt receipt.json").0["earlier"],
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
async fn what_is_stored_corrected_or_fulfilled_after_the_search_is_judged_anew() {
    let (node, cli) = chain_with_keys(&["dave", "ferdie"]);
    let [cleared, reworded, filled, proposed] =
        submit_all(&cli, [(b"Anna", DPO), (b"Anna", DPO), (b"Bea", DPO), (b"Bea", DPO)]);
    let (anna, bea) = (cli.file("anna", "Anna, again"), cli.file("bea", "Bea"));
    cli.get(&format!("--as bob request {proposed} {anna}"));
    let (chain, query) = (Chain::connect(&node.url()).await.unwrap(), Query::new(["Anna"]).unwrap());
    let officer = Client::start(&chain, &Home::new(cli.home()), dev::account("dave").unwrap()).await.unwrap();
    let (reader, patience) = (officer.reader(), Duration::from_secs(60));
    let mut search = reader.search(&query, Choice::default());
    let findings = search.run(|_| Ok(())).await.unwrap();
    assert_eq!((findings.records(), findings.requests()), ([cleared, reworded].into(), [0].into()));

    cli.get_all(&[
        format!("--as ferdie edit {cleared} {bea} {reworded} {anna} {filled} {anna}"),
        "--as ferdie fulfil 0".into(),
        format!("--as bob submit {anna} {DPO}"),
    ]);
    let refused = officer.forget(&mut search, findings, patience, async |_| false).await.unwrap();
    assert_eq!(
        Vec::from_iter(refused.left.iter().map(|left| left.record)),
        Vec::from_iter(BTreeSet::from([reworded, filled, proposed, 4]))
    );
    assert!(
        refused.erased.is_empty()
            && refused.left.iter().all(|left| matches!(*left.reason, Error::Edit(EditError::Arrived))),
        "{refused:?}"
    );
    let remaining = refused.remaining.clone();
    drop(refused);

    cli.get(&format!("--as bob submit {anna} {DPO}"));
    let outcome = officer
        .forget(&mut search, remaining, patience, async |arrived| arrived.records() == [5].into())
        .await
        .unwrap();
    assert!(outcome.is_complete() && outcome.erased == [reworded, filled, proposed, 4, 5].into(), "{outcome:?}");
    assert_eq!(cli.cat(&cleared.to_string()), b"Bea");
}

#[test]
fn rows_that_an_import_brings_during_the_run_are_erased_too() {
    let (_node, cli) = desk(&["dave"]);
    let lines: String =
        (0..2400).map(|row| format!("{row},{}\n", if row % 100 == 0 { "Anna Holm" } else { "Tom Berg" })).collect();
    let mut import =
        cli.spawn(&words(&format!("--as bob import {} {DPO}", cli.file("rows.csv", format!("id,name\n{lines}")))));
    eventually("its first rows are final", || cli.get("status")["records"] != 0);
    let outcome = cli.get("--as dave forget 'Anna Holm' --yes --receipt receipt.json");
    import.succeed();
    assert_eq!(outcome["erased"], json!(Vec::from_iter((0..2400).step_by(100))));
    assert_eq!(cli.get("receipt verify receipt.json --compare")["records"], outcome["erased"]);
}

#[test]
fn a_sealer_is_waited_for_until_it_stands_still() {
    let (_node, cli) = chain_with_keys(&["ferdie"]);
    cli.get("--as alice ca unregister sealer --sealer");
    let [immutable] = submit_all(&cli, [(b"Anna", "--immutable")]);
    let (outcome, _) = falls_short(&cli, "--as ferdie forget anna --yes --wait 2s");
    assert!(left(&outcome)[&immutable].contains("sealer serve"));

    let mut waiting = cli.spawn(&words("--as ferdie forget anna --yes --wait 2min"));
    cli.get("--as alice ca register bob --modifier 1T");
    cli.get("--as alice ca register sealer --sealer");
    waiting.succeed();
    assert_eq!(status(&cli, immutable), "removed");
}

#[test]
fn short_of_funds_it_says_once_how_much_it_takes() {
    let (_node, cli) = chain_with_keys(&[]);
    cli.get("account new thrifty");
    cli.get("--as alice ca register thrifty --modifier nT --fund 55");
    cli.issue_key("thrifty", "dpo");
    import_rows(&cli, 40);
    let output = cli.run(&words("--as thrifty forget row --yes"));
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.code() == Some(1) && printed.matches("Left ").count() == 1, "{printed}");
    let lacking = printed.split("Have it sent ").nth(1).and_then(|rest| rest.split(' ').next()).unwrap();
    cli.get(&format!("--as alice account transfer thrifty {lacking}"));
    cli.get("--as thrifty forget row --yes");
    assert_eq!(cli.get("status")["erased"], 40);
}

#[test]
#[ignore = "takes five minutes: scripts/drills"]
fn drill_more_records_than_one_receipt_holds() {
    let (_node, cli) = desk(&["dave"]);
    let rows = cdedit_primitives::receipt::MAX_RECORDS + 1;
    let patiently = |line: &str| {
        let output = cli.command(&words(line)).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    let lines = String::from_iter((0..rows).map(|row| format!("{row},Anna Holm\n")));
    patiently(&format!("--as bob import {} {DPO}", cli.file("rows.csv", format!("id,name\n{lines}"))));
    patiently("--as dave forget 'Anna Holm' --yes --receipt receipt.json");
    let covered = |file| cli.get(&format!("receipt verify {file} --compare"))["records"].as_array().unwrap().len();
    assert_eq!(["receipt.json", "receipt.part2.json"].map(covered), [rows - 1, 1]);
}
