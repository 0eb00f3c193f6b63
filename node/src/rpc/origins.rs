//! Which web pages may use the RPC.
//!
//! A browser lets any page open a WebSocket to any host, and leaves it to the server to read `Origin`.

use http::{HeaderMap, HeaderValue, header};
use std::sync::Arc;

/// What `--rpc-cors` names. `None` stands for every page.
#[derive(Clone)]
pub struct Origins(Option<Arc<[String]>>);

impl Origins {
    pub fn new(named: Option<Vec<String>>) -> Self {
        Self(named.filter(|named| !named.iter().any(|name| name == "*")).map(Into::into))
    }

    pub fn are_all(&self) -> bool {
        self.0.is_none()
    }

    pub fn include(&self, origin: &HeaderValue) -> bool {
        let is_named =
            |named: &[String]| origin.to_str().is_ok_and(|origin| named.iter().any(|it| fits(it, origin)));
        self.0.as_deref().is_none_or(is_named)
    }

    /// A program sends no `Origin`, or the host that it dials. No page has that origin, since the node serves none,
    /// unless its name was made to resolve to the node. So that counts only where `Host` is checked.
    pub fn admit(&self, headers: &HeaderMap, host_is_checked: bool) -> bool {
        let host = headers.get(header::HOST).filter(|_| host_is_checked).map(HeaderValue::as_bytes);
        let is_dialled =
            |origin: &HeaderValue| host.is_some() && origin.as_bytes().strip_prefix(b"http://") == host;
        headers.get_all(header::ORIGIN).iter().all(|origin| self.include(origin) || is_dialled(origin))
    }
}

/// A name that ends in `:*` stands for every port of its host.
fn fits(named: &str, origin: &str) -> bool {
    let (named, origin) = (named.trim().trim_end_matches('/').to_ascii_lowercase(), origin.to_ascii_lowercase());
    let is_port = |rest: &str| rest.strip_prefix(':').map_or(rest.is_empty(), |port| port.parse::<u16>().is_ok());
    match named.strip_suffix(":*") {
        Some(host) => origin.strip_prefix(host).is_some_and(is_port),
        None => named == origin,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_covers_its_own_host_and_no_other() {
        for origin in ["http://localhost", "http://localhost:9980", "HTTP://LocalHost:1"] {
            assert!(fits("http://localhost:*", origin), "{origin}");
        }
        let others = ["http://localhost.example", "http://localhost:80.example", "https://localhost:1", "null", ""];
        assert!(!others.iter().any(|origin| fits("http://localhost:*", origin)));
        assert!(fits("https://desk.example/", "https://desk.example"));
        assert!(!fits("https://desk.example", "https://desk.example:8443"));
    }

    #[test]
    fn a_request_needs_no_origin_or_a_named_one_or_that_of_a_checked_host() {
        let origins = Origins::new(Some(vec!["https://desk.example".into()]));
        let admits = |origin: Option<&'static str>, host_is_checked| {
            let origin = origin.map(|origin| (header::ORIGIN, HeaderValue::from_static(origin)));
            let headers = origin.into_iter().chain([(header::HOST, HeaderValue::from_static("node:9944"))]);
            origins.admit(&headers.collect(), host_is_checked)
        };
        assert!(admits(None, false) && admits(Some("https://desk.example"), false));
        assert!(admits(Some("http://node:9944"), true) && !admits(Some("http://node:9944"), false));
        assert!(!admits(Some("null"), true) && !admits(Some("null"), false));
    }
}
