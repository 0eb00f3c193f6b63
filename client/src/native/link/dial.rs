//! Opens a WebSocket to a node, and says what stood in the way if that fails.

use super::{Address, Watched, socket::Socket};
use crate::{Error, NodeError, Result};
use jsonrpsee::client_transport::ws::{HeaderMap, HeaderValue, WsHandshakeError, WsTransportClientBuilder};
use rustls_platform_verifier::BuilderVerifierExt;
use std::{fmt::Display, sync::Arc, time::Duration};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::TcpStream,
};
use tokio_rustls::{
    TlsConnector,
    rustls::{self, ClientConfig, pki_types::ServerName},
};

/// Room for a full block, or the largest content, in hex.
const MAX_MESSAGE_BYTES: u32 = 32 << 20;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(20);
const REDIRECTIONS: usize = 5;
/// A node sends a header every second, and a ping every 30.
const SILENCE: Duration = Duration::from_secs(75);

enum Dialled {
    Open(Socket),
    Redirected(String),
}

pub(super) async fn dial(address: &Address) -> Result<Socket> {
    let mut next = address.clone();
    for _ in 0..REDIRECTIONS {
        let dialled = tokio::time::timeout(CONNECT_TIMEOUT, dial_once(&next)).await;
        match dialled.map_err(|_| no_node(&next, "it did not answer"))?? {
            Dialled::Open(client) => return Ok(client),
            Dialled::Redirected(location) => next = next.redirected(&location)?,
        }
    }
    Err(turned_away(address, "it redirects again and again", "Give the URL of the node's RPC itself"))
}

async fn dial_once(address: &Address) -> Result<Dialled> {
    let url = &address.url;
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    let socket = TcpStream::connect((host, url.port_or_known_default().unwrap_or_default())).await;
    let socket = socket.and_then(|socket| socket.set_nodelay(true).map(|()| socket));
    let socket = Watched::new(socket.map_err(|error| no_node(address, error))?, SILENCE);
    if url.scheme() == "ws" {
        return shake_hands(address, socket).await;
    }
    let name = ServerName::try_from(host.to_owned()).map_err(|_| NodeError::BadUrl(address.to_string()))?;
    #[allow(deprecated, reason = "it lacks post-quantum key exchange, but is the provider that the SDK brings")]
    let provider = rustls::crypto::ring::default_provider();
    let config = ClientConfig::builder_with_provider(provider.into())
        .with_safe_default_protocol_versions()
        .map_err(|error| no_node(address, error))?;
    let connector = TlsConnector::from(Arc::new(config.with_platform_verifier().with_no_client_auth()));
    let stream = connector.connect(name, socket).await.map_err(|error| {
        let cure = match error.get_ref().and_then(|cause| cause.downcast_ref()) {
            Some(rustls::Error::InvalidCertificate(_)) => {
                "Check the host's name. For a private authority, name its certificate in SSL_CERT_FILE"
            }
            _ => "A node has no TLS of its own: use ws://, or the port of its proxy",
        };
        turned_away(address, format_args!("TLS failed: {error}"), cure)
    })?;
    shake_hands(address, stream).await
}

async fn shake_hands(
    address: &Address,
    stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static,
) -> Result<Dialled> {
    let mut headers = HeaderMap::new();
    if let Some(mut value) = address.authorization.as_ref().and_then(|it| HeaderValue::from_str(it).ok()) {
        value.set_sensitive(true);
        headers.insert("authorization", value);
    }
    let builder = WsTransportClientBuilder::default()
        .max_request_size(MAX_MESSAGE_BYTES)
        .max_response_size(MAX_MESSAGE_BYTES)
        .connection_timeout(CONNECT_TIMEOUT)
        .set_headers(headers);
    match builder.build_with_stream(address.url.clone(), stream).await {
        Ok((sender, receiver)) => Ok(Dialled::Open(Socket::new(sender, receiver))),
        Err(WsHandshakeError::Redirected { location, .. }) => Ok(Dialled::Redirected(location)),
        Err(WsHandshakeError::Rejected { status_code }) => {
            Err(turned_away(address, format_args!("HTTP status {status_code}"), cure(status_code)))
        }
        Err(error) => Err(no_node(address, error)),
    }
}

fn cure(status: u16) -> &'static str {
    match status {
        401 | 407 => "Its proxy wants another user and password. Give them as in wss://USER:PASSWORD@host",
        403 => {
            "A node takes only a Host header of localhost or 127.0.0.1, on any port. Connect through a tunnel, or \
             have the proxy send `Host: localhost`. Else check whom the proxy admits"
        }
        429 => "The node has all the connections that it takes. Try later, or have its operator raise that limit",
        502..=504 => "Its proxy does not reach the node. Check that the node runs",
        _ => "Check the scheme, port and path, and that a proxy passes the Upgrade header on",
    }
}

fn no_node(address: &Address, cause: impl Display) -> Error {
    Error::Node(NodeError::Unreachable { url: address.to_string(), cause: cause.to_string() })
}

fn turned_away(address: &Address, cause: impl Display, cure: &'static str) -> Error {
    Error::Node(NodeError::TurnedAway { url: address.to_string(), cause: cause.to_string(), cure })
}
