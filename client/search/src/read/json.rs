//! JSON, and several values of it in a row. Equal keys all count, and numbers keep their digits.

use super::{Outcome, Place, Texts, escapes};
use crate::{Doubt, Obstacle, document::Role, gap, limits};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::{borrow::Cow, fmt};

/// `None` if it is no object or list, or breaks the rules.
pub fn read(texts: &mut Texts, text: &str, place: Place) -> Option<Outcome> {
    if !text.trim_start().starts_with(['{', '[']) {
        return None;
    }
    if let limit @ Err(_) = super::check_items(text.as_bytes(), b",[{") {
        return Some(limit);
    }
    let values =
        serde_json::Deserializer::from_str(text).into_iter().collect::<Result<Vec<&RawValue>, _>>().ok()?;
    Some(values.into_iter().try_for_each(|value| {
        texts.separate(if place.field.is_some() { gap::APART } else { gap::END });
        walk(texts, value, place, Outer { key: None, nesting: 0 })
    }))
}

/// What a value lies within.
#[derive(Clone, Copy)]
struct Outer<'a> {
    key: Option<&'a str>,
    nesting: usize,
}

fn walk(texts: &mut Texts, value: &RawValue, place: Place, outer: Outer) -> Outcome {
    let (json, nesting) = (value.get(), outer.nesting + 1);
    if nesting > limits::NESTING {
        return Err(Obstacle::Limit);
    }
    match json.as_bytes().first() {
        Some(b'"') => super::value(texts, &string(value), place),
        Some(b'[') => {
            for (nth, item) in parse::<Vec<&RawValue>>(json)?.into_iter().enumerate() {
                if nth > 0 {
                    texts.separate(if is_row(item) { gap::END } else { gap::APART });
                }
                walk(texts, item, place, Outer { nesting, ..outer })?;
            }
            texts.step()
        }
        Some(b'{') => {
            let Members(members) = parse(json)?;
            let is_map = is_map(&members, outer.key);
            for (key, value) in members {
                let key = string(key);
                // Data has capitals where its format's keys have none.
                let has_capital = |key: &str| key.starts_with(char::is_uppercase);
                let is_data = is_map || (has_capital(&key) && outer.key.is_some_and(|outer| !has_capital(outer)));
                let role = if is_data { Role::doubtful(Doubt::Label) } else { Role::HEADING };
                escapes::text(texts, &key, place.aside(role))?;
                let place = texts.field(&key, place, true)?;
                walk(texts, value, place, Outer { key: Some(&key), nesting })?;
            }
            texts.step()
        }
        Some(b't' | b'f' | b'n') => Ok(()),
        _ => texts.push(json, place),
    }
}

fn parse<'a, T: Deserialize<'a>>(json: &'a str) -> Result<T, Obstacle> {
    serde_json::from_str(json).map_err(|_| Obstacle::Damaged)
}

/// With half of a surrogate pair it is no string to the library, and is read as it is written.
fn string(value: &RawValue) -> Cow<'_, str> {
    let written = &value.get()[1..value.get().len() - 1];
    if written.contains('\\') { parse(value.get()).map_or(written.into(), Cow::Owned) } else { written.into() }
}

/// Whether an item of a list stands for itself, and is not one answer of a form.
fn is_row(item: &RawValue) -> bool {
    item.get().starts_with(['{', '[']) && !["\"value", "\"answer"].iter().any(|key| item.get().contains(key))
}

/// Whether an object's keys are data, as people's names, and not columns. Its values are then all of one kind.
fn is_map(members: &[(&RawValue, &RawValue)], outer_key: Option<&str>) -> bool {
    fn kind(value: &RawValue) -> Option<&str> {
        let json = value.get();
        match json.as_bytes().first()? {
            // Objects are of a kind by their first key.
            b'{' => Some(json.split('"').nth(1).unwrap_or("{")),
            b'[' => Some("["),
            b't' | b'f' => Some("true"),
            b'"' if json.contains('@') => Some("@"),
            b'"' if json.contains(char::is_alphabetic) => None,
            _ => Some("0"),
        }
    }
    let Some((key, value)) = members.first() else { return false };
    let is_nested = outer_key.is_some() || value.get().starts_with(['{', '[']);
    let is_counted = !value.get().starts_with('"') && key.get()[1..].starts_with(char::is_uppercase);
    (is_nested || is_counted)
        && kind(value).is_some()
        && members.iter().all(|(_, other)| kind(other) == kind(value))
}

/// An object's keys and values, in their order.
struct Members<'a>(Vec<(&'a RawValue, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::with_capacity(16)))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
