//! Opening envelopes with one account's keys.

use super::{Audience, Envelope, EnvelopeKey, Error};
use crate::{keyring::KeyFile, pch::PublicParams};
use alloc::{boxed::Box, collections::BTreeMap, vec::Vec};
use codec::Encode;

/// How many decrypted capsules an opener keeps before it clears them all.
const CACHED_CAPSULES: usize = 1024;

/// A reader's keys. It decrypts each capsule once, however many envelopes carry it.
#[derive(Debug)]
pub struct Opener {
    files: Vec<KeyFile>,
    /// The keys are boxed, so that the map leaves no copies of them when it moves its entries.
    opened: BTreeMap<[u8; 32], Box<EnvelopeKey>>,
}

impl Opener {
    /// Opens with any one key of these files. The attributes of two keys never add up.
    pub fn new(files: Vec<KeyFile>) -> Self {
        Self { files, opened: BTreeMap::new() }
    }

    /// The content that `author` sealed for `audience`. `params` are those of [`Envelope::epoch`].
    pub fn open(
        &mut self,
        params: &PublicParams,
        audience: &Audience,
        author: &impl Encode,
        bytes: &[u8],
    ) -> Result<Vec<u8>, Error> {
        let envelope = Envelope::parse(bytes)?;
        let capsule = audience.bind(envelope.capsule);
        if !self.opened.contains_key(&capsule) {
            let key = self.recover(params, audience, &envelope)?;
            if self.opened.len() >= CACHED_CAPSULES {
                self.opened.clear();
            }
            self.opened.insert(capsule, Box::new(key));
        }
        self.opened[&capsule].open(author, &envelope)
    }

    fn recover(
        &self,
        params: &PublicParams,
        audience: &Audience,
        envelope: &Envelope,
    ) -> Result<EnvelopeKey, Error> {
        let mut failure = Error::NoKeyForEpoch(envelope.epoch());
        for key in self.files.iter().flat_map(|file| file.keys_for(envelope.epoch())) {
            match EnvelopeKey::recover(params, audience, envelope, key) {
                Ok(key) => return Ok(key),
                // Keep the error of an earlier key that satisfied the readers, since it tells the user more.
                Err(Error::NotAReader) if !matches!(failure, Error::NoKeyForEpoch(_)) => {}
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }
}
