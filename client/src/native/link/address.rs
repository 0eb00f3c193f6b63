//! A node's URL, whose password is sent to it and shown to nobody.

use crate::{Error, NodeError, Result};
use base64::{Engine, engine::general_purpose::STANDARD};
use percent_encoding::percent_decode_str;
use std::fmt;
use url::Url;

const HIDDEN: &str = "***";

/// Where a node's RPC is. It displays without its secrets.
#[derive(Clone)]
pub(crate) struct Address {
    /// Without user and password.
    pub(super) url: Url,
    /// The value of the `Authorization` header.
    pub(super) authorization: Option<String>,
    shown: String,
}

impl Address {
    pub fn parse(text: &str) -> Result<Self> {
        let shown = hide_secrets(text);
        let parsed = Url::parse(text).ok().filter(|url| ["ws", "wss"].contains(&url.scheme()));
        // A raw `/`, `?` or `#` ends the host early, which would make the rest of a password a path.
        let ends_early = |url: &Url| url[url::Position::BeforePath..].contains('@');
        let mut url = match parsed {
            Some(url) if !ends_early(&url) => url,
            _ if text.starts_with("ws") && text.contains('@') => return Err(NodeError::BadPassword(shown).into()),
            _ => return Err(NodeError::BadUrl(shown).into()),
        };
        let authorization = (!url.username().is_empty() || url.password().is_some()).then(|| {
            let pair = format!("{}:{}", url.username(), url.password().unwrap_or_default());
            format!("Basic {}", STANDARD.encode(Vec::from_iter(percent_decode_str(&pair))))
        });
        url.set_username("")
            .and(url.set_password(None))
            .map_err(|()| Error::Node(NodeError::BadUrl(shown.clone())))?;
        Ok(Self { url, authorization, shown })
    }

    /// Where a redirection leads. The password goes along only to the same scheme, host and port.
    pub(super) fn redirected(&self, location: &str) -> Result<Self> {
        let url = self.url.join(location).map_err(|_| NodeError::BadUrl(hide_secrets(location)))?;
        let next = Self::parse(url.as_str())?;
        let own = self.authorization.clone().filter(|_| url.origin() == self.url.origin());
        Ok(Self { authorization: next.authorization.or(own), ..next })
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.shown)
    }
}

/// Hides all before the last `@`, and the query. That needs no valid URL, so it covers mistyped ones.
fn hide_secrets(url: &str) -> String {
    let is_scheme = |(scheme, _): &(&str, &str)| scheme.chars().all(char::is_alphabetic);
    let (scheme, rest) = url
        .split_once("://")
        .filter(is_scheme)
        .map_or((String::new(), url), |(scheme, rest)| (format!("{scheme}://"), rest));
    let place = rest.rsplit_once('@').map_or(rest.into(), |(_, place)| format!("{HIDDEN}@{place}"));
    scheme + &place.split_once('?').map_or(place.clone(), |(place, _)| format!("{place}?{HIDDEN}"))
}

/// A message in which no URL has its user and password.
pub fn without_passwords(message: &str) -> String {
    let hide = |line: &str| {
        let (before, rest) = line.split_once("://")?;
        // A password may have spaces, so this hides too much rather than too little.
        Some(format!("{before}://{HIDDEN}@{}", rest.rsplit_once('@')?.1))
    };
    message.split_inclusive('\n').map(|line| hide(line).unwrap_or_else(|| line.into())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn credentials(address: &Address) -> Option<String> {
        let encoded = address.authorization.as_ref()?.strip_prefix("Basic ").unwrap();
        Some(String::from_utf8(STANDARD.decode(encoded).unwrap()).unwrap())
    }

    #[test]
    fn a_password_is_decoded_and_leaves_the_url() {
        for (text, pair) in [
            ("wss://desk:p%40ss@node.example/rpc", "desk:p@ss"),
            ("wss://desk:p@ss@node.example/rpc", "desk:p@ss"),
            ("wss://d%C3%A9sk:a:b %2F100%@node.example/rpc", "désk:a:b /100%"),
            ("wss://token@node.example/rpc", "token:"),
        ] {
            let address = Address::parse(text).unwrap();
            assert_eq!(credentials(&address).as_deref(), Some(pair));
            assert_eq!(address.url.as_str(), "wss://node.example/rpc");
            assert_eq!(address.to_string(), "wss://***@node.example/rpc");
        }
        let plain = Address::parse("ws://127.0.0.1:9944").unwrap();
        assert_eq!((credentials(&plain), plain.to_string()), (None, "ws://127.0.0.1:9944".into()));
        assert_eq!(Address::parse("ws://node/?key=secret").unwrap().to_string(), "ws://node/?***");
    }

    #[test]
    fn no_refusal_of_a_mistyped_url_has_its_password() {
        for text in [
            "https://desk:secret@node",
            "desk:secret@node:9944",
            "ws:/desk:12/secret@node",
            "ws://desk:secret#1@node",
            "ws://desk:12/secret@node",
            "ws://desk:secret://@node",
            "desk:secret://@node",
            "ws://desk:secret@",
        ] {
            let message = Address::parse(text).err().unwrap().to_string();
            assert!(!message.contains("secret") && message.contains("***@"), "{message}");
        }
    }

    #[test]
    fn a_password_follows_no_redirection_to_another_place() {
        let address = Address::parse("wss://desk:secret@node.example").unwrap();
        assert!(credentials(&address.redirected("/rpc").unwrap()).is_some());
        for location in ["wss://other.example", "ws://node.example", "wss://node.example:444"] {
            assert_eq!(credentials(&address.redirected(location).unwrap()), None);
        }
    }

    #[test]
    fn a_message_loses_passwords_and_nothing_else() {
        let message = "unexpected '--ur=ws://desk:se cret@node' found\nwrite to ada@example.org\nws://node\n";
        assert_eq!(without_passwords(message), message.replace("desk:se cret", "***"));
    }
}
