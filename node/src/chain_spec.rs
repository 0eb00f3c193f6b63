//! The chains that `--chain` can name.

use crate::curve;
use cdedit_runtime::{TOKEN_DECIMALS, TOKEN_SYMBOL, WASM_BINARY};
use sc_service::{ChainType, GenericChainSpec, NoExtension, Properties};
use sp_genesis_builder::{DEV_RUNTIME_PRESET, LOCAL_TESTNET_RUNTIME_PRESET};

const BUILT_IN: [&str; 2] = ["dev", "local"];

pub type ChainSpec = GenericChainSpec<NoExtension, curve::HostFunctions>;

/// Where a chain's first state comes from.
pub enum Genesis {
    /// One of the runtime's presets.
    Preset(&'static str),
    /// Changes to the runtime's default configuration.
    Patch(serde_json::Value),
}

/// The chain that `--chain` names: `dev`, `local`, or a file. Substrate's subcommands pass an empty
/// name when there is no such flag.
pub fn load(name: &str) -> Result<ChainSpec, String> {
    match name {
        "dev" => new("CDEdit Development", "dev", ChainType::Development, Genesis::Preset(DEV_RUNTIME_PRESET)),
        "local" | "" => {
            new("CDEdit Local", "local", ChainType::Local, Genesis::Preset(LOCAL_TESTNET_RUNTIME_PRESET))
        }
        path => ChainSpec::from_json_file(path.into()).map_err(|error| {
            format!("{error}; --chain takes `dev`, `local`, or a file that `cdedit-node new-chain` wrote")
        }),
    }
}

/// Whether this is `dev` or `local`, which are open to readers and peers. A spec that was made from one of them and
/// given another id or type is not.
pub fn is_development(spec: &dyn sc_service::ChainSpec) -> bool {
    BUILT_IN.contains(&spec.id()) && matches!(spec.chain_type(), ChainType::Development | ChainType::Local)
}

/// This binary's runtime.
pub fn code() -> Result<&'static [u8], &'static str> {
    WASM_BINARY.ok_or("this binary has no runtime: build it again without SKIP_WASM_BUILD")
}

/// A chain that starts with this binary's runtime.
pub fn new(name: &str, id: &str, kind: ChainType, genesis: Genesis) -> Result<ChainSpec, String> {
    let properties = Properties::from_iter([
        ("tokenSymbol".into(), TOKEN_SYMBOL.into()),
        ("tokenDecimals".into(), TOKEN_DECIMALS.into()),
    ]);
    let builder = ChainSpec::builder(code()?, None)
        .with_name(name)
        .with_id(id)
        .with_protocol_id("cdedit")
        .with_chain_type(kind)
        .with_properties(properties);
    Ok(match genesis {
        Genesis::Preset(preset) => builder.with_genesis_config_preset_name(preset).build(),
        Genesis::Patch(patch) => builder.with_genesis_config_patch(patch).build(),
    })
}

/// Checks a new chain's id, which names its folder under a node's base path.
pub fn parse_id(id: &str) -> Result<String, String> {
    if id.is_empty() || !id.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)) {
        return Err("an id names a folder: use only letters, digits, `-` and `_`".into());
    }
    if BUILT_IN.contains(&id) {
        return Err("that is the id of a built-in chain: choose another".into());
    }
    Ok(id.into())
}
