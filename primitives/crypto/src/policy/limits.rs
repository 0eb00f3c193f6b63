//! The bounds on policies and keys.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// How large policies and keys may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct PolicyLimits {
    /// The most names in a policy, counting each use.
    pub leaves: u32,
    /// The most gates above any name.
    pub depth: u32,
    /// The longest name or identity path, in bytes of UTF-8.
    pub name_bytes: u32,
    /// The most attributes in a key.
    pub key_attributes: u32,
}

impl PolicyLimits {
    /// The limits of CDEdit's own runtime.
    pub const STANDARD: Self = Self { leaves: 256, depth: 32, name_bytes: 128, key_attributes: 256 };
    /// What the wire format can hold. A runtime's limits lie at or below these.
    pub const CAPACITY: Self = Self { leaves: 1024, depth: 128, name_bytes: 512, key_attributes: 1024 };
}
