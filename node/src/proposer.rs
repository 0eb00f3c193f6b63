//! Block building that ends in time.

use cdedit_runtime::{Header, opaque::Block};
use futures::{TryFutureExt, future::MapOk};
use sp_consensus::{Environment, ProposeArgs, Proposer};

/// The part of its time that a proposer is told of.
const SHARE: f64 = 0.8;

/// Aura discards a late block, and the SDK's proposer starts calls until a tenth of its time is left. On a busy machine
/// that is too little for one large call and the state root. This one stops sooner, so a block gets smaller and is not lost.
pub struct EarlyDeadline<T>(pub T);

impl<T: Environment<Block>> Environment<Block> for EarlyDeadline<T> {
    type Proposer = EarlyDeadline<T::Proposer>;
    type CreateProposer = MapOk<T::CreateProposer, fn(T::Proposer) -> Self::Proposer>;
    type Error = T::Error;

    fn init(&mut self, parent: &Header) -> Self::CreateProposer {
        self.0.init(parent).map_ok(EarlyDeadline)
    }
}

impl<T: Proposer<Block>> Proposer<Block> for EarlyDeadline<T> {
    type Error = T::Error;
    type Proposal = T::Proposal;

    fn propose(self, args: ProposeArgs<Block>) -> Self::Proposal {
        self.0.propose(ProposeArgs { max_duration: args.max_duration.mul_f64(SHARE), ..args })
    }
}
