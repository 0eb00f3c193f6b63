#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "std"), no_std)]
#![warn(missing_docs)]

extern crate alloc;

#[macro_use]
mod macros;

mod cache;
pub mod curve;
pub mod dev;
pub mod envelope;
mod error;
mod fame;
#[cfg(test)]
mod fixtures;
pub mod hashing;
pub mod keyring;
#[doc(hidden)]
pub mod parallel;
pub mod pch;
pub mod policy;
mod schnorr;
pub mod secret;
pub mod service;
pub mod text;
mod zeroizing_vec;
