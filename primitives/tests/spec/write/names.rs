//! Addresses, peer ids, content ids, block hashes and policies.

use super::*;
use cdedit_primitives::receipt::Address;

pub fn all() -> Vec<Group> {
    let mut addresses = Group::new("addresses");
    let address = Address(OWNER).to_string();
    addresses.base("an account", json!({"address": address}));
    addresses.refuse("a wrong checksum", "not-an-address", json!({"address": format!("{}1", &address[..47])}));

    let mut peers = Group::new("peer_ids");
    peers.base("a node", json!({"peer_id": node(1)}));
    peers.refuse("another prefix", "not-a-peer-id", peers.replaced("peer_id", "12D3", "12D4"));

    let mut contents = Group::new("contents");
    contents
        .base("a text", json!({"author": scale(OWNER), "salt": random(1, 32), "content": to_hex("serial 1234")}));
    contents.accept("no bytes", json!({"content": "0x"}));
    contents.accept("another author", json!({"author": scale(EDITOR)}));

    let mut blocks = Group::new("blocks");
    let records = |count| scale(Vec::from_iter((0..count).map(|id| (10 + u64::from(id), OWNER, [id; 32]))));
    let parent = random(2, 32);
    blocks.base(
        "five records",
        json!({"records": records(5u8), "index": 3, "parent": parent, "time": START, "counter": 0}),
    );
    for (name, count) in [("four records", 4), ("one record", 1), ("no record", 0)] {
        blocks.accept(name, json!({"records": records(count)}));
    }
    blocks.accept("sealed at height 77, in edition 1", json!({"counter": 77}));

    let mut lots = Group::new("lots");
    let commitments = scale(vec![[1u8; 32], [2; 32], [3; 32]]);
    let given =
        json!({"owner": scale(OWNER), "nonce": random(3, 16), "commitments": commitments, "digest": random(4, 32)});
    lots.base("three rows", given);
    lots.accept("immutable", json!({"digest": null}));
    lots.accept("another owner", json!({"owner": scale(EDITOR)}));
    vec![addresses, peers, contents, blocks, lots, policies()]
}

fn policies() -> Group {
    let mut group = Group::new("policies");
    for (text, held) in [
        ("a and b and c", "a, c"),
        ("3 of (a, b, c, d)", "a, c, d"),
        ("(a and b) or \"zoë's ward\"", "zoë's ward"),
        (ACCESS, "dpo, eu @ acme/eu"),
    ] {
        let given =
            json!({"access": scale(access(text)), "credentials": scale(credentials(held)), "max_repeats": 2});
        group.base(&format!("{text}, for {held}"), given);
    }
    group.accept(
        "an identity that only starts alike",
        json!({"credentials": scale(credentials("dpo, eu @ acmes"))}),
    );

    let leaf = |name: &[u8]| (0u8, name).encode();
    let gate = |threshold: u16, children: u16| (1u8, threshold, children).encode();
    let policy = |nodes: &[Vec<u8>]| json!({"access": to_hex([codec::Compact(nodes.len() as u32).encode(), nodes.concat(), vec![0]].concat())});
    let deep = Vec::from_iter((0..33).flat_map(|nth| [gate(1, 2), leaf(&[b'a', b'a' + nth / 8, b'a' + nth % 8])]));
    group.accept("32 gates deep", policy(&[&deep[2..], &[leaf(b"z")]].concat()));
    for (name, reason, nodes) in [
        ("no node", "malformed-tree", vec![]),
        ("a node left over", "malformed-tree", vec![leaf(b"a"), leaf(b"b")]),
        ("a gate with one child", "malformed-tree", vec![gate(1, 1), leaf(b"a")]),
        ("a threshold of 0", "malformed-tree", vec![gate(0, 2), leaf(b"a"), leaf(b"b")]),
        ("33 gates deep", "too-deep", [deep, vec![leaf(b"z")]].concat()),
        ("257 names", "too-many-leaves", [vec![gate(1, 257)], vec![leaf(b"a"); 257]].concat()),
        ("a name three times", "too-many-repeats", vec![gate(1, 3), leaf(b"a"), leaf(b"a"), leaf(b"a")]),
        ("a name of 129 bytes", "name-too-long", vec![leaf(&[b'a'; 129])]),
        ("an empty name", "empty-name", vec![leaf(b"")]),
        ("a capital", "not-canonical", vec![leaf(b"Dpo")]),
        ("a name that is not in NFC", "not-canonical", vec![leaf("zoe\u{308}".as_bytes())]),
        ("a name that is not UTF-8", "not-canonical", vec![leaf(&[0xff])]),
        ("a direction mark", "forbidden-character", vec![leaf("a\u{202e}b".as_bytes())]),
    ] {
        group.refuse(name, reason, policy(&nodes));
    }
    group.refuse("a length in two bytes that fits one", "undecodable", json!({"access": "0x050000046100"}));
    let held = |names: &[&str], identity: Option<&str>| json!({"credentials": scale((names, identity))});
    group.refuse("attributes out of order", "not-sorted", held(&["eu", "dpo"], None));
    group.refuse("an identity that ends in a slash", "empty-identity-part", held(&["dpo"], Some("acme/")));
    group
}
