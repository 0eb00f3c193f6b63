//! One file of the outbox.
//!
//! The file is `CDEDITOB`, a version byte, and frames. A frame is its length (`u32`, little-endian),
//! a SCALE-encoded [`Frame`] and that encoding's BLAKE2b-256 hash. Frames are only appended, and a
//! torn one ends the file. The process that works on an entry holds its file lock.

use super::Kept;
use crate::{
    AccountId, Error, Result,
    chain::{Call, blake2_256},
    error::AtPath,
    files::{self, NewFile},
};
use cdedit_primitives::{
    ledger::{Commitment, Content, ContentId, Salt},
    pch::ChainId,
    policy::Policy,
};
use codec::{Decode, DecodeAll, Encode};
use rand::{Rng, rngs::OsRng};
use std::{
    fs::{File, TryLockError},
    io::{self, Write},
    os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt},
    path::{Path, PathBuf},
};

pub(super) const EXTENSION: &str = "entry";
const MAGIC: &[u8; 8] = b"CDEDITOB";
const VERSION: u8 = 1;
/// The same frames. The first release refuses it, since it would upload the envelopes to any node.
const VERSION_WITH_ENVELOPES: u8 = 2;
const FIRST_FRAME: u64 = MAGIC.len() as u64 + 1;

/// Whose entry it is, and what for.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Heading {
    pub chain: ChainId,
    pub author: AccountId,
    /// The command, in words.
    pub about: String,
    /// On how many nodes the contents must be. With 0 it is two, where as many are listed.
    pub replicas: u32,
}

/// A hash of all that a user asked for, by which a command knows an interrupted run of itself.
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
}

/// Contents on their way to a node, with the call that registers them.
pub(crate) struct Entry {
    path: PathBuf,
    file: File,
    length: u64,
    pub heading: Heading,
    contents: Vec<Saved>,
    pub has_envelopes: bool,
    /// `None` until something may have been sent.
    pub call: Option<Call>,
    pub intent: Intent,
    /// The file into which the contents were copied as evidence.
    evidence: Option<PathBuf>,
    /// This process made the file, and has not wiped it.
    made_here: bool,
}

/// A content's place in the file.
struct Saved {
    id: ContentId,
    offset: u64,
    size: usize,
    /// Whom an envelope is for. Only the process that made the entry knows.
    private: Option<(AccountId, Policy)>,
}

/// What [`Entry::open`] found.
pub(super) enum Found {
    /// No process works on it, and the caller now holds its lock.
    Abandoned(Box<Entry>),
    /// Another process works on it.
    Busy(File),
    /// It is gone, or was a scrap that has now been wiped.
    Nothing,
}

impl Entry {
    /// Starts an entry. `request` stands for what the user asked for, other than the contents.
    pub fn create(directory: &Path, heading: Heading, request: impl Encode) -> Result<Self> {
        let (path, file) = loop {
            let path = directory.join(format!("{:016x}.{EXTENSION}", OsRng.r#gen::<u64>()));
            files::create_directory_of(&path)?;
            let file = File::options().read(true).write(true).create_new(true).mode(0o600).open(&path);
            let file = file.and_then(|file| file.lock().map(|()| file)).at("write", &path)?;
            // Before it was locked, another process may have taken it for a scrap.
            if file.metadata().at("write", &path)?.nlink() > 0 {
                break (path, file);
            }
        };
        file.write_all_at(&[&MAGIC[..], &[VERSION]].concat(), 0).at("write", &path)?;
        let intent = Intent::default().and(&(heading.author, &heading.about, request).encode());
        let mut entry = Self::empty(path, file, heading.clone());
        (entry.intent, entry.made_here) = (intent, true);
        entry.append(&Frame::Heading(heading))?;
        Ok(entry)
    }

    pub(super) fn open(path: &Path) -> Result<Found> {
        let file = match File::options().read(true).write(true).open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Found::Nothing),
            file => file.at("read", path)?,
        };
        match file.try_lock() {
            Ok(()) if file.metadata().at("read", path)?.nlink() == 0 => return Ok(Found::Nothing),
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Ok(Found::Busy(file)),
            Err(TryLockError::Error(error)) => return Err(error).at("lock", path),
        }
        match Self::read(path, &file)? {
            Some(entry) => Ok(Found::Abandoned(entry.into())),
            None => files::wipe(&file, path).map(|()| Found::Nothing),
        }
    }

    /// `None` if the file does not get as far as a call, so that nothing of it was sent.
    pub(super) fn read(path: &Path, file: &File) -> Result<Option<Self>> {
        let mut start = [0; FIRST_FRAME as usize];
        if !read_at(file, &mut start, 0).at("read", path)? || !start.starts_with(MAGIC) {
            return Ok(None);
        }
        let [.., version] = start;
        if ![VERSION, VERSION_WITH_ENVELOPES].contains(&version) {
            return Err(Error::NewerFormat { path: path.into(), version: version.into() });
        }
        let Some((Frame::Heading(heading), length)) = frame_at(file, FIRST_FRAME).at("read", path)? else {
            return Ok(None);
        };
        // The clone shares the lock.
        let mut entry = Self::empty(path.into(), file.try_clone().at("read", path)?, heading);
        (entry.length, entry.has_envelopes) = (length, version == VERSION_WITH_ENVELOPES);
        while let Some((frame, end)) = frame_at(file, entry.length).at("read", path)? {
            match frame {
                Frame::Heading(_) => break,
                Frame::Content(salt, bytes) => {
                    let id = ContentId::new(&entry.heading.author, &Commitment::new(&salt, &bytes));
                    entry.contents.push(Saved { id, offset: entry.length, size: bytes.len(), private: None });
                }
                Frame::Call(call, intent) => (entry.call, entry.intent) = (Some(call), intent),
            }
            entry.length = end;
        }
        Ok(entry.call.is_some().then_some(entry))
    }

    fn empty(path: PathBuf, file: File, heading: Heading) -> Self {
        let (contents, has_envelopes, call, intent, evidence) = Default::default();
        Self {
            path,
            file,
            length: FIRST_FRAME,
            heading,
            contents,
            has_envelopes,
            call,
            intent,
            evidence,
            made_here: false,
        }
    }

    pub fn name(&self) -> String {
        files::stem(&self.path)
    }

    pub fn ids(&self) -> Vec<ContentId> {
        self.contents.iter().map(|saved| saved.id).collect()
    }

    pub fn size(&self, nth: usize) -> usize {
        self.contents[nth].size
    }

    /// Saves a content under a fresh salt.
    pub fn add(&mut self, bytes: Vec<u8>) -> Result<Commitment> {
        self.add_salted(Salt::random(&mut OsRng), bytes)
    }

    /// Saves an envelope for this owner and these readers. `inside` stands for what it holds.
    pub fn add_envelope(
        &mut self,
        bytes: Vec<u8>,
        inside: Intent,
        private: (AccountId, Policy),
    ) -> Result<Commitment> {
        if !std::mem::replace(&mut self.has_envelopes, true) {
            self.file.write_all_at(&[VERSION_WITH_ENVELOPES], FIRST_FRAME - 1).at("write", &self.path)?;
        }
        self.intent = self.intent.and(&inside.0);
        self.save(Salt::random(&mut OsRng), bytes, Some(private))
    }

    fn add_salted(&mut self, salt: Salt, bytes: Vec<u8>) -> Result<Commitment> {
        self.intent = self.intent.and(&bytes);
        self.save(salt, bytes, None)
    }

    fn save(&mut self, salt: Salt, bytes: Vec<u8>, private: Option<(AccountId, Policy)>) -> Result<Commitment> {
        let commitment = Commitment::new(&salt, &bytes);
        let id = ContentId::new(&self.heading.author, &commitment);
        self.contents.push(Saved { id, offset: self.length, size: bytes.len(), private });
        self.append(&Frame::Content(salt, bytes))?;
        Ok(commitment)
    }

    /// Saves the call, and syncs the entry. The call may be sent after this, and not before.
    pub fn set_call(&mut self, call: Call) -> Result<()> {
        self.append(&Frame::Call(call.clone(), self.intent))?;
        self.file.sync_data().at("write", &self.path)?;
        self.call = Some(call);
        files::sync_directory_of(&self.path)
    }

    pub fn content(&self, nth: usize) -> Result<Content<AccountId>> {
        match frame_at(&self.file, self.contents[nth].offset).at("read", &self.path)? {
            Some((Frame::Content(salt, bytes), _)) => Ok(Content { author: self.heading.author, salt, bytes }),
            _ => Err(Error::Damaged { path: self.path.clone(), cause: "a content fails its checksum".into() }),
        }
    }

    /// Copies the contents and their salts into a new file, as JSON Lines.
    pub fn keep_evidence(&mut self, path: &Path) -> Result<()> {
        let mut file = NewFile::create(path)?;
        for (nth, saved) in self.contents.iter().enumerate() {
            let kept = Kept { content: self.content(nth)?, private: saved.private.clone() };
            writeln!(file, "{}", kept.to_json(self.heading.chain)).at("write", path)?;
        }
        file.finish()?;
        self.evidence = Some(path.into());
        Ok(())
    }

    /// Wipes an entry whose contents are stored.
    pub fn close(mut self) -> Result<()> {
        self.evidence = None;
        self.discard()
    }

    /// Wipes an entry whose contents never will be stored, and their evidence.
    pub fn discard(mut self) -> Result<()> {
        self.wipe()
    }

    fn wipe(&mut self) -> Result<()> {
        self.made_here = false;
        if let Some(path) = self.evidence.take() {
            std::fs::remove_file(&path).at("remove", &path)?;
        }
        files::wipe(&self.file, &self.path)
    }

    fn append(&mut self, frame: &Frame) -> Result<()> {
        let encoded = frame.encode();
        for part in [&(encoded.len() as u32).to_le_bytes()[..], &encoded, &blake2_256(&encoded).0] {
            self.file.write_all_at(part, self.length).at("write", &self.path)?;
            self.length += part.len() as u64;
        }
        Ok(())
    }
}

/// An entry that this process started and never sent is wiped, whatever ends the command.
impl Drop for Entry {
    fn drop(&mut self) {
        if self.made_here && self.call.is_none() {
            // A file that stays is wiped as a scrap by the next command.
            let _ = self.wipe();
        }
    }
}

/// The frame at `offset`, and the offset after it.
fn frame_at(file: &File, offset: u64) -> io::Result<Option<(Frame, u64)>> {
    let mut length = [0; 4];
    if !read_at(file, &mut length, offset)? {
        return Ok(None);
    }
    let length = u32::from_le_bytes(length) as usize;
    let end = offset + 4 + length as u64 + 32;
    if end > file.metadata()?.len() {
        return Ok(None);
    }
    let mut bytes = vec![0; length + 32];
    let whole = read_at(file, &mut bytes, offset + 4)?;
    let (mut encoded, checksum) = bytes.split_at(length);
    let intact = whole && blake2_256(encoded).0 == checksum;
    Ok(intact.then(|| Frame::decode_all(&mut encoded).ok()).flatten().map(|frame| (frame, end)))
}

/// Whether the file reaches far enough to fill `buffer`.
fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<bool> {
    match file.read_exact_at(buffer, offset) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(false),
        result => result.map(|()| true),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    fn start(directory: &Path) -> Entry {
        let heading =
            Heading { chain: ChainId([1; 32]), author: [2; 32].into(), about: "submit".into(), replicas: 1 };
        let mut entry = Entry::create(directory, heading, 9u8).unwrap();
        entry.add_salted(Salt([3; 32]), b"hello".to_vec()).unwrap();
        entry
    }

    fn sent(directory: &Path) -> (PathBuf, Vec<u8>) {
        let mut entry = start(directory);
        entry.set_call(Call::cdedit("submit_immutable", [4u8; 32])).unwrap();
        (entry.path.clone(), fs::read(&entry.path).unwrap())
    }

    #[test]
    fn the_format_is_frozen() {
        let directory = tempfile::tempdir().unwrap();
        let (path, bytes) = sent(directory.path());
        assert_eq!(hex::encode(bytes), include_str!("entry-v1.hex").replace('\n', ""));
        let Found::Abandoned(entry) = Entry::open(&path).unwrap() else { panic!("not abandoned") };
        let content = entry.content(0).unwrap();
        assert_eq!((content.id(), &content.bytes[..]), (entry.ids()[0], &b"hello"[..]));
        assert_eq!(entry.call.as_ref().unwrap().name(), "submit_immutable");
    }

    #[test]
    fn an_entry_in_use_is_left_alone_and_wiped_if_never_sent() {
        let directory = tempfile::tempdir().unwrap();
        let entry = start(directory.path());
        let path = entry.path.clone();
        let Found::Busy(file) = Entry::open(&path).unwrap() else { panic!("not busy") };
        assert!(Entry::read(&path, &file).unwrap().is_none() && path.exists());
        drop(entry);
        assert!(!path.exists());
    }

    #[test]
    fn an_entry_cut_anywhere_before_its_call_ends_is_a_scrap() {
        let directory = tempfile::tempdir().unwrap();
        let (path, bytes) = sent(directory.path());
        for length in (0..bytes.len()).step_by(7) {
            fs::write(&path, &bytes[..length]).unwrap();
            assert!(matches!(Entry::open(&path).unwrap(), Found::Nothing) && !path.exists(), "{length}");
        }
    }

    #[test]
    fn an_entry_with_an_envelope_is_of_the_second_version() {
        let directory = tempfile::tempdir().unwrap();
        let mut entry = start(directory.path());
        entry.add_envelope(b"sealed".to_vec(), Intent::default(), ([2; 32].into(), "a".parse().unwrap())).unwrap();
        entry.set_call(Call::cdedit("submit_private", ())).unwrap();
        let path = entry.path.clone();
        drop(entry);
        assert_eq!(fs::read(&path).unwrap()[MAGIC.len()], 2);
        let Found::Abandoned(entry) = Entry::open(&path).unwrap() else { panic!("not abandoned") };
        assert!(entry.has_envelopes && entry.content(1).unwrap().bytes == b"sealed");
    }

    #[test]
    fn a_newer_entry_is_refused_and_kept() {
        let directory = tempfile::tempdir().unwrap();
        let (path, mut bytes) = sent(directory.path());
        bytes[MAGIC.len()] = 3;
        fs::write(&path, &bytes).unwrap();
        assert!(matches!(Entry::open(&path), Err(Error::NewerFormat { version: 3, .. })));
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
}
