//! Moves a large content to and from the node in pieces, so that headers and other requests pass between them.

use super::{Chain, Hex, store::ContentStatus};
use crate::{AccountId, ContentError, Error, Result};
use base64::{Engine, engine::general_purpose::STANDARD};
use cdedit_primitives::{
    ledger::{Content, ContentId, Salt},
    rpc::PIECE_BYTES,
};
use serde::Deserialize;

/// How many pieces are on their way at once. They share the link, and a provider gives each request its own timeout.
pub(super) const AT_ONCE: usize = 6;
/// Far above any chain's content limit. It bounds what a node can make a reader hold.
const MOST_BYTES: usize = 32 << 20;

#[derive(Deserialize)]
struct Answer {
    status: ContentStatus,
    #[serde(flatten)]
    piece: Option<Piece>,
}

#[derive(Deserialize)]
struct Piece {
    author: AccountId,
    salt: Hex,
    size: usize,
    piece: String,
}

impl Chain {
    /// Whether the node has stored it. It has not if it has dropped the start to make room for others.
    pub(super) async fn put_pieces(&self, content: &Content<AccountId>) -> Result<bool> {
        let (id, size, mut offset) = (content.id(), content.bytes.len(), 0);
        while offset < size {
            let piece = STANDARD.encode(&content.bytes[offset..size.min(offset + PIECE_BYTES)]);
            let params = (id, content.author, Hex(&content.salt.0), size, offset, piece);
            let _room = self.0.pieces.acquire().await;
            let held: usize = self.request("cdedit_putPiece", params).await?;
            if held <= std::mem::replace(&mut offset, held) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A content that is checked against its id, or why the node has none.
    pub(super) async fn get_pieces(&self, id: &ContentId) -> Result<Result<Content<AccountId>, ContentStatus>> {
        let (wrong, mut bytes) = (|| Error::Content(ContentError::WrongContent(*id)), Vec::new());
        loop {
            let _room = self.0.pieces.acquire().await;
            let Answer { status, piece } =
                self.through_gate("cdedit_getPiece", |pass| (id, bytes.len(), pass)).await?;
            if status != ContentStatus::Present {
                return Ok(Err(status));
            }
            let Piece { author, salt, size, piece } = piece.ok_or_else(wrong)?;
            STANDARD.decode_vec(&piece, &mut bytes).map_err(|_| wrong())?;
            if !has_more_pieces(size, bytes.len(), piece.len()) {
                let content = Content { author, salt: Salt(salt.0.try_into().map_err(|_| wrong())?), bytes };
                return if content.id() == *id { Ok(Ok(content)) } else { Err(wrong()) };
            }
        }
    }
}

/// Whether to go on with a content that the node says has `size` bytes, after a piece of `last` bytes.
fn has_more_pieces(size: usize, held: usize, last: usize) -> bool {
    last > 0 && held < size && size <= MOST_BYTES
}

#[test]
fn a_node_cannot_keep_a_download_going() {
    assert!(has_more_pieces(10, 9, 1));
    assert!(!has_more_pieces(10, 10, 1));
    assert!(!has_more_pieces(10, 9, 0));
    assert!(!has_more_pieces(1 << 30, PIECE_BYTES, PIECE_BYTES));
}
