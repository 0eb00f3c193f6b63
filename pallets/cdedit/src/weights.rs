//! Provisional weights.

use frame_support::weights::Weight;

/// The weights that the pallet needs.
#[allow(missing_docs)]
pub trait WeightInfo {
    fn set_ca() -> Weight;
    fn start_epoch() -> Weight;
    fn set_service() -> Weight;
    fn set_block_policy() -> Weight;
    fn set_periods() -> Weight;
    fn register() -> Weight;
    fn set_credentials() -> Weight;
    fn submit(n: u32) -> Weight;
    fn submit_immutable() -> Weight;
    fn edit(n: u32) -> Weight;
    fn seal(n: u32) -> Weight;
    fn seal_hash(n: u32) -> Weight;
    fn edit_block_removing(n: u32) -> Weight;
    fn edit_block_inserting(n: u32) -> Weight;
    fn request_token(n: u32) -> Weight;
    fn issue_token(n: u32) -> Weight;
    fn reject_token() -> Weight;
    fn revoke_token(n: u32) -> Weight;
    fn release_deposit() -> Weight;
    fn request_edit() -> Weight;
    fn close_request() -> Weight;
    fn claim_request() -> Weight;
    fn report() -> Weight;
    fn resolve() -> Weight;
    fn time_out_report() -> Weight;
    fn agenda_step() -> Weight;
}

/// Weights for a runtime.
pub struct SubstrateWeight<T>(core::marker::PhantomData<T>);

impl<T> WeightInfo for SubstrateWeight<T> {
    fn set_ca() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn start_epoch() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn set_service() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn set_block_policy() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn set_periods() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn register() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn set_credentials() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn submit(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn submit_immutable() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn edit(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn seal(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn seal_hash(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn edit_block_removing(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn edit_block_inserting(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn request_token(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn issue_token(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn reject_token() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn revoke_token(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn release_deposit() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn request_edit() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn close_request() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn claim_request() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn report() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn resolve() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn time_out_report() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn agenda_step() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
}

impl WeightInfo for () {
    fn set_ca() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn start_epoch() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn set_service() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn set_block_policy() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn set_periods() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn register() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn set_credentials() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn submit(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn submit_immutable() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn edit(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn seal(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn seal_hash(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn edit_block_removing(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn edit_block_inserting(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn request_token(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn issue_token(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn reject_token() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn revoke_token(n: u32) -> Weight {
        Weight::from_parts(500_000_000 + 60_000_000 * u64::from(n), 0)
    }
    fn release_deposit() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn request_edit() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn close_request() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn claim_request() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn report() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn resolve() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn time_out_report() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn agenda_step() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
}
