//! The RPC methods that this node adds to Substrate's core set, and the server of them all.

mod origins;
mod server;
mod subscriptions;

pub use server::Endpoints;

use crate::{
    content::{ContentApiServer, ContentRpc},
    finality::{Finality, FinalityApiServer},
    types::{Client, Pool},
};
use jsonrpsee::RpcModule;
use pallet_transaction_payment_rpc::{TransactionPayment, TransactionPaymentApiServer};
use sc_service::Error;
use std::sync::Arc;
use substrate_frame_rpc_system::{System, SystemApiServer};

/// Makes the methods for each of the node's RPC servers.
pub fn builder<Executor>(
    client: Arc<Client>,
    pool: Arc<Pool>,
    content: ContentRpc,
    finality: Finality,
) -> Box<dyn Fn(Executor) -> Result<RpcModule<()>, Error>> {
    Box::new(move |_| {
        let mut module = RpcModule::new(());
        module
            .merge(System::new(client.clone(), pool.clone()).into_rpc())
            .and_then(|()| module.merge(TransactionPayment::new(client.clone()).into_rpc()))
            .and_then(|()| module.merge(content.clone().into_rpc()))
            .and_then(|()| module.merge(finality.clone().into_rpc()))
            .map_err(|error| Error::Application(error.into()))?;
        Ok(module)
    })
}
