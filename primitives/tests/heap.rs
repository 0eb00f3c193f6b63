//! No secret point stays behind in memory that is given back to the allocator.
//!
//! An allocator is global, so this test is a program of its own.
#![allow(unsafe_code)]

use ark_bls12_381::{Fq, G1Affine};
use ark_serialize::CanonicalDeserialize;
use cdedit_primitives::{
    ledger::record_message,
    pch::{self, ChainId, Context},
    policy::{Access, Credentials},
};
use rand::SeedableRng;
use std::{
    alloc::{GlobalAlloc, Layout, System},
    collections::HashSet,
    sync::Mutex,
};

/// Copies each freed block to `FREED`, while that has a buffer. The default `realloc` frees through `dealloc` too.
struct Recording;

static FREED: Mutex<Option<Vec<u8>>> = Mutex::new(None);

unsafe impl GlobalAlloc for Recording {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // A block that starts as zeros holds only what its own user wrote.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // Growing the buffer would free a block under this lock.
        if let Some(freed) = FREED.lock().unwrap().as_mut().filter(|it| it.capacity() - it.len() >= layout.size()) {
            freed.extend_from_slice(unsafe { std::slice::from_raw_parts(block, layout.size()) });
            freed.resize(freed.len().next_multiple_of(8), 0);
        }
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Recording = Recording;

fn freed_by(work: impl FnOnce()) -> Vec<u8> {
    const ROOM: usize = 1 << 30;
    let buffer = Vec::with_capacity(ROOM);
    *FREED.lock().unwrap() = Some(buffer);
    work();
    let freed = FREED.lock().unwrap().take().unwrap();
    assert!(freed.len() < ROOM / 2, "blocks may have been passed over");
    freed
}

/// A coordinate as both libraries keep it.
fn limbs(coordinate: Fq) -> Vec<u8> {
    coordinate.0.0.iter().flat_map(|limb| limb.to_ne_bytes()).collect()
}

#[test]
fn issuing_a_key_and_decrypting_with_it_leave_none_of_its_points() {
    let rng = &mut rand_chacha::ChaCha20Rng::seed_from_u64(1);
    let (params, master) = pch::setup(0, 1, rng).unwrap();
    let names = "a, b, c, d, e, f, g, h, i, j";
    let credentials = Credentials { attributes: names.parse().unwrap(), identity: None };
    let (message, context) = (record_message(0, None), Context::new(ChainId([1; 32]), &1u8));
    let hashes =
        ["2 of (a, b, z)".into(), format!("10 of ({names}, z)"), "a and b".into()].map(|policy: String| {
            pch::hash(&params, Access { policy: policy.parse().unwrap(), identity: None }, &message, &context, rng)
                .unwrap()
        });

    let mut stored = None;
    let freed = freed_by(|| {
        let key = pch::key_gen(&master, &credentials, rng).unwrap();
        for hashed in &hashes {
            pch::unlock(&params, &key, &hashed.chameleon, &hashed.capsule).unwrap();
        }
        stored = Some(key.to_bytes());
    });

    // The stored key ends with three points for column 0 and for each attribute, and a checksum.
    let stored = stored.unwrap();
    let parts = stored[..stored.len() - 8].rchunks(48).take(3 * 11);
    let points = Vec::from_iter(parts.map(|bytes| G1Affine::deserialize_compressed(bytes).unwrap()));
    // The sums that `a and b` pairs, of which the pairing keeps `−2x`.
    let sum = |l: usize| G1Affine::from(points[30 + l] + points[27 + l] + points[24 + l]);
    let coordinates = points.iter().copied().chain((0..3).map(sum)).flat_map(|it| [it.x, -(it.x + it.x)]);
    let secrets = HashSet::<Vec<u8>>::from_iter(coordinates.map(limbs));
    let left = |memory: &[u8]| memory.windows(48).step_by(8).filter(|bytes| secrets.contains(*bytes)).count();
    assert_eq!(left(&freed_by(|| drop(std::hint::black_box(vec![points[0]])))), 1, "the search must find a point");
    assert_eq!(left(&freed), 0);
}
