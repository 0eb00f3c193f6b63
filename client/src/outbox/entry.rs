//! One file of the outbox.
//!
//! The file is `CDEDITOB`, a version byte, and frames. A frame is its length (`u32`, little-endian),
//! a SCALE-encoded [`Frame`] and that encoding's BLAKE2b-256 hash. Frames are only appended, and a
//! torn one ends the file. The program that works on an entry holds its lock.

use crate::{
    AccountId, Error, FileError, Result,
    chain::{Call, blake2_256},
    error::AtPath,
    storage::LockedFile,
};
use cdedit_primitives::{
    ledger::{BundleSizes, Commitment, Content, ContentId, Salt},
    pch::ChainId,
    policy::Policy,
};
use codec::{Decode, DecodeAll, Encode};
use rand::rngs::OsRng;
use std::{io, ops::Range, path::PathBuf, sync::Arc};

const MAGIC: &[u8; 8] = b"CDEDITOB";
/// Versions 1 and 2 have calls that the runtime has since merged, and do not mark their envelopes. Version 3 has no lots.
const VERSION: u8 = 4;
/// Frames are written together once they have this many bytes, since a lot has a thousand.
const BUFFER_BYTES: usize = 256 << 10;
const FIRST_FRAME: u64 = MAGIC.len() as u64 + 1;

/// Whose entry it is, and what for.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Heading {
    pub chain: ChainId,
    pub author: AccountId,
    /// The action, in words.
    pub about: String,
    /// On how many nodes the contents must be. With 0 it is two, where as many are listed.
    pub replicas: u32,
}

/// A hash of all that a user asked for, by which work knows an interrupted run of itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Intent([u8; 32]);

impl Intent {
    pub fn and(self, part: &[u8]) -> Self {
        Self(blake2_256(&[self.0, blake2_256(part).0].concat()).0)
    }
}

#[derive(Encode, Decode)]
enum Frame {
    Heading(Heading),
    Content(Salt, Vec<u8>),
    /// The call that registers the contents. A later one replaces it.
    Call(Call, Intent),
    Envelope(Salt, Vec<u8>),
    /// The contents that follow are a lot's, and have this author.
    Lot(AccountId),
}

/// Contents on their way to a node, with the call that registers them.
pub(crate) struct Entry {
    path: PathBuf,
    file: Box<dyn LockedFile>,
    /// The last frames, which the file does not have yet.
    unwritten: Vec<u8>,
    /// The file's length with those.
    length: u64,
    pub(super) version: u8,
    pub heading: Heading,
    /// The account under which the contents are registered.
    pub author: AccountId,
    contents: Vec<Saved>,
    sizes: BundleSizes,
    pub has_envelopes: bool,
    /// `None` until something may have been sent.
    pub call: Option<Call>,
    pub intent: Intent,
    /// The file into which the contents were copied as evidence.
    pub evidence: Option<PathBuf>,
    /// This process made the file, and has not wiped it.
    made_here: bool,
    /// It goes with the entry.
    pub(super) life: Arc<()>,
}

/// A content's place in the file.
struct Saved {
    id: ContentId,
    frame: Range<u64>,
    size: usize,
    /// About how many bytes it adds to a request that has the content before it.
    added: usize,
    /// Whom an envelope is for. Only the process that made the entry knows.
    audience: Option<Arc<(AccountId, Policy)>>,
}

impl Entry {
    /// Starts an entry in an empty file. `request` stands for what the user asked for, other than the contents.
    pub fn create(path: PathBuf, file: Box<dyn LockedFile>, heading: Heading, request: &[u8]) -> Result<Self> {
        let mut entry = Self::empty(path, file, heading.clone());
        entry.intent = Intent::default().and(&[&(heading.author, &heading.about).encode(), request].concat());
        entry.made_here = true;
        entry.file.append(&[&MAGIC[..], &[VERSION]].concat()).at("write", &entry.path)?;
        entry.append(&Frame::Heading(heading))?;
        Ok(entry)
    }

    /// An entry that no storage has, for contents that the caller answers for.
    pub fn in_memory(chain: ChainId, author: AccountId) -> Result<Self> {
        let heading = Heading { chain, author, about: String::new(), replicas: 0 };
        Self::create("memory".into(), Box::new(Vec::new()), heading, &[])
    }

    /// Gives the file back if it does not get as far as a call, so that nothing of it was sent.
    pub(super) fn read(path: PathBuf, file: Box<dyn LockedFile>) -> Result<Result<Self, Box<dyn LockedFile>>> {
        let mut start = [0; FIRST_FRAME as usize];
        if !read_at(&*file, &mut start, 0).at("read", &path)? || !start.starts_with(MAGIC) {
            return Ok(Err(file));
        }
        let [.., version] = start;
        if !(1..=VERSION).contains(&version) {
            return Err(FileError::NewerFormat { path, version: version.into() }.into());
        }
        let Some((Frame::Heading(heading), length)) = frame_at(&*file, FIRST_FRAME).at("read", &path)? else {
            return Ok(Err(file));
        };
        let mut entry = Self::empty(path, file, heading);
        (entry.length, entry.version, entry.has_envelopes) = (length, version, version == 2);
        while let Some((frame, end)) = frame_at(&*entry.file, entry.length).at("read", &entry.path)? {
            match frame {
                Frame::Heading(_) => break,
                Frame::Call(call, intent) => (entry.call, entry.intent) = (Some(call), intent),
                Frame::Lot(author) => entry.author = author,
                content => drop(entry.note(&content, entry.length..end, None)),
            }
            entry.length = end;
        }
        Ok(if entry.call.is_some() {
            Ok(entry)
        } else {
            Err(std::mem::replace(&mut entry.file, Box::new(Vec::new())))
        })
    }

    fn empty(path: PathBuf, file: Box<dyn LockedFile>, heading: Heading) -> Self {
        let (unwritten, contents, sizes, has_envelopes, call, intent, evidence, made_here, life) =
            Default::default();
        let (length, version, author) = (FIRST_FRAME, VERSION, heading.author);
        Self {
            path,
            file,
            unwritten,
            length,
            version,
            heading,
            author,
            contents,
            sizes,
            has_envelopes,
            call,
            intent,
            evidence,
            made_here,
            life,
        }
    }

    /// Makes the contents that are saved from now on those of the lot with this author.
    pub fn start_lot(&mut self, author: AccountId) -> Result<()> {
        self.author = author;
        self.append(&Frame::Lot(author))
    }

    pub fn name(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into()
    }

    pub fn ids(&self) -> Vec<ContentId> {
        self.contents.iter().map(|saved| saved.id).collect()
    }

    /// A content's length, and about how many bytes it adds to a request that has the one before it.
    pub fn size(&self, nth: usize) -> (usize, usize) {
        (self.contents[nth].size, self.contents[nth].added)
    }

    /// The owner and the readers of an envelope that this process has saved.
    #[cfg_attr(target_family = "wasm", expect(dead_code, reason = "only a home keeps evidence"))]
    pub fn audience(&self, nth: usize) -> Option<&(AccountId, Policy)> {
        self.contents[nth].audience.as_deref()
    }

    /// Saves a content under a fresh salt.
    pub fn add(&mut self, bytes: Vec<u8>) -> Result<Commitment> {
        self.add_salted(Salt::random(&mut OsRng), bytes, false)
    }

    /// Saves an envelope for this owner and these readers. `inside` stands for what it holds.
    pub fn add_envelope(
        &mut self,
        bytes: Vec<u8>,
        inside: Intent,
        audience: Arc<(AccountId, Policy)>,
    ) -> Result<Commitment> {
        self.intent = self.intent.and(&inside.0);
        self.save(Frame::Envelope(Salt::random(&mut OsRng), bytes), Some(audience))
    }

    /// Saves a content that a call has been prepared for.
    pub fn add_salted(&mut self, salt: Salt, bytes: Vec<u8>, is_envelope: bool) -> Result<Commitment> {
        self.intent = self.intent.and(&bytes);
        self.save(if is_envelope { Frame::Envelope(salt, bytes) } else { Frame::Content(salt, bytes) }, None)
    }

    fn save(&mut self, content: Frame, audience: Option<Arc<(AccountId, Policy)>>) -> Result<Commitment> {
        let start = self.length;
        self.append(&content).map(|()| self.note(&content, start..self.length, audience))
    }

    /// Lists the content whose frame lies at `place`.
    fn note(&mut self, frame: &Frame, place: Range<u64>, audience: Option<Arc<(AccountId, Policy)>>) -> Commitment {
        let (Frame::Content(salt, bytes) | Frame::Envelope(salt, bytes)) = frame else {
            unreachable!("it is a content")
        };
        let commitment = Commitment::new(salt, bytes);
        let id = ContentId::new(&self.author, &commitment);
        self.contents.push(Saved { id, frame: place, size: bytes.len(), added: self.sizes.add(bytes), audience });
        self.has_envelopes |= matches!(frame, Frame::Envelope(..));
        commitment
    }

    /// Saves the call, and syncs the entry. The call may be sent after this, and not before.
    pub async fn set_call(&mut self, call: Call) -> Result<()> {
        self.append(&Frame::Call(call.clone(), self.intent))?;
        self.flush()?;
        self.file.sync().await.at("write", &self.path)?;
        self.call = Some(call);
        Ok(())
    }

    pub fn content(&self, nth: usize) -> Result<Content<AccountId>> {
        Ok(self.contents_at(&[nth])?.remove(0))
    }

    pub fn contents(&self) -> Result<Vec<Content<AccountId>>> {
        (0..self.contents.len()).map(|nth| self.content(nth)).collect()
    }

    /// Contents that follow each other in the file take one read.
    pub fn contents_at(&self, positions: &[usize]) -> Result<Vec<Content<AccountId>>> {
        let (mut contents, written) = (Vec::new(), self.length - self.unwritten.len() as u64);
        let frame = |nth: &usize| self.contents[*nth].frame.clone();
        for run in
            positions.chunk_by(|one, next| frame(one).end == frame(next).start && frame(next).start != written)
        {
            let start = frame(&run[0]).start;
            let mut bytes = vec![0; (frame(&run[run.len() - 1]).end - start) as usize];
            match start.checked_sub(written) {
                Some(offset) => self.unwritten.read_at(&mut bytes, offset),
                None => self.file.read_at(&mut bytes, start),
            }
            .at("read", &self.path)?;
            for place in run.iter().map(frame) {
                match checked(&bytes[(place.start - start) as usize + 4..(place.end - start) as usize]) {
                    Some(Frame::Content(salt, bytes) | Frame::Envelope(salt, bytes)) => {
                        contents.push(Content { author: self.author, salt, bytes })
                    }
                    _ => return Err(Error::damaged(&self.path, "a content fails its checksum")),
                }
            }
        }
        Ok(contents)
    }

    /// Wipes an entry whose contents are stored, or never will be.
    pub async fn close(mut self) -> Result<()> {
        self.made_here = false;
        self.file.wipe().await.at("wipe", &self.path)
    }

    fn append(&mut self, frame: &Frame) -> Result<()> {
        let (start, length) = (self.unwritten.len(), frame.encoded_size());
        self.unwritten.reserve(4 + length + 32);
        (length as u32, frame).encode_to(&mut self.unwritten);
        self.unwritten.extend(blake2_256(&self.unwritten[start + 4..]).0);
        self.length += (self.unwritten.len() - start) as u64;
        if self.unwritten.len() < BUFFER_BYTES { Ok(()) } else { self.flush() }
    }

    fn flush(&mut self) -> Result<()> {
        self.file.append(&std::mem::take(&mut self.unwritten)).at("write", &self.path)
    }
}

/// An entry that this process started and never sent is wiped, with its evidence, whatever ends the work.
impl Drop for Entry {
    fn drop(&mut self) {
        if self.made_here && self.call.is_none() {
            // An entry that stays is wiped by whoever next looks at the outbox.
            drop((self.evidence.take().map(std::fs::remove_file), self.file.wipe()));
        }
    }
}

/// The frame at `offset`, and the offset after it.
fn frame_at(file: &dyn LockedFile, offset: u64) -> io::Result<Option<(Frame, u64)>> {
    let mut length = [0; 4];
    if !read_at(file, &mut length, offset)? {
        return Ok(None);
    }
    let length = u32::from_le_bytes(length) as usize;
    let end = offset + 4 + length as u64 + 32;
    if end > file.size()? {
        return Ok(None);
    }
    let mut bytes = vec![0; length + 32];
    let whole = read_at(file, &mut bytes, offset + 4)?;
    Ok(checked(&bytes).filter(|_| whole).map(|frame| (frame, end)))
}

/// The frame of an encoding and its hash.
fn checked(bytes: &[u8]) -> Option<Frame> {
    let (mut encoded, checksum) = bytes.split_last_chunk()?;
    (blake2_256(encoded).0 == *checksum).then(|| Frame::decode_all(&mut encoded).ok())?
}

/// Whether the file reaches far enough to fill `buffer`.
fn read_at(file: &dyn LockedFile, buffer: &mut [u8], offset: u64) -> io::Result<bool> {
    match file.read_at(buffer, offset) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(false),
        result => result.map(|()| true),
    }
}
