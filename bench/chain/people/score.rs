//! Judges every content of the generated set for every person, and counts what goes wrong.

use cdedit_client::search::{Document, Query, Verdict, labels::Labels};
use serde_json::{Value, json};
use std::{collections::BTreeMap, fs, path::Path, time::Instant};

pub struct Content {
    /// Its line of `contents.jsonl`.
    pub entry: Value,
    pub bytes: Vec<u8>,
}

pub struct Set {
    /// Each person's identifiers.
    pub people: Vec<Vec<String>>,
    pub contents: Vec<Content>,
}

impl Content {
    pub fn is_of(&self, person: usize) -> bool {
        self.entry["people"].as_array().is_some_and(|people| people.iter().any(|it| *it == person))
    }

    pub fn about(&self) -> Vec<String> {
        serde_json::from_value(self.entry["about"].clone()).unwrap_or_default()
    }
}

impl Set {
    pub fn load(folder: &Path) -> Self {
        let lines = |name| {
            let text = fs::read_to_string(folder.join(name)).expect("the set is generated");
            Vec::from_iter(text.lines().map(|line| serde_json::from_str::<Value>(line).expect("a line is JSON")))
        };
        let content = |entry: Value| {
            let file =
                entry["file"].as_str().map(|name| fs::read(folder.join(name)).expect("its program wrote it"));
            Content { bytes: file.unwrap_or_else(|| entry["row"].as_str().unwrap_or_default().into()), entry }
        };
        Self {
            people: serde_json::from_value(lines("people.jsonl").into()).expect("a person is a list of texts"),
            contents: lines("contents.jsonl").into_iter().map(content).collect(),
        }
    }

    /// By kind of content: how often each outcome came about, and the time to read one. Each fault is printed.
    pub fn score(&self) -> Value {
        let queries = Vec::from_iter(self.people.iter().map(|texts| Query::new(texts).expect("no text is blank")));
        let mut counts = BTreeMap::<_, BTreeMap<_, u64>>::new();
        for content in &self.contents {
            let labelled = Labels { file_name: None, about: content.about() }.attach(&content.bytes);
            let start = Instant::now();
            let document = Document::read(&labelled);
            let counts = counts.entry(content.entry["kind"].as_str().unwrap_or_default()).or_default();
            *counts.entry("nanoseconds").or_default() += start.elapsed().as_nanos() as u64;
            *counts.entry("contents").or_default() += 1;
            *counts.entry("unsearched").or_default() += u64::from(document.obstacle().is_some());
            for (person, query) in queries.iter().enumerate() {
                let verdict = query.judge(&document).verdict;
                let outcome = match (&verdict, content.is_of(person)) {
                    (Verdict::Match { .. }, true) => "own erased",
                    (Verdict::Possible { .. }, true) => "own possible",
                    (Verdict::Unsearched(_), true) => "own unsearched",
                    (Verdict::Clear, true) => "own missed",
                    (Verdict::Match { .. }, false) => "others erased",
                    (Verdict::Possible { .. }, false) => "others possible",
                    _ => continue,
                };
                *counts.entry(outcome).or_default() += 1;
                if matches!(outcome, "own missed" | "others erased") {
                    eprintln!("{outcome}: {:?} in {}", self.people[person], content.entry);
                }
            }
        }
        json!(counts)
    }
}
