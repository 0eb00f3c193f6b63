//! The protocol by which a node that is about to erase its store learns what its peers have, SCALE-encoded.
//!
//! A request is `Vec<ContentId>`, and the reply has a [`Confirmation`] for each. No content travels here.

use crate::{Chain, Error, Found, Status, Store};
use cdedit_primitives::ledger::ContentId;
use codec::{Decode, DecodeAll, Encode};

/// The protocol's name and version. On the wire, the genesis hash comes before it.
pub const PROTOCOL: &str = "cdedit/confirm/1";

/// The most ids in a request. The peer reads each one's file.
pub const MOST_IDS: usize = 64;

/// The largest request or reply, in bytes.
pub const MAX_MESSAGE_BYTES: u64 = 8 + 32 * MOST_IDS as u64;

/// What a peer says of a content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Confirmation {
    /// It has no sound copy.
    #[codec(index = 0)]
    Lacks,
    /// It has just read its copy, and checked it against the id.
    #[codec(index = 1)]
    Holds,
    /// A final block has ended the id.
    #[codec(index = 2)]
    Erased,
    /// No block of its best chain has registered the id.
    #[codec(index = 3)]
    Unknown,
}

/// Reads the reply to a request for `count` ids.
pub fn read_reply(mut reply: &[u8], count: usize) -> Result<Vec<Confirmation>, Error> {
    Vec::decode_all(&mut reply).ok().filter(|answers| answers.len() == count).ok_or(Error::Malformed)
}

impl<C: Chain, P: Clone + Eq> Store<C, P> {
    /// The reply to a peer's request. A node that is behind still vouches for its files, since the asker's own
    /// absence may be what stalls finality.
    pub fn confirm(&self, mut request: &[u8]) -> Result<Vec<u8>, Error> {
        let ids = Vec::<ContentId>::decode_all(&mut request).ok().filter(|ids| ids.len() <= MOST_IDS);
        let ids = ids.ok_or(Error::Malformed)?;
        let statuses = self.status(&ids)?;
        let is_sound = |(id, read): (&ContentId, Result<Found, usize>)| match read {
            Ok(found) => found.is_ok(),
            Err(_) => self.read_stretch(*id, 0..0).is_ok(),
        };
        let checked = ids.iter().zip(self.read_each(ids.clone())).map(is_sound);
        let answers = statuses.into_iter().zip(checked).map(|checked| match checked {
            (Status::Erased, _) => Confirmation::Erased,
            (Status::Unknown, _) => Confirmation::Unknown,
            (_, true) => Confirmation::Holds,
            (_, false) => Confirmation::Lacks,
        });
        Ok(Vec::from_iter(answers).encode())
    }
}
