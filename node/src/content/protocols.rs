//! The node's request-response protocols, and the answering of peers over those that concern content.

use super::{Store, blocking};
use crate::network::protocol_name;
use cdedit_primitives::{
    ledger::{NodeId, NodeStanding},
    receipt::MAX_RECORDS,
};
use cdedit_runtime::opaque::Block;
use cdedit_store::{Error, LOG, confirmation, pieces, replicas};
use futures::StreamExt;
use sc_network::{
    NetworkBackend, PeerId, ProtocolName, ReputationChange,
    config::FullNetworkConfiguration,
    request_responses::{IncomingRequest, OutgoingResponse},
};
use sp_core::H256;
use std::{sync::Arc, time::Duration};

/// The name and version of the protocol for receipts. On the wire, the genesis hash comes before it.
const RECEIPT_PROTOCOL: &str = "cdedit/receipt/1";
const MAX_QUESTION_BYTES: u64 = 8 * MAX_RECORDS as u64 + (128 << 10);
const MAX_ANSWER_BYTES: u64 = 256 << 10;
/// This is longer than a gathering ever waits, so that the gathering's own deadline comes first.
const QUESTION_TIMEOUT: Duration = Duration::from_secs(45);

const REQUEST_TIMEOUT: Duration = Duration::from_secs(20);
const QUEUED_REQUESTS: usize = 64;
const CONCURRENT_ANSWERS: usize = 4;

/// An honest peer checks a file before it sends it, so this is enough for a ban.
const WRONG_BYTES: ReputationChange = ReputationChange::new_fatal("Wrong content");
const MALFORMED: ReputationChange = ReputationChange::new(-(1 << 28), "Malformed content message");

/// The protocols' names on this chain.
#[derive(Clone)]
pub struct ProtocolNames {
    pub replicas: ProtocolName,
    pub pieces: ProtocolName,
    pub receipt: ProtocolName,
}

/// The protocols, between their registration and the start of the network.
pub struct Protocols {
    replicas: Registered,
    pieces: Registered,
    receipt: Registered,
    confirmation: Registered,
}

type Registered = (ProtocolName, async_channel::Receiver<IncomingRequest>);

/// The protocol that a request has come over.
#[derive(Clone, Copy)]
enum RequestKind {
    Replicas,
    Pieces,
    Confirmation,
}

impl Protocols {
    pub fn register<N: NetworkBackend<Block, H256>>(
        genesis: H256,
        network: &mut FullNetworkConfiguration<Block, H256, N>,
    ) -> Self {
        let mut register = |protocol: &str, request_bytes, reply_bytes, timeout| {
            let name = ProtocolName::from(protocol_name(genesis, protocol));
            let (sender, requests) = async_channel::bounded(QUEUED_REQUESTS);
            network.add_request_response_protocol(N::request_response_config(
                name.clone(),
                Vec::new(),
                request_bytes,
                reply_bytes,
                timeout,
                Some(sender),
            ));
            (name, requests)
        };
        Self {
            replicas: register(
                replicas::PROTOCOL,
                replicas::MAX_MESSAGE_BYTES,
                replicas::MAX_MESSAGE_BYTES,
                REQUEST_TIMEOUT,
            ),
            pieces: register(
                pieces::PROTOCOL,
                pieces::MAX_REQUEST_BYTES,
                pieces::MAX_PIECES_BYTES,
                REQUEST_TIMEOUT,
            ),
            receipt: register(RECEIPT_PROTOCOL, MAX_QUESTION_BYTES, MAX_ANSWER_BYTES, QUESTION_TIMEOUT),
            confirmation: register(
                confirmation::PROTOCOL,
                confirmation::MAX_MESSAGE_BYTES,
                confirmation::MAX_MESSAGE_BYTES,
                QUESTION_TIMEOUT,
            ),
        }
    }

    pub(super) fn names(&self) -> ProtocolNames {
        ProtocolNames {
            replicas: self.replicas.0.clone(),
            pieces: self.pieces.0.clone(),
            receipt: self.receipt.0.clone(),
        }
    }

    /// Peers' requests for statements on a receipt.
    pub(super) fn questions(&self) -> async_channel::Receiver<IncomingRequest> {
        self.receipt.1.clone()
    }

    /// Answers peers that ask for content, or whether this node has it.
    pub(super) async fn serve(self, store: Arc<Store>, own: NodeId) {
        let tagged = |(_, requests): Registered, kind: RequestKind| requests.map(move |request| (request, kind));
        let protocols = [
            (self.replicas, RequestKind::Replicas),
            (self.pieces, RequestKind::Pieces),
            (self.confirmation, RequestKind::Confirmation),
        ];
        let requests = futures::stream::select_all(protocols.map(|(protocol, kind)| tagged(protocol, kind)));
        requests
            .for_each_concurrent(CONCURRENT_ANSWERS, |(request, kind)| respond(&store, own, request, kind))
            .await;
    }
}

/// The network lets anyone who can connect send a request, whatever `--reserved-only` says.
async fn respond(store: &Arc<Store>, own: NodeId, request: IncomingRequest, kind: RequestKind) {
    let IncomingRequest { peer, payload, pending_response } = request;
    let is_synced = sync_peers(store).await.contains(&peer);
    let reply = blocking(store, move |store| {
        let (view, standing) = (store.chain(), store.chain().standing_of_peer(&peer)?);
        let shares = is_synced && standing != NodeStanding::Unlisted;
        match kind {
            RequestKind::Replicas if shares => store.answer_replicas(&payload).map(Some),
            RequestKind::Pieces if shares => store.answer_in_pieces(&payload, standing).map(Some),
            // The asker is stopped, and may have left the list. The copy of a node that has left too would not last.
            RequestKind::Confirmation
                if view.admission.admits(&peer) && view.standing(Some(own))? != NodeStanding::Unlisted =>
            {
                store.confirm(&payload).map(Some)
            }
            _ => Ok(None),
        }
    });
    let (result, penalty) = match reply.await {
        Ok(Some(reply)) => (Ok(reply), None),
        Ok(None) => {
            log::debug!(target: LOG, "Not answering {peer}, which is not listed or not synced with");
            (Err(()), None)
        }
        Err(error) => {
            log::debug!(target: LOG, "Not answering {peer}: {error}");
            (Err(()), penalty(&error))
        }
    };
    // The peer may have gone.
    let _ = pending_response.send(OutgoingResponse {
        result,
        reputation_changes: Vec::from_iter(penalty),
        sent_feedback: None,
    });
}

/// The full nodes that this one syncs with.
pub(super) async fn sync_peers(store: &Store) -> Vec<PeerId> {
    let peers = store.chain().sync.peers_info().await.unwrap_or_default();
    peers.into_iter().filter(|(_, info)| !info.roles.is_light()).map(|(peer, _)| peer).collect()
}

/// What an error costs the peer whose message led to it, if it is the peer's fault.
pub(super) fn penalty(error: &Error) -> Option<ReputationChange> {
    match error {
        Error::WrongBytes(_) => Some(WRONG_BYTES),
        Error::Malformed | Error::TooManyIds { .. } => Some(MALFORMED),
        _ => None,
    }
}
