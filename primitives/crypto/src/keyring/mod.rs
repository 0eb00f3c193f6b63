//! The file in which a member receives their keys.

mod armor;
mod editing;
mod file;
pub(crate) mod reading_key;

pub use self::{
    editing::Keyring,
    file::{Grant, KeyFile},
};
