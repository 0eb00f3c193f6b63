//! A valid case's intermediate values, by the spec's equations. Each run of them must end in the case's own bytes.

use crate::{
    case::{Given, from_hex, to_hex},
    plain::*,
    run::Account,
};
use ark_bls12_381::{Bls12_381, Fr, G1Projective, G2Projective};
use ark_ec::{
    PrimeGroup,
    pairing::{Pairing, PairingOutput},
};
use ark_serialize::CanonicalDeserialize;
use cdedit_primitives::{keyring::KeyFile, pch::Hashed, policy::Access, receipt::Receipt};
use codec::{Decode, Encode};
use serde_json::Value;

/// Where `pk` and FAME's key stand in the parameters.
const PK: std::ops::Range<usize> = 5..101;

pub fn of(group: &str, given: &Given, expect: &Value) -> Vec<(String, Value)> {
    let mut steps = Steps { given, expect, found: Vec::new() };
    match group {
        "contents" => steps.contents(),
        "blocks" => steps.blocks(),
        "lots" => steps.lots(),
        "policies" => steps.policies(),
        "setup" => steps.setup(),
        "key_gen" => steps.key_gen(),
        "hash" => steps.hash(),
        "verify" => steps.verify(),
        "sign_token" => steps.sign_token(),
        "seal" => steps.seal(),
        "receipts" => steps.receipts(),
        "exports" => steps.exports(),
        _ => {}
    }
    steps.found
}

struct Steps<'a> {
    given: &'a Given,
    expect: &'a Value,
    found: Vec<(String, Value)>,
}

impl Steps<'_> {
    fn note(&mut self, name: &str, bytes: Vec<u8>) -> Vec<u8> {
        self.found.push((name.into(), to_hex(&bytes).into()));
        bytes
    }

    fn scalar(&mut self, name: &str, scalar: Fr) -> Fr {
        self.note(name, short(scalar));
        scalar
    }

    fn context(&self) -> Vec<u8> {
        [self.given.bytes("chain"), self.given.bytes("account")].concat()
    }

    /// The seed of a stored secret is the last of its body.
    fn seed(&self) -> Vec<u8> {
        let secret = self.given.bytes("secret");
        secret[secret.len() - 40..][..32].into()
    }

    fn contents(&mut self) {
        let parts = [self.given.bytes("salt"), self.given.bytes("content")];
        self.note("framed", frame("commitment", &[&parts[0], &parts[1]]));
        assert_eq!(h("commitment", &[&parts[0], &parts[1]]), from_hex(&self.expect["commitment"]));
    }

    fn blocks(&mut self) {
        for (id, owner, digest) in self.given.scale::<Vec<(u64, Account, [u8; 32])>>("records") {
            self.note(&format!("leaf {id}"), h("merkle-leaf", &[&id.encode(), &owner, &digest]));
        }
        let [index, time] = ["index", "time"].map(|name| self.given.json::<u64>(name).encode());
        let header =
            self.note("header", [index, self.given.bytes("parent"), from_hex(&self.expect["root"]), time].concat());
        let digest = self.note("digest", h("immutable-block", &[&header]));
        assert_eq!(
            h("block", &[&self.given.json::<u32>("counter").encode(), &digest]),
            from_hex(&self.expect["hash"])
        );
    }

    fn lots(&mut self) {
        let author = h("lot-author", &[&self.given.bytes("owner"), &self.given.bytes("nonce")]);
        let commitments = self.given.scale::<Vec<[u8; 32]>>("commitments");
        let ids = commitments.iter().map(|it| <[u8; 32]>::try_from(h("content-id", &[&author, it])).unwrap());
        let listed = self.note("ids, as a list", Vec::from_iter(ids).encode());
        assert_eq!(h("lot-contents", &[&listed]), from_hex(&self.expect["contents"]));
        assert_eq!(h("row", &[&self.given.bytes("digest"), &2u32.encode()]), from_hex(&self.expect["digests"][2]));
    }

    fn policies(&mut self) {
        let Program { subjects, matrix } = program(&self.given.scale("access"));
        for (nth, (subject, row)) in subjects.into_iter().zip(matrix).enumerate() {
            self.note(&format!("subject {nth}"), subject);
            self.found
                .push((format!("row {nth}"), Vec::from_iter(row.iter().map(i64::to_string)).join(" ").into()));
        }
    }

    fn setup(&mut self) {
        let (seed, g, h) = (self.seed(), G1Projective::generator(), G2Projective::generator());
        let x = self.scalar("x", hs("master-trapdoor", &[&seed]));
        let mut indices = 0..;
        let [a1, a2, _, _, d1, d2, d3] = ["a1", "a2", "b1", "b2", "d1", "d2", "d3"]
            .map(|name| self.scalar(name, hs("master-fame", &[&[indices.next().unwrap()], &seed])));
        let e = Bls12_381::pairing(g, h);
        self.note("e(g, h)", short(e));
        let keys =
            [long(g * x), short(h * a1), short(h * a2), short(e * (d1 * a1 + d3)), short(e * (d2 * a2 + d3))];
        assert!(from_hex(&self.expect["params"]).ends_with(&keys.concat()));
    }

    fn key_gen(&mut self) {
        let (random, credentials) = (self.given.bytes("randomness"), self.given.bytes("credentials"));
        let seed = self.note("w", hw("key-randomness", &[&random[..32], &credentials]));
        let [r1, r2] =
            [0, 1].map(|t| self.scalar(&format!("r{}", t + 1), hs("key-randomness", &[&[t], &seed, &[]])));
        let sigma = self.scalar("sigma of column 0", hs("key-randomness", &[&[2], &seed, &column(0)]));
        let file = KeyFile::from_text(self.expect["key_file"].as_str().unwrap().as_bytes()).unwrap();
        let (key, d3) = (file.editing().unwrap().to_bytes(), hs("master-fame", &[&[6], &self.seed()]));
        for point in [short(G2Projective::generator() * (r1 + r2)), short(G1Projective::generator() * (d3 - sigma))]
        {
            assert!(key.windows(point.len()).any(|bytes| bytes == point));
        }
    }

    fn message(&mut self, version: u32, statement: &[u8]) -> Fr {
        self.note("m, framed", frame("message", &[&version.encode(), statement]));
        self.note("m, unreduced", hw("message", &[&version.encode(), statement]));
        self.scalar("m", hs("message", &[&version.encode(), statement]))
    }

    fn encrypt(&mut self, kind: &str, rule: &[u8], program: Program, plaintext: &[u8]) -> Vec<u8> {
        let key = &self.given.bytes("params")[PK.end..];
        let coins = |t| hs(&format!("{kind}-coins"), &[&[t], plaintext, key, rule]);
        let (s1, s2) = (self.scalar("s1", coins(0)), self.scalar("s2", coins(1)));
        let [h1, h2] = [0, 96].map(|at| read::<G2Projective>(&key[at..]));
        let [t1, t2] = [192, 768].map(|at| read::<PairingOutput<Bls12_381>>(&key[at..]));
        self.note("Hg(column 0, 0, 0)", short(hg(&column(0), 0, 0)));
        self.note("Hg(subject 0, 2, 1)", short(hg(&program.subjects[0], 2, 1)));
        let rows = program.subjects.iter().zip(&program.matrix).map(|(subject, row)| {
            let shares = |l, t| (0..).zip(row).map(move |(j, entry)| hg(&column(j), l, t) * Fr::from(*entry));
            let base = |l, t| hg(subject, l, t) + shares(l, t).sum::<G1Projective>();
            [0, 1, 2].map(|l| <[u8; 48]>::try_from(short(base(l, 0) * s1 + base(l, 1) * s2)).unwrap())
        });
        let z = self.note("Z", short(t1 * s1 + t2 * s2));
        let mask = self.note("mask", hw(&format!("{kind}-mask"), &[&z]));
        let ct0 = [h1 * s1, h2 * s2, G2Projective::generator() * (s1 + s2)].map(short).concat();
        [ct0, Vec::from_iter(rows).encode(), mask.iter().zip(plaintext).map(|(a, b)| a ^ b).collect()].concat()
    }

    fn prove(&mut self, label: &str, parts: &[&[u8]], base: G1Projective, witness: Fr, random: &[u8]) -> Vec<u8> {
        let transcript = self.note(&format!("{label}: T"), h(label, parts));
        let k = self.scalar(&format!("{label}: k"), hs("nonce", &[&short(witness), &transcript, random]));
        let commitment = self.note(&format!("{label}: K"), long(base * k));
        let c = self.scalar(&format!("{label}: c"), hs(label, &[&transcript, &commitment]));
        short((c, k + c * witness))
    }

    fn hash(&mut self) {
        let (random, params) = (self.given.bytes("randomness"), self.given.bytes("params"));
        let (access, g, pk) = (self.given.scale::<Access>("access"), G1Projective::generator(), point(&params[PK]));
        let m = self.message(0, &[vec![1], self.given.bytes("content_id")].concat());
        let plaintext = self.note("P", [&random[..32], &short(m)].concat());
        let etd = self.scalar("etd", hs("ephemeral-trapdoor", &[&plaintext]));
        let r0 = self.scalar("r0", hs("first-randomness", &[&plaintext]));
        let capsule = [access.encode(), self.encrypt("encryption", &access.encode(), program(&access), &plaintext)];
        let capsule_hash = self.note("capsule_hash", h("capsule", &[&capsule.concat()]));
        let hash = [&params[..4], &long(pk * r0 + g * etd * m), &long(g * etd), &capsule_hash];
        let (digest, context) = (self.note("digest", h("digest", &hash)), self.context());
        let proof = self.prove("trapdoor-proof", &[&params[PK], &digest, &context], g, etd, &random[32..64]);
        let opening = self.prove("opening", &[&params[PK], &digest, &short(m), &context], pk, r0, &random[64..]);
        let hashed = [hash.concat(), capsule.concat(), proof, opening].concat();
        assert_eq!(Hashed::decode(&mut &hashed[..]), Hashed::decode(&mut &from_hex(&self.expect["hashed"])[..]));
    }

    fn verify(&mut self) {
        let [hash, pk, opening] = ["hash", "pk", "opening"].map(|name| self.given.bytes(name));
        let m = self.message(self.given.json("version"), &self.given.bytes("statement"));
        let digest = self.note("digest", h("digest", &[&hash[..4], &hash[4..100], &hash[100..196], &hash[196..]]));
        let transcript = self.note("T", h("opening", &[&pk, &digest, &short(m), &self.context()]));
        let ((c, s), public) = (read::<(Fr, Fr)>(&opening), point(&hash[4..]) - point(&hash[100..]) * m);
        let commitment = self.note("K", long(point(&pk) * s - public * c));
        assert_eq!(self.scalar("c", hs("opening", &[&transcript, &commitment])), c);
    }

    fn sign_token(&mut self) {
        let (g, y) = (G1Projective::generator(), self.scalar("y", hs("service-secret", &[&self.seed()])));
        let [token, random] = ["token", "randomness"].map(|name| self.given.bytes(name));
        assert_eq!(
            self.prove("token", &[&long(g * y), &token], g, y, &random),
            from_hex(&self.expect["signature"])
        );
    }

    fn seal(&mut self) {
        let [random, params, chain, owner, readers, author] =
            ["randomness", "params", "chain", "owner", "readers", "author"].map(|name| self.given.bytes(name));
        let rule = self.note("rule", [chain, owner.encode(), readers].concat());
        let program = Program::new(&self.given.scale("readers"), Some((1, (3u8, owner).encode())));
        let ciphertext = self.encrypt("readers", &rule, program, &random[..64]);
        let capsule = [b"CDEDITEN\x01", &params[..4], &ciphertext].concat();
        self.note("key", hw("envelope-key", &[&random[..64], &random[64..]])[..32].into());
        self.note("associated", [h("envelope-capsule", &[&rule, &capsule]), author].concat());
        assert!(from_hex(&self.expect["envelope"]).starts_with(&[&capsule, &random[64..]].concat()));
    }

    fn receipts(&mut self) {
        let receipt = Receipt::from_json(self.given.text("file").as_bytes()).unwrap();
        let (body, first) = (receipt.body(), receipt.statements()[0]);
        let encoded = match (&body.lapses[..], &body.losses[..], body.proposals) {
            ([], [], None) => body.encode(),
            (lapses, [], None) => (body, lapses).encode(),
            (lapses, losses, proposals) => (body, lapses, losses, proposals).encode(),
        };
        let body = self.note("body", encoded);
        assert_eq!(h("receipt-body", &[&body]), from_hex(&self.expect["fingerprint"]));
        let signed = h("receipt-statement", &[&(first.peer_id, first.body, first.height, first.time).encode()]);
        assert!(first.peer_id.has_signed(&self.note("message of statement 0", signed), &first.signature));
    }

    fn exports(&mut self) {
        let file = self.given.bytes("file");
        let (mut rest, mut heads) = (&file[44..], [(0, vec![0; 32]), (0, vec![0; 32])]);
        while let Ok(length) = u32::decode(&mut rest) {
            let frame = rest.split_off(..length as usize).unwrap();
            let Some(log) = [0, 4].iter().position(|kind| *kind == frame[0]) else { continue };
            let (label, (count, hash)) = (["history", "authority-log"][log], &mut heads[log]);
            *count += 1;
            *hash = self.note(&format!("{label} at length {count}"), h(label, &[hash, &frame[1..]]));
        }
        assert_eq!(
            heads.map(|(_, hash)| hash),
            ["history", "authority"].map(|log| from_hex(&self.expect[log]["hash"]))
        );
    }
}

fn program(access: &Access) -> Program {
    Program::new(&access.policy, access.identity.as_ref().map(|identity| (2, (2u8, identity).encode())))
}

fn read<T: CanonicalDeserialize>(bytes: &[u8]) -> T {
    T::deserialize_compressed(bytes).unwrap()
}

fn point(bytes: &[u8]) -> G1Projective {
    G1Projective::deserialize_uncompressed(bytes).unwrap()
}
