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
        cost::<Db>(61_122_000, 37, 4, 3)
    }
    fn start_epoch() -> Weight {
        cost::<Db>(1_946_163_000, 33_737, 5, 4)
    }
    fn set_service() -> Weight {
        cost::<Db>(232_527_000, 167, 5, 4)
    }
    fn set_block_policy() -> Weight {
        cost::<Db>(2_109_126_000, 1_640, 6, 3)
    }
    fn set_periods() -> Weight {
        cost::<Db>(36_104_000, 37, 4, 3)
    }
    fn register() -> Weight {
        cost::<Db>(107_691_000, 339, 7, 4)
    }
    fn set_credentials() -> Weight {
        cost::<Db>(1_881_786_000, 33_705, 9, 4)
    }
    fn set_read_only_key() -> Weight {
        cost::<Db>(1_901_546_000, 37, 8, 6)
    }
    fn check_readers(l: u32) -> Weight {
        cost::<Db>(35_417_761, 1_584, 2, 0).saturating_add(cost::<Db>(6_100_313, 0, 0, 0).saturating_mul(l.into()))
    }
    fn store_readers(l: u32) -> Weight {
        cost::<Db>(62_841_455, 112, 3, 4).saturating_add(cost::<Db>(1_453_349, 0, 0, 0).saturating_mul(l.into()))
    }
    fn submit_policy(l: u32) -> Weight {
        cost::<Db>(1_829_227_464, 1_832, 11, 11)
            .saturating_add(cost::<Db>(8_173_568, 0, 0, 0).saturating_mul(l.into()))
    }
    fn submit_mutable(r: u32) -> Weight {
        cost::<Db>(2_598_981_334, 1_832, 10, 5)
            .saturating_add(cost::<Db>(444_259_307, 0, 1, 6).saturating_mul(r.into()))
    }
    fn submit_immutable(r: u32) -> Weight {
        cost::<Db>(327_677_017, 363, 7, 5).saturating_add(cost::<Db>(96_819_333, 0, 1, 5).saturating_mul(r.into()))
    }
    fn edit(e: u32) -> Weight {
        cost::<Db>(1_919_106_432, 12_876, 8, 2)
            .saturating_add(cost::<Db>(644_709_868, 612, 8, 8).saturating_mul(e.into()))
    }
    fn seal(r: u32) -> Weight {
        cost::<Db>(152_490_460, 1_475, 8, 8)
            .saturating_add(cost::<Db>(54_738_540, 206, 5, 4).saturating_mul(r.into()))
    }
    fn seal_hash(l: u32) -> Weight {
        cost::<Db>(1_884_963_384, 2_335, 12, 10)
            .saturating_add(cost::<Db>(9_265_686, 131, 0, 0).saturating_mul(l.into()))
    }
    fn edit_block_removing(r: u32) -> Weight {
        cost::<Db>(2_436_322_511, 57_028, 12, 7)
            .saturating_add(cost::<Db>(76_850_539, 382, 4, 6).saturating_mul(r.into()))
    }
    fn edit_block_inserting(i: u32) -> Weight {
        cost::<Db>(2_645_429_200, 51_091, 15, 10)
            .saturating_add(cost::<Db>(92_921_400, 72, 1, 3).saturating_mul(i.into()))
    }
    fn request_token(t: u32) -> Weight {
        cost::<Db>(287_030_470, 537, 6, 7).saturating_add(cost::<Db>(8_287_666, 389, 2, 0).saturating_mul(t.into()))
    }
    fn issue_token(t: u32) -> Weight {
        cost::<Db>(1_210_320_785, 724, 8, 6)
            .saturating_add(cost::<Db>(22_197_323, 395, 3, 1).saturating_mul(t.into()))
    }
    fn request_erasure_token(t: u32) -> Weight {
        cost::<Db>(204_114_785, 537, 6, 8).saturating_add(cost::<Db>(8_230_323, 389, 2, 0).saturating_mul(t.into()))
    }
    fn issue_erasure_token(t: u32) -> Weight {
        cost::<Db>(1_126_724_212, 783, 9, 9)
            .saturating_add(cost::<Db>(6_245_788, 395, 1, 0).saturating_mul(t.into()))
    }
    fn reject_token() -> Weight {
        cost::<Db>(178_997_000, 2_826, 5, 6)
    }
    fn revoke_token(t: u32) -> Weight {
        cost::<Db>(206_121_015, 739, 8, 6).saturating_add(cost::<Db>(9_812_517, 395, 1, 1).saturating_mul(t.into()))
    }
    fn release_deposit() -> Weight {
        cost::<Db>(146_779_000, 2_672, 3, 3)
    }
    fn request_edit_correcting() -> Weight {
        cost::<Db>(249_653_000, 1_068, 15, 12)
    }
    fn request_edit_erasing() -> Weight {
        cost::<Db>(133_549_000, 1_230, 12, 10)
    }
    fn close_request() -> Weight {
        cost::<Db>(239_718_000, 1_654, 17, 18)
    }
    fn claim_request() -> Weight {
        cost::<Db>(181_641_000, 1_156, 9, 8)
    }
    fn report() -> Weight {
        cost::<Db>(305_095_000, 8_469, 10, 7)
    }
    fn resolve() -> Weight {
        cost::<Db>(342_100_000, 3_457, 13, 13)
    }
    fn retain(r: u32) -> Weight {
        cost::<Db>(401_020_680, 1_125, 3, 1)
            .saturating_add(cost::<Db>(69_684_140, 277, 5, 7).saturating_mul(r.into()))
    }
    fn hold_records(r: u32) -> Weight {
        cost::<Db>(191_055_018, 1_128, 5, 3)
            .saturating_add(cost::<Db>(90_486_789, 372, 8, 8).saturating_mul(r.into()))
    }
    fn release_records(r: u32) -> Weight {
        cost::<Db>(202_981_584, 1_027, 4, 1)
            .saturating_add(cost::<Db>(115_013_444, 454, 10, 9).saturating_mul(r.into()))
    }
    fn extend_hold(r: u32) -> Weight {
        cost::<Db>(94_031_022, 1_326, 5, 2)
            .saturating_add(cost::<Db>(91_519_131, 365, 8, 8).saturating_mul(r.into()))
    }
    fn release_hold(r: u32) -> Weight {
        cost::<Db>(164_611_224, 1_063, 5, 2)
            .saturating_add(cost::<Db>(95_456_809, 412, 9, 8).saturating_mul(r.into()))
    }
    fn time_out_report() -> Weight {
        cost::<Db>(212_967_000, 3_062, 6, 7)
    }
    fn agenda_step() -> Weight {
        cost::<Db>(21_832_000, 34, 3, 2)
    }
    fn log_runtime() -> Weight {
        cost::<Db>(12_576_909_000, 5_242_854, 4, 2)
    }
    fn index_step() -> Weight {
        cost::<Db>(44_576_000, 6_081, 1, 1)
    }
    fn index_request() -> Weight {
        cost::<Db>(116_093_000, 770, 5, 5)
    }
}
