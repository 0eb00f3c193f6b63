//! Attribute keys, and the secrets of the CA and the token service. None is ever overwritten.

use super::Home;
use crate::{
    AccountId, Error, Result, Source,
    chain::blake2_256,
    error::AtPath,
    files::{self, NewFile},
};
use cdedit_primitives::{
    keyring::Keyring,
    pch::{ChainId, MasterSecret, PublicParams},
    service::{ServiceKey, ServiceSecret},
};
use codec::Encode;
use rand::rngs::OsRng;
use std::{
    fs, io,
    path::{Path, PathBuf},
};

/// A key file that is written but has not yet taken its place.
pub(crate) struct StagedKeyring {
    path: PathBuf,
    file: NewFile,
    in_home: bool,
}

impl Home {
    /// The attribute keys that this home has for an account on a chain.
    pub fn keyring(&self, chain: ChainId, holder: &AccountId) -> Result<Keyring> {
        let path = self.keyring_file(chain, holder);
        let bytes = self.stored_secret(&path)?.ok_or(Error::NoKey(*holder))?;
        Keyring::from_text(&bytes).map_err(|error| Error::damaged(&path, error))
    }

    /// The account's earlier keys that can still be read, newest first.
    pub(crate) fn archived_keyrings(&self, chain: ChainId, holder: &AccountId) -> Vec<Keyring> {
        let current = self.keyring_file(chain, holder);
        let paths: Vec<_> = (1..).map(|nth| archive_of(&current, nth)).take_while(|path| path.exists()).collect();
        paths.iter().rev().filter_map(|path| Keyring::from_text(&self.stored_secret(path).ok()??).ok()).collect()
    }

    /// Copies a key file into this home, and archives the holder's earlier one. Returns the keys and
    /// their holder. With `expected`, a key for another account is refused.
    pub fn import_keyring(&self, source: Source, expected: Option<&AccountId>) -> Result<(Keyring, AccountId)> {
        let path = source.name().to_owned();
        let keyring =
            Keyring::from_text(&self.read_secret(source)?).map_err(|error| Error::damaged(&path, error))?;
        let holder = <[u8; 32]>::try_from(keyring.holder()).map(AccountId::from).ok();
        let holder = holder.filter(|holder| expected.is_none_or(|expected| expected == holder));
        let holder = holder.ok_or(Error::ForeignKey("to another account"))?;
        self.stage_keyring(&keyring, &holder, None)?.install()?;
        Ok((keyring, holder))
    }

    /// Makes a key for the token service, and saves its secret beside any earlier ones.
    pub fn create_service_key(&self) -> Result<ServiceKey> {
        let secret = ServiceSecret::generate(&mut OsRng);
        self.write_secret(&self.service_file(&secret.key()), &secret.to_bytes())?;
        Ok(secret.key())
    }

    pub(crate) fn service_secret(&self, key: &ServiceKey) -> Result<Option<ServiceSecret>> {
        let path = self.service_file(key);
        let read = |bytes: &[u8]| ServiceSecret::from_bytes(bytes).map_err(|error| Error::damaged(&path, error));
        self.stored_secret(&path)?.map(|bytes| read(&bytes)).transpose()
    }

    pub(crate) fn save_master_secret(&self, params: &PublicParams, secret: &MasterSecret) -> Result<()> {
        self.write_secret(&self.master_file(params), &secret.to_bytes())
    }

    pub(crate) fn master_secret(&self, params: &PublicParams) -> Result<Option<MasterSecret>> {
        let path = self.master_file(params);
        let read = |bytes: &[u8]| MasterSecret::from_bytes(bytes).map_err(|error| Error::damaged(&path, error));
        self.stored_secret(&path)?.map(|bytes| read(&bytes)).transpose()
    }

    /// Writes keys for this home, or for the new file `out`.
    pub(crate) fn stage_keyring(
        &self,
        keyring: &Keyring,
        holder: &AccountId,
        out: Option<&Path>,
    ) -> Result<StagedKeyring> {
        let path = out.map_or_else(|| self.keyring_file(keyring.chain(), holder), Path::to_owned);
        let file = match out {
            Some(out) => NewFile::create(out)?,
            None => files::create_directory_of(&path).and_then(|()| NewFile::replacing(&path))?,
        };
        let file = self.stage_secret(file, &path, keyring.to_text().as_bytes())?;
        Ok(StagedKeyring { path, file, in_home: out.is_none() })
    }

    fn keyring_file(&self, chain: ChainId, holder: &AccountId) -> PathBuf {
        self.path.join("keys").join(hex::encode(&chain.0[..8])).join(format!("{holder}.key"))
    }

    fn master_file(&self, params: &PublicParams) -> PathBuf {
        self.path.join("ca").join(format!("epoch-{}-{}.secret", params.epoch, fingerprint(params)))
    }

    fn service_file(&self, key: &ServiceKey) -> PathBuf {
        self.path.join("service").join(format!("{}.secret", fingerprint(key)))
    }
}

impl StagedKeyring {
    /// Puts the file in place, and returns its path.
    pub fn install(self) -> Result<PathBuf> {
        if !self.in_home {
            return self.file.finish().map(|()| self.path);
        }
        for nth in 1.. {
            match fs::hard_link(&self.path, archive_of(&self.path, nth)) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => continue,
                Err(error) if error.kind() == io::ErrorKind::NotFound => break,
                archived => {
                    archived.at("archive", &self.path)?;
                    break;
                }
            }
        }
        self.file.finish_replacing().map(|()| self.path)
    }
}

fn archive_of(keyring_file: &Path, nth: u32) -> PathBuf {
    keyring_file.with_extension(format!("key.{nth}.old"))
}

/// Names a secret's file after its public half, so that the chain says which file to read.
fn fingerprint(public: &impl Encode) -> String {
    hex::encode(&blake2_256(&public.encode()).0[..8])
}
