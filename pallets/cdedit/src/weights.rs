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
    fn set_read_only_key() -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::set_read_only_key()
    }
    /// The benchmark `check_readers`, for `l` in 1..=256.
    fn check_readers(l: u32) -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::check_readers(l)
    }
    /// The benchmark `store_readers`, for `l` in 1..=256.
    fn store_readers(l: u32) -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::store_readers(l)
    }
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
    /// The benchmark `request_erasure_token`, for `t` in 1..=256.
    fn request_erasure_token(t: u32) -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::request_erasure_token(t)
    }
    /// The benchmark `issue_erasure_token`, for `t` in 1..=256.
    fn issue_erasure_token(t: u32) -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::issue_erasure_token(t)
    }
    /// The benchmark `reject_token`.
    fn reject_token() -> Weight;
    /// The benchmark `revoke_token`, for `t` in 1..=256.
    fn revoke_token(t: u32) -> Weight;
    /// The benchmark `release_deposit`.
    fn release_deposit() -> Weight;
    /// The benchmark `request_edit`.
    fn request_edit() -> Weight;
    /// The benchmark `request_erasure`.
    fn request_erasure() -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::request_erasure()
    }
    /// The benchmark `close_request`.
    fn close_request() -> Weight;
    /// The benchmark `claim_request`.
    fn claim_request() -> Weight;
    /// The benchmark `report`.
    fn report() -> Weight;
    /// The benchmark `resolve`.
    fn resolve() -> Weight;
    /// The benchmark `retain`.
    fn retain(r: u32) -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::retain(r)
    }
    /// The benchmark `hold_records`.
    fn hold_records(r: u32) -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::hold_records(r)
    }
    /// The benchmark `release_records`.
    fn release_records(r: u32) -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::release_records(r)
    }
    /// The benchmark `time_out_report`.
    fn time_out_report() -> Weight;
    /// The benchmark `agenda_step`.
    fn agenda_step() -> Weight;
    /// The benchmark `log_runtime`.
    fn log_runtime() -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::log_runtime()
    }
    /// The benchmark `index_step`.
    fn index_step() -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::index_step()
    }
    /// The benchmark `index_request`.
    fn index_request() -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::index_request()
    }
}

/// The measured weights, with `Db` as the cost of a read and a write.
pub struct Measured<Db>(PhantomData<Db>);

/// The measured weights, on the database of the runtime `T`.
pub type SubstrateWeight<T> = Measured<<T as frame_system::Config>::DbWeight>;

fn cost<Db: Get<RuntimeDbWeight>>(picoseconds: u64, proof_bytes: u64, reads: u64, writes: u64) -> Weight {
    Weight::from_parts(picoseconds, proof_bytes).saturating_add(Db::get().reads_writes(reads, writes))
}

impl<Db: Get<RuntimeDbWeight>> WeightInfo for Measured<Db> {
    fn retain(r: u32) -> Weight {
        cost::<Db>(100_000_000, 1000, 6, 6).saturating_mul(r.into())
    }
    fn hold_records(r: u32) -> Weight {
        cost::<Db>(100_000_000, 1000, 6, 6).saturating_mul(r.into())
    }
    fn release_records(r: u32) -> Weight {
        cost::<Db>(100_000_000, 1000, 6, 6).saturating_mul(r.into())
    }
    fn set_ca() -> Weight {
        cost::<Db>(50_394_000, 37, 4, 3)
    }
    fn start_epoch() -> Weight {
        cost::<Db>(2_716_014_000, 33_737, 5, 4)
    }
    fn set_service() -> Weight {
        cost::<Db>(191_128_000, 167, 5, 4)
    }
    fn set_block_policy() -> Weight {
        cost::<Db>(5_516_997_000, 1_640, 6, 3)
    }
    fn set_periods() -> Weight {
        cost::<Db>(45_255_000, 37, 4, 3)
    }
    fn register() -> Weight {
        cost::<Db>(86_933_000, 339, 7, 4)
    }
    fn set_credentials() -> Weight {
        cost::<Db>(2_850_736_000, 33_705, 9, 4)
    }
    fn set_read_only_key() -> Weight {
        cost::<Db>(2_408_037_000, 37, 8, 6)
    }
    fn check_readers(l: u32) -> Weight {
        cost::<Db>(22_239_986, 1_584, 2, 0).saturating_add(cost::<Db>(9_800_014, 0, 0, 0).saturating_mul(l.into()))
    }
    fn store_readers(l: u32) -> Weight {
        cost::<Db>(40_719_993, 112, 3, 4).saturating_add(cost::<Db>(1_960_006, 0, 0, 0).saturating_mul(l.into()))
    }
    fn submit(l: u32) -> Weight {
        cost::<Db>(2_188_019_804, 1_832, 11, 11)
            .saturating_add(cost::<Db>(17_468_196, 0, 0, 0).saturating_mul(l.into()))
    }
    fn submit_immutable() -> Weight {
        cost::<Db>(211_115_000, 363, 8, 10)
    }
    fn edit(e: u32) -> Weight {
        cost::<Db>(1_084_883_746, 10_405, 8, 2)
            .saturating_add(cost::<Db>(913_331_634, 540, 5, 6).saturating_mul(e.into()))
    }
    fn seal(r: u32) -> Weight {
        cost::<Db>(85_679_722, 923, 7, 7).saturating_add(cost::<Db>(34_274_278, 434, 3, 4).saturating_mul(r.into()))
    }
    fn seal_hash(l: u32) -> Weight {
        cost::<Db>(2_296_702_137, 2_298, 12, 10)
            .saturating_add(cost::<Db>(12_300_862, 131, 0, 0).saturating_mul(l.into()))
    }
    fn edit_block_removing(r: u32) -> Weight {
        cost::<Db>(2_624_651_392, 50_921, 11, 7)
            .saturating_add(cost::<Db>(29_716_607, 492, 2, 3).saturating_mul(r.into()))
    }
    fn edit_block_inserting(i: u32) -> Weight {
        cost::<Db>(2_591_439_189, 50_979, 14, 10)
            .saturating_add(cost::<Db>(120_486_811, 72, 1, 3).saturating_mul(i.into()))
    }
    fn request_token(t: u32) -> Weight {
        cost::<Db>(156_394_823, 495, 6, 7).saturating_add(cost::<Db>(6_380_176, 387, 1, 0).saturating_mul(t.into()))
    }
    fn issue_token(t: u32) -> Weight {
        cost::<Db>(1_130_833_099, 1_168, 8, 6)
            .saturating_add(cost::<Db>(25_299_901, 396, 3, 1).saturating_mul(t.into()))
    }
    fn request_erasure_token(t: u32) -> Weight {
        cost::<Db>(158_199_603, 495, 6, 8).saturating_add(cost::<Db>(9_764_397, 387, 1, 0).saturating_mul(t.into()))
    }
    fn issue_erasure_token(t: u32) -> Weight {
        cost::<Db>(1_197_980_529, 749, 9, 9)
            .saturating_add(cost::<Db>(7_126_470, 395, 1, 0).saturating_mul(t.into()))
    }
    fn reject_token() -> Weight {
        cost::<Db>(199_814_000, 2_789, 5, 6)
    }
    fn revoke_token(t: u32) -> Weight {
        cost::<Db>(101_545_169, 1_149, 8, 6)
            .saturating_add(cost::<Db>(10_858_496, 396, 1, 1).saturating_mul(t.into()))
    }
    fn release_deposit() -> Weight {
        cost::<Db>(112_721_000, 2_672, 3, 3)
    }
    fn request_edit() -> Weight {
        cost::<Db>(201_577_000, 984, 12, 11)
    }
    fn request_erasure() -> Weight {
        cost::<Db>(94_947_000, 1_150, 10, 8)
    }
    fn close_request() -> Weight {
        cost::<Db>(237_925_000, 1_577, 14, 16)
    }
    fn claim_request() -> Weight {
        cost::<Db>(186_289_000, 1_153, 8, 8)
    }
    fn report() -> Weight {
        cost::<Db>(277_199_000, 9_109, 10, 7)
    }
    fn resolve() -> Weight {
        cost::<Db>(333_925_000, 3_424, 13, 13)
    }
    fn time_out_report() -> Weight {
        cost::<Db>(219_220_000, 3_062, 6, 7)
    }
    fn agenda_step() -> Weight {
        cost::<Db>(13_475_000, 34, 3, 2)
    }
    fn log_runtime() -> Weight {
        cost::<Db>(10_009_556_000, 5_242_854, 4, 2)
    }
    fn index_step() -> Weight {
        cost::<Db>(35_887_000, 6_015, 1, 1)
    }
    fn index_request() -> Weight {
        cost::<Db>(107_231_000, 707, 4, 5)
    }
}
