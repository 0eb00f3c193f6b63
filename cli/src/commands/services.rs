//! `pts`, `sealer` and `eraser`.

use crate::{
    context::Context,
    output::{Cell, Reply, fields},
};
use anyhow::Result;
use cdedit_client::{
    Account, Chain, Error, NodeError,
    services::{self, Rules, TokenService},
};
use clap::Subcommand;
use std::{net::Ipv4Addr, path::PathBuf, time::Duration};

#[derive(Subcommand)]
pub enum Pts {
    /// Make a signing key in this home, with no node. The service switches to it once the CA names it
    Init,
    /// Answer requests for tokens, for ever
    Serve {
        /// A TOML file of limits, which is read again whenever there are requests
        #[arg(long, value_name = "FILE")]
        rules: Option<PathBuf>,
    },
}

impl Pts {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        match self {
            Self::Init => {
                let key = context.home.create_service_key()?;
                let reply = Reply::says(
                    "The key is saved. Have the CA run this, with the service's account for WHO:",
                    fields! { "key": Cell::string(key) },
                );
                Ok(reply.line(format!("cdedit ca set-service WHO {key}")))
            }
            Self::Serve { rules: file } => {
                let rules =
                    file.as_ref().map(|file| Rules::read(file, &context.home)).transpose()?.unwrap_or_default();
                let service =
                    TokenService::new(account(context).await?).with_home(context.home.clone()).with_rules(rules);
                file.into_iter().fold(service, TokenService::watching).serve(&context.url).await;
                Ok(Reply::none())
            }
        }
    }
}

#[derive(Subcommand)]
pub enum Sealer {
    /// Seal waiting records into ledger blocks, for ever
    Serve {
        /// Leave this long between two seals, unless a block is full
        #[arg(long, value_name = "TIME", default_value = "0s", value_parser = cdedit_client::dates::parse_duration)]
        every: Duration,
    },
}

impl Sealer {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let Self::Serve { every } = self;
        services::Sealer::new(account(context).await?).every(every).serve(&context.url).await;
        Ok(Reply::none())
    }
}

#[derive(Subcommand)]
pub enum Eraser {
    /// Erase whatever is due or requested and fits this account's key, for ever
    Serve {
        /// Serve metrics on this port, at /metrics [default: none are served]
        #[arg(long, value_name = "PORT")]
        prometheus_port: Option<u16>,
        /// Serve them on every interface, and not only on this machine's own
        #[arg(long, requires = "prometheus_port")]
        prometheus_external: bool,
    },
}

impl Eraser {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let Self::Serve { prometheus_port, prometheus_external } = self;
        let host = if prometheus_external { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST };
        let eraser = services::Eraser::new(account(context).await?, context.home.clone());
        let eraser =
            prometheus_port.into_iter().try_fold(eraser, |it, port| it.with_metrics((host, port).into()))?;
        eraser.serve(&context.url).await;
        Ok(Reply::none())
    }
}

/// The service's account. A service may start before its node, so this waits for one.
async fn account(context: &Context) -> Result<Account> {
    let (name, mut told) = (context.signer_name()?, false);
    loop {
        match async { context.home.account(&name, &Chain::connect(&context.url).await?).await }.await {
            Err(
                error @ Error::Node(
                    NodeError::Unreachable { .. } | NodeError::TurnedAway { .. } | NodeError::Disconnected { .. },
                ),
            ) => {
                if !std::mem::replace(&mut told, true) {
                    log::warn!("The service waits: {error}.");
                }
                tokio::time::sleep(Duration::from_millis(500)).await;
            }
            account => return Ok(account?),
        }
    }
}
