//! Contents that clients upload in pieces. Their starts are only ever in memory, and go when they are erased.

use crate::{Content, wanted::keep_within_bounds};
use cdedit_primitives::ledger::ContentId;

/// The uploads that have begun, the longest idle first.
#[derive(Default)]
pub(crate) struct Uploads(Vec<Upload>);

pub(crate) struct Upload {
    id: ContentId,
    size: usize,
    pub start: Content,
}

impl Uploads {
    pub fn forget(&mut self, id: &ContentId) {
        self.0.retain(|upload| upload.id != *id);
    }

    /// The salt is part of what names an upload, so only one who has the content can add to it.
    pub fn take(&mut self, id: ContentId, size: usize, piece: &Content) -> Upload {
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

    pub fn keep(&mut self, upload: Upload) {
        self.0.push(upload);
        keep_within_bounds(&mut self.0, |upload| upload.start.bytes.len());
    }
}
