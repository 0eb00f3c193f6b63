//! The life of a content id: unknown, then live, then dead for ever.

use crate::{rows::Reader, *};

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

    /// The content ids that an action made live or dead, each with whether it is live now.
    pub(crate) fn changed_contents(action: Action<T::AccountId>) -> Vec<(ContentId, bool)> {
        let ids = match action {
            Action::LotSubmitted(lot) => {
                let ended = Self::lot_of(lot.first).map(|lot| lot.ended).unwrap_or_default();
                return (0..).zip(lot.contents).map(|(position, id)| (id, !ended.contains(position))).collect();
            }
            Action::RowsErased { rows, .. } => {
                let mut reader = Reader::<T>::new();
                return rows.records().filter_map(|id| Some((reader.first_content(id)?, false))).collect();
            }
            Action::RecordSubmitted { content, .. } => alloc::vec![content],
            Action::RecordEdited { content, erased, .. } => content.into_iter().chain(erased).collect(),
            Action::BlockEdited { removed, inserted, .. } => {
                removed.iter().filter_map(|(_, erased)| *erased).chain(inserted.iter().map(|(_, id)| *id)).collect()
            }
            Action::RequestMade { content: id, .. } | Action::RequestClosed { erased: id, .. } => {
                Vec::from_iter(id)
            }
            Action::EpochStarted(_)
            | Action::BlockSealed { .. }
            | Action::TokenIssued(_)
            | Action::TokenRevoked(_)
            | Action::ReportResolved { .. } => Vec::new(),
        };
        // `Contents` lacks the first content of a row, which these actions name only as they end it.
        ids.into_iter().map(|id| (id, Contents::<T>::get(id).is_some_and(|info| info.live))).collect()
    }
}
