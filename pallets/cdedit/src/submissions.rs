//! Submitting records.

use crate::*;
use cdedit_primitives::pch::{Context, Message, verify_batch};

impl<T: Config> Pallet<T> {
    /// Leaves the same state and events, however the submissions are spread over calls.
    pub(crate) fn do_submit(owner: T::AccountId, submissions: List<Submission>) -> DispatchResult {
        ensure!(Self::roles(&owner).owner, Error::<T>::NotOwner);
        ensure!(!submissions.is_empty(), Error::<T>::NothingToDo);
        ensure!(BatchLoad::of(&submissions).fits(&T::Limits::get()), Error::<T>::BatchTooLarge);
        let contents = Vec::from_iter(submissions.iter().map(|it| ContentId::new(&owner, &it.commitment)));
        Self::verify_submissions(&owner, &submissions, &contents)?;

        for (Submission { hash, readers, until, .. }, content) in submissions.into_iter().zip(contents) {
            let hashed = hash.map(|hash| hash.hashed);
            let record = Self::create_record(&owner, &owner, content, hashed.as_ref(), readers.as_ref(), None)?;
            let origin = hashed.map(|hashed| Self::store_capsule(Target::Record(record), hashed));
            Self::queue_for_sealing(record, 1);
            let entry = Self::append(Action::RecordSubmitted { record, owner: owner.clone(), content, origin });
            Versions::<T>::insert(Target::Record(record), 0, entry);
            if until.is_some() {
                Self::do_retain(&owner, record, until)?;
            }
        }
        Ok(())
    }

    /// Verifies one new hash, with its opening to its first message.
    pub(crate) fn verify_hash(hashed: &Hashed, message: &Message, author: &T::AccountId) -> Result<(), Error<T>> {
        let (params, context) = (Self::current_params()?, Context::new(Self::chain(), author));
        Ok(hashed.verify::<T::Curve>(&params, &T::Limits::get().policy, message, &context)?)
    }

    /// Checks all readers, and verifies all proofs together, which is cheaper than one by one.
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
}
