//! What may happen next in the export of format 2, and what may not.

use super::*;
use Target::{Block, Record};

type Sequel<'a> = &'a dyn Fn(&mut ExportBuilder);

fn erase(it: &mut ExportBuilder) {
    it.edit(3, 3, 1, [owners("kept"), None]);
}

fn propose(it: &mut ExportBuilder) {
    it.act(Action::RequestMade { request: 2, record: 3, content: owners("proposed") });
}

fn close(it: &mut ExportBuilder, closure: Closure) {
    it.act(Action::RequestClosed { request: 2, closure, erased: owners("proposed") });
}

fn judge(it: &mut ExportBuilder, token: TokenId, verdict: Verdict, level: Level) {
    it.act(Action::ReportResolved { report: 0, token, verdict, level: Some(level) });
}

pub fn add(group: &mut Group, whole: &ExportBuilder, block: BlockHash) {
    let issue = |it: &mut ExportBuilder| it.issue(3, Record(3));
    let erasure_only = |it: &mut ExportBuilder| it.fact(Fact::ErasureToken(3));
    let keep = |it: &mut ExportBuilder| it.keep(content(OWNER, "kept"));
    let due = |it: &mut ExportBuilder| it.fact(Fact::Retention { record: 3, until: Some(it.time()) });
    let hold = |it: &mut ExportBuilder| it.fact(Fact::Hold(3));
    let correct = |it: &mut ExportBuilder| it.edit(3, 3, 1, [owners("kept"), editors("third")]);
    let unlock_block = |it: &mut ExportBuilder| it.issue(3, Block(0));
    let seal = |it: &mut ExportBuilder, parent, tx_root| {
        let header = Header { index: 1, parent, tx_root, time: it.leaves[3].1 };
        it.act(Action::BlockSealed { sealer: OWNER, header, records: 1, origin: None });
    };
    let root = whole.leaves[3].0.hash;
    let file = |steps: &[Sequel]| after(whole, |it| steps.iter().for_each(|step| step(it)));

    let mut accept = |name, steps: &[Sequel]| drop(group.accept(name, file(steps)));
    accept("an erasure when due", &[&due, &erasure_only, &issue, &erase]);
    accept("an immutable block", &[&|it| it.fact(Fact::BlockPolicy(None)), &|it| seal(it, block, root), &keep]);
    accept("a cleared report", &[&|it| judge(it, 0, Verdict::Cleared, Level::ManyBlocks), &keep]);
    let guilty = |it: &mut ExportBuilder| judge(it, 0, Verdict::Guilty, Level::ManyRecords);
    accept("a guilty editor", &[&issue, &guilty, &|it| it.act(Action::TokenRevoked(3)), &keep]);
    accept("an expired correction", &[&propose, &|it| it.height += 20, &|it| close(it, Closure::Expired), &keep]);
    let leave = |it: &mut ExportBuilder| it.fact(Fact::NodeLeft(node(1)));
    accept("a wipe", &[&leave, &|it| it.fact(Fact::NodeWiped(node(1), wipe(1, CHAIN))), &keep]);
    let insert = |it: &mut ExportBuilder| {
        let notice = content(EDITOR, "notice");
        it.leaves.push((Leaf::inserted(4, &EDITOR, &EDITOR, &notice.commitment()), it.time()));
        it.edit_block((3, 2), it.header(&[0, 2, 4]), vec![], vec![(4, notice.id())]);
        it.keep(notice);
    };
    accept("an insertion", &[&unlock_block, &insert, &keep]);
    let behind_hold = |it: &mut ExportBuilder| {
        it.fact(Fact::RequestMade { request: 3, record: 3 });
        it.fact(Fact::Release(3));
        close(it, Closure::Superseded);
        it.act(Action::RequestMade { request: 3, record: 3, content: None });
    };
    accept("a request that waited behind a hold", &[&propose, &hold, &behind_hold, &keep]);

    let second = |it: &mut ExportBuilder| it.act(Action::RequestMade { request: 3, record: 3, content: None });
    accept(
        "an erasure that replaces a correction",
        &[&propose, &|it| close(it, Closure::Superseded), &second, &keep],
    );
    accept("a withdrawn correction", &[&propose, &|it| close(it, Closure::Withdrawn), &keep]);
    let release = |it: &mut ExportBuilder| it.fact(Fact::Release(3));
    let withdraw = |it: &mut ExportBuilder| close(it, Closure::Withdrawn);
    accept(
        "a correction that a release renews",
        &[&propose, &hold, &|it| it.height += 30, &release, &withdraw, &keep],
    );
    let recast = |it: &mut ExportBuilder| it.fact(Fact::Credentials(EDITOR, credentials("clerk").into()));
    let revoke = |token| move |it: &mut ExportBuilder| it.act(Action::TokenRevoked(token));
    accept(
        "revocations in any order",
        &[&issue, &|it| it.issue(4, Record(0)), &recast, &revoke(4), &revoke(3), &keep],
    );
    let expel = |it: &mut ExportBuilder| {
        it.act(Action::ReportResolved { report: 0, token: 0, verdict: Verdict::Expel, level: None })
    };
    accept("an expelled editor", &[&expel, &keep]);
    let narrow = |it: &mut ExportBuilder| {
        it.fact(Fact::Runtime {
            spec_version: 4,
            code: None,
            limits: Limits { open_tokens: 1, ..Limits::STANDARD },
        })
    };
    accept("two tokens under an earlier limit", &[&narrow, &issue, &|it| it.issue(4, Record(0)), &keep]);
    let declare_three = |it: &mut ExportBuilder| {
        for text in ["one", "two"] {
            it.submit_immutable(OWNER, owners(text).unwrap());
        }
        let mut ids = ["kept", "one", "two"].map(|text| owners(text).unwrap());
        ids.sort_by(|earlier, later| later.cmp(earlier));
        ids.into_iter().for_each(|id| it.declare(id, Absence::Missing));
    };
    accept("declarations by descending id", &[&declare_three]);
    let lose_both = |it: &mut ExportBuilder| {
        ["kept", "proposed"].into_iter().for_each(|text| it.declare(owners(text).unwrap(), Absence::Missing))
    };
    accept("a record that lacks its content and its proposal", &[&propose, &lose_both]);
    let new_epoch =
        |it: &mut ExportBuilder| it.act(Action::EpochStarted(pch::setup(1, 4, &mut rng(13)).unwrap().0.into()));
    accept("an edit of a record of an earlier epoch", &[&new_epoch, &issue, &erase]);
    let seal_two = |it: &mut ExportBuilder| {
        it.submit(owners("sibling").unwrap());
        it.keep(content(OWNER, "sibling"));
        let tx_root = merkle_root(&[it.leaves[3].0, it.leaves[4].0]);
        let header = Header { index: 1, parent: block, tx_root, time: it.time() };
        it.fact(Fact::BlockPolicy(None));
        it.act(Action::BlockSealed { sealer: OWNER, header, records: 2, origin: None });
    };
    accept("tokens for two records of one block", &[&seal_two, &issue, &|it| it.issue(4, Record(4)), &keep]);

    let mut refuse = |name, reason, steps: &[Sequel]| group.refuse(name, reason, file(steps));
    refuse("a content that is then erased", "content-erased", &[&keep, &issue, &erase]);
    refuse("a step back in time", "out-of-time", &[&|it| it.height = 3, &hold]);
    refuse(
        "a fact out of place",
        "out-of-place",
        &[&|it| it.log(AuthorityEntry::new(5, it.time(), 0, &Fact::Ca(OWNER)))],
    );
    let early =
        |it: &mut ExportBuilder| it.log(AuthorityEntry::new(5, it.time() - 1, it.history.length, &Fact::Ca(OWNER)));
    refuse("an earlier time at the same height", "out-of-time", &[&hold, &early]);
    let raw = |fact: Vec<u8>| {
        move |it: &mut ExportBuilder| it.log(decoded(&scale((5u32, it.time(), it.history.length, &fact)).into()))
    };
    refuse("a fact of kind 99", "unknown-fact", &[&raw(vec![99])]);
    refuse("a role that is neither true nor false", "unknown-fact", &[&raw((2u8, OWNER, [2u8, 0, 0]).encode())]);
    refuse("a node's name of 65 bytes", "unknown-fact", &[&raw((12u8, node(2), "n".repeat(65)).encode())]);
    refuse(
        "a wipe of another chain",
        "invalid-setting",
        &[&leave, &|it| it.fact(Fact::NodeWiped(node(1), wipe(1, OTHER_CHAIN)))],
    );

    refuse("a record of a stranger", "role", &[&|it| it.submit_immutable(STRANGER, ContentId([1; 32]))]);
    refuse(
        "an erased content again",
        "content-reused",
        &[&|it| it.submit_immutable(OWNER, owners("first").unwrap())],
    );
    let private = |it: &mut ExportBuilder| it.fact(Fact::Readers { record: 4, readers: access("nurse").policy });
    let clear = |it: &mut ExportBuilder| {
        it.submit_immutable(OWNER, owners("clear").unwrap());
        it.keep(content(OWNER, "clear"));
    };
    refuse("a private record in the clear", "no-envelope", &[&private, &clear, &keep]);
    refuse("readers of no record", "readers", &[&private, &keep]);
    let borrowed = |it: &mut ExportBuilder| {
        it.submit_immutable(OWNER, editors("borrowed").unwrap());
        it.keep(content(EDITOR, "borrowed"));
    };
    refuse("a content of another author", "content-author", &[&borrowed, &keep]);
    refuse("a block with another parent", "link", &[&|it| seal(it, BlockHash::NONE, root)]);
    refuse("a block with another root", "root", &[&|it| seal(it, block, MerkleHash([0; 32]))]);
    refuse("an immutable block under a block policy", "block-policy", &[&|it| seal(it, block, root)]);
    let nothing = |it: &mut ExportBuilder| it.edit_block((3, 2), it.header(&[0, 2]), vec![], vec![]);
    refuse("a block edit of nothing", "empty-edit", &[&unlock_block, &nothing]);
    let remove_as = |change: fn(&mut Header)| {
        move |it: &mut ExportBuilder| {
            let mut header = it.header(&[2]);
            change(&mut header);
            it.edit_block((3, 2), header, vec![(0, None)], vec![]);
        }
    };
    refuse(
        "a block edit with another root",
        "root",
        &[&unlock_block, &remove_as(|header| header.tx_root.0[0] ^= 1)],
    );
    refuse("a block edit with another time", "link", &[&unlock_block, &remove_as(|header| header.time += 1)]);
    let expose = |it: &mut ExportBuilder| {
        it.edit_block((3, 2), it.header(&[0]), vec![(2, None)], vec![(4, ContentId([1; 32]))])
    };
    refuse("a public record in place of a private one", "readers", &[&unlock_block, &expose]);
    let demote = |it: &mut ExportBuilder| it.fact(Fact::Roles(OWNER, Roles { owner: true, ..Roles::default() }));
    refuse("a block of a former sealer", "role", &[&demote, &|it| seal(it, block, root)]);
    refuse(
        "a record of an earlier epoch",
        "retired-epoch",
        &[&new_epoch, &|it| it.submit(owners("late").unwrap())],
    );
    let swap = |it: &mut ExportBuilder| it.submit_as(owners("opened").unwrap(), owners("named").unwrap());
    refuse("a record that opens to another content", "version/opening", &[&swap]);
    let ask_removal = |it: &mut ExportBuilder| it.fact(Fact::RequestMade { request: 2, record: 2 });
    refuse("an insertion while a removal waits", "removal-pending", &[&ask_removal, &unlock_block, &insert]);

    let issue_as =
        |change: fn(&mut Token<Account>)| move |it: &mut ExportBuilder| it.issue_as(3, Record(3), change);
    refuse("a token of another chain", "token/signature", &[&issue_as(|token| token.chain = OTHER_CHAIN)]);
    let forged = |it: &mut ExportBuilder| it.reissue(|issue| issue.token.terms.deposit -= 1);
    refuse("a token with an altered deposit", "token/signature", &[&forged]);
    refuse(
        "a token above its holder's level",
        "token/level",
        &[&|it| it.reissue(|issue| issue.level = Level::ManyBlocks)],
    );
    refuse("a token at the level before a verdict", "token/level", &[&guilty, &issue]);
    refuse("a token that outlives its holder's attributes", "token-outlives", &[&issue, &recast, &keep]);
    let claim = |outcome| {
        move |it: &mut ExportBuilder| {
            it.issue_as(3, Record(3), |token| token.terms.pin = Some(Pin { request: 2, version: 0, outcome }))
        }
    };
    let proposed = Outcome::Replace(content(OWNER, "proposed").commitment());
    refuse("a claim of another outcome", "request", &[&propose, &claim(Outcome::Erase)]);
    refuse("an edit that is not what it claimed", "version/outcome", &[&propose, &claim(proposed), &correct]);
    refuse("a token of the wrong kind", "token/level", &[&issue_as(|token| token.terms.edits = 2)]);
    refuse("a token issued twice", "token/sequence", &[&issue_as(|token| token.id = 0)]);
    refuse("a token that lives too long", "token/expiry", &[&issue_as(|token| token.expires_at += 1)]);
    let large = issue_as(|token| (token.terms.kind, token.terms.edits) = (Level::ManyRecords, 257));
    refuse("a token for 257 edits", "over-limit", &[&large]);
    refuse("a token for an immutable record", "not-editable", &[&|it| it.issue(3, Record(2))]);
    refuse(
        "a token under another key",
        "service-key",
        &[&|it| it.service = cdedit_primitives::dev::service_secret(), &issue],
    );
    refuse("a token for a record of a locked block", "locked", &[&unlock_block, &|it| it.issue(4, Record(0))]);
    refuse("a token that outlives a verdict", "token-outlives", &[&issue, &guilty, &keep]);
    refuse("a mark for no token", "erasure-token", &[&erasure_only, &keep]);

    refuse("an edit with no token", "token-not-live", &[&erase]);
    refuse("an edit that skips a version", "version/sequence", &[&|it| it.edit(3, 3, 2, [owners("kept"), None])]);
    let misopened = |it: &mut ExportBuilder| {
        let warrant = it.warrant(Record(3), 3, 1, record_message(1, editors("third")));
        it.act(Action::RecordEdited { record: 3, warrant, content: None, erased: owners("kept") });
    };
    refuse("an opening to another content", "version/opening", &[&issue, &misopened]);
    refuse("an edit with another's token", "version/holder", &[&issue, &|it| it.editor = STRANGER, &erase]);
    refuse("an edit of another record", "version/target", &[&|it| it.issue(3, Record(0)), &erase]);
    refuse("an edit as its token ends", "version/expiry", &[&issue, &|it| it.height += 10, &erase]);
    refuse("an edit with a spent token", "version/count", &[&|it| it.edit(0, 0, 3, [None, None])]);
    refuse("an editor without the attributes", "credentials", &[&recast, &issue, &erase]);
    refuse("an edit that erases another content", "wrong-erasure", &[&issue, &|it| it.edit(3, 3, 1, [None, None])]);
    refuse("an erasure that nobody wanted", "erasure-only", &[&erasure_only, &issue, &erase]);
    let refill = |it: &mut ExportBuilder| it.edit(0, 3, 3, [None, editors("third")]);
    refuse("content for a record erased on request", "erasure-undone", &[&|it| it.issue(3, Record(0)), &refill]);
    let ask = |it: &mut ExportBuilder| it.act(Action::RequestMade { request: 2, record: 3, content: None });
    refuse("content under an erasure-only token", "erasure-only", &[&ask, &erasure_only, &issue, &correct]);
    refuse("content while an erasure waits", "erasure-undone", &[&ask, &issue, &correct]);
    refuse("content for a record that is due", "lapsed", &[&due, &issue, &correct]);
    let refill_once_kept = |it: &mut ExportBuilder| {
        it.fact(Fact::Retention { record: 3, until: None });
        it.issue(4, Record(3));
        it.edit(3, 4, 2, [None, editors("third")]);
    };
    refuse("content for a record erased when due", "erasure-undone", &[&due, &issue, &erase, &refill_once_kept]);
    refuse("an edit of a held record", "held", &[&hold, &issue, &erase]);

    refuse("a hold twice", "hold", &[&hold, &hold]);
    refuse("the same retention time twice", "retention", &[&due, &due]);
    refuse(
        "a request that skips a number",
        "request",
        &[&|it| it.act(Action::RequestMade { request: 3, record: 3, content: None })],
    );
    refuse("two requests for a record", "request-pending", &[&propose, &second]);
    refuse("a request that outlives an edit", "request-outlives", &[&propose, &issue, &erase]);
    refuse(
        "a request that an edit ends as rejected",
        "closure",
        &[&propose, &issue, &erase, &|it| close(it, Closure::Rejected)],
    );
    let expire = |it: &mut ExportBuilder| {
        it.act(Action::RequestClosed { request: 2, closure: Closure::Expired, erased: None })
    };
    refuse("an erasure that expires", "closure", &[&ask, &|it| it.height += 20, &expire]);
    refuse(
        "a correction that expires early",
        "closure",
        &[&propose, &|it| it.height += 19, &|it| close(it, Closure::Expired)],
    );
    refuse(
        "a report of an erasure-only token",
        "report",
        &[&|it| judge(it, 1, Verdict::Cleared, Level::ManyBlocks)],
    );
    refuse(
        "a guilty editor who keeps their level",
        "verdict",
        &[&|it| judge(it, 0, Verdict::Guilty, Level::OneBlock)],
    );
}
