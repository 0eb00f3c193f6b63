//! Where this node's peers were last reached, for the commands that ask them while the node is stopped.
//!
//! The file has the line `cdedit-peers 1`, and then an address with its peer id on each line, newest first.

use crate::folder::{self, ChainFolder};
use sc_network::{Multiaddr, PeerId, config::MultiaddrWithPeerId};
use std::path::PathBuf;

const FORMAT: &str = "cdedit-peers 1\n";
const MOST_ADDRESSES: usize = 512;

pub struct AddressBook {
    path: PathBuf,
    addresses: Vec<MultiaddrWithPeerId>,
}

impl AddressBook {
    pub fn open(folder: &ChainFolder) -> Result<Self, String> {
        let path = folder.address_book();
        let text = folder::read_or_empty(&path)?;
        let lines = text.strip_prefix(FORMAT).or(text.is_empty().then_some(""));
        let addresses = lines.and_then(|lines| lines.lines().map(|line| line.parse().ok()).collect());
        let refusal =
            || format!("{path:?} is damaged, or of a later release: upgrade cdedit-node, or else delete it");
        Ok(Self { addresses: addresses.ok_or_else(refusal)?, path })
    }

    pub fn addresses(self) -> Vec<MultiaddrWithPeerId> {
        self.addresses
    }

    /// Replaces a peer's addresses.
    pub(super) fn set(&mut self, peer_id: PeerId, addresses: Vec<Multiaddr>) {
        let known =
            Vec::from_iter(self.addresses.iter().filter(|it| it.peer_id == peer_id).map(|it| &it.multiaddr));
        if known.iter().all(|it| addresses.contains(it)) && addresses.iter().all(|it| known.contains(&it)) {
            return;
        }
        self.addresses.retain(|it| it.peer_id != peer_id);
        self.addresses
            .splice(..0, addresses.into_iter().map(|multiaddr| MultiaddrWithPeerId { multiaddr, peer_id }));
        self.addresses.truncate(MOST_ADDRESSES);
        self.save();
    }

    pub(super) fn forget(&mut self, is_gone: impl Fn(&PeerId) -> bool) {
        if self.addresses.extract_if(.., |it| is_gone(&it.peer_id)).count() > 0 {
            self.save();
        }
    }

    fn save(&self) {
        let lines = String::from_iter(self.addresses.iter().map(|address| address.to_string() + "\n"));
        if let Err(error) = folder::replace(&self.path, &format!("{FORMAT}{lines}")) {
            log::warn!("The peers' addresses are not saved: {error}");
        }
    }
}
