//! The accounts of development chains. **Everyone knows their secrets.**

use crate::{Account, AccountId};
use std::sync::LazyLock;

/// Each development name, with the path from which its account derives.
const PATHS: [(&str, &str); 8] = [
    ("alice", "//Alice"),
    ("bob", "//Bob"),
    ("charlie", "//Charlie"),
    ("dave", "//Dave"),
    ("eve", "//Eve"),
    ("ferdie", "//Ferdie"),
    ("token-service", "//TokenService"),
    ("sealer", "//Sealer"),
];

pub(crate) fn derive(path: &str) -> Account {
    Account::from_secret(path).expect("a bare path derives from the development phrase")
}

/// The development account of this name, in any letter case.
pub fn account(name: &str) -> Option<Account> {
    PATHS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, path)| derive(path))
}

/// The name of a development account.
pub fn name(id: &AccountId) -> Option<&'static str> {
    static IDS: LazyLock<[AccountId; PATHS.len()]> = LazyLock::new(|| PATHS.map(|(_, path)| derive(path).id()));
    IDS.iter().position(|known| known == id).map(|nth| PATHS[nth].0)
}
