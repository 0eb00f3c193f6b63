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
        cost::<Db>(84_977_000, 37, 4, 3)
    }
    fn start_epoch() -> Weight {
        cost::<Db>(3_545_418_000, 33_737, 5, 4)
    }
    fn set_service() -> Weight {
        cost::<Db>(316_202_000, 167, 5, 4)
    }
    fn set_block_policy() -> Weight {
        cost::<Db>(3_660_630_000, 1_640, 6, 3)
    }
    fn set_periods() -> Weight {
        cost::<Db>(80_640_000, 37, 4, 3)
    }
    fn register() -> Weight {
        cost::<Db>(188_140_000, 339, 7, 4)
    }
    fn set_credentials() -> Weight {
        cost::<Db>(3_400_082_000, 33_705, 9, 4)
    }
    fn set_read_only_key() -> Weight {
        cost::<Db>(2_973_555_000, 37, 8, 6)
    }
    fn check_readers(l: u32) -> Weight {
        cost::<Db>(124_992_640, 1_584, 2, 0)
            .saturating_add(cost::<Db>(10_682_392, 0, 0, 0).saturating_mul(l.into()))
    }
    fn store_readers(l: u32) -> Weight {
        cost::<Db>(103_942_015, 112, 3, 4).saturating_add(cost::<Db>(1_817_117, 0, 0, 0).saturating_mul(l.into()))
    }
    fn submit_policy(l: u32) -> Weight {
        cost::<Db>(2_550_419_340, 1_832, 11, 11)
            .saturating_add(cost::<Db>(15_127_790, 0, 0, 0).saturating_mul(l.into()))
    }
    fn submit_mutable(r: u32) -> Weight {
        cost::<Db>(2_416_028_852, 1_832, 10, 5)
            .saturating_add(cost::<Db>(690_413_698, 0, 1, 6).saturating_mul(r.into()))
    }
    fn submit_immutable(r: u32) -> Weight {
        cost::<Db>(394_471_712, 363, 7, 5).saturating_add(cost::<Db>(180_772_692, 0, 1, 5).saturating_mul(r.into()))
    }
    fn submit_lot(r: u32) -> Weight {
        cost::<Db>(454_500_442, 363, 8, 12).saturating_add(cost::<Db>(2_701_682, 0, 0, 0).saturating_mul(r.into()))
    }
    fn erase_rows(l: u32) -> Weight {
        cost::<Db>(1_604_343_784, 2_403, 10, 5)
            .saturating_add(cost::<Db>(831_655_769, 9_130, 2, 4).saturating_mul(l.into()))
    }
    fn seal_lots(l: u32) -> Weight {
        cost::<Db>(473_003_520, 564, 7, 7)
            .saturating_add(cost::<Db>(55_153_480, 630, 3, 4).saturating_mul(l.into()))
    }
    fn seal_rows(r: u32) -> Weight {
        cost::<Db>(511_928_340, 1_406, 10, 10)
            .saturating_add(cost::<Db>(5_222_926, 32, 0, 0).saturating_mul(r.into()))
    }
    fn find_lot() -> Weight {
        cost::<Db>(88_282_000, 1_149, 2, 0)
    }
    fn read_row() -> Weight {
        cost::<Db>(125_758_000, 5_498, 5, 0)
    }
    fn write_out_row() -> Weight {
        cost::<Db>(183_984_000, 5_345, 5, 7)
    }
    fn edit(e: u32) -> Weight {
        cost::<Db>(5_336_345_022, 12_894, 8, 2)
            .saturating_add(cost::<Db>(872_474_153, 612, 9, 8).saturating_mul(e.into()))
    }
    fn seal(r: u32) -> Weight {
        cost::<Db>(237_072_244, 1_475, 9, 8)
            .saturating_add(cost::<Db>(70_496_756, 206, 5, 4).saturating_mul(r.into()))
    }
    fn seal_hash(l: u32) -> Weight {
        cost::<Db>(2_863_522_402, 2_352, 13, 10)
            .saturating_add(cost::<Db>(15_444_666, 131, 0, 0).saturating_mul(l.into()))
    }
    fn edit_block_removing(r: u32) -> Weight {
        cost::<Db>(3_933_216_406, 64_894, 12, 7)
            .saturating_add(cost::<Db>(148_211_447, 539, 6, 6).saturating_mul(r.into()))
    }
    fn edit_block_inserting(i: u32) -> Weight {
        cost::<Db>(4_509_955_752, 51_091, 16, 10)
            .saturating_add(cost::<Db>(164_110_666, 72, 1, 3).saturating_mul(i.into()))
    }
    fn request_token(t: u32) -> Weight {
        cost::<Db>(518_214_250, 537, 6, 7)
            .saturating_add(cost::<Db>(14_608_950, 389, 2, 0).saturating_mul(t.into()))
    }
    fn issue_token(t: u32) -> Weight {
        cost::<Db>(1_475_055_838, 724, 8, 6)
            .saturating_add(cost::<Db>(48_921_254, 395, 4, 1).saturating_mul(t.into()))
    }
    fn request_erasure_token(t: u32) -> Weight {
        cost::<Db>(434_173_295, 537, 6, 8)
            .saturating_add(cost::<Db>(15_142_701, 389, 2, 0).saturating_mul(t.into()))
    }
    fn issue_erasure_token(t: u32) -> Weight {
        cost::<Db>(1_618_379_178, 783, 9, 9)
            .saturating_add(cost::<Db>(12_005_343, 395, 1, 0).saturating_mul(t.into()))
    }
    fn reject_token() -> Weight {
        cost::<Db>(296_352_000, 2_826, 5, 6)
    }
    fn revoke_token(t: u32) -> Weight {
        cost::<Db>(200_402_280, 739, 8, 6)
            .saturating_add(cost::<Db>(18_294_784, 395, 1, 1).saturating_mul(t.into()))
    }
    fn release_deposit() -> Weight {
        cost::<Db>(235_552_000, 2_672, 3, 3)
    }
    fn request_edit_correcting() -> Weight {
        cost::<Db>(505_724_000, 1_087, 16, 12)
    }
    fn request_edit_erasing() -> Weight {
        cost::<Db>(287_549_000, 1_246, 13, 10)
    }
    fn close_request() -> Weight {
        cost::<Db>(482_510_000, 1_654, 17, 18)
    }
    fn claim_request() -> Weight {
        cost::<Db>(342_721_000, 1_156, 9, 8)
    }
    fn report() -> Weight {
        cost::<Db>(536_881_000, 8_469, 10, 7)
    }
    fn resolve() -> Weight {
        cost::<Db>(600_626_000, 3_457, 13, 13)
    }
    fn retain(r: u32) -> Weight {
        cost::<Db>(355_654_280, 1_214, 3, 1)
            .saturating_add(cost::<Db>(133_657_940, 277, 6, 7).saturating_mul(r.into()))
    }
    fn hold_records(r: u32) -> Weight {
        cost::<Db>(154_262_200, 1_144, 5, 3)
            .saturating_add(cost::<Db>(182_489_800, 372, 9, 8).saturating_mul(r.into()))
    }
    fn release_records(r: u32) -> Weight {
        cost::<Db>(199_857_760, 1_027, 5, 1)
            .saturating_add(cost::<Db>(216_407_160, 454, 10, 9).saturating_mul(r.into()))
    }
    fn extend_hold(r: u32) -> Weight {
        cost::<Db>(365_151_040, 1_342, 5, 2)
            .saturating_add(cost::<Db>(177_880_920, 365, 9, 8).saturating_mul(r.into()))
    }
    fn release_hold(r: u32) -> Weight {
        cost::<Db>(573_667_792, 1_063, 5, 2)
            .saturating_add(cost::<Db>(183_444_972, 412, 9, 8).saturating_mul(r.into()))
    }
    fn time_out_report() -> Weight {
        cost::<Db>(382_320_000, 3_062, 6, 7)
    }
    fn agenda_step() -> Weight {
        cost::<Db>(37_536_000, 34, 3, 2)
    }
    fn log_runtime() -> Weight {
        cost::<Db>(19_171_073_000, 5_242_854, 4, 2)
    }
    fn index_step() -> Weight {
        cost::<Db>(72_078_000, 6_081, 1, 1)
    }
    fn index_request() -> Weight {
        cost::<Db>(195_491_000, 770, 5, 5)
    }
}
