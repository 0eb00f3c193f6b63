//! Contents that clients upload in pieces. Their starts are only ever in memory, and go when they are erased.

use crate::{Chain, Content, Error, Status, Store};
use cdedit_primitives::{envelope, ledger::ContentId};

/// The most uploads that lie begun. That bounds the memory.
const MOST: usize = 16;

/// The uploads that have begun, the longest idle first.
#[derive(Default)]
pub(crate) struct Uploads(Vec<Upload>);

struct Upload {
    id: ContentId,
    size: usize,
    start: Content,
}

impl Uploads {
    pub fn forget(&mut self, id: &ContentId) {
        self.0.retain(|upload| upload.id != *id);
    }

    /// The salt is part of what names an upload, so only one who has the content can add to it.
    fn take(&mut self, id: ContentId, size: usize, piece: &Content) -> Upload {
        let is_it = |it: &Upload| {
            (it.id, it.size, it.start.author, &it.start.salt) == (id, size, piece.author, &piece.salt)
        };
        let new = || Upload {
            id,
            size,
            start: Content { author: piece.author, salt: piece.salt.clone(), bytes: Vec::new() },
        };
        self.0.iter().position(is_it).map_or_else(new, |position| self.0.remove(position))
    }

    fn keep(&mut self, upload: Upload) {
        self.0.push(upload);
        self.0.drain(..self.0.len().saturating_sub(MOST));
    }
}

impl<C: Chain, P: Clone + Eq> Store<C, P> {
    /// Adds a stretch of a content of `size` bytes, if `offset` is where its upload stands. Returns where that then
    /// stands, which is at `size` once the content is stored as by [`Store::put`].
    pub fn put_piece(&self, id: ContentId, size: usize, offset: usize, piece: &Content) -> Result<usize, Error> {
        let limit = self.chain().content_limit(self.chain().tips().best)?;
        if size > limit as usize + envelope::MAX_OVERHEAD {
            return Err(Error::TooLarge { size, limit });
        }
        match self.status(&[id])?[0] {
            Status::Present if self.read(id).is_ok() => return Ok(size),
            Status::Present | Status::Missing => {}
            Status::Erased => return Err(Error::Erased(id)),
            Status::Unknown => return Err(Error::Unknown(id)),
            Status::Syncing => return Err(Error::Syncing),
        }
        let mut uploads = self.uploads.lock();
        let mut upload = uploads.take(id, size, piece);
        if upload.start.bytes.len() == offset {
            upload.start.bytes.extend_from_slice(&piece.bytes);
        }
        let held = upload.start.bytes.len();
        if held < size {
            // An erasure since the look above has either forgotten it by now, or waits for the lock.
            if !self.disk.shard(&id).has_erased(&id) {
                uploads.keep(upload);
            }
            return Ok(held);
        }
        drop(uploads);
        if upload.start.id() != id {
            return Err(Error::WrongPieces(id));
        }
        self.put(&upload.start).map(|_| size)
    }
}
