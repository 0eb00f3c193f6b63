//! Named accounts. `accounts/NAME.address` is public, and `accounts/NAME.secret` beside it can sign.

use super::{super::dev_accounts, Home};
use crate::{
    Account, AccountId, Chain, Error, FileError, HomeError, KeyError, Result,
    error::AtPath,
    files::{self, NewFile},
    format::TextFormat,
    parse_address,
    rows::decode_text,
};
use std::{
    io::Write,
    path::{Path, PathBuf},
    sync::Arc,
};
use zeroize::Zeroizing;

/// Each file has its value on the second line.
const FORMAT: TextFormat =
    TextFormat { magic: "cdedit-account", version: 1, if_damaged: "this is not a CDEdit account file. Restore it" };

impl Home {
    /// Saves an account's secret under a name that is free.
    pub fn add_account(&self, name: &str, secret: &str) -> Result<AccountId> {
        let id = Account::from_secret(secret)?.id();
        let known = self.saved_address(name)?;
        if known.is_some_and(|known| known != id) {
            return Err(FileError::Exists(self.account_file(name, "address")?).into());
        }
        let file = Zeroizing::new(format!("{}\n{}\n", FORMAT.heading(), secret.trim()));
        self.write_secret(&self.account_file(name, "secret")?, file.as_bytes())?;
        if known.is_none() {
            self.add_address(name, &id)?;
        }
        Ok(id)
    }

    /// Gives a name to an address.
    pub fn add_address(&self, name: &str, id: &AccountId) -> Result<()> {
        let path = self.account_file(name, "address")?;
        files::create_directory_of(&path)?;
        let mut file = NewFile::create(&path)?;
        writeln!(file, "{}\n{id}", FORMAT.heading()).at("write", &path)?;
        file.finish()
    }

    /// Each name with its address, in order of name.
    pub fn addresses(&self) -> Result<Vec<(String, AccountId)>> {
        let named = |path: PathBuf| Ok((files::stem(&path), read_address(&path)?));
        files::list(&self.path.join("accounts"), "address")?.into_iter().map(named).collect()
    }

    /// The file with the secret of the account of this name, if there is one.
    pub fn account_secret_file(&self, name: &str) -> Option<PathBuf> {
        self.account_file(name, "secret").ok().filter(|path| path.exists())
    }

    /// The address that `who` stands for: itself, a name in this home, or a development name.
    pub async fn address(&self, who: &str, chain: &Chain) -> Result<AccountId> {
        match self.known_address(who)? {
            Some(id) => Ok(id),
            None => development_account(who, chain)
                .await?
                .map(|account| account.id())
                .ok_or(Error::Home(HomeError::UnknownAccount(who.into()))),
        }
    }

    /// The account that `who` stands for, ready to sign.
    pub async fn account(&self, who: &str, chain: &Chain) -> Result<Account> {
        if let Some(account) = self.saved_account(who)? {
            return Ok(account);
        }
        match self.known_address(who)? {
            Some(id) => self.signing_account(&id, chain).await.map_err(|error| match error {
                Error::Key(KeyError::NoAccountSecret(_)) => Error::Key(KeyError::NoAccountSecret(who.into())),
                other => other,
            }),
            None => {
                development_account(who, chain).await?.ok_or(Error::Home(HomeError::UnknownAccount(who.into())))
            }
        }
    }

    /// The same connection, [presenting](Chain::presenting) the account that `who` stands for. Its secret is
    /// opened only if the node asks for a pass.
    pub fn presenting(&self, who: &str, chain: &Chain) -> Chain {
        let named = Arc::new((self.clone(), who.to_owned()));
        chain.presenting_found(move |chain| {
            let named = named.clone();
            Box::pin(async move { named.0.account(&named.1, &chain).await })
        })
    }

    pub(super) async fn signing_account(&self, id: &AccountId, chain: &Chain) -> Result<Account> {
        for (name, _) in self.addresses()?.iter().filter(|(_, address)| address == id) {
            if let Some(account) = self.saved_account(name)? {
                return Ok(account);
            }
        }
        let name = dev_accounts::name(id).unwrap_or_default();
        development_account(name, chain).await?.ok_or(Error::Key(KeyError::NoAccountSecret(id.to_string())))
    }

    /// As [`Self::address`], without the development names and so without a node.
    pub fn known_address(&self, who: &str) -> Result<Option<AccountId>> {
        match parse_address(who) {
            Some(id) => Ok(Some(id)),
            None if is_name(who) => self.saved_address(who),
            None => Ok(None),
        }
    }

    fn saved_address(&self, name: &str) -> Result<Option<AccountId>> {
        let path = self.account_file(name, "address")?;
        path.try_exists().at("read", &path)?.then(|| read_address(&path)).transpose()
    }

    fn saved_account(&self, name: &str) -> Result<Option<Account>> {
        let Ok(path) = self.account_file(name, "secret") else { return Ok(None) };
        let Some(bytes) = self.stored_secret(&path)? else { return Ok(None) };
        Account::from_secret(&value(&bytes, &path)?).map(Some).map_err(|error| Error::damaged(&path, error))
    }

    fn account_file(&self, name: &str, extension: &str) -> Result<PathBuf> {
        let path = self.path.join("accounts").join(format!("{}.{extension}", name.to_ascii_lowercase()));
        if is_name(name) { Ok(path) } else { Err(HomeError::BadAccountName(name.into()).into()) }
    }
}

/// Shorter than any address, and safe in a path.
fn is_name(text: &str) -> bool {
    (1..=40).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
}

async fn development_account(name: &str, chain: &Chain) -> Result<Option<Account>> {
    let Some(account) = dev_accounts::account(name) else { return Ok(None) };
    Ok(chain.finalized().await?.overview().await?.development.then_some(account))
}

fn read_address(path: &Path) -> Result<AccountId> {
    let address = value(&std::fs::read(path).at("read", path)?, path)?;
    parse_address(&address).ok_or_else(|| Error::damaged(path, "the address is damaged. Restore the file"))
}

fn text(bytes: &[u8], path: &Path) -> Result<Zeroizing<String>> {
    decode_text(bytes).map(Zeroizing::new).map_err(|error| Error::damaged(path, error))
}

fn value(bytes: &[u8], path: &Path) -> Result<Zeroizing<String>> {
    match FORMAT.body(text(bytes, path)?.trim(), path)?.trim() {
        "" => Err(FORMAT.damaged(path)),
        value => Ok(Zeroizing::new(value.into())),
    }
}

impl Home {
    /// Saves an account from a file that has its secret: bare, or as another home stores it.
    pub fn import_account(&self, name: &str, source: crate::Source) -> Result<AccountId> {
        let path = source.name().to_owned();
        let bytes = self.read_secret(source)?;
        let bare = text(&bytes, &path)?;
        let secret = if bare.trim_start().starts_with(FORMAT.magic) { value(&bytes, &path)? } else { bare };
        // A phrase may have been wrapped. A path or a password after it is taken as it is.
        let (phrase, rest) = secret.split_at(secret.find('/').unwrap_or(secret.len()));
        self.add_account(name, &Zeroizing::new(phrase.split_whitespace().collect::<Vec<_>>().join(" ") + rest))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn the_format_is_frozen_and_a_newer_one_refused() {
        let directory = tempfile::tempdir().unwrap();
        let home = Home::new(directory.path());
        let id = home.add_account("Ada", "//Alice\n").unwrap();
        let file = |name| directory.path().join("accounts").join(name);
        assert_eq!(fs::read_to_string(file("ada.secret")).unwrap(), "cdedit-account 1\n//Alice\n");
        assert_eq!(fs::read_to_string(file("ada.address")).unwrap(), format!("cdedit-account 1\n{id}\n"));
        assert_eq!(home.import_account("copy", crate::Source::File(file("ada.secret"))).unwrap(), id);

        fs::write(file("ada.secret"), "cdedit-account 2\n//Alice\n").unwrap();
        assert!(matches!(home.saved_account("ada"), Err(Error::File(FileError::NewerFormat { version: 2, .. }))));
        for damaged in ["cdedit-account 1\n", "cdedit-account 1 //Alice\n"] {
            fs::write(file("ada.secret"), damaged).unwrap();
            let error = home.saved_account("ada").unwrap_err().to_string();
            assert!(error.contains("this is not a CDEdit account file"), "{error}");
        }
    }

    #[test]
    fn a_name_keeps_its_account_and_stays_in_the_home() {
        let directory = tempfile::tempdir().unwrap();
        let home = Home::new(directory.path());
        let id = home.add_account("ada", "//Alice").unwrap();
        assert!(matches!(home.add_account("ada", "//Bob"), Err(Error::File(FileError::Exists(_)))));
        assert_eq!(home.saved_account("ADA").unwrap().unwrap().id(), id);
        for name in ["", "../ada", "a b", "a.b", &id.to_string()] {
            assert!(
                matches!(home.add_account(name, "//Bob"), Err(Error::Home(HomeError::BadAccountName(_)))),
                "{name}"
            );
        }
    }
}
