//! What callers say.

use super::*;
use crate::error::{Failure, Result};
use cdedit_client::{Retention, Source, Storing, chain, dates::Date};
use cdedit_primitives::{
    ledger::{self, List},
    policy::{self, Attributes, Identity, Policy},
    receipt::Status,
};
use serde::{
    Deserialize, Deserializer, Serialize,
    de::{DeserializeOwned, Error},
};
use std::collections::BTreeSet;
use tsify::Tsify;

/// Something that can be edited.
#[derive(Clone, Copy, Deserialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    Record(u64),
    Block(u64),
}

/// What a token may edit.
#[derive(Serialize, Deserialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub enum Targets {
    Records(Vec<u64>),
    Blocks { first: u64, count: u32 },
}

/// Who may edit: a policy such as `dpo and (eu or uk)`, and optionally an identity path such as `acme/eu`.
#[derive(Serialize, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Access {
    #[tsify(type = "string")]
    policy: Parsed<Policy>,
    #[tsify(type = "string | null", optional)]
    identity: Option<Parsed<Identity>>,
    // Were they overlooked here, the record would be public, or kept for ever.
    #[serde(default, skip_serializing, deserialize_with = "misplaced", rename = "readers", alias = "retainUntil")]
    _misplaced: (),
}

/// What the CA vouches for in a modifier's key.
#[derive(Serialize, Deserialize, Tsify)]
pub struct Credentials {
    #[tsify(type = "string[]")]
    attributes: Names,
    #[tsify(type = "string | null", optional)]
    identity: Option<Parsed<Identity>>,
}

#[derive(Serialize)]
pub struct Names(pub Attributes);

optional_inputs! {
    /// The safeguards to set aside. Each refuses what is most likely a slip, and could not be undone.
    Overrides {
        /// Stores an immutable record although the chain has no block policy, so that nothing can ever remove it.
        forever: bool = "boolean",
        /// Stores content without knowing that the right members can edit and read it.
        unchecked: bool = "boolean",
        /// Sets a retention time that has come already.
        dueNow: bool = "boolean",
        /// Gives content to a record that was erased.
        refill: bool = "boolean",
    }

    /// How a new content is stored.
    Terms {
        /// A policy such as `nurse and ward-7`. A new record is then encrypted for it and for the owner. By default it is public.
        #[serde(default, deserialize_with = "given")]
        readers: OrNull<Parsed<Policy>> = "string | null",
        /// When a submitted record is due for erasure. By default it never is.
        #[serde(default, deserialize_with = "given")]
        retainUntil: OrNull<Time> = "Time | null",
        /// The names, addresses and numbers of those whom it is about. A search finds it by them, also if it is a scan.
        about: Vec<String> = "string[]",
        /// The name of its file, which is kept with a picture, a document or anything else that is no plain text.
        fileName: String = "string",
        /// Whether a correction keeps no label of the content that it replaces.
        unlabelled: bool = "boolean",
        /// On how many nodes it must be before success is reported. By default two, where as many are listed.
        replicas: u32 = "number",
        /// Whether each of many records gets a hash of its own, where they would make a lot.
        separate: bool = "boolean",
    }

    /// What is inserted beside a removal gets the owner, the retention time and the readers of what is removed.
    BlockChange {
        /// The records to take out of the block. Their content is erased.
        remove: Vec<u64> = "number[]",
        /// The contents to append, as immutable records. They are the editor's if nothing is removed.
        insert: Vec<Bytes> = "Bytes[]",
        /// Who may read those.
        readers: Parsed<Policy> = "string | null",
        /// The block's version that it replaces, and no later one. By default, that which the block has at the call.
        version: u32 = "number",
    }

    /// What a record must be to be listed.
    RecordFilter {
        owner: Address = "Address",
        status: Status = "RecordStatus",
        /// Due, whether on hold or not.
        due: bool = "boolean",
        onHold: bool = "boolean",
        /// Submitted at this time or later.
        since: Time = "Time",
        before: Time = "Time",
    }
}

/// One of the records that are submitted together.
#[derive(Deserialize, Tsify)]
pub struct NewRecord {
    pub content: Bytes,
    /// Who may edit it. Null makes it immutable.
    #[tsify(type = "Access | null")]
    pub access: OrNull<Access>,
}

/// New content for a record, which is as private as the record, or null to erase it.
#[derive(Deserialize, Tsify)]
pub struct Change {
    pub record: u64,
    #[tsify(type = "Bytes | null")]
    pub content: OrNull<Bytes>,
    /// The version that it replaces, and no later one. By default, that which the record has at the call.
    #[tsify(optional)]
    pub version: Option<u32>,
}

/// A new record with its own terms, from one object.
pub struct Submission(NewRecord, Terms);

impl Terms {
    /// With `common` for whatever these leave out.
    pub fn or(self, common: &Self) -> Self {
        let common = common.clone();
        Self {
            readers: self.readers.or(common.readers),
            retainUntil: self.retainUntil.or(common.retainUntil),
            about: self.about.or(common.about),
            ..common
        }
    }

    pub fn storing(&self) -> Storing {
        let (terms, mut storing) = (self.clone(), Storing::default());
        storing.readers = terms.readers.and_then(|readers| Some(readers.0?.0));
        storing.retention =
            terms.retainUntil.and_then(|until| Some(Retention::Until(Date::from_moment(until.0?.0))));
        (storing.about, storing.unlabelled) = (terms.about.unwrap_or_default(), terms.unlabelled == Some(true));
        (storing.replicas, storing.separate) = (terms.replicas.unwrap_or_default(), terms.separate == Some(true));
        storing
    }

    pub fn source(&self, Bytes(bytes): Bytes) -> Source {
        match &self.fileName {
            Some(name) => Source::Named(name.into(), bytes),
            None => bytes.into(),
        }
    }

    pub fn record(&self, content: Bytes, access: Option<Access>) -> cdedit_client::NewRecord {
        cdedit_client::NewRecord {
            content: self.source(content),
            access: access.map(Into::into),
            storing: self.storing(),
        }
    }

    pub fn records(&self, submissions: Vec<Submission>) -> Vec<cdedit_client::NewRecord> {
        let record = |Submission(new, own): Submission| {
            Self { fileName: own.fileName.clone(), ..own.or(self) }.record(new.content, new.access.0)
        };
        submissions.into_iter().map(record).collect()
    }

    pub fn changes(&self, changes: Vec<Change>) -> Vec<cdedit_client::Change> {
        let change = |Change { record, content, version }| match content.0 {
            Some(content) => cdedit_client::Change::replace(record, self.source(content)).of_version(version),
            None => cdedit_client::Change::erase(record).of_version(version),
        };
        changes.into_iter().map(change).collect()
    }

    pub fn block_change(&self, block: u64, change: Exact<BlockChange>) -> (cdedit_client::BlockChange, Storing) {
        let (BlockChange { remove, insert, readers, version }, mut storing) = (change.0, self.storing());
        storing.readers = readers.map(|readers| readers.0).or(storing.readers);
        let insert = insert.into_iter().flatten().map(|content| self.source(content)).collect();
        (
            cdedit_client::BlockChange { block, remove: remove.into_iter().flatten().collect(), insert, version },
            storing,
        )
    }
}

impl Targets {
    /// Records are listed once each, in order.
    pub fn checked(self) -> Result<ledger::Targets> {
        Ok(match self {
            Self::Blocks { first, count } => ledger::Targets::Blocks { first, count },
            Self::Records(ids) => {
                let too_many = |_| Failure::invalid("a token has no room for so many records. Use fewer");
                ledger::Targets::Records(
                    List::try_from(Vec::from_iter(BTreeSet::from_iter(ids))).map_err(too_many)?,
                )
            }
        })
    }
}

impl From<ledger::Targets> for Targets {
    fn from(targets: ledger::Targets) -> Self {
        match targets {
            ledger::Targets::Records(ids) => Self::Records(ids.into()),
            ledger::Targets::Rows(lots) => Self::Records(lots.iter().flat_map(ledger::Rows::records).collect()),
            ledger::Targets::Blocks { first, count } => Self::Blocks { first, count },
        }
    }
}

impl From<Target> for ledger::Target {
    fn from(target: Target) -> Self {
        match target {
            Target::Record(id) => Self::Record(id),
            Target::Block(index) => Self::Block(index),
        }
    }
}

impl From<Access> for policy::Access {
    fn from(access: Access) -> Self {
        Self { policy: access.policy.0, identity: access.identity.map(|identity| identity.0) }
    }
}

impl From<policy::Access> for Access {
    fn from(access: policy::Access) -> Self {
        Self { policy: Parsed(access.policy), identity: access.identity.map(Parsed), _misplaced: () }
    }
}

impl From<Credentials> for policy::Credentials {
    fn from(credentials: Credentials) -> Self {
        Self { attributes: credentials.attributes.0, identity: credentials.identity.map(|identity| identity.0) }
    }
}

impl From<policy::Credentials> for Credentials {
    fn from(credentials: policy::Credentials) -> Self {
        Self { attributes: Names(credentials.attributes), identity: credentials.identity.map(Parsed) }
    }
}

impl From<Overrides> for cdedit_client::Overrides {
    fn from(given: Overrides) -> Self {
        let mut overrides = Self::default();
        [overrides.forever, overrides.unchecked, overrides.due_now, overrides.refill] =
            [given.forever, given.unchecked, given.dueNow, given.refill].map(|flag| flag == Some(true));
        overrides
    }
}

impl From<RecordFilter> for chain::RecordFilter {
    fn from(given: RecordFilter) -> Self {
        let mut filter = Self::default();
        (filter.owner, filter.status) = (given.owner.map(|it| it.0), given.status);
        (filter.due, filter.on_hold) = (given.due == Some(true), given.onHold == Some(true));
        (filter.since, filter.before) = (given.since.map(|it| it.0), given.before.map(|it| it.0));
        filter
    }
}

impl<'de> Deserialize<'de> for Names {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Attributes::from_names(Vec::<String>::deserialize(deserializer)?).map(Self).map_err(Error::custom)
    }
}

impl<'de> Deserialize<'de> for Submission {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Js(object) = Js::deserialize(deserializer)?;
        ensure_only_keys(&object, &[&["content", "access"], Terms::KEYS])?;
        Ok(Self(nested(object.clone())?, nested(object)?))
    }
}

/// Tells `null` from a value that is left out.
fn given<'de, D: Deserializer<'de>, T: DeserializeOwned>(deserializer: D) -> Result<Option<OrNull<T>>, D::Error> {
    let Js(value) = Js::deserialize(deserializer)?;
    (!value.is_undefined()).then(|| nested(value)).transpose()
}

fn misplaced<'de, D: Deserializer<'de>>(_: D) -> Result<(), D::Error> {
    Err(Error::custom("the readers and the retention are no part of who may edit. Give them among the options"))
}
