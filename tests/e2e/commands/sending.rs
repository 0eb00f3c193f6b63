//! Calls that the pool loses.

use super::*;
use cdedit_client::{AccountId, chain::Pending};

const PAYEE: AccountId = subxt::utils::AccountId32([7; 32]);

/// Sends transfers of these amounts, and has the node forget them. Tries again if a block comes first.
/// Also returns what the earlier tries have paid.
async fn lost_transfers(node: &Node, chain: &Chain, payer: &Account, amounts: &[u64]) -> (Vec<Pending>, u64) {
    for paid in (0..).map(|tries| tries * amounts.iter().sum::<u64>()) {
        let calls = amounts.iter().map(|amount| Call::transfer(&PAYEE, (*amount).into()));
        let mut sent = chain.send_all(payer, calls).await.unwrap();
        let waiting = node.rpc("author_pendingExtrinsics", json!([]));
        let waiting: Vec<_> = waiting.as_array().unwrap().iter().map(|bytes| json!({"extrinsic": bytes})).collect();
        if waiting.len() == amounts.len() {
            node.rpc("author_removeExtrinsic", json!([waiting]));
            let height = node.finalized();
            eventually("a block has passed", || node.finalized() > height + 1);
            if balance(chain).await == paid {
                return (sent, paid);
            }
        }
        for pending in &mut sent {
            pending.finalized().await.unwrap();
        }
    }
    unreachable!()
}

async fn balance(chain: &Chain) -> u64 {
    chain.finalized().await.unwrap().funds(&PAYEE).await.unwrap().free as u64
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_lost_call_takes_effect_once() {
    let node = Node::dev();
    let (chain, payer) = (Chain::connect(&node.url()).await.unwrap(), dev::account("dave").unwrap());

    // The sender of the earlier nonce never comes back.
    let (mut sent, paid) = lost_transfers(&node, &chain, &payer, &[CDE, 10 * CDE]).await;
    sent[1].finalized().await.unwrap().success().unwrap();
    assert_eq!(balance(&chain).await, paid + 10 * CDE);

    // Its nonce has now gone to another transaction.
    sent[0].finalized().await.unwrap().success().unwrap();
    assert_eq!(balance(&chain).await, paid + 11 * CDE);
}
