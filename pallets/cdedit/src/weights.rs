//! Written by `scripts/weights` on AMD EPYC. Do not edit.
//!
//! Derived, until that script runs again: `extend_hold` and `release_hold`; what numbered holds and the tally of
//! proposals add to `hold_records`, `release_records`, `close_request` and `index_request`; and the event of each record
//! in `retain` and the four calls for holds, which is charged the time of one `agenda_step`.
//!
//! Proof sizes are as measured on a nearly empty state. A parachain must benchmark its own.

use core::marker::PhantomData;
use frame_support::{
    traits::Get,
    weights::{RuntimeDbWeight, Weight},
};

/// The weights that the pallet needs.
pub trait WeightInfo {
    /// The benchmark `set_ca`.
    fn set_ca() -> Weight;
    /// The benchmark `start_epoch`.
    fn start_epoch() -> Weight;
    /// The benchmark `set_service`.
    fn set_service() -> Weight;
    /// The benchmark `set_block_policy`.
    fn set_block_policy() -> Weight;
    /// The benchmark `set_periods`.
    fn set_periods() -> Weight;
    /// The benchmark `register`.
    fn register() -> Weight;
    /// The benchmark `set_credentials`.
    fn set_credentials() -> Weight;
    /// The benchmark `set_read_only_key`.
    fn set_read_only_key() -> Weight;
    /// The benchmark `check_readers`, for `l` in 1..=256.
    fn check_readers(l: u32) -> Weight;
    /// The benchmark `store_readers`, for `l` in 1..=256.
    fn store_readers(l: u32) -> Weight;
    /// The benchmark `submit_policy`, for `l` in 1..=256.
    fn submit_policy(l: u32) -> Weight;
    /// The benchmark `submit_mutable`, for `r` in 1..=64.
    fn submit_mutable(r: u32) -> Weight;
    /// The benchmark `submit_immutable`, for `r` in 1..=64.
    fn submit_immutable(r: u32) -> Weight;
    /// The benchmark `edit`, for `e` in 1..=64.
    fn edit(e: u32) -> Weight;
    /// The benchmark `seal`, for `r` in 1..=1024.
    fn seal(r: u32) -> Weight;
    /// The benchmark `seal_hash`, for `l` in 1..=256.
    fn seal_hash(l: u32) -> Weight;
    /// The benchmark `edit_block_removing`, for `r` in 1..=128.
    fn edit_block_removing(r: u32) -> Weight;
    /// The benchmark `edit_block_inserting`, for `i` in 1..=128.
    fn edit_block_inserting(i: u32) -> Weight;
    /// The benchmark `request_token`, for `t` in 1..=256.
    fn request_token(t: u32) -> Weight;
    /// The benchmark `issue_token`, for `t` in 1..=256.
    fn issue_token(t: u32) -> Weight;
    /// The benchmark `request_erasure_token`, for `t` in 1..=256.
    fn request_erasure_token(t: u32) -> Weight;
    /// The benchmark `issue_erasure_token`, for `t` in 1..=256.
    fn issue_erasure_token(t: u32) -> Weight;
    /// The benchmark `reject_token`.
    fn reject_token() -> Weight;
    /// The benchmark `revoke_token`, for `t` in 1..=256.
    fn revoke_token(t: u32) -> Weight;
    /// The benchmark `release_deposit`.
    fn release_deposit() -> Weight;
    /// The benchmark `request_edit_correcting`.
    fn request_edit_correcting() -> Weight;
    /// The benchmark `request_edit_erasing`.
    fn request_edit_erasing() -> Weight;
    /// The benchmark `close_request`.
    fn close_request() -> Weight;
    /// The benchmark `claim_request`.
    fn claim_request() -> Weight;
    /// The benchmark `report`.
    fn report() -> Weight;
    /// The benchmark `resolve`.
    fn resolve() -> Weight;
    /// The benchmark `retain`, for `r` in 1..=64.
    fn retain(r: u32) -> Weight;
    /// The benchmark `hold_records`, for `r` in 1..=64.
    fn hold_records(r: u32) -> Weight;
    /// The benchmark `release_records`, for `r` in 1..=64.
    fn release_records(r: u32) -> Weight;
    /// The benchmark `extend_hold`, for `r` in 1..=64.
    fn extend_hold(r: u32) -> Weight;
    /// The benchmark `release_hold`, for `r` in 1..=64.
    fn release_hold(r: u32) -> Weight;
    /// The benchmark `time_out_report`.
    fn time_out_report() -> Weight;
    /// The benchmark `agenda_step`.
    fn agenda_step() -> Weight;
    /// The benchmark `log_runtime`.
    fn log_runtime() -> Weight;
    /// The benchmark `index_step`.
    fn index_step() -> Weight;
    /// The benchmark `index_request`.
    fn index_request() -> Weight;
}

/// The measured weights, with `Db` as the cost of a read and a write.
pub struct Measured<Db>(PhantomData<Db>);

/// The measured weights, on the database of the runtime `T`.
pub type SubstrateWeight<T> = Measured<<T as frame_system::Config>::DbWeight>;

fn cost<Db: Get<RuntimeDbWeight>>(picoseconds: u64, proof_bytes: u64, reads: u64, writes: u64) -> Weight {
    Weight::from_parts(picoseconds, proof_bytes).saturating_add(Db::get().reads_writes(reads, writes))
}

impl<Db: Get<RuntimeDbWeight>> WeightInfo for Measured<Db> {
    fn set_ca() -> Weight {
        cost::<Db>(52_599_000, 37, 4, 3)
    }
    fn start_epoch() -> Weight {
        cost::<Db>(2_785_964_000, 33_737, 5, 4)
    }
    fn set_service() -> Weight {
        cost::<Db>(201_879_000, 167, 5, 4)
    }
    fn set_block_policy() -> Weight {
        cost::<Db>(3_040_802_000, 1_640, 6, 3)
    }
    fn set_periods() -> Weight {
        cost::<Db>(44_774_000, 37, 4, 3)
    }
    fn register() -> Weight {
        cost::<Db>(101_841_000, 339, 7, 4)
    }
    fn set_credentials() -> Weight {
        cost::<Db>(2_693_601_000, 33_705, 9, 4)
    }
    fn set_read_only_key() -> Weight {
        cost::<Db>(2_509_566_000, 37, 8, 6)
    }
    fn check_readers(l: u32) -> Weight {
        cost::<Db>(51_653_664, 1_584, 2, 0).saturating_add(cost::<Db>(9_434_931, 0, 0, 0).saturating_mul(l.into()))
    }
    fn store_readers(l: u32) -> Weight {
        cost::<Db>(73_991_285, 112, 3, 4).saturating_add(cost::<Db>(1_894_405, 0, 0, 0).saturating_mul(l.into()))
    }
    fn submit_policy(l: u32) -> Weight {
        cost::<Db>(2_306_253_166, 1_832, 11, 11)
            .saturating_add(cost::<Db>(14_157_921, 0, 0, 0).saturating_mul(l.into()))
    }
    fn submit_mutable(r: u32) -> Weight {
        cost::<Db>(2_329_398_320, 1_832, 10, 5)
            .saturating_add(cost::<Db>(661_329_680, 0, 1, 6).saturating_mul(r.into()))
    }
    fn submit_immutable(r: u32) -> Weight {
        cost::<Db>(228_950_896, 363, 7, 5).saturating_add(cost::<Db>(115_774_736, 0, 1, 5).saturating_mul(r.into()))
    }
    fn edit(e: u32) -> Weight {
        cost::<Db>(3_686_465_280, 12_876, 8, 2)
            .saturating_add(cost::<Db>(1_103_744_480, 612, 8, 8).saturating_mul(e.into()))
    }
    fn seal(r: u32) -> Weight {
        cost::<Db>(20_310_980_990, 1_475, 8, 8)
            .saturating_add(cost::<Db>(65_751_215, 206, 5, 4).saturating_mul(r.into()))
    }
    fn seal_hash(l: u32) -> Weight {
        cost::<Db>(2_327_183_258, 2_335, 12, 10)
            .saturating_add(cost::<Db>(13_295_323, 131, 0, 0).saturating_mul(l.into()))
    }
    fn edit_block_removing(r: u32) -> Weight {
        cost::<Db>(2_835_670_900, 57_028, 12, 7)
            .saturating_add(cost::<Db>(80_046_100, 382, 4, 6).saturating_mul(r.into()))
    }
    fn edit_block_inserting(i: u32) -> Weight {
        cost::<Db>(3_709_859_812, 51_091, 15, 10)
            .saturating_add(cost::<Db>(108_598_894, 72, 1, 3).saturating_mul(i.into()))
    }
    fn request_token(t: u32) -> Weight {
        cost::<Db>(371_422_104, 537, 6, 7).saturating_add(cost::<Db>(8_604_941, 389, 2, 0).saturating_mul(t.into()))
    }
    fn issue_token(t: u32) -> Weight {
        cost::<Db>(1_096_349_425, 724, 8, 6)
            .saturating_add(cost::<Db>(23_453_915, 395, 3, 1).saturating_mul(t.into()))
    }
    fn request_erasure_token(t: u32) -> Weight {
        cost::<Db>(209_854_560, 537, 6, 8).saturating_add(cost::<Db>(8_934_990, 389, 2, 0).saturating_mul(t.into()))
    }
    fn issue_erasure_token(t: u32) -> Weight {
        cost::<Db>(1_035_507_579, 783, 9, 9)
            .saturating_add(cost::<Db>(7_067_421, 395, 1, 0).saturating_mul(t.into()))
    }
    fn reject_token() -> Weight {
        cost::<Db>(176_010_000, 2_826, 5, 6)
    }
    fn revoke_token(t: u32) -> Weight {
        cost::<Db>(228_241_784, 739, 8, 6)
            .saturating_add(cost::<Db>(10_354_911, 395, 1, 1).saturating_mul(t.into()))
    }
    fn release_deposit() -> Weight {
        cost::<Db>(123_912_000, 2_672, 3, 3)
    }
    fn request_edit_correcting() -> Weight {
        cost::<Db>(262_813_000, 1_068, 15, 12)
    }
    fn request_edit_erasing() -> Weight {
        cost::<Db>(141_645_000, 1_230, 12, 10)
    }
    fn close_request() -> Weight {
        cost::<Db>(280_000_000, 1_750, 17, 18)
    }
    fn claim_request() -> Weight {
        cost::<Db>(198_062_000, 1_156, 9, 8)
    }
    fn report() -> Weight {
        cost::<Db>(273_933_000, 8_469, 10, 7)
    }
    fn resolve() -> Weight {
        cost::<Db>(322_705_000, 3_457, 13, 13)
    }
    fn retain(r: u32) -> Weight {
        cost::<Db>(202_869_720, 1_125, 3, 1)
            .saturating_add(cost::<Db>(86_942_280, 277, 5, 7).saturating_mul(r.into()))
    }
    fn hold_records(r: u32) -> Weight {
        cost::<Db>(110_000_000, 1_050, 6, 3)
            .saturating_add(cost::<Db>(127_052_000, 450, 8, 8).saturating_mul(r.into()))
    }
    fn release_records(r: u32) -> Weight {
        cost::<Db>(110_000_000, 1_050, 4, 1)
            .saturating_add(cost::<Db>(142_052_000, 550, 10, 9).saturating_mul(r.into()))
    }
    fn extend_hold(r: u32) -> Weight {
        cost::<Db>(110_000_000, 1_050, 5, 2)
            .saturating_add(cost::<Db>(127_052_000, 450, 8, 8).saturating_mul(r.into()))
    }
    fn release_hold(r: u32) -> Weight {
        cost::<Db>(110_000_000, 1_050, 5, 2)
            .saturating_add(cost::<Db>(132_052_000, 500, 9, 8).saturating_mul(r.into()))
    }
    fn time_out_report() -> Weight {
        cost::<Db>(210_183_000, 3_062, 6, 7)
    }
    fn agenda_step() -> Weight {
        cost::<Db>(17_052_000, 34, 3, 2)
    }
    fn log_runtime() -> Weight {
        cost::<Db>(12_900_270_000, 5_242_854, 4, 2)
    }
    fn index_step() -> Weight {
        cost::<Db>(34_455_000, 6_081, 1, 1)
    }
    fn index_request() -> Weight {
        cost::<Db>(125_000_000, 870, 6, 6)
    }
}
