//! A list for secret temporaries that leaves nothing on the heap.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};
use zeroize::Zeroize;

/// A `Vec` that wipes each buffer that it frees. A `Zeroizing<Vec<_>>` wipes only its last buffer, and needs items
/// that implement `Zeroize`.
pub(crate) struct ZeroizingVec<T>(Vec<T>);

impl<T> ZeroizingVec<T> {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self(Vec::with_capacity(capacity))
    }

    pub(crate) fn push(&mut self, item: T) {
        if self.0.len() == self.0.capacity() {
            let mut larger = Self::with_capacity(2 * self.0.len() + 1);
            larger.0.append(&mut self.0);
            *self = larger;
        }
        self.0.push(item);
    }
}

impl<T> Drop for ZeroizingVec<T> {
    fn drop(&mut self) {
        self.0.clear();
        self.0.spare_capacity_mut().zeroize();
    }
}

/// Takes over a `Vec`. It must never have grown, since its earlier buffers were freed without being wiped.
impl<T> From<Vec<T>> for ZeroizingVec<T> {
    fn from(items: Vec<T>) -> Self {
        Self(items)
    }
}

impl<T> FromIterator<T> for ZeroizingVec<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items = items.into_iter();
        let mut list = Self::with_capacity(items.size_hint().0);
        items.for_each(|item| list.push(item));
        list
    }
}

impl<T> Deref for ZeroizingVec<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for ZeroizingVec<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
