//! What one content may take. Past a limit the rest of it is not read, and it is named as unsearched.

use std::time::Duration;

/// The bytes that its archives and compressed streams unpack to, together.
pub const UNPACKED_BYTES: usize = 64 << 20;
/// The bytes of its text, where each value counts for 16 more.
pub const TEXT_BYTES: usize = 24 << 20;
/// The values, cells, lines or objects of one file or stream, which a parser may hold all at once.
pub const ITEMS: usize = 1_500_000;
/// The bytes of one page of HTML.
pub const HTML_BYTES: usize = 8 << 20;
/// The bytes of one page of a PDF, and of all its packed objects, unpacked. Each byte takes many in memory.
pub const PDF_STREAM_BYTES: usize = 4 << 20;
/// How often one format can lie within another, as a PDF in a zip file in a mail.
pub const DEPTH: u8 = 8;
/// How deep the objects of JSON, the elements of XML and the forms of a PDF can be nested.
pub const NESTING: usize = 100;
/// How long it is read.
pub const TIME: Duration = Duration::from_secs(10);

/// The bytes of an identifier, or of a field's name.
pub const IDENTIFIER_BYTES: usize = 1024;
/// The identifiers of one query.
pub const IDENTIFIERS: usize = 256;
