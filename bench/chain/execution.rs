//! What each kind of call costs in block execution.
//!
//! Bursts of one kind are sent to the node. It then executes their blocks again, as it would on import,
//! signatures and state root included. The time of a block with no calls is taken off.

use crate::{
    commands::POLICY,
    harness::{Cli, Node, to_hex},
};
use cdedit_client::{
    Account, AccountId, Chain,
    author::Author,
    chain::{Call, Inclusion},
    dev,
};
use cdedit_primitives::{
    dev as dev_secrets,
    ledger::*,
    pch::{self, Trapdoor},
    policy::{Access, Credentials, Policy},
};
use codec::{Compact, Encode};
use serde_json::{Value, json};
use std::{collections::BTreeMap, time::Instant};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// How many transfers, submissions and edits of each kind are timed. Each has a target of its own.
const BURST: usize = 512;
/// How often each block is executed. The least time counts, as the one that other work disturbed least.
const ROUNDS: usize = 15;

/// Milliseconds for one of each.
pub struct Costs {
    pub transfer: f64,
    pub submission: f64,
    pub edit: f64,
    pub batched_edit: f64,
}

fn account(name: &str) -> Account {
    dev::account(name).expect("a development account")
}

fn access(policy: &str) -> Result<Access> {
    Ok(policy.parse::<Policy>()?.into())
}

fn submit(author: &Author, mutable: Option<(&pch::PublicParams, Access)>) -> cdedit_client::Result<Call> {
    Ok(Call::cdedit("submit", vec![author.submission(Commitment(rand::random()), mutable, None, None)?]))
}

/// A node that can execute any of its blocks again, and a home with keys for Dave and Ferdie.
pub fn archive_node() -> (Node, Cli) {
    let node = Node::dev_with(&["--state-pruning", "archive"]);
    let cli = node.cli();
    ["dave", "ferdie"].iter().for_each(|modifier| cli.issue_key(modifier, "dpo,eu,supervisor"));
    (node, cli)
}

/// Makes Bob the only sealer, since seals would share blocks with the calls that are timed.
pub fn take_over_sealing(cli: &Cli) {
    cli.ok(&["--as", "alice", "ca", "unregister", "sealer", "--sealer"]);
    cli.ok(&["--as", "alice", "ca", "register", "bob", "--sealer"]);
}

/// Seals `count` ledger blocks of one record each, as Bob.
pub async fn seal_blocks(node: &Node, count: usize) -> Result<()> {
    let (chain, bob, params) = (Chain::connect(&node.url()).await?, account("bob"), dev_secrets::params());
    let author = Author::new(chain.id(), bob.id());
    let immutable = || submit(&author, None);
    let mut inclusion = chain.execute(&bob, immutable()?).await?;
    for _ in 0..count {
        let next = chain.at(inclusion.block().hash).next_blocks(1).await?.pop().ok_or("no record is unsealed")?;
        let (seal, _) = author.seal(&next, Some((&params, access("supervisor")?)))?;
        inclusion = chain.execute(&bob, Call::batch(vec![seal, immutable()?])).await?;
    }
    Ok(())
}

/// Sends a burst of each kind of call.
pub async fn measure(node: &Node) -> Result<Costs> {
    let chain = Chain::connect(&node.url()).await?;
    let (alice, bob, dave) = (account("alice"), account("bob"), account("dave"));
    let (params, master) = dev_secrets::setup();
    let overview = chain.finalized().await?.overview().await?;

    // The first burst opens the accounts, so that the second has only plain transfers.
    let payees: Vec<_> = (0..BURST).map(|_| AccountId::from(rand::random::<[u8; 32]>())).collect();
    let pay = || payees.iter().map(|payee| Call::transfer(payee, overview.prices.request)).collect();
    send(&chain, &alice, pay()).await?;
    let transfers = send(&chain, &alice, pay()).await?;

    let (owner, access) = (Author::new(chain.id(), bob.id()), access(POLICY)?);
    let mutable = |_| submit(&owner, Some((&params, access.clone())));
    let submissions = send(&chain, &bob, (0..BURST).map(mutable).collect::<cdedit_client::Result<_>>()?).await?;

    let credentials = Credentials { attributes: "dpo, eu".parse()?, identity: None };
    let key = pch::key_gen(&master, &credentials, &mut rand::rngs::OsRng)?;
    let (view, mut trapdoors) = (chain.finalized().await?, Vec::new());
    for (id, record) in view.records(overview.records, BURST as u32).await? {
        let (hash, capsule) =
            record.hash.zip(view.capsule(Target::Record(id)).await?).ok_or("an immutable record")?;
        trapdoors.push((id, pch::unlock(&params, &key, &hash, &capsule)?));
    }
    assert_eq!(trapdoors.len(), BURST);
    let edits = edit_all(&chain, &dave, &trapdoors, 0, 1).await?;
    let batches = edit_all(&chain, &dave, &trapdoors, 1, overview.limits.batch_edits as usize).await?;

    let [transfer, submission, edit, batched_edit] = execute_again(node, [transfers, submissions, edits, batches])?;
    Ok(Costs { transfer, submission, edit, batched_edit })
}

/// Gives each record new content, `batch` of them an extrinsic.
async fn edit_all(
    chain: &Chain,
    editor: &Account,
    trapdoors: &[(RecordId, Trapdoor)],
    replaces: Version,
    batch: usize,
) -> Result<Vec<Inclusion>> {
    let author = Author::new(chain.id(), editor.id());
    let edit = |(id, trapdoor): &(RecordId, Trapdoor)| {
        author.edit(
            trapdoor,
            (*id, trapdoor.digest()),
            replaces,
            NewContent::Replace(Commitment(rand::random())),
            &editor.id(),
        )
    };
    let mut calls = Vec::new();
    for group in trapdoors.chunks(Limits::STANDARD.token_edits as usize) {
        let targets = Targets::Records(List::truncate_from(group.iter().map(|(id, _)| *id).collect()));
        let request = Call::cdedit("request_token", (targets, group.len() as u32));
        let token: TokenId = chain.execute(editor, request).await?.event("TokenRequested")?;
        while chain.finalized().await?.token(token).await?.status == TokenStatus::Waiting {
            tokio::time::sleep(cdedit_client::chain::BLOCK_TIME / 4).await;
        }
        let call = |edits: &[_]| Call::cdedit("edit", (token, edits.iter().map(edit).collect::<Vec<_>>()));
        calls.extend(group.chunks(batch).map(call));
    }
    send(chain, editor, calls).await
}

/// Returns once every call has succeeded in a final block.
async fn send(chain: &Chain, sender: &Account, calls: Vec<Call>) -> Result<Vec<Inclusion>> {
    let mut inclusions = Vec::new();
    for mut pending in chain.send_all(sender, calls).await? {
        inclusions.push(pending.finalized().await?.success()?);
    }
    Ok(inclusions)
}

/// For each burst, the milliseconds that one of its [`BURST`] items adds to a block.
fn execute_again<const N: usize>(node: &Node, bursts: [Vec<Inclusion>; N]) -> Result<[f64; N]> {
    let heights = bursts.map(|inclusions| {
        let mut calls = BTreeMap::<Height, usize>::new();
        inclusions.iter().for_each(|inclusion| *calls.entry(inclusion.block().height).or_default() += 1);
        calls
    });
    let mut blocks = BTreeMap::new();
    for (&height, &calls) in heights.iter().flatten() {
        let block = Block::fetch(node, height)?;
        assert_eq!(block.calls, calls, "block {height} has calls that are not the burst's");
        blocks.insert(height, block);
    }
    let mut earlier = (2..=node.finalized() as Height).rev().filter_map(|height| Block::fetch(node, height).ok());
    let mut empty = earlier.find(|block| block.calls == 0).ok_or("no block is empty")?;
    for _ in 0..ROUNDS {
        blocks.values_mut().chain([&mut empty]).for_each(|block| block.execute(node));
    }
    Ok(heights.map(|calls| calls.keys().map(|height| blocks[height].ms - empty.ms).sum::<f64>() / BURST as f64))
}

struct Block {
    /// The arguments of the RPC that executes it on its parent's state.
    request: Value,
    /// Its extrinsics, apart from the timestamp.
    calls: usize,
    /// The least time so far.
    ms: f64,
}

impl Block {
    fn fetch(node: &Node, height: Height) -> Result<Self> {
        let block = &node.rpc("chain_getBlock", json!([node.rpc("chain_getBlockHash", json!([height]))]))["block"];
        let header = &block["header"];
        let bytes = |hex: &Value| hex::decode(&hex.as_str().unwrap_or("0x")[2..]);
        let list = |items: &[Value]| -> Result<Vec<u8>> {
            let encoded = items.iter().map(bytes).collect::<std::result::Result<Vec<_>, _>>()?;
            Ok([Compact(items.len() as u32).encode(), encoded.concat()].concat())
        };
        let extrinsics = block["extrinsics"].as_array().ok_or("a block has extrinsics")?;
        let (_seal, logs) =
            header["digest"]["logs"].as_array().and_then(|logs| logs.split_last()).ok_or("no seal")?;
        let encoded = [
            bytes(&header["parentHash"])?,
            Compact(height).encode(),
            bytes(&header["stateRoot"])?,
            bytes(&header["extrinsicsRoot"])?,
            list(logs)?,
            list(extrinsics)?,
        ];
        let request = json!(["Core_execute_block", to_hex(encoded.concat()), header["parentHash"]]);
        Ok(Self { request, calls: extrinsics.len() - 1, ms: f64::INFINITY })
    }

    fn execute(&mut self, node: &Node) {
        let (request, start) = (self.request.clone(), Instant::now());
        node.rpc("state_call", request);
        self.ms = self.ms.min(start.elapsed().as_secs_f64() * 1e3);
    }
}
