//! The node's promises: an edit really erases, and nothing else loses content.

mod admission;
mod catching_up;
mod commands;
mod consortium;
mod crashes;
mod erasure;
mod faults;
mod leaving;
mod limits;
mod officers;
mod operators;
pub mod peers;
mod power;
mod proxy;
mod rollback;
mod rpc;
mod server;
mod soak;
mod stalls;
