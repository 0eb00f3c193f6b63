use super::*;

fn open_tokens() -> [TokenId; 2] {
    let id = submit(OWNER);
    [grant(ONE_B, records(&[id]), 1), request_token(ONE_B, records(&[id]), 1)]
}

fn statuses(ids: [TokenId; 2]) -> [TokenStatus; 2] {
    ids.map(|id| token(id).status)
}

const OPEN: [TokenStatus; 2] = [TokenStatus::Live, TokenStatus::Waiting];
const ENDED: [TokenStatus; 2] = [TokenStatus::Revoked, TokenStatus::Cancelled];

#[test]
fn a_demotion_ends_open_tokens_and_a_promotion_does_not() {
    run(|| {
        let ids = open_tokens();
        assert_ok!(Ledger::register(by(CA), ONE_B, Roles { owner: true, ..modifier(ManyBlocks) }));
        assert_eq!(statuses(ids), OPEN);
        submit(ONE_B);
        assert_ok!(Ledger::register(by(CA), ONE_B, modifier(OneBlock)));
        assert_eq!(statuses(ids), ENDED);
    });
}

#[test]
fn any_change_of_credentials_ends_open_tokens() {
    run(|| {
        let with_identity = Credentials { identity: Some("acme/eu".parse().unwrap()), ..credentials("dpo,eu") };
        for new in [credentials("dpo"), credentials("dpo,eu"), with_identity] {
            let ids = open_tokens();
            assert_ok!(Ledger::set_credentials(by(CA), ONE_B, new.clone()));
            assert_eq!((statuses(ids), Ledger::member(ONE_B).unwrap().credentials), (ENDED, Some(new.clone())));
            let ids = open_tokens();
            assert_ok!(Ledger::set_credentials(by(CA), ONE_B, new));
            assert_eq!(statuses(ids), OPEN);
        }
    });
}

#[test]
fn credentials_and_ranks_must_be_in_bounds() {
    run(|| {
        let many = |count| credentials(&(0..count).map(|nth| format!("a{nth}")).collect::<Vec<_>>().join(","));
        assert_ok!(Ledger::set_credentials(by(CA), ONE_T, many(256)));
        refused(|| Ledger::set_credentials(by(CA), ONE_T, many(257)), TooManyAttributes);
        refused(|| Ledger::set_credentials(by(CA), STRANGER, many(1)), NotMember);
        let modifier = Some(Rank { level: OneBlock, ceiling: ManyRecords });
        refused(|| Ledger::register(by(CA), ONE_T, Roles { modifier, ..Roles::default() }), LevelAboveCeiling);
    });
}

#[test]
fn paging_visits_each_member_once() {
    run(|| {
        let mut seen = Vec::new();
        while let page @ [_, ..] = &Ledger::members(seen.last().copied(), 3)[..] {
            seen.extend(page.iter().map(|member| member.account));
        }
        seen.sort();
        assert_eq!(seen, [OWNER, OTHER_OWNER, ONE_T, MANY_T, ONE_B, MANY_B, SEALER]);
    });
}
