//! Taking a content from a client piece by piece.

use crate::{Chain, Content, Error, Status, Store};
use cdedit_primitives::{envelope, ledger::ContentId};

impl<C: Chain, P: Clone + Eq> Store<C, P> {
    /// Adds a stretch of a content of `size` bytes, if `offset` is where its upload stands. Returns where that then
    /// stands, which is at `size` once the content is stored as by [`Store::put`].
    pub fn put_piece(&self, id: ContentId, size: usize, offset: usize, piece: &Content) -> Result<usize, Error> {
        let limit = self.chain().content_limit(self.chain().tips().best)?;
        if size > limit as usize + envelope::MAX_OVERHEAD {
            return Err(Error::TooLarge { size, limit });
        }
        match self.status(&[id])?[0] {
            Status::Present if self.read_stretch(id, 0..0).is_ok() => return Ok(size),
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
            if !self.disk.has_erased(&id) {
                uploads.keep(upload);
            }
            return Ok(held);
        }
        drop(uploads);
        if upload.start.id() != id {
            return Err(Error::WrongPieces(id));
        }
        self.put_under(&[id], &[upload.start])?.remove(0).map(|_| size)
    }
}
