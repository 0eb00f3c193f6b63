//! Moves a large content to and from the node in pieces, so that headers and other requests pass between them.

use super::{Chain, Hex, store::ContentStatus};
use crate::{AccountId, Error, Result};
use base64::{Engine, engine::general_purpose::STANDARD};
use cdedit_primitives::{
    ledger::{Content, ContentId, Salt},
    rpc::{PIECE_BYTES, has_more_pieces},
};
use serde::Deserialize;
use subxt::rpcs::client::rpc_params;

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
            let params = rpc_params![id, content.author, Hex(&content.salt.0), size, offset, piece];
            let held: usize = self.request("cdedit_putPiece", params).await?;
            if held <= std::mem::replace(&mut offset, held) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A content that is checked against its id, or why the node has none.
    pub(super) async fn get_pieces(&self, id: &ContentId) -> Result<Result<Content<AccountId>, ContentStatus>> {
        let (wrong, mut bytes) = (|| Error::WrongContent(*id), Vec::new());
        loop {
            let Answer { status, piece } =
                self.through_gate("cdedit_getPiece", rpc_params![id, bytes.len()]).await?;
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
