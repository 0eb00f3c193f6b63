//! Receipts and wipes.

use super::*;
use cdedit_primitives::{
    pch::{Digest, Opening},
    receipt::*,
};

fn at(height: Height) -> Dated {
    Dated { height, time: START + 1000 * Moment::from(height) }
}

/// Nodes 1 and 2 are listed, 3 left with a wipe, and 4 left before the content came.
fn body() -> Body<Address> {
    let stay = |seed, left: Option<Height>, wipe: Option<Wipe>| Listing {
        node: node(seed),
        name: format!("node {seed}").parse().unwrap(),
        joined: at(seed.into()),
        left: left.map(at),
        wipe: wipe.map(|statement| RecordedWipe { statement, recorded: at(16) }),
    };
    let erased = Erased {
        content: ContentId([0x1d; 32]),
        cause: Cause::Erasure,
        stored: at(10),
        erased: at(20),
        entry: 8,
        warrant: Some(EditAuthorization {
            editor: Address(EDITOR),
            token: 5,
            version: 1,
            opening: Opening([0x0b; 64]),
        }),
        request: Some(Asked { id: 3, made: at(19) }),
    };
    let (owner, digest, erasures) = (Address(OWNER), Digest([0xd1; 32]), vec![erased]);
    let (status, refill) = (Status::Erased, Refill::Owner);
    Body {
        chain: CHAIN,
        height: 30,
        history: HistoryHead { length: 9, hash: HistoryHash([0xe1; 32]) },
        authority: AuthorityHead { length: 12, hash: AuthorityHash([0xe2; 32]) },
        nodes: vec![
            stay(1, None, None),
            stay(2, None, None),
            stay(3, Some(15), Some(wipe_at(3, CHAIN, at(10).time))),
            stay(4, Some(9), None),
        ],
        records: vec![ErasureRecord {
            record: 12,
            owner,
            digest,
            status,
            waiting_correction: None,
            refill,
            erasures,
        }],
        lapses: Vec::new(),
        losses: Vec::new(),
        proposals: None,
    }
}

/// A file that these nodes have signed, whatever its body says.
fn file(signers: &[u8], change: impl FnOnce(&mut Body<Address>)) -> Value {
    let mut body = body();
    change(&mut body);
    let statements = Vec::from_iter(signers.iter().map(|&seed| {
        let (peer_id, body, Dated { height, time }) = (node(seed), body.hash(), at(31));
        Statement {
            peer_id,
            body,
            height,
            time,
            signature: signed(seed, &Statement::message(peer_id, body, height, time)),
        }
    }));
    let file =
        json!({"format": "cdedit-receipt", "version": body.version(), "body": body, "statements": statements});
    json!({"file": file.to_string()})
}

pub fn all() -> Vec<Group> {
    let mut group = Group::new("receipts");
    let lapse = |due| RetentionExpiry { record: 12, entry: 8, due: at(due).time };
    let base = |mut given: Value| {
        given["trusted"] = json!([node(1)]);
        given
    };
    group.base("complete", base(file(&[1, 2], |_| {})));
    group.accept("a listed node has not signed", file(&[1], |_| {}));
    group.accept("content from before the list", file(&[1, 2], |body| body.records[0].erasures[0].stored = at(1)));
    group
        .accept("a node left unwiped as the content came", file(&[1, 2], |body| body.nodes[3].left = Some(at(10))));
    let latecomer = file(&[1, 2], |body| {
        (body.records[0].erasures[0].stored, body.nodes[3].joined, body.nodes[3].left) =
            (at(1), at(21), Some(at(22)))
    });
    group.accept("content from before the list, and a node that came and went after its erasure", latecomer);
    let early = RecordedWipe { statement: wipe_at(3, CHAIN, at(10).time - 1), recorded: at(16) };
    group.accept("a wipe from before the content came", file(&[1, 2], |body| body.nodes[2].wipe = Some(early)));
    group.accept("a correction waits", file(&[1], |body| body.records[0].waiting_correction = Some(at(25))));
    group.accept("other white space", group.replaced("file", "{", "\r\n{\t"));
    group.refuse("another format", "wrong-kind", group.replaced("file", "cdedit-receipt", "cdedit-wipe"));
    group.refuse("version 4", "newer-version", group.replaced("file", "],\"version\":1", "],\"version\":4"));
    for (name, old, new) in [
        ("an unknown key", "{", "{\"note\":1,"),
        ("a key twice", "\"entry\":8", "\"entry\":8,\"entry\":8"),
        ("a null left out", ",\"waiting_correction\":null", ""),
        ("hex in capitals", "0xc1", "0xC1"),
    ] {
        group.refuse(name, "malformed", group.replaced("file", old, new));
    }
    group.refuse("an altered body", "other-body", group.replaced("file", "\"record\":12", "\"record\":13"));
    group.refuse("an altered statement", "bad-signature", group.replaced("file", "\"height\":31", "\"height\":32"));
    group.refuse("one node twice", "surplus", file(&[1, 1], |_| {}));
    group.refuse("a node that has left", "surplus", file(&[1, 3], |_| {}));
    group.refuse("no statement", "unsigned", file(&[], |_| {}));
    group.refuse("no record", "record-count", file(&[1], |body| body.records.clear()));
    group.refuse("no erasure", "nothing-erased", file(&[1], |body| body.records[0].erasures.clear()));
    group.refuse(
        "an erasure after its block",
        "inconsistent",
        file(&[1], |body| body.records[0].erasures[0].erased = at(31)),
    );
    let foreign = RecordedWipe { statement: wipe(3, OTHER_CHAIN), recorded: at(16) };
    group.refuse("a wipe of another chain", "bad-wipe", file(&[1], |body| body.nodes[2].wipe = Some(foreign)));
    group.refuse("the trusted node has not signed", "untrusted", json!({"trusted": [node(4)]}));

    group.base("version 2", base(file(&[1], |body| body.lapses.push(lapse(18)))));
    group.refuse("an erasure before it was due", "inconsistent", file(&[1], |body| body.lapses.push(lapse(21))));
    group.refuse("lapses in version 1", "malformed", group.replaced("file", "\"version\":2", "\"version\":1"));

    let loss = |seed| Loss { node: node(seed), recorded: at(25) };
    let tally = |stored| Some(ProposalTally { count: 70_000, stored: at(stored), erased: at(19) });
    let lost = file(&[1, 2], |body| (body.nodes[2].wipe, body.losses) = (None, vec![loss(3)]));
    group.base("version 3", base(lost));
    group.accept("a tally that a wipe does not cover", file(&[1, 2], |body| body.proposals = tally(11)));
    group.accept("a tally from before a node left", file(&[1, 2], |body| body.proposals = tally(9)));
    group.refuse("a lost node that is listed", "inconsistent", file(&[1], |body| body.losses.push(loss(2))));
    group.refuse("losses in version 2", "malformed", group.replaced("file", "\"version\":3", "\"version\":2"));

    let mut wipes = Group::new("wipes");
    wipes.base("a wipe", json!({"file": WipeStatement::new(CHAIN, node(3), wipe(3, CHAIN)).to_json()}));
    wipes.refuse("another chain", "bad-wipe", wipes.replaced("file", "0xc1", "0xc2"));
    wipes.refuse("version 2", "newer-version", wipes.replaced("file", "\"version\": 1", "\"version\": 2"));
    vec![group, wipes]
}
