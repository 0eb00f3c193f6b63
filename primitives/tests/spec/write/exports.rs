//! A sound export of each format, and what damage to the file makes of it.

mod continuations;
mod lots;
mod revised;

use super::{export_builder::*, *};
use cdedit_primitives::{
    envelope::{Audience, EnvelopeKey},
    export::Absence,
};

fn owners(text: &str) -> Option<ContentId> {
    Some(content(OWNER, text).id())
}

fn editors(text: &str) -> Option<ContentId> {
    Some(content(EDITOR, text).id())
}

fn modifier(level: Level) -> Roles {
    Roles { modifier: Some(Rank { level, ceiling: Level::ManyBlocks }), ..Roles::default() }
}

/// Genesis, and record 0 with one correction.
fn beginning(format: u32) -> ExportBuilder {
    let mut it = ExportBuilder::new(format);
    it.act(Action::EpochStarted(setup().0.into()));
    for fact in [
        Fact::Ca([0xca; 32]),
        Fact::Roles(OWNER, Roles { owner: true, sealer: true, modifier: None }),
        Fact::Roles(EDITOR, modifier(Level::OneBlock)),
        Fact::Credentials(EDITOR, credentials(POLICY).into()),
        Fact::Service(Service { account: [0x5e; 32], key: it.service.key() }),
        Fact::BlockPolicy(Some(access(POLICY).policy)),
        Fact::Periods(Periods { answer: 5, token: 10, challenge: 50, request: 20, verdict: 50 }),
        Fact::Runtime { spec_version: 3, code: None, limits: Limits::STANDARD },
        Fact::NodeJoined(node(1), "north".parse().unwrap()),
    ] {
        it.fact(fact);
    }
    it.height = 1;
    it.submit(owners("first").unwrap());
    it.issue(0, Target::Record(0));
    it.edit(0, 0, 1, [owners("first"), editors("second")]);
    it
}

/// The content of record 2.
fn envelope() -> Content<Account> {
    let (audience, rng) = (Audience::new(CHAIN, &OWNER, access("nurse").policy), &mut rng(12));
    let key = EnvelopeKey::generate(&setup().0, &audience, rng).unwrap();
    content(OWNER, key.seal(&OWNER, b"pulse 72", rng).unwrap())
}

/// Record 0 is erased and 1 removed, each on request. 2 is private, and 3 is unsealed and withheld.
/// Returns the hash of block 0 too.
fn whole() -> (ExportBuilder, BlockHash) {
    let mut it = beginning(2);
    it.height = 2;
    it.submit_immutable(OWNER, owners("plain").unwrap());
    let envelope = envelope();
    it.fact(Fact::Readers { record: 2, readers: access("nurse").policy });
    it.submit_immutable(OWNER, envelope.id());
    it.keep(envelope);
    let block = it.seal();
    it.submit(owners("kept").unwrap());

    it.height = 3;
    it.act(Action::RequestMade { request: 0, record: 0, content: None });
    it.fact(Fact::ErasureToken(1));
    let pin = Pin { request: 0, version: 1, outcome: Outcome::Erase };
    it.issue_as(1, Target::Record(0), |token| token.terms.pin = Some(pin));
    it.edit(0, 1, 2, [editors("second"), None]);
    it.act(Action::RequestClosed { request: 0, closure: Closure::Fulfilled, erased: None });

    it.height = 4;
    it.fact(Fact::RequestMade { request: 1, record: 1 });
    it.fact(Fact::ErasureToken(2));
    it.issue(2, Target::Block(0));
    it.edit_block((2, 1), it.header(&[0, 2]), vec![(1, owners("plain"))], vec![]);
    it.fact(Fact::RequestClosed { request: 1, record: 1, closure: Closure::Fulfilled });
    it.height = 5;
    (it, block)
}

/// The file once `continuation` has happened.
fn after(start: &ExportBuilder, continuation: impl FnOnce(&mut ExportBuilder)) -> Value {
    let mut it = start.clone();
    continuation(&mut it);
    it.file()
}

pub fn all() -> Vec<Group> {
    let mut group = Group::new("exports");
    let (first, second) = (beginning(1), || content(EDITOR, "second"));
    group.base("format 1", after(&first, |it| it.keep(second())));
    group.accept("a content left out of format 1", first.file());
    let length = group.base.1.bytes("file").len();
    let trailing = json!({"file": format!("{}00", group.base.1.text("file"))});
    let capsule = 44 + first.frames[..3].concat().len();
    for (name, reason, changes) in [
        ("another magic", "not-an-export", group.flipped("file", 0)),
        ("cut within its magic", "not-an-export", group.cut("file", 7)),
        ("version 4", "unknown-version", group.patched("file", 8, &[4])),
        ("the end of format 1 in format 2", "malformed", group.patched("file", 8, &[2])),
        ("a frame of over 65 MiB", "malformed", group.patched("file", 44, &[1, 0, 16, 4])),
        ("cut within its end", "truncated", group.cut("file", length - 1)),
        ("cut before its end", "truncated", group.cut("file", length - 77)),
        ("a byte after its end", "trailing", trailing),
        ("another chain", "version/trapdoor", group.flipped("file", 12)),
        ("epoch 1 first", "epoch", group.patched("file", 62, &[1])),
        ("an altered T1", "history-hash", group.flipped("file", 400)),
        ("an altered checksum", "history-hash", group.flipped("file", -1)),
        ("an altered capsule", "capsule", group.flipped("file", capsule as isize - 1)),
        ("an altered content", "content", group.flipped("file", -78)),
        ("a content twice", "content", after(&first, |it| (0..2).for_each(|_| it.keep(second())))),
        ("a declaration in format 1", "malformed", after(&first, |it| it.declare(second().id(), Absence::Missing))),
    ] {
        group.refuse(name, reason, changes);
    }
    let skipping = after(&first, |it| {
        it.act(Action::RequestMade { request: 5, record: 0, content: None });
        it.issue(1, Target::Record(0));
        it.edit(0, 1, 2, [editors("second"), None]);
        it.act(Action::RequestClosed { request: 5, closure: Closure::Superseded, erased: None });
    });
    group.accept("format 1 with a skipped request, and an erasure that supersedes", skipping);
    let overlapping = after(&first, |it| {
        (1..=2).for_each(|token| it.issue(token, Target::Record(0)));
        it.edit(0, 1, 2, ["second", "third"].map(editors));
        it.edit(0, 2, 3, ["third", "fourth"].map(editors));
    });
    group.refuse("format 1 with two tokens that gave content and overlapped", "locked", overlapping);
    let without_capsule = after(&first, |it| {
        it.frames.remove(2);
        it.keep(second());
    });
    group.refuse("no capsule", "capsule-missing", without_capsule);

    let (whole, block) = whole();
    group.base("format 2", after(&whole, |it| it.declare(owners("kept").unwrap(), Absence::Withheld)));
    group.refuse("a content left out of format 2", "content-undeclared", whole.file());
    group.refuse("withheld changed to missing", "history-hash", group.patched("file", -118, &[0]));
    group.refuse("an altered authority hash", "authority-hash", group.flipped("file", -33));
    revised::add(&mut group, &whole, block);
    continuations::add(&mut group, &whole, block);
    lots::add(&mut group);
    vec![group]
}
