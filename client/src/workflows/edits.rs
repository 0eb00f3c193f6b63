//! Correcting and erasing records.

use super::{Client, Storing, compute, tokens::Need};
use crate::{
    Error, Result, Source,
    chain::{Call, View},
    error::within_limit,
    outbox::{Entry, await_erasure},
    text::describe_access,
};
use cdedit_primitives::{
    keyring::Keyring,
    ledger::*,
    pch::{self, Trapdoor},
    policy::Credentials,
};
use futures::{StreamExt, TryStreamExt, stream};
use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

/// How many targets are unlocked at once.
const UNLOCKS: usize = 4;

type Trapdoors = BTreeMap<Target, Trapdoor>;

/// What to make of one record.
#[derive(Clone)]
pub struct Change {
    record: RecordId,
    content: Option<Source>,
}

impl Change {
    /// Gives the record new content.
    pub fn replace(record: RecordId, content: Source) -> Self {
        Self { record, content: Some(content) }
    }

    /// Leaves the record with no content.
    pub fn erase(record: RecordId) -> Self {
        Self { record, content: None }
    }
}

/// A version that is final, and whose predecessor is gone from the node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edited {
    /// The record.
    pub record: RecordId,
    /// Its new version.
    pub version: Version,
    /// The token that was used. `None` if the version was there already.
    pub token: Option<TokenId>,
}

/// Edits that are ready to be opened.
pub(super) struct Batch {
    pub edits: Vec<Edit>,
    /// The contents that they replace.
    pub erases: Vec<ContentId>,
}

impl Batch {
    pub fn edited(&self, token: TokenId) -> impl Iterator<Item = Edited> {
        self.edits.iter().map(move |edit| Edited {
            record: edit.record,
            version: edit.replaces + 1,
            token: Some(token),
        })
    }
}

impl Client {
    /// Makes all the changes in one extrinsic, or none. Without `token`, it gets one for just these.
    pub async fn edit(
        &self,
        changes: Vec<Change>,
        token: Option<TokenId>,
        storing: &Storing,
    ) -> Result<Vec<Edited>> {
        let view = self.chain.best().await?;
        let overview = view.overview().await?;
        within_limit("edits in one extrinsic", changes.len(), overview.limits.batch_edits)?;
        let request: Vec<_> = changes.iter().map(|change| (change.record, change.content.is_some())).collect();
        let mut entry = self.start_entry("edit", &request, storing)?;
        let mut outcomes = Vec::new();
        for Change { record, content } in changes {
            let commitment = content.map(|content| entry.add(content.read(overview.limits.content_bytes)?));
            outcomes.push((record, commitment.transpose()?.map_or(Outcome::Erase, Outcome::Replace)));
        }
        if outcomes.is_empty() {
            return Err(Error::NothingToDo);
        }
        if let Some(uses) = self.complete_entry(&mut entry, storing)? {
            return recovered_edits(&view, &request, uses).await;
        }

        let mut need = Need::for_records(outcomes.iter().map(|(record, _)| *record), token);
        self.check_need(&need, &view, &overview).await?;
        let trapdoors = self.unlock_all(need.targets.iter().collect()).await?;
        let (edited, erases) = loop {
            let token = self.lease(&need).await?;
            let result = self.apply(token, &outcomes, &trapdoors, &mut entry).await;
            if let Some(result) = self.settle(&mut need, token, result).await {
                break result?;
            }
        };
        entry.close()?;
        await_erasure(&self.chain, &erases).await?;
        Ok(edited)
    }

    /// Erases any number of records, under `token` or else under as few as the account's level and the
    /// service's rules allow. Records that are erased already are left alone, so it can be run again.
    pub async fn erase(&self, records: &BTreeSet<RecordId>, token: Option<TokenId>) -> Result<Vec<Edited>> {
        let (mut done, mut live) = (Vec::new(), Vec::new());
        for record in records.iter().copied() {
            match self.chain.finalized().await?.record(record).await? {
                Record { state: RecordState::Erased, version, .. } => {
                    done.push(Edited { record, version, token: None })
                }
                _ => live.push(record),
            }
        }
        if live.is_empty() {
            return Ok(done);
        }
        let view = self.chain.best().await?;
        let overview = view.overview().await?;
        let limits = overview.limits;
        let mut per_token = match (token, self.level(&view).await?) {
            (Some(_), _) => {
                within_limit("edits of a token", live.len(), limits.token_edits).map(|()| limits.token_edits)?
            }
            (None, Level::OneRecord) => 1,
            (None, _) => limits.token_edits,
        } as usize;
        self.check_need(&Need::for_records(live.iter().copied().take(per_token), token), &view, &overview).await?;
        let open = view.member(&self.id()).await?.map_or(0, |member| member.open_tokens.len());
        // Half the account's room, so that its other commands can go on.
        let at_once = ((limits.open_tokens as usize).saturating_sub(open) / 2).max(1);
        let trapdoors = self.unlock_all(live.iter().copied().map(Target::Record).collect()).await?;

        // The service's largest token lies between these sizes, once it has refused one.
        let (mut granted, mut refused) = (1usize, None);
        while !live.is_empty() {
            let groups: Vec<_> = live.chunks(per_token).take(at_once).collect();
            let erasures: Vec<_> =
                groups.iter().map(|group| self.erase_group(group, token, &trapdoors, limits.batch_edits)).collect();
            let mut erased = BTreeSet::new();
            for (group, result) in groups.iter().zip(futures::future::join_all(erasures).await) {
                match result {
                    Err(Error::Rejected { reason: Rejection::TooManyEdits, .. }) if group.len() > granted => {
                        refused = Some(group.len());
                    }
                    result => {
                        done.extend(result?);
                        erased.extend(group.iter().copied());
                        granted = granted.max(group.len());
                    }
                }
            }
            live.retain(|record| !erased.contains(record));
            per_token = refused.map_or(per_token, |refused| granted.midpoint(refused));
        }
        done.sort_by_key(|edited| edited.record);
        Ok(done)
    }

    /// The trapdoor of a record or block, from this account's key in the home.
    pub async fn unlock(&self, target: Target) -> Result<Trapdoor> {
        let keyring = Arc::new(self.home.keyring(self.chain.id(), &self.id())?);
        self.unlock_with(keyring, target).await
    }

    async fn unlock_all(&self, targets: Vec<Target>) -> Result<Trapdoors> {
        let keyring = Arc::new(self.home.keyring(self.chain.id(), &self.id())?);
        let unlock = |target| {
            let keyring = keyring.clone();
            async move { Ok((target, self.unlock_with(keyring, target).await?)) }
        };
        stream::iter(targets).map(unlock).buffered(UNLOCKS).try_collect().await
    }

    async fn unlock_with(&self, keyring: Arc<Keyring>, target: Target) -> Result<Trapdoor> {
        let view = self.chain.best().await?;
        let chameleon = match target {
            Target::Record(id) => match view.record(id).await? {
                Record { state: RecordState::Removed, .. } => return Err(Error::Removed(id)),
                record => record.hash,
            },
            Target::Block(index) => view.block(index).await?.chameleon,
        };
        let (chameleon, capsule) = chameleon.zip(view.capsule(target).await?).ok_or(Error::Immutable(target))?;
        let params = view.params(chameleon.epoch).await?.ok_or(Error::NoEpoch)?;
        compute(move || {
            let key =
                keyring.key(chameleon.epoch).ok_or(Error::NoKeyForEpoch { target, epoch: chameleon.epoch })?;
            if !capsule.access.allows(key.credentials()) {
                let Credentials { attributes, identity } = key.credentials();
                let has = describe_access(attributes, identity.as_ref());
                let needs = describe_access(&capsule.access.policy, capsule.access.identity.as_ref());
                return Err(Error::NotSatisfied { target, has, needs });
            }
            Ok(pch::unlock(&params, key, &chameleon, &capsule)?)
        })
        .await
    }

    /// Opens each record to its outcome, on top of its version in the best block.
    async fn batch(&self, outcomes: &[(RecordId, Outcome)], trapdoors: &Trapdoors) -> Result<Batch> {
        let (view, preparer, author) = (self.chain.best().await?, self.preparer(), self.id());
        let mut batch = Batch { edits: Vec::new(), erases: Vec::new() };
        let mut latest = BTreeMap::new();
        for (record, outcome) in outcomes.iter().copied() {
            let (version, content) = match latest.get(&record) {
                Some(earlier_in_batch) => *earlier_in_batch,
                None => view.record(record).await.map(|now| (now.version, now.state.content()))?,
            };
            batch.edits.push(preparer.edit(&trapdoors[&Target::Record(record)], record, version, outcome, &author));
            batch.erases.extend(content);
            latest.insert(record, (version + 1, outcome.content(&author)));
        }
        Ok(batch)
    }

    async fn apply(
        &self,
        token: TokenId,
        outcomes: &[(RecordId, Outcome)],
        trapdoors: &Trapdoors,
        entry: &mut Entry,
    ) -> Result<(Vec<Edited>, Vec<ContentId>)> {
        let batch = self.batch(outcomes, trapdoors).await?;
        self.deliver(entry, Call::cdedit("edit", (token, &batch.edits))).await?;
        Ok((batch.edited(token).collect(), batch.erases))
    }

    /// Erases records under one token, in as many extrinsics as that takes.
    async fn erase_group(
        &self,
        records: &[RecordId],
        given: Option<TokenId>,
        trapdoors: &Trapdoors,
        per_call: u32,
    ) -> Result<Vec<Edited>> {
        let outcomes: Vec<_> = records.iter().map(|record| (*record, Outcome::Erase)).collect();
        let mut need = Need::for_records(records.iter().copied(), given);
        loop {
            let token = self.lease(&need).await?;
            let erase = async {
                let batch = self.batch(&outcomes, trapdoors).await?;
                let calls: Vec<_> = batch
                    .edits
                    .chunks(per_call as usize)
                    .map(|edits| Call::cdedit("edit", (token, edits)))
                    .collect();
                for mut pending in self.chain.send_all(&self.account, calls).await? {
                    pending.finalized().await?.success()?;
                }
                await_erasure(&self.chain, &batch.erases).await?;
                Ok(batch.edited(token).collect())
            };
            let result = erase.await;
            if let Some(result) = self.settle(&mut need, token, result).await {
                return result;
            }
        }
    }
}

/// The versions that an interrupted run made. `request` has each record, and whether it got content.
async fn recovered_edits(view: &View, request: &[(RecordId, bool)], uses: Vec<ContentUse>) -> Result<Vec<Edited>> {
    let (mut uses, mut edited) = (uses.into_iter(), Vec::new());
    for (record, has_content) in request.iter().copied() {
        let version = match has_content.then(|| uses.next()).flatten() {
            Some(ContentUse::Record { version, .. }) => version,
            _ => view.record(record).await?.version,
        };
        edited.push(Edited { record, version, token: None });
    }
    Ok(edited)
}
