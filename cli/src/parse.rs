//! Values on the command line.

use crate::output::note;
use cdedit_client::{dates, services::blocks_in, text::with_plain_spaces};
use cdedit_primitives::{
    ledger::Height,
    policy::{Attributes, Identity, Policy, PolicyError, PolicyLimits},
};
use std::{collections::BTreeSet, fmt::Display, ops::RangeInclusive, str::FromStr};

/// A length of time that a flag has a default for.
#[derive(Clone, Copy)]
pub struct Wait(pub std::time::Duration);

impl std::str::FromStr for Wait {
    type Err = dates::DateError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        dates::parse_duration(text).map(Self)
    }
}

impl std::fmt::Display for Wait {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&dates::describe_duration(self.0))
    }
}

/// The most ids that one argument may stand for.
const MAX_IDS: usize = 1_000_000;

/// `3`, or `3..5` with both ends included.
pub fn range(text: &str) -> Result<RangeInclusive<u64>, String> {
    let number =
        |part: &str| part.trim().parse().map_err(|_| "expected a number such as 3, or a range such as 3..5");
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    match (number(first)?, number(last.strip_prefix('=').unwrap_or(last))?) {
        (first, last) if first > last => Err("the range runs backwards: put the lower number first".into()),
        (first, last) if last - first >= MAX_IDS as u64 => Err(format!("a range may have at most {MAX_IDS} ids")),
        (first, last) => Ok(first..=last),
    }
}

/// Numbers and ranges with commas or spaces between them.
pub fn ids(text: &str) -> Result<BTreeSet<u64>, String> {
    let mut ids = BTreeSet::new();
    for part in
        text.split(|character: char| character == ',' || character.is_whitespace()).filter(|part| !part.is_empty())
    {
        ids.extend(range(part)?);
        if ids.len() > MAX_IDS {
            return Err(format!("a list may have at most {MAX_IDS} ids"));
        }
    }
    if ids.is_empty() { Err("expected ids such as 1,2,5..9".into()) } else { Ok(ids) }
}

/// A duration such as `90s` or `1h`, in blocks.
pub fn period(text: &str) -> Result<Height, String> {
    match dates::parse_duration(text).map(blocks_in) {
        Ok(blocks @ 1..) => Ok(blocks),
        _ => Err("expected a duration such as 90s, 10m, 1h or 7d".into()),
    }
}

/// Bytes in hex, with or without `0x`.
pub fn hex(text: &str) -> Result<Box<[u8]>, hex::FromHexError> {
    hex::decode(text.trim().trim_start_matches("0x")).map(Into::into)
}

/// One character, or `tab`.
pub fn delimiter(text: &str) -> Result<char, &'static str> {
    if ["tab", "\\t"].contains(&text) {
        Ok('\t')
    } else {
        text.parse().map_err(|_| "expected one character, or `tab`")
    }
}

/// A policy, an identity or attributes, with a plain space for each in a name that only looks like one.
pub fn names<T: Display + FromStr<Err = PolicyError>>(text: &str) -> Result<T, PolicyError> {
    let written = text.parse()?;
    let Some(plain) = with_plain_spaces(&written)? else { return Ok(written) };
    note(&format!("A no-break space, or the like, was read as a plain space in: {plain}"));
    Ok(plain)
}

/// A name with a no-break space is granted both ways, or nobody could erase a record whose policy has one.
pub fn granted_attributes(text: &str) -> Result<Attributes, PolicyError> {
    let written: Attributes = text.parse()?;
    let Some(plain) = with_plain_spaces(&written)? else { return Ok(written) };
    note(&format!("A name has a no-break space, or the like. The key gets it with a plain space too: {plain}"));
    Attributes::try_from(Vec::from_iter(written.iter().chain(plain.iter()).cloned()))
}

/// A key has one identity, so that stays as it is written.
pub fn granted_identity(text: &str) -> Result<Identity, PolicyError> {
    let written: Identity = text.parse()?;
    if with_plain_spaces(&written)?.is_some() {
        note("The identity has a no-break space, or the like, and fits no record that has a plain one there.");
    }
    Ok(written)
}

/// A policy within the standard limits. How often it may repeat a name is for an epoch to say.
pub fn standard_policy(text: &str) -> Result<Policy, PolicyError> {
    let policy: Policy = names(text)?;
    policy.check(&PolicyLimits::STANDARD, u8::MAX).map(|()| policy)
}

/// A key's attributes within the standard limits.
pub fn standard_attributes(text: &str) -> Result<Attributes, PolicyError> {
    let attributes: Attributes = names(text)?;
    attributes.check(&PolicyLimits::STANDARD).map(|()| attributes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_for_a_name_with_a_no_break_space_fits_new_records_and_those_that_have_one() {
        let (policy, key) = ("'head\u{a0}nurse'", granted_attributes("head\u{a0}nurse").unwrap());
        let [new, old]: [Policy; 2] = [names(policy).unwrap(), policy.parse().unwrap()];
        assert!(new != old && new.is_satisfied_by(&key) && old.is_satisfied_by(&key));
    }

    #[test]
    fn ranges_include_both_ends() {
        assert_eq!(ids("7, 1,2 5..7,"), Ok([1, 2, 5, 6, 7].into()));
        assert_eq!(range("3..=5"), Ok(3..=5));
        for text in ["", ",", "5..3", "-1", "1..", "a", "0..18446744073709551615", "0..999999,1000000"] {
            assert!(ids(text).is_err(), "{text}");
        }
    }
}
