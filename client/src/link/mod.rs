//! The way to a node: its URL, the socket, and when a link counts as dead.

mod address;
mod dial;
mod silence;
mod wire;

pub(crate) use self::{address::Address, dial::dial};
pub use self::{address::without_passwords, silence::Watched};
