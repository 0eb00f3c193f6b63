//! Calls a Wasm runtime's `Benchmark` API.

use anyhow::{Context, Error, Result};
use codec::{Decode, Encode};
use frame_benchmarking::{
    BenchmarkBatch, BenchmarkConfig, BenchmarkList, BenchmarkMetadata, BenchmarkParameter, BenchmarkResult,
};
use sc_client_db::BenchmarkingState;
use sp_core::traits::{CallContext, RuntimeCode, WrappedRuntimeCode};
use sp_runtime::traits::BlakeTwo256;
use sp_state_machine::{OverlayedChanges, StateMachine};

/// The SDK's own curve arithmetic, so that the weights hold on any node.
type HostFunctions = (
    sp_io::SubstrateHostFunctions,
    frame_benchmarking::benchmarking::HostFunctions,
    sp_crypto_ec_utils::bls12_381::host_calls::HostFunctions,
);

pub type Components = Vec<(BenchmarkParameter, u32)>;

/// Tracking storage takes time, so the two are measured in separate runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Time,
    Storage,
}

pub struct Runtime {
    code: WrappedRuntimeCode<'static>,
    executor: sc_executor::WasmExecutor<HostFunctions>,
}

impl Runtime {
    pub fn new(wasm: Vec<u8>) -> Self {
        Self { code: WrappedRuntimeCode(wasm.into()), executor: sc_executor::WasmExecutor::builder().build() }
    }

    pub fn benchmarks(&self) -> Result<Vec<BenchmarkList>> {
        self.call("Benchmark_benchmark_metadata", false, Measure::Time)
    }

    pub fn run(
        &self,
        pallet: &BenchmarkList,
        benchmark: &BenchmarkMetadata,
        selected_components: Components,
        measure: Measure,
    ) -> Result<Vec<BenchmarkResult>> {
        let config = |verify| BenchmarkConfig {
            pallet: pallet.pallet.clone(),
            instance: pallet.instance.clone(),
            benchmark: benchmark.name.clone(),
            selected_components: selected_components.clone(),
            verify,
            internal_repeats: 1,
        };
        let dispatch = |config| {
            let batches: Result<Vec<BenchmarkBatch>, String> =
                self.call("Benchmark_dispatch_benchmark", config, measure)?;
            batches.map_err(Error::msg).with_context(|| String::from_utf8_lossy(&benchmark.name).into_owned())
        };
        // The assertions would count as the call's own work, so they get a run of their own.
        if measure == Measure::Storage {
            dispatch(config(true))?;
        }
        Ok(dispatch(config(false))?.into_iter().flat_map(|batch| batch.results).collect())
    }

    fn call<Answer: Decode>(&self, method: &str, arguments: impl Encode, measure: Measure) -> Result<Answer> {
        let tracked = measure == Measure::Storage;
        let state = BenchmarkingState::<BlakeTwo256>::new(Default::default(), None, tracked, tracked)
            .map_err(Error::msg)?;
        let code = RuntimeCode { code_fetcher: &self.code, heap_pages: None, hash: Vec::new() };
        let (mut changes, mut extensions, arguments) =
            (OverlayedChanges::default(), Default::default(), arguments.encode());
        let context = CallContext::Offchain;
        let answer = StateMachine::new(
            &state,
            &mut changes,
            &self.executor,
            method,
            &arguments,
            &mut extensions,
            &code,
            context,
        )
        .execute()
        .map_err(|error| anyhow::anyhow!("{method} failed: {error}"))?;
        Ok(Answer::decode(&mut &answer[..])?)
    }
}
