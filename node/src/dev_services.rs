//! The token service and the sealer of a development chain, run inside Alice's node.

use sc_network::multiaddr::Protocol;
use sc_service::{ChainType, Configuration, Error, RpcHandlers, TaskManager};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

/// Whether this is Alice's node on a chain with the development secrets.
pub fn wanted(config: &Configuration) -> bool {
    config.dev_key_seed.as_deref() == Some("//Alice")
        && matches!(config.chain_spec.chain_type(), ChainType::Development | ChainType::Local)
}

/// Runs both services as clients of the node's RPC, on the port that it really got.
pub fn start(task_manager: &TaskManager, rpc: &RpcHandlers) -> Result<(), Error> {
    let address = rpc.listen_addresses().iter().find_map(|address| {
        let ip: IpAddr = match address.iter().next()? {
            Protocol::Ip4(ip) => if ip.is_unspecified() { Ipv4Addr::LOCALHOST } else { ip }.into(),
            Protocol::Ip6(ip) => if ip.is_unspecified() { Ipv6Addr::LOCALHOST } else { ip }.into(),
            _ => return None,
        };
        let Protocol::Tcp(port) = address.iter().nth(1)? else { return None };
        Some(SocketAddr::new(ip, port))
    });
    let address = address.ok_or("the development services need the RPC server: pass --no-dev-services")?;
    let services = cdedit_client::dev::run_services(format!("ws://{address}"));
    task_manager.spawn_handle().spawn_blocking("dev-services", None, services);
    Ok(())
}
