//! Who may do what, as far as the authority log has been read.

use alloc::{boxed::Box, collections::BTreeMap, sync::Arc, vec::Vec};
use cdedit_crypto::{
    policy::{Access, Credentials, Policy},
    service::ServiceKey,
};
use cdedit_ledger::types::*;
use codec::Encode;

/// The roles, credentials and settings that the log has set so far. Each map's key is an account's SCALE encoding.
#[derive(Default)]
pub(super) struct Permissions {
    roles: BTreeMap<Vec<u8>, Roles>,
    credentials: BTreeMap<Vec<u8>, Box<Credentials>>,
    service_key: Option<ServiceKey>,
    pub block_policy: Option<Arc<Policy>>,
    pub periods: Option<Periods>,
}

impl Permissions {
    pub fn apply<A: Encode>(&mut self, fact: Fact<A>) {
        match fact {
            Fact::Roles(who, roles) => drop(self.roles.insert(who.encode(), roles)),
            Fact::Credentials(who, credentials) => drop(self.credentials.insert(who.encode(), credentials)),
            Fact::Service(service) => self.service_key = Some(service.key),
            Fact::BlockPolicy(policy) => self.block_policy = policy.map(Arc::new),
            Fact::Periods(periods) => self.periods = Some(periods),
            _ => {}
        }
    }

    pub fn is_member(&self, who: &impl Encode) -> bool {
        self.roles.contains_key(&who.encode())
    }

    pub fn roles(&self, who: &impl Encode) -> Roles {
        self.roles.get(&who.encode()).copied().unwrap_or_default()
    }

    pub fn level(&self, who: &impl Encode) -> Option<Level> {
        self.roles(who).modifier.map(|rank| rank.level)
    }

    /// Changes a modifier's level, as a verdict does. `None` ends their role as a modifier.
    pub fn set_level(&mut self, who: &impl Encode, level: Option<Level>) {
        if let Some(roles) = self.roles.get_mut(&who.encode()) {
            roles.modifier = roles.modifier.zip(level).map(|(rank, level)| Rank { level, ..rank });
        }
    }

    pub fn names_service_key(&self, key: &ServiceKey) -> bool {
        self.service_key.as_ref() == Some(key)
    }

    pub fn satisfies(&self, who: &impl Encode, access: &Access) -> bool {
        self.credentials.get(&who.encode()).is_some_and(|credentials| access.allows(credentials))
    }
}
