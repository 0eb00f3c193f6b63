//! Submitting records.

use super::{Client, Retention, Storing, current_params};
use crate::{
    AccountId, Error, InputError, Result, Source,
    chain::{Call, Inclusion, Step},
    error::within_limit,
    outbox::Entry,
    task::compute_each,
};
use cdedit_primitives::{
    ledger::*,
    pch::{Digest, PublicParams},
    policy::{Access, Policy},
};
use codec::{Decode, Encode};

/// A record to submit.
#[derive(Clone)]
pub struct NewRecord {
    /// Its bytes.
    pub content: Source,
    /// Who may edit it. With `None` it is immutable.
    pub access: Option<Access>,
    /// Its readers, retention and labels. The first record's `replicas` and `keep` hold for all of a call.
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
    overview: Overview<AccountId>,
    /// `None` if all are public and immutable.
    params: Option<PublicParams>,
}

impl Client {
    /// Submits a record that those who satisfy `access` may edit. With `None` it is immutable.
    pub async fn submit(&self, content: Source, access: Option<Access>, storing: &Storing) -> Result<Submitted> {
        Ok(self.submit_all(vec![NewRecord { content, access, storing: storing.clone() }]).await?.remove(0))
    }

    /// Submits as many records as one call takes: all of them, or none.
    pub async fn submit_all(&self, records: Vec<NewRecord>) -> Result<Vec<Submitted>> {
        let (storing, count) = (records.first().ok_or(InputError::NothingToDo)?.storing.clone(), records.len());
        let request = |NewRecord { access, storing, .. }: &NewRecord| {
            [access.encode(), storing.retention.map_or(Vec::new(), |retention| retention.label().encode())].concat()
        };
        let mut entry =
            self.start_entry("submit", &Vec::from_iter(records.iter().flat_map(request)), &storing).await?;
        self.chain.tell(Step::Hashing);
        let plan = self.plan_submission(records, &mut entry).await?;
        if let Some(uses) = self.complete_entry(&mut entry, &storing).await? {
            let ids = uses.iter().filter_map(ContentUse::record).collect();
            let records = self.chain.latest_final().await?.records_among(&ids).await?;
            return all_of(
                count,
                records.into_iter().map(|(record, it)| Submitted { record, digest: it.digest }).collect(),
            );
        }
        let inclusion = self.deliver(&mut entry, self.submission_call(plan).await?).await?;
        entry.close().await?;
        inclusion.submitted(count)
    }

    /// Checks the records as the chain would, and saves their contents.
    pub(super) async fn plan_submission(&self, new: Vec<NewRecord>, entry: &mut Entry) -> Result<SubmissionPlan> {
        let view = self.chain.latest().await?;
        let overview = view.overview().await?;
        let load = new
            .iter()
            .fold(BatchLoad::default(), |load, it| load.and(it.access.as_ref(), it.storing.readers.as_ref()));
        if new.is_empty() {
            return Err(InputError::NothingToDo.into());
        }
        within_limit("records in one call", new.len(), overview.limits.batch_edits)?;
        let params = if load.names > 0 { Some(current_params(&view, &overview).await?) } else { None };
        for (params, NewRecord { access, storing, .. }) in new.iter().filter_map(|it| Some((params.as_ref()?, it)))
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
        Ok(SubmissionPlan { records, overview, params })
    }

    /// Applies the safeguards, which an interrupted run has passed already.
    pub(super) async fn submission_call(
        &self,
        SubmissionPlan { records, overview, params }: SubmissionPlan,
    ) -> Result<Call> {
        records.iter().try_for_each(|record| self.overrides.check_not_due(record.until))?;
        if records.iter().any(|record| record.access.is_none()) {
            self.overrides.check_removable(&overview)?;
        }
        let editors = Vec::from_iter(records.iter().filter_map(|record| record.access.as_ref()));
        let readers = Vec::from_iter(records.iter().filter_map(|record| record.readers.as_ref()));
        self.check_somebody_fits(&overview, editors, readers).await?;
        self.hash_records(records, params).await
    }

    /// The call that submits them.
    pub(crate) async fn hash_records(&self, records: Vec<Packed>, params: Option<PublicParams>) -> Result<Call> {
        let author = self.author();
        let hash = move |it: Packed| {
            author.submission(it.commitment, params.as_ref().zip(it.access), it.readers, it.until)
        };
        Ok(Call::cdedit("submit", compute_each(records, hash).await.into_iter().collect::<Result<Vec<_>>>()?))
    }
}

impl Inclusion {
    /// The records that the call has made, which are so many.
    pub(crate) fn submitted(&self, count: usize) -> Result<Vec<Submitted>> {
        let events = self.events().filter(|event| event.name == "RecordSubmitted");
        let fields =
            events.filter_map(|event| <(RecordId, AccountId, Digest)>::decode(&mut &event.fields[..]).ok());
        all_of(count, fields.map(|(record, _, digest)| Submitted { record, digest }).collect())
    }
}

fn all_of(count: usize, records: Vec<Submitted>) -> Result<Vec<Submitted>> {
    if records.len() == count {
        Ok(records)
    } else {
        Err(Error::incompatible("submit", "a content has become no record"))
    }
}
