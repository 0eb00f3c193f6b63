//! The `cdedit_*` RPC methods, as docs/rpc.md describes them.

use super::{Store, blocking, gate::Gate, gathering::Gatherer, peers::Peers};
use base64::{Engine, engine::general_purpose::STANDARD};
use cdedit_primitives::{
    ledger::{Bundle, BundleSizes, ContentId, ContentInfo, Height, NodeId, NodeStanding, Salt},
    pass::Purpose,
    receipt::{Answer, MAX_RECORDS, Question},
    rpc::{BUNDLE_BYTES, Delivered, PAGE, PIECE_BYTES, code::*},
};
use cdedit_runtime::AccountId;
use cdedit_store::{Author, BlockRef, Chain, Content, Error, MAX_IDS, Status, Stretch};
use codec::{Decode, DecodeAll, Encode};
use jsonrpsee::{
    core::{RpcResult, async_trait},
    proc_macros::rpc,
    types::{ErrorObjectOwned, error::INVALID_PARAMS_CODE},
};
use serde::Serialize;
use serde_json::Value;
use sp_blockchain::HeaderBackend;
use sp_core::{Bytes, H256};
use std::{ops::Range, sync::Arc};

#[rpc(server, namespace = "cdedit")]
pub trait ContentApi {
    /// Stores content whose id is live, and returns the id once the content is on disk.
    #[method(name = "putContent", blocking)]
    fn put_content(&self, author: String, salt: String, content: String) -> RpcResult<ContentId>;

    /// The same for a list of `[salt, content]`. Returns the status that each then has.
    #[method(name = "putContents", blocking)]
    fn put_contents(&self, author: String, contents: Value) -> RpcResult<Vec<&'static str>>;

    /// Adds a piece, in base64, to an upload. Returns how many bytes the node has: all, once they are on disk.
    #[method(name = "putPiece", blocking)]
    fn put_piece(
        &self,
        id: ContentId,
        author: String,
        salt: String,
        size: usize,
        offset: usize,
        piece: String,
    ) -> RpcResult<usize>;

    /// The piece of a content that starts at `offset`, or why there is none.
    #[method(name = "getPiece", blocking)]
    fn get_piece(&self, id: ContentId, offset: usize, pass: Option<String>) -> RpcResult<Lookup>;

    /// A content, or why there is none. An envelope needs the pass of one who may read it.
    #[method(name = "getContent", blocking)]
    fn get_content(&self, id: ContentId, pass: Option<String>) -> RpcResult<Lookup>;

    /// The same for the first of many ids, as far as the one that fills the reply. An envelope that the caller may not
    /// read is `withheld`, and a content of more than a piece `large`.
    #[method(name = "getContents", blocking)]
    fn get_contents(&self, ids: Vec<ContentId>, pass: Option<String>) -> RpcResult<Vec<Lookup>>;

    /// As `putContents`, for bundles in SCALE and base64.
    #[method(name = "putBundles", blocking)]
    fn put_bundles(&self, bundles: String) -> RpcResult<Vec<&'static str>>;

    /// As `getContents`, with the ids and the answer in SCALE and base64.
    #[method(name = "getBundles", blocking)]
    fn get_bundles(&self, ids: String, pass: Option<String>) -> RpcResult<String>;

    /// What a block knows of each id, also of those that lots were submitted with. Both are in SCALE and base64.
    #[method(name = "contentInfo", blocking)]
    fn content_info(&self, ids: String, at: H256) -> RpcResult<String>;

    /// The status of each id.
    #[method(name = "contentStatus", blocking)]
    fn content_status(&self, ids: Vec<ContentId>) -> RpcResult<Vec<&'static str>>;

    /// How many nodes, this one and its peers, hold each id.
    #[method(name = "countReplicas")]
    async fn count_replicas(&self, ids: Vec<ContentId>) -> RpcResult<Vec<u32>>;

    /// The store's totals.
    #[method(name = "storeStatus", blocking)]
    fn store_status(&self) -> RpcResult<StoreStatus>;

    /// Which node this is, and whom it serves.
    #[method(name = "gateStatus", blocking)]
    fn gate_status(&self) -> RpcResult<GateStatus>;

    /// The statements of listed nodes on a receipt, for a member.
    #[method(name = "gatherStatements")]
    async fn gather_statements(&self, question: Question, pass: String) -> RpcResult<Answer>;
}

#[derive(Clone, Serialize)]
pub struct Lookup {
    status: &'static str,
    #[serde(flatten)]
    found: Option<Found>,
}

impl Lookup {
    fn whole(found: cdedit_store::Found) -> Self {
        found.map_or_else(Self::absent, |content| {
            Self::present(content, |bytes| Part::Whole { content: bytes.into() })
        })
    }

    fn present(Content { author, salt, bytes }: Content, part: impl FnOnce(Vec<u8>) -> Part) -> Self {
        let found = Found { author: author.into(), salt: salt.0.to_vec().into(), part: part(bytes) };
        Self { status: Status::Present.word(), found: Some(found) }
    }

    fn absent(status: Status) -> Self {
        Self { status: status.word(), found: None }
    }
}

#[derive(Clone, Serialize)]
struct Found {
    author: AccountId,
    salt: Bytes,
    #[serde(flatten)]
    part: Part,
}

#[derive(Clone, Serialize)]
#[serde(untagged)]
enum Part {
    Whole { content: Bytes },
    Piece { size: usize, piece: String },
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct StoreStatus {
    held: u64,
    held_bytes: u64,
    missing: u64,
    erased: u64,
    syncing: bool,
    finalized: Height,
    reconciled: Height,
    peers: usize,
    sending: Vec<ContentId>,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct GateStatus {
    node: NodeId,
    standing: NodeStanding,
    members_only: bool,
}

#[derive(Clone)]
pub struct ContentRpc {
    peers: Peers,
    gate: Gate,
    gatherer: Arc<Gatherer>,
}

impl ContentRpc {
    pub(super) fn new(peers: Peers, gate: Gate, gatherer: Arc<Gatherer>) -> Self {
        Self { peers, gate, gatherer }
    }

    fn standing(&self) -> RpcResult<NodeStanding> {
        self.peers.store.chain().standing(Some(self.gate.node)).map_err(|error| refusal(error.into()))
    }

    /// The store, if this node takes uploads.
    fn uploads(&self) -> RpcResult<&Store> {
        if self.standing()? == NodeStanding::Unlisted {
            return Err(coded(
                UNLISTED,
                "this node is not on the list of nodes, and takes no upload: use one that is",
            ));
        }
        Ok(&self.peers.store)
    }

    fn caller(&self, pass: Option<String>) -> RpcResult<Option<[u8; 32]>> {
        pass.map(|pass| self.gate.identify(&pass, Purpose::Read))
            .transpose()
            .map_err(|error| coded(BAD_PASS, error))
    }

    /// For a caller whom the node does not serve: a refusal, or else why it has none of these anyway.
    fn turn_away(&self, ids: &[ContentId], caller: Option<&[u8; 32]>) -> RpcResult<Option<Vec<Status>>> {
        let store = &self.peers.store;
        if self.gate.admits(store.chain(), caller).map_err(|error| refusal(error.into()))? {
            return Ok(None);
        }
        let statuses = store.status(ids).map_err(refusal)?;
        match (statuses.contains(&Status::Present), caller) {
            (true, None) => Err(coded(PASS_NEEDED, "this node serves members only, and needs a pass")),
            (true, Some(_)) => Err(coded(NOT_A_MEMBER, "this node serves members only")),
            (false, _) => Ok(Some(statuses)),
        }
    }

    fn find(
        &self,
        id: ContentId,
        range: Range<usize>,
        pass: Option<String>,
    ) -> RpcResult<cdedit_store::Found<Stretch>> {
        let caller = self.caller(pass)?;
        if let Some(statuses) = self.turn_away(&[id], caller.as_ref())? {
            return Ok(Err(statuses[0]));
        }
        self.peers.store.stretch_for(caller.as_ref(), id, range).map_err(|error| match error {
            Error::Private(_) if caller.is_none() => {
                coded(PASS_NEEDED, format!("content {id} is private, and needs a reader's pass"))
            }
            other => refusal(other),
        })
    }

    /// What the caller gets of the first ids, as far as the content that brings their `size` to `room`.
    fn find_first(
        &self,
        ids: &[ContentId],
        pass: Option<String>,
        (mut size, mut room): (impl FnMut(&Content) -> usize, usize),
    ) -> RpcResult<Vec<Result<cdedit_store::Found, Error>>> {
        let (caller, mut first) = (self.caller(pass)?, Vec::new());
        if let Some(statuses) = self.turn_away(ids, caller.as_ref())? {
            return Ok(statuses.into_iter().map(|status| Ok(Err(status))).collect());
        }
        for found in self.peers.store.get_each_for(caller.as_ref(), ids).map_err(refusal)? {
            // Its reader fetches a large one at once, and so holds one at a time.
            let is_large = matches!(found, Err(Error::Large(_)));
            room = room.saturating_sub(found.iter().flatten().map(&mut size).sum());
            first.push(found);
            if room == 0 || is_large {
                break;
            }
        }
        Ok(first)
    }

    fn put_all(&self, contents: &[Content]) -> RpcResult<Vec<&'static str>> {
        let status = |stored| match stored {
            Ok(_) => Ok(Status::Present.word()),
            Err(Error::Erased(_)) => Ok(Status::Erased.word()),
            Err(Error::Unknown(_)) => Ok(Status::Unknown.word()),
            Err(Error::Syncing) => Ok(Status::Syncing.word()),
            Err(error) => Err(refusal(error)),
        };
        self.uploads()?.put_each(contents).map_err(refusal)?.into_iter().map(status).collect()
    }
}

#[async_trait]
impl ContentApiServer for ContentRpc {
    fn put_content(&self, author: String, salt: String, content: String) -> RpcResult<ContentId> {
        let content = parse_content(parse_author(&author)?, &salt, &content)?;
        self.uploads()?.put(&content).map_err(refusal)
    }

    fn put_contents(&self, author: String, contents: Value) -> RpcResult<Vec<&'static str>> {
        let pairs: Vec<(String, String)> = serde_json::from_value(contents)
            .map_err(|_| coded(INVALID_PARAMS_CODE, "the contents must be a list of [salt, content]"))?;
        let author = parse_author(&author)?;
        let contents = pairs.into_iter().map(|(salt, content)| parse_content(author, &salt, &content));
        self.put_all(one_page(&contents.collect::<RpcResult<Vec<_>>>()?)?)
    }

    fn put_bundles(&self, bundles: String) -> RpcResult<Vec<&'static str>> {
        let contents = Bundle::all_contents(from_base64("bundles", &bundles)?);
        self.put_all(
            &contents.ok_or_else(|| coded(TOO_LARGE, "the bundles repeat their capsules too often: split them"))?,
        )
    }

    fn put_piece(
        &self,
        id: ContentId,
        author: String,
        salt: String,
        size: usize,
        offset: usize,
        piece: String,
    ) -> RpcResult<usize> {
        let bytes =
            STANDARD.decode(piece).map_err(|_| coded(INVALID_PARAMS_CODE, "the piece must be in base64"))?;
        let piece = Content { author: parse_author(&author)?, salt: parse_salt(&salt)?, bytes };
        self.uploads()?.put_piece(id, size, offset, &piece).map_err(refusal)
    }

    fn get_piece(&self, id: ContentId, offset: usize, pass: Option<String>) -> RpcResult<Lookup> {
        let found = self.find(id, offset..offset.saturating_add(PIECE_BYTES), pass)?;
        Ok(found.map_or_else(Lookup::absent, |Stretch { size, part }| {
            Lookup::present(part, |bytes| Part::Piece { size, piece: STANDARD.encode(bytes) })
        }))
    }

    fn get_content(&self, id: ContentId, pass: Option<String>) -> RpcResult<Lookup> {
        Ok(Lookup::whole(self.find(id, 0..usize::MAX, pass)?.map(|whole| whole.part)))
    }

    fn get_contents(&self, ids: Vec<ContentId>, pass: Option<String>) -> RpcResult<Vec<Lookup>> {
        let lookup = |found| match found {
            Err(Error::Private(_)) => Ok(Lookup { status: "withheld", found: None }),
            Err(Error::Large(_)) => Ok(Lookup { status: "large", found: None }),
            found => found.map(Lookup::whole).map_err(refusal),
        };
        let size = |content: &Content| content.bytes.len();
        self.find_first(one_page(&ids)?, pass, (size, PIECE_BYTES))?.into_iter().map(lookup).collect()
    }

    fn get_bundles(&self, ids: String, pass: Option<String>) -> RpcResult<String> {
        let (ids, mut sizes): (Vec<ContentId>, _) = (from_base64("ids", &ids)?, BundleSizes::default());
        let (mut answers, mut run) = (Vec::new(), Vec::new());
        let mut end_run = |run: &mut Vec<Content>, absence: Option<Delivered<Author>>| {
            answers.extend(Bundle::all(&std::mem::take(run)).into_iter().map(Delivered::Contents).chain(absence));
        };
        for found in self.find_first(&ids, pass, (|content: &Content| sizes.add(&content.bytes), BUNDLE_BYTES))? {
            let absence = match found {
                Ok(Ok(content)) => {
                    run.push(content);
                    continue;
                }
                Ok(Err(Status::Erased)) => Delivered::Erased,
                Ok(Err(Status::Unknown)) => Delivered::Unknown,
                Ok(Err(Status::Syncing)) => Delivered::Syncing,
                Ok(Err(Status::Missing | Status::Present)) => Delivered::Missing,
                Err(Error::Private(_)) => Delivered::Withheld,
                Err(Error::Large(_)) => Delivered::Large,
                Err(error) => return Err(refusal(error)),
            };
            end_run(&mut run, Some(absence));
        }
        end_run(&mut run, None);
        Ok(STANDARD.encode(answers.encode()))
    }

    fn content_info(&self, ids: String, at: H256) -> RpcResult<String> {
        let (ids, store): (Vec<ContentId>, _) = (from_base64("ids", &ids)?, &self.peers.store);
        within(ids.len(), MAX_IDS)?;
        let height =
            store.chain().client.number(at).ok().flatten().ok_or_else(|| coded(FAILED, "unknown block"))?;
        let known: Vec<Option<ContentInfo>> =
            store.contents(BlockRef { hash: at.0, height }, &ids).map_err(refusal)?;
        Ok(STANDARD.encode(known.encode()))
    }

    fn content_status(&self, ids: Vec<ContentId>) -> RpcResult<Vec<&'static str>> {
        Ok(self.peers.store.status(one_page(&ids)?).map_err(refusal)?.into_iter().map(Status::word).collect())
    }

    async fn count_replicas(&self, ids: Vec<ContentId>) -> RpcResult<Vec<u32>> {
        let asked = one_page(&ids)?.to_vec();
        let here = blocking(&self.peers.store, move |store| store.status(&asked)).await.map_err(refusal)?;
        // A node that is behind cannot tell which of its peers still count.
        let is_behind = !blocking(&self.peers.store, |store| store.chain().caught_up()).await;
        let elsewhere = if is_behind { vec![0; ids.len()] } else { self.peers.count_holders(&ids).await };
        Ok(here
            .into_iter()
            .zip(elsewhere)
            .map(|(here, peers)| peers + u32::from(here == Status::Present))
            .collect())
    }

    fn store_status(&self) -> RpcResult<StoreStatus> {
        let totals = self.peers.store.totals();
        Ok(StoreStatus {
            held: totals.held,
            held_bytes: totals.held_bytes,
            missing: totals.missing,
            erased: totals.erased,
            syncing: totals.syncing,
            finalized: totals.finalized,
            reconciled: totals.reconciled,
            peers: self.peers.store.chain().sync.num_connected_peers(),
            sending: self.peers.store.sending(),
        })
    }

    fn gate_status(&self) -> RpcResult<GateStatus> {
        Ok(GateStatus { node: self.gate.node, standing: self.standing()?, members_only: self.gate.members_only })
    }

    async fn gather_statements(&self, question: Question, pass: String) -> RpcResult<Answer> {
        let asker = self.gate.identify(&pass, Purpose::Receipt).map_err(|error| coded(BAD_PASS, error))?;
        if !question.is_well_formed() {
            return Err(coded(
                INVALID_PARAMS_CODE,
                format!("a question has 1 to {MAX_RECORDS} records by ascending id, and only listed nodes"),
            ));
        }
        let rpc = self.clone();
        let allowed = blocking(&self.peers.store, move |store| {
            match (store.chain().is_member(&asker).map_err(|error| refusal(error.into()))?, rpc.standing()?) {
                (false, _) => Err(coded(NOT_A_MEMBER, "only a member can ask for a receipt")),
                (true, NodeStanding::Listed) => Ok(()),
                (true, _) => Err(coded(UNLISTED, "this node is not on the list of nodes, so no other answers it")),
            }
        });
        allowed.await?;
        Ok(self.gatherer.gather(asker, question).await)
    }
}

/// Parameters are parsed here, since serde's errors quote their input and are logged.
fn parse_content(author: [u8; 32], salt: &str, content: &str) -> RpcResult<Content> {
    let bytes = from_hex(content).ok_or_else(|| malformed("content", "bytes"))?;
    Ok(Content { author, salt: parse_salt(salt)?, bytes })
}

fn from_base64<T: Decode>(parameter: &str, text: &str) -> RpcResult<T> {
    let decoded = STANDARD.decode(text).ok().and_then(|bytes| T::decode_all(&mut &bytes[..]).ok());
    decoded.ok_or_else(|| coded(INVALID_PARAMS_CODE, format!("the {parameter} must be in SCALE and base64")))
}

fn within(found: usize, limit: usize) -> RpcResult<()> {
    if found > limit { Err(refusal(Error::TooManyIds { found, limit })) } else { Ok(()) }
}

fn one_page<T>(items: &[T]) -> RpcResult<&[T]> {
    within(items.len(), PAGE as usize).map(|()| items)
}

fn parse_author(text: &str) -> RpcResult<[u8; 32]> {
    text.parse::<AccountId>().map(Into::into).map_err(|_| malformed("author", "an SS58 address or 32 bytes"))
}

fn parse_salt(text: &str) -> RpcResult<Salt> {
    from_hex(text).and_then(|salt| salt.try_into().ok()).map(Salt).ok_or_else(|| malformed("salt", "32 bytes"))
}

/// The prefix is required, so that text which happens to look like hex is never taken for it.
fn from_hex(text: &str) -> Option<Vec<u8>> {
    hex::decode(text.strip_prefix("0x")?).ok()
}

fn malformed(parameter: &str, expected: &str) -> ErrorObjectOwned {
    coded(INVALID_PARAMS_CODE, format!("the {parameter} must be {expected} in hex, starting with 0x"))
}

fn coded(code: i32, message: impl ToString) -> ErrorObjectOwned {
    ErrorObjectOwned::owned(code, message.to_string(), None::<()>)
}

fn refusal(error: Error) -> ErrorObjectOwned {
    let code = match error {
        Error::Unknown(_) => UNKNOWN,
        Error::Erased(_) => ERASED,
        Error::Syncing => SYNCING,
        Error::TooLarge { .. } | Error::TooManyIds { .. } => TOO_LARGE,
        Error::Private(_) => NOT_A_READER,
        Error::NoEnvelope(..) => NO_ENVELOPE,
        Error::WrongPieces(_) => INVALID_PARAMS_CODE,
        _ => FAILED,
    };
    coded(code, error)
}
