//! Submitting records, one at a time or many in one call.

use crate::*;
use cdedit_primitives::pch::{Context, verify_batch};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_submit(
        owner: T::AccountId,
        commitment: Commitment,
        hashed: Option<Hashed>,
        readers: Option<&Policy>,
    ) -> Result<RecordId, DispatchError> {
        ensure!(Self::roles(&owner).owner, Error::<T>::NotOwner);
        Self::check_readers(readers)?;
        let content = ContentId::new(&owner, &commitment);
        let record = Self::create_record(&owner, &owner, content, hashed.as_ref(), readers, None)?;
        let (target, message) = (Target::Record(record), record_message(0, Some(content)));
        let origin = hashed.map(|hashed| Self::admit(target, hashed, &message, &owner)).transpose()?;
        Self::enter_submission(record, owner, content, origin);
        Ok(record)
    }

    /// Leaves the state that submitting each in turn would.
    pub(crate) fn do_submit_many(owner: T::AccountId, submissions: Vec<Submission>) -> DispatchResult {
        ensure!(Self::roles(&owner).owner, Error::<T>::NotOwner);
        ensure!(!submissions.is_empty(), Error::<T>::NothingToDo);
        ensure!(BatchLoad::of(&submissions).fits(&T::Limits::get()), Error::<T>::BatchTooLarge);
        let contents = Vec::from_iter(submissions.iter().map(|it| ContentId::new(&owner, &it.commitment)));
        Self::verify_submissions(&owner, &submissions, &contents)?;

        for (Submission { hash, readers, until, .. }, content) in submissions.into_iter().zip(contents) {
            let hashed = hash.map(|hash| hash.hashed);
            let record = Self::create_record(&owner, &owner, content, hashed.as_ref(), readers.as_ref(), None)?;
            let origin = hashed.map(|hashed| Self::store_capsule(Target::Record(record), hashed));
            Self::enter_submission(record, owner.clone(), content, origin);
            if until.is_some() {
                Self::do_retain(&owner, record, until)?;
            }
        }
        Ok(())
    }

    fn verify_submissions(
        owner: &T::AccountId,
        submissions: &[Submission],
        contents: &[ContentId],
    ) -> Result<(), Error<T>> {
        let hashes = submissions.iter().zip(contents);
        let hashes = Vec::from_iter(
            hashes.filter_map(|(it, content)| Some((it.hash.as_deref()?, record_message(0, Some(*content))))),
        );
        let readers = Vec::from_iter(submissions.iter().filter_map(|it| it.readers.as_ref()));
        // Public, immutable records need no epoch.
        if hashes.is_empty() && readers.is_empty() {
            return Ok(());
        }
        let params = Self::current_params()?;
        readers.into_iter().try_for_each(|readers| Self::check_policy(readers, &params))?;
        if !hashes.is_empty() {
            let context = Context::new(Self::chain(), owner);
            verify_batch::<T::Curve>(&params, &T::Limits::get().policy, &hashes, &context)?;
        }
        Ok(())
    }

    fn enter_submission(record: RecordId, owner: T::AccountId, content: ContentId, origin: Option<Box<Origin>>) {
        Self::queue_for_sealing(record);
        let entry = Self::append(Action::RecordSubmitted { record, owner, content, origin });
        Versions::<T>::insert(Target::Record(record), 0, entry);
    }
}
