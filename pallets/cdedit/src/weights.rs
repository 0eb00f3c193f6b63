//! Written by `scripts/weights` on AMD EPYC. Do not edit.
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
    /// The benchmark `submit_lot`, for `r` in 1..=1024.
    fn submit_lot(r: u32) -> Weight;
    /// The benchmark `erase_rows`, for `l` in 1..=64.
    fn erase_rows(l: u32) -> Weight;
    /// The benchmark `seal_lots`, for `l` in 1..=128.
    fn seal_lots(l: u32) -> Weight;
    /// The benchmark `seal_rows`, for `r` in 1..=1024.
    fn seal_rows(r: u32) -> Weight;
    /// The benchmark `find_lot`.
    fn find_lot() -> Weight;
    /// The benchmark `read_row`.
    fn read_row() -> Weight;
    /// The benchmark `write_out_row`.
    fn write_out_row() -> Weight;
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
        cost::<Db>(26_940_000, 37, 4, 3)
    }
    fn start_epoch() -> Weight {
        cost::<Db>(1_659_105_000, 33_737, 5, 4)
    }
    fn set_service() -> Weight {
        cost::<Db>(139_578_000, 167, 5, 4)
    }
    fn set_block_policy() -> Weight {
        cost::<Db>(1_790_230_000, 1_640, 6, 3)
    }
    fn set_periods() -> Weight {
        cost::<Db>(23_144_000, 37, 4, 3)
    }
    fn register() -> Weight {
        cost::<Db>(51_327_000, 339, 7, 4)
    }
    fn set_credentials() -> Weight {
        cost::<Db>(1_593_898_000, 33_705, 9, 4)
    }
    fn set_read_only_key() -> Weight {
        cost::<Db>(1_473_037_000, 37, 8, 6)
    }
    fn check_readers(l: u32) -> Weight {
        cost::<Db>(34_965_015, 1_584, 2, 0).saturating_add(cost::<Db>(5_392_517, 0, 0, 0).saturating_mul(l.into()))
    }
    fn store_readers(l: u32) -> Weight {
        cost::<Db>(64_827_675, 112, 3, 4).saturating_add(cost::<Db>(1_230_465, 0, 0, 0).saturating_mul(l.into()))
    }
    fn submit_policy(l: u32) -> Weight {
        cost::<Db>(1_270_811_040, 1_832, 11, 11)
            .saturating_add(cost::<Db>(7_338_660, 0, 0, 0).saturating_mul(l.into()))
    }
    fn submit_mutable(r: u32) -> Weight {
        cost::<Db>(1_692_455_000, 1_832, 10, 5)
            .saturating_add(cost::<Db>(409_174_500, 0, 1, 6).saturating_mul(r.into()))
    }
    fn submit_immutable(r: u32) -> Weight {
        cost::<Db>(117_153_920, 363, 7, 5).saturating_add(cost::<Db>(72_003_580, 0, 1, 5).saturating_mul(r.into()))
    }
    fn submit_lot(r: u32) -> Weight {
        cost::<Db>(147_700_008, 363, 8, 12).saturating_add(cost::<Db>(1_588_768, 0, 0, 0).saturating_mul(r.into()))
    }
    fn erase_rows(l: u32) -> Weight {
        cost::<Db>(55_445_040, 2_403, 10, 5)
            .saturating_add(cost::<Db>(479_452_960, 9_130, 2, 4).saturating_mul(l.into()))
    }
    fn seal_lots(l: u32) -> Weight {
        cost::<Db>(137_484_672, 564, 7, 7)
            .saturating_add(cost::<Db>(23_480_026, 630, 3, 4).saturating_mul(l.into()))
    }
    fn seal_rows(r: u32) -> Weight {
        cost::<Db>(177_869_911, 1_406, 10, 10)
            .saturating_add(cost::<Db>(3_230_331, 32, 0, 0).saturating_mul(r.into()))
    }
    fn find_lot() -> Weight {
        cost::<Db>(39_018_000, 1_149, 2, 0)
    }
    fn read_row() -> Weight {
        cost::<Db>(52_919_000, 5_498, 5, 0)
    }
    fn write_out_row() -> Weight {
        cost::<Db>(73_139_000, 5_345, 5, 7)
    }
    fn edit(e: u32) -> Weight {
        cost::<Db>(2_460_895_840, 12_894, 8, 2)
            .saturating_add(cost::<Db>(503_364_320, 612, 9, 8).saturating_mul(e.into()))
    }
    fn seal(r: u32) -> Weight {
        cost::<Db>(2_080_859_248, 1_475, 9, 8)
            .saturating_add(cost::<Db>(34_845_198, 206, 5, 4).saturating_mul(r.into()))
    }
    fn seal_hash(l: u32) -> Weight {
        cost::<Db>(1_350_323_302, 2_352, 13, 10)
            .saturating_add(cost::<Db>(7_462_698, 131, 0, 0).saturating_mul(l.into()))
    }
    fn edit_block_removing(r: u32) -> Weight {
        cost::<Db>(1_998_748_320, 64_894, 12, 7)
            .saturating_add(cost::<Db>(58_206_840, 539, 6, 6).saturating_mul(r.into()))
    }
    fn edit_block_inserting(i: u32) -> Weight {
        cost::<Db>(2_149_748_414, 51_091, 16, 10)
            .saturating_add(cost::<Db>(66_687_618, 72, 1, 3).saturating_mul(i.into()))
    }
    fn request_token(t: u32) -> Weight {
        cost::<Db>(144_494_105, 537, 6, 7).saturating_add(cost::<Db>(5_649_019, 389, 2, 0).saturating_mul(t.into()))
    }
    fn issue_token(t: u32) -> Weight {
        cost::<Db>(686_619_636, 724, 8, 6)
            .saturating_add(cost::<Db>(18_031_364, 395, 4, 1).saturating_mul(t.into()))
    }
    fn request_erasure_token(t: u32) -> Weight {
        cost::<Db>(124_007_380, 537, 6, 8).saturating_add(cost::<Db>(5_454_564, 389, 2, 0).saturating_mul(t.into()))
    }
    fn issue_erasure_token(t: u32) -> Weight {
        cost::<Db>(737_111_505, 783, 9, 9).saturating_add(cost::<Db>(4_011_339, 395, 1, 0).saturating_mul(t.into()))
    }
    fn reject_token() -> Weight {
        cost::<Db>(108_682_000, 2_826, 5, 6)
    }
    fn revoke_token(t: u32) -> Weight {
        cost::<Db>(74_972_648, 739, 8, 6).saturating_add(cost::<Db>(6_137_392, 395, 1, 1).saturating_mul(t.into()))
    }
    fn release_deposit() -> Weight {
        cost::<Db>(72_488_000, 2_672, 3, 3)
    }
    fn request_edit_correcting() -> Weight {
        cost::<Db>(178_736_000, 1_087, 16, 12)
    }
    fn request_edit_erasing() -> Weight {
        cost::<Db>(97_466_000, 1_246, 13, 10)
    }
    fn close_request() -> Weight {
        cost::<Db>(170_264_000, 1_654, 17, 18)
    }
    fn claim_request() -> Weight {
        cost::<Db>(113_699_000, 1_156, 9, 8)
    }
    fn report() -> Weight {
        cost::<Db>(169_683_000, 8_469, 10, 7)
    }
    fn resolve() -> Weight {
        cost::<Db>(201_050_000, 3_457, 13, 13)
    }
    fn retain(r: u32) -> Weight {
        cost::<Db>(66_668_016, 1_214, 3, 1)
            .saturating_add(cost::<Db>(50_468_384, 277, 6, 7).saturating_mul(r.into()))
    }
    fn hold_records(r: u32) -> Weight {
        cost::<Db>(107_168_040, 1_144, 5, 3)
            .saturating_add(cost::<Db>(62_517_640, 372, 9, 8).saturating_mul(r.into()))
    }
    fn release_records(r: u32) -> Weight {
        cost::<Db>(163_568_664, 1_027, 5, 1)
            .saturating_add(cost::<Db>(77_851_349, 454, 10, 9).saturating_mul(r.into()))
    }
    fn extend_hold(r: u32) -> Weight {
        cost::<Db>(105_478_008, 1_342, 5, 2)
            .saturating_add(cost::<Db>(64_085_578, 365, 9, 8).saturating_mul(r.into()))
    }
    fn release_hold(r: u32) -> Weight {
        cost::<Db>(59_984_504, 1_063, 5, 2)
            .saturating_add(cost::<Db>(66_409_289, 412, 9, 8).saturating_mul(r.into()))
    }
    fn time_out_report() -> Weight {
        cost::<Db>(130_995_000, 3_062, 6, 7)
    }
    fn agenda_step() -> Weight {
        cost::<Db>(8_382_000, 34, 3, 2)
    }
    fn log_runtime() -> Weight {
        cost::<Db>(10_860_358_000, 5_242_854, 4, 3)
    }
    fn index_step() -> Weight {
        cost::<Db>(28_032_000, 6_081, 1, 1)
    }
    fn index_request() -> Weight {
        cost::<Db>(76_754_000, 770, 5, 5)
    }
}
