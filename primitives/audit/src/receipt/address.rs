//! An account as a receipt's reader knows it.

use alloc::string::String;
use blake2::{Blake2b512, Digest};
use cdedit_crypto::serde_as_text;
use codec::{Decode, Encode};
use core::{fmt, str::FromStr};

/// The SS58 format of every CDEdit chain.
const PREFIX: u8 = 42;

/// A 32-byte account. As text it is its SS58 address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Address(pub [u8; 32]);

impl Address {
    fn to_ss58(self) -> String {
        let body = [&[PREFIX][..], &self.0].concat();
        let checksum = Blake2b512::new_with_prefix("SS58PRE").chain_update(&body).finalize();
        bs58::encode([&body, &checksum[..2]].concat()).into_string()
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.to_ss58())
    }
}

impl FromStr for Address {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut bytes = [0; 35];
        let account = bs58::decode(text).onto(&mut bytes).ok().and_then(|_| bytes[1..33].try_into().ok());
        account.map(Self).filter(|address| address.to_ss58() == text).ok_or("expected an SS58 address")
    }
}

serde_as_text!(Address);
