//! A key that opens envelopes, and no chameleon hash.

use crate::{
    curve::NativeBackend,
    fame::{self, Holder},
    pch::{self, MasterSecret},
    policy::{Attributes, Credentials, PolicyLimits},
    secret::random_seed,
};
use codec::{Decode, Encode};
use rand_core::{CryptoRng, RngCore};

/// A FAME key for one epoch, with a part for its holder's account and without the long-term trapdoor.
#[derive(Clone, Encode, Decode)]
pub struct ReadingKey {
    epoch: u32,
    max_repeats: u8,
    credentials: Credentials,
    fame: fame::SecretKey,
}

impl ReadingKey {
    pub(crate) fn generate(
        master: &MasterSecret,
        account: &[u8],
        attributes: Attributes,
        rng: &mut (impl RngCore + CryptoRng),
    ) -> Result<Self, pch::Error> {
        attributes.check(&PolicyLimits::CAPACITY)?;
        let (credentials, max_repeats) = (Credentials { attributes, identity: None }, master.max_repeats());
        let holder = Holder { credentials: &credentials, copies: max_repeats, account: Some(account) };
        let fame = master.fame().key_gen::<NativeBackend>(holder, &random_seed(rng));
        Ok(Self { epoch: master.epoch(), max_repeats, credentials, fame })
    }

    /// The epoch whose envelopes it can open.
    pub fn epoch(&self) -> u32 {
        self.epoch
    }

    /// The attributes that it reads by, beside its holder's own records.
    pub fn attributes(&self) -> &Attributes {
        &self.credentials.attributes
    }

    pub(crate) fn held_by<'a>(&'a self, account: &'a [u8]) -> (&'a fame::SecretKey, Holder<'a>) {
        (&self.fame, Holder { credentials: &self.credentials, copies: self.max_repeats, account: Some(account) })
    }
}

impl core::fmt::Debug for ReadingKey {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("ReadingKey").field("epoch", &self.epoch).finish_non_exhaustive()
    }
}
