//! Holds the crate to `docs/spec.md` and to its test vectors.
//!
//! The vectors of one version never change. With `CDEDIT_FREEZE=1` these tests write the file if there is none.

mod case;
mod plain;
mod run;
mod steps;
mod write;

use case::Given;
use serde_json::Value;
use std::{collections::BTreeSet, path::Path, sync::LazyLock};

const VERSION: u32 = 3;
const SPEC: &str = include_str!("../../../docs/spec.md");
const REPLAY: &str = include_str!("../../../docs/spec/replay.md");
const ABOUT_VECTORS: &str = include_str!("../../../docs/spec/vectors.md");

static VECTORS: LazyLock<Value> = LazyLock::new(|| {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/spec-vectors.json");
    if std::env::var_os("CDEDIT_FREEZE").is_some() && !path.exists() {
        std::fs::write(&path, write::file()).unwrap();
    }
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
});

/// Every case of the file, with its group and its inputs.
fn cases() -> impl Iterator<Item = (&'static str, &'static Value, Given)> {
    VECTORS["groups"].as_object().unwrap().iter().flat_map(|(group, cases)| {
        let cases = cases.as_array().unwrap();
        cases.iter().map(move |case| (group.as_str(), case, Given::of(case, cases)))
    })
}

#[test]
fn the_file_has_exactly_the_groups_that_are_run() {
    assert_eq!(VECTORS["version"], VERSION);
    let with_a_valid_case = cases().filter(|(_, case, _)| case.get("expect").is_some()).map(|(group, ..)| group);
    assert_eq!(BTreeSet::from_iter(with_a_valid_case), run::GROUPS.iter().map(|(group, _)| *group).collect());
}

#[test]
fn each_case_gives_its_result_or_is_refused_for_its_reason() {
    for (group, case, given) in cases() {
        let stated = case["refused"].as_str().map_or(Ok(case["expect"].clone()), |reason| Err(reason.into()));
        assert_eq!(run::run(group, &given), stated, "{group}: {}", case["name"]);
    }
}

#[test]
fn the_plain_equations_give_each_step_and_the_same_bytes() {
    for (group, case, given) in cases().filter(|(_, case, _)| case.get("like").is_none()) {
        let steps = case.get("expect").map(|expect| steps::of(group, &given, expect)).unwrap_or_default();
        let steps = (!steps.is_empty()).then(|| Value::from_iter(steps));
        assert_eq!(steps.as_ref(), case.get("steps"), "{group}: {}", case["name"]);
    }
}

#[test]
fn the_spec_names_each_group_and_each_reason() {
    for (group, case, _) in cases() {
        assert!(ABOUT_VECTORS.contains(&format!("| `{group}` |")), "{group}");
        if let Some(reason) = case["refused"].as_str() {
            assert!([SPEC, REPLAY].iter().any(|page| page.contains(&format!("`{reason}`"))), "{reason}");
        }
    }
}

#[test]
fn the_spec_has_every_label_and_no_other() {
    let strings = || include_str!("../../crypto/src/hashing.rs").split('"');
    let in_code = strings().filter(|text| text.starts_with("cdedit/")).map(String::from);
    // The spec writes a hash as `H("label"; parts)`.
    let in_spec = SPEC.split("(\"").filter_map(|rest| Some(rest.split_once("\";")?.0)).map(plain::label);
    assert_eq!(BTreeSet::from_iter(in_spec), BTreeSet::from_iter(in_code));
    assert!(strings().any(|text| text == plain::TAG) && SPEC.contains(plain::TAG));
}
