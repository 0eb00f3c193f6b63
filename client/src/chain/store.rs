//! The node's content store.

use super::{Base64, Chain, NO_PARAMS, PAGE};
use crate::{AccountId, ContentError, Error, NodeError, Result};
use cdedit_primitives::{
    ledger::{Bundle, Content, ContentId, Height},
    pass::Purpose,
    receipt::{self, Question},
    rpc::{Delivered, PIECE_BYTES, code::*},
};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

/// How much content may be in flight. It is in memory several times over, as base64 and as JSON.
pub(super) const UPLOAD_BYTES: usize = 4 << 20;
/// How many requests of one upload are in flight.
pub(crate) const UPLOADS: usize = 4;

/// What a node has under a content id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
pub type Lookup = Option<Result<Content<AccountId>, ContentStatus>>;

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
    pub sending: Vec<ContentId>,
}

impl Chain {
    /// Waits for room to upload this many bytes, which lasts until the result is dropped.
    pub(crate) async fn upload_room(&self, bytes: usize) -> impl Sized + Send {
        self.0.uploads.acquire_many(bytes.min(UPLOAD_BYTES) as u32).await.ok()
    }

    /// Uploads up to 1,024 contents: a large one, or small ones that fit one request together. Returns
    /// what the node then has under each id.
    pub async fn put_contents(&self, contents: &[Content<AccountId>]) -> Result<Vec<ContentStatus>> {
        match self.upload(contents).await {
            Err(Error::Node(NodeError::Rpc { code: UNKNOWN, .. })) => {
                Ok(vec![ContentStatus::Unknown; contents.len()])
            }
            Err(Error::Node(NodeError::Rpc { code: ERASED, .. })) => {
                Ok(vec![ContentStatus::Erased; contents.len()])
            }
            Err(Error::Node(NodeError::Rpc { code: SYNCING, .. })) => {
                Ok(vec![ContentStatus::Syncing; contents.len()])
            }
            Err(Error::Node(NodeError::Rpc { code: UNLISTED, .. })) => {
                Err(ContentError::NodeUnlisted(self.node_id().await?).into())
            }
            statuses => statuses,
        }
    }

    async fn upload(&self, contents: &[Content<AccountId>]) -> Result<Vec<ContentStatus>> {
        match contents {
            [] => Ok(Vec::new()),
            [large] if large.bytes.len() > PIECE_BYTES => Ok(vec![if self.put_pieces(large).await? {
                ContentStatus::Present
            } else {
                ContentStatus::Missing
            }]),
            _ => self.request("cdedit_putBundles", [Base64(Bundle::all(contents))]).await,
        }
    }

    /// Downloads content and checks it against its id, or returns why the node has none. Of a private record it is
    /// the envelope, which only a [presented](Self::presenting) reader gets.
    pub async fn get_content(&self, id: &ContentId) -> Result<Result<Content<AccountId>, ContentStatus>> {
        match self.get_pieces(id).await {
            Err(Error::Node(NodeError::Rpc { code: NOT_A_READER, .. })) => {
                Err(ContentError::Withheld { content: *id, account: self.presented().await?.id() }.into())
            }
            found => found,
        }
    }

    /// As [`Self::get_content`], where an envelope that is kept from the caller is no error.
    async fn look_up(&self, id: &ContentId) -> Result<Lookup> {
        match self.get_content(id).await {
            Err(Error::Content(ContentError::PassNeeded | ContentError::Withheld { .. })) => Ok(None),
            found => found.map(Some),
        }
    }

    /// Looks up the first of up to 1,024 ids: as many as fit one reply, and at least one.
    pub(crate) async fn get_contents(&self, ids: &[ContentId]) -> Result<Vec<Lookup>> {
        const METHOD: &str = "cdedit_getBundles";
        let had_pass = self.current_pass(Purpose::Read).is_some();
        let ask = || self.through_gate::<Base64<Vec<Delivered<AccountId>>>, _>(METHOD, |pass| (Base64(ids), pass));
        let Base64(mut answers) = ask().await?;
        if !had_pass && self.1.passes.is_some() && answers.contains(&Delivered::Withheld) {
            self.pass_other_than(None).await?;
            answers = ask().await?.0;
        }
        let (mut lookups, unfit) = (Vec::new(), || Error::incompatible(METHOD, "the answer is not for the ids"));
        for answer in answers {
            let rest @ [next, ..] = &ids[lookups.len()..] else { return Err(unfit()) };
            lookups.push(match answer {
                Delivered::Contents(bundle) => {
                    let contents = (bundle.count() <= rest.len()).then(|| bundle.into_contents()).flatten();
                    for (content, id) in contents.ok_or_else(unfit)?.into_iter().zip(rest) {
                        let sound = Some(content).filter(|content| content.id() == *id);
                        lookups.push(Some(Ok(sound.ok_or(ContentError::WrongContent(*id))?)));
                    }
                    continue;
                }
                Delivered::Large => self.look_up(next).await?,
                Delivered::Withheld => None,
                Delivered::Missing => Some(Err(ContentStatus::Missing)),
                Delivered::Erased => Some(Err(ContentStatus::Erased)),
                Delivered::Unknown => Some(Err(ContentStatus::Unknown)),
                Delivered::Syncing => Some(Err(ContentStatus::Syncing)),
            });
        }
        if lookups.is_empty() { Err(unfit()) } else { Ok(lookups) }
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
        self.request("cdedit_storeStatus", NO_PARAMS).await
    }

    /// One round of asking the listed nodes for their statements, as the [presented](Self::presenting) member.
    pub async fn gather_statements(&self, question: &Question) -> Result<receipt::Answer> {
        let pass = match self.current_pass(Purpose::Receipt) {
            Some(pass) => pass,
            None if self.1.passes.is_none() => return Err(ContentError::ReceiptNeedsMember.into()),
            None => self.sign_pass(Purpose::Receipt).await?,
        };
        match self.request("cdedit_gatherStatements", (question, pass)).await {
            Err(Error::Node(NodeError::Rpc { code: BAD_PASS, message, .. })) => {
                Err(ContentError::PassRefused(message).into())
            }
            Err(Error::Node(NodeError::Rpc { code: NOT_A_MEMBER, .. })) => {
                Err(ContentError::ReceiptNeedsMember.into())
            }
            Err(Error::Node(NodeError::Rpc { code: UNLISTED, .. })) => {
                Err(ContentError::NodeUnlisted(self.node_id().await?).into())
            }
            answer => answer,
        }
    }

    /// Asks for content, with a pass if the node wants one.
    pub(super) async fn through_gate<T: DeserializeOwned, Params: Serialize>(
        &self,
        method: &'static str,
        params: impl Fn(Option<String>) -> Params,
    ) -> Result<T> {
        let held = self.current_pass(Purpose::Read);
        let answer = match self.request(method, params(held.clone())).await {
            Err(Error::Node(NodeError::Rpc { code: PASS_NEEDED | BAD_PASS, .. })) => {
                self.request(method, params(Some(self.pass_other_than(held).await?))).await
            }
            answer => answer,
        };
        match answer {
            Err(Error::Node(NodeError::Rpc { code: BAD_PASS, message, .. })) => {
                Err(ContentError::PassRefused(message).into())
            }
            Err(Error::Node(NodeError::Rpc { code: NOT_A_MEMBER, .. })) => {
                Err(ContentError::MembersOnly(self.presented().await?.id()).into())
            }
            answer => answer,
        }
    }

    /// Another read may have got a new pass meanwhile.
    async fn pass_other_than(&self, refused: Option<String>) -> Result<String> {
        match self.current_pass(Purpose::Read) {
            Some(pass) if Some(&pass) != refused.as_ref() => Ok(pass),
            _ => self.sign_pass(Purpose::Read).await,
        }
    }

    async fn for_each_id<T: DeserializeOwned>(&self, method: &'static str, ids: &[ContentId]) -> Result<Vec<T>> {
        let mut answers = Vec::with_capacity(ids.len());
        for page in ids.chunks(PAGE as usize) {
            answers.extend(self.request::<Vec<T>>(method, [page]).await?);
        }
        if answers.len() != ids.len() {
            return Err(Error::incompatible(method, "the answer does not cover every id"));
        }
        Ok(answers)
    }
}
