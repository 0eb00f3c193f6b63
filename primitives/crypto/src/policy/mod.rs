//! Who may edit: policies over attributes, and hierarchical identities.
//!
//! A policy is written with `and`, `or` (or `&&`, `||`), parentheses and thresholds such as
//! `2 of (a, b, c)`. Decoding a value from the wire checks only its size: call its `check` before
//! accepting it. No method panics on a value that fails the check.

mod access;
mod attributes;
mod error;
mod formula;
mod lexer;
mod limits;
mod name;
mod node;
mod parser;
mod spelling;
#[cfg(test)]
mod tests;
mod tree;

pub use self::{
    access::{Access, Credentials},
    attributes::Attributes,
    error::{PolicyError, Syntax},
    formula::Policy,
    limits::PolicyLimits,
    name::{Attribute, Identity},
    node::Node,
    tree::Tree,
};
