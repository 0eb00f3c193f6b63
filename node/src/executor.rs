//! The Wasm executor.

use crate::curve;
use sc_executor::{DEFAULT_HEAP_ALLOC_STRATEGY, WasmExecutor};
use sc_service::Configuration;
use std::path::{Path, PathBuf};

pub type Executor = WasmExecutor<(sp_io::SubstrateHostFunctions, curve::HostFunctions)>;

/// An executor that keeps compiled runtimes in `cache`, or else in the chain's folder, so that a
/// restart need not compile them again.
pub fn new(config: &Configuration, cache: Option<&Path>) -> Executor {
    Executor::builder()
        .with_execution_method(config.executor.wasm_method)
        .with_onchain_heap_alloc_strategy(DEFAULT_HEAP_ALLOC_STRATEGY)
        .with_offchain_heap_alloc_strategy(DEFAULT_HEAP_ALLOC_STRATEGY)
        .with_max_runtime_instances(config.executor.max_runtime_instances)
        .with_runtime_cache_size(config.executor.runtime_cache_size)
        .with_cache_path(absolute(cache.map_or_else(|| config.data_path.join("wasm-cache"), Into::into)))
        .build()
}

/// Wasmtime refuses a relative cache path.
fn absolute(path: PathBuf) -> PathBuf {
    std::path::absolute(&path).unwrap_or(path)
}
