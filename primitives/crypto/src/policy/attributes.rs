//! The names that a key is for.

use super::{error::PolicyError, lexer, limits::PolicyLimits, name::Attribute};
use alloc::vec::Vec;
use bounded_collections::{BoundedVec, ConstU32};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use core::{fmt, str::FromStr};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// A set of attributes, in ascending order of their bytes. In JSON it is an array of names.
#[derive(Clone, Debug, PartialEq, Eq, Default, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[serde(try_from = "Vec<Attribute>", into = "Vec<Attribute>")]
pub struct Attributes(BoundedVec<Attribute, ConstU32<{ PolicyLimits::CAPACITY.key_attributes }>>);

impl Attributes {
    /// The set of these names, each taken whole, with no quoting.
    pub fn from_names(names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, PolicyError> {
        names.into_iter().map(|name| name.as_ref().parse()).collect::<Result<Vec<_>, _>>()?.try_into()
    }

    /// The attributes, in order.
    pub fn iter(&self) -> core::slice::Iter<'_, Attribute> {
        self.0.iter()
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether `attribute` is one of them.
    pub fn contains(&self, attribute: &Attribute) -> bool {
        self.0.binary_search(attribute).is_ok()
    }

    /// Checks their number, their order and each name.
    pub fn check(&self, limits: &PolicyLimits) -> Result<(), PolicyError> {
        let (found, limit) = (self.len() as u32, limits.key_attributes);
        if found > limit {
            return Err(PolicyError::TooManyAttributes { found, limit });
        }
        self.iter().try_for_each(|attribute| attribute.check(limits))?;
        self.0.is_sorted_by(|earlier, later| earlier < later).then_some(()).ok_or(PolicyError::NotSorted)
    }
}

/// Sorts the attributes and drops repeats.
impl TryFrom<Vec<Attribute>> for Attributes {
    type Error = PolicyError;

    fn try_from(mut attributes: Vec<Attribute>) -> Result<Self, PolicyError> {
        attributes.sort();
        attributes.dedup();
        let found = u32::try_from(attributes.len()).unwrap_or(u32::MAX);
        let limit = PolicyLimits::CAPACITY.key_attributes;
        attributes.try_into().map(Self).map_err(|_| PolicyError::TooManyAttributes { found, limit })
    }
}

impl From<Attributes> for Vec<Attribute> {
    fn from(attributes: Attributes) -> Self {
        attributes.0.into_inner()
    }
}

/// Reads a list such as `dpo, head nurse, "r&d"`. Semicolons, tabs and line ends separate names too.
impl FromStr for Attributes {
    type Err = PolicyError;

    fn from_str(text: &str) -> Result<Self, PolicyError> {
        lexer::list(text)?.try_into()
    }
}

/// A list that parses back to the same set.
impl fmt::Display for Attributes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.iter().map(Attribute::quoted).collect::<Vec<_>>().join(", "))
    }
}
