//! The form in which a policy is stored.

use super::name::Attribute;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// One item of a policy's flat form.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Node {
    /// Holds for whoever has this attribute.
    Leaf(Attribute),
    /// Holds when enough of the subtrees that follow it do.
    Gate {
        /// How many must hold: 1 for `or`, all for `and`.
        threshold: u16,
        /// How many there are, at least two.
        children: u16,
    },
}
