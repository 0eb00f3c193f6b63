//! Cuts an export into frames.

use super::{
    Fault, MAGIC, MAX_FRAME_BYTES, NEWEST_VERSION, PREAMBLE_BYTES, VERSION, Verified, checker::FrameChecker,
};
use alloc::{boxed::Box, vec::Vec};
use cdedit_crypto::curve::Curve;
use codec::{Decode, DecodeAll, Encode};
use core::marker::PhantomData;

/// Checks an export as its bytes arrive, and keeps at most one frame of them.
pub struct Verifier<A, C> {
    buffer: Vec<u8>,
    /// Where in the file `buffer` starts.
    offset: u64,
    stage: Stage<A>,
    curve: PhantomData<C>,
}

enum Stage<A> {
    Preamble,
    Frames(Box<FrameChecker<A>>),
    Done(Result<Verified, Fault>),
}

impl<A, C> Default for Verifier<A, C> {
    fn default() -> Self {
        Self { buffer: Vec::new(), offset: 0, stage: Stage::Preamble, curve: PhantomData }
    }
}

impl<A: Encode + Decode + Clone + PartialEq, C: Curve> Verifier<A, C> {
    /// Takes the next bytes of the file, in pieces of any size. A fault is final.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.consume(bytes).inspect_err(|fault| self.stage = Stage::Done(Err(fault.clone())))
    }

    /// The verdict, once the whole file has been fed. Absent contents are listed.
    pub fn report(self) -> Result<Verified, Fault> {
        match self.stage {
            Stage::Done(result) => result,
            Stage::Preamble if !self.buffer.starts_with(&MAGIC) => Err(Fault::NotAnExport),
            _ => Err(Fault::Truncated(self.offset + self.buffer.len() as u64)),
        }
    }

    fn consume(&mut self, mut bytes: &[u8]) -> Result<(), Fault> {
        while !bytes.is_empty() {
            let (taken, rest) = bytes.split_at((self.wanted()? - self.buffer.len()).min(bytes.len()));
            self.buffer.extend_from_slice(taken);
            bytes = rest;
            if self.buffer.len() == self.wanted()? {
                self.read_buffer()?;
                self.offset += self.buffer.len() as u64;
                self.buffer.clear();
            }
        }
        Ok(())
    }

    /// How long the buffer must grow, as far as can be told yet.
    fn wanted(&self) -> Result<usize, Fault> {
        match (&self.stage, self.buffer.first_chunk().map(|length| u32::from_le_bytes(*length) as usize)) {
            (Stage::Done(Ok(_)), _) => Err(Fault::Trailing(self.offset)),
            (Stage::Done(Err(fault)), _) => Err(fault.clone()),
            (Stage::Preamble, _) => Ok(PREAMBLE_BYTES),
            (Stage::Frames(_), None) => Ok(4),
            (Stage::Frames(_), Some(length @ ..=MAX_FRAME_BYTES)) => Ok(4 + length),
            (Stage::Frames(_), Some(_)) => Err(Fault::Malformed(self.offset)),
        }
    }

    fn read_buffer(&mut self) -> Result<(), Fault> {
        let Stage::Frames(checker) = &mut self.stage else {
            let checker = match DecodeAll::decode_all(&mut &self.buffer[..]) {
                Ok((MAGIC, format @ VERSION..=NEWEST_VERSION, chain)) => FrameChecker::new(format, chain),
                Ok((MAGIC, version, _)) => return Err(Fault::UnknownVersion(version)),
                _ => return Err(Fault::NotAnExport),
            };
            self.stage = Stage::Frames(checker.into());
            return Ok(());
        };
        if let Some(verified) = checker.take::<C>(&self.buffer[4..], self.offset)? {
            self.stage = Stage::Done(Ok(verified));
        }
        Ok(())
    }
}
