//! Appending to the authority log.

use crate::*;
use frame_support::storage::unhashed;
use sp_runtime::traits::{BlakeTwo256, Hash};

/// An entry of the authority log as it is stored.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Logged {
    /// The entry.
    pub entry: AuthorityEntry,
    /// The running hash up to it.
    pub hash: AuthorityHash,
    /// The entry before it about the same subject.
    pub previous: Option<AuthorityIndex>,
}

impl<T: Config> Pallet<T> {
    pub(crate) fn log(fact: Fact<T::AccountId>) {
        let entry = AuthorityEntry::new(Self::height(), Self::time(), Head::<T>::get().length, &fact);
        AuthorityLogHead::<T>::mutate(|head| {
            let index = head.length;
            let previous =
                fact.subject().and_then(|about| LastFactAbout::<T>::mutate(about, |last| last.replace(index)));
            head.push(&entry);
            AuthorityLog::<T>::insert(index, Logged { entry, hash: head.hash, previous });
        });
    }

    /// Puts on record that a node may hold content from now on.
    pub fn log_node_joined(node: NodeId, name: &NodeName) {
        Self::log(Fact::NodeJoined(node, name.clone()));
    }

    /// Puts on record that a node gets no more content.
    pub fn log_node_left(node: NodeId) {
        Self::log(Fact::NodeLeft(node));
    }

    /// Puts on record that a node has erased its store.
    pub fn log_node_wiped(node: NodeId, wipe: Wipe) {
        Self::log(Fact::NodeWiped(node, wipe));
    }

    /// Puts on record that a node's key is lost.
    pub fn log_node_lost(node: NodeId) {
        Self::log(Fact::NodeLost(node));
    }

    /// Puts the running runtime and its rules on record.
    pub(crate) fn log_runtime() {
        Self::log(Fact::Rules(EDITION));
        let code = unhashed::get_raw(b":code").map(|code| CodeHash(BlakeTwo256::hash(&code).0));
        Self::log(Fact::Runtime { spec_version: T::Version::get().spec_version, code, limits: T::Limits::get() });
    }
}
