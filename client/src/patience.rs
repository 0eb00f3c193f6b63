//! How long the client waits, and how often it tries again.

use cdedit_primitives::ledger::Height;
use std::time::Duration;

/// For a record's content that is on its way to the node.
pub const REPLICATION: Duration = Duration::from_secs(3);
/// For a proposed content, which its owner may not have uploaded yet.
pub const PROPOSAL: Duration = Duration::from_secs(5);
/// For a node to take, replicate or erase content once its block is final, while nothing moves.
pub const STORE: Duration = Duration::from_secs(60);
/// For finality that stands still. A signature outlasts that.
pub const STALL: Duration = Duration::from_secs(180);
/// Between two questions about such a stall.
pub const STALL_CHECK: Duration = Duration::from_secs(5);
/// Between two tries to connect again.
pub const RECONNECTION: Duration = Duration::from_millis(500);
/// For the command that an interrupted one is repeated by, once the outbox has finished that.
pub const REPETITION: Duration = Duration::from_secs(3600);
/// For a sealer to seal an immutable record whose removal is requested, in blocks of a second.
pub const SEAL: Height = 30;
/// By default, for a lock or the token service while a person is forgotten.
pub const FORGETTING: Duration = Duration::from_secs(20);
/// For more of a person's records, once some have arrived while the person was being forgotten.
pub const ARRIVALS: Duration = Duration::from_secs(3);
/// By default, for the nodes to sign a receipt.
pub const RECEIPT: Duration = Duration::from_secs(10);
/// Before those that have not are asked again.
pub const RECEIPT_RETRY: Duration = Duration::from_millis(500);

/// How often in a row work is planned anew because another call came first, or spent its token.
pub const RACES: u32 = 16;
/// How often a person's records are erased that have arrived since the last search.
pub const ARRIVAL_ROUNDS: u32 = 30;
/// How often a block edit is made anew because another call took the id of a record that it inserts.
pub const ID_RACES: u32 = 30;
