//! An allocator that wipes what it takes back.
//!
//! Wasm memory is never handed to the system, and arkworks keeps a key's points in lists that nothing else can reach.

use std::alloc::{GlobalAlloc, Layout, System};

struct Wiping;

// The default `realloc` moves a block through `alloc` and `dealloc`, so growing leaves no copy either.
unsafe impl GlobalAlloc for Wiping {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { block.write_bytes(0, layout.size()) };
        // The optimizer must not drop the write as dead.
        unsafe { System.dealloc(core::hint::black_box(block), layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Wiping = Wiping;
