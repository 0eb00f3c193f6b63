//! The certificate authority's work that involves secrets.
//!
//! Each step returns its call unsent, since the CA may be a multisig.

use super::compute;
use crate::{AccountId, Chain, Error, Home, Result, chain::Call, home::StagedKeyring};
use cdedit_primitives::{dev, keyring::Keyring, pch, policy::Credentials};
use codec::Encode;
use rand::rngs::OsRng;
use std::path::{Path, PathBuf};

/// A member's new keys, which wait until the chain has their credentials.
pub struct KeyIssue {
    call: Call,
    staged: StagedKeyring,
}

impl KeyIssue {
    /// The call that records the credentials. A change of them revokes the member's tokens.
    pub fn call(&self) -> Call {
        self.call.clone()
    }

    /// Puts the key file in place, and returns its path.
    pub fn deliver(self) -> Result<PathBuf> {
        self.staged.install()
    }
}

impl Home {
    /// Runs Setup for `epoch`, saves its secret, and returns the call that publishes its parameters.
    pub fn prepare_epoch(&self, epoch: u32, max_repeats: u8) -> Result<Call> {
        let (params, secret) = pch::setup(epoch, max_repeats, &mut OsRng)?;
        self.save_master_secret(&params, &secret)?;
        Ok(Call::cdedit("start_epoch", params))
    }

    /// Runs KeyGen for every epoch. The keys go to the new file `out`, or else into this home.
    pub async fn prepare_key(
        &self,
        chain: &Chain,
        holder: AccountId,
        credentials: Credentials,
        out: Option<&Path>,
    ) -> Result<KeyIssue> {
        let view = chain.best().await?;
        let overview = view.overview().await?;
        credentials.check(&overview.limits.policy)?;
        view.member(&holder).await?.ok_or(Error::NotMember(holder))?;
        let mut secrets = Vec::new();
        for epoch in 0..overview.epochs.max(1) {
            let params = view.params(epoch).await?.ok_or(Error::NoEpoch)?;
            let public = || (overview.development && params == dev::params()).then(|| dev::setup().1);
            secrets.push(self.master_secret(&params)?.or_else(public).ok_or(Error::NoMasterSecret(epoch))?);
        }
        let call = Call::cdedit("set_credentials", (holder, &credentials));
        let generate =
            move || secrets.iter().map(|secret| pch::key_gen(secret, &credentials, &mut OsRng)).collect();
        let keys: Result<Vec<_>, _> = compute(generate).await;
        let keyring = Keyring::new(chain.id(), holder.encode(), keys?);
        Ok(KeyIssue { call, staged: self.stage_keyring(&keyring, &holder, out)? })
    }
}
