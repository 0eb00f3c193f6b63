//! What the crate makes of each group's inputs.

use crate::case::{Given, to_hex};
use cdedit_primitives::{
    curve::Native,
    envelope::{Audience, EnvelopeKey, Opener},
    export::Verifier,
    keyring::{Grant, KeyFile},
    ledger::*,
    pass::Pass,
    pch::{self, Context, Digest, Hashed, MasterSecret, Message, PublicParams},
    policy::{Access, Credentials, PolicyLimits},
    receipt::{Address, Receipt, WipeStatement},
    service::{ServiceKey, ServiceSecret},
};
use codec::{DecodeAll, Encode};
use serde_json::{Value, json};
use std::collections::BTreeSet;

pub type Account = [u8; 32];
type Run = fn(&Given) -> Result<Value, Reason>;

pub const GROUPS: &[(&str, Run)] = &[
    ("addresses", |given| {
        let Address(account) = given.text("address").parse().map_err(|_| Reason("not-an-address".into()))?;
        Ok(json!({"account": to_hex(account)}))
    }),
    ("peer_ids", |given| Ok(json!({"node": to_hex(given.text("peer_id").parse::<NodeId>()?.0)}))),
    ("contents", |given| {
        let commitment = Commitment::new(&given.scale("salt"), &given.bytes("content"));
        Ok(json!({"commitment": commitment, "id": ContentId::new(&given.scale::<Account>("author"), &commitment)}))
    }),
    ("blocks", |given| {
        let records = given.scale::<Vec<(RecordId, Account, Digest)>>("records");
        let leaves = Vec::from_iter(records.iter().map(|(id, owner, digest)| Leaf::new(*id, owner, digest)));
        let (index, parent, time) = (given.json("index"), given.scale("parent"), given.json("time"));
        let header = Header { index, parent, tx_root: merkle_root(&leaves), time };
        Ok(
            json!({"root": header.tx_root, "hash": BlockHash::with_counter(given.json("counter"), &header.digest(None))}),
        )
    }),
    ("lots", |given| {
        let author: Account = given.scale::<LotNonce>("nonce").author(&given.scale("owner")).unwrap();
        let ids = Vec::from_iter(
            given.scale::<Vec<Commitment>>("commitments").iter().map(|it| ContentId::new(&author, it)),
        );
        let lot = given.json::<Option<Digest>>("digest");
        let digests = Vec::from_iter((0..).zip(&ids).map(|(position, id)| row_digest(lot.as_ref(), position, *id)));
        Ok(json!({"author": to_hex(author), "contents": LotHash::new(&ids), "ids": ids, "digests": digests}))
    }),
    ("policies", |given| {
        let access =
            Access::decode_all(&mut &given.bytes("access")[..]).map_err(|_| Reason("undecodable".into()))?;
        let credentials = given.scale::<Credentials>("credentials");
        access.check(&PolicyLimits::STANDARD, given.json("max_repeats"))?;
        credentials.check(&PolicyLimits::STANDARD)?;
        Ok(json!({"satisfied": access.allows(&credentials)}))
    }),
    ("setup", |given| Ok(json!({"params": MasterSecret::from_bytes(&given.bytes("secret"))?.public_params()}))),
    ("key_gen", |given| {
        let (secrets, held) = ([MasterSecret::from_bytes(&given.bytes("secret"))?], given.scale("credentials"));
        let grant = if given.json("read_only") { read_only(held) } else { Grant::Full(held) };
        let (chain, holder) = (given.scale("chain"), given.scale::<Account>("account"));
        Ok(
            json!({"key_file": *KeyFile::issue(chain, &holder, &secrets, &grant, &mut given.randomness())?.to_text()}),
        )
    }),
    ("key_files", |given| {
        let file = key_file(given)?;
        let (holder, read_only) = (to_hex(file.holder()), file.editing().is_none());
        Ok(json!({"chain": file.chain(), "account": holder, "epochs": file.epochs(), "read_only": read_only}))
    }),
    ("hash", |given| {
        let (params, access, rng) = (given.scale("params"), given.scale("access"), &mut given.randomness());
        let message = record_message(0, given.json("content_id"));
        Ok(json!({"hashed": to_hex(pch::hash(&params, access, &message, &context(given), rng)?.encode())}))
    }),
    ("verify_new", |given| {
        let (params, hashed) = (given.scale::<PublicParams>("params"), given.scale::<Hashed>("hashed"));
        params.check::<Native>()?;
        let message = record_message(0, given.json("content_id"));
        hashed.verify::<Native>(&params, &PolicyLimits::STANDARD, &message, &context(given))?;
        Ok(json!({"digest": hashed.chameleon.digest()}))
    }),
    ("adapt", |given| {
        let (file, hash) = (key_file(given)?, given.scale::<pch::ChameleonHash>("hash"));
        let key = file.editing().unwrap().key(hash.epoch).unwrap();
        let trapdoor = pch::unlock(&given.scale("params"), key, &hash, &given.scale("capsule"))?;
        let message = record_message(given.json("version"), given.json("content_id"));
        Ok(json!({"opening": trapdoor.open(&message, &context(given), &mut given.randomness())}))
    }),
    ("verify", |given| {
        let (hash, opening) = (given.scale::<pch::ChameleonHash>("hash"), given.scale("opening"));
        let message = Message::new(given.json("version"), &given.bytes("statement"));
        hash.verify::<Native>(&given.scale("pk"), &message, &opening, &context(given))?;
        Ok(json!({}))
    }),
    ("sign_token", |given| {
        let (secret, token) = (ServiceSecret::from_bytes(&given.bytes("secret"))?, given.scale("token"));
        let signature = Token::<Account>::tk_gen(&token, &secret, &mut given.randomness());
        Ok(json!({"key": secret.key(), "signature": signature}))
    }),
    ("verify_token", |given| {
        let (key, token) = (given.scale::<ServiceKey>("key"), given.scale::<Token<Account>>("token"));
        key.check::<Native>()?;
        key.verify::<Native>(&token.encode(), &given.scale("signature"))?;
        Ok(json!({}))
    }),
    ("seal", |given| {
        let (author, rng) = (given.scale::<Account>("author"), &mut given.randomness());
        let key = EnvelopeKey::generate(&given.scale("params"), &audience(given), rng)?;
        Ok(json!({"envelope": to_hex(key.seal(&author, &given.bytes("content"), rng)?)}))
    }),
    ("open", |given| {
        let (mut opener, author) = (Opener::new(vec![key_file(given)?]), given.scale::<Account>("author"));
        let content = opener.open(&given.scale("params"), &audience(given), &author, &given.bytes("envelope"))?;
        Ok(json!({"content": to_hex(content)}))
    }),
    ("passes", |given| {
        let terms = given.text("pass").parse::<Pass>()?.verify(|account, message, signature| {
            signature.try_into().is_ok_and(|bytes| NodeId(*account).has_signed(message, &NodeSignature(bytes)))
        })?;
        terms.check(given.json("purpose"), given.scale("chain"), given.json("peer_id"), given.json("now"))?;
        Ok(json!({"account": to_hex(terms.account)}))
    }),
    ("receipts", |given| {
        let receipt = Receipt::from_json(given.text("file").as_bytes())?;
        let it = receipt.verify(&given.json::<Vec<_>>("trusted"))?.standing;
        Ok(json!({
            "fingerprint": receipt.body().hash(), "complete": it.complete, "confirmed": it.confirmed,
            "wiped": it.wiped, "lost": it.lost, "unconfirmed": it.unconfirmed, "live": it.live, "refillable": it.refillable,
            "older_than_list": it.older_than_list,
        }))
    }),
    ("wipes", |given| Ok(json!({"peer_id": WipeStatement::from_json(given.text("file").as_bytes())?.peer_id}))),
    ("exports", |given| {
        let mut verifier = Verifier::<Account, Native>::default();
        verifier.feed(&given.bytes("file"))?;
        let verified = verifier.report()?;
        let (it, absent) = (verified.summary, BTreeSet::from_iter(verified.absent.iter().map(|it| it.record)));
        Ok(json!({
            "history": it.history, "authority": verified.authority, "governed_since": verified.governed_since,
            "records": it.records, "blocks": it.blocks, "edits": it.edits, "contents": it.contents, "absent": absent,
        }))
    }),
];

/// The result, or the reason for the refusal.
pub fn run(group: &str, given: &Given) -> Result<Value, String> {
    let (_, run) = GROUPS.iter().find(|(name, _)| *name == group).unwrap();
    run(given).map_err(|Reason(reason)| reason)
}

fn context(given: &Given) -> Context {
    Context::new(given.scale("chain"), &given.scale::<Account>("account"))
}

fn audience(given: &Given) -> Audience {
    Audience::new(given.scale("chain"), &given.scale::<Account>("owner"), given.scale("readers"))
}

fn key_file(given: &Given) -> Result<KeyFile, Reason> {
    Ok(KeyFile::from_text(given.text("key_file").as_bytes())?)
}

fn read_only(credentials: Credentials) -> Grant {
    Grant::ReadOnly(credentials.attributes)
}

pub struct Reason(String);

/// The spec's name for an error is that of its innermost variant, and then of any check that failed.
impl<E: std::error::Error> From<E> for Reason {
    fn from(error: E) -> Self {
        let text = format!("{error:?}");
        let inner = ["flaw: ", "Inadmissible(", "Unfinished(", "Scheme(", "Policy("]
            .iter()
            .fold(&text[..], |text, wrapper| unwrapped(text, wrapper).unwrap_or(text));
        let names = [Some(inner), unwrapped(inner, "check: ")].into_iter().flatten().map(kebab_case);
        Self(Vec::from_iter(names).join("/"))
    }
}

/// What a variant or a field holds.
fn unwrapped<'a>(text: &'a str, wrapper: &str) -> Option<&'a str> {
    text.strip_prefix(wrapper).or_else(|| Some(text.split_once(&format!(", {wrapper}"))?.1))
}

fn kebab_case(text: &str) -> String {
    let letters = text.chars().take_while(char::is_ascii_alphabetic);
    let dashed = letters.flat_map(|it| it.is_uppercase().then_some('-').into_iter().chain(it.to_lowercase()));
    dashed.skip(1).collect()
}
