//! Creating and editing records.

use crate::{history::next_id, *};
use cdedit_primitives::pch::{ChameleonHash, Context, Message};

/// What an opening is for.
pub(crate) enum Signed {
    /// The next version of one record or block.
    Version(Target),
    /// The erasure of rows together.
    Rows,
}

impl<T: Config> Pallet<T> {
    /// Stores a record at version 0. Its storage deposit comes from the content's `author`, and is held for `owner`.
    pub(crate) fn create_record(
        author: &T::AccountId,
        owner: &T::AccountId,
        content: ContentId,
        hashed: Option<&Hashed>,
        readers: Option<&Policy>,
        block: Option<BlockIndex>,
    ) -> Result<RecordId, Error<T>> {
        let id = next_id::<RecordCount<T>>();
        Self::register_content(content, ContentUse::Record { record: id, version: 0 })?;
        readers.inspect(|readers| Self::store_readers(id, content, readers));
        let deposit = Self::storage_deposit(1, hashed, readers);
        Self::hold_for(HoldReason::Storage, author, owner, deposit)?;

        let hash = hashed.map(|hashed| hashed.chameleon.clone());
        let digest = hash.as_ref().map_or(content.into(), ChameleonHash::digest);
        let (state, time) = (RecordState::Live(content), Self::time());
        Records::<T>::insert(
            id,
            Record { owner: owner.clone(), digest, hash, version: 0, state, block, time, deposit },
        );
        Self::deposit_event(Event::RecordSubmitted { record: id, owner: owner.clone(), digest, content });
        Ok(id)
    }

    /// What is held for records that share a capsule and readers. The readers are stored twice: in the state, and in a log.
    pub(crate) fn storage_deposit(records: u32, hashed: Option<&Hashed>, readers: Option<&Policy>) -> Balance {
        let (prices, capsule) = (T::Prices::get(), hashed.map_or(0, |hashed| hashed.capsule.encoded_size()));
        let bytes = readers.map_or(0, Encode::encoded_size).saturating_mul(2).saturating_add(capsule);
        prices.byte.saturating_mul(bytes as Balance).saturating_add(prices.record.saturating_mul(records.into()))
    }

    /// Stores the policy and ciphertext of a verified hash, and returns the rest of it for the history.
    pub(crate) fn store_capsule(target: Target, hashed: Hashed) -> Box<Origin> {
        Capsules::<T>::insert(target, hashed.capsule);
        Box::new(Origin { hash: hashed.chameleon, proof: hashed.proof, opening: hashed.opening })
    }

    pub(crate) fn do_edit(editor: T::AccountId, token: TokenId, edits: List<Edit>) -> DispatchResultWithPostInfo {
        let count = costs::count(&edits);
        ensure!(count > 0, Error::<T>::NothingToDo);
        ensure!(count <= T::Limits::get().batch_edits, Error::<T>::BatchTooLarge);
        let state = Self::usable_token(token, &editor, count)?;
        let mut weight = T::WeightInfo::edit(count);
        for edit in edits {
            weight.saturating_accrue(Self::write_out(edit.record));
            weight.saturating_accrue(Self::edit_record(token, &state.terms, edit)?);
        }
        Ok(Some(weight.saturating_add(Self::spend(token, state, count))).into())
    }

    /// Returns the weight of closing the owner's request, if the record had one.
    fn edit_record(token: TokenId, terms: &Terms<T::AccountId>, edit: Edit) -> Result<Weight, DispatchError> {
        let Edit { record: id, replaces, outcome: new_content, opening } = edit;
        let outcome = Outcome::from(new_content);
        let (mut record, hash) = Self::editable_record(id)?;
        ensure!(terms.targets.contains(Target::Record(id)), Error::<T>::TargetNotCovered);
        Self::ensure_not_held(id)?;
        ensure!(record.version == replaces, Error::<T>::StaleVersion);
        if let Some(pin) = terms.pin {
            ensure!((pin.version, pin.outcome) == (replaces, outcome), Error::<T>::OutcomeNotPinned);
            Self::open_request(pin.request)?;
        }
        if ErasureTokens::<T>::contains_key(token) {
            ensure!(outcome == Outcome::Erase && Self::is_to_be_erased(id), Error::<T>::ErasureNotRequested);
        }
        if outcome != Outcome::Erase {
            Self::ensure_takes_content(id, &record, terms.pin.is_some())?;
            Self::ensure_privacy_matches(id, new_content)?;
        }

        let version = replaces.saturating_add(1);
        let content = outcome.content(if terms.pin.is_some() { &record.owner } else { &terms.holder });
        let warrant = EditAuthorization { editor: terms.holder.clone(), token, version, opening };
        let message = edit_message(&hash.digest(), &record.digest, version, content);
        Self::verify_warrant(Signed::Version(Target::Record(id)), &hash, &message, &warrant)?;

        let usage = ContentUse::Record { record: id, version };
        match (content, terms.pin) {
            (Some(proposed), Some(_)) => Self::assign_content(proposed, usage),
            (Some(new), None) => Self::register_correction(id, new, usage)?,
            (None, _) => {}
        }
        let erased = Self::advance(id, &mut record, content.map_or(RecordState::Erased, RecordState::Live));
        let entry = Self::append(Action::RecordEdited { record: id, warrant, content, erased });
        Versions::<T>::insert(Target::Record(id), version, entry);
        Self::deposit_event(Event::RecordEdited {
            record: id,
            version,
            editor: terms.holder.clone(),
            token,
            content,
        });
        Self::close_request_of(id, terms.pin.is_some())
    }

    /// Moves a record to its next version, and returns the content that this erases.
    pub(crate) fn advance(
        id: RecordId,
        record: &mut Record<T::AccountId>,
        state: RecordState,
    ) -> Option<ContentId> {
        let usage = ContentUse::Record { record: id, version: record.version };
        let erased = record.state.content();
        match erased {
            // Only its lot knows the content that a row was submitted with.
            Some(content) if !Contents::<T>::contains_key(content) => Self::end_first_content(id),
            _ => drop(Self::erase_content(erased, usage)),
        }
        Self::note_lapse(id, record, state);
        record.version = record.version.saturating_add(1);
        record.state = state;
        Records::<T>::insert(id, &*record);
        Self::reindex_retention(id);
        erased
    }

    /// Does `work` for each record that a call lists.
    pub(crate) fn for_each_record(
        records: &[RecordId],
        work: impl FnMut(RecordId) -> DispatchResult,
    ) -> DispatchResult {
        ensure!(!records.is_empty(), Error::<T>::NothingToDo);
        ensure!(costs::count(records) <= T::Limits::get().batch_edits, Error::<T>::BatchTooLarge);
        records.iter().copied().try_for_each(work)
    }

    /// The same for work that changes them, and that weighs `cost` for single records.
    pub(crate) fn change_each(
        records: &[RecordId],
        cost: fn(u32) -> Weight,
        work: impl Fn(RecordId) -> DispatchResult,
    ) -> DispatchResultWithPostInfo {
        let mut weight = cost(costs::batch::<T, _>(records));
        Self::for_each_record(records, |record| {
            weight.saturating_accrue(Self::write_out(record));
            work(record)
        })?;
        Ok(Some(weight).into())
    }

    pub(crate) fn present_record(id: RecordId) -> Result<Record<T::AccountId>, Error<T>> {
        let record = Self::record(id).ok_or(Error::<T>::UnknownRecord)?;
        ensure!(record.state != RecordState::Removed, Error::<T>::RecordRemoved);
        Ok(record)
    }

    /// A record that has a content, or for which one is proposed.
    pub(crate) fn record_with_content(id: RecordId) -> Result<Record<T::AccountId>, Error<T>> {
        let record = Self::present_record(id)?;
        ensure!(record.state.content().is_some() || Self::correction(id).is_some(), Error::<T>::RecordErased);
        Ok(record)
    }

    pub(crate) fn editable_record(id: RecordId) -> Result<(Record<T::AccountId>, ChameleonHash), Error<T>> {
        let record = Self::present_record(id)?;
        let hash = record.hash.clone().ok_or(Error::<T>::RecordImmutable)?;
        Ok((record, hash))
    }

    /// Checks that the warrant's opening opens `hash` to `message`, for its editor on this chain.
    pub(crate) fn verify_warrant(
        signed: Signed,
        hash: &ChameleonHash,
        message: &Message,
        warrant: &EditAuthorization<T::AccountId>,
    ) -> Result<(), Error<T>> {
        let key = Epochs::<T>::get(hash.epoch).ok_or(Error::<T>::NoEpoch)?.trapdoor_key;
        let context = Context::new(Self::chain(), &warrant.editor);
        hash.verify::<T::Curve>(&key, message, &warrant.opening, &context).map_err(|_| {
            let current = |target| Self::opening(target, warrant.version.saturating_sub(1));
            let replayed = matches!(signed, Signed::Version(target) if current(target) == Some(warrant.opening));
            if replayed { Error::<T>::OpeningReplayed } else { Error::<T>::InvalidOpening }
        })
    }

    fn opening(target: Target, version: Version) -> Option<Opening> {
        let action = Self::version(target, version)?.1.action;
        action.origin().map(|origin| origin.opening).or(action.warrant().map(|warrant| warrant.opening))
    }
}
