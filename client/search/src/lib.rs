//! Whether a content names a person. Clients run this on what they read: there is no index, and no node learns the text.
//!
//! A [`Document`] is a content read into texts, whatever its format. A [`Query`] has one person's identifiers, and
//! gives each document a [`Verdict`].
//!
//! ```
//! use cdedit_search::{Query, Verdict};
//!
//! let query = Query::new(["Renée Weiß", "K-5210"]).unwrap();
//! assert!(matches!(query.search(br#"{"last": "WEISS", "first": "Renee"}"#), Verdict::Match { .. }));
//! assert!(matches!(query.search(b"Order of customer K-5210-2"), Verdict::Possible { .. }));
//! assert!(matches!(query.search(b"\x89PNG\r\n\x1a\n\0"), Verdict::Unsearched(_)));
//! assert_eq!(query.search("Renée Weißmann".as_bytes()), Verdict::Clear);
//! ```
#![warn(missing_docs)]

mod document;
pub mod encoding;
mod folding;
mod gap;
mod identifier;
mod judge;
pub mod labels;
pub mod limits;
mod query;
mod read;
mod tally;
mod verdict;
mod vocabulary;
mod words;
pub mod xml;

pub use self::{
    document::Document,
    judge::Judgement,
    query::{Query, QueryError},
    tally::Tally,
    verdict::{Doubt, Obstacle, Verdict},
};
