//! The life of a content id: unknown, then live, then dead for ever.

use crate::*;

impl<T: Config> Pallet<T> {
    pub(crate) fn register_content(id: ContentId, usage: ContentUse) -> Result<(), Error<T>> {
        ensure!(!Contents::<T>::contains_key(id), Error::<T>::ContentIdUsed);
        Self::assign_content(id, usage);
        Ok(())
    }

    /// Marks content as live for `usage`, whatever it was live for before.
    pub(crate) fn assign_content(id: ContentId, usage: ContentUse) {
        Contents::<T>::insert(id, ContentInfo { live: true, usage });
    }

    /// Marks content as dead, so that nodes erase it once this block is final.
    pub(crate) fn erase_content(id: Option<ContentId>, usage: ContentUse) -> Option<ContentId> {
        id.inspect(|id| Contents::<T>::insert(id, ContentInfo { live: false, usage }))
    }
}
