//! The accounts and services of development chains. **Everyone knows their secrets.**

pub use super::dev_accounts::{account, name};
use super::{
    dev_accounts::derive,
    services::{Sealer, TokenService},
};

/// Runs the token service and the sealer of the development chain at `url`, reconnecting for ever.
pub async fn run_services(url: String) {
    let (tokens, sealer) = (TokenService::new(derive("//TokenService")), Sealer::new(derive("//Sealer")));
    futures::future::join(tokens.serve(&url), sealer.serve(&url)).await;
}
