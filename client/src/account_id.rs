//! Accounts' addresses.

/// An account's address. It prints as SS58.
pub type AccountId = subxt::utils::AccountId32;

/// Reads an address in SS58, or as `0x` and 64 hex digits.
pub fn parse_address(text: &str) -> Option<AccountId> {
    match text.trim().strip_prefix("0x") {
        Some(digits) => <[u8; 32]>::try_from(hex::decode(digits).ok()?).ok().map(AccountId::from),
        // The base-58 decoder panics on some longer texts.
        None if text.trim().len() <= 64 => text.trim().parse().ok(),
        None => None,
    }
}
