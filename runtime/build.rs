//! Compiles this crate to Wasm, for `WASM_BINARY`.
//!
//! The SDK's `substrate-wasm-builder` would also compile Binaryen, which takes longer than any crate. It uses that only
//! to drop debug sections and post-MVP instructions, and a build for `wasm32v1-none` has neither.

fn main() {
    #[cfg(feature = "std")]
    wasm::embed();
}

#[cfg(feature = "std")]
mod wasm {
    use sp_maybe_compressed_blob::{CODE_BLOB_BOMB_LIMIT, compress_strongly};
    use std::{
        env, fs,
        path::{Path, PathBuf},
        process::Command,
    };

    const TARGET: &str = "wasm32v1-none";

    pub fn embed() {
        println!("cargo::rerun-if-env-changed=SKIP_WASM_BUILD");
        let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
        let binary = if env::var_os("SKIP_WASM_BUILD").is_some() {
            "None"
        } else {
            // Beside `build/`, so that it outlives a change of this script's own hash.
            let module = fs::read(compile(&out.join("../../../runtime"))).expect("cargo has written it");
            let blob = compress_strongly(&module, CODE_BLOB_BOMB_LIMIT).expect("the runtime is within the limit");
            fs::write(out.join("runtime.wasm"), blob).expect("OUT_DIR is writable");
            r#"Some(include_bytes!("runtime.wasm"))"#
        };
        let source = format!("/// This runtime, compressed.\npub const WASM_BINARY: Option<&[u8]> = {binary};\n");
        fs::write(out.join("wasm_binary.rs"), source).expect("OUT_DIR is writable");
    }

    fn compile(target_dir: &Path) -> PathBuf {
        let mut cargo = Command::new(env::var_os("CARGO").expect("cargo sets it"));
        cargo.args([
            "rustc",
            "--locked",
            "--package=cdedit-runtime",
            "--no-default-features",
            "--crate-type=cdylib",
        ]);
        cargo.args(["--profile=wasm", "--target", TARGET, "--target-dir"]).arg(target_dir);
        // These are for the host, and would override the flags in `.cargo/config.toml`.
        for variable in ["CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS", "RUSTC_WORKSPACE_WRAPPER"] {
            cargo.env_remove(variable);
        }
        assert!(cargo.status().expect("cargo runs").success(), "the runtime does not build for {TARGET}");

        let module = target_dir.join(TARGET).join("wasm/cdedit_runtime.wasm");
        watch_sources(&fs::read_to_string(module.with_extension("d")).expect("cargo has written it"));
        module
    }

    /// Takes cargo's rule for Make. Paths become relative, since several checkouts may share a target directory.
    fn watch_sources(rule: &str) {
        let package = env::current_dir().expect("cargo runs this in the package");
        let workspace = package.parent().expect("the package is in a workspace");
        let rule = rule.replace("\\ ", "\0");
        let sources = rule.split_whitespace().skip(1).map(|path| PathBuf::from(path.replace('\0', " ")));
        let sources = sources.filter_map(|path| Some(path.strip_prefix(workspace).ok()?.to_owned()));
        for path in sources.chain(["Cargo.toml", "Cargo.lock", ".cargo/config.toml"].map(PathBuf::from)) {
            println!("cargo::rerun-if-changed=../{}", path.display());
        }
    }
}
