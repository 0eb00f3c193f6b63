//! What one file defines, imports and mentions.

use super::tokens::{is_word, tokens};
use std::collections::{BTreeMap, BTreeSet};

pub type Path = Vec<String>;

const ITEMS: [&str; 8] = ["const", "enum", "fn", "mod", "static", "struct", "trait", "type"];
const FOR_TESTS: [&str; 7] = ["#", "[", "cfg", "(", "test", ")", "]"];

#[derive(Default)]
pub struct Module {
    pub defined: BTreeSet<String>,
    /// Those of them that have `pub` in some form.
    pub exported: BTreeSet<String>,
    pub imported: BTreeMap<String, Path>,
    pub globs: Vec<Path>,
    /// Every path in its imports and its code.
    pub mentioned: BTreeSet<Path>,
}

impl Module {
    /// Leaves out what is compiled only for tests.
    pub fn read(source: &str) -> Self {
        let (tokens, mut module) = (tokens(source), Self::default());
        let (mut rest, mut before, mut depth, mut is_public) = (&tokens[..], "", 0, false);
        while let [token, after @ ..] = rest {
            rest = match (*token, after) {
                _ if rest.starts_with(&FOR_TESTS) => after_item(rest),
                ("use", _) => module.read_import(Path::new(), after),
                // These macros declare a type.
                ("byte_string" | "worded_enum", ["!", "{", name, ..]) => module.define(name, true, after),
                (item, [name, ..]) if depth == 0 && ITEMS.contains(&item) => module.define(name, is_public, after),
                // A method, or the name of a field or an argument.
                (_, [":", ..]) => after,
                _ if before == "." || ITEMS.contains(&before) => after,
                _ if is_word(token) => module.read_path(rest, before),
                _ => after,
            };
            depth += i32::from(*token == "{") - i32::from(*token == "}");
            is_public = *token == "pub" || (is_public && !["{", "}", ";"].contains(token));
            before = token;
        }
        module
    }

    fn define<'a>(&mut self, name: &str, is_public: bool, rest: &'a [&'a str]) -> &'a [&'a str] {
        self.defined.insert(name.into());
        self.exported.extend(is_public.then(|| name.into()));
        rest
    }

    fn read_path<'a>(&mut self, mut rest: &'a [&'a str], before: &str) -> &'a [&'a str] {
        let mut path = vec![rest[0].to_string()];
        while let [_, "::", next, ..] = rest
            && is_word(next)
        {
            path.push(next.to_string());
            rest = &rest[2..];
        }
        // A lone word is taken for an item if it is called or has a capital, and is not a variant's declaration.
        let is_item = path[0].starts_with(char::is_uppercase) || rest.get(1) == Some(&"(");
        let is_variant = path[0].starts_with(char::is_uppercase)
            && ["{", ",", ";", "]"].contains(&before)
            && rest.get(1).is_some_and(|next| ["(", "{", "="].contains(next));
        if path.len() > 1 || (is_item && !is_variant) {
            self.mentioned.insert(path);
        }
        &rest[1..]
    }

    /// Reads one tree of a `use`, and returns what follows it.
    fn read_import<'a>(&mut self, mut path: Path, mut rest: &'a [&'a str]) -> &'a [&'a str] {
        while let [segment, "::", after @ ..] = rest {
            path.push(segment.to_string());
            rest = after;
        }
        let (last, name, after) = match rest {
            ["{", ..] => {
                while rest[0] != "}" {
                    rest = if rest[1] == "}" { &rest[1..] } else { self.read_import(path.clone(), &rest[1..]) };
                }
                return &rest[1..];
            }
            ["*", after @ ..] => {
                self.globs.push(path);
                return after;
            }
            [last, "as", name, after @ ..] => (*last, Some(*name), after),
            [last, after @ ..] => (*last, None, after),
            [] => return rest,
        };
        path.extend((last != "self").then(|| last.into()));
        self.imported.insert(name.unwrap_or(path.last().unwrap()).into(), path.clone());
        self.mentioned.insert(path);
        after
    }
}

fn after_item<'a>(tokens: &'a [&'a str]) -> &'a [&'a str] {
    let mut depth = 0;
    let is_end = |token: &&str| {
        depth += i32::from(["{", "["].contains(token)) - i32::from(["}", "]"].contains(token));
        depth == 0 && [";", "}"].contains(token)
    };
    &tokens[tokens.iter().position(is_end).unwrap() + 1..]
}
