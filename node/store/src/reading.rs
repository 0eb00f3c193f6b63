//! Giving contents to those who may have them.

use crate::{Chain, Content, Error, Status, Store};
use cdedit_primitives::{
    ledger::{Clearance, ContentId},
    rpc::PIECE_BYTES,
};
use std::ops::Range;

/// A content, or the status that explains its absence.
pub type Found<T = Content> = Result<T, Status>;

/// A part of a content.
#[derive(Debug, PartialEq, Eq)]
pub struct Stretch {
    /// The whole content's length.
    pub size: usize,
    /// Its author and salt, and that part of its bytes.
    pub part: Content,
}

impl Stretch {
    pub(crate) fn of(mut whole: Content, range: Range<usize>) -> Self {
        let size = whole.bytes.len();
        whole.bytes.truncate(range.end);
        whole.bytes.drain(..range.start.min(size));
        Self { size, part: whole }
    }
}

impl<C: Chain, P: Clone + Eq> Store<C, P> {
    /// A live content, checked against its id. An envelope goes only to a `reader` whom the chain now lets have it. The
    /// caller has made sure that it is `reader` who asks.
    pub fn get_for(&self, reader: Option<&[u8; 32]>, id: ContentId) -> Result<Found, Error> {
        Ok(self.stretch_for(reader, id, 0..usize::MAX)?.map(|whole| whole.part))
    }

    /// The same for a part of it. Only the first part costs a check of a whole file.
    pub fn stretch_for(
        &self,
        reader: Option<&[u8; 32]>,
        id: ContentId,
        range: Range<usize>,
    ) -> Result<Found<Stretch>, Error> {
        Ok(self.admit(reader, &[id])?.remove(0)?.and_then(|_| self.read_stretch(id, range)))
    }

    /// As [`Store::get_for`] for each id, with one look at the chain. They are read only as the result is consumed, and one
    /// that is larger than a piece is [`Error::Large`].
    pub fn get_each_for(
        &self,
        reader: Option<&[u8; 32]>,
        ids: &[ContentId],
    ) -> Result<impl Iterator<Item = Result<Found, Error>>, Error> {
        let verdicts = self.admit(reader, ids)?;
        let admitted = ids.iter().zip(&verdicts).filter(|(_, verdict)| matches!(verdict, Ok(Ok(()))));
        let mut read = self.read_each(admitted.map(|(id, _)| *id).collect());
        Ok(ids.iter().zip(verdicts).map(move |(id, verdict)| match verdict? {
            Ok(()) => read.next().unwrap_or(Ok(Err(Status::Missing))).map_err(|_| Error::Large(*id)),
            Err(status) => Ok(Err(status)),
        }))
    }

    /// Whether each content is live and `reader` may have it.
    fn admit(&self, reader: Option<&[u8; 32]>, ids: &[ContentId]) -> Result<Vec<Result<Found<()>, Error>>, Error> {
        let (statuses, clearances) = self.look_up_for(reader, ids)?;
        self.want_missing(ids, &statuses);
        let verdicts = ids.iter().zip(statuses).zip(clearances).map(|((id, status), clearance)| match clearance {
            _ if !status.is_live() => Ok(Err(status)),
            Clearance::Public | Clearance::Granted => Ok(Ok(())),
            Clearance::Denied if status == Status::Present => Err(Error::Private(*id)),
            Clearance::Denied => Ok(Err(status)),
            // Its block has just been abandoned.
            Clearance::Unknown => Ok(Err(Status::Unknown)),
        });
        Ok(verdicts.collect())
    }

    /// Reads contents that were just found to be live. Of one that is larger than a piece, the error is its length.
    pub(crate) fn read_each(&self, ids: Vec<ContentId>) -> impl Iterator<Item = Result<Found, usize>> {
        let was_held = Vec::from_iter(ids.iter().map(|id| (*id, self.disk.holds(id))));
        let read = self.disk.read_each(ids, PIECE_BYTES).zip(was_held);
        read.map(|(content, (id, was_held))| Ok(self.after_read(id, was_held, content?)))
    }

    /// The same for a part of one content.
    pub(crate) fn read_stretch(&self, id: ContentId, range: Range<usize>) -> Found<Stretch> {
        self.after_read(id, self.disk.holds(&id), self.disk.read_stretch(&id, range))
    }

    /// A read can show a content to be damaged, or sound again.
    fn after_read<T>(&self, id: ContentId, was_held: bool, read: Option<T>) -> Found<T> {
        if was_held != read.is_some() {
            self.update_wanted([id]);
        }
        read.ok_or_else(|| if self.disk.has_erased(&id) { Status::Erased } else { Status::Missing })
    }
}
