use super::*;
use cdedit_crypto::pch::{ChainId, Digest, Opening};
use cdedit_ledger::types::*;
use ed25519_zebra::{SigningKey, VerificationKeyBytes};
use serde_json::{Value, json};

const CHAIN: ChainId = ChainId([7; 32]);
const NOON: Moment = 1_798_113_600_000;

fn at(height: Height) -> Dated {
    Dated { height, time: NOON + u64::from(height) * 60_000 }
}

fn node(nth: u8) -> NodeId {
    NodeId(VerificationKeyBytes::from(&SigningKey::from([nth; 32])).into())
}

fn sign(nth: u8, message: [u8; 32]) -> NodeSignature {
    NodeSignature(SigningKey::from([nth; 32]).sign(&message).into())
}

fn listing(nth: u8, joined: Height, left: Option<Height>) -> Listing {
    let name = format!("<node {nth}> é").parse().unwrap();
    Listing { node: node(nth), name, joined: at(joined), left: left.map(at), wipe: None }
}

fn wipe(nth: u8, chain: ChainId, time: Moment) -> Wipe {
    Wipe { time, signature: sign(nth, Wipe::message(chain, node(nth), time)) }
}

fn wiped(nth: u8, joined: Height, left: Height) -> Listing {
    wiped_at(nth, [joined, left, left])
}

fn wiped_at(nth: u8, [joined, wiped, left]: [Height; 3]) -> Listing {
    let wipe = Some(RecordedWipe { statement: wipe(nth, CHAIN, at(wiped).time), recorded: at(left) });
    Listing { wipe, ..listing(nth, joined, Some(left)) }
}

/// A record whose one content lived between these heights.
fn fate(record: RecordId, stored: Height, erased: Height) -> ErasureRecord<Address> {
    let erasures = vec![Erased {
        content: ContentId([record as u8; 32]),
        cause: Cause::Erasure,
        stored: at(stored),
        erased: at(erased),
        entry: 8,
        warrant: Some(EditAuthorization {
            editor: Address([2; 32]),
            token: 5,
            version: 1,
            opening: Opening([0xab; 64]),
        }),
        request: Some(Asked { id: 3, made: at(erased - 1) }),
    }];
    let (owner, digest) = (Address([1; 32]), Digest([0xcd; 32]));
    ErasureRecord {
        record,
        owner,
        digest,
        status: Status::Erased,
        waiting_correction: None,
        refill: Refill::Owner,
        erasures,
    }
}

fn body(nodes: Vec<Listing>, records: Vec<ErasureRecord<Address>>) -> Body<Address> {
    let history = HistoryHead { length: 9, hash: HistoryHash([0xee; 32]) };
    let authority = AuthorityHead { length: 4, hash: AuthorityHash([0xff; 32]) };
    Body {
        chain: CHAIN,
        height: 99,
        history,
        authority,
        nodes,
        records,
        lapses: Vec::new(),
        losses: Vec::new(),
        proposals: None,
    }
}

fn statement(nth: u8, body: &Body<Address>, height: Height) -> Statement {
    let (peer_id, body, time) = (node(nth), body.hash(), at(height).time);
    Statement { peer_id, body, height, time, signature: sign(nth, Statement::message(peer_id, body, height, time)) }
}

fn signed(body: Body<Address>, signers: &[u8]) -> Receipt {
    let statements = signers.iter().map(|nth| statement(*nth, &body, 100)).collect();
    let mut receipt = Receipt::new(body).unwrap();
    receipt.take(&Answer { statements, refusals: Vec::new() });
    receipt
}

/// Nodes 1 and 2 have signed, 3 is silent, and 4 has left with a wipe.
fn sample() -> Receipt {
    let nodes = vec![listing(1, 1, None), listing(2, 2, None), listing(3, 3, None), wiped(4, 4, 15)];
    let corrected = ErasureRecord {
        status: Status::Live,
        waiting_correction: Some(at(50)),
        refill: Refill::Modifier,
        ..fate(7, 30, 40)
    };
    signed(body(nodes, vec![fate(0, 10, 20), corrected]), &[1, 2])
}

fn verify(file: impl AsRef<[u8]>) -> Result<ReceiptStatus, Fault> {
    Ok(Receipt::from_json(file.as_ref())?.verify(&[])?.standing)
}

/// A change to `receipt-1.json` is a new format version.
#[test]
fn the_frozen_receipt_is_what_is_written_and_still_verifies() {
    let (frozen, mut body) = (include_str!("receipt-1.json"), sample().body);
    // Its wipe is older than the content, and so does not count.
    body.nodes[3] = wiped_at(4, [4, 0, 15]);
    assert_eq!(signed(body, &[1, 2]).to_json().unwrap(), frozen);
    assert!(frozen.starts_with(Receipt::START) && frozen.is_ascii());
    let expected = ReceiptStatus {
        complete: false,
        records: vec![0, 7],
        confirmed: vec![node(1), node(2)],
        wiped: Vec::new(),
        lost: Vec::new(),
        unconfirmed: vec![node(3), node(4)],
        live: vec![7],
        refillable: vec![0, 7],
        older_than_list: Vec::new(),
    };
    assert_eq!(verify(frozen), Ok(expected));
}

#[test]
fn an_address_is_ss58() {
    let text = "5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY";
    let alice: Address = text.parse().unwrap();
    assert_eq!(hex::encode(alice.0), "d43593c715fdd31c61141abd04a99fd6822c8558854ccde39a5684e7a56da27d");
    for bad in ["", &text[1..], &text.replace('Y', "Z"), "15oF4uVJwmo4TdGW7VfQxNLavjCXviqxT9S1MgbjMNHr6Sp5"] {
        assert_eq!(bad.parse::<Address>(), Err("expected an SS58 address"), "{bad}");
    }
}

/// Every way to change one value, to drop one, or to add one.
fn variations(value: &Value) -> Vec<Value> {
    let mut all = vec![if value.is_null() { json!(at(1)) } else { Value::Null }];
    match value {
        Value::Number(number) => {
            let number = number.as_u64().unwrap();
            all.extend([json!(number + 1), json!(number ^ 1), json!(number as f64), json!(number.to_string())]);
        }
        Value::String(text) => {
            let last = if text.ends_with('1') { '2' } else { '1' };
            let head: String = text.chars().take(text.chars().count() - 1).collect();
            let words = [Status::Removed.word(), Refill::Nobody.word(), Cause::Removal.word()].map(String::from);
            let others = [format!("{head}{last}"), text.to_uppercase(), format!(" {text}"), text.replace("0x", "")];
            let parties = [node(9).to_string(), node(3).to_string(), Address([9; 32]).to_string()];
            all.extend(others.into_iter().chain(words).chain(parties).map(Value::from));
        }
        Value::Array(items) => {
            for (nth, item) in items.iter().enumerate() {
                let with = |middle: Vec<Value>| Value::from([&items[..nth], &middle, &items[nth + 1..]].concat());
                all.extend([with(Vec::new()), with(vec![item.clone(); 2])]);
                all.extend(variations(item).into_iter().map(|other| with(vec![other])));
            }
        }
        Value::Object(fields) => {
            let changed = |change: &dyn Fn(&mut serde_json::Map<String, Value>)| {
                let mut fields = fields.clone();
                change(&mut fields);
                Value::from(fields)
            };
            all.extend([
                changed(&|it| drop(it.insert("note".into(), json!("x")))),
                fields.values().cloned().collect(),
            ]);
            for (name, field) in fields {
                all.push(changed(&|it| drop(it.remove(name))));
                all.extend(variations(field).iter().map(|other| changed(&|it| it[name] = other.clone())));
            }
        }
        _ => {}
    }
    all.retain(|other| other != value);
    all
}

/// The fault that a file must give because of its `format` and `version`, whatever else it has.
fn header_fault(file: &Value, format: &str, name: &'static str, newest: u64) -> Option<Fault> {
    match file["version"].as_u64().filter(|_| file["format"] == format) {
        None | Some(0) => Some(Fault::WrongKind(name)),
        Some(version) => (version > newest).then_some(Fault::NewerVersion(version)),
    }
}

#[test]
fn no_value_can_be_changed_added_or_dropped() {
    let genuine = serde_json::to_value(sample()).unwrap();
    let (all, mut shorter) = (variations(&genuine), 0);
    assert!(all.len() > 700, "{}", all.len());
    for changed in all {
        // A receipt without one of its statements is a true one that says less.
        if let Ok(standing) = verify(changed.to_string()) {
            assert_eq!((&changed["body"], standing.unconfirmed.len()), (&genuine["body"], 2));
            shorter += 1;
        }
    }
    assert_eq!(shorter, 2);
    let twice = sample().to_json().unwrap().replacen("\"status\"", "\"status\": \"removed\", \"status\"", 1);
    assert!(matches!(verify(twice), Err(Fault::Malformed(cause)) if cause.contains("duplicate")));
}

#[test]
fn a_statement_counts_for_one_body_one_chain_and_one_listed_node() {
    let with = |statement| {
        let (mut forced, mut offered) = (sample(), sample());
        forced.statements.push(statement);
        offered.take(&Answer { statements: vec![statement], refusals: Vec::new() });
        let verdict = forced.verify(&[]).map(|verified| verified.standing.complete);
        assert_eq!(offered == sample(), verdict.is_err());
        verdict
    };
    let own = sample().body;
    assert_eq!(with(statement(3, &own, 99)), Ok(true));
    let others =
        [Body { chain: ChainId([8; 32]), ..own.clone() }, Body { records: vec![fate(0, 10, 20)], ..own.clone() }];
    for moved in others.map(|other| statement(3, &other, 100)) {
        assert_eq!(with(moved), Err(Fault::OtherBody(node(3))));
        assert_eq!(with(Statement { body: own.hash(), ..moved }), Err(Fault::BadSignature(node(3))));
    }
    for (nth, height) in [(3, 98), (1, 101), (4, 100), (9, 100)] {
        assert_eq!(with(statement(nth, &own, height)), Err(Fault::Surplus(node(nth))));
    }
}

#[test]
fn a_trusted_node_must_have_signed_and_some_node_must() {
    let (receipt, trusted) = (sample(), [node(1), node(2)]);
    assert!(receipt.verify(&trusted).unwrap().wording().trust.contains("vouches"));
    assert!(receipt.verify(&[]).unwrap().wording().trust.contains("anybody could have made up"));
    for silent in [3, 4, 9].map(node) {
        assert_eq!(receipt.verify(&[node(1), silent]).err(), Some(Fault::Untrusted(silent)));
    }
    let unsigned = signed(body(Vec::new(), vec![fate(0, 10, 20)]), &[]);
    assert_eq!((unsigned.verify(&[]).err(), unsigned.standing().complete), (Some(Fault::Unsigned), false));
}

#[test]
fn a_node_is_owed_exactly_if_it_is_listed_or_was_while_a_content_lived() {
    let owed = |others: Vec<Listing>| {
        let nodes = [vec![listing(1, 1, None)], others].concat();
        let standing =
            signed(body(nodes, vec![fate(0, 40, 50), fate(1, 10, 30), fate(2, 12, 14)]), &[1]).standing();
        assert_eq!(standing.complete, standing.unconfirmed.is_empty());
        (standing.unconfirmed.len(), standing.wiped.len())
    };
    for (joined, left, expected) in
        [(2, 9, 0), (2, 10, 1), (20, 21, 1), (30, 31, 1), (31, 39, 0), (31, 40, 1), (50, 60, 1), (51, 60, 0)]
    {
        assert_eq!(owed(vec![listing(2, joined, Some(left))]), (expected, 0), "{joined} to {left}");
        assert_eq!(owed(vec![wiped(2, joined, left)]), (0, expected), "{joined} to {left}");
    }
    assert_eq!(owed(vec![listing(2, 90, None)]), (1, 0));
    assert_eq!(owed(vec![listing(2, 2, Some(11)), listing(2, 60, Some(70))]), (1, 0));
    assert_eq!(owed(vec![listing(2, 2, Some(11)), wiped(2, 60, 70)]), (0, 1));

    let late = signed(body(vec![listing(1, 11, None)], vec![fate(0, 10, 20), fate(1, 12, 20)]), &[1]);
    assert_eq!((late.standing().complete, late.standing().older_than_list), (true, vec![0]));
    let gone = signed(body(vec![listing(1, 30, None), listing(2, 31, Some(32))], vec![fate(0, 10, 20)]), &[1]);
    assert_eq!(gone.standing().unconfirmed, [node(2)], "it had the content from before the list");
    assert!(!late.verify(&[node(1)]).unwrap().wording().settled);
    assert!(late.verify(&[]).unwrap().to_html().contains("record 0 is older than the list"));
}

#[test]
fn no_receipt_is_made_of_a_body_that_cannot_be() {
    let refusal = |nodes, records| Receipt::new(body(nodes, records)).err();
    let untouched = ErasureRecord { erasures: Vec::new(), ..fate(1, 1, 2) };
    assert_eq!(refusal(vec![], vec![fate(0, 1, 2), untouched]), Some(Fault::NothingErased(vec![1])));
    assert_eq!(refusal(vec![], vec![]), Some(Fault::RecordCount(0)));
    for records in [vec![fate(0, 1, 100)], vec![fate(1, 1, 2), fate(1, 1, 2)]] {
        assert_eq!(refusal(vec![], records), Some(Fault::Inconsistent));
    }
    let elsewhere = Some(RecordedWipe { statement: wipe(2, ChainId([8; 32]), NOON), recorded: at(5) });
    for listing in [Listing { wipe: elsewhere, ..wiped(2, 1, 5) }, Listing { left: None, ..wiped(2, 1, 5) }] {
        assert_eq!(refusal(vec![listing], vec![fate(0, 1, 2)]), Some(Fault::BadWipe(node(2))));
    }
}

#[test]
fn a_receipt_starts_afresh_only_if_its_subject_has_changed() {
    let (mut receipt, later) = (sample(), Body { height: 120, ..sample().body });
    assert_eq!(receipt.question().unwrap().nodes, [node(3)]);
    receipt.renew(Receipt::new(later.clone()).unwrap());
    assert_eq!(receipt, sample());
    receipt.renew(Receipt::new(Body { nodes: vec![listing(1, 1, None)], ..later }).unwrap());
    assert_eq!((receipt.statements().len(), receipt.question().unwrap().height), (0, 120));
    receipt.renew(Receipt::new(Body { height: 121, ..receipt.body.clone() }).unwrap());
    let question = receipt.question().unwrap();
    assert_eq!((question.height, question.is_well_formed()), (121, true));
    assert!(
        [vec![], vec![7, 7], vec![7, 0]]
            .into_iter()
            .all(|records| !Question { records, ..question.clone() }.is_well_formed())
    );
}

#[test]
fn a_file_that_was_saved_again_verifies() {
    let text = sample().to_json().unwrap();
    let utf16 = |text: String, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    let spaced = text.replace("\n  ", "\n\u{a0}\u{a0}");
    for file in [
        serde_json::to_value(sample()).unwrap().to_string().into_bytes(),
        format!("\u{feff}{}\u{1a}", text.replace('\n', " \r\n")).into(),
        text.replace('\n', "\r").replace("  ", "\t").into(),
        utf16(format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(text.clone(), u16::to_le_bytes),
        spaced.chars().map(|character| character as u8).collect(),
        spaced.into(),
    ] {
        assert_eq!(verify(file), Ok(sample().standing()));
    }
}

#[test]
fn other_files_are_refused_for_what_they_are() {
    let text = sample().to_json().unwrap();
    for file in ["", "{}", "[]", "<html>", &text[..text.len() / 2], &"[".repeat(1 << 20), &text.repeat(2)] {
        assert_eq!(verify(file), Err(Fault::WrongKind("receipt")));
    }
    let nested = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    let nested = format!(r#"{{"format": "cdedit-receipt", "version": 1, "body": {nested}}}"#);
    assert!(matches!(verify(nested), Err(Fault::Malformed(_))));
    assert_eq!(verify(vec![b' '; MAX_FILE_BYTES + 1]), Err(Fault::TooLarge("receipt")));
    assert_eq!(verify(text.replacen("\"version\": 1", "\"version\": 4", 1)), Err(Fault::NewerVersion(4)));
}

#[test]
fn a_statement_of_a_wipe_is_frozen_and_checked() {
    let statement = WipeStatement::new(CHAIN, node(4), wipe(4, CHAIN, NOON));
    let frozen =
        Receipt::from_json(include_bytes!("receipt-1.json")).unwrap().body.nodes[3].wipe.unwrap().statement;
    let expected = json!({
        "format": "cdedit-wipe", "version": 1, "chain": CHAIN, "peer_id": node(4), "time": NOON, "signature": frozen.signature,
    });
    assert_eq!(statement.to_json().parse::<Value>().unwrap(), expected);
    assert_eq!(WipeStatement::from_json(statement.to_json().as_bytes()), Ok(statement));
    for changed in variations(&expected) {
        let fault = WipeStatement::from_json(changed.to_string().as_bytes()).unwrap_err();
        match (header_fault(&changed, "cdedit-wipe", "wipe statement", 1), fault) {
            (Some(expected), fault) => assert_eq!(fault, expected, "{changed}"),
            (None, Fault::BadWipe(node)) => assert_eq!(json!(node), changed["peer_id"]),
            (None, fault) => assert!(matches!(fault, Fault::Malformed(_)), "{fault:?} for {changed}"),
        }
    }
}

#[test]
fn the_page_says_who_what_and_when_and_a_name_stays_text() {
    let page = sample().verify(&[node(1)]).unwrap().to_html();
    for words in [
        "Not confirmed by every node",
        "no word from “&#60;node 3&#62; é”. Nodes that confirm it: 3 of 4.",
        "<td data-name=\"When\">24 December 2026, 12:20 UTC</td>",
        &format!("The owner&#39;s, of 24 December 2026, 12:19 UTC<code>{}</code>", Address([1; 32])),
        &format!("An authorised editor<code>{}</code>", Address([2; 32])),
        "The present content of record 7 is still stored.",
        "As of 24 December 2026, 13:40 UTC: ",
        "no proof about backups",
        &sample().body.hash().to_string(),
    ] {
        assert!(page.contains(words), "{words}");
    }
    assert!(
        page.starts_with(PAGE_START)
            && !["<node", "<script", "src=", "href=", "url("].iter().any(|it| page.contains(it))
    );
    assert_eq!(wording::date(u64::MAX), "an impossible date");
    assert_eq!(naming::records(&Vec::from_iter(1..=13)), "records 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 and 2 more");
}

/// A change to `receipt-2.json` is a new format version.
#[test]
fn an_erasure_by_retention_is_signed_and_told_in_version_2() {
    let mut unasked = fate(0, 10, 20);
    unasked.erasures[0].request = None;
    let lapse = RetentionExpiry { record: 0, entry: 8, due: at(15).time };
    let with = |lapses| Body { lapses, ..body(vec![listing(1, 1, None)], vec![unasked.clone()]) };
    let receipt = signed(with(vec![lapse]), &[1]);
    let frozen = include_str!("receipt-2.json");
    assert_eq!(receipt.to_json().unwrap(), frozen);
    assert!(verify(frozen).unwrap().complete);
    let claimed = &receipt.verify(&[]).unwrap().wording().erasures[0].request;
    assert_eq!(claimed, "None was needed: the owner had it kept until 24 December 2026, 12:15 UTC");

    assert_eq!(verify(frozen.replace(&lapse.due.to_string(), &NOON.to_string())), Err(Fault::OtherBody(node(1))));
    assert!(matches!(verify(frozen.replacen("\"version\": 2", "\"version\": 1", 1)), Err(Fault::Malformed(_))));
    let unfit = [
        RetentionExpiry { record: 1, ..lapse },
        RetentionExpiry { entry: 7, ..lapse },
        RetentionExpiry { due: at(21).time, ..lapse },
    ];
    for lapses in unfit.map(|lapse| vec![lapse]).into_iter().chain([vec![lapse, lapse]]) {
        assert_eq!(Receipt::new(with(lapses)), Err(Fault::Inconsistent));
    }
}

fn complete() -> Receipt {
    signed(body(vec![listing(1, 1, None), listing(2, 2, None)], vec![fate(0, 10, 20)]), &[1, 2])
}

#[test]
fn a_receipt_that_was_checked_against_nothing_proves_nothing() {
    let (receipt, trusted) = (complete(), [node(1)]);
    let (alone, vouched) = (receipt.verify(&[]).unwrap(), receipt.verify(&trusted).unwrap());
    let compared = receipt.verify(&[]).unwrap().compared_with(&receipt.body).unwrap();
    assert_eq!((alone.is_proof(), alone.wording().settled), (false, false));
    assert_eq!(alone.wording().headline, "Not checked against anything that you trust");
    assert!(!alone.to_html().contains("confirmed by every node") && alone.to_html().contains("verdict warn"));
    for proof in [vouched, compared] {
        assert_eq!((proof.is_proof(), proof.wording().settled), (true, true));
        assert_eq!(proof.wording().headline, "Erased, and confirmed by every node");
    }
    assert!(!sample().verify(&trusted).unwrap().is_proof());
}

#[test]
fn a_comparison_finds_made_up_nodes_and_erasures_and_passes_over_what_came_later() {
    let compare = |change: &dyn Fn(&mut Body<Address>)| {
        let (receipt, mut own) = (complete(), Body { height: 200, ..complete().body });
        change(&mut own);
        receipt.verify(&[]).unwrap().compared_with(&own).err()
    };
    let later = |own: &mut Body<Address>| {
        own.nodes = vec![listing(1, 1, None), listing(2, 2, Some(100)), listing(3, 100, None)];
        own.losses.push(Loss { node: node(2), recorded: at(100) });
        own.records[0].erasures.extend(fate(0, 100, 120).erasures);
    };
    assert_eq!(compare(&later), None);
    let on = |subject| Some(Fault::Contradicted(subject));
    assert_eq!(compare(&|own| own.chain = ChainId([8; 32])), on("which chain this is"));
    assert_eq!(compare(&|own| own.height = 98), on("how long the chain is"));
    assert_eq!(compare(&|own| own.nodes[1].node = node(3)), on("the list of nodes"));
    assert_eq!(compare(&|own| own.nodes.push(listing(3, 99, None))), on("the list of nodes"));
    assert_eq!(compare(&|own| own.records[0].erasures.clear()), on("what was erased"));
    assert_eq!(compare(&|own| own.records[0] = fate(0, 10, 100)), on("what was erased"));
    assert_eq!(compare(&|own| own.records.clear()), on("what was erased"));
}

#[test]
fn a_wipe_counts_only_for_what_the_node_could_get_before_it() {
    let receipt = |others: Vec<Listing>| {
        signed(body([vec![listing(1, 1, None)], others].concat(), vec![fate(0, 10, 30), fate(1, 40, 50)]), &[1])
    };
    for (listing, counts) in
        [([2, 10, 39], true), ([2, 9, 39], false), ([2, 39, 40], false), ([2, 45, 60], true), ([20, 15, 25], false)]
    {
        let standing = receipt(vec![wiped_at(2, listing)]).standing();
        assert_eq!((standing.complete, standing.wiped.len()), (counts, counts.into()), "{listing:?}");
    }
    let is_complete =
        |back| receipt(vec![listing(2, 2, Some(11)), wiped_at(2, [back, 12, 35])]).standing().complete;
    assert_eq!([is_complete(20), is_complete(31)], [false, true]);
    let words = receipt(vec![wiped_at(2, [2, 9, 39])]).verify(&[]).unwrap().wording();
    assert!(!words.nodes[1].confirms && words.nodes[1].says.contains("could get the content after that"));
}

fn proposal(stored: Height) -> Erased<Address> {
    Erased { cause: Cause::DroppedProposal, warrant: None, ..fate(0, stored, stored + 1).erasures.remove(0) }
}

/// A change to `receipt-3.json` is a new format version.
#[test]
fn a_lost_key_and_a_tally_are_signed_and_told_in_version_3() {
    let loss = Loss { node: node(2), recorded: at(60) };
    let proposals = Some(ProposalTally { count: 70_000, stored: at(11), erased: at(19) });
    let without = body(vec![listing(1, 1, None), listing(2, 2, Some(60))], vec![fate(0, 10, 20)]);
    let with = |losses| Body { losses, proposals, ..without.clone() };
    let (receipt, trusted) = (signed(with(vec![loss]), &[1]), [node(1)]);
    let frozen = include_str!("receipt-3.json");
    assert_eq!(receipt.to_json().unwrap(), frozen);
    let genuine: Value = frozen.parse().unwrap();
    for changed in variations(&genuine) {
        let fault = verify(changed.to_string()).unwrap_err();
        match (header_fault(&changed, "cdedit-receipt", "receipt", 3), fault) {
            (Some(expected), fault) => assert_eq!(fault, expected, "{changed}"),
            (None, Fault::Malformed(_)) => {}
            (None, fault) if changed["body"] != genuine["body"] => assert_eq!(fault, Fault::OtherBody(node(1))),
            (None, fault) => {
                let expected = match &changed["statements"].as_array().unwrap()[..] {
                    [] => Fault::Unsigned,
                    [only] if only["body"] != genuine["statements"][0]["body"] => Fault::OtherBody(node(1)),
                    [only] => Fault::BadSignature(only["peer_id"].as_str().unwrap().parse().unwrap()),
                    _ => Fault::Surplus(node(1)),
                };
                assert_eq!(fault, expected, "{changed}");
            }
        }
    }

    assert_eq!(signed(without.clone(), &[1]).standing().unconfirmed, [node(2)]);
    let verified = receipt.verify(&trusted).unwrap();
    assert_eq!((verified.is_proof(), &verified.standing.lost[..]), (true, &[node(2)][..]));
    for words in [
        "verdict warn",
        "Erased, but a lost node cannot confirm it",
        "Nodes that confirm it: 1 of 2.",
        "Its key was declared lost on 24 December 2026, 13:00 UTC.",
        "Nothing is left of 70000 more proposed corrections",
    ] {
        assert!(verified.to_html().contains(words), "{words}");
    }
    let unfit =
        [Loss { node: node(1), ..loss }, Loss { node: node(3), ..loss }, Loss { recorded: at(100), ..loss }];
    for losses in unfit.map(|loss| vec![loss]).into_iter().chain([vec![loss, loss]]) {
        assert_eq!(Receipt::new(with(losses)), Err(Fault::Inconsistent));
    }
}

#[test]
fn proposals_cannot_push_a_receipt_past_its_size_nor_hide_a_node() {
    let pumped = |record| {
        let proposals = vec![proposal(if record < 8_999 { 5 } else { 30 }); NAMED_PROPOSALS as usize];
        ErasureRecord { erasures: [fate(record, 2, 4).erasures, proposals].concat(), ..fate(record, 2, 4) }
    };
    let nodes = vec![listing(1, 1, None), listing(2, 30, Some(31)), wiped_at(3, [6, 29, 31])];
    let whole = body(nodes, (0..9_000).map(pumped).collect());
    assert_eq!(whole.check(), Err(Fault::TooManyErasures));
    let receipt = signed(whole.clone().condensed(), &[1]);
    assert_eq!((Receipt::new(whole).unwrap().body, receipt.to_json().err()), (receipt.body.clone(), None));
    assert_eq!(receipt.body.proposals, Some(ProposalTally { count: 71_000, stored: at(5), erased: at(31) }));
    assert_eq!(receipt.standing().unconfirmed, [node(2), node(3)]);
}
