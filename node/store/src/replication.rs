//! The first replication protocol, SCALE-encoded. It counts replicas, and moves public content whole for a
//! node that lacks [`pieces`](crate::pieces). Such a node serves anyone, so no envelope travels here.
//!
//! | Request | Reply |
//! |---|---|
//! | `0x00`, ids | `Vec<Option<Content>>` for the first ids: at least one, and as many as fit |
//! | `0x01`, ids | `Vec<bool>`: whether the peer holds each |

use crate::{Chain, Content, Error, MAX_IDS, Status, Store};
use cdedit_primitives::ledger::{ContentId, NodeStanding};
use codec::{Decode, DecodeAll, Encode};
use std::time::Instant;

/// The protocol's name and version. On the wire, the genesis hash comes before it.
pub const PROTOCOL: &str = "cdedit/content/1";

/// The largest request, in bytes.
pub const MAX_REQUEST_BYTES: u64 = 8 + 32 * MAX_IDS as u64;

/// The largest reply, in bytes. It leaves room for a runtime to raise its content limit.
pub const MAX_REPLY_BYTES: u64 = 32 << 20;

/// A reply takes no more contents once it has this many bytes of them.
const FULL_REPLY_BYTES: usize = 4 << 20;

/// The most ids in one fetch. It bounds how much one slow peer can delay.
pub(crate) const FETCH_IDS: usize = 128;

#[derive(Encode, Decode)]
enum Request {
    #[codec(index = 0)]
    Fetch(Vec<ContentId>),
    #[codec(index = 1)]
    Holds(Vec<ContentId>),
}

/// A request for missing content. Its items go to no other peer until [`Store::finish_fetch`].
#[must_use]
#[derive(Debug)]
pub struct Fetch {
    pub(crate) ids: Vec<ContentId>,
}

impl Fetch {
    /// The bytes to send.
    pub fn request(&self) -> Vec<u8> {
        Request::Fetch(self.ids.clone()).encode()
    }
}

/// The request that asks a peer which of `ids` it holds.
pub fn holds_request(ids: &[ContentId]) -> Vec<u8> {
    Request::Holds(ids.to_vec()).encode()
}

/// Reads the reply to a [`holds_request`] for `count` ids.
pub fn holds_reply(mut reply: &[u8], count: usize) -> Result<Vec<bool>, Error> {
    Vec::decode_all(&mut reply).ok().filter(|holds| holds.len() == count).ok_or(Error::Malformed)
}

impl<C: Chain, P: Clone + Eq> Store<C, P> {
    /// The reply to a peer's request. It gives public content alone.
    pub fn answer(&self, mut request: &[u8]) -> Result<Vec<u8>, Error> {
        match Request::decode_all(&mut request).map_err(|_| Error::Malformed)? {
            Request::Holds(ids) => {
                Ok(self.status(&ids)?.iter().map(|status| *status == Status::Present).collect::<Vec<_>>().encode())
            }
            Request::Fetch(ids) => {
                let (mut contents, mut bytes) = (Vec::new(), 0);
                for content in self.shared(&ids, NodeStanding::NoList)? {
                    bytes += content.as_ref().map_or(0, |content| content.bytes.len());
                    contents.push(content);
                    if bytes >= FULL_REPLY_BYTES {
                        break;
                    }
                }
                Ok(contents.encode())
            }
        }
    }

    /// What to ask `peer` for now, if anything.
    pub fn start_fetch(&self, peer: &P, now: Instant) -> Option<Fetch> {
        if !self.chain().caught_up() {
            return None;
        }
        let ids = self.live.lock().wanted.take(peer, now, FETCH_IDS);
        (!ids.is_empty()).then_some(Fetch { ids })
    }

    /// Stores what a peer sent, if it replied. [`Error::Malformed`] and [`Error::WrongBytes`] are
    /// the peer's fault.
    pub fn finish_fetch(&self, fetch: Fetch, reply: Option<&[u8]>) -> Result<(), Error> {
        let outcome = reply.map(|reply| self.accept(&fetch.ids, reply)).transpose();
        self.release(fetch, outcome.as_ref().ok().copied().flatten());
        outcome.map(drop)
    }

    /// Frees a fetch's items. Its peer may be asked again at once for those after the first `settled`.
    pub(crate) fn release(&self, fetch: Fetch, settled: Option<usize>) {
        let mut live = self.live.lock();
        for (position, id) in fetch.ids.iter().enumerate() {
            live.wanted.release(id, settled.is_some_and(|settled| position >= settled));
        }
    }

    /// Stores a reply's contents, and returns how many of `ids` it answered.
    pub(crate) fn accept(&self, ids: &[ContentId], mut reply: &[u8]) -> Result<usize, Error> {
        // Checked before decoding: each byte of a reply could otherwise become a large `None`.
        let count = <Vec<u8> as codec::DecodeLength>::len(reply).map_err(|_| Error::Malformed)?;
        if !(1..=ids.len()).contains(&count) {
            return Err(Error::Malformed);
        }
        let contents = Vec::<Option<Content>>::decode_all(&mut reply).map_err(|_| Error::Malformed)?;
        let (mut sound, mut settled) = (Vec::new(), Ok(count));
        for (id, content) in ids.iter().zip(contents).filter_map(|(id, content)| Some((id, content?))) {
            if content.id() != *id {
                settled = Err(Error::WrongBytes(*id));
                break;
            }
            sound.push(content);
        }
        self.put_fetched(&sound, settled)
    }

    /// Stores the sound contents of a reply, even if `settled` is a fault of what came after them.
    pub(crate) fn put_fetched(&self, sound: &[Content], settled: Result<usize, Error>) -> Result<usize, Error> {
        let stored = if sound.is_empty() { Ok(Vec::new()) } else { self.put_each(sound) };
        // The chain may have moved on while the reply travelled.
        let is_failure = |error: &Error| !matches!(error, Error::Erased(_) | Error::Syncing);
        let settled = settled?;
        stored?.into_iter().filter_map(Result::err).find(is_failure).map_or(Ok(settled), Err)
    }
}
