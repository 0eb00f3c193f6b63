//! The token service and the sealer of a development chain, run inside Alice's node.

use sc_service::{ChainType, Configuration, Error, TaskManager};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

/// Whether this is Alice's node on a chain with the development secrets.
pub fn wanted(config: &Configuration) -> bool {
    config.dev_key_seed.as_deref() == Some("//Alice")
        && matches!(config.chain_spec.chain_type(), ChainType::Development | ChainType::Local)
}

/// Runs both services as clients of the node's RPC, on the port that it really got.
pub fn start(task_manager: &TaskManager, rpc: &[SocketAddr]) -> Result<(), Error> {
    let mut address = *rpc.first().ok_or("the development services need the RPC server: pass --no-dev-services")?;
    match address.ip() {
        IpAddr::V4(Ipv4Addr::UNSPECIFIED) => address.set_ip(Ipv4Addr::LOCALHOST.into()),
        IpAddr::V6(Ipv6Addr::UNSPECIFIED) => address.set_ip(Ipv6Addr::LOCALHOST.into()),
        _ => {}
    }
    let services = cdedit_client::dev::run_services(format!("ws://{address}"));
    task_manager.spawn_handle().spawn_blocking("dev-services", None, services);
    Ok(())
}
