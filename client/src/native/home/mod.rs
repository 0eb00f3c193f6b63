//! A user's folder: accounts, keys, the CA's and the token service's secrets, and the outbox.

mod accounts;
mod error;
mod keys;
mod storage;

pub use self::error::HomeError;
pub(crate) use self::keys::StagedKeyring;

use crate::{
    Account, Chain, Client, Error, InputError, Reader, Result, Source,
    error::AtPath,
    files::{self, NewFile},
    outbox::Outbox,
};
use age::{DecryptError, scrypt, secrecy::SecretString};
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    sync::Arc,
};
use zeroize::Zeroizing;

/// How every file that age has encrypted begins.
const AGE_MAGIC: &[u8] = b"age-encryption.org/";
/// Far more than the largest key file.
const MAX_SECRET_BYTES: u32 = 64 << 20;
/// scrypt's cost, as a power of two. It takes 64 MiB of memory.
const WORK_FACTOR: u8 = 16;
/// The highest cost at which the `age` command encrypts on a fast machine.
const MAX_WORK_FACTOR: u8 = 22;

type AskPassphrase = dyn Fn(&Path, bool) -> io::Result<Zeroizing<String>> + Send + Sync;

/// A user's folder. It is made when something is first written to it.
#[derive(Clone)]
pub struct Home {
    path: PathBuf,
    passphrase: Option<Arc<AskPassphrase>>,
    protect: bool,
    accept_rollback: bool,
}

impl Home {
    /// The home at `path`.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), passphrase: None, protect: false, accept_rollback: false }
    }

    /// `cdedit` in the user's data folder, if there is one.
    pub fn default_path() -> Option<PathBuf> {
        Some(dirs::data_local_dir()?.join("cdedit"))
    }

    /// Sets where passphrases come from. `ask` gets the file, and whether that is a new one.
    pub fn with_passphrase(
        self,
        ask: impl Fn(&Path, bool) -> io::Result<Zeroizing<String>> + Send + Sync + 'static,
    ) -> Self {
        Self { passphrase: Some(Arc::new(ask)), ..self }
    }

    /// Whether to encrypt the secrets that are written from now on.
    pub fn protecting(self, protect: bool) -> Self {
        Self { protect, ..self }
    }

    /// Whether to take a chain as it is, even if it lacks the last final block that this home has seen of it.
    pub fn accepting_rollback(self, accept_rollback: bool) -> Self {
        Self { accept_rollback, ..self }
    }

    /// Has a connection refuse to send, with `TurnedBack`, if its chain lacks the last final block that this
    /// home has seen of it. [`Client::start`](crate::Client::start) does this.
    pub async fn watch(&self, chain: &Chain) -> Result<()> {
        chain.keep_checkpoint(Arc::new(self.clone()), self.accept_rollback).await
    }

    /// This home's outbox.
    pub fn outbox(&self) -> Outbox {
        Outbox::new(Arc::new(self.clone()))
    }

    /// Reads with this home's keys, for the account that `chain` presents.
    pub fn reader(&self, chain: &Chain) -> Reader {
        Reader::with_keys(chain, Arc::new(self.clone()))
    }

    pub(crate) fn client(&self, chain: &Chain, account: Account) -> Client {
        Client::new(chain, self.outbox(), Arc::new(self.clone()), account)
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Reads a secret file, and decrypts it if it has a passphrase.
    pub fn read_secret(&self, source: Source) -> Result<Zeroizing<Vec<u8>>> {
        let path = source.name().to_owned();
        let bytes = Zeroizing::new(source.read(MAX_SECRET_BYTES).map_err(|error| match error {
            Error::Input(InputError::ContentTooLarge { .. }) => {
                Error::damaged(&path, "this is too large to be a key. Check the file")
            }
            other => other,
        })?);
        if !bytes.starts_with(AGE_MAGIC) {
            return Ok(bytes);
        }
        let mut identity = scrypt::Identity::new(self.ask_passphrase(&path, false)?);
        identity.set_max_work_factor(MAX_WORK_FACTOR);
        match age::decrypt(&identity, &bytes) {
            Ok(secret) => Ok(Zeroizing::new(secret)),
            Err(DecryptError::DecryptionFailed | DecryptError::KeyDecryptionFailed) => {
                Err(HomeError::WrongPassphrase(path).into())
            }
            Err(error) => {
                Err(Error::damaged(&path, format_args!("it does not decrypt ({error}). Get another copy")))
            }
        }
    }

    /// Writes a secret into a file that has no name yet.
    pub(crate) fn stage_secret(&self, mut file: NewFile, path: &Path, secret: &[u8]) -> Result<NewFile> {
        if self.protect {
            let mut recipient = scrypt::Recipient::new(self.ask_passphrase(path, true)?);
            recipient.set_work_factor(WORK_FACTOR);
            age::encrypt(&recipient, secret).map_err(io::Error::other).and_then(|sealed| file.write_all(&sealed))
        } else {
            file.write_all(secret)
        }
        .at("write", path)?;
        Ok(file)
    }

    fn write_secret(&self, path: &Path, secret: &[u8]) -> Result<()> {
        files::create_directory_of(path)?;
        self.stage_secret(NewFile::create(path)?, path, secret)?.finish()
    }

    /// A secret of this home, or `None` if there is no such file.
    fn stored_secret(&self, path: &Path) -> Result<Option<Zeroizing<Vec<u8>>>> {
        path.try_exists().at("read", path)?.then(|| self.read_secret(Source::File(path.into()))).transpose()
    }

    fn ask_passphrase(&self, path: &Path, is_new: bool) -> Result<SecretString> {
        let none = |cause: String| Error::Home(HomeError::NoPassphrase { path: path.into(), cause });
        let ask = self.passphrase.as_ref().ok_or_else(|| none("none was given".into()))?;
        let passphrase = ask(path, is_new).map_err(|error| none(error.to_string()))?;
        if passphrase.is_empty() { Err(none("it is empty".into())) } else { Ok(passphrase.as_str().into()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_protected_secret_opens_with_its_passphrase_alone() {
        let directory = tempfile::tempdir().unwrap();
        let plain = Home::new(directory.path());
        let with =
            |passphrase: &'static str| plain.clone().with_passphrase(move |_, _| Ok(passphrase.to_string().into()));
        let path = directory.path().join("secret");
        with("right").protecting(true).write_secret(&path, b"the secret").unwrap();

        assert!(!std::fs::read(&path).unwrap().windows(10).any(|window| window == b"the secret"));
        assert_eq!(**with("right").stored_secret(&path).unwrap().unwrap(), *b"the secret");
        assert!(matches!(with("wrong").stored_secret(&path), Err(Error::Home(HomeError::WrongPassphrase(_)))));
        assert!(matches!(plain.stored_secret(&path), Err(Error::Home(HomeError::NoPassphrase { .. }))));
    }
}
