//! A policy in the shape in which it is evaluated and drawn.

use super::{attributes::Attributes, error::PolicyError, name::Attribute, node::Node};
use alloc::vec::Vec;
use core::{fmt, slice};

/// A well-formed policy, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree<'a> {
    /// Holds for whoever has this attribute.
    Leaf(&'a Attribute),
    /// Holds when enough of its children do.
    Gate {
        /// How many must hold: 1 for `or`, all for `and`.
        threshold: usize,
        /// At least two subtrees.
        children: Vec<Tree<'a>>,
    },
}

impl<'a> Tree<'a> {
    pub(super) fn new(nodes: &'a [Node], limit: u32) -> Result<Self, PolicyError> {
        let mut nodes = nodes.iter();
        let tree = Self::read(&mut nodes, 0, limit)?;
        nodes.next().map_or(Ok(tree), |_| Err(PolicyError::MalformedTree))
    }

    fn read(nodes: &mut slice::Iter<'a, Node>, depth: u32, limit: u32) -> Result<Self, PolicyError> {
        match nodes.next() {
            Some(Node::Leaf(attribute)) => Ok(Self::Leaf(attribute)),
            Some(Node::Gate { .. }) if depth == limit => Err(PolicyError::TooDeep { limit }),
            Some(&Node::Gate { threshold, children }) if children >= 2 && (1..=children).contains(&threshold) => {
                let children = (0..children).map(|_| Self::read(nodes, depth + 1, limit));
                Ok(Self::Gate { threshold: threshold.into(), children: children.collect::<Result<_, _>>()? })
            }
            _ => Err(PolicyError::MalformedTree),
        }
    }

    /// Whether these attributes satisfy it.
    pub fn is_satisfied_by(&self, attributes: &Attributes) -> bool {
        match self {
            Self::Leaf(attribute) => attributes.contains(attribute),
            Self::Gate { threshold, children } => {
                children.iter().filter(|child| child.is_satisfied_by(attributes)).count() >= *threshold
            }
        }
    }

    /// The word between the children of an `and` or an `or`.
    fn operator(&self) -> Option<&'static str> {
        match self {
            Self::Gate { threshold: 1, .. } => Some(" or "),
            Self::Gate { threshold, children } if *threshold == children.len() => Some(" and "),
            _ => None,
        }
    }
}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (threshold, children) = match self {
            Self::Leaf(attribute) => return f.write_str(&attribute.quoted()),
            Self::Gate { threshold, children } => (threshold, children),
        };
        let operator = self.operator();
        if operator.is_none() {
            write!(f, "{threshold} of (")?;
        }
        for (index, child) in children.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { operator.unwrap_or(", ") })?;
            match operator.and(child.operator()) {
                Some(_) => write!(f, "({child})")?,
                None => write!(f, "{child}")?,
            }
        }
        f.write_str(if operator.is_none() { ")" } else { "" })
    }
}
