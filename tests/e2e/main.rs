//! End-to-end tests. They drive the built `cdedit-node` and `cdedit`, which they take from
//! `$CDEDIT_BIN_DIR` or else from the target directory: build both first.

mod commands;
mod harness;
mod node;
