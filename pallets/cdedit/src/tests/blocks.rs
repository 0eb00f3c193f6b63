use super::*;

fn ids_in(index: BlockIndex) -> Vec<RecordId> {
    Ledger::leaves(index).iter().map(|leaf| leaf.record).collect()
}

#[test]
fn sealed_blocks_take_the_unsealed_records_and_link_up() {
    run(|| {
        seal_blocks(1);
        submit(OWNER);
        pass(3);
        submit_immutable(OWNER);
        pass(2);
        assert_eq!(record(2).block, None);
        seal();
        assert_eq!((ids_in(0), ids_in(1), record(2).block), (vec![0, 1], vec![2, 3], Some(1)));
        let Block { header, sealed_at, .. } = block(1);
        assert_eq!((block(0).header.parent, header.parent), (BlockHash::NONE, block(0).hash));
        assert_eq!((header.time, sealed_at, Ledger::next_blocks(1)), (4_000, 6, vec![]));
    });
}

#[test]
fn unsealed_records_are_listed_oldest_first() {
    run(|| {
        seal_blocks(1);
        let first = submit_immutable(OWNER);
        assert_ok!(Ledger::edit_block(by(ONE_B), grant(ONE_B, blocks(0, 1), 1), block_edit(ONE_B, 0, &[], 1)));
        let [second, third] = [OWNER; 2].map(submit);
        assert_eq!(Ledger::unsealed(0, u32::MAX), [first, second, third]);
        assert_eq!(
            [1, 2, 3, u64::MAX].map(|skip| Ledger::unsealed(skip, 1)),
            [vec![second], vec![third], vec![], vec![]]
        );
        seal();
        assert!(Ledger::unsealed(0, 9).is_empty());
    });
}

#[test]
fn a_seal_must_be_the_sealers_next_block_under_the_block_policy() {
    run(|| {
        submit(OWNER);
        submit(OWNER);
        let (_, _, hashed) = sealing().unwrap();
        let size = |records| SealSize { records, singles: records, lots: 0 };
        let seal = |who, index, count, hashed| move || Ledger::seal(by(who), index, size(count), hashed);
        refused(seal(OWNER, 0, 2, hashed.clone()), NotSealer);
        refused(seal(SEALER, 1, 2, hashed.clone()), StaleSeal);
        refused(seal(SEALER, 0, 0, hashed.clone()), NothingToSeal);
        refused(seal(SEALER, 0, 3, hashed.clone()), NothingToSeal);
        refused(seal(SEALER, 0, 1_025, hashed.clone()), BlockTooLarge);
        refused(seal(SEALER, 0, 1, hashed.clone()), InvalidOpening);
        refused(seal(SEALER, 0, 2, None), WrongBlockPolicy);
        let message = Ledger::next_blocks(1)[0].header.message(0);
        refused(
            seal(SEALER, 0, 2, Some(hash("sealer".parse().unwrap(), &message, &context(SEALER)))),
            WrongBlockPolicy,
        );

        submit(OWNER);
        assert_eq!(seal(SEALER, 0, 2, hashed)().unwrap().pays_fee, Pays::No);
    });
}

#[test]
fn with_no_block_policy_blocks_are_immutable_and_their_records_are_not() {
    run(|| {
        assert_ok!(Ledger::set_block_policy(by(CA), None));
        seal_blocks(1);
        refused(|| Ledger::request_token(by(ONE_B), blocks(0, 1), 1), BlockImmutable);
        assert_ok!(edit(ONE_T, grant(ONE_T, records(&[0]), 1), 0));
    });
}

#[test]
fn a_block_edit_changes_the_root_erases_what_it_removes_and_moves_no_hash() {
    run(|| {
        seal_blocks(2);
        let (before, next, old) = (block(0), block(1), [content_of(0), content_of(1)]);
        let unsealed = submit(OWNER);
        let token = grant(ONE_B, blocks(0, 1), 1);
        assert_ok!(Ledger::edit_block(by(ONE_B), token, block_edit(ONE_B, 0, &[1, 0], 2)));

        assert_ne!(block(0).header.tx_root, before.header.tx_root);
        assert_eq!((block(0).hash, block(0).version, block(1)), (before.hash, 1, next));
        assert_eq!(old.map(is_live), [false; 2]);
        assert_eq!([0, 1].map(|id| (record(id).state, record(id).version)), [(RecordState::Removed, 1); 2]);
        assert_eq!((ids_in(0), record(5).owner, is_live(content_of(6))), (vec![5, 6], OWNER, true));
        refused(|| Ledger::request_token(by(ONE_T), records(&[0]), 1), RecordRemoved);
        assert_eq!(
            Ledger::access(records(&[0, 2, 3])).iter().map(Option::is_some).collect::<Vec<_>>(),
            [false, true, false]
        );

        let last = submit(OWNER);
        assert_eq!(ids_in(seal()), [unsealed, last], "inserted records must not be sealed again");
    });
}

#[test]
fn the_only_record_of_a_block_can_be_removed() {
    run(|| {
        let id = submit_immutable(OWNER);
        let index = seal();
        assert_ok!(remove(ONE_B, grant(ONE_B, blocks(index, 1), 1), index, &[id]));
        assert_eq!(ids_in(index), Vec::<RecordId>::new());
    });
}

#[test]
fn an_nb_token_edits_each_of_its_blocks_once_and_no_other() {
    run(|| {
        seal_blocks(4);
        let token = grant(MANY_B, blocks(0, 3), 3);
        assert_ok!(remove(MANY_B, token, 1, &[2]));
        refused(|| remove(MANY_B, token, 1, &[3]), BlockAlreadyEdited);
        refused(|| remove(MANY_B, token, 3, &[6]), TargetNotCovered);
        refused(|| edit(MANY_B, token, 0), TargetNotCovered);
        assert_ok!(remove(MANY_B, token, 0, &[0]));
        assert_ok!(remove(MANY_B, token, 2, &[4]));
        refused(|| remove(MANY_B, token, 3, &[6]), TokenSpent);
    });
}

#[test]
fn a_record_token_edits_no_block() {
    run(|| {
        seal_blocks(1);
        let token = grant(MANY_B, records(&[0]), 1);
        refused(|| remove(MANY_B, token, 0, &[0]), TargetNotCovered);
    });
}

#[test]
fn a_block_edit_must_be_current_and_open_the_root_that_it_makes() {
    run(|| {
        seal_blocks(2);
        let token = grant(ONE_B, blocks(0, 1), 1);
        let apply = |edit| move || Ledger::edit_block(by(ONE_B), token, edit);
        let honest = block_edit(ONE_B, 0, &[0], 1);
        refused(apply(block_edit(ONE_B, 0, &[], 0)), NothingToDo);
        refused(apply(block_edit(ONE_B, 0, &[2], 0)), RecordNotInBlock);
        refused(apply(block_edit(ONE_B, 0, &[0, 0], 0)), RecordNotInBlock);
        refused(apply(BlockEdit { replaces: 1, ..honest.clone() }), StaleVersion);
        refused(apply(BlockEdit { remove: list([1]), ..honest.clone() }), InvalidOpening);
        refused(apply(BlockEdit { insert: list([commit(ONE_B)]), ..honest.clone() }), InvalidOpening);
        let removal = block_edit(ONE_B, 0, &[0], 0);
        submit(OWNER);
        refused(apply(honest), RecordIdTaken);
        assert_ok!(apply(removal)());
    });
}

#[test]
fn a_block_and_a_block_edit_work_at_their_limits_and_no_further() {
    run(|| {
        for _ in 0..1_025 {
            submit_immutable(OWNER);
        }
        assert_eq!(Ledger::unsealed(0, u32::MAX).len(), api::PAGE as usize);
        assert_eq!((ids_in(seal()).len(), Ledger::overview().unsealed), (1_024, 1));
        let token = grant(ONE_B, blocks(0, 1), 1);
        let apply = |removals, insertions| {
            Ledger::edit_block(by(ONE_B), token, block_edit(ONE_B, 0, &Vec::from_iter(0..removals), insertions))
        };
        refused(|| apply(65, 64), TooManyChanges);
        refused(|| apply(0, 1), BlockTooLarge);
        assert_ok!(apply(64, 64));
        assert_eq!(Ledger::records(0, u32::MAX).len(), api::PAGE as usize);
    });
}
