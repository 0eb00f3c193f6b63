//! The records that a block edit inserts, which may replace those that it removes.

use crate::*;

impl<T: Config> Pallet<T> {
    /// What an edit's insertions inherit. A record that is to be erased takes no new content, and so no replacement.
    pub(crate) fn inheritance(
        editor: &T::AccountId,
        edit: &BlockEdit,
    ) -> Result<Inheritance<T::AccountId>, Error<T>> {
        let passed_on = |&id: &RecordId| {
            let owner = Records::<T>::get(id).ok_or(Error::<T>::UnknownRecord)?.owner;
            ensure!(Self::erasure_request(id).is_none(), Error::<T>::ErasureRequested);
            ensure!(Self::lapsed_at(id).is_none(), Error::<T>::RecordDue);
            Ok((id, Inheritance { owner, retain_until: RetainUntil::<T>::get(id) }))
        };
        let replaced = edit.remove.iter().filter(|_| !edit.insert.is_empty());
        let inherited = replaced.map(passed_on).collect::<Result<Vec<_>, Error<T>>>()?;
        Inheritance::of(editor.clone(), inherited).map_err(|ambiguity| match ambiguity {
            InheritanceError::Owner(_) => Error::<T>::OwnersDiffer,
            InheritanceError::Retention(_) => Error::<T>::RetentionsDiffer,
        })
    }

    /// The editor pays the deposit, so that an owner can neither be drained by corrections nor block them.
    pub(crate) fn insert_record(
        editor: &T::AccountId,
        Inheritance { owner, retain_until }: &Inheritance<T::AccountId>,
        content: ContentId,
        readers: Option<&Policy>,
        block: BlockIndex,
    ) -> Result<RecordId, Error<T>> {
        let id = Self::create_record(editor, owner, content, None, readers, Some(block))?;
        if retain_until.is_some() {
            Self::store_retention(id, *retain_until);
        }
        Ok(id)
    }
}
