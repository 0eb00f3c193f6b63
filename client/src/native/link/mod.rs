//! The way to a node: its URL, the socket, and when a link counts as dead.

mod address;
mod dial;
mod silence;
mod socket;

pub use self::{address::without_passwords, silence::Watched};

use self::address::Address;
use crate::{Chain, Result};

impl Chain {
    /// Connects to the node whose RPC is at a `ws://` or `wss://` URL, and refuses one whose runtime is older than this
    /// release. A user and password in the URL are percent-decoded and sent as basic authentication, and no error shows them.
    pub async fn connect(url: &str) -> Result<Self> {
        let chain = Self::connect_unchecked(url).await?;
        chain.ensure_current().await.map(|()| chain)
    }

    /// The same whatever its runtime, for what an upgrade takes.
    pub async fn connect_unchecked(url: &str) -> Result<Self> {
        Self::over(Address::parse(url)?).await
    }
}
