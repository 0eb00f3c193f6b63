//! The node's content store.

use super::{Chain, Hex, METHOD_NOT_FOUND, PAGE};
use crate::{AccountId, Error, Result};
use cdedit_primitives::{
    ledger::{Content, ContentId, Height, Salt},
    pass::Purpose,
    receipt::{self, Question},
    rpc::{PIECE_BYTES, code::*},
};
use futures::{StreamExt, TryStreamExt, stream};
use serde::Deserialize;
use subxt::rpcs::client::{RpcParams, rpc_params};

/// How much content may be in flight. It is in memory several times over, as hex and as JSON.
pub(super) const UPLOAD_BYTES: usize = 4 << 20;
/// How many requests of one upload are in flight.
pub(crate) const UPLOADS: usize = 4;

/// What a node has under a content id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ContentStatus {
    /// It has the content.
    Present,
    /// The content is dead on the chain, and its file is gone.
    Erased,
    /// The content is live on the chain, and has not reached this node.
    Missing,
    /// The chain does not know the id.
    Unknown,
    /// The node has not caught up, so it cannot tell.
    Syncing,
}

/// A content, or why the node has none. `None` if it keeps an envelope from the caller.
pub(crate) type Lookup = Option<Result<Content<AccountId>, ContentStatus>>;

#[derive(PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Said {
    Withheld,
    /// Present, and to be asked for in pieces.
    Large,
    #[serde(untagged)]
    Status(ContentStatus),
}

/// What a node says when it is asked for a content.
#[derive(Deserialize)]
struct Answer {
    status: Said,
    author: Option<String>,
    salt: Option<Hex>,
    content: Option<Hex>,
}

impl Answer {
    fn check(self, id: &ContentId) -> Result<Lookup> {
        let content = || {
            let author = crate::parse_address(&self.author?)?;
            Some(Content { author, salt: Salt(self.salt?.0.try_into().ok()?), bytes: self.content?.0 })
        };
        Ok(match self.status {
            Said::Withheld => None,
            Said::Large => return Err(Error::WrongContent(*id)),
            Said::Status(ContentStatus::Present) => {
                Some(Ok(content().filter(|content| content.id() == *id).ok_or(Error::WrongContent(*id))?))
            }
            Said::Status(status) => Some(Err(status)),
        })
    }
}

/// The state of a node's store.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct StoreStatus {
    /// How many contents it holds.
    pub held: u64,
    /// Their size.
    pub held_bytes: u64,
    /// How many live contents it lacks.
    pub missing: u64,
    /// How many contents it has erased.
    pub erased: u64,
    /// Whether it is still catching up with its peers.
    pub syncing: bool,
    /// The height of its newest final block.
    pub finalized: Height,
    /// The height up to which it has carried out every erasure.
    pub reconciled: Option<Height>,
    /// How many peers it exchanges content with.
    pub peers: u32,
    /// The large contents that peers are fetching from it just now.
    #[serde(default)]
    pub sending: Vec<ContentId>,
}

impl Chain {
    /// Waits for room to upload this many bytes, which lasts until the result is dropped.
    pub(crate) async fn upload_room(&self, bytes: usize) -> impl Sized + Send {
        self.0.uploads.acquire_many(bytes.min(UPLOAD_BYTES) as u32).await.ok()
    }

    /// Uploads content, and returns what the node then has under its id.
    pub async fn put_content(&self, content: &Content<AccountId>) -> Result<ContentStatus> {
        match self.upload(content).await {
            Ok(()) => Ok(ContentStatus::Present),
            Err(Error::Rpc { code: UNKNOWN, .. }) => Ok(ContentStatus::Unknown),
            Err(Error::Rpc { code: ERASED, .. }) => Ok(ContentStatus::Erased),
            Err(Error::Rpc { code: SYNCING, .. }) => Ok(ContentStatus::Syncing),
            Err(Error::Rpc { code: UNLISTED, .. }) => Err(Error::NodeUnlisted(self.node_id().await?)),
            Err(error) => Err(error),
        }
    }

    /// As [`Self::put_content`], for up to a page of one author's contents that fit one request together.
    pub(crate) async fn put_contents(&self, contents: &[Content<AccountId>]) -> Result<Vec<ContentStatus>> {
        if let [Content { author, .. }, _, ..] = contents {
            let pairs = Vec::from_iter(contents.iter().map(|content| (Hex(&content.salt.0), Hex(&content.bytes))));
            match self.request("cdedit_putContents", rpc_params![author, pairs]).await {
                // One at a time serves an older node, and names an unlisted one.
                Err(Error::Rpc { code: METHOD_NOT_FOUND | UNLISTED, .. }) => {}
                statuses => return statuses,
            }
        }
        let puts = Vec::from_iter(contents.iter().map(|content| self.put_content(content)));
        stream::iter(puts).buffered(UPLOADS).try_collect().await
    }

    async fn upload(&self, content: &Content<AccountId>) -> Result<()> {
        if content.bytes.len() > PIECE_BYTES {
            match self.put_pieces(content).await {
                Ok(false) | Err(Error::Rpc { code: METHOD_NOT_FOUND, .. }) => {}
                stored => return stored.map(drop),
            }
        }
        let params = rpc_params![content.author, Hex(&content.salt.0), Hex(&content.bytes)];
        self.request::<ContentId>("cdedit_putContent", params).await.map(drop)
    }

    /// Downloads content and checks it against its id, or returns why the node has none. Of a private record it is
    /// the envelope, which only a [presented](Self::presenting) reader gets.
    pub async fn get_content(&self, id: &ContentId) -> Result<Result<Content<AccountId>, ContentStatus>> {
        let found = match self.get_pieces(id).await {
            Err(Error::Rpc { code: METHOD_NOT_FOUND, .. }) => self.get_whole(id).await,
            found => found,
        };
        match found {
            Err(Error::Rpc { code: NOT_A_READER, .. }) => {
                Err(Error::Withheld { content: *id, account: self.bearer().await?.id() })
            }
            found => found,
        }
    }

    async fn get_whole(&self, id: &ContentId) -> Result<Result<Content<AccountId>, ContentStatus>> {
        let answer: Answer = self.through_gate("cdedit_getContent", rpc_params![id]).await?;
        answer.check(id)?.ok_or(Error::WrongContent(*id))
    }

    /// As [`Self::get_content`], where an envelope that is kept from the caller is no error.
    async fn look_up(&self, id: &ContentId) -> Result<Lookup> {
        match self.get_content(id).await {
            Err(Error::PassNeeded | Error::Withheld { .. }) => Ok(None),
            found => found.map(Some),
        }
    }

    /// Looks up the first of up to a page of ids: as many as fit one reply, and at least one.
    pub(crate) async fn get_contents(&self, ids: &[ContentId]) -> Result<Vec<Lookup>> {
        const METHOD: &str = "cdedit_getContents";
        let had_pass = self.current_pass().is_some();
        let mut answers: Vec<Answer> = match self.through_gate(METHOD, rpc_params![ids]).await {
            // An older node gives one at a time.
            Err(Error::Rpc { code: METHOD_NOT_FOUND, .. }) => return Ok(vec![self.look_up(&ids[0]).await?]),
            answers => answers?,
        };
        if !had_pass && self.1.bearer.is_some() && answers.iter().any(|answer| answer.status == Said::Withheld) {
            self.sign_pass().await?;
            answers = self.through_gate(METHOD, rpc_params![ids]).await?;
        }
        if !(1..=ids.len()).contains(&answers.len()) {
            return Err(Error::incompatible(METHOD, "the answer is not for the ids"));
        }
        let mut lookups = Vec::with_capacity(answers.len());
        for (answer, id) in answers.into_iter().zip(ids) {
            lookups.push(if answer.status == Said::Large { self.look_up(id).await? } else { answer.check(id)? });
        }
        Ok(lookups)
    }

    /// What the node has under each id.
    pub async fn content_status(&self, ids: &[ContentId]) -> Result<Vec<ContentStatus>> {
        self.for_each_id("cdedit_contentStatus", ids).await
    }

    /// How many nodes hold each content: this one and its peers.
    pub async fn count_replicas(&self, ids: &[ContentId]) -> Result<Vec<u32>> {
        self.for_each_id("cdedit_countReplicas", ids).await
    }

    /// The state of the node's store.
    pub async fn store_status(&self) -> Result<StoreStatus> {
        self.request("cdedit_storeStatus", rpc_params![]).await
    }

    /// One round of asking the listed nodes for their statements, as the [presented](Self::presenting) member.
    pub async fn gather_statements(&self, question: &Question) -> Result<receipt::Answer> {
        let (pass, _) = self.pass_for(Purpose::Receipt).await.map_err(|error| match error {
            Error::PassNeeded => Error::ReceiptNeedsMember,
            other => other,
        })?;
        match self.request("cdedit_gatherStatements", rpc_params![question, pass]).await {
            Err(Error::Rpc { code: METHOD_NOT_FOUND, .. }) => Err(Error::NoReceipts),
            Err(Error::Rpc { code: BAD_PASS, message, .. }) => Err(Error::PassRefused(message)),
            Err(Error::Rpc { code: NOT_A_MEMBER, .. }) => Err(Error::ReceiptNeedsMember),
            Err(Error::Rpc { code: UNLISTED, .. }) => Err(Error::NodeUnlisted(self.node_id().await?)),
            answer => answer,
        }
    }

    /// Asks for content, with a pass if the node wants one.
    pub(super) async fn through_gate<T: serde::de::DeserializeOwned>(
        &self,
        method: &'static str,
        wanted: RpcParams,
    ) -> Result<T> {
        let with = |pass: Option<String>| {
            let mut params = wanted.clone();
            pass.map_or(Ok(()), |pass| params.push(pass))
                .map(|()| params)
                .map_err(|e| Error::incompatible(method, e))
        };
        let answer = match self.request(method, with(self.current_pass())?).await {
            Err(Error::Rpc { code: PASS_NEEDED | BAD_PASS, .. }) => {
                self.request(method, with(Some(self.sign_pass().await?))?).await
            }
            answer => answer,
        };
        match answer {
            Err(Error::Rpc { code: BAD_PASS, message, .. }) => Err(Error::PassRefused(message)),
            Err(Error::Rpc { code: NOT_A_MEMBER, .. }) => Err(Error::MembersOnly(self.bearer().await?.id())),
            answer => answer,
        }
    }

    async fn for_each_id<T: serde::de::DeserializeOwned>(
        &self,
        method: &'static str,
        ids: &[ContentId],
    ) -> Result<Vec<T>> {
        let mut answers = Vec::with_capacity(ids.len());
        for page in ids.chunks(PAGE as usize) {
            answers.extend(self.request::<Vec<T>>(method, rpc_params![page]).await?);
        }
        if answers.len() != ids.len() {
            return Err(Error::incompatible(method, "the answer does not cover every id"));
        }
        Ok(answers)
    }
}
