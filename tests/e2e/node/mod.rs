//! The node's promises: an edit really erases, and nothing else loses content.

mod catching_up;
mod commands;
mod consortium;
mod crashes;
mod erasure;
mod faults;
pub mod guide;
mod officers;
mod operators;
pub mod peers;
mod proxy;
mod rpc;
mod server;
mod soak;
mod stalls;
