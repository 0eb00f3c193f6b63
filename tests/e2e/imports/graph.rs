//! Which of a crate's modules use which.

use super::module::{Module, Path};
use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
};

/// How many imports of imports are followed.
const HOPS: u32 = 16;

/// The modules, by their paths from the root.
#[derive(Default)]
pub struct Crate(BTreeMap<Path, Module>);

impl Crate {
    /// `source` is the folder of `lib.rs` or `main.rs`.
    pub fn read(source: &std::path::Path) -> Self {
        Self::of(|path| {
            let stem = source.join(path.join("/"));
            let files = [stem.join("lib.rs"), stem.join("main.rs"), stem.join("mod.rs"), stem.with_extension("rs")];
            files.iter().find_map(|file| fs::read_to_string(file).ok())
        })
    }

    pub fn of(source_of: impl Fn(&Path) -> Option<String>) -> Self {
        let (mut modules, mut unread) = (BTreeMap::new(), vec![Path::new()]);
        while let Some(path) = unread.pop() {
            let Some(module) = source_of(&path).as_deref().map(Module::read) else { continue };
            unread.extend(module.defined.iter().map(|name| child(&path, name)));
            modules.insert(path, module);
        }
        Self(modules)
    }

    /// Each use that is part of a circle among siblings. A module counts with all that is in it, and a name that is
    /// exported again counts where it is defined.
    pub fn circles(&self) -> Vec<String> {
        let mut uses = BTreeMap::<_, BTreeMap<_, BTreeSet<_>>>::new();
        for (user, module) in &self.0 {
            for path in &module.mentioned {
                let Some(home) = self.resolve(user, path, HOPS) else { continue };
                let Some(fork) = user.iter().zip(&home).position(|(one, other)| one != other) else { continue };
                let names = uses.entry(user[..=fork].join("::")).or_default();
                names.entry(home[..=fork].join("::")).or_default().insert(path.last().unwrap().as_str());
            }
        }
        let leads_to = |from: &String, to: &String| {
            let (mut seen, mut next) = (BTreeSet::new(), vec![from]);
            while let Some(module) = next.pop() {
                next.extend(uses.get(module).into_iter().flat_map(BTreeMap::keys).filter(|it| seen.insert(*it)));
            }
            seen.contains(to)
        };
        let all = uses.iter().flat_map(|(user, used)| used.iter().map(move |(used, names)| (user, used, names)));
        all.filter(|(user, used, _)| leads_to(used, user))
            .map(|(user, used, names)| format!("{user} uses {used} for {names:?}"))
            .collect()
    }

    /// The full path of the item that `path` names in the module `within`, if it is this crate's.
    fn resolve(&self, within: &Path, path: &[String], hops: u32) -> Option<Path> {
        let mut at = within.clone();
        for segment in path {
            match segment.as_str() {
                _ if !self.0.contains_key(&at) => break,
                "crate" => at.clear(),
                "self" => {}
                "super" => drop(at.pop()),
                name => at = self.look_up(&at, name, within, hops)?,
            }
        }
        Some(at)
    }

    fn look_up(&self, within: &Path, name: &str, asker: &Path, hops: u32) -> Option<Path> {
        let (module, hops) = (self.0.get(within)?, hops.checked_sub(1)?);
        let visible = if asker.starts_with(within) { &module.defined } else { &module.exported };
        if visible.contains(name) {
            return Some(child(within, name));
        }
        if let Some(path) = module.imported.get(name) {
            return self.resolve(within, path, hops);
        }
        let mut sources = module.globs.iter().filter(|glob| self.starts_here(within, glob));
        sources.find_map(|glob| self.look_up(&self.resolve(within, glob, hops)?, name, within, hops / 2))
    }

    fn starts_here(&self, within: &Path, path: &Path) -> bool {
        ["crate", "self", "super"].contains(&path[0].as_str()) || self.0.contains_key(&child(within, &path[0]))
    }
}

fn child(parent: &Path, name: &str) -> Path {
    [&parent[..], &[name.into()]].concat()
}
