//! The SDK's defaults suit a public chain. These replace them.

use crate::{chain_spec, options::Options};
use sc_cli::{Cors, Result, RunCmd};
use sc_network::config::TransportConfig;
use sc_rpc_server::RpcMethods;
use sc_service::Configuration;

/// The pages of this machine.
const LOCAL_ORIGINS: [&str; 4] =
    ["http://localhost:*", "http://127.0.0.1:*", "https://localhost:*", "https://127.0.0.1:*"];

/// Keeps the SDK from opening a `--dev` node to every web page.
pub fn amend_flags(flags: &RunCmd, options: &mut Options) -> Result<RunCmd> {
    let mut amended = flags.clone();
    let rpc = &mut amended.rpc_params;
    if flags.shared_params.dev && rpc.rpc_cors.is_none() && rpc.experimental_rpc_endpoint.is_empty() {
        (rpc.rpc_cors, options.serves_any_host) = (rpc.rpc_cors(false)?.map(Cors::List), true);
    }
    options.serves_any_host |= rpc.experimental_rpc_endpoint.iter().any(|endpoint| endpoint.cors.is_none());
    Ok(amended)
}

/// Closes what the operator's own `flags` have not opened.
pub fn close(flags: &RunCmd, config: &mut Configuration) -> Result<()> {
    let (rpc, is_development) = (&flags.rpc_params, chain_spec::is_development(&*config.chain_spec));
    let origins = match rpc.rpc_cors {
        None if !is_development => Some(LOCAL_ORIGINS.map(String::from).into()),
        _ => rpc.rpc_cors(false)?,
    };
    for (nth, endpoint) in config.rpc.addr.iter_mut().flatten().enumerate() {
        // The SDK would open an endpoint that names no origin to every page.
        if rpc.experimental_rpc_endpoint.get(nth).is_none_or(|named| named.cors.is_none()) {
            endpoint.cors = origins.clone();
        }
        // The SDK trusts callers on loopback, which is where those of a tunnel or a proxy come from.
        if !is_development && matches!(endpoint.rpc_methods, RpcMethods::Auto) {
            endpoint.rpc_methods = RpcMethods::Safe;
        }
    }
    if let TransportConfig::Normal { enable_mdns, .. } = &mut config.network.transport {
        *enable_mdns &= is_development || flags.network_params.discover_local;
    }
    Ok(())
}
