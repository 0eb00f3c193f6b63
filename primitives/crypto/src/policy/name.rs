//! Attribute names and identity paths, in the one spelling that keys and policies share.

use super::{
    error::PolicyError,
    limits::PolicyLimits,
    spelling::{can_stand_bare, is_blank, is_forbidden},
};
use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use bounded_collections::{BoundedVec, ConstU32};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use core::{fmt, str::FromStr};
use scale_info::TypeInfo;
use unicode_normalization::UnicodeNormalization;

type Name = BoundedVec<u8, ConstU32<{ PolicyLimits::CAPACITY.name_bytes }>>;

/// An attribute's name: trimmed, lower-cased and NFC-normalised UTF-8.
#[derive(Clone, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo, PartialOrd, Ord)]
pub struct Attribute(Name);

impl Attribute {
    /// The name's UTF-8.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The name as a policy or a list spells it: in quotes, unless it can stand bare.
    pub fn quoted(&self) -> String {
        let name = self.to_string();
        if can_stand_bare(&name) { name } else { format!("\"{name}\"") }
    }

    /// Checks that the name is canonical and within the limit.
    pub fn check(&self, limits: &PolicyLimits) -> Result<(), PolicyError> {
        check(&self.0, limits, canonical)
    }
}

/// Takes the whole text as one name, with no quoting.
impl FromStr for Attribute {
    type Err = PolicyError;

    fn from_str(text: &str) -> Result<Self, PolicyError> {
        bounded(canonical(text)?).map(Self)
    }
}

/// A place in a hierarchy, such as `acme/eu/ops`. Each part is spelled like an attribute.
#[derive(Clone, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Identity(Name);

impl Identity {
    /// The path's UTF-8.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// Whether this is `other` or lies below it: `acme/eu/ops` is within `acme/eu`.
    pub fn is_within(&self, other: &Self) -> bool {
        self.prefixes().any(|prefix| prefix == other.as_bytes())
    }

    /// Checks that the path is canonical and within the limit for a name.
    pub fn check(&self, limits: &PolicyLimits) -> Result<(), PolicyError> {
        check(&self.0, limits, canonical_path)
    }

    /// `acme`, `acme/eu`, `acme/eu/ops`.
    pub(crate) fn prefixes(&self) -> impl Iterator<Item = &[u8]> {
        (1..=self.0.len()).filter(|&end| matches!(self.0.get(end), None | Some(b'/'))).map(|end| &self.0[..end])
    }
}

impl FromStr for Identity {
    type Err = PolicyError;

    fn from_str(text: &str) -> Result<Self, PolicyError> {
        bounded(canonical_path(text)?).map(Self)
    }
}

/// Prints a name with whatever it may not contain escaped, since a decoded one can hold any bytes.
macro_rules! printed_safely {
    ($name:ident) => {
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&escaped(&self.0))
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({self})", stringify!($name))
            }
        }

        serde_as_text!($name);
    };
}

printed_safely!(Attribute);
printed_safely!(Identity);

fn escaped(name: &[u8]) -> String {
    let mut text = String::with_capacity(name.len());
    for character in String::from_utf8_lossy(name).chars() {
        if is_forbidden(character) { text.extend(character.escape_unicode()) } else { text.push(character) }
    }
    text
}

fn canonical(text: &str) -> Result<String, PolicyError> {
    let text = text.trim_matches(is_blank);
    match text.chars().find(|&character| is_forbidden(character)) {
        Some(character) => Err(PolicyError::ForbiddenCharacter { character }),
        None if text.is_empty() => Err(PolicyError::EmptyName),
        None if text.is_ascii() => Ok(text.to_ascii_lowercase()),
        None => Ok(text.to_lowercase().nfc().collect()),
    }
}

fn canonical_path(text: &str) -> Result<String, PolicyError> {
    let parts = text.split('/').map(|part| match canonical(part) {
        Err(PolicyError::EmptyName) => Err(PolicyError::EmptyIdentityPart),
        other => other,
    });
    Ok(parts.collect::<Result<Vec<_>, _>>()?.join("/"))
}

fn bounded(name: String) -> Result<Name, PolicyError> {
    let found = u32::try_from(name.len()).unwrap_or(u32::MAX);
    let limit = PolicyLimits::CAPACITY.name_bytes;
    name.into_bytes().try_into().map_err(|_| PolicyError::NameTooLong { found, limit })
}

fn check(
    name: &Name,
    limits: &PolicyLimits,
    canonical: fn(&str) -> Result<String, PolicyError>,
) -> Result<(), PolicyError> {
    let (found, limit) = (name.len() as u32, limits.name_bytes);
    if found > limit {
        return Err(PolicyError::NameTooLong { found, limit });
    }
    let text = str::from_utf8(name).map_err(|_| PolicyError::NotCanonical)?;
    (canonical(text)? == text).then_some(()).ok_or(PolicyError::NotCanonical)
}
