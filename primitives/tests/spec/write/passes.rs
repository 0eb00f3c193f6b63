//! Passes, of an Ed25519 account.

use super::*;
use cdedit_primitives::pass::{PassTerms, Purpose};

pub fn all() -> Vec<Group> {
    let terms = PassTerms::new(Purpose::Read, node(9).0, CHAIN, node(1), START);
    let pass = |message: &[u8]| terms.signed(signed(9, message).0.into()).to_text();
    let mut group = Group::new("passes");
    let given = json!({"pass": pass(&terms.message()), "purpose": "read", "chain": CHAIN, "peer_id": node(1), "now": START});
    group.base("to read", given);
    group.accept("in its last millisecond", json!({"now": START + 299_999}));
    group.accept("ten minutes before its end", json!({"now": START - 300_000}));
    group.refuse("at its end", "expired", json!({"now": START + 300_000}));
    group.refuse("more than ten minutes before its end", "too-long", json!({"now": START - 300_001}));
    group.refuse("for a receipt", "other-purpose", json!({"purpose": "receipt"}));
    group.refuse("on another chain", "other-chain", json!({"chain": OTHER_CHAIN}));
    group.refuse("at another node", "other-node", json!({"peer_id": node(2)}));
    group.refuse("a later end", "bad-signature", group.replaced("pass", "1800000300", "1800000301"));
    group.refuse("signed without <Bytes>", "bad-signature", json!({"pass": pass(terms.to_string().as_bytes())}));
    group.refuse("version 2", "malformed", group.replaced("pass", "version 1", "version 2"));
    group.refuse("a carriage return", "malformed", group.replaced("pass", "\n", "\r\n"));
    group.refuse("hex in capitals", "malformed", group.replaced("pass", "0xc1", "0xC1"));
    vec![group]
}
