//! Submitting records.

use super::{Client, Retention, Storing, current_params};
use crate::{
    AccountId, Error, InputError, Result, Source,
    chain::{Call, Inclusion, Step},
    error::within_limit,
    outbox::Entry,
    task::{compute, compute_each},
};
use cdedit_primitives::{
    ledger::*,
    pch::{Digest, PublicParams},
    policy::{Access, Policy},
};
use codec::Encode;

/// Fewer records with the same terms gain too little from a lot, and each keeps a hash of its own.
pub(crate) const LEAST_LOT_ROWS: usize = 8;

/// A record to submit.
#[derive(Clone)]
pub struct NewRecord {
    /// Its bytes.
    pub content: Source,
    /// Who may edit it. With `None` it is immutable.
    pub access: Option<Access>,
    /// Its readers, retention and labels. The first record's `separate`, `replicas` and `keep` hold for all of a call.
    pub storing: Storing,
}

/// A record that is final and stored.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Submitted {
    /// Its id.
    pub record: RecordId,
    /// Its digest, which no edit will change.
    pub digest: Digest,
}

/// A new record whose content is in an outbox entry.
pub(crate) struct Packed {
    pub commitment: Commitment,
    pub access: Option<Access>,
    pub readers: Option<Policy>,
    pub until: Option<Moment>,
}

pub(super) struct SubmissionPlan {
    records: Vec<Packed>,
    /// Set if they make a lot.
    lot: Option<LotNonce>,
    overview: Overview<AccountId>,
    /// `None` if all are public and immutable.
    params: Option<PublicParams>,
}

impl Client {
    /// Submits a record that those who satisfy `access` may edit. With `None` it is immutable.
    pub async fn submit(&self, content: Source, access: Option<Access>, storing: &Storing) -> Result<Submitted> {
        Ok(self.submit_all(vec![NewRecord { content, access, storing: storing.clone() }]).await?.remove(0))
    }

    /// Submits as many records as one call takes: all of them, or none. Eight or more with the same editors, readers and
    /// retention make a lot, of which a call takes as many rows as a ledger block.
    pub async fn submit_all(&self, records: Vec<NewRecord>) -> Result<Vec<Submitted>> {
        let (storing, count) = (records.first().ok_or(InputError::NothingToDo)?.storing.clone(), records.len());
        let request = |NewRecord { access, storing, .. }: &NewRecord| {
            [access.encode(), storing.retention.map_or(Vec::new(), |retention| retention.label().encode())].concat()
        };
        let mut entry =
            self.start_entry("submit", &Vec::from_iter(records.iter().flat_map(request)), &storing).await?;
        self.chain.tell(Step::Hashing);
        let terms = |it: &NewRecord| (it.access.clone(), it.storing.readers.clone(), it.storing.retention);
        let is_lot = !storing.separate
            && count >= LEAST_LOT_ROWS
            && records.iter().all(|it| terms(it) == terms(&records[0]));
        let lot = is_lot.then(|| self.start_lot(&mut entry)).transpose()?;
        let plan = self.plan_submission(records, lot, &mut entry).await?;
        let ids = match self.complete_entry(&mut entry, &storing).await? {
            Some(uses) => uses.iter().filter_map(ContentUse::record).collect(),
            None => {
                let inclusion = self.deliver(&mut entry, self.submission_call(plan).await?).await?;
                entry.close().await?;
                inclusion.submitted()?
            }
        };
        let records =
            self.chain.committed().latest_final().await?.records_among(&ids.into_iter().collect()).await?;
        all_of(count, records.into_iter().map(|(record, it)| Submitted { record, digest: it.digest }).collect())
    }

    /// Makes an entry's contents those of a new lot.
    pub(crate) fn start_lot(&self, entry: &mut Entry) -> Result<LotNonce> {
        let (nonce, author) = self.author().new_lot();
        entry.start_lot(author).map(|()| nonce)
    }

    /// Checks the records as the chain would, and saves their contents.
    pub(super) async fn plan_submission(
        &self,
        new: Vec<NewRecord>,
        lot: Option<LotNonce>,
        entry: &mut Entry,
    ) -> Result<SubmissionPlan> {
        let view = self.chain.latest().await?;
        let overview = view.overview().await?;
        if new.is_empty() {
            return Err(InputError::NothingToDo.into());
        }
        let distinct = &new[..if lot.is_some() { 1 } else { new.len() }];
        let load = distinct
            .iter()
            .fold(BatchLoad::default(), |load, it| load.and(it.access.as_ref(), it.storing.readers.as_ref()));
        match lot {
            Some(_) => within_limit("records in one lot", new.len(), overview.limits.block_records)?,
            None => within_limit("records in one call", new.len(), overview.limits.batch_edits)?,
        }
        let params = if load.names > 0 { Some(current_params(&view, &overview).await?) } else { None };
        for (params, NewRecord { access, storing, .. }) in
            distinct.iter().filter_map(|it| Some((params.as_ref()?, it)))
        {
            access.iter().try_for_each(|access| access.check(&overview.limits.policy, params.max_repeats))?;
            storing
                .readers
                .iter()
                .try_for_each(|readers| readers.check(&overview.limits.policy, params.max_repeats))?;
        }
        within_limit(
            "names in the policies of one call",
            load.names as usize,
            BatchLoad::most(&overview.limits).names,
        )?;
        if new.iter().any(|it| it.storing.readers.is_some()) {
            self.warn_unless_readable(&view, &overview).await?;
        }
        let (mut packer, mut records) = (self.packer(), Vec::new());
        for NewRecord { content, access, storing } in new {
            let content = storing.content(content, overview.limits.content_bytes)?;
            let commitment = packer.add(entry, content, storing.readers.as_ref().map(|it| (self.id(), it))).await?;
            let until = storing.retention.map(Retention::end).transpose()?;
            records.push(Packed { commitment, access, readers: storing.readers, until });
        }
        Ok(SubmissionPlan { records, lot, overview, params })
    }

    /// Applies the safeguards, which an interrupted run has passed already.
    pub(super) async fn submission_call(
        &self,
        SubmissionPlan { records, lot, overview, params }: SubmissionPlan,
    ) -> Result<Call> {
        records.iter().try_for_each(|record| self.overrides.check_not_due(record.until))?;
        if records.iter().any(|record| record.access.is_none()) {
            self.overrides.check_removable(&overview)?;
        }
        let editors = Vec::from_iter(records.iter().filter_map(|record| record.access.as_ref()));
        let readers = Vec::from_iter(records.iter().filter_map(|record| record.readers.as_ref()));
        self.check_somebody_fits(&overview, editors, readers).await?;
        let lot = lot.map(|nonce| (nonce, records.iter().map(|record| record.commitment).collect()));
        self.hash_submission(lot, records, params).await
    }

    /// The call that submits the `records`, or else a `lot` whose rows all have the terms of the first record.
    pub(crate) async fn hash_submission(
        &self,
        lot: Option<(LotNonce, Vec<Commitment>)>,
        records: Vec<Packed>,
        params: Option<PublicParams>,
    ) -> Result<Call> {
        let author = self.author();
        let Some((nonce, commitments)) = lot else {
            let hash = move |it: Packed| {
                author.submission(it.commitment, params.as_ref().zip(it.access), it.readers, it.until)
            };
            let submissions = compute_each(records, hash).await.into_iter().collect::<Result<Vec<_>>>()?;
            return Ok(Call::cdedit("submit", submissions));
        };
        let Packed { access, readers, until, .. } = records.into_iter().next().ok_or(InputError::NothingToDo)?;
        let rows = (nonce, List::truncate_from(commitments));
        let hash = move || author.lot(rows, params.as_ref().zip(access), readers, until);
        Ok(Call::cdedit("submit_lot", compute(hash).await?))
    }
}

impl Inclusion {
    /// The records that the call has made.
    pub(crate) fn submitted(&self) -> Result<Vec<RecordId>> {
        let lots = self.each_event::<(RecordId, u32)>("LotSubmitted")?.into_iter();
        let rows = lots.flat_map(|(first, count)| (first..).take(count as usize));
        Ok(self.each_event("RecordSubmitted")?.into_iter().chain(rows).collect())
    }
}

pub(crate) fn all_of<T>(count: usize, records: Vec<T>) -> Result<Vec<T>> {
    if records.len() == count {
        Ok(records)
    } else {
        Err(Error::incompatible("submit", "a content has become no record"))
    }
}
