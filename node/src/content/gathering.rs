//! Gathers the listed nodes' statements on a receipt, through other nodes where there is no direct link.

use super::{blocking, node_id, peers::Peers, protocols::sync_peers, receipt_signer::ReceiptSigner};
use cdedit_primitives::{
    ledger::{NodeId, NodeStanding},
    receipt::{Answer, Question, Reason, Refusal, Statement},
};
use cdedit_store::{Chain, LOG};
use codec::{Decode, DecodeAll, Encode};
use futures::{StreamExt, future::join_all};
use parking_lot::Mutex;
use sc_network::{
    PeerId,
    request_responses::{IncomingRequest, OutgoingResponse},
};
use std::{
    collections::{BTreeSet, HashMap, VecDeque},
    sync::Arc,
    time::Duration,
};
use tokio::{
    sync::{OnceCell, Semaphore},
    time::timeout,
};

/// The most links that a question crosses.
const HOPS: u8 = 6;
/// How long the first node waits for its peers, and how much longer for each record.
const PATIENCE: (Duration, Duration) = (Duration::from_secs(10), Duration::from_millis(1));
/// Each further node waits this much less, so that its answer is back in time.
const MARGIN: Duration = Duration::from_secs(1);
/// How many questions of one member are under way at once, so that nobody crowds out the others.
const TURNS: usize = 2;
const REMEMBERED_ROUNDS: usize = 256;
const CONCURRENT_ANSWERS: usize = 32;

#[derive(Encode, Decode)]
struct Request {
    /// Drawn by the first node. A node passes each round on once, and looks at its disk once for it.
    round: [u8; 16],
    /// How many more links the question may cross.
    hops: u8,
    /// The nodes that are being asked already.
    asked: Vec<NodeId>,
    question: Arc<Question>,
}

/// This node's statement in one round, which it makes once however many peers ask.
type OwnAnswer = Arc<OnceCell<Result<Statement, Reason>>>;

pub struct Gatherer {
    peers: Peers,
    signer: ReceiptSigner,
    /// The turns of each member who has asked.
    askers: Mutex<HashMap<[u8; 32], Arc<Semaphore>>>,
    rounds: Mutex<VecDeque<([u8; 32], OwnAnswer)>>,
}

impl Gatherer {
    pub fn new(peers: Peers) -> Self {
        let signer = ReceiptSigner::new(peers.store.clone(), peers.network.clone(), peers.own);
        Self { peers, signer, askers: Mutex::default(), rounds: Mutex::default() }
    }

    /// What the question's nodes answer, as far as they can be reached.
    pub async fn gather(&self, member: [u8; 32], question: Question) -> Answer {
        let turns = self.askers.lock().entry(member).or_insert_with(|| Semaphore::new(TURNS).into()).clone();
        let _turn = turns.acquire().await;
        self.answer(Request { round: rand::random(), hops: HOPS, asked: Vec::new(), question: question.into() })
            .await
    }

    /// Answers listed peers.
    pub async fn serve(self: Arc<Self>, requests: async_channel::Receiver<IncomingRequest>) {
        let gatherer = &self;
        let respond = |IncomingRequest { peer, payload, pending_response }| async move {
            let is_listed = gatherer.listed_peers().await.iter().any(|(listed, _)| *listed == peer);
            let request = Request::decode_all(&mut &payload[..]).ok();
            let result = match request.filter(|it| is_listed && it.hops < HOPS && it.question.is_well_formed()) {
                Some(request) => Ok(gatherer.answer(request).await.encode()),
                None => {
                    log::debug!(target: LOG, "No statement for {peer}, which is not listed or asks amiss");
                    Err(())
                }
            };
            // The peer may have gone.
            let _ = pending_response.send(OutgoingResponse {
                result,
                reputation_changes: Vec::new(),
                sent_feedback: None,
            });
        };
        requests.for_each_concurrent(CONCURRENT_ANSWERS, respond).await;
    }

    async fn answer(&self, request: Request) -> Answer {
        let (question, own) = (&request.question, self.peers.own);
        let patience =
            PATIENCE.0 + PATIENCE.1 * question.records.len() as u32 - MARGIN * u32::from(HOPS - request.hops);
        let (attested, is_new) = self.round(sp_io::hashing::blake2_256(&(request.round, question).encode()));
        let attest = async {
            let attesting = attested.get_or_init(|| self.signer.attest(question.clone()));
            if question.nodes.contains(&own) { timeout(patience, attesting).await.ok().copied() } else { None }
        };
        let pass_on =
            async { if is_new && request.hops > 0 { self.pass_on(&request, patience).await } else { Vec::new() } };
        let (attested, mut answers) = futures::join!(attest, pass_on);
        answers.extend(attested.map(|attested| match attested {
            Ok(statement) => Answer { statements: vec![statement], refusals: Vec::new() },
            Err(reason) => Answer { statements: Vec::new(), refusals: vec![Refusal { peer_id: own, reason }] },
        }));
        merge(question, &answers)
    }

    async fn pass_on(&self, Request { round, hops, asked, question }: &Request, patience: Duration) -> Vec<Answer> {
        // A node that is behind cannot tell who is still a member, or still listed.
        if !blocking(&self.peers.store, |store| store.chain().caught_up()).await {
            return Vec::new();
        }
        let mut peers = self.listed_peers().await;
        peers.retain(|(_, node)| !asked.contains(node));
        let reached =
            [&asked[..], &[self.peers.own], &Vec::from_iter(peers.iter().map(|(_, node)| *node))].concat();
        // Nodes that have signed are asked only to pass the question on.
        if question.nodes.iter().all(|node| reached.contains(node)) {
            peers.retain(|(_, node)| question.nodes.contains(node));
        }
        let request =
            &Request { round: *round, hops: hops - 1, asked: reached, question: question.clone() }.encode();
        let ask = |(peer, _)| async move {
            let reply = self.peers.request(peer, &self.peers.names.receipt, request.clone());
            Answer::decode_all(&mut &timeout(patience, reply).await.ok()??[..]).ok()
        };
        join_all(peers.into_iter().map(ask)).await.into_iter().flatten().collect()
    }

    /// This node's own answer in a round, and whether the round is new to it. The key covers the question, or a peer
    /// could spend a round on another.
    fn round(&self, round: [u8; 32]) -> (OwnAnswer, bool) {
        let mut rounds = self.rounds.lock();
        if let Some((_, own)) = rounds.iter().find(|(known, _)| *known == round) {
            return (own.clone(), false);
        }
        let own = OwnAnswer::default();
        rounds.truncate(REMEMBERED_ROUNDS);
        rounds.push_front((round, own.clone()));
        (own, true)
    }

    async fn listed_peers(&self) -> Vec<(PeerId, NodeId)> {
        let peers =
            sync_peers(&self.peers.store).await.into_iter().filter_map(|peer| Some((peer, node_id(&peer)?)));
        let is_listed = |store: &super::Store, node| {
            store.chain().standing(Some(node)).is_ok_and(|it| it == NodeStanding::Listed)
        };
        blocking(&self.peers.store, move |store| peers.filter(|(_, node)| is_listed(store, *node)).collect()).await
    }
}

/// Takes for each node of the question a sound statement, or else a refusal, so that no peer can spoil another's.
fn merge(question: &Question, answers: &[Answer]) -> Answer {
    let mut merged = Answer::default();
    for node in BTreeSet::from_iter(&question.nodes) {
        let mut statements = answers.iter().filter_map(|it| it.statements.iter().find(|it| it.peer_id == *node));
        match statements.find(|statement| statement.body == question.body && statement.is_signed()) {
            Some(statement) => merged.statements.push(*statement),
            None => {
                merged.refusals.extend(answers.iter().flat_map(|it| &it.refusals).find(|it| it.peer_id == *node))
            }
        }
    }
    merged
}
