//! A pack: the small contents of one lot, in one file.
//!
//! ```text
//! pack  = length ‖ table ‖ slots ‖ table ‖ length      the table's length, as a little-endian u32
//! table = SCALE(Table) ‖ checksum
//! slot  = salt ‖ content, without the capsule that the table has
//! ```
//!
//! The table stands twice, since damage to its one copy would cost the whole lot. A slot is checked against its id.

use crate::{Author, Content};
use cdedit_primitives::{
    hashing::{Label, hash},
    ledger::{ContentId, Height, Salt, shared_capsule},
};
use codec::{Decode, DecodeAll, Encode};
use std::{collections::HashMap, fs::File, io, ops::Range, os::unix::fs::FileExt, path::Path};

const LENGTH_BYTES: u64 = 4;
const CHECKSUM_BYTES: usize = 32;
const SALT_BYTES: usize = size_of::<Salt>();

/// What a pack has.
#[derive(Encode, Decode)]
pub(crate) struct Table {
    /// The best height when the last of its contents was accepted.
    pub accepted: Height,
    pub author: Author,
    /// What all of its contents start with, if they are envelopes with one capsule.
    capsule: Vec<u8>,
    /// The id and the length of each slot, in order.
    slots: Vec<(ContentId, u32)>,
}

impl Table {
    pub fn ids(&self) -> impl Iterator<Item = ContentId> + '_ {
        self.slots.iter().map(|(id, _)| *id)
    }

    /// Each content's id and length.
    pub fn sizes(&self) -> impl Iterator<Item = (ContentId, u32)> + '_ {
        let shared = self.capsule.len() as u32;
        self.slots.iter().map(move |(id, length)| (*id, (length + shared).saturating_sub(SALT_BYTES as u32)))
    }
}

/// A pack that is open.
pub(crate) struct Pack {
    file: File,
    pub table: Table,
    /// Where the first slot starts.
    start: u64,
    /// Whether the file is just as long as its table says, and starts with that table.
    pub is_intact: bool,
}

impl Pack {
    /// The bytes of a pack, and its table. `ids` are those of the contents.
    pub fn encode(author: Author, accepted: Height, ids: &[ContentId], contents: &[Content]) -> (Vec<u8>, Table) {
        let capsule = shared_capsule(contents);
        let lengths = contents.iter().map(|content| (SALT_BYTES + content.bytes.len() - capsule.len()) as u32);
        let table =
            Table { accepted, author, capsule: capsule.into(), slots: ids.iter().copied().zip(lengths).collect() };
        let mut checked = table.encode();
        checked.extend(hash(Label::CHECKSUM, &[&checked]));
        let length = (checked.len() as u32).to_le_bytes();
        let slots = contents.iter().flat_map(|content| [&content.salt.0[..], &content.bytes[capsule.len()..]]);
        let parts = Vec::from_iter([&length[..], &checked].into_iter().chain(slots).chain([&checked[..], &length]));
        (parts.concat(), table)
    }

    /// `None` if there is no such file. The error is of the kind `InvalidData` if neither table is sound.
    pub fn open(path: &Path, author: &Author) -> io::Result<Option<Self>> {
        let file = match File::open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            file => file?,
        };
        let size = file.metadata()?.len();
        let table = |is_first| read_table(&file, size, is_first).filter(|(table, _)| table.author == *author);
        let first = table(true);
        let has_first = first.is_some();
        let Some((table, length)) = first.or_else(|| table(false)) else {
            ensure_readable(&file)?;
            return Err(io::Error::new(io::ErrorKind::InvalidData, "the pack's table is damaged"));
        };
        let (start, slots) = (LENGTH_BYTES + length, table.slots.iter().map(|(_, it)| u64::from(*it)).sum::<u64>());
        Ok(Some(Self { file, table, start, is_intact: has_first && size == 2 * start + slots }))
    }

    /// What the slot of each id has, unchecked. `None` where the pack has no slot, or the slot cannot be read.
    pub fn read(&self, ids: &[ContentId]) -> Vec<Option<Content>> {
        let places = self.places(ids);
        let start = places.iter().flatten().map(|place| place.start).min().unwrap_or(0);
        let span = read_at(&self.file, start..places.iter().flatten().map(|place| place.end).max().unwrap_or(0));
        let content = |slot: &[u8]| {
            let (salt, rest) = slot.split_first_chunk()?;
            Some(Content {
                author: self.table.author,
                salt: Salt(*salt),
                bytes: [&self.table.capsule, rest].concat(),
            })
        };
        let read = |place: Range<u64>| match &span {
            Some(span) => content(&span[(place.start - start) as usize..(place.end - start) as usize]),
            // One bad sector must not cost the slots beside it.
            None => content(&read_at(&self.file, place)?),
        };
        places.into_iter().map(|place| read(place?)).collect()
    }

    /// Fails if the disk does not give all of the file just now.
    pub fn ensure_readable(&self) -> io::Result<()> {
        ensure_readable(&self.file)
    }

    /// Overwrites the slots of these ids where they are, and syncs them.
    pub fn zero(&self, path: &Path, ids: &[ContentId]) -> io::Result<()> {
        let file = File::options().write(true).open(path)?;
        for place in self.places(ids).into_iter().flatten() {
            file.write_all_at(&vec![0; (place.end - place.start) as usize], place.start)?;
        }
        file.sync_data()
    }

    fn places(&self, ids: &[ContentId]) -> Vec<Option<Range<u64>>> {
        let mut end = self.start;
        let slots = self.table.slots.iter().map(|(id, length)| {
            end += u64::from(*length);
            (id, end - u64::from(*length)..end)
        });
        let places: HashMap<_, _> = slots.collect();
        ids.iter().map(|id| places.get(id).cloned()).collect()
    }
}

/// The first or the last table of a file of this size, and its length.
fn read_table(file: &File, size: u64, is_first: bool) -> Option<(Table, u64)> {
    let at = if is_first { 0 } else { size.checked_sub(LENGTH_BYTES)? };
    let length = u64::from(u32::from_le_bytes(read_at(file, at..at + LENGTH_BYTES)?.try_into().ok()?));
    let start = if is_first { LENGTH_BYTES } else { at.checked_sub(length)? };
    let bytes = (start + length <= size).then(|| read_at(file, start..start + length))??;
    let (mut encoded, checksum) = bytes.split_last_chunk::<CHECKSUM_BYTES>()?;
    (hash(Label::CHECKSUM, &[encoded]) == *checksum)
        .then(|| Some((Table::decode_all(&mut encoded).ok()?, length)))?
}

fn ensure_readable(file: &File) -> io::Result<()> {
    io::copy(&mut io::BufReader::with_capacity(1 << 18, file), &mut io::sink()).map(drop)
}

fn read_at(file: &File, range: Range<u64>) -> Option<Vec<u8>> {
    let mut bytes = vec![0; (range.end - range.start) as usize];
    file.read_exact_at(&mut bytes, range.start).ok().map(|()| bytes)
}
