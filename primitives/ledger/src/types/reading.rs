//! Who may read a private record, as far as the chain and the nodes' gate decide it.

use super::*;
use cdedit_crypto::policy::{Attributes, Credentials, Policy};

/// A member's access to private records, beside the credentials of their full key.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct ReadRights {
    /// The attributes of their read-only key. The token service and the audit never look at these.
    pub read_only: Option<Attributes>,
    /// Whether their full key has stopped reading, since they were unregistered or expelled.
    pub full_key_barred: bool,
}

impl ReadRights {
    /// Whether one of the member's keys satisfies `readers` by itself.
    pub fn satisfies(&self, full_key: Option<&Credentials>, readers: &Policy) -> bool {
        let full = full_key.filter(|_| !self.full_key_barred).map(|credentials| &credentials.attributes);
        full.into_iter().chain(&self.read_only).any(|attributes| readers.is_satisfied_by(attributes))
    }
}

/// Whether the chain lets one account read one content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub enum Clearance {
    /// The chain does not know the content.
    Unknown,
    /// It has no readers.
    Public,
    /// It is an envelope, and the account is a member who owns its record or satisfies its readers.
    Granted,
    /// It is an envelope, and not for that account.
    Denied,
}
