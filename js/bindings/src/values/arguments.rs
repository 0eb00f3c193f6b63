//! What callers say.

use super::*;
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

#[derive(Serialize, Deserialize, Tsify)]
pub struct Roles {
    owner: bool,
    sealer: bool,
    /// Null for a member who never was a modifier, or is out.
    #[tsify(type = "{ level: Level; ceiling: Level } | null")]
    modifier: Option<Rank>,
}

#[derive(Serialize, Deserialize)]
struct Rank {
    level: Parsed<ledger::Level>,
    ceiling: Parsed<ledger::Level>,
}

/// The safeguards to set aside. Each refuses what is most likely a slip, and could not be undone.
#[derive(Clone, Copy, Default, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Overrides {
    /// Stores an immutable record although the chain has no block policy, so that nothing can ever remove it.
    #[tsify(optional)]
    forever: Option<bool>,
    /// Stores content without knowing that the right members can edit and read it.
    #[tsify(optional)]
    unchecked: Option<bool>,
    /// Sets a retention time that has come already.
    #[tsify(optional)]
    due_now: Option<bool>,
    /// Gives content to a record that was erased.
    #[tsify(optional)]
    refill: Option<bool>,
}

/// How a new content is stored.
#[derive(Clone, Default, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Terms {
    /// A policy such as `nurse and ward-7`. A new record is then encrypted for it and for the owner. By default it is public.
    #[serde(default, deserialize_with = "given")]
    #[tsify(type = "string | null", optional)]
    readers: Option<OrNull<Parsed<Policy>>>,
    /// When a submitted record is due for erasure. By default it never is.
    #[serde(default, deserialize_with = "given")]
    #[tsify(type = "Time | null", optional)]
    retain_until: Option<OrNull<Time>>,
    /// The names, addresses and numbers of those whom it is about. A search finds it by them, also if it is a scan.
    #[tsify(optional)]
    about: Option<Vec<String>>,
    /// The name of its file, which is kept with a picture, a document or anything else that is no plain text.
    #[tsify(optional)]
    file_name: Option<String>,
    /// Whether a correction keeps no label of the content that it replaces.
    #[tsify(optional)]
    unlabelled: Option<bool>,
    /// On how many nodes it must be before success is reported. By default two, where as many are listed.
    #[tsify(optional)]
    replicas: Option<u32>,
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

/// What is inserted beside a removal gets the owner, the retention time and the readers of what is removed.
#[derive(Deserialize, Tsify)]
pub struct BlockChange {
    /// The records to take out of the block. Their content is erased.
    #[tsify(optional)]
    remove: Option<Vec<u64>>,
    /// The contents to append, as immutable records. They are the editor's if nothing is removed.
    #[tsify(optional)]
    insert: Option<Vec<Bytes>>,
    /// Who may read those.
    #[tsify(type = "string | null", optional)]
    readers: Option<Parsed<Policy>>,
    /// The block's version that it replaces, and no later one. By default, that which the block has at the call.
    #[tsify(optional)]
    version: Option<u32>,
}

/// What a record must be to be listed.
#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct RecordFilter {
    #[tsify(optional)]
    owner: Option<Address>,
    #[tsify(type = "RecordStatus", optional)]
    status: Option<Parsed<Status>>,
    /// Due, whether on hold or not.
    #[tsify(optional)]
    due: Option<bool>,
    #[tsify(optional)]
    on_hold: Option<bool>,
    /// Submitted at this time or later.
    #[tsify(optional)]
    since: Option<Time>,
    #[tsify(optional)]
    before: Option<Time>,
}

/// A new record with its own terms, from one object.
pub struct Submission(NewRecord, Terms);

impl Terms {
    /// With `common` for whatever these leave out.
    pub fn or(self, common: &Self) -> Self {
        let common = common.clone();
        Self {
            readers: self.readers.or(common.readers),
            retain_until: self.retain_until.or(common.retain_until),
            about: self.about.or(common.about),
            ..common
        }
    }

    pub fn storing(&self) -> Storing {
        let (terms, mut storing) = (self.clone(), Storing::default());
        storing.readers = terms.readers.and_then(|readers| Some(readers.0?.0));
        storing.retention =
            terms.retain_until.and_then(|until| Some(Retention::Until(Date::from_moment(until.0?.0))));
        (storing.about, storing.unlabelled) = (terms.about.unwrap_or_default(), terms.unlabelled == Some(true));
        storing.replicas = terms.replicas.unwrap_or_default();
        storing
    }

    pub fn source(&self, Bytes(bytes): Bytes) -> Source {
        match &self.file_name {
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
            Self { file_name: own.file_name.clone(), ..own.or(self) }.record(new.content, new.access.0)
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

    pub fn block_change(&self, block: u64, change: ExactBlockChange) -> (cdedit_client::BlockChange, Storing) {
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
    pub fn checked(self) -> crate::error::Result<ledger::Targets> {
        Ok(match self {
            Self::Blocks { first, count } => ledger::Targets::Blocks { first, count },
            Self::Records(ids) => {
                let too_many =
                    |_| crate::error::Failure::invalid("a token has no room for so many records. Use fewer");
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

impl From<Roles> for ledger::Roles {
    fn from(Roles { owner, sealer, modifier }: Roles) -> Self {
        Self {
            owner,
            sealer,
            modifier: modifier.map(|it| ledger::Rank { level: it.level.0, ceiling: it.ceiling.0 }),
        }
    }
}

impl From<ledger::Roles> for Roles {
    fn from(ledger::Roles { owner, sealer, modifier }: ledger::Roles) -> Self {
        Self {
            owner,
            sealer,
            modifier: modifier.map(|it| Rank { level: Parsed(it.level), ceiling: Parsed(it.ceiling) }),
        }
    }
}

impl From<Overrides> for cdedit_client::Overrides {
    fn from(Overrides { forever, unchecked, due_now, refill }: Overrides) -> Self {
        let mut overrides = Self::default();
        [overrides.forever, overrides.unchecked, overrides.due_now, overrides.refill] =
            [forever, unchecked, due_now, refill].map(|given| given == Some(true));
        overrides
    }
}

impl From<RecordFilter> for chain::RecordFilter {
    fn from(given: RecordFilter) -> Self {
        let mut filter = Self::default();
        (filter.owner, filter.status) = (given.owner.map(|it| it.0), given.status.map(|it| it.0));
        (filter.due, filter.on_hold) = (given.due == Some(true), given.on_hold == Some(true));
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
        ensure_only_keys(&object, &["content access", TERMS])?;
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
