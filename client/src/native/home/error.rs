//! A home lacks an account or a secret, or cannot open one.

use std::path::PathBuf;

/// A home lacks an account or a secret, or cannot open one.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum HomeError {
    #[error(
        "`{0}` is neither an account in this home nor an address. Development names work on development chains only"
    )]
    UnknownAccount(String),
    #[error("`{0}` cannot name an account. Use up to 40 letters, digits, `-` and `_`")]
    BadAccountName(String),
    #[error(
        "this is not an account's secret. Give a recovery phrase, a 0x seed of 64 digits, or either with a //path"
    )]
    BadAccountSecret,
    #[error("{} needs a passphrase ({cause}). Give it", path.display())]
    NoPassphrase { path: PathBuf, cause: String },
    #[error("the passphrase does not open {}. Try it again", .0.display())]
    WrongPassphrase(PathBuf),
    #[error(
        "this home lacks the CA's secret for epoch {0}. Use the home in which that epoch was started, or restore its `ca` folder"
    )]
    NoMasterSecret(u32),
    #[error(
        "this home lacks the secret of the token service's key. Make a new key, and have the CA put it on record"
    )]
    NoServiceSecret,
}
