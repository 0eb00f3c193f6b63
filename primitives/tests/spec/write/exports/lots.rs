//! An export of format 3 with a lot, and what may not happen to its rows.

use super::*;

/// The lot's first record.
const LOT: RecordId = 1;
const NONCE: LotNonce = LotNonce([0x6e; 16]);

fn row(position: Position) -> Content<Account> {
    content(NONCE.author(&OWNER).unwrap(), format!("row {position}"))
}

fn rows(positions: &[Position]) -> Rows {
    Rows { lot: LOT, positions: positions.iter().copied().collect() }
}

/// Submits three rows, and returns the lot's digest.
fn submit(it: &mut ExportBuilder) -> pch::Digest {
    let contents = List::truncate_from((0..3).map(|position| row(position).id()).collect());
    let message = LotHash::new(&contents).message(None);
    let action = |origin| {
        let (owner, nonce, origin) = (OWNER, NONCE, Some(origin));
        Action::LotSubmitted(
            SubmittedLot { first: LOT, owner, nonce, contents, readers: None, until: None, origin }.into(),
        )
    };
    let digest = it.hashed(Target::Record(LOT), message, action);
    for position in 0..3 {
        let own = row_digest(Some(&digest), position, row(position).id());
        it.leaves.push((Leaf::new(LOT + RecordId::from(position), &OWNER, &own), it.time()));
    }
    digest
}

fn seal(it: &mut ExportBuilder, records: &[usize]) {
    let (header, records) = (it.header(records), records.len() as u32);
    let action = |origin| Action::BlockSealed { sealer: OWNER, header, records, origin: Some(origin) };
    it.hashed(Target::Block(0), header.message(0), action);
}

/// Erases the row at `position` on its own, with an opening for the one at `opened`.
fn erase_one(it: &mut ExportBuilder, lot: pch::Digest, token: TokenId, position: Position, opened: Position) {
    let record = LOT + RecordId::from(position);
    it.issue(token, Target::Record(record));
    let message = edit_message(&lot, &row_digest(Some(&lot), opened, row(opened).id()), 1, None);
    let warrant = it.warrant(Target::Record(LOT), token, 1, message);
    it.act(Action::RecordEdited { record, warrant, content: None, erased: Some(row(position).id()) });
}

fn erase_together(it: &mut ExportBuilder, token: TokenId, named: &[Position], erased: &[Position]) {
    it.issue_as(token, Target::Record(LOT), |token| {
        token.terms.targets = Targets::Rows(vec![rows(named)].try_into().unwrap());
        token.terms.kind = Level::ManyRecords;
    });
    let warrant = it.warrant(Target::Record(LOT), token, 1, rows(named).erasure_message(token));
    it.act(Action::RowsErased { rows: rows(erased), warrant });
}

pub fn add(group: &mut Group) {
    let mut start = beginning(3);
    start.fact(Fact::Rules(2));
    start.keep(content(EDITOR, "second"));
    start.height = 2;
    let lot = submit(&mut start);
    let unsealed = start.clone();
    seal(&mut start, &[0, 1, 2, 3]);
    erase_one(&mut start, lot, 1, 0, 0);
    let sound = after(&start, |it| {
        erase_together(it, 2, &[0, 1], &[1]);
        it.keep(row(2));
    });
    group.base("format 3", sound);
    group.refuse("the sum of format 3 in format 2", "history-hash", group.patched("file", 8, &[2]));

    let again = |change: fn(&mut SubmittedLot<Account>)| {
        let contents = List::truncate_from(vec![ContentId([1; 32])]);
        let mut lot = SubmittedLot {
            first: 4,
            owner: OWNER,
            nonce: LotNonce([0; 16]),
            contents,
            readers: None,
            until: None,
            origin: None,
        };
        change(&mut lot);
        after(&start, |it| it.act(Action::LotSubmitted(lot.into())))
    };
    let held = |it: &mut ExportBuilder| {
        it.fact(Fact::HoldPlaced { hold: 0, record: LOT + 1 });
        erase_together(it, 2, &[1], &[1]);
    };
    let locked = |it: &mut ExportBuilder| {
        it.issue(2, Target::Block(0));
        erase_together(it, 3, &[1], &[1]);
    };
    for (name, reason, file) in [
        ("an empty lot", "lot", again(|lot| lot.contents.clear())),
        ("a lot's nonce twice", "lot", again(|lot| lot.nonce = NONCE)),
        ("a row's id in another lot", "content-reused", again(|lot| lot.contents[0] = row(0).id())),
        ("a seal within a lot", "root", after(&unsealed, |it| seal(it, &[0, 1, 2]))),
        ("another row's opening", "version/opening", after(&start, |it| erase_one(it, lot, 2, 1, 2))),
        (
            "a row that the token does not name",
            "version/target",
            after(&start, |it| erase_together(it, 2, &[1], &[2])),
        ),
        ("a row past the lot's end", "not-editable", after(&start, |it| erase_together(it, 2, &[3], &[]))),
        ("a row that was edited, with others", "touched", after(&start, |it| erase_together(it, 2, &[0], &[0]))),
        ("a held row, with others", "held", after(&start, held)),
        ("rows of a locked block", "locked", after(&start, locked)),
        (
            "a row's content under its owner",
            "content",
            after(&start, |it| it.keep(Content { author: OWNER, ..row(2) })),
        ),
    ] {
        group.refuse(name, reason, file);
    }
}
