//! The CA's powers: their record, their limits, and handing them over.

use super::*;

#[test]
fn every_change_of_authority_is_on_record_and_audited() {
    let (_node, cli) = chain_with_keys(&["charlie"]);
    cli.submit_unique("--policy dpo");
    cli.get("--as charlie erase 0");
    let start = cli.get("authority")["authority_length"].clone();
    for change in [
        "issue-key charlie --attributes legal",
        "unregister charlie",
        "set-block-policy --none",
        "set-periods --token 10s",
        "transfer dave",
    ] {
        cli.get(&format!("--as alice ca {change}"));
    }
    let log = cli.get(&format!("authority --from {start}"));
    let entries = log["entries"].as_array().unwrap();
    let kinds: Vec<_> = entries.iter().map(|entry| entry["kind"].as_str().unwrap()).collect();
    assert_eq!(kinds, ["credentials", "roles", "reading", "block-policy", "periods", "ca"]);
    assert_eq!((&entries[0]["fact"]["attributes"], &entries[4]["fact"]["token"]), (&json!(["legal"]), &json!(10)));

    // The edit is judged by the attributes of its time.
    let checks = cli.get("audit 0")["versions"][1]["checks"].as_array().unwrap().clone();
    assert!(
        ["service", "credentials"].iter().all(|check| checks.contains(&json!({"check": check, "passed": true})))
    );
    cli.get("export ledger");
    let verdict = cli.get("verify ledger --compare");
    assert_eq!((&verdict["format"], &verdict["authority_hash"]), (&json!(3), &log["authority_hash"]));
}

#[test]
fn the_sudo_key_moves_with_the_ca_or_its_keeper_is_named() {
    let node = Node::dev();
    let cli = node.cli();
    let address = |who| json!(dev::account(who).unwrap().id().to_string());
    let usurp = |who| send(&node, who, Call::sudo(Call::cdedit("set_ca", dev::account(who).unwrap().id())));
    cli.get("--as alice ca transfer dave");
    assert!(usurp("alice").is_err());
    let status = cli.get("status");
    assert_eq!([&status["ca"], &status["sudo"]], [&address("dave"); 2]);

    for transfer in ["--as dave ca transfer eve --keep-sudo", "--as eve ca transfer ferdie"] {
        let said = String::from_utf8(cli.ok(&words(transfer)).stdout).unwrap();
        assert!(said.contains("dave keeps the sudo key"), "{said}");
    }
    usurp("dave").unwrap();
    assert_eq!(cli.get("status")["ca"], address("dave"));
}

#[test]
fn a_period_in_which_no_token_could_be_used_is_refused() {
    let (_node, cli) = chain_with_keys(&["charlie"]);
    for (period, least) in [("--token 1s", "10s"), ("--token 9s", "10s"), ("--answer 1s", "2s")] {
        cli.deny(&format!("--as alice ca set-periods {period}"), &[&format!("at least {least}")]);
    }
    assert_eq!(cli.get("--as alice ca set-periods --token 10s")["token"], 10);
}

#[test]
fn a_lost_master_secret_costs_only_its_own_epoch() {
    let (_node, cli) = chain_with_keys(&[]);
    for _ in 0..2 {
        cli.get("--as alice ca new-epoch");
        cli.submit_unique("--policy dpo");
    }
    let is_of_epoch_1 = |path: &std::path::PathBuf| path.to_string_lossy().contains("epoch-1-");
    std::fs::remove_file(files_under(&cli.home()).into_iter().find(is_of_epoch_1).unwrap()).unwrap();

    let issued = cli.ok(&words("--json --as alice ca issue-key charlie --attributes dpo"));
    assert!(String::from_utf8(issued.stderr).unwrap().contains("does not cover epoch 1"));
    assert_eq!(serde_json::from_slice::<Value>(&issued.stdout).unwrap()["lost_epochs"], json!([1]));
    cli.get("--as charlie erase 1");
    cli.deny("--as charlie erase 0", &["epoch 1"]);
}

#[test]
fn clearing_the_block_policy_is_refused_while_it_would_strand_a_record() {
    let node = Node::dev();
    let cli = node.cli();
    cli.get("--as alice ca unregister sealer");
    cli.submit_unique("--immutable");
    cli.get("--as bob request 0 --erase");
    cli.deny("--as alice ca set-block-policy --none", &["immutable record(s) 0", "--forever"]);
    assert_eq!(cli.get("--as alice ca set-block-policy --none --forever")["stranded"], json!([0]));
}
