//! Random kills of everything at once, under load. `CDEDIT_CRASH_ROUNDS` and `CDEDIT_CRASH_SEED` vary the run.

use crate::harness::*;
use rand::{Rng, SeedableRng, rngs::StdRng, seq::IteratorRandom};
use serde_json::Value;
use std::{collections::HashMap, time::Duration};

const SERVICES: [&[&str]; 3] = [
    &["--as", "token-service", "pts", "serve"],
    &["--as", "sealer", "sealer", "serve"],
    &["--as", "ferdie", "eraser", "serve"],
];
const CLIENTS: usize = 4;

/// A submission, and what was done to its record afterwards.
struct Story {
    content: Vec<u8>,
    is_private: bool,
    falls_due: bool,
    /// Known if the command reported it.
    record: Option<u64>,
    /// An edit, or with no content a request for erasure, and whether its command reported success.
    sequel: Option<(Option<Vec<u8>>, bool)>,
}

impl Story {
    /// What its record may have in the end. `None` stands for erased.
    fn endings(&self) -> Vec<Option<&[u8]>> {
        match &self.sequel {
            _ if self.falls_due => vec![None],
            None => vec![Some(&self.content)],
            Some((next, true)) => vec![next.as_deref()],
            Some((next, false)) => vec![next.as_deref(), Some(&self.content)],
        }
    }

    fn contents(&self) -> impl Iterator<Item = &Vec<u8>> {
        [&self.content].into_iter().chain(self.sequel.iter().filter_map(|(next, _)| next.as_ref()))
    }

    fn note(&mut self, mut command: Process) {
        let reported = command.exit_status().unwrap().success();
        assert!(!command.log().contains("panicked"), "{}", command.log());
        match &mut self.sequel {
            Some((_, is_reported)) => *is_reported = reported,
            None if reported => {
                let reply: Value = command.log().lines().find_map(|line| line.parse().ok()).unwrap();
                self.record = Some(reply["record"].as_u64().unwrap());
            }
            None => {}
        }
    }
}

/// Starts a command, and returns it with its story.
fn begin(cli: &Cli, inputs: &Scratch, stories: &mut Vec<Story>, rng: &mut StdRng) -> (usize, Process) {
    let content = unique("content").repeat(1 << rng.gen_range(0..15));
    let file = inputs.path().join(hex::encode(&content[..16])).display().to_string();
    std::fs::write(&file, &content).unwrap();
    let open = (0..stories.len())
        .filter(|nth| matches!(stories[*nth], Story { record: Some(_), falls_due: false, sequel: None, .. }));
    let (nth, line) = match open.choose(rng).filter(|_| rng.gen_bool(0.3)) {
        Some(nth) => {
            let (record, edits) = (stories[nth].record.unwrap(), rng.r#gen());
            stories[nth].sequel = Some((Some(content).filter(|_| edits), false));
            (
                nth,
                if edits {
                    format!("charlie edit {record} {file}")
                } else {
                    format!("bob request {record} --erase")
                },
            )
        }
        None => {
            let (is_private, falls_due) = (rng.r#gen(), rng.gen_bool(0.3));
            let flags = [(is_private, " --readers dpo"), (falls_due, " --retain 5s")];
            let flags = String::from_iter(flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)));
            stories.push(Story { content, is_private, falls_due, record: None, sequel: None });
            (stories.len() - 1, format!("bob submit {file} --policy dpo{flags}"))
        }
    };
    (nth, cli.spawn(&Vec::from_iter(["--json", "--as"].into_iter().chain(line.split(' ')))))
}

#[test]
#[ignore = "takes half an hour: scripts/drills"]
fn drill_a_thousand_kills_lose_nothing_and_erase_all_that_is_due() {
    let rounds = setting("CDEDIT_CRASH_ROUNDS", 1000);
    let mut rng = StdRng::seed_from_u64(setting("CDEDIT_CRASH_SEED", 1));
    let mut nodes = Node::pair(&["--no-dev-services"]);
    let (cli, service_cli, inputs) = (nodes[0].cli(), nodes[1].cli(), Scratch::new("inputs"));
    for (node, name) in nodes.iter().zip(["first", "second"]) {
        node.cli().ok(&["--as", "alice", "ca", "node", "add", "--name", name]);
    }
    cli.issue_key("charlie", "dpo");
    service_cli.issue_key("ferdie", "dpo");
    cli.ok(&["--as", "alice", "ca", "issue-key", "bob", "--read-only"]);
    // The token of a killed edit holds one of the modifier's places until it ends.
    cli.ok(&["--as", "alice", "ca", "set-periods", "--token", "1m"]);
    let mut services = SERVICES.map(|args| service_cli.spawn(args));

    let (mut stories, mut clients, mut kills) = (Vec::<Story>::new(), Vec::<(usize, Process)>::new(), [0; 3]);
    for _ in 0..rounds {
        let ended = Vec::from_iter(clients.extract_if(.., |(_, command)| command.exit_status().is_some()));
        ended.into_iter().for_each(|(nth, command)| stories[nth].note(command));
        clients.resize_with(CLIENTS, || begin(&cli, &inputs, &mut stories, &mut rng));
        std::thread::sleep(Duration::from_millis(rng.gen_range(0..2500)));
        // Nodes less often, or nothing would get done in between.
        let kind = [0, 1, 1, 1, 2, 2, 2, 2][rng.gen_range(0..8)];
        kills[kind] += 1;
        match kind {
            0 => nodes[rng.gen_range(0..2)].restart(),
            1 => clients[rng.gen_range(0..CLIENTS)].1.kill(),
            _ => {
                let nth = rng.gen_range(0..SERVICES.len());
                services[nth].assert_running();
                services[nth].kill();
                services[nth] = service_cli.spawn(SERVICES[nth]);
            }
        }
    }
    for (nth, mut command) in clients {
        eventually("the command ends", || command.exit_status().is_some());
        stories[nth].note(command);
    }

    cli.ok(&["outbox", "finish"]);
    std::thread::sleep(Duration::from_secs(8));
    eventually("all that is due or requested is erased", || {
        let status = cli.json(&["status"]);
        [&status["due"], &status["requests"], &status["unsealed"]] == [0; 3]
    });
    let outcomes = check(&nodes, &cli, &stories);
    let reported = stories.iter().filter(|story| story.record.is_some()).count();
    let sequels = stories.iter().filter_map(|story| story.sequel.as_ref());
    let (edits, requests): (Vec<_>, Vec<_>) =
        sequels.filter(|(_, reported)| *reported).partition(|it| it.0.is_some());
    assert!(reported > 0 && !edits.is_empty() && !requests.is_empty());
    println!(
        "{rounds} kills, {kills:?} of nodes, clients and services. {reported} of {} submissions, {} edits and {} \
         requests reported. {} records, {} of them erased.",
        stories.len(),
        edits.len(),
        requests.len(),
        outcomes.len(),
        outcomes.iter().filter(|outcome| outcome.is_none()).count(),
    );
}

/// Holds the nodes to the stories, and returns what each record has.
fn check(nodes: &[Node; 2], cli: &Cli, stories: &[Story]) -> Vec<Option<Vec<u8>>> {
    nodes.iter().for_each(|node| node.wait_until_level_with(&nodes[0], 0));
    let read = |record: u64| {
        let [here, there] = nodes.each_ref().map(|node| {
            let output = cli.run(&["--url", &node.url(), "--as", "bob", "cat", &record.to_string()]);
            let said = String::from_utf8(output.stderr).unwrap();
            assert!(output.status.success() || said.contains("is erased"), "record {record}: {said}");
            output.status.success().then_some(output.stdout)
        });
        assert!(here == there, "the nodes differ on record {record}");
        here
    };
    let outcomes = Vec::from_iter((0..cli.json(&["status"])["records"].as_u64().unwrap()).map(read));
    let mut live = HashMap::new();
    for (record, content) in outcomes.iter().enumerate().filter_map(|(id, it)| Some((id, it.as_ref()?))) {
        assert_eq!(live.insert(content, record), None, "record {record} is there twice");
    }

    let everything = |folder| Vec::from_iter(files_under(folder).into_iter().flat_map(std::fs::read));
    let home = cli.home();
    let files = [everything(nodes[0].dir()), everything(nodes[1].dir()), everything(&home)].concat();
    for story in stories {
        if let Some(record) = story.record {
            assert!(story.endings().contains(&outcomes[record as usize].as_deref()), "record {record} ends wrong");
        }
        assert!(!story.falls_due || !live.contains_key(&story.content), "a record that is due is live");
        for hidden in story.contents().filter(|content| story.is_private || !live.contains_key(content)) {
            let is_there = |file: &Vec<u8>| memchr::memmem::find(file, &hidden[..32]).is_some();
            assert!(
                !files.iter().any(is_there),
                "a file has what is private or gone, of record {:?}",
                story.record
            );
        }
    }
    for node in nodes {
        assert_eq!(files_under(&node.store_path()).len(), live.len() + 1, "a file besides FORMAT and what is live");
    }
    assert_eq!(cli.json(&["--as", "bob", "verify"])["ok"], true);
    outcomes
}
