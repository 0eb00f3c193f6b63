//! What a record requires, and what a modifier has.

use super::{attributes::Attributes, error::PolicyError, formula::Policy, limits::PolicyLimits, name::Identity};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// What the CA vouches for in a modifier's key.
#[derive(Clone, Debug, PartialEq, Eq, Default, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Credentials {
    /// The modifier's attributes.
    pub attributes: Attributes,
    /// The modifier's place in the hierarchy.
    pub identity: Option<Identity>,
}

impl Credentials {
    /// Checks that the attributes and the identity are canonical and within the limits.
    pub fn check(&self, limits: &PolicyLimits) -> Result<(), PolicyError> {
        self.attributes.check(limits)?;
        self.identity.iter().try_for_each(|identity| identity.check(limits))
    }
}

/// Who may open a chameleon hash.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Access {
    /// What their attributes must satisfy.
    pub policy: Policy,
    /// If set, their identity must be this one or lie below it.
    pub identity: Option<Identity>,
}

impl Access {
    /// Whether a key for these credentials unlocks the hash.
    pub fn allows(&self, credentials: &Credentials) -> bool {
        let is_held = |required| credentials.identity.as_ref().is_some_and(|held| held.is_within(required));
        self.identity.as_ref().is_none_or(is_held) && self.policy.is_satisfied_by(&credentials.attributes)
    }

    /// Checks the policy as [`Policy::check`] does, and the identity.
    pub fn check(&self, limits: &PolicyLimits, max_repeats: u8) -> Result<(), PolicyError> {
        self.policy.check(limits, max_repeats)?;
        self.identity.iter().try_for_each(|identity| identity.check(limits))
    }
}

impl From<Policy> for Access {
    fn from(policy: Policy) -> Self {
        Self { policy, identity: None }
    }
}
