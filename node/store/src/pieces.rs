//! The protocol that moves content between nodes, in pieces, SCALE-encoded.
//!
//! A request is `(ids, offset: u32, budget: u32)`. The reply is `Vec<Option<(total: u32, bytes)>>` for the
//! first ids. Each is a stretch of a [`Content`]'s encoding, which for the first id starts at `offset`.
//! A piece stops short of its end only where the pieces have `budget` bytes together.
//!
//! So no message holds up a slow link for long, and a transfer that breaks off goes on where it was.

use crate::{
    Chain, Content, Error, MAX_IDS, Status, Store, Stretch,
    wanted::{Parcel, Partial},
};
use cdedit_primitives::{
    envelope,
    ledger::{Clearance, ContentId, NodeStanding},
};
use codec::{Compact, Decode, DecodeAll, DecodeLength, Encode};
use std::time::{Duration, Instant};

/// The protocol's name and version. On the wire, the genesis hash comes before it.
pub const PROTOCOL: &str = "cdedit/content/2";

const LEAST_BUDGET: u32 = 32 << 10;
const MOST_BUDGET: u32 = 1 << 20;
/// How far a content's encoding can exceed the content limit: by its author, salt and length, and an envelope.
const MOST_OVERHEAD: usize = 32 + 32 + 5 + envelope::MAX_OVERHEAD;
/// How long a reply should take. Blocks and votes on the same link wait behind it.
const REPLY_TIME: Duration = Duration::from_secs(1);

/// The largest request, in bytes.
pub const MAX_REQUEST_BYTES: u64 = 16 + 32 * MAX_IDS as u64;
/// The largest reply, in bytes.
pub const MAX_PIECES_BYTES: u64 = MOST_BUDGET as u64 + 16 * MAX_IDS as u64;

#[derive(Encode, Decode)]
struct Request {
    ids: Vec<ContentId>,
    offset: u32,
    budget: u32,
}

#[derive(Encode, Decode)]
struct Piece {
    total: u32,
    bytes: Vec<u8>,
}

/// How many bytes to ask one peer for at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pace(u32);

impl Default for Pace {
    fn default() -> Self {
        Self(LEAST_BUDGET)
    }
}

impl Pace {
    /// The pace after a reply of this size took this long. It at most doubles what the link has just carried.
    pub fn after(self, bytes: usize, took: Duration) -> Self {
        let fitting = bytes as f64 * REPLY_TIME.div_duration_f64(took).min(2.0);
        let budget = if took < REPLY_TIME { self.0.max(fitting as u32) } else { fitting as u32 };
        Self(budget.clamp(LEAST_BUDGET, MOST_BUDGET))
    }
}

/// A request for pieces. Its items go to no other peer until [`Store::finish_transfer`].
#[must_use]
pub struct Transfer<P> {
    peer: P,
    /// Each id, with what it is fetched with.
    ids: Vec<(Parcel, ContentId)>,
    budget: u32,
    started: Instant,
    /// What has come of the first item so far.
    partial: Option<Partial<P>>,
}

impl<P> Transfer<P> {
    /// The bytes to send.
    pub fn request(&self) -> Vec<u8> {
        let offset = self.partial.as_ref().map_or(0, |partial| partial.bytes.len() as u32);
        Request { ids: self.ids.iter().map(|(_, id)| *id).collect(), offset, budget: self.budget }.encode()
    }
}

impl<C: Chain, P: Clone + Eq> Store<C, P> {
    /// The reply to the request of a peer with this standing. Only a listed one gets envelopes.
    pub fn answer_in_pieces(&self, mut request: &[u8], peer: NodeStanding) -> Result<Vec<u8>, Error> {
        let Request { ids, offset, budget } = Request::decode_all(&mut request).map_err(|_| Error::Malformed)?;
        if !(LEAST_BUDGET..=MOST_BUDGET).contains(&budget) {
            return Err(Error::Malformed);
        }
        let (mut pieces, mut skipped, mut room) = (Vec::new(), offset as usize, budget as usize);
        // This hurries nothing, or two nodes that both lack an item would keep hurrying each other's fetch.
        let (statuses, clearances) = self.look_up_for(None, &ids)?;
        let is_shared = |nth: &usize| {
            let needed =
                if clearances[*nth] == Clearance::Public { NodeStanding::NoList } else { NodeStanding::Listed };
            statuses[*nth] == Status::Present && peer >= needed
        };
        let mut shared = self.read_each((0..ids.len()).filter(is_shared).map(|nth| ids[nth]).collect());
        for (nth, id) in ids.iter().enumerate() {
            let piece = match is_shared(&nth).then(|| shared.next()).flatten() {
                Some(Ok(Ok(content))) => {
                    let whole = content.encode();
                    let rest = whole.get(skipped..).unwrap_or_default();
                    Some(Piece { total: whole.len() as u32, bytes: rest[..rest.len().min(room)].to_vec() })
                }
                Some(Err(size)) => self.large_piece(*id, size, skipped, room),
                Some(Ok(Err(_))) | None => None,
            };
            if piece.as_ref().is_some_and(|piece| skipped + piece.bytes.len() < piece.total as usize) {
                self.sending.lock().note(*id);
            }
            (skipped, room) = (0, room - piece.as_ref().map_or(0, |piece| piece.bytes.len()));
            pieces.push(piece);
            if room == 0 {
                break;
            }
        }
        Ok(pieces.encode())
    }

    /// `room` bytes of a large content's encoding, from `offset` on.
    fn large_piece(&self, id: ContentId, size: usize, offset: usize, room: usize) -> Option<Piece> {
        let length = Compact(size as u32).encode();
        let head_bytes = 32 + 32 + length.len();
        let range = offset.saturating_sub(head_bytes)..(offset + room).saturating_sub(head_bytes);
        let Stretch { part, .. } = self.read_stretch(id, range).ok().filter(|stretch| stretch.size == size)?;
        let head = [&part.author[..], &part.salt.0, &length].concat();
        let bytes = [&head[offset.min(head_bytes)..(offset + room).min(head_bytes)], &part.bytes].concat();
        Some(Piece { total: (head_bytes + size) as u32, bytes })
    }

    /// The contents of which peers have lately been sent a piece that was not the last.
    pub fn sending(&self) -> Vec<ContentId> {
        self.sending.lock().lately()
    }

    /// What to ask `peer` for now, if anything. A content that has begun to arrive comes first.
    pub fn start_transfer(&self, peer: &P, pace: Pace, now: Instant) -> Option<Transfer<P>> {
        if !self.chain().caught_up() {
            return None;
        }
        let wanted = &mut self.live.lock().wanted;
        let partial = wanted.resume(peer, now);
        let ids =
            partial.as_ref().map_or_else(|| wanted.take(peer, now), |partial| vec![(partial.parcel, partial.id)]);
        (!ids.is_empty()).then(|| Transfer { peer: peer.clone(), ids, budget: pace.0, started: now, partial })
    }

    /// Keeps what a peer sent, if it replied. [`Error::Malformed`] and [`Error::WrongBytes`] are the peer's fault.
    pub fn finish_transfer(&self, mut transfer: Transfer<P>, reply: Option<&[u8]>) -> Result<(), Error> {
        let is_resumed = transfer.partial.is_some();
        let outcome = reply.map_or(Ok(transfer.ids.len()), |reply| self.accept(&mut transfer, reply));
        // It has asked for just one content, and the peer that has sent it may have the rest of its lot.
        let goes_on = is_resumed && transfer.partial.is_none();
        let wanted = &mut self.live.lock().wanted;
        if let Some(untouched) = transfer.partial {
            wanted.put_back(untouched);
        }
        let mut end = 0;
        for item in transfer.ids.chunk_by(|(one, _), (next, _)| one == next) {
            end += item.len();
            // The reply had no room for the ids after the settled ones, so its peer may be asked again at once.
            wanted.release(item[0].0, outcome.as_ref().is_ok_and(|settled| end > *settled || goes_on));
        }
        outcome.map(drop)
    }

    /// Stores each content that the reply completes, even if a later piece is bad. Returns how many ids it has settled.
    fn accept(&self, transfer: &mut Transfer<P>, reply: &[u8]) -> Result<usize, Error> {
        let mut whole = Vec::new();
        let settled = self.join_pieces(transfer, reply, &mut whole);
        let (ids, whole): (Vec<_>, Vec<_>) = whole.into_iter().unzip();
        let stored = if ids.is_empty() { Ok(Vec::new()) } else { self.put_under(&ids, &whole) };
        // The chain may have moved on while the reply travelled.
        let is_failure = |error: &Error| !matches!(error, Error::Erased(_) | Error::Syncing);
        let settled = settled?;
        stored?.into_iter().filter_map(Result::err).find(is_failure).map_or(Ok(settled), Err)
    }

    /// Adds each content that the reply completes to `whole`. Returns how many of the ids it has settled.
    fn join_pieces(
        &self,
        transfer: &mut Transfer<P>,
        reply: &[u8],
        whole: &mut Vec<(ContentId, Content)>,
    ) -> Result<usize, Error> {
        let longest = self.chain().content_limit(self.chain().tips().best)? as usize + MOST_OVERHEAD;
        let pieces = decode_pieces(reply, transfer.ids.len(), longest)?;
        let (count, sum) = (pieces.len(), pieces.iter().flatten().map(|piece| piece.bytes.len()).sum::<usize>());
        for (nth, (&(parcel, id), piece)) in transfer.ids.iter().zip(pieces).enumerate() {
            let Some(Piece { total, bytes }) = piece else { continue };
            let mut partial =
                transfer.partial.take().unwrap_or_else(|| Partial::new((parcel, id), total, &transfer.peer));
            partial.extend(&transfer.peer, &bytes);
            let is_consistent = partial.total == total && partial.bytes.len() <= total as usize;
            if is_consistent && partial.bytes.len() < total as usize {
                // A peer cannot hold an item by sending it a few bytes at a time.
                if nth + 1 < count || sum != transfer.budget as usize {
                    return Err(Error::Malformed);
                }
                self.live.lock().wanted.keep(partial, transfer.started);
                return Ok(nth);
            }
            match Content::decode_all(&mut &partial.bytes[..]).ok().filter(|content| content.id() == id) {
                Some(content) => whole.push((id, content)),
                None if partial.is_mixed => {
                    self.live.lock().wanted.forbid_mixing(parcel);
                    return Ok(nth);
                }
                None => return Err(Error::WrongBytes(id)),
            }
        }
        Ok(count)
    }
}

fn decode_pieces(mut reply: &[u8], asked: usize, longest: usize) -> Result<Vec<Option<Piece>>, Error> {
    // Checked before decoding: each byte of a reply could otherwise become a large `None`.
    let is_counted = <Vec<u8> as DecodeLength>::len(reply).is_ok_and(|count| (1..=asked).contains(&count));
    let pieces = is_counted.then(|| Vec::<Option<Piece>>::decode_all(&mut reply).ok()).flatten();
    let is_bounded = |piece: &Piece| piece.total as usize <= longest;
    pieces.filter(|pieces| pieces.iter().flatten().all(is_bounded)).ok_or(Error::Malformed)
}

#[test]
fn the_pace_settles_at_what_the_link_carries_in_a_second() {
    let settled = |from: Pace, bytes_a_second: f64| {
        let step = |pace: Pace, _| {
            pace.after(pace.0 as usize, Duration::from_secs_f64(f64::from(pace.0) / bytes_a_second))
        };
        (0..9).fold(from, step).0
    };
    for from in [Pace::default(), Pace(MOST_BUDGET)] {
        assert!((99_000..=100_000).contains(&settled(from, 1e5)));
        assert_eq!([settled(from, 1e3), settled(from, 1e9)], [LEAST_BUDGET, MOST_BUDGET]);
    }
    // A short reply says little about the link.
    assert_eq!(Pace::default().after(100, Duration::ZERO), Pace::default());
}
