//! `kill -9` at random moments. `CDEDIT_CRASH_ROUNDS` and `CDEDIT_CRASH_SEED` lengthen and vary the run.

use crate::harness::*;
use rand::{Rng, SeedableRng, rngs::StdRng};
use std::time::Duration;

const VICTIMS: [&str; 4] = ["node", "client", "token service", "sealer"];
const SERVICES: [&[&str]; 2] = [&["--as", "token-service", "pts", "serve"], &["--as", "sealer", "sealer", "serve"]];

/// A record as it should be.
struct Expected {
    content: Vec<u8>,
    version: u64,
}

#[test]
fn random_kills_lose_nothing_and_double_nothing() {
    let (rounds, seed) = (setting("CDEDIT_CRASH_ROUNDS", 8), setting("CDEDIT_CRASH_SEED", 1));
    let mut rng = StdRng::seed_from_u64(seed);
    let mut node = Node::dev_with(&["--no-dev-services"]);
    let (cli, service_cli) = (node.cli(), node.cli());
    let mut services = SERVICES.map(|args| Some(service_cli.spawn(args)));
    cli.issue_key("charlie", "dpo");
    let mut records = vec![Expected { content: unique("first"), version: 0 }];
    cli.submit(&records[0].content);
    let (mut replaced, mut interrupted) = (Vec::new(), 0);

    for round in 0..rounds as usize {
        // Each victim meets a submission, then an edit.
        let victim = VICTIMS[round % VICTIMS.len()];
        let edited = (round / VICTIMS.len() % 2 == 1).then(|| rng.gen_range(0..records.len()));
        let content = unique("content").repeat(rng.gen_range(1..20_000));
        let file = cli.file("content", &content);
        let mut client = match edited {
            Some(record) => cli.spawn(&["--as", "charlie", "edit", &record.to_string(), file]),
            None => cli.spawn(&["--as", "bob", "submit", file, "--policy", "dpo"]),
        };

        std::thread::sleep(Duration::from_millis(rng.gen_range(0..if edited.is_some() { 4500 } else { 2500 })));
        match victim {
            "node" => node.restart(),
            "client" => client.kill(),
            _ => {
                let index = usize::from(victim == "sealer");
                services[index].take().unwrap().assert_running();
                services[index] = Some(service_cli.spawn(SERVICES[index]));
            }
        }
        let reported = eventually_some("the client ends", || client.exit_status()).success();
        let context = format!("round {round} of seed {seed}, {victim} killed: {}", client.log());
        assert!(reported || ["node", "client"].contains(&victim), "{context}");
        interrupted += u32::from(!reported);
        cli.ok(&["outbox", "finish"]);

        // The change has happened once, or, if it was never reported, perhaps not at all.
        let happened = match edited {
            Some(record) => {
                let edits =
                    cli.json(&["show", &record.to_string()])["version"].as_u64().unwrap() - records[record].version;
                assert!(edits <= 1, "{context}");
                if edits == 1 {
                    records[record].version += 1;
                    replaced.push(std::mem::replace(&mut records[record].content, content)[..32].to_vec());
                }
                edits == 1
            }
            None => {
                let added = cli.json(&["status"])["records"].as_u64().unwrap() - records.len() as u64;
                assert!(added <= 1, "{context}");
                records.extend((added == 1).then_some(Expected { content, version: 0 }));
                added == 1
            }
        };
        assert!(happened || !reported, "{context}");
    }

    node.wait_until_level_with(&node, 0);
    assert_eq!(cli.json(&["status"])["records"], records.len());
    for (record, Expected { content, version }) in records.iter().enumerate() {
        assert!(cli.cat(&record.to_string()) == *content, "record {record} has other content");
        assert_eq!(cli.json(&["show", &record.to_string()])["version"], *version);
        eventually("the record is sealed", || cli.json(&["show", &record.to_string()])["block"].is_u64());
    }
    assert_eq!(files_under(&node.store_path()).len(), records.len() + 1, "a file besides FORMAT and the records");
    for old in &replaced {
        node.assert_no_trace_of(old);
        assert_eq!(files_with(&cli.home(), old).len(), 0);
    }
    assert_eq!(cli.json(&["verify"])["ok"], true);
    println!(
        "{rounds} rounds: {interrupted} commands cut short, {} records, {} edits",
        records.len(),
        replaced.len()
    );
}
