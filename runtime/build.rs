fn main() {
    #[cfg(feature = "std")]
    build_wasm();
}

#[cfg(feature = "std")]
#[allow(unsafe_code)]
fn build_wasm() {
    // The builder looks for Cargo.lock above the target directory, which may be outside the
    // checkout. Without the hint it would resolve the runtime's dependencies afresh.
    // The path is read as the script runs, since checkouts that share a target directory share this program.
    let workspace = std::env::var("CARGO_MANIFEST_DIR").expect("cargo sets it") + "/..";
    // SAFETY: no other thread exists yet.
    unsafe { std::env::set_var("WASM_BUILD_WORKSPACE_HINT", workspace) };
    substrate_wasm_builder::WasmBuilder::build_using_defaults();
}
