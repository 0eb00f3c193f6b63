//! Setup, key files and envelopes.

use super::*;
use cdedit_primitives::keyring::{Grant, KeyFile};

pub fn key_file(master: MasterSecret, holder: Account, grant: Grant) -> String {
    KeyFile::issue(CHAIN, &holder, &[master], &grant, &mut rng(2)).unwrap().to_text().to_string()
}

pub fn all() -> Vec<Group> {
    let secret = to_hex(setup().1.to_bytes());
    let mut parameters = Group::new("setup");
    parameters.base("epoch 0, with two repeats", json!({"secret": secret}));
    parameters.refuse("another magic", "wrong-kind", parameters.patched("secret", 6, b"ts"));
    parameters.refuse("version 2", "newer-version", parameters.patched("secret", 8, &[2]));
    parameters.refuse("an altered seed", "damaged", parameters.flipped("secret", 20));

    let mut issues = Group::new("key_gen");
    let given = json!({
        "secret": secret, "chain": CHAIN, "account": scale(EDITOR), "credentials": scale(credentials("eu @ acme/eu")),
        "read_only": false, "randomness": random(3, 64),
    });
    let full = issues.base("a full key", given);
    let changes = json!({"credentials": scale(credentials("eu")), "read_only": true, "randomness": random(4, 32)});
    let read_only = issues.accept("a read-only key", changes);

    let mut files = Group::new("key_files");
    let text = full["key_file"].as_str().unwrap();
    let (first, line) = (text.find("-----BEGIN CDEDIT READING").unwrap(), text.lines().nth(5).unwrap());
    files.base("both blocks", full.clone());
    files.accept("attribute keys alone", json!({"key_file": text[..first]}));
    files.accept(
        "a line quoted and wrapped anew",
        files.replaced("key_file", line, &format!("> {}\r\n> {}", &line[..9], &line[9..])),
    );
    files.refuse("a line lost", "damaged", files.replaced("key_file", line, ""));
    files.refuse("a spoilt first line", "damaged", files.replaced("key_file", "BEGIN", "BEGUN"));
    files.refuse("no last line", "damaged", files.replaced("key_file", "END CDEDIT READING", ""));
    files.refuse("no block", "wrong-kind", json!({"key_file": "Dear Charlie"}));
    files.base("reading keys alone", read_only);

    let [sealing, opening] = envelopes();
    vec![parameters, issues, files, sealing, opening]
}

fn envelopes() -> [Group; 2] {
    let common = json!({
        "params": setup().0, "chain": CHAIN, "owner": scale(OWNER), "author": scale(EDITOR),
        "readers": scale(access("eu and nurse").policy),
    });
    let with = |more: [(&str, Value); 2]| {
        let mut given = common.clone();
        more.into_iter().for_each(|(name, value)| given[name] = value);
        given
    };
    let mut sealing = Group::new("seal");
    let given = with([("content", to_hex("pulse 72").into()), ("randomness", random(5, 96).into())]);
    let envelope = sealing.base("for eu and nurse", given)["envelope"].clone();

    let mut group = Group::new("open");
    let reader = |holder, names: &str| key_file(setup().1, holder, Grant::ReadOnly(names.parse().unwrap()));
    group.base("by a reader", with([("envelope", envelope), ("key_file", reader(STRANGER, "eu, nurse").into())]));
    group.accept("by the owner", json!({"key_file": reader(OWNER, "")}));
    let full = key_file(setup().1, STRANGER, Grant::Full(credentials("eu, nurse")));
    group.accept("by a reader's attribute key", json!({"key_file": full}));
    group.refuse("by a stranger", "not-a-reader", json!({"key_file": reader(STRANGER, "")}));
    group.refuse("as another author's", "sealed", json!({"author": scale(OWNER)}));
    group.refuse("as another owner's", "sealed", json!({"owner": scale(EDITOR)}));
    group.refuse("on another chain", "sealed", json!({"chain": OTHER_CHAIN}));
    group.refuse("for fewer readers", "malformed", json!({"readers": scale(access("eu").policy)}));
    group.refuse("an altered row that the key does not use", "sealed", group.flipped("envelope", 600));
    group.refuse("an altered content", "sealed", group.flipped("envelope", -17));
    group.refuse("another epoch", "no-key-for-epoch", group.patched("envelope", 9, &[1]));
    group.refuse("version 2", "newer-version", group.patched("envelope", 8, &[2]));
    group.refuse("cut within its nonce", "malformed", group.cut("envelope", 810));
    [sealing, group]
}
