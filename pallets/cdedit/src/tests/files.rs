//! Writes the mock's ledger as an export, and reads one.

use super::*;
use cdedit_primitives::{
    curve::Native,
    export::{self, Absence, ExtendedFrame, Fault, Frame, Verified, Verifier},
};

/// The frames of an export in this format, with their lengths. A content that the store lacks is missing.
pub fn export_frames(format: u32) -> Vec<Vec<u8>> {
    let facts = (0..).map_while(AuthorityLog::<Test>::get).map(|logged| logged.entry);
    let (mut facts, mut frames) = (facts.filter(|_| format > 1).peekable(), Vec::new());
    for index in 0..=Head::<Test>::get().length {
        while let Some(fact) = facts.next_if(|fact| fact.history == index) {
            frames.push(ExtendedFrame::Authority(fact).to_bytes());
        }
        let Some(entry) = Ledger::entry(index) else { break };
        let capsule = entry
            .action
            .capsule()
            .map(|target| Frame::Capsule(target, Capsules::<Test>::get(target).unwrap().into()));
        frames.extend([Frame::Entry(entry)].into_iter().chain(capsule).map(|frame| frame.to_bytes()));
    }
    let mut missing = std::collections::BTreeMap::new();
    for (id, _) in all_contents().into_iter().filter(|(_, info)| info.live) {
        match STORE.with_borrow(|store| store.get(&id).cloned()) {
            Some(content) => frames.push(Frame::Content(content).to_bytes()),
            None => drop(missing.insert(id, Absence::Missing)),
        }
    }
    let (chain, history) = (Ledger::chain(), Head::<Test>::get());
    if format == 1 {
        frames.push(Frame::<u64>::end(chain, history).to_bytes());
    } else {
        frames.extend(missing.iter().map(|(id, absence)| ExtendedFrame::Absent(*id, *absence).to_bytes()));
        frames.push(ExtendedFrame::end_of(format, chain, history, Ledger::authority_head(), &missing).to_bytes());
    }
    frames
}

pub fn file_of(format: u32, frames: &[Vec<u8>]) -> Vec<u8> {
    [export::preamble_of(format, Ledger::chain()), frames.concat()].concat()
}

pub fn export_file(format: u32) -> Vec<u8> {
    file_of(format, &export_frames(format))
}

pub fn examine(bytes: &[u8]) -> Result<Verified, Fault> {
    let mut verifier = Verifier::<u64, Native>::default();
    bytes.chunks(97).try_for_each(|piece| verifier.feed(piece))?;
    verifier.report()
}
