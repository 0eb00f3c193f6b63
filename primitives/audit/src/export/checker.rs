//! Checks an export's frames against each other.

use super::{Absence, Absent, ExtendedFrame, Fault, Frame, Summary, VERSION, Verified};
use crate::audit::Replay;
use alloc::{collections::BTreeMap, vec::Vec};
use cdedit_crypto::{curve::Curve, pch::ChainId};
use cdedit_ledger::types::*;
use codec::{Decode, DecodeAll, Encode};

/// Writers of format 1 read the history in pages of this many entries, and could stop after any full page. So such
/// a file may end within a call, unless it is shorter than a page.
const FORMAT_1_PAGE_ENTRIES: u64 = 512;

pub(super) struct FrameChecker<A> {
    format: u32,
    replay: Replay<A>,
    /// Whether the export has held each content, by its number. It may end early.
    is_held: Vec<bool>,
    /// The number after that of the last content. An export mostly has them in order.
    next: usize,
    declared: BTreeMap<ContentId, Absence>,
}

impl<A: Encode + Decode + Clone + PartialEq> FrameChecker<A> {
    pub fn new(format: u32, chain: ChainId) -> Self {
        Self { format, replay: Replay::new(chain), is_held: Vec::new(), next: 0, declared: BTreeMap::new() }
    }

    /// Checks the next frame, and returns the verdict if it is the last.
    pub fn take<C: Curve>(&mut self, frame: &[u8], offset: u64) -> Result<Option<Verified>, Fault> {
        let is_last = match Frame::decode_all(&mut &frame[..]) {
            Ok(Frame::End(..)) if self.format != VERSION => return Err(Fault::Malformed(offset)),
            Ok(frame) => self.take_frame::<C>(frame, offset)?,
            Err(_) => {
                let supplement = ExtendedFrame::decode_all(&mut &frame[..]).ok().filter(|_| self.format != VERSION);
                self.take_supplement::<C>(supplement.ok_or(Fault::Malformed(offset))?, offset)?
            }
        };
        is_last.then(|| self.conclude()).transpose()
    }

    fn take_frame<C: Curve>(&mut self, frame: Frame<A>, offset: u64) -> Result<bool, Fault> {
        match frame {
            Frame::Entry(entry) => {
                let index = self.replay.head().length;
                self.replay.apply::<C>(&entry).map_err(|flaw| Fault::Entry { index, flaw })?;
            }
            Frame::Capsule(target, capsule) => {
                self.replay.attach(target, &capsule).map_err(|flaw| Fault::of_capsule(target, flaw))?;
            }
            Frame::Content(content) => {
                let number = self.expect_content(&content.id(), offset)?;
                let (record, author) = self.replay.contents().source(number);
                if *author != content.author {
                    return Err(Fault::ContentAuthor(offset));
                }
                if !self.replay.could_hold(record, &content.bytes) {
                    return Err(Fault::NoEnvelope(offset));
                }
                self.is_held.resize(self.replay.contents().count(), false);
                (self.is_held[number], self.next) = (true, number + 1);
            }
            end @ Frame::End(..) => {
                let is_right = end == Frame::end(self.replay.chain(), self.replay.head());
                return is_right.then_some(true).ok_or(Fault::HistoryHash);
            }
        }
        Ok(false)
    }

    fn take_supplement<C: Curve>(&mut self, supplement: ExtendedFrame, offset: u64) -> Result<bool, Fault> {
        let (chain, history, authority) = (self.replay.chain(), self.replay.head(), self.replay.authority_head());
        match supplement {
            ExtendedFrame::Authority(entry) => {
                let index = authority.length;
                self.replay.apply_authority::<C>(&entry).map_err(|flaw| Fault::Authority { index, flaw })?;
            }
            ExtendedFrame::Absent(id, absence) => {
                self.expect_content(&id, offset)?;
                self.declared.insert(id, absence);
            }
            ExtendedFrame::End(_, claimed, _) if claimed != authority => return Err(Fault::AuthorityHash),
            end @ ExtendedFrame::End(..) => {
                let is_right = end == ExtendedFrame::end_of(self.format, chain, history, authority, &self.declared);
                return is_right.then_some(true).ok_or(Fault::HistoryHash);
            }
        }
        Ok(false)
    }

    /// Returns the number of a live content that has neither come nor been declared.
    fn expect_content(&self, id: &ContentId, offset: u64) -> Result<usize, Fault> {
        let contents = self.replay.contents();
        let is_new =
            |number: &usize| contents.is_live(*number) && !self.holds(*number) && !self.declared.contains_key(id);
        contents.number_near(id, self.next).filter(is_new).ok_or(Fault::Content(offset))
    }

    fn holds(&self, number: usize) -> bool {
        self.is_held.get(number) == Some(&true)
    }

    fn conclude(&self) -> Result<Verified, Fault> {
        let (replay, history) = (&self.replay, self.replay.head());
        if self.format != VERSION || history.length < FORMAT_1_PAGE_ENTRIES {
            replay.conclude().map_err(Fault::Unfinished)?;
        }
        if let Some(target) = replay.capsule_due() {
            return Err(Fault::CapsuleMissing(target));
        }
        let table = replay.contents();
        let held = || (0..self.is_held.len()).filter(|number| self.holds(*number));
        let named = held().chain(self.declared.keys().filter_map(|id| table.number(id)));
        if let Some(id) = named.filter(|number| !table.is_live(*number)).map(|number| table.id(number)).min() {
            return Err(Fault::ContentErased(id));
        }
        let lacking = table.live().filter(|number| !self.holds(*number));
        let mut lacking = Vec::from_iter(lacking.map(|number| (table.id(number), table.source(number).0)));
        lacking.sort_unstable();
        let absent = lacking.into_iter().map(|(id, record)| {
            // Format 1 cannot declare a content absent, so one that it leaves out counts as missing.
            let absence = self.declared.get(&id).copied().or((self.format == VERSION).then_some(Absence::Missing));
            Ok(Absent { content: id, record, absence: absence.ok_or(Fault::ContentUndeclared { id, record })? })
        });
        let ((records, blocks, edits), contents) = (replay.counts(), held().count() as u64);
        Ok(Verified {
            format: self.format,
            summary: Summary { chain: replay.chain(), history, records, blocks, edits, contents },
            authority: replay.authority_head(),
            governed_since: replay.governed_since(),
            absent: absent.collect::<Result<Vec<_>, _>>()?,
        })
    }
}
