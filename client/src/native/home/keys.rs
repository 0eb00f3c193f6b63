//! Attribute keys, and the secrets of the CA and the token service. None is ever overwritten.

use super::Home;
use crate::{
    Account, AccountId, Chain, Error, KeyError, Keystore, Result, SharedOpener, Source,
    chain::blake2_256,
    error::AtPath,
    files::{self, NewFile},
};
use async_trait::async_trait;
use cdedit_primitives::{
    envelope::Opener,
    keyring::{KeyFile, Keyring},
    pch::{ChainId, MasterSecret, PublicParams},
    service::{ServiceKey, ServiceSecret},
};
use codec::Encode;
use rand::rngs::OsRng;
use std::{
    fmt::Display,
    fs, io,
    path::{Path, PathBuf},
    sync::Arc,
};
use zeroize::Zeroizing;

/// A key file that is written but has not yet taken its place.
pub(crate) struct StagedKeyring {
    path: PathBuf,
    file: NewFile,
    in_home: bool,
}

impl Home {
    /// The account's full key file and its read-only one, as far as this home has them.
    pub fn key_files(&self, chain: ChainId, holder: &AccountId) -> Result<Vec<KeyFile>> {
        let read = |path: &PathBuf| self.parsed_secret(path, KeyFile::from_text).transpose();
        self.key_paths(chain, holder).iter().filter_map(read).collect()
    }

    /// Whether there is a key file of either kind. None is opened.
    fn has_key(&self, chain: ChainId, holder: &AccountId) -> bool {
        self.key_paths(chain, holder).iter().any(|path| path.exists())
    }

    fn parsed_secret<T, E: Display>(&self, path: &Path, parse: fn(&[u8]) -> Result<T, E>) -> Result<Option<T>> {
        self.stored_secret(path)?
            .map(|bytes| parse(&bytes).map_err(|error| Error::damaged(path, error)))
            .transpose()
    }

    fn archive<T, E: Display>(&self, current: &Path, read: fn(&[u8]) -> Result<T, E>) -> Vec<T> {
        let paths: Vec<_> = (1..).map(|nth| archive_of(current, nth)).take_while(|path| path.exists()).collect();
        paths.iter().rev().filter_map(|path| self.parsed_secret(path, read).ok()?).collect()
    }

    /// Copies a key file into this home, and archives the holder's earlier one of its kind. Returns the keys
    /// and their holder. With `expected`, a key for another account is refused.
    pub fn import_key_file(&self, source: Source, expected: Option<&AccountId>) -> Result<(KeyFile, AccountId)> {
        let (file, holder) = self.read_key_file(source, expected)?;
        self.stage_keyring(&file, &holder, None)?.install().map(|_| (file, holder))
    }

    fn read_key_file(&self, source: Source, expected: Option<&AccountId>) -> Result<(KeyFile, AccountId)> {
        let path = source.name().to_owned();
        let file = KeyFile::from_text(&self.read_secret(source)?).map_err(|error| Error::damaged(&path, error))?;
        let holder = <[u8; 32]>::try_from(file.holder()).map(AccountId::from).ok();
        let holder = holder.filter(|holder| expected.is_none_or(|expected| expected == holder));
        Ok((file, holder.ok_or(KeyError::ForeignKey("to another account".into()))?))
    }

    /// Makes a key for the token service, and saves its secret beside any earlier ones.
    pub fn create_service_key(&self) -> Result<ServiceKey> {
        let secret = ServiceSecret::generate(&mut OsRng);
        self.write_secret(&self.service_file(&secret.key()), &secret.to_bytes())?;
        Ok(secret.key())
    }

    pub(crate) fn service_secret(&self, key: &ServiceKey) -> Result<Option<ServiceSecret>> {
        self.parsed_secret(&self.service_file(key), ServiceSecret::from_bytes)
    }

    pub(crate) fn save_master_secret(&self, params: &PublicParams, secret: &MasterSecret) -> Result<()> {
        self.write_secret(&self.master_file(params), &secret.to_bytes())
    }

    pub(crate) fn master_secret(&self, params: &PublicParams) -> Result<Option<MasterSecret>> {
        self.parsed_secret(&self.master_file(params), MasterSecret::from_bytes)
    }

    /// Writes keys for this home, or for the new file `out`.
    pub(crate) fn stage_keyring(
        &self,
        keys: &KeyFile,
        holder: &AccountId,
        out: Option<&Path>,
    ) -> Result<StagedKeyring> {
        let [full, read_only] = self.key_paths(keys.chain(), holder);
        let path = out.map_or(if keys.editing().is_some() { full } else { read_only }, Path::to_owned);
        let file = match out {
            Some(out) => NewFile::create(out)?,
            None => files::create_directory_of(&path).and_then(|()| NewFile::replacing(&path))?,
        };
        let file = self.stage_secret(file, &path, keys.to_text().as_bytes())?;
        Ok(StagedKeyring { path, file, in_home: out.is_none() })
    }

    fn keyring_file(&self, chain: ChainId, holder: &AccountId) -> PathBuf {
        self.path.join("keys").join(hex::encode(&chain.0[..8])).join(format!("{holder}.key"))
    }

    /// Those of the full key and of the read-only one.
    fn key_paths(&self, chain: ChainId, holder: &AccountId) -> [PathBuf; 2] {
        let full = self.keyring_file(chain, holder);
        [full.clone(), full.with_extension("read-only.key")]
    }

    fn master_file(&self, params: &PublicParams) -> PathBuf {
        self.path.join("ca").join(format!("epoch-{}-{}.secret", params.epoch, fingerprint(params)))
    }

    fn service_file(&self, key: &ServiceKey) -> PathBuf {
        self.path.join("service").join(format!("{}.secret", fingerprint(key)))
    }
}

#[async_trait]
impl Keystore for Home {
    fn keyring(&self, chain: ChainId, holder: &AccountId) -> Result<Keyring> {
        match self.parsed_secret(&self.keyring_file(chain, holder), Keyring::from_text)? {
            Some(keyring) => Ok(keyring),
            None if self.has_key(chain, holder) => Err(KeyError::ReadOnlyKey(*holder).into()),
            None => Err(KeyError::NoKey(*holder).into()),
        }
    }

    fn openers(&self, chain: ChainId, holder: &AccountId) -> Result<Vec<SharedOpener>> {
        self.key_files(chain, holder).map(opener)
    }

    fn epochs(&self, chain: ChainId, holder: &AccountId) -> Result<Vec<u32>> {
        Ok(self.key_files(chain, holder)?.iter().flat_map(KeyFile::epochs).collect())
    }

    async fn account_at(&self, id: &AccountId, chain: &Chain) -> Result<Account> {
        self.signing_account(id, chain).await
    }

    fn archived_keyrings(&self, chain: ChainId, holder: &AccountId) -> Vec<Keyring> {
        self.archive(&self.keyring_file(chain, holder), Keyring::from_text)
    }

    fn archived_openers(&self, chain: ChainId, holder: &AccountId) -> Vec<SharedOpener> {
        opener(
            self.key_paths(chain, holder).iter().flat_map(|path| self.archive(path, KeyFile::from_text)).collect(),
        )
    }

    /// A file that would take a passphrase is taken to have the account's part.
    fn may_read_own_records(&self, chain: ChainId, holder: &AccountId, epoch: u32) -> bool {
        let covers = |keys: KeyFile| keys.reads_own_records() && keys.epochs().contains(&epoch);
        self.key_paths(chain, holder)
            .iter()
            .filter_map(|path| std::fs::read(path).ok())
            .map(Zeroizing::new)
            .any(|file| file.starts_with(super::AGE_MAGIC) || KeyFile::from_text(&file).is_ok_and(covers))
    }
}

fn opener(files: Vec<KeyFile>) -> Vec<SharedOpener> {
    if files.is_empty() { Vec::new() } else { vec![Arc::new(Opener::new(files).into())] }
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
