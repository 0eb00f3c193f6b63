//! Whom this node syncs with, and how it finds them again.

mod address_book;
mod admission;
pub mod greeting;
mod known_nodes;
mod names;
mod peer_client;
mod screening;
mod wipes;

pub use self::{
    address_book::AddressBook,
    admission::Admission,
    known_nodes::{has_node_list, losses},
    names::{node_id, protocol_name},
    peer_client::PeerClient,
    screening::screened,
};
