//! Whom this node syncs with, and how it finds them again.

mod address_book;
mod admission;
mod caller;
pub mod greeting;
mod names;
mod roster;
mod screening;
mod wipes;

pub use self::{
    address_book::AddressBook,
    admission::Admission,
    caller::Caller,
    names::{node_id, protocol_name},
    roster::losses,
    screening::screened,
};
