//! The node's promises: an edit really erases, and nothing else loses content.

mod catching_up;
mod commands;
mod consortium;
mod crashes;
mod erasure;
mod faults;
pub mod guide;
mod officers;
pub mod peers;
mod rpc;
mod server;
