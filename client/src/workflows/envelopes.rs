//! Putting content into envelopes, before any of it reaches a disk or the node.

use super::Client;
use crate::{
    AccountId, Error, KeyError, Result, RuleError, SafeguardError,
    chain::View,
    outbox::{Entry, Intent},
    task::compute,
};
use cdedit_primitives::{
    envelope::{Audience, EnvelopeKey},
    ledger::{Commitment, Overview},
    policy::Policy,
};
use codec::Encode;
use rand::rngs::OsRng;
use std::{
    collections::{HashMap, hash_map},
    sync::Arc,
};
use zeroize::Zeroizing;

/// Fills outbox entries for one piece of work. It makes one capsule for each owner and policy.
pub(crate) struct Packer<'a> {
    client: &'a Client,
    keys: HashMap<Vec<u8>, Sealing>,
}

/// What all envelopes for one owner and policy share.
struct Sealing {
    key: EnvelopeKey,
    audience: Arc<(AccountId, Policy)>,
    /// Where the hash of each one's content starts.
    intent: Intent,
}

impl Client {
    pub(crate) fn packer(&self) -> Packer<'_> {
        Packer { client: self, keys: HashMap::new() }
    }

    /// Warns if this account could not read a new private record back.
    pub(crate) async fn warn_unless_readable(&self, view: &View, overview: &Overview<AccountId>) -> Result<()> {
        if !self.keystore.may_read_own_records(self.chain.id(), &self.id(), overview.epochs.saturating_sub(1)) {
            let id = self.id();
            let has_full_key = view.member(&id).await?.is_some_and(|member| member.credentials.is_some());
            let reads_by_it = has_full_key && !view.reading(&id).await?.full_key_barred;
            let lack = KeyError::OwnRecordsUnreadable { account: id, needs_read_only_key: !reads_by_it };
            log::warn!("{}.", Error::from(lack).with_advice());
        }
        Ok(())
    }

    /// Where a hash of private content starts. Without the account's secret, nobody can test a guess against it.
    pub(crate) fn secret_intent(&self) -> Intent {
        Intent::default().and(&self.account.0.derive_secret("cdedit-intent"))
    }
}

impl Packer<'_> {
    /// Saves a content in `entry`: as it is, or in an envelope for its record's owner and readers.
    pub async fn add(
        &mut self,
        entry: &mut Entry,
        content: Vec<u8>,
        private: Option<(AccountId, &Policy)>,
    ) -> Result<Commitment> {
        let Some((owner, readers)) = private else { return entry.add(content) };
        let (content, client) = (Zeroizing::new(content), self.client);
        let Sealing { key, audience, intent } = match self.keys.entry((owner, readers).encode()) {
            hash_map::Entry::Occupied(known) => known.into_mut(),
            hash_map::Entry::Vacant(place) => place.insert(Sealing {
                key: new_key(client, Audience::new(client.chain.id(), &owner, readers.clone())).await?,
                audience: Arc::new((owner, readers.clone())),
                intent: client.secret_intent().and(&readers.encode()),
            }),
        };
        entry.add_envelope(key.seal(&entry.author, &content, &mut OsRng)?, intent.and(&content), audience.clone())
    }
}

/// Under the newest epoch that allows the readers, since a later one may allow fewer repeats than their own did.
async fn new_key(client: &Client, audience: Audience) -> Result<EnvelopeKey> {
    let view = client.chain.latest().await?;
    let epochs = view.overview().await?.epochs;
    for epoch in (0..epochs).rev() {
        if let Some(params) = view.params(epoch).await?.filter(|params| audience.suits(params)) {
            if epoch + 1 < epochs && !client.overrides.unchecked {
                return Err(SafeguardError::OnlyOlderEpoch(epoch).into());
            }
            return Ok(compute(move || EnvelopeKey::generate(&params, &audience, &mut OsRng)).await?);
        }
    }
    Err(RuleError::NoEpoch.into())
}
