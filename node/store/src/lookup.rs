//! Where a content stands: on the chain, and on this disk.

use crate::{BlockRef, Chain, Error, MAX_IDS, Store, Tips, rows::Row};
use cdedit_primitives::ledger::{Clearance, ContentId, ContentInfo, Height};
use std::collections::BTreeSet;

/// The most that finality may trail the best block while the store serves content that an
/// unfinalized block has ended. Further behind, that block may well be final on other nodes.
const USUAL_FINALITY_LAG: Height = 4;

/// Where a content stands on this node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Live, and on this disk.
    Present,
    /// Live, and not on this disk.
    Missing,
    /// Dead in the finalized state, and gone from this disk.
    Erased,
    /// Not registered on the best chain.
    Unknown,
    /// The node is too far behind to tell.
    Syncing,
}

/// Which of some ids are the first contents of rows, in one block.
struct RowsAt {
    at: BlockRef,
    rows: Vec<Option<Row>>,
}

impl Status {
    pub(crate) fn is_live(self) -> bool {
        matches!(self, Self::Present | Self::Missing)
    }

    /// The word for this status in the RPC.
    pub const fn word(self) -> &'static str {
        match self {
            Self::Present => "present",
            Self::Missing => "missing",
            Self::Erased => "erased",
            Self::Unknown => "unknown",
            Self::Syncing => "syncing",
        }
    }
}

impl<C: Chain, P: Clone + Eq> Store<C, P> {
    /// What a block knows of each id, also of the first contents of rows.
    pub fn contents(&self, at: BlockRef, ids: &[ContentId]) -> Result<Vec<Option<ContentInfo>>, Error> {
        self.contents_among(at, ids, &self.rows.look_up(self.chain(), at, ids)?)
    }

    fn contents_among(
        &self,
        at: BlockRef,
        ids: &[ContentId],
        rows: &[Option<Row>],
    ) -> Result<Vec<Option<ContentInfo>>, Error> {
        answer_all(ids, rows, |row| Some(Some(row.info)), |others| Ok(self.chain().contents(at, others)?))
    }

    /// Whether a block lets `reader` have each content. The rows of a lot have one owner and the same readers.
    fn clearances(
        &self,
        RowsAt { at, rows }: RowsAt,
        reader: Option<&[u8; 32]>,
        ids: &[ContentId],
    ) -> Result<Vec<Clearance>, Error> {
        let chain = self.chain();
        let lots = Vec::from_iter(BTreeSet::from_iter(rows.iter().flatten().map(|row| row.lot)));
        let of_lots = if lots.is_empty() { Vec::new() } else { chain.record_clearances(at, reader, &lots)? };
        let of_row = |row: &Row| of_lots.get(lots.binary_search(&row.lot).ok()?).copied();
        answer_all(ids, &rows, of_row, |others| Ok(chain.clearances(at, reader, others)?))
    }

    /// The status of each id. Asking for a missing one hurries its fetch, and asking for a dead one
    /// erases it, so [`Status::Erased`] always means that its bytes are gone.
    pub fn status(&self, ids: &[ContentId]) -> Result<Vec<Status>, Error> {
        let (statuses, _) = self.look_up(ids)?;
        self.want_missing(ids, &statuses);
        Ok(statuses)
    }

    pub(crate) fn want_missing(&self, ids: &[ContentId], statuses: &[Status]) {
        self.update_wanted(ids.iter().zip(statuses).filter(|(_, it)| **it == Status::Missing).map(|(id, _)| *id));
    }

    /// The status of each id, and whether the best block lets `reader` have those that are live. It hurries nothing.
    pub(crate) fn look_up_for(
        &self,
        reader: Option<&[u8; 32]>,
        ids: &[ContentId],
    ) -> Result<(Vec<Status>, Vec<Clearance>), Error> {
        let (statuses, rows) = self.look_up(ids)?;
        let clearances = match rows.filter(|_| statuses.iter().any(|it| it.is_live())) {
            Some(rows) => self.clearances(rows, reader, ids)?,
            None => vec![Clearance::Unknown; ids.len()],
        };
        Ok((statuses, clearances))
    }

    /// The status of each id, and which are rows in the best block, unless the node is behind.
    fn look_up(&self, ids: &[ContentId]) -> Result<(Vec<Status>, Option<RowsAt>), Error> {
        if ids.len() > MAX_IDS {
            return Err(Error::TooManyIds { found: ids.len(), limit: MAX_IDS });
        }
        let unless_erased = |id, status| if self.disk.has_erased(id) { Status::Erased } else { status };
        if !self.chain().caught_up() {
            return Ok((ids.iter().map(|id| unless_erased(id, Status::Syncing)).collect(), None));
        }
        let Tips { best, finalized } = self.chain().tips();
        let rows = self.rows.look_up(self.chain(), best, ids)?;
        let known = self.contents_among(best, ids, &rows)?;
        // To be dead on the best chain is not enough for an erasure.
        let ended = Vec::from_iter(dead_among(ids, &known).filter(|id| !self.disk.has_erased(id)));
        if !ended.is_empty() {
            self.erase(&Vec::from_iter(dead_among(&ended, &self.contents(finalized, &ended)?)))?;
        }
        let may_be_final = best.height.saturating_sub(finalized.height) > USUAL_FINALITY_LAG;
        let of_live = |id| if self.disk.holds(id) { Status::Present } else { Status::Missing };
        let statuses = ids.iter().zip(known).map(|(id, info)| match info {
            None => Status::Unknown,
            Some(info) if info.live => of_live(id),
            Some(_) => unless_erased(id, if may_be_final { Status::Syncing } else { of_live(id) }),
        });
        Ok((statuses.collect(), Some(RowsAt { at: best, rows })))
    }
}

pub(crate) fn dead_among(ids: &[ContentId], known: &[Option<ContentInfo>]) -> impl Iterator<Item = ContentId> {
    ids.iter().zip(known).filter(|(_, info)| info.is_some_and(|info| !info.live)).map(|(id, _)| *id)
}

/// An answer for each id: `of_row` for those that are `rows`, and what the chain says for the others.
fn answer_all<T>(
    ids: &[ContentId],
    rows: &[Option<Row>],
    of_row: impl Fn(&Row) -> Option<T>,
    of_others: impl FnOnce(&[ContentId]) -> Result<Vec<T>, Error>,
) -> Result<Vec<T>, Error> {
    let others = Vec::from_iter(ids.iter().zip(rows).filter(|(_, row)| row.is_none()).map(|(id, _)| *id));
    let mut answers = if others.is_empty() { Vec::new() } else { of_others(&others)? }.into_iter();
    let all = rows.iter().map(|row| row.as_ref().map_or_else(|| answers.next(), &of_row));
    all.collect::<Option<_>>().ok_or(Error::Chain("an id has no answer".into()))
}
