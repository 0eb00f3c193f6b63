//! What a content says of itself: its file's name, and whom it is about. A scan can be found by nothing else.
//!
//! Labels lie inside the erasable content, and inside its envelope. A content with labels is `CDEDITLB`, the version
//! as one byte, the SCALE encoding of [`Labels`], and then the user's bytes. One without is those bytes alone.

use codec::{Decode, Encode};

const MAGIC: &[u8; 8] = b"CDEDITLB";
const VERSION: u8 = 1;

/// A content's labels.
#[derive(Clone, Default, PartialEq, Eq, Encode, Decode)]
pub struct Labels {
    /// The name of the file that it was stored from.
    pub file_name: Option<String>,
    /// The names, addresses and numbers of those whom it is about.
    pub about: Vec<String>,
}

/// A content has labels of a version that this release does not know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the content has labels of version {0}, which this release does not read. Use a newer one")]
pub struct NewerVersion(pub u8);

impl Labels {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.file_name.is_none() && self.about.is_empty()
    }

    /// The content that has these labels and the user's `bytes`.
    pub fn attach(&self, bytes: &[u8]) -> Vec<u8> {
        // Bytes that only look labelled get empty labels, so that they come back whole.
        if self.is_empty() && !bytes.starts_with(MAGIC) {
            return bytes.into();
        }
        [&MAGIC[..], &[VERSION], &self.encode(), bytes].concat()
    }

    /// A content's labels, and the user's bytes.
    pub fn split(content: &[u8]) -> Result<(Self, &[u8]), NewerVersion> {
        let labelled = match content.strip_prefix(MAGIC).and_then(<[u8]>::split_first) {
            Some((&VERSION, mut rest)) => Self::decode(&mut rest).ok().map(|labels| (labels, rest)),
            // A text that starts with the same letters goes on with no such byte.
            Some((&version @ 2..=8, _)) => return Err(NewerVersion(version)),
            _ => None,
        };
        Ok(labelled.unwrap_or((Self::default(), content)))
    }
}

/// Whether bytes are a picture, a document or another file of a known format that is no plain text.
pub fn is_known_file(bytes: &[u8]) -> bool {
    infer::get(bytes).is_some() && (bytes.contains(&0) || str::from_utf8(bytes).is_err())
}

/// Prints none of them: they are personal data.
impl std::fmt::Debug for Labels {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Labels(..)")
    }
}
