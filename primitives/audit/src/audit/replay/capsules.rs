//! Policies and ciphertexts, which are stored apart from the entries that made them.

use super::*;
use cdedit_crypto::{
    hashing::{Label, hash},
    pch::Capsule,
    policy::{Access, PolicyLimits},
};

#[derive(Default)]
pub(super) struct Capsules {
    /// The targets whose capsule has not come, each with the block policy that it must have.
    due: BTreeMap<Target, Option<Arc<Policy>>>,
    access: BTreeMap<Target, Arc<Access>>,
    /// Each distinct policy by its hash. Targets share them, so that a large ledger fits in memory.
    distinct: BTreeMap<[u8; 32], Arc<Access>>,
}

impl<A: Encode + Clone + PartialEq> Replay<A> {
    /// Checks the policy and ciphertext of a record or block. Once the authority log has started,
    /// they must come before the target's next edit.
    pub fn attach(&mut self, target: Target, capsule: &Capsule) -> Result<(), ReplayError> {
        let required = self.capsules.due.remove(&target).ok_or(ReplayError::Capsule(target))?;
        let chameleon =
            self.chameleon(target).filter(|hash| hash.matches(capsule)).ok_or(ReplayError::Capsule(target))?;
        let params = nth(&self.params, chameleon.epoch.into()).ok_or(ReplayError::Epoch(chameleon.epoch))?;
        let fits = |limits: &PolicyLimits| capsule.check(limits, params.max_repeats).is_ok();
        let is_sound = match &self.limits[..] {
            [] => fits(&PolicyLimits::CAPACITY),
            logged => logged.iter().any(|limits| fits(&limits.policy)),
        };
        require(is_sound, ReplayError::MalformedCapsule(target))?;
        let access = &capsule.access;
        if let Target::Block(index) = target {
            let follows_policy =
                access.identity.is_none() && required.is_none_or(|policy| *policy == access.policy);
            require(follows_policy, ReplayError::BlockPolicy(index))?;
        }
        let kept = self.capsules.distinct.entry(hash(Label::CHECKSUM, &[&access.encode()]));
        self.capsules.access.insert(target, kept.or_insert_with(|| Arc::new(access.clone())).clone());
        Ok(())
    }

    /// A mutable record or block whose policy and ciphertext have not been attached.
    pub fn capsule_due(&self) -> Option<Target> {
        self.capsules.due.keys().next().copied()
    }

    pub(super) fn expect_capsule(&mut self, target: Target) {
        let required = self.permissions.block_policy.clone().filter(|_| matches!(target, Target::Block(_)));
        self.capsules.due.insert(target, required);
    }

    pub(super) fn access(&self, target: Target) -> Option<&Access> {
        self.capsules.access.get(&self.filed_under(target)).map(Arc::as_ref)
    }
}
