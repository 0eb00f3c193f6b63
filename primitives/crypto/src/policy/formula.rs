//! A policy, and the checks on it.

use super::{
    attributes::Attributes, error::PolicyError, limits::PolicyLimits, name::Attribute, node::Node, parser,
    tree::Tree,
};
use alloc::{collections::BTreeMap, string::ToString, vec::Vec};
use bounded_collections::{BoundedVec, ConstU32};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use core::{fmt, str::FromStr};
use scale_info::TypeInfo;

/// A monotone formula over attributes, as its nodes in prefix order.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Policy(BoundedVec<Node, ConstU32<{ 2 * PolicyLimits::CAPACITY.leaves }>>);

impl Policy {
    /// The flat form.
    pub fn nodes(&self) -> &[Node] {
        &self.0
    }

    /// The names from left to right, once for each use.
    pub fn attributes(&self) -> impl Iterator<Item = &Attribute> {
        self.0.iter().filter_map(|node| match node {
            Node::Leaf(attribute) => Some(attribute),
            Node::Gate { .. } => None,
        })
    }

    /// How many names it has, counting each use.
    pub fn leaves(&self) -> u32 {
        self.attributes().count() as u32
    }

    /// The policy as a tree. It fails only for a decoded policy that [`Self::check`] refuses.
    pub fn tree(&self) -> Result<Tree<'_>, PolicyError> {
        Tree::new(&self.0, PolicyLimits::CAPACITY.depth)
    }

    /// Whether these attributes satisfy it. None satisfy a malformed policy.
    pub fn is_satisfied_by(&self, attributes: &Attributes) -> bool {
        self.tree().is_ok_and(|tree| tree.is_satisfied_by(attributes))
    }

    /// Checks its structure, that its names are canonical, and that it is within the limits.
    pub fn check(&self, limits: &PolicyLimits, max_repeats: u8) -> Result<(), PolicyError> {
        self.check_shape(limits, max_repeats)?;
        self.attributes().try_for_each(|attribute| attribute.check(limits))
    }

    /// All of [`Self::check`] but the spelling of names.
    pub(crate) fn check_shape(&self, limits: &PolicyLimits, max_repeats: u8) -> Result<(), PolicyError> {
        self.check_size(limits)?;
        let mut uses = BTreeMap::<_, u32>::new();
        self.attributes().for_each(|attribute| *uses.entry(attribute).or_default() += 1);
        uses.into_iter().try_for_each(|(attribute, found)| {
            if found > max_repeats.into() {
                return Err(PolicyError::TooManyRepeats { name: attribute.to_string(), found, limit: max_repeats });
            }
            Ok(())
        })
    }

    fn check_size(&self, limits: &PolicyLimits) -> Result<(), PolicyError> {
        let (found, limit) = (self.leaves(), limits.leaves.min(PolicyLimits::CAPACITY.leaves));
        if found > limit {
            return Err(PolicyError::TooManyLeaves { found, limit });
        }
        Tree::new(&self.0, limits.depth.min(PolicyLimits::CAPACITY.depth)).map(drop)
    }
}

impl FromStr for Policy {
    type Err = PolicyError;

    /// Parses a policy that the format can hold. [`Policy::check`] applies a chain's own limits.
    fn from_str(text: &str) -> Result<Self, PolicyError> {
        let nodes: Vec<Node> = parser::policy(text)?;
        let policy = Self(nodes.try_into().map_err(|_| PolicyError::MalformedTree)?);
        policy.check_size(&PolicyLimits::CAPACITY)?;
        Ok(policy)
    }
}

/// Text that parses back to the same policy.
impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.tree() {
            Ok(tree) => f.pad(&tree.to_string()),
            Err(_) => f.pad("<malformed policy>"),
        }
    }
}

serde_as_text!(Policy);
