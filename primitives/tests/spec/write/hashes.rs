//! The chameleon hash and tokens.

use super::{keys::key_file, *};
use cdedit_primitives::{
    keyring::Grant,
    pch::{Capsule, ChameleonHash, Hashed},
    service::ServiceSecret,
};

const FIRST: ContentId = ContentId([0x1d; 32]);
const SECOND: ContentId = ContentId([0x2d; 32]);

pub fn all() -> Vec<Group> {
    let (params, owner) = (setup().0, scale(OWNER));
    let mut making = Group::new("hash");
    let given = json!({
        "params": params, "access": scale(access(ACCESS)), "content_id": FIRST, "chain": CHAIN, "account": owner,
        "randomness": random(6, 96),
    });
    let hashed = making.base(ACCESS, given)["hashed"].clone();
    making.refuse("a T1 outside GT", "malformed-point", making.flipped("params", 300));

    let mut new = Group::new("verify_new");
    new.base(
        "a record",
        json!({"params": params, "hashed": hashed, "content_id": FIRST, "chain": CHAIN, "account": owner}),
    );
    let hashed: Hashed = decoded(&hashed);
    let identity = [vec![0x40], vec![0; 95]].concat();
    new.refuse("no repeats", "zero-repeats", new.patched("params", 4, &[0]));
    new.refuse("a pk outside the subgroup", "malformed-point", new.patched("params", 5, &outside_subgroup()));
    new.refuse("another epoch", "wrong-epoch", new.patched("hashed", 0, &[1]));
    new.refuse("a name too often for the epoch", "too-many-repeats", new.patched("params", 4, &[1]));
    new.refuse("an altered capsule", "malformed-ciphertext", new.flipped("hashed", -129));
    new.refuse("a ch outside the subgroup", "malformed-point", new.patched("hashed", 4, &outside_subgroup()));
    new.refuse("a ch off the curve", "malformed-point", new.flipped("hashed", 99));
    new.refuse(
        "a ch with a flag set",
        "malformed-point",
        new.patched("hashed", 4, &[hashed.chameleon.point[0] | 0x20]),
    );
    new.refuse("the identity as h'", "malformed-point", new.patched("hashed", 100, &identity));
    new.refuse(
        "an unreduced response",
        "invalid-proof",
        new.patched("hashed", -96, &unreduced(&hashed.proof.0[32..])),
    );
    new.refuse("another account", "invalid-proof", json!({"account": scale(EDITOR)}));
    new.refuse("another chain", "invalid-proof", json!({"chain": OTHER_CHAIN}));
    new.refuse("another content", "invalid-opening", json!({"content_id": SECOND}));

    let [adapting, verifying] = edits(hashed);
    let [signing, tokens] = tokens();
    vec![making, new, adapting, verifying, signing, tokens]
}

fn edits(Hashed { chameleon: hash, capsule, .. }: Hashed) -> [Group; 2] {
    let keys = |master, held| key_file(master, EDITOR, Grant::Full(credentials(held)));
    let mut group = Group::new("adapt");
    let given = json!({
        "params": setup().0, "key_file": keys(setup().1, "dpo, legal @ acme/eu"), "hash": scale(&hash),
        "capsule": scale(&capsule), "version": 1, "content_id": SECOND, "chain": CHAIN, "account": scale(EDITOR),
        "randomness": random(7, 32),
    });
    let corrected = group.base("a correction", given)["opening"].clone();
    let erased = group.accept("an erasure", json!({"version": 2, "content_id": null}))["opening"].clone();
    group.refuse("a key with too little", "not-satisfied", json!({"key_file": keys(setup().1, "dpo @ acme")}));
    group.refuse("other parameters", "foreign-key", group.patched("params", 5, &hash.ephemeral_key));
    group.refuse("an altered capsule", "malformed-ciphertext", group.flipped("capsule", -1));
    let mut forged: Capsule = capsule.clone();
    forged.ciphertext.rows[1][0][47] ^= 1;
    let capsule_hash = plain::h("capsule", &[&forged.encode()]).try_into().unwrap();
    let changes = json!({"capsule": scale(forged), "hash": scale(ChameleonHash { capsule_hash, ..hash })});
    group.refuse("a hash of a capsule with a false row that the key does not use", "decryption-failed", changes);
    group.refuse(
        "a ch that is not the plaintext's",
        "decryption-failed",
        group.patched("hash", 4, &hash.ephemeral_key),
    );

    let mut verifying = Group::new("verify");
    let given = json!({
        "pk": setup().0.trapdoor_key, "hash": scale(&hash), "version": 1, "statement": scale((1u8, SECOND)),
        "chain": CHAIN, "account": scale(EDITOR), "opening": corrected,
    });
    verifying.base("a correction", given);
    verifying.accept("an erasure", json!({"version": 2, "statement": "0x00", "opening": erased}));
    let key = pch::key_gen(&setup().1, &credentials("dpo, legal @ acme"), &mut rng(8)).unwrap();
    let trapdoor = pch::unlock(&setup().0, &key, &hash, &capsule).unwrap();
    let (row, readers) = (pch::Digest([0x4d; 32]), access("nurse").policy);
    let (rows, positions) =
        (Rows { lot: 7, positions: [0, 9].into_iter().collect() }, [vec![1, 2], vec![0; 126]].concat());
    for (name, version, statement, message) in [
        ("a lot", 0, (3u8, [5u8; 32], Some(&readers)).encode(), LotHash([5; 32]).message(Some(&readers))),
        (
            "a row's correction",
            1,
            (4u8, row, Some(SECOND)).encode(),
            edit_message(&hash.digest(), &row, 1, Some(SECOND)),
        ),
        ("a row's erasure", 2, (4u8, row, 0u8).encode(), edit_message(&hash.digest(), &row, 2, None)),
        ("an erasure of rows", 1, [(5u8, 3u64).encode(), positions].concat(), rows.erasure_message(3)),
    ] {
        let opening = trapdoor.open(&message, &pch::Context::new(CHAIN, &EDITOR), &mut rng(9));
        verifying.accept(name, json!({"version": version, "statement": to_hex(statement), "opening": opening}));
    }
    let opening = from_hex(&corrected);
    for (name, changes) in [
        ("another version", json!({"version": 2})),
        ("another content", json!({"statement": scale((1u8, FIRST))})),
        ("another account", json!({"account": scale(OWNER)})),
        ("another chain", json!({"chain": OTHER_CHAIN})),
        ("another capsule", verifying.flipped("hash", -1)),
        ("an unreduced challenge", verifying.patched("opening", 0, &unreduced(&opening[..32]))),
        ("an unreduced response", verifying.patched("opening", 32, &unreduced(&opening[32..]))),
    ] {
        verifying.refuse(name, "invalid-opening", changes);
    }
    verifying.refuse("an h' off the curve", "malformed-point", verifying.flipped("hash", 195));
    [group, verifying]
}

fn tokens() -> [Group; 2] {
    let pin = Some(Pin { request: 4, version: 1, outcome: Outcome::Replace(Commitment([0x3d; 32])) });
    let targets = Targets::Records(vec![12].try_into().unwrap());
    let terms = Terms { holder: EDITOR, kind: Level::OneRecord, edits: 1, targets, pin, deposit: 1000 };
    let token = Token { chain: CHAIN, id: 7, terms, issued_at: 100, expires_at: 200 };
    let secret = ServiceSecret::generate(&mut Recorded(vec![8; 32]));

    let mut signing = Group::new("sign_token");
    let given = json!({"secret": to_hex(secret.to_bytes()), "token": scale(&token), "randomness": random(9, 32)});
    let mut given = signing.base("a claim of a correction", given);
    given["token"] = scale(&token).into();
    let response = unreduced(&from_hex(&given["signature"])[32..]);

    let mut group = Group::new("verify_token");
    group.base("a claim of a correction", given);
    group.refuse("a longer life", "invalid-signature", group.flipped("token", -2));
    group.refuse("another chain", "invalid-signature", group.patched("token", 0, &OTHER_CHAIN.0));
    group.refuse("another key", "invalid-signature", json!({"key": setup().0.trapdoor_key}));
    group.refuse("an unreduced response", "invalid-signature", group.patched("signature", 32, &response));
    group.refuse("a key outside the subgroup", "malformed-point", json!({"key": to_hex(outside_subgroup())}));
    [signing, group]
}
