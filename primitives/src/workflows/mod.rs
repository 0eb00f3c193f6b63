//! What clients decide in the course of their work, as pure functions of what they have read.
//!
//! The Rust library and the npm package both call these, and themselves only fetch, sign and send.

pub mod comparison;
pub mod erasure;
pub mod filter;
pub mod forgetting;
pub mod patience;
pub mod premise;
pub mod receipts;
pub mod retention;
#[cfg(test)]
mod tests;
pub mod tokens;
