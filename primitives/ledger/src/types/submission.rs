//! Many new records in one call.

use super::*;
use alloc::boxed::Box;
use cdedit_crypto::{
    pch::Batchable,
    policy::{Access, Policy},
};

/// One of the records that a call submits together.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Submission {
    /// Commits to its content.
    pub commitment: Commitment,
    /// Its chameleon hash, unless it is immutable.
    pub hash: Option<Box<Batchable>>,
    /// Who may read it, if its content is an envelope.
    pub readers: Option<Policy>,
    /// When it is due for erasure.
    pub until: Option<Moment>,
}

impl Submission {
    /// Who may edit it.
    pub fn access(&self) -> Option<&Access> {
        self.hash.as_ref().map(|hash| &hash.hashed.capsule.access)
    }
}

/// How full a call of submissions is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BatchLoad {
    /// How many records the call has.
    pub records: u32,
    /// How many names their policies, readers and identities have in all.
    pub names: u32,
}

impl BatchLoad {
    /// The most that one call takes. Any one record that is within the limits fits.
    pub fn most(limits: &Limits) -> Self {
        Self { records: limits.batch_edits, names: limits.policy.leaves.saturating_mul(4) }
    }

    /// The load of these submissions.
    pub fn of(submissions: &[Submission]) -> Self {
        submissions.iter().fold(Self::default(), |load, it| load.and(it.access(), it.readers.as_ref()))
    }

    /// The load once a record with these editors and readers is added.
    pub fn and(self, access: Option<&Access>, readers: Option<&Policy>) -> Self {
        let editors = access.map_or(0, |access| access.policy.leaves() + u32::from(access.identity.is_some()));
        let names = self.names.saturating_add(editors + readers.map_or(0, Policy::leaves));
        Self { records: self.records.saturating_add(1), names }
    }

    /// Whether this load fits in one call.
    pub fn fits(self, limits: &Limits) -> bool {
        let most = Self::most(limits);
        self.records <= most.records && self.names <= most.names
    }
}
