//! Refuses a port that was asked for and is in use. The SDK would take another, do without, or share it.

use sc_cli::RunCmd;
use sc_network::multiaddr::Protocol;
use sc_service::Configuration;
use std::{
    io::ErrorKind,
    net::{IpAddr, SocketAddr, TcpListener},
};

/// Checks the ports that the flags name. The default ones may still give way, as when two nodes share a machine.
pub fn insist(flags: &RunCmd, config: &mut Configuration) -> Result<(), String> {
    if flags.rpc_params.rpc_port.is_some() && flags.rpc_params.experimental_rpc_endpoint.is_empty() {
        for endpoint in config.rpc.addr.iter_mut().flatten() {
            endpoint.retry_random_port = false;
            ensure_free(endpoint.listen_addr, "--rpc-port")?;
        }
    }
    if let Some(metrics) =
        config.prometheus_config.as_ref().filter(|_| flags.prometheus_params.prometheus_port.is_some())
    {
        ensure_free(metrics.port, "--prometheus-port")?;
    }
    let flag = match (flags.network_params.port, &flags.network_params.listen_addr[..]) {
        (None, []) => return Ok(()),
        (_, []) => "--port",
        _ => "--listen-addr",
    };
    config.network.listen_addresses.iter().try_for_each(|address| {
        let mut parts = address.iter();
        let (host, port): (IpAddr, _) = match (parts.next(), parts.next()) {
            (Some(Protocol::Ip4(host)), Some(Protocol::Tcp(port))) => (host.into(), port),
            (Some(Protocol::Ip6(host)), Some(Protocol::Tcp(port))) => (host.into(), port),
            _ => return Ok(()),
        };
        ensure_free((host, port).into(), flag)
    })
}

fn ensure_free(address: SocketAddr, flag: &str) -> Result<(), String> {
    match TcpListener::bind(address) {
        Err(error) if error.kind() == ErrorKind::AddrInUse => Err(format!(
            "port {} is in use on {}: stop the program that has it, or give another with {flag}",
            address.port(),
            address.ip()
        )),
        _ => Ok(()),
    }
}
