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
    /// The benchmark `submit`, for `l` in 1..=256.
    fn submit(l: u32) -> Weight;
    /// The benchmark `submit_immutable`.
    fn submit_immutable() -> Weight;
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
    /// The benchmark `reject_token`.
    fn reject_token() -> Weight;
    /// The benchmark `revoke_token`, for `t` in 1..=256.
    fn revoke_token(t: u32) -> Weight;
    /// The benchmark `release_deposit`.
    fn release_deposit() -> Weight;
    /// The benchmark `request_edit`.
    fn request_edit() -> Weight;
    /// The benchmark `close_request`.
    fn close_request() -> Weight;
    /// The benchmark `claim_request`.
    fn claim_request() -> Weight;
    /// The benchmark `report`.
    fn report() -> Weight;
    /// The benchmark `resolve`.
    fn resolve() -> Weight;
    /// The benchmark `time_out_report`.
    fn time_out_report() -> Weight;
    /// The benchmark `agenda_step`.
    fn agenda_step() -> Weight;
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
        cost::<Db>(9_273_000, 37, 1, 1)
    }
    fn start_epoch() -> Weight {
        cost::<Db>(2_907_953_000, 33_737, 5, 4)
    }
    fn set_service() -> Weight {
        cost::<Db>(188_519_000, 144, 1, 1)
    }
    fn set_block_policy() -> Weight {
        cost::<Db>(3_300_275_000, 1_640, 3, 1)
    }
    fn set_periods() -> Weight {
        cost::<Db>(12_428_000, 37, 1, 1)
    }
    fn register() -> Weight {
        cost::<Db>(44_026_000, 315, 3, 1)
    }
    fn set_credentials() -> Weight {
        cost::<Db>(1_933_307_000, 33_681, 4, 1)
    }
    fn submit(l: u32) -> Weight {
        cost::<Db>(2_708_029_439, 1_832, 11, 11)
            .saturating_add(cost::<Db>(15_315_360, 0, 0, 0).saturating_mul(l.into()))
    }
    fn submit_immutable() -> Weight {
        cost::<Db>(197_053_000, 363, 8, 10)
    }
    fn edit(e: u32) -> Weight {
        cost::<Db>(1_159_981_210, 10_358, 6, 2)
            .saturating_add(cost::<Db>(904_931_789, 520, 3, 5).saturating_mul(e.into()))
    }
    fn seal(r: u32) -> Weight {
        cost::<Db>(96_878_637, 923, 7, 7).saturating_add(cost::<Db>(40_124_362, 434, 3, 4).saturating_mul(r.into()))
    }
    fn seal_hash(l: u32) -> Weight {
        cost::<Db>(2_229_399_937, 2_298, 12, 10)
            .saturating_add(cost::<Db>(16_997_462, 131, 0, 0).saturating_mul(l.into()))
    }
    fn edit_block_removing(r: u32) -> Weight {
        cost::<Db>(2_956_392_354, 50_274, 8, 6)
            .saturating_add(cost::<Db>(18_016_409, 492, 2, 3).saturating_mul(r.into()))
    }
    fn edit_block_inserting(i: u32) -> Weight {
        cost::<Db>(2_466_782_038, 50_850, 11, 9)
            .saturating_add(cost::<Db>(130_328_558, 72, 1, 3).saturating_mul(i.into()))
    }
    fn request_token(t: u32) -> Weight {
        cost::<Db>(130_762_648, 495, 6, 7).saturating_add(cost::<Db>(5_379_352, 387, 1, 0).saturating_mul(t.into()))
    }
    fn issue_token(t: u32) -> Weight {
        cost::<Db>(1_205_488_647, 685, 7, 6)
            .saturating_add(cost::<Db>(20_399_352, 395, 3, 1).saturating_mul(t.into()))
    }
    fn reject_token() -> Weight {
        cost::<Db>(153_528_000, 2_789, 5, 6)
    }
    fn revoke_token(t: u32) -> Weight {
        cost::<Db>(48_829_565, 666, 7, 6).saturating_add(cost::<Db>(15_074_435, 395, 1, 1).saturating_mul(t.into()))
    }
    fn release_deposit() -> Weight {
        cost::<Db>(137_734_000, 2_633, 3, 3)
    }
    fn request_edit() -> Weight {
        cost::<Db>(203_812_000, 770, 9, 9)
    }
    fn close_request() -> Weight {
        cost::<Db>(189_191_000, 1_487, 11, 14)
    }
    fn claim_request() -> Weight {
        cost::<Db>(149_361_000, 1_170, 8, 7)
    }
    fn report() -> Weight {
        cost::<Db>(255_529_000, 8_559, 9, 7)
    }
    fn resolve() -> Weight {
        cost::<Db>(355_096_000, 3_361, 11, 10)
    }
    fn time_out_report() -> Weight {
        cost::<Db>(274_177_000, 3_023, 6, 7)
    }
    fn agenda_step() -> Weight {
        cost::<Db>(8_573_000, 34, 3, 2)
    }
}
