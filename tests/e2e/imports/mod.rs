//! Imports run one way: no two sibling modules use each other, directly or through others.

mod graph;
mod module;
mod tokens;

use self::graph::Crate;
use std::path::Path;

const CRATES: [&str; 12] = [
    "cli",
    "client",
    "client/search",
    "js/bindings",
    "node",
    "node/store",
    "pallets/cdedit",
    "pallets/nodes",
    "pallets/validators",
    "primitives",
    "runtime",
    "tools/weigh",
];

#[test]
fn no_crate_has_a_circle() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut found = Vec::new();
    for name in CRATES {
        let source = root.join(name).join("src");
        assert!(source.is_dir(), "there is no {source:?}");
        found.extend(Crate::read(&source).circles().into_iter().map(|circle| format!("{name}: {circle}")));
    }
    assert!(found.is_empty(), "these uses go round in a circle:\n{}", found.join("\n"));
}

#[test]
fn a_circle_is_found_however_it_is_spelt() {
    let has_circle = |second: &str| {
        let files = [
            (
                "",
                "mod first; mod second; mod third; pub use self::{first::*, third::Third as Renamed}; struct Root;",
            ),
            ("first", "use super::*; pub struct First(Second); use crate::second::Second;"),
            ("second", &format!("mod inner; pub struct Second; {second}")),
            ("second/inner", "use super::Second; use crate::Root;"),
            ("third", "pub struct Third(crate::first::First);"),
        ];
        let source = |path: &Vec<String>| Some(files.iter().find(|file| file.0 == path.join("/"))?.1.into());
        !Crate::of(source).circles().is_empty()
    };
    for uses_first in [
        "use crate::{Root, first::{self, First}};",
        "use crate::First;",
        "use crate::Renamed;",
        "use super::*; fn make<'a>(_: &'a First) {}",
        "fn make() { let _ = ('\"', super::first::First::new()); }",
    ] {
        assert!(has_circle(uses_first), "{uses_first}");
    }
    for does_not in [
        "use super::*; impl Root {} enum Order { First(u8) }",
        "/// See [`crate::First`].\nconst TEXT: [&str; 2] = [\"crate::First\", r#\"\" crate::First\"#];",
        "#[cfg(test)] mod tests { use crate::First; }",
    ] {
        assert!(!has_circle(does_not), "{does_not}");
    }
}
