//! What may happen in the export of format 2 once the rules are revised, and what may not.

use super::*;

type Sequel<'a> = &'a dyn Fn(&mut ExportBuilder);

fn upgrade(it: &mut ExportBuilder) {
    it.fact(Fact::Rules(2));
    it.fact(Fact::Runtime { spec_version: 1, code: None, limits: Limits::STANDARD });
}

fn erase(it: &mut ExportBuilder) {
    it.issue(3, Target::Record(3));
    it.edit(3, 3, 1, [owners("kept"), None]);
}

/// Replaces record 0, which is erased, by one of this owner.
fn replace(it: &mut ExportBuilder, owner: Account) {
    let replacement = content(EDITOR, "replacement");
    it.issue(3, Target::Block(0));
    it.leaves.push((Leaf::inserted(4, &EDITOR, &owner, &replacement.commitment()), it.time()));
    it.edit_block((3, 2), it.header(&[2, 4]), vec![(0, None)], vec![(4, replacement.id())]);
    it.keep(replacement);
}

/// Seals two immutable blocks. The second takes the hash of the first to have this `counter`.
fn seal_two(it: &mut ExportBuilder, parent: BlockHash, counter: u32) {
    let (later, (leaf, time)) = (content(OWNER, "later"), it.leaves[3]);
    it.fact(Fact::BlockPolicy(None));
    it.submit_immutable(OWNER, later.id());
    let first = Header { index: 1, parent, tx_root: leaf.hash, time };
    let second = Header {
        index: 2,
        parent: BlockHash::with_counter(counter, &first.digest(None)),
        tx_root: Leaf::new(4, &OWNER, &later.id().into()).hash,
        time: it.time(),
    };
    for header in [first, second] {
        it.act(Action::BlockSealed { sealer: OWNER, header, records: 1, origin: None });
    }
    it.keep(content(OWNER, "kept"));
    it.keep(later);
}

pub fn add(group: &mut Group, whole: &ExportBuilder, block: BlockHash) {
    let file = |steps: &[Sequel]| after(whole, |it| steps.iter().for_each(|step| step(it)));
    let keep = |it: &mut ExportBuilder| it.keep(content(OWNER, "kept"));
    let fact = |fact: Fact<Account>| move |it: &mut ExportBuilder| it.fact(fact.clone());
    let place = |hold, record| fact(Fact::HoldPlaced { hold, record });
    let release = |hold, record| fact(Fact::HoldReleased { hold, record });
    let (leave, lose) = (fact(Fact::NodeLeft(node(1))), fact(Fact::NodeLost(node(1))));
    let wiped = |time| fact(Fact::NodeWiped(node(1), wipe_at(1, CHAIN, time)));
    let zero = |it: &mut ExportBuilder| seal_two(it, block, 0);
    let height = |it: &mut ExportBuilder| seal_two(it, block, it.height);

    let mut accept = |name, steps: &[Sequel]| drop(group.accept(name, file(steps)));
    accept(
        "two holds that both end",
        &[&upgrade, &place(0, 3), &place(1, 3), &release(0, 3), &release(1, 3), &erase],
    );
    let (older, newer) = (fact(Fact::Hold(3)), fact(Fact::Hold(2)));
    accept("holds that the upgrade numbers", &[&older, &newer, &upgrade, &release(1, 3), &place(2, 2), &erase]);
    accept("a replacement that keeps its owner", &[&upgrade, &|it| replace(it, OWNER), &keep]);
    accept("a replacement of the editor's in edition 1", &[&|it| replace(it, EDITOR), &keep]);
    accept("a lost node with two wipes", &[&upgrade, &leave, &wiped(START), &lose, &wiped(START + 1), &keep]);
    accept("a height as the counter in edition 1", &[&height]);
    accept("0 as the counter in edition 2", &[&upgrade, &zero]);

    let mut refuse = |name, reason, steps: &[Sequel]| group.refuse(name, reason, file(steps));
    refuse("0 as the counter in edition 1", "link", &[&zero]);
    refuse("a height as the counter in edition 2", "link", &[&upgrade, &height]);
    refuse("a return to edition 1", "invalid-setting", &[&upgrade, &fact(Fact::Rules(1))]);
    refuse("an edition of a later release", "unknown-fact", &[&fact(Fact::Rules(u32::MAX))]);
    refuse(
        "an erasure under a second hold",
        "held",
        &[&upgrade, &place(0, 3), &place(1, 3), &release(0, 3), &erase],
    );
    refuse("a numbered hold in edition 1", "hold", &[&place(0, 3)]);
    refuse("a hold with no number in edition 2", "hold", &[&upgrade, &older]);
    refuse("a hold that skips a number", "hold", &[&upgrade, &place(1, 3)]);
    refuse("a hold that has ended", "hold", &[&upgrade, &place(0, 3), &release(0, 3), &place(0, 2)]);
    refuse("a hold on what is erased", "hold", &[&upgrade, &place(0, 0)]);
    let retain = fact(Fact::Retention { record: 0, until: Some(START + 60_000) });
    refuse("a retention time for what is erased", "retention", &[&upgrade, &retain]);
    refuse("a replacement of the editor's in edition 2", "root", &[&upgrade, &|it| replace(it, EDITOR)]);
    let replace_both = |it: &mut ExportBuilder| {
        let (new, private) = (ContentId([1; 32]), Some(envelope().id()));
        it.issue(3, Target::Block(0));
        it.fact(Fact::Readers { record: 4, readers: access("nurse").policy });
        it.leaves.push((Leaf::new(4, &OWNER, &new.into()), it.time()));
        it.edit_block((3, 2), it.header(&[4]), vec![(0, None), (2, private)], vec![(4, new)]);
    };
    refuse("a replacement of two retention times", "inheritance", &[&retain, &upgrade, &replace_both]);
    refuse("a lost node that is listed", "invalid-setting", &[&upgrade, &lose]);
    refuse("a wipe twice", "invalid-setting", &[&upgrade, &leave, &wiped(START), &wiped(START)]);
}
