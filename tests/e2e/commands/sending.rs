//! Calls that the pool loses, or refuses for a rival.

use super::*;
use cdedit_client::chain::Pending;
use std::sync::atomic::{AtomicBool, Ordering};

const PAYEE: [u8; 32] = [7; 32];

/// Sends transfers of these amounts, and has the node forget them. Tries again if a block comes first.
/// Also returns what the earlier tries have paid.
async fn lost_transfers(node: &Node, chain: &Chain, payer: &Account, amounts: &[u64]) -> (Vec<Pending>, u64) {
    for paid in (0..).map(|tries| tries * amounts.iter().sum::<u64>()) {
        let calls = amounts.iter().map(|amount| Call::transfer(&PAYEE.into(), (*amount).into()));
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
    chain.finalized().await.unwrap().funds(&PAYEE.into()).await.unwrap().free as u64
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

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_call_that_the_pool_refuses_and_that_lands_anyway_takes_effect_once() {
    static REFUSING: AtomicBool = AtomicBool::new(false);
    const ACCEPTED: &[u8] = br#""result":"0x"#;
    const LENGTH: usize = ACCEPTED.len() + 65;
    let node = Node::dev();
    // A server's WebSocket frames are not masked. The next hash that it answers with becomes a refusal.
    let link = Link::through(node.rpc_port(), |bytes| {
        let hash = bytes.windows(LENGTH).position(|text| text.starts_with(ACCEPTED) && text.ends_with(b"\""));
        if let Some(at) = hash.filter(|_| REFUSING.load(Ordering::SeqCst)) {
            let refusal = format!("{:LENGTH$}", r#""error":{"code":1014,"message":"Priority is too low"}"#);
            bytes[at..at + LENGTH].copy_from_slice(refusal.as_bytes());
            REFUSING.store(false, Ordering::SeqCst);
        }
    });
    let chain = Chain::connect(&format!("ws://127.0.0.1:{}", link.port)).await.unwrap();
    let payer = dev::account("dave").unwrap();
    chain.execute(&payer, Call::transfer(&PAYEE.into(), CDE.into())).await.unwrap();

    REFUSING.store(true, Ordering::SeqCst);
    let mut sent = chain.send(&payer, Call::transfer(&PAYEE.into(), (10 * CDE).into())).await.unwrap();
    assert!(!REFUSING.load(Ordering::SeqCst));
    sent.finalized().await.unwrap().success().unwrap();
    assert_eq!(balance(&chain).await, 11 * CDE);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn programs_that_share_an_account_each_take_effect_once() {
    let (node, payer) = (Node::dev(), dev::account("dave").unwrap());
    let url = node.url();
    let chains = futures::future::try_join_all((0..8).map(|_| Chain::connect(&url))).await.unwrap();
    let pay =
        |(chain, bit): (_, u32)| Chain::execute(chain, &payer, Call::transfer(&PAYEE.into(), (CDE << bit).into()));
    futures::future::try_join_all(chains.iter().zip(0..).map(pay)).await.unwrap();
    assert_eq!(balance(&Chain::connect(&url).await.unwrap()).await, 255 * CDE);
}
