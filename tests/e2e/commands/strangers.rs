//! What an account with funds and no role can put into a block.

use super::*;
use cdedit_client::{CallError, Error};
use cdedit_primitives::ledger::{Commitment, Submission};
use codec::Compact;

/// The index of `MultiAddress::Raw`, which carries any bytes.
const RAW_ADDRESS: u8 = 2;

#[test]
fn a_strangers_text_enters_no_block() {
    let node = Node::dev();
    let cli = node.cli();
    let stranger = Account::from_secret("//Stranger").unwrap();
    cli.get(&format!("--as alice account transfer {} 100", stranger.id()));
    let text = unique("graffiti").repeat(20);
    let set_storage = Call::new("System", "set_storage", vec![(text.clone(), text.clone())]);
    let to_text = (RAW_ADDRESS, text.clone(), Compact(CDE));
    let commitment = Commitment(text[..32].try_into().unwrap());
    let calls = [
        set_storage.clone(),
        Call::sudo(set_storage.clone()),
        Call::batch(vec![Call::transfer(&stranger.id(), 1), set_storage]),
        Call::new("Balances", "transfer_keep_alive", to_text),
        Call::new("System", "apply_authorized_upgrade", &text),
        Call::new("Session", "set_keys", ([1u8; 64], &text)),
        Call::cdedit("submit", vec![Submission { commitment, hash: None, readers: None, until: None }]),
    ];
    for call in calls {
        let refusal = send_as(&node, &stranger, call).err();
        assert!(matches!(refusal, Some(Error::Call(CallError::Inadmissible) | Error::Refused(_))), "{refusal:?}");
    }
    send_as(&node, &stranger, Call::transfer(&dev::account("bob").unwrap().id(), CDE.into())).unwrap();

    for height in 1..=node.finalized() + 1 {
        let block = node.rpc("chain_getBlock", json!([node.rpc("chain_getBlockHash", json!([height]))]));
        assert!(!contains(block.to_string().as_bytes(), &text), "block {height} has the text");
    }
}
