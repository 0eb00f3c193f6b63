//! Random kills of everything at once, under load. `CDEDIT_CRASH_ROUNDS` and `CDEDIT_CRASH_SEED` vary the run.

use crate::harness::*;
use aho_corasick::AhoCorasick;
use rand::{Rng, SeedableRng, rngs::StdRng, seq::IteratorRandom};
use serde_json::Value;
use std::{collections::HashMap, ops::Range, time::Duration};

const SERVICES: [&[&str]; 3] = [
    &["--as", "token-service", "pts", "serve"],
    &["--as", "sealer", "sealer", "serve"],
    &["--as", "ferdie", "eraser", "serve"],
];
const CLIENTS: usize = 4;
/// Enough for an import to make a lot.
const ROWS: usize = 70;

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
}

/// A command, and the stories that it is a part of.
struct Work {
    stories: Range<usize>,
    line: String,
    command: Process,
}

impl Work {
    fn start(cli: &Cli, stories: Range<usize>, line: String) -> Self {
        let command = cli.spawn(&Vec::from_iter(["--json", "--as"].into_iter().chain(line.split(' '))));
        Self { stories, line, command }
    }

    /// Notes what the command has reported. Returns an import that was cut short.
    fn end(mut self, stories: &mut [Story]) -> Option<Self> {
        let reported = eventually_some("the command ends", || self.command.exit_status()).success();
        let log = self.command.log();
        assert!(!log.contains("panicked"), "{log}");
        let reply: Value = log.lines().find_map(|line| line.parse().ok()).unwrap_or_default();
        for (nth, story) in stories[self.stories.clone()].iter_mut().enumerate() {
            match &mut story.sequel {
                Some((_, is_reported)) => *is_reported = reported,
                None if reported => {
                    story.record = Some(reply["record"].as_u64().or(reply["records"][nth].as_u64()).unwrap())
                }
                None => {}
            }
        }
        (!reported && self.line.contains(" import ")).then_some(self)
    }
}

fn begin(cli: &Cli, inputs: &Scratch, stories: &mut Vec<Story>, rng: &mut StdRng) -> Work {
    let content = unique("content").repeat(1 << rng.gen_range(0..15));
    let file = inputs.path().join(hex::encode(&content[..16])).with_extension("jsonl").display().to_string();
    std::fs::write(&file, &content).unwrap();
    let is_open = |nth: &usize| {
        matches!(stories.get(*nth), Some(Story { record: Some(_), falls_due: false, sequel: None, .. }))
    };
    if let Some(nth) = (0..stories.len()).filter(is_open).choose(rng).filter(|_| rng.gen_bool(0.35)) {
        let record = stories[nth].record.unwrap();
        let follows =
            |more: &usize| is_open(&(nth + more)) && stories[nth + more].record == Some(record + *more as u64);
        let run = (0..10).take_while(follows).count();
        let (count, next, line) = match rng.gen_range(0..3) {
            0 => (1, Some(content), format!("charlie edit {record} {file}")),
            1 => (1, None, format!("bob request {record} --erase")),
            _ => (run, None, format!("dave erase {record}..{}", record + run as u64 - 1)),
        };
        stories[nth..nth + count].iter_mut().for_each(|story| story.sequel = Some((next.clone(), false)));
        return Work::start(cli, nth..nth + count, line);
    }
    let (is_private, falls_due, first) = (rng.r#gen(), rng.gen_bool(0.3), stories.len());
    let flags = [(is_private, " --readers dpo"), (falls_due, " --retain 5s")];
    let flags = String::from_iter(flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)));
    let row = |_| [&b"{\"n\":\""[..], &unique("row"), b"\"}"].concat();
    let (verb, contents) =
        if rng.gen_bool(0.1) { ("import", (0..ROWS).map(row).collect()) } else { ("submit", vec![content]) };
    std::fs::write(&file, contents.join(&b'\n')).unwrap();
    stories.extend(contents.into_iter().map(|content| Story {
        content,
        is_private,
        falls_due,
        record: None,
        sequel: None,
    }));
    Work::start(cli, first..stories.len(), format!("bob {verb} {file} --policy dpo{flags}"))
}

#[test]
#[ignore = "takes some 50 minutes: scripts/drills"]
fn drill_a_thousand_kills_lose_nothing_and_erase_all_that_is_due() {
    let rounds = setting("CDEDIT_CRASH_ROUNDS", 1000);
    let mut rng = StdRng::seed_from_u64(setting("CDEDIT_CRASH_SEED", 1));
    let mut nodes = Node::pair(&["--no-dev-services"]);
    let (cli, service_cli, inputs) = (nodes[0].cli(), nodes[1].cli(), Scratch::new("inputs"));
    for (node, name) in nodes.iter().zip(["first", "second"]) {
        node.cli().ok(&["--as", "alice", "ca", "node", "add", "--name", name]);
    }
    cli.issue_key("charlie", "dpo");
    cli.issue_key("dave", "dpo");
    service_cli.issue_key("ferdie", "dpo");
    cli.ok(&["--as", "alice", "ca", "issue-key", "bob", "--read-only"]);
    // The token of a killed edit holds one of the modifier's places until it ends.
    cli.ok(&["--as", "alice", "ca", "set-periods", "--token", "1m"]);
    let mut services = SERVICES.map(|args| service_cli.spawn(args));

    let (mut stories, mut clients, mut kills) = (Vec::<Story>::new(), Vec::<Work>::new(), [0; 3]);
    let mut cut_short = Vec::new();
    for _ in 0..rounds {
        let ended = Vec::from_iter(clients.extract_if(.., |work| work.command.exit_status().is_some()));
        cut_short.extend(ended.into_iter().filter_map(|work| work.end(&mut stories)));
        clients.resize_with(CLIENTS, || begin(&cli, &inputs, &mut stories, &mut rng));
        std::thread::sleep(Duration::from_millis(rng.gen_range(0..2500)));
        // Nodes less often, or nothing would get done in between.
        let kind = [0, 1, 1, 1, 2, 2, 2, 2][rng.gen_range(0..8)];
        kills[kind] += 1;
        match kind {
            0 => nodes[rng.gen_range(0..2)].restart(),
            1 => clients[rng.gen_range(0..CLIENTS)].command.kill(),
            _ => {
                let nth = rng.gen_range(0..SERVICES.len());
                services[nth].assert_running();
                services[nth].kill();
                services[nth] = service_cli.spawn(SERVICES[nth]);
            }
        }
    }
    cut_short.extend(clients.into_iter().filter_map(|work| work.end(&mut stories)));
    let resumed = cut_short.len();
    for Work { stories: rows, line, .. } in cut_short {
        let failed = Work::start(&cli, rows, line).end(&mut stories);
        assert_eq!(failed.map(|work| work.command.log()), None, "an import does not resume");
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
         erasures reported. {resumed} imports resumed. {} records, {} of them erased.",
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

    for story in stories {
        if let Some(record) = story.record {
            assert!(story.endings().contains(&outcomes[record as usize].as_deref()), "record {record} ends wrong");
        }
        assert!(!story.falls_due || !live.contains_key(&story.content), "a record that is due is live");
    }
    let hidden = |story: &Story, content: &Vec<u8>| story.is_private || !live.contains_key(content);
    let contents = stories.iter().flat_map(|story| story.contents().filter(move |it| hidden(story, it)));
    let starts = AhoCorasick::new(contents.map(|content| &content[..32])).unwrap();
    for folder in [nodes[0].dir(), nodes[1].dir(), &cli.home()] {
        let found = files_where(folder, |bytes| starts.is_match(bytes));
        assert!(found.is_empty(), "{found:?} have what is private or gone");
    }
    for node in nodes {
        let is_half_done = |file: &std::path::PathBuf| file.extension().is_some();
        assert!(!files_under(&node.store_path()).iter().any(is_half_done));
        assert_eq!(node.store_status()["held"], live.len());
    }
    assert_eq!(cli.json(&["--as", "bob", "verify"])["ok"], true);
    outcomes
}
