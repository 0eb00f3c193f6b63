//! The RPC server. The SDK's cannot refuse a web page, so this one serves the SDK's methods under the same flags.

use super::{
    origins::Origins,
    subscriptions::{self, Connection},
};
use cdedit_client::link::Watched;
use forwarded_header_value::ForwardedHeaderValue;
use http::{HeaderMap, StatusCode};
use jsonrpsee::{
    Methods, RpcModule,
    core::BoxError,
    server::{
        HttpBody, HttpResponse, PingConfig, ServerHandle, StopHandle, middleware::http::HostFilterLayer,
        serve_with_graceful_shutdown, stop_channel, ws,
    },
};
use sc_rpc_server::{
    Metrics, MiddlewareLayer, NodeHealthProxyLayer, RandomStringIdProvider, RpcEndpoint, RpcMethods, RpcMetrics,
    RpcServiceBuilder, Server, create_rpc_runtime, utils::deny_unsafe,
};
use sc_service::{Configuration, Error};
use std::{
    net::{IpAddr, Ipv4Addr, SocketAddr},
    sync::Arc,
    time::{Duration, Instant},
};
use substrate_prometheus_endpoint::{Counter, Registry, U64};
use tokio::net::{TcpListener, TcpStream};
use tower::{Service, ServiceBuilder};
use tower_http::cors::{AllowOrigin, CorsLayer};

/// What the SDK's server registers, each after `substrate_rpc_`.
const METRICS: &str = "calls_time calls_started calls_finished calls_rejected calls_retried sessions_opened \
                       sessions_closed sessions_time threads_total threads_alive";

const PING: Duration = Duration::from_secs(30);
/// After this long with no byte from a caller, its connection is closed.
const SILENCE: Duration = Duration::from_secs(150);

/// The endpoints that the flags ask for.
pub struct Endpoints {
    wanted: Vec<RpcEndpoint>,
    max_connections: u32,
    registry: Option<Registry>,
}

impl Endpoints {
    /// Takes the endpoints out of the SDK's configuration. The SDK insists on having one, so it gets one on loopback
    /// that takes no connection.
    pub fn take_over(config: &mut Configuration) -> Result<Self, Error> {
        let wanted = config.rpc.addr.take().unwrap_or_default();
        let closed = RpcEndpoint {
            listen_addr: (Ipv4Addr::LOCALHOST, 0).into(),
            max_connections: 0,
            rpc_methods: RpcMethods::Safe,
            is_optional: false,
            ..wanted.first().ok_or("the RPC has no endpoint")?.clone()
        };
        config.rpc.addr = Some(vec![closed]);
        Ok(Self {
            wanted,
            max_connections: config.rpc.max_connections,
            registry: config.prometheus_registry().cloned(),
        })
    }

    /// Serves `module` until the result is dropped. Without `checks_host`, a request may name any host.
    pub fn serve(self, module: &RpcModule<()>, checks_host: bool) -> Result<Server, Error> {
        let methods = subscriptions::watched(&with_index(module.clone())?).map_err(|error| error.to_string())?;
        let metrics = take_over_metrics(self.registry.as_ref())?;
        let metrics = metrics.map(|metrics| metrics.with_known_methods(methods.method_names()));
        let bound = self.wanted.into_iter().filter_map(|endpoint| match bind(&endpoint) {
            Err(_) if endpoint.is_optional => None,
            Err(error) => Some(Err(format!("cannot serve the RPC on {}: {error}", endpoint.listen_addr))),
            Ok((listener, address)) => Some(Ok((listener, RpcEndpoint { listen_addr: address, ..endpoint }))),
        });
        let bound = bound.collect::<Result<Vec<_>, _>>()?;
        let addresses: Vec<_> = bound.iter().map(|(_, endpoint)| endpoint.listen_addr).collect();
        // Scripts look for this line, in which a single address is followed by a comma.
        let listed = match &addresses[..] {
            [] => return Err("the RPC could listen on none of its addresses".into()),
            [only] => format!("{only},"),
            several => several.iter().map(SocketAddr::to_string).collect::<Vec<_>>().join(","),
        };

        let (runtime, (stop, handle)) = (create_rpc_runtime(self.max_connections)?, stop_channel());
        for (listener, endpoint) in bound {
            let origins = Origins::new(endpoint.cors.clone());
            let checks_host = checks_host && !origins.are_all();
            let (methods, metrics, stop) = (methods.clone(), metrics.clone(), stop.clone());
            runtime.spawn(EndpointServer { endpoint, origins, checks_host, methods, metrics, stop }.run(listener));
        }
        log::info!("Running JSON-RPC server: addr={listed}");
        Ok(Server::new(handle, addresses, runtime))
    }
}

fn bind(endpoint: &RpcEndpoint) -> std::io::Result<(std::net::TcpListener, SocketAddr)> {
    let listener = match std::net::TcpListener::bind(endpoint.listen_addr) {
        Err(error) if endpoint.retry_random_port => {
            if !endpoint.is_optional {
                log::warn!("The RPC takes another port than {}: {error}", endpoint.listen_addr.port());
            }
            std::net::TcpListener::bind((endpoint.listen_addr.ip(), 0))
        }
        bound => bound,
    }?;
    listener.set_nonblocking(true)?;
    listener.local_addr().map(|address| (listener, address))
}

/// Adds `rpc_methods`, by which polkadot.js learns what it may call.
fn with_index(mut module: RpcModule<()>) -> Result<Methods, Error> {
    let mut names: Vec<_> = module.method_names().chain(["rpc_methods"]).collect();
    names.sort_unstable();
    let index = serde_json::json!({ "methods": names });
    module.register_method("rpc_methods", move |_, _, _| index.clone()).map_err(|error| error.to_string())?;
    Ok(module.into())
}

/// Replaces the metrics of the SDK's idle server. A registry knows a metric by its name alone.
fn take_over_metrics(registry: Option<&Registry>) -> Result<Option<RpcMetrics>, Error> {
    for (registry, name) in registry.into_iter().flat_map(|it| METRICS.split(' ').map(move |name| (it, name))) {
        registry.unregister(Box::new(Counter::<U64>::new(format!("substrate_rpc_{name}"), name)?))?;
    }
    Ok(RpcMetrics::new(registry)?)
}

/// Serves one endpoint, on the address that it got.
struct EndpointServer {
    endpoint: RpcEndpoint,
    origins: Origins,
    checks_host: bool,
    methods: Methods,
    metrics: Option<RpcMetrics>,
    stop: StopHandle,
}

impl EndpointServer {
    async fn run(self, listener: std::net::TcpListener) -> Result<(), BoxError> {
        let (listener, limits) = (TcpListener::from_std(listener)?, &self.endpoint);
        // Only the host's name is checked, since that is what a page could rebind. Behind a tunnel the port differs.
        let hosts = ["localhost:*", "127.0.0.1:*", "[::1]:*"];
        let http = ServiceBuilder::new()
            .option_layer(self.checks_host.then(|| HostFilterLayer::new(hosts)).transpose()?)
            .layer(NodeHealthProxyLayer)
            .layer(self.cors());
        // jsonrpsee's idle limit counts whole messages, and would cut off a slow one. `Watched` counts bytes instead.
        let pings = PingConfig::new().ping_interval(PING).inactive_limit(Duration::MAX);
        // The builder's clones share one count of connections.
        let builder = jsonrpsee::server::Server::builder()
            .set_http_middleware(http)
            .max_connections(limits.max_connections)
            .max_request_body_size(limits.max_payload_in_mb.saturating_mul(1 << 20))
            .max_response_body_size(limits.max_payload_out_mb.saturating_mul(1 << 20))
            .max_subscriptions_per_connection(limits.max_subscriptions_per_connection)
            .set_message_buffer_capacity(limits.max_buffer_capacity_per_connection)
            .set_batch_request_config(limits.batch_config)
            .set_id_provider(RandomStringIdProvider::new(16))
            .enable_ws_ping(pings)
            .to_service_builder();

        let server = Arc::new(self);
        while let Some((socket, caller)) = server.next_caller(&listener).await {
            let (stop, handle) = stop_channel();
            tokio::spawn(stop_along(server.stop.clone(), handle.clone()));
            let (builder, stopped, server) = (builder.clone(), stop.clone().shutdown(), server.clone());
            let connection = Connection::new(handle);
            let answer = tower::service_fn(move |mut request: http::Request<_>| {
                let is_socket = ws::is_upgrade_request(&request);
                let meter = server.meter(request.headers(), caller, is_socket);
                let calls = RpcServiceBuilder::new().layer(meter.clone());
                let mut service =
                    builder.clone().set_rpc_middleware(calls).build(server.methods.clone(), stop.clone());
                request.extensions_mut().insert(connection.clone());
                request
                    .extensions_mut()
                    .insert(deny_unsafe(&server.endpoint.listen_addr, &server.endpoint.rpc_methods));
                let is_admitted = server.origins.admit(request.headers(), server.checks_host);
                async move {
                    if !is_admitted {
                        return refusal();
                    }
                    if is_socket {
                        tokio::spawn(time_session(meter, service.on_session_closed()));
                    }
                    service.call(request).await
                }
            });
            tokio::spawn(serve_with_graceful_shutdown(Watched::new(socket, SILENCE), answer, stopped));
        }
        Ok(())
    }

    /// Accepts the next connection, or returns `None` once the server stops.
    async fn next_caller(&self, listener: &TcpListener) -> Option<(TcpStream, IpAddr)> {
        loop {
            tokio::select! {
                accepted = listener.accept() => match accepted {
                    Ok((socket, address)) => {
                        // Small replies would otherwise wait for each other's acknowledgement.
                        let _ = socket.set_nodelay(true);
                        return Some((socket, address.ip()));
                    }
                    // Most likely the process has no file descriptor left.
                    Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
                },
                () = self.stop.clone().shutdown() => return None,
            }
        }
    }

    fn cors(&self) -> CorsLayer {
        let origins = self.origins.clone();
        match origins.are_all() {
            true => CorsLayer::permissive(),
            false => CorsLayer::permissive()
                .allow_origin(AllowOrigin::predicate(move |origin, _| origins.include(origin))),
        }
    }

    /// Counts one connection's calls, and limits their rate unless the caller is exempt.
    fn meter(&self, headers: &HeaderMap, caller: IpAddr, is_socket: bool) -> MiddlewareLayer {
        let RpcEndpoint { rate_limit, rate_limit_trust_proxy_headers, rate_limit_whitelisted_ips, .. } =
            &self.endpoint;
        let caller = rate_limit_trust_proxy_headers.then(|| behind_proxy(headers)).flatten().unwrap_or(caller);
        let limit = rate_limit.filter(|_| !rate_limit_whitelisted_ips.iter().any(|exempt| exempt.contains(caller)));
        let metrics = self.metrics.clone().map(|all| Metrics::new(all, if is_socket { "ws" } else { "http" }));
        let meter = limit.into_iter().fold(MiddlewareLayer::new(), MiddlewareLayer::with_rate_limit_per_minute);
        metrics.into_iter().fold(meter, MiddlewareLayer::with_metrics)
    }
}

/// The caller's address, as a proxy gives it.
fn behind_proxy(headers: &HeaderMap) -> Option<IpAddr> {
    let text = |name| headers.get(name)?.to_str().ok();
    let chains = [
        text("forwarded").and_then(|text| ForwardedHeaderValue::from_forwarded(text).ok()),
        text("x-forwarded-for").and_then(|text| ForwardedHeaderValue::from_x_forwarded_for(text).ok()),
    ];
    let first = chains.into_iter().flatten().find_map(|chain| chain.remotest_forwarded_for_ip());
    first.or_else(|| text("x-real-ip")?.parse().ok())
}

/// Ends a connection when its server stops.
async fn stop_along(server: StopHandle, connection: ServerHandle) {
    tokio::select! {
        () = server.shutdown() => connection.stop().unwrap_or_default(),
        () = connection.clone().stopped() => {}
    }
}

async fn time_session(meter: MiddlewareLayer, closed: impl Future) {
    let opened = Instant::now();
    meter.ws_connect();
    closed.await;
    meter.ws_disconnect(opened);
}

fn refusal() -> Result<HttpResponse, BoxError> {
    let reason = "This page's origin may not use the node. Its operator can name it with --rpc-cors.\n";
    Ok(HttpResponse::builder().status(StatusCode::FORBIDDEN).body(HttpBody::from(reason))?)
}
