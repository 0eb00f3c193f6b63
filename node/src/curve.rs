//! The SDK's BLS12-381 host functions, with a faster path for the two that the runtime calls.
//!
//! The answers are the SDK's byte for byte, so a node without this path follows the same chain.

use cdedit_primitives::curve::{serve_msm_g1, serve_mul_g1};
use sc_executor::sp_wasm_interface::ExtendedHostFunctions;
use sp_crypto_ec_utils::bls12_381::host_calls as sdk;
use sp_runtime_interface::{
    pass_by::{PassFatPointerAndRead, PassFatPointerAndWrite},
    runtime_interface,
};

/// The host functions that the runtime needs beyond Substrate's own.
pub type HostFunctions = ExtendedHostFunctions<sdk::HostFunctions, host_calls::HostFunctions>;

/// Its name and a function's make up the symbol that the runtime imports.
#[runtime_interface]
trait HostCalls {
    /// Returns 0, or the SDK's error code.
    #[allow(dead_code, reason = "the macro also makes a plain function, which only tests call")]
    fn bls12_381_msm_g1(
        bases: PassFatPointerAndRead<&[u8]>,
        scalars: PassFatPointerAndRead<&[u8]>,
        out: PassFatPointerAndWrite<&mut [u8]>,
    ) -> u32 {
        if write(serve_msm_g1(bases, scalars), out) {
            return 0;
        }
        sdk::bls12_381_msm_g1(bases, scalars, out).map_or_else(|error| error as u32, |()| 0)
    }

    /// Returns the same.
    #[allow(dead_code, reason = "as above")]
    fn bls12_381_mul_g1(
        base: PassFatPointerAndRead<&[u8]>,
        integer: PassFatPointerAndRead<&[u8]>,
        out: PassFatPointerAndWrite<&mut [u8]>,
    ) -> u32 {
        if write(serve_mul_g1(base, integer), out) {
            return 0;
        }
        sdk::bls12_381_mul_g1(base, integer, out).map_or_else(|error| error as u32, |()| 0)
    }
}

/// Returns whether a point was served, and had room. Any other call is left to the SDK.
fn write(served: Option<[u8; 96]>, out: &mut [u8]) -> bool {
    out.first_chunk_mut().zip(served).map(|(room, point)| *room = point).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;
    use cdedit_primitives::dev;
    use sc_executor::HostFunctions as _;

    #[test]
    fn it_replaces_two_of_the_sdks_functions() {
        let (ours, sdks) = (host_calls::HostFunctions::host_functions(), sdk::HostFunctions::host_functions());
        let replaced = sdks.iter().filter(|theirs| {
            ours.iter().any(|ours| (theirs.name(), theirs.signature()) == (ours.name(), ours.signature()))
        });
        assert_eq!((ours.len(), replaced.count()), (2, 2));
    }

    #[test]
    fn it_answers_and_fails_as_the_sdk_does() {
        let list = |item: &[u8], count: usize| [&(count as u64).to_le_bytes()[..], &item.repeat(count)].concat();
        let points = |count| list(&dev::params().trapdoor_key.0, count);
        let scalars = |count| list(&[7; 32], count);
        for (bases, scalars, room, expected) in [
            (points(3), scalars(3), 96, 0),
            (points(3), scalars(3), 100, 0),
            (points(0), scalars(0), 96, 0),
            (points(17), scalars(17), 96, 0),
            (points(3), scalars(3), 95, 1),
            (points(3), list(&[0xff; 32], 3), 96, 2),
            (points(3), scalars(2), 96, 3),
        ] {
            let (mut ours, mut theirs) = (vec![0; room], vec![0; room]);
            let code = host_calls::bls12_381_msm_g1(&bases, &scalars, &mut ours);
            let sdks =
                sdk::bls12_381_msm_g1(&bases, &scalars, &mut theirs).map_or_else(|error| error as u32, |()| 0);
            assert_eq!((code, sdks, ours), (expected, expected, theirs));
        }

        let (point, limbs) = (dev::params().trapdoor_key.0, |count| list(&[7; 8], count));
        for (base, integer, room, expected) in [
            (&point[..], limbs(2), 96, 0),
            (&point, limbs(0), 100, 0),
            (&point, limbs(17), 96, 0),
            (&point, limbs(2), 95, 1),
            (&point[..95], limbs(2), 96, 2),
        ] {
            let (mut ours, mut theirs) = (vec![0; room], vec![0; room]);
            let code = host_calls::bls12_381_mul_g1(base, &integer, &mut ours);
            let sdks = sdk::bls12_381_mul_g1(base, &integer, &mut theirs).map_or_else(|error| error as u32, |()| 0);
            assert_eq!((code, sdks, ours), (expected, expected, theirs));
        }
    }
}
