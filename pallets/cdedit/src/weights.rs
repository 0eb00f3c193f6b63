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
    /// The benchmark `submit_many`, for `r` in 1..=64.
    fn submit_many(r: u32) -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::submit_many(r)
    }
    /// The benchmark `submit_many_immutable`, for `r` in 1..=64.
    fn submit_many_immutable(r: u32) -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::submit_many_immutable(r)
    }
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
    /// The benchmark `retain`, for `r` in 1..=64.
    fn retain(r: u32) -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::retain(r)
    }
    /// The benchmark `hold_records`, for `r` in 1..=64.
    fn hold_records(r: u32) -> Weight {
        Measured::<frame_support::weights::constants::RocksDbWeight>::hold_records(r)
    }
    /// The benchmark `release_records`, for `r` in 1..=64.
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
    fn set_ca() -> Weight {
        cost::<Db>(48_611_000, 37, 4, 3)
    }
    fn start_epoch() -> Weight {
        cost::<Db>(5_477_380_000, 33_737, 5, 4)
    }
    fn set_service() -> Weight {
        cost::<Db>(313_438_000, 167, 5, 4)
    }
    fn set_block_policy() -> Weight {
        cost::<Db>(3_207_604_000, 1_640, 6, 3)
    }
    fn set_periods() -> Weight {
        cost::<Db>(30_708_000, 37, 4, 3)
    }
    fn register() -> Weight {
        cost::<Db>(89_879_000, 339, 7, 4)
    }
    fn set_credentials() -> Weight {
        cost::<Db>(2_704_942_000, 33_705, 9, 4)
    }
    fn set_read_only_key() -> Weight {
        cost::<Db>(2_515_937_000, 37, 8, 6)
    }
    fn check_readers(l: u32) -> Weight {
        cost::<Db>(22_700_362, 1_584, 2, 0).saturating_add(cost::<Db>(9_700_637, 0, 0, 0).saturating_mul(l.into()))
    }
    fn store_readers(l: u32) -> Weight {
        cost::<Db>(38_338_945, 112, 3, 4).saturating_add(cost::<Db>(2_045_054, 0, 0, 0).saturating_mul(l.into()))
    }
    fn submit(l: u32) -> Weight {
        cost::<Db>(2_946_985_529, 1_832, 11, 11)
            .saturating_add(cost::<Db>(19_047_470, 0, 0, 0).saturating_mul(l.into()))
    }
    fn submit_immutable() -> Weight {
        cost::<Db>(215_354_000, 363, 8, 10)
    }
    fn submit_many(r: u32) -> Weight {
        cost::<Db>(1_500_000_000, 1_832, 10, 5)
            .saturating_add(cost::<Db>(550_000_000, 0, 1, 6).saturating_mul(r.into()))
    }
    fn submit_many_immutable(r: u32) -> Weight {
        cost::<Db>(100_000_000, 363, 7, 5).saturating_add(cost::<Db>(60_000_000, 0, 1, 5).saturating_mul(r.into()))
    }
    fn edit(e: u32) -> Weight {
        cost::<Db>(561_493_320, 12_876, 8, 2)
            .saturating_add(cost::<Db>(1_248_480_680, 612, 8, 8).saturating_mul(e.into()))
    }
    fn seal(r: u32) -> Weight {
        cost::<Db>(88_758_812, 1_475, 8, 8)
            .saturating_add(cost::<Db>(66_812_188, 206, 5, 4).saturating_mul(r.into()))
    }
    fn seal_hash(l: u32) -> Weight {
        cost::<Db>(2_391_223_196, 2_335, 12, 10)
            .saturating_add(cost::<Db>(13_534_803, 131, 0, 0).saturating_mul(l.into()))
    }
    fn edit_block_removing(r: u32) -> Weight {
        cost::<Db>(5_576_890_149, 57_028, 12, 7)
            .saturating_add(cost::<Db>(84_565_417, 382, 4, 6).saturating_mul(r.into()))
    }
    fn edit_block_inserting(i: u32) -> Weight {
        cost::<Db>(3_009_784_447, 51_091, 15, 10)
            .saturating_add(cost::<Db>(118_902_552, 72, 1, 3).saturating_mul(i.into()))
    }
    fn request_token(t: u32) -> Weight {
        cost::<Db>(218_577_156, 537, 6, 7).saturating_add(cost::<Db>(9_776_843, 389, 2, 0).saturating_mul(t.into()))
    }
    fn issue_token(t: u32) -> Weight {
        cost::<Db>(1_597_017_000, 724, 8, 6)
            .saturating_add(cost::<Db>(24_707_000, 395, 3, 1).saturating_mul(t.into()))
    }
    fn request_erasure_token(t: u32) -> Weight {
        cost::<Db>(170_814_589, 537, 6, 8)
            .saturating_add(cost::<Db>(19_482_411, 389, 2, 0).saturating_mul(t.into()))
    }
    fn issue_erasure_token(t: u32) -> Weight {
        cost::<Db>(1_413_717_862, 783, 9, 9)
            .saturating_add(cost::<Db>(12_487_137, 395, 1, 0).saturating_mul(t.into()))
    }
    fn reject_token() -> Weight {
        cost::<Db>(233_789_000, 2_826, 5, 6)
    }
    fn revoke_token(t: u32) -> Weight {
        cost::<Db>(130_051_777, 739, 8, 6)
            .saturating_add(cost::<Db>(21_018_888, 395, 1, 1).saturating_mul(t.into()))
    }
    fn release_deposit() -> Weight {
        cost::<Db>(239_238_000, 2_672, 3, 3)
    }
    fn request_edit() -> Weight {
        cost::<Db>(500_890_000, 1_068, 15, 12)
    }
    fn request_erasure() -> Weight {
        cost::<Db>(274_775_000, 1_230, 12, 10)
    }
    fn close_request() -> Weight {
        cost::<Db>(518_753_000, 1_654, 16, 17)
    }
    fn claim_request() -> Weight {
        cost::<Db>(364_984_000, 1_156, 9, 8)
    }
    fn report() -> Weight {
        cost::<Db>(507_672_000, 8_469, 10, 7)
    }
    fn resolve() -> Weight {
        cost::<Db>(590_007_000, 3_457, 13, 13)
    }
    fn retain(r: u32) -> Weight {
        cost::<Db>(175_135_684, 1_125, 3, 1)
            .saturating_add(cost::<Db>(120_785_947, 277, 5, 7).saturating_mul(r.into()))
    }
    fn hold_records(r: u32) -> Weight {
        cost::<Db>(36_148_264, 934, 4, 1).saturating_add(cost::<Db>(94_386_736, 366, 7, 6).saturating_mul(r.into()))
    }
    fn release_records(r: u32) -> Weight {
        cost::<Db>(64_338_750, 912, 4, 1)
            .saturating_add(cost::<Db>(131_629_250, 375, 7, 6).saturating_mul(r.into()))
    }
    fn time_out_report() -> Weight {
        cost::<Db>(417_823_000, 3_062, 6, 7)
    }
    fn agenda_step() -> Weight {
        cost::<Db>(26_149_000, 34, 3, 2)
    }
    fn log_runtime() -> Weight {
        cost::<Db>(13_237_001_000, 5_242_854, 4, 2)
    }
    fn index_step() -> Weight {
        cost::<Db>(58_149_000, 6_081, 1, 1)
    }
    fn index_request() -> Weight {
        cost::<Db>(131_617_000, 770, 5, 5)
    }
}
