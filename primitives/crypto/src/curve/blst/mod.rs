//! All of the arithmetic on blst's assembly, in constant time wherever a secret can come in.
//!
//! This and the scalars' `blst.rs` are the crate's only unsafe code. Every call passes references to initialized
//! values of the types that blst declares. blst keeps no pointer, and allows an output to alias an input.

mod backend;
mod convert;
mod digits;
mod g1;
mod groups;
mod ladder;
mod map;
mod pairing;

pub(crate) use self::g1::Blst;
#[cfg(any(test, feature = "testing"))]
pub(crate) use self::g1::HASHES;
