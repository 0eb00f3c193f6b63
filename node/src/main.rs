//! `cdedit-node`: a Substrate node with an erasable content store.

// Substrate's error types are large, and its entry points ask for them by value.
#![allow(clippy::result_large_err)]

mod authoring;
mod backup;
mod chain_spec;
mod cli;
mod consensus;
mod content;
mod curve;
mod database;
mod defaults;
mod dev_services;
mod executor;
mod export_runtime;
mod finality;
mod folder;
mod leaving;
mod logging;
mod manual;
mod network;
mod new_chain;
mod options;
mod ports;
mod proposer;
mod purge;
mod rpc;
mod service;
mod session_keys;
mod types;
mod watermark;
mod wipe;
mod wiped;

use std::process::ExitCode;

/// The trie cache keeps millions of small allocations, among which glibc's allocator grows slow.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    if let Err(error) = cdedit_client::dumps::forbid() {
        return fail(&format_args!("cannot forbid core dumps, which would hold keys and content: {error}"));
    }
    match cli::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(sc_cli::Error::Input(message)) => fail(&message),
        Err(error) => fail(&error),
    }
}

fn fail(error: &dyn std::fmt::Display) -> ExitCode {
    eprintln!("error: {error}");
    ExitCode::FAILURE
}
