//! The SDK's generic parts, as this node has them.

use crate::executor::Executor;
use cdedit_runtime::{RuntimeApi, opaque::Block};
use sc_network::service::traits::NetworkService;
use std::sync::Arc;

pub type Client = sc_service::TFullClient<Block, RuntimeApi, Executor>;
pub type Backend = sc_service::TFullBackend<Block>;
pub type Pool = sc_transaction_pool::TransactionPoolHandle<Block, Client>;
pub type Network = Arc<dyn NetworkService>;
pub type SyncService = sc_network_sync::SyncingService<Block>;
