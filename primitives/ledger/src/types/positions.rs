//! Sets of a lot's rows.

use super::*;

/// A row's place in its lot, from 0.
pub type Position = u32;

/// A set of positions below [`LIST_CAPACITY`]. Position `p` is bit `p % 8` of byte `p / 8` of its encoding.
#[derive(Clone, Copy, Default, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Positions([u64; (LIST_CAPACITY / u64::BITS) as usize]);

impl Positions {
    /// All positions of a lot with `count` rows.
    pub fn below(count: u32) -> Self {
        let word = |nth: usize| 1u64.unbounded_shl(count.saturating_sub(nth as u32 * u64::BITS)).wrapping_sub(1);
        Self(core::array::from_fn(word))
    }

    /// Whether it has this position.
    pub fn contains(&self, position: Position) -> bool {
        self.0.get((position / u64::BITS) as usize).is_some_and(|word| word >> (position % u64::BITS) & 1 == 1)
    }

    /// Adds a position. One that no lot can have is left out.
    pub fn insert(&mut self, position: Position) {
        if let Some(word) = self.0.get_mut((position / u64::BITS) as usize) {
            *word |= 1 << (position % u64::BITS);
        }
    }

    /// How many positions it has.
    pub fn len(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether `other` has all of its positions.
    pub fn is_subset(&self, other: &Self) -> bool {
        (*self - *other).is_empty()
    }

    /// Its positions, in order.
    pub fn iter(&self) -> impl Iterator<Item = Position> + use<> {
        let set = *self;
        (0..LIST_CAPACITY).filter(move |position| set.contains(*position))
    }

    fn combine(self, other: Self, words: impl Fn(u64, u64) -> u64) -> Self {
        Self(core::array::from_fn(|nth| words(self.0[nth], other.0[nth])))
    }
}

impl core::ops::BitOr for Positions {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.combine(other, |own, other| own | other)
    }
}

impl core::ops::BitAnd for Positions {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.combine(other, |own, other| own & other)
    }
}

impl core::ops::Sub for Positions {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(other, |own, other| own & !other)
    }
}

impl FromIterator<Position> for Positions {
    fn from_iter<I: IntoIterator<Item = Position>>(positions: I) -> Self {
        let mut set = Self::default();
        positions.into_iter().for_each(|position| set.insert(position));
        set
    }
}

impl core::fmt::Debug for Positions {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

#[test]
fn positions_are_bits_from_the_lowest() {
    for count in [0, 1, 63, 64, 65, LIST_CAPACITY - 1, LIST_CAPACITY, u32::MAX] {
        assert!(Positions::below(count).iter().eq(0..count.min(LIST_CAPACITY)), "{count}");
    }
    let (some, first) = (Positions::from_iter([0, 9, 1023, 1024]), Positions::below(10));
    let bytes = some.encode();
    assert_eq!((bytes.len(), bytes[0], bytes[1], bytes[127]), (128, 1, 2, 128));
    assert_eq!([some & first, some - first, some | first].map(|set| set.len()), [2, 1, 11]);
    assert!((some & first).is_subset(&first) && !some.is_subset(&first) && !some.contains(1024));
}
