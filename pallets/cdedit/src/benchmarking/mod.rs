//! The worst case of each part that `costs` puts together. Each asserts its outcome.

mod setup;

use crate::*;
use cdedit_primitives::{dev, pch, service::ServiceSecret};
use frame_benchmarking::v2::*;
use frame_system::RawOrigin::Signed;
use setup::*;

#[benchmarks]
mod benchmarks {
    use super::*;
    use frame_system::RawOrigin;

    #[benchmark]
    fn set_ca() {
        let (origin, who) = (ca::<T>(), account::<T::AccountId>("successor", 0, 0));
        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, who.clone());
        assert_eq!(Ca::<T>::get(), Some(who));
    }

    #[benchmark]
    fn start_epoch() {
        let (origin, mut world) = (ca::<T>(), World::<T>::new());
        BlockPolicy::<T>::put(policy::<T>(limits::<T>().policy.leaves));
        let (params, _) = pch::setup(1, 4, &mut world.rng).expect("four repeats are allowed");
        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, Box::new(params));
        assert_eq!(EpochCount::<T>::get(), 2);
    }

    #[benchmark]
    fn set_service() {
        let (origin, mut world) = (ca::<T>(), World::<T>::new());
        let service = Service { account: world.owner, key: ServiceSecret::generate(&mut world.rng).key() };
        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, service);
        assert!(TokenService::<T>::get().is_some_and(|service| service.key != dev::service_key()));
    }

    #[benchmark]
    fn set_block_policy() {
        let (origin, _) = (ca::<T>(), World::<T>::new());
        let widest = policy::<T>(limits::<T>().policy.leaves);
        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, Some(widest));
        assert!(BlockPolicy::<T>::exists());
    }

    #[benchmark]
    fn set_periods() {
        let (origin, periods) = (ca::<T>(), Periods { answer: 1, ..Periods::default() });
        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, periods);
        assert_eq!(CurrentPeriods::<T>::get(), periods);
    }

    /// A demotion, less its revocations and the end of their reading.
    #[benchmark]
    fn register() {
        let (origin, world) = (ca::<T>(), World::<T>::new());
        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, world.editor.clone(), Roles { owner: true, ..Roles::default() });
        assert_eq!(Pallet::<T>::level(&world.editor), None);
    }

    /// The largest credentials replace others that differ only at their end. Less the revocations.
    #[benchmark]
    fn set_credentials() {
        let (origin, world) = (ca::<T>(), World::<T>::new());
        MemberCredentials::<T>::insert(&world.editor, credentials::<T>("acme/eu"));
        let new = credentials::<T>("acme/uk");
        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, world.editor.clone(), new.clone());
        assert_eq!(MemberCredentials::<T>::get(&world.editor), Some(new));
    }

    /// The most attributes, for a new member. It bounds every other change of what a member reads.
    #[benchmark]
    fn set_read_only_key() {
        let (origin, who) = (ca::<T>(), account::<T::AccountId>("reader", 0, 0));
        let attributes = credentials::<T>("").attributes;
        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, who.clone(), Some(attributes));
        assert!(Pallet::<T>::is_member(who));
    }

    #[benchmark]
    fn check_readers(l: Linear<1, { limits::<T>().policy.leaves }>) {
        let (_, readers) = (World::<T>::new(), policy::<T>(l));
        let checked;
        #[block]
        {
            checked = Pallet::<T>::check_readers(Some(&readers));
        }
        assert!(checked.is_ok());
    }

    #[benchmark]
    fn store_readers(l: Linear<1, { limits::<T>().policy.leaves }>) {
        let (_, readers) = (World::<T>::new(), policy::<T>(l));
        #[block]
        {
            Pallet::<T>::store_readers(0, ContentId([0; 32]), &readers);
        }
        assert_eq!(RecordReaders::<T>::get(0), Some(readers));
    }

    /// One mutable, public record. Only the slope is used, as the cost of each name in a policy.
    #[benchmark]
    fn submit_policy(l: Linear<1, { limits::<T>().policy.leaves }>) {
        let mut world = World::<T>::new();
        let records = list([world.submission(0, l).0]);
        #[extrinsic_call]
        submit(RawOrigin::Signed(world.owner), records);
        assert!(Capsules::<T>::contains_key(Target::Record(0)));
    }

    /// Public records. Each policy has one name.
    #[benchmark]
    fn submit_mutable(r: Linear<1, { limits::<T>().batch_edits }>) {
        let mut world = World::<T>::new();
        let records = list((0..r.into()).map(|nth| world.submission(nth, 1).0));
        #[extrinsic_call]
        submit(RawOrigin::Signed(world.owner), records);
        assert_eq!(Capsules::<T>::iter_keys().count() as u32, r);
    }

    #[benchmark]
    fn submit_immutable(r: Linear<1, { limits::<T>().batch_edits }>) {
        let (world, records) = (World::<T>::new(), list((0..r.into()).map(immutable)));
        #[extrinsic_call]
        submit(RawOrigin::Signed(world.owner), records);
        assert_eq!(RecordCount::<T>::get(), u64::from(r));
    }

    /// Immutable, public rows with a retention time.
    #[benchmark]
    fn submit_lot(r: Linear<1, { limits::<T>().block_records }>) {
        let (world, lot) = (World::<T>::new(), immutable_lot(0, r));
        #[extrinsic_call]
        _(RawOrigin::Signed(world.owner), lot);
        assert_eq!(RecordCount::<T>::get(), u64::from(r));
    }

    /// Full lots that are due, of which one row each was erased before. Less ending the token.
    #[benchmark]
    fn erase_rows(l: Linear<1, { limits::<T>().batch_edits }>) -> Result<(), BenchmarkError> {
        let (mut world, rows) = (World::<T>::new(), limits::<T>().block_records);
        let trapdoors = Vec::from_iter((0..l).map(|nth| world.lot(nth, rows)));
        let (earlier, openings) = world.row_erasure(&trapdoors, Positions::below(1));
        Pallet::<T>::do_erase_rows(world.editor.clone(), earlier, &openings)?;
        let (id, openings) = world.row_erasure(&trapdoors, Positions::below(rows));
        #[extrinsic_call]
        _(RawOrigin::Signed(world.editor), id, openings);
        assert!(Lots::<T>::iter_values().all(|lot| lot.erased_when_due.len() == rows));
        Ok(())
    }

    /// An immutable block of lots with one row each, all immutable and retained.
    #[benchmark]
    fn seal_lots(
        l: Linear<1, { sealing::MOST_LOTS.min(limits::<T>().block_records) }>,
    ) -> Result<(), BenchmarkError> {
        let world = World::<T>::new();
        (0..l).try_for_each(|nth| Pallet::<T>::do_submit_lot(world.owner.clone(), immutable_lot(nth, 1)))?;
        #[extrinsic_call]
        seal(RawOrigin::Signed(world.sealer), 0, SealSize { records: l, singles: 0, lots: l }, None);
        assert_eq!(RetainedLotsInBlock::<T>::iter_prefix(0).count(), l as usize);
        Ok(())
    }

    /// An immutable block of one mutable lot.
    #[benchmark]
    fn seal_rows(r: Linear<1, { limits::<T>().block_records }>) {
        let mut world = World::<T>::new();
        world.lot(0, r);
        #[extrinsic_call]
        seal(RawOrigin::Signed(world.sealer), 0, SealSize { records: r, singles: 0, lots: 1 }, None);
        assert_eq!(Leaves::<T>::get(0).len(), r as usize);
    }

    /// Finding that a record before a lot is no row, as often as one correction does.
    #[benchmark]
    fn find_lot() {
        let mut world = World::<T>::new();
        world.records(1, |_| None);
        world.lot(0, 1);
        let found;
        #[block]
        {
            found = [(); 3].map(|()| rows::Reader::<T>::new().filed_under(0));
        }
        assert_eq!(found, [0; 3]);
    }

    /// Reading a row of a full lot, and its block.
    #[benchmark]
    fn read_row() {
        World::<T>::new().lot(0, limits::<T>().block_records);
        let read;
        #[block]
        {
            read = (Pallet::<T>::record(0), Pallet::<T>::locked_by(Target::Record(0)));
        }
        assert!(matches!(read, (Some(_), None)));
    }

    /// A row that is immutable, retained and sealed. With all else that an edit or a removal of a row asks of its lot.
    #[benchmark]
    fn write_out_row() -> Result<(), BenchmarkError> {
        let (world, rows) = (World::<T>::new(), limits::<T>().block_records);
        Pallet::<T>::do_submit_lot(world.owner, immutable_lot(0, rows))?;
        Pallet::<T>::do_seal(world.sealer, 0, SealSize { records: rows, singles: 0, lots: 1 }, None)?;
        let is_private;
        #[block]
        {
            Pallet::<T>::write_out(0);
            is_private = [(); 2].map(|()| Pallet::<T>::is_private(0));
            Pallet::<T>::end_first_content(0);
        }
        assert_eq!((RetainedInBlock::<T>::iter_prefix(0).count(), is_private), (1, [false; 2]));
        Ok(())
    }

    /// Less closing owners' requests and ending the token.
    #[benchmark]
    fn edit(e: Linear<1, { limits::<T>().batch_edits }>) {
        let mut world = World::<T>::new();
        let (id, edits) = world.edits(e);
        #[extrinsic_call]
        _(RawOrigin::Signed(world.editor), id, edits);
        assert_eq!(token::<T>(id).used, e);
    }

    /// An immutable block that follows another, and whose every record is immutable, retained and requested.
    #[benchmark]
    fn seal(r: Linear<1, { limits::<T>().block_records }>) -> Result<(), BenchmarkError> {
        let mut world = World::<T>::new();
        world.records(r + 1, |_| None);
        Pallet::<T>::do_seal(world.sealer.clone(), 0, singles(1), None)?;
        for id in 1..=RecordId::from(r) {
            make_immutable::<T>(id);
            RequestOfRecord::<T>::insert(id, id);
        }
        #[extrinsic_call]
        _(RawOrigin::Signed(world.sealer), 1, singles(r), None);
        assert_eq!(RetainedInBlock::<T>::iter_prefix(1).count(), r as usize);
        Ok(())
    }

    /// A mutable block of one record.
    #[benchmark]
    fn seal_hash(l: Linear<1, { limits::<T>().policy.leaves }>) {
        let mut world = World::<T>::new();
        world.records(1, |_| None);
        let (records, hashed, _) = world.sealing(l);
        #[extrinsic_call]
        seal(RawOrigin::Signed(world.sealer), 0, records, Some(hashed));
        assert!(Capsules::<T>::contains_key(Target::Block(0)));
    }

    /// Less closing owners' requests and ending the token.
    #[benchmark]
    fn edit_block_removing(r: Linear<1, { limits::<T>().block_changes }>) {
        let mut world = World::<T>::new();
        let (id, change) = world.block_edit(r, 0);
        #[extrinsic_call]
        edit_block(RawOrigin::Signed(world.editor), id, change);
        assert_eq!(Leaves::<T>::get(0).len() as u32, limits::<T>().block_records - r);
    }

    /// Less ending the token.
    #[benchmark]
    fn edit_block_inserting(i: Linear<1, { limits::<T>().block_changes }>) {
        let mut world = World::<T>::new();
        let (id, change) = world.block_edit(0, i);
        #[extrinsic_call]
        edit_block(RawOrigin::Signed(world.editor), id, change);
        assert_eq!(Leaves::<T>::get(0).len() as u32, limits::<T>().block_records);
    }

    #[benchmark]
    fn request_token(t: Linear<1, { limits::<T>().token_edits }>) {
        let mut world = World::<T>::new();
        let (targets, _) = world.scattered(t);
        #[extrinsic_call]
        _(RawOrigin::Signed(world.editor), targets, t);
        assert_eq!(token::<T>(0).status, TokenStatus::Waiting);
    }

    #[benchmark]
    fn issue_token(t: Linear<1, { limits::<T>().token_edits }>) {
        let mut world = World::<T>::new();
        let (targets, _) = world.scattered(t);
        let (signed, signature) = world.sign(world.request(targets, t));
        #[extrinsic_call]
        _(RawOrigin::Signed(world.service), signed, signature);
        assert_eq!(token::<T>(0).status, TokenStatus::Live);
    }

    #[benchmark]
    fn request_erasure_token(t: Linear<1, { limits::<T>().token_edits }>) {
        let mut world = World::<T>::new();
        let (targets, _) = world.scattered(t);
        #[extrinsic_call]
        _(RawOrigin::Signed(world.editor), targets);
        assert!(ErasureTokens::<T>::contains_key(0));
    }

    #[benchmark]
    fn issue_erasure_token(t: Linear<1, { limits::<T>().token_edits }>) -> Result<(), BenchmarkError> {
        let mut world = World::<T>::new();
        let (targets, _) = world.scattered(t);
        Pallet::<T>::do_request_erasure_token(world.editor.clone(), targets, None)?;
        let (signed, signature) = world.sign(0);
        #[extrinsic_call]
        issue_token(RawOrigin::Signed(world.service), signed, signature);
        assert_eq!((token::<T>(0).status, RecordLocks::<T>::iter().count()), (TokenStatus::Live, 0));
        Ok(())
    }

    #[benchmark]
    fn reject_token() {
        let mut world = World::<T>::new();
        let (targets, _) = world.scattered(limits::<T>().token_edits);
        let id = world.request(targets, 1);
        #[extrinsic_call]
        _(RawOrigin::Signed(world.service), id, Rejection::Blocked);
        assert_eq!(token::<T>(id).held, 0);
    }

    /// Bounds every end of a live token: spending and expiry do the same, less the history entry.
    #[benchmark]
    fn revoke_token(t: Linear<1, { limits::<T>().token_edits }>) {
        let mut world = World::<T>::new();
        let (targets, _) = world.scattered(t);
        let id = world.grant(targets, t);
        #[extrinsic_call]
        _(RawOrigin::Signed(world.service), id);
        assert_eq!(RecordLocks::<T>::iter().count(), 0);
    }

    #[benchmark]
    fn release_deposit() {
        World::<T>::new().edited();
        #[block]
        {
            Pallet::<T>::pass_deadline(Due::Token(0));
        }
        assert_eq!(token::<T>(0).held, 0);
    }

    #[benchmark]
    fn request_edit_correcting() {
        let mut world = World::<T>::new();
        world.scattered(1);
        make_private::<T>(0);
        #[extrinsic_call]
        request_edit(RawOrigin::Signed(world.owner), 0, 0, NewContent::Envelope(commitment(1)));
        assert!(Requests::<T>::contains_key(0));
    }

    /// Of an immutable record in a block, which takes the most. Less closing a correction.
    #[benchmark]
    fn request_edit_erasing() -> Result<(), BenchmarkError> {
        let mut world = World::<T>::new();
        Pallet::<T>::do_submit(world.owner.clone(), list([immutable(0)]))?;
        set_retention::<T>(0, Moment::MAX);
        let (records, hashed, _) = world.sealing(1);
        Pallet::<T>::do_seal(world.sealer.clone(), 0, records, Some(*hashed))?;
        #[extrinsic_call]
        request_edit(RawOrigin::Signed(world.owner), 0, 0, NewContent::Erase);
        assert_eq!(RemovalsWaiting::<T>::get(0), Some(1));
        Ok(())
    }

    /// The request has content to erase and a live claim to revoke.
    #[benchmark]
    fn close_request() -> Result<(), BenchmarkError> {
        let (origin, mut world) = (ca::<T>(), World::<T>::new());
        world.requested();
        Pallet::<T>::claim_request(Signed(world.editor.clone()).into(), 0)?;
        world.issue(0);
        #[extrinsic_call]
        reject_request(origin as T::RuntimeOrigin, 0);
        assert_eq!(token::<T>(0).status, TokenStatus::Revoked);
        Ok(())
    }

    /// Of an erasure, whose token is marked too.
    #[benchmark]
    fn claim_request() -> Result<(), BenchmarkError> {
        let mut world = World::<T>::new();
        world.scattered(1);
        Pallet::<T>::do_request_erasure(world.owner, 0)?;
        #[extrinsic_call]
        _(RawOrigin::Signed(world.editor), 0);
        assert!(token::<T>(0).terms.pin.is_some() && ErasureTokens::<T>::contains_key(0));
        Ok(())
    }

    /// Of the largest history entry: a block edit with the most removals.
    #[benchmark]
    fn report() -> Result<(), BenchmarkError> {
        let mut world = World::<T>::new();
        let (id, change) = world.block_edit(limits::<T>().block_changes, 0);
        Pallet::<T>::edit_block(Signed(world.editor).into(), id, change)?;
        #[extrinsic_call]
        _(RawOrigin::Signed(world.owner), 0, 1, ReportReason::Other);
        assert_eq!(token::<T>(id).open_reports, 1);
        Ok(())
    }

    /// A guilty verdict, less its revocations.
    #[benchmark]
    fn resolve() {
        let (origin, mut world) = (ca::<T>(), World::<T>::new());
        world.reported();
        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, 0, Verdict::Guilty);
        assert_eq!((token::<T>(0).held, Pallet::<T>::level(&world.editor)), (0, Some(Level::OneBlock)));
    }

    #[benchmark]
    fn retain(r: Linear<1, { limits::<T>().batch_edits }>) {
        let mut world = World::<T>::new();
        let records = world.removable(r);
        #[extrinsic_call]
        _(RawOrigin::Signed(world.owner), records, Some(0));
        assert_eq!(Pallet::<T>::due(None, r).len() as u32, r);
    }

    #[benchmark]
    fn hold_records(r: Linear<1, { limits::<T>().batch_edits }>) {
        let (origin, records) = (ca::<T>(), World::<T>::new().removable(r));
        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, records);
        assert_eq!((LegalHolds::<T>::iter().count() as u32, RemovalsWaiting::<T>::iter().count()), (r, 0));
    }

    /// Less replacing corrections. Each record has a hold of its own, which ends.
    #[benchmark]
    fn release_records(r: Linear<1, { limits::<T>().batch_edits }>) -> Result<(), BenchmarkError> {
        let (origin, records) = (ca::<T>(), World::<T>::new().removable(r));
        records.iter().try_for_each(|id| Pallet::<T>::do_place_hold(None, &[*id]).map(drop))?;
        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, records);
        assert_eq!(RemovalsWaiting::<T>::iter().count() as u32, r);
        Ok(())
    }

    #[benchmark]
    fn extend_hold(r: Linear<1, { limits::<T>().batch_edits }>) -> Result<(), BenchmarkError> {
        let (origin, mut records) = (ca::<T>(), World::<T>::new().removable(r + 1));
        Pallet::<T>::do_place_hold(None, records.pop().as_slice())?;
        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, 0, records);
        assert_eq!(OpenHolds::<T>::get(0).map(|hold| hold.records), Some(u64::from(r) + 1));
        Ok(())
    }

    /// Less replacing corrections.
    #[benchmark]
    fn release_hold(r: Linear<1, { limits::<T>().batch_edits }>) -> Result<(), BenchmarkError> {
        let (origin, records) = (ca::<T>(), World::<T>::new().removable(r));
        Pallet::<T>::do_place_hold(None, &records)?;
        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, 0, records);
        assert_eq!((RemovalsWaiting::<T>::iter().count() as u32, OpenHolds::<T>::get(0)), (r, None));
        Ok(())
    }

    /// The report was the last thing to keep a deposit held.
    #[benchmark]
    fn time_out_report() {
        World::<T>::new().reported();
        #[block]
        {
            Pallet::<T>::pass_deadline(Due::Report(0));
        }
        assert_eq!(token::<T>(0).held, 0);
    }

    /// Moving the cursor and taking one item, less the item's own work.
    #[benchmark]
    fn agenda_step() {
        let due = Pallet::<T>::schedule_after(0, Due::Token(0));
        let taken;
        #[block]
        {
            let cursor = AgendaCursor::<T>::get().unwrap_or(due).max(due);
            taken = Agenda::<T>::drain_prefix(cursor).next();
            AgendaCursor::<T>::put(cursor);
        }
        assert_eq!(taken, Some((Due::Token(0), ())));
    }

    /// With code as large as a block can bring.
    #[benchmark]
    fn log_runtime() {
        let bytes = *T::BlockLength::get().max.get(DispatchClass::Operational);
        frame_support::storage::unhashed::put_raw(b":code", &alloc::vec![0; bytes as usize]);
        let length = AuthorityLogHead::<T>::get().length;
        #[block]
        {
            Pallet::<T>::log_runtime();
        }
        assert_eq!(AuthorityLogHead::<T>::get().length, length + 2);
    }

    /// Reading the largest history entry, and moving on.
    #[benchmark]
    fn index_step() -> Result<(), BenchmarkError> {
        let mut world = World::<T>::new();
        let (id, change) = world.block_edit(limits::<T>().block_changes, 0);
        Pallet::<T>::edit_block(Signed(world.editor).into(), id, change)?;
        let last = Head::<T>::get().length - 1;
        let weight;
        #[block]
        {
            weight = Pallet::<T>::index_earlier(last);
            Unindexed::<T>::put(last);
        }
        assert_eq!(weight, Some(T::WeightInfo::index_step()));
        Ok(())
    }

    /// A request for erasure that has waited since storage version 1, and so has a deposit to get back.
    #[benchmark]
    fn index_request() -> Result<(), BenchmarkError> {
        let mut world = World::<T>::new();
        world.requested();
        let entry = Pallet::<T>::append(Action::RequestMade { request: 0, record: 0, content: None });
        #[block]
        {
            Pallet::<T>::index_earlier(entry);
        }
        assert_eq!(Pallet::<T>::on_hold(HoldReason::Request, &world.owner), 0);
        Ok(())
    }

    impl_benchmark_test_suite!(Pallet, crate::tests::mock::chain(), crate::tests::mock::Test);
}
