//! Moves a large content to and from the node in pieces, so that headers and other requests pass between them.

use super::{Chain, Hex, store::ContentStatus};
use crate::{AccountId, ContentError, Error, Result};
use base64::{Engine, engine::general_purpose::STANDARD};
use cdedit_primitives::{
    ledger::{Content, ContentId, Salt},
    rpc::PIECE_BYTES,
};
use futures::{StreamExt, TryStreamExt, stream};
use serde::Deserialize;
use std::{iter::StepBy, ops::Range};

/// How many pieces are on their way at once. They share the link, and a provider gives each request its own timeout.
pub(super) const AT_ONCE: usize = 6;
/// How many of those one download has: the node reads one piece while the client decodes the other.
const OF_ONE_CONTENT: usize = 2;
/// Far above any chain's content limit. It bounds what a node can make a reader hold.
const MOST_BYTES: usize = 256 << 20;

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
        let wrong = || Error::Content(ContentError::WrongContent(*id));
        let Piece { author, salt, size, piece } = match self.get_piece(id, 0).await? {
            Ok(first) => first,
            Err(status) => return Ok(Err(status)),
        };
        let mut bytes = STANDARD.decode(piece).map_err(|_| wrong())?;
        let offsets = later_offsets(size).ok_or_else(wrong)?;
        bytes.reserve_exact(size.saturating_sub(bytes.len()));
        let mut rest = stream::iter(offsets).map(|offset| self.get_piece(id, offset)).buffered(OF_ONE_CONTENT);
        while let Some(next) = rest.try_next().await? {
            match next {
                Ok(Piece { piece, .. }) => STANDARD.decode_vec(piece, &mut bytes).map_err(|_| wrong())?,
                Err(status) => return Ok(Err(status)),
            }
            if bytes.len() > size {
                return Err(wrong());
            }
        }
        let content = Content { author, salt: Salt(salt.0.try_into().map_err(|_| wrong())?), bytes };
        if content.id() == *id { Ok(Ok(content)) } else { Err(wrong()) }
    }

    async fn get_piece(&self, id: &ContentId, offset: usize) -> Result<Result<Piece, ContentStatus>> {
        let _room = self.0.pieces.acquire().await;
        match self.through_gate("cdedit_getPiece", |pass| (id, offset, pass)).await? {
            Answer { status: ContentStatus::Present, piece } => {
                Ok(Ok(piece.ok_or(ContentError::WrongContent(*id))?))
            }
            Answer { status, .. } => Ok(Err(status)),
        }
    }
}

/// Where the pieces after the first start, in a content that the node says has `size` bytes. `None` if that is too many.
fn later_offsets(size: usize) -> Option<StepBy<Range<usize>>> {
    (size <= MOST_BYTES).then(|| (PIECE_BYTES..size).step_by(PIECE_BYTES))
}

#[test]
fn a_node_cannot_keep_a_download_going() {
    let offsets = |size| later_offsets(size).map(Vec::from_iter);
    assert_eq!([0, PIECE_BYTES].map(offsets), [Some(vec![]), Some(vec![])]);
    assert_eq!(offsets(2 * PIECE_BYTES + 1), Some(vec![PIECE_BYTES, 2 * PIECE_BYTES]));
    assert_eq!(offsets(MOST_BYTES + 1), None);
}
