//! Bringing the disk into line with the finalized chain.

use crate::{Author, Chain, Error, LOG, MAX_IDS, Store, Tips};
use cdedit_primitives::ledger::{ContentId, EntryIndex, Height};
use std::{collections::HashSet, sync::atomic::Ordering};

/// How far finality must pass the height at which a file was accepted before the file is deleted
/// for having an unknown id. Until then its call may still come back from an abandoned fork.
pub const ORPHAN_GRACE: Height = 3600;

/// How far the store has followed the finalized history.
#[derive(Default)]
pub(crate) struct Progress {
    next: EntryIndex,
    /// Dead ids whose bytes the disk would not give up.
    unerased: Vec<ContentId>,
}

impl<C: Chain, P: Clone + Eq> Store<C, P> {
    /// Follows the finalized history to its end: erases what died, and wants what is live and not
    /// held. The history is whole in every state, so it does not matter how the node got there.
    pub fn reconcile(&self) -> Result<(), Error> {
        let mut progress = self.progress.lock();
        let (mut dead, mut outcome) = (std::mem::take(&mut progress.unerased), Ok(()));
        loop {
            let page = self.follow_page(progress.next, &mut dead);
            outcome = self.erase(&dead).and(outcome);
            progress.unerased.extend(dead.drain(..).filter(|id| !self.disk.has_erased(id)));
            let (next, reached) = page?;
            progress.next = next;
            if let Some(height) = reached {
                return outcome.map(|()| self.reconciled.store(height, Ordering::Relaxed));
            }
        }
    }

    /// Wants what a page of the history made live, and adds to `dead` what it ended. Returns where the next page starts,
    /// and the finalized height if this was the last.
    fn follow_page(
        &self,
        from: EntryIndex,
        dead: &mut Vec<ContentId>,
    ) -> Result<(EntryIndex, Option<Height>), Error> {
        // Taken anew for each page, since a syncing node soon prunes old state.
        let finalized = self.chain().tips().finalized;
        let page = self.chain().changes(finalized, from)?;
        if !page.ids.is_empty() {
            self.rows.follow(self.chain(), finalized, true)?;
        }
        let ids = |are_live| page.ids.iter().filter(move |(_, live)| *live == are_live).map(|(id, _)| *id);
        self.live.lock().singles.extend(ids(true).filter(|id| !self.rows.is_final(id)));
        self.update_wanted(ids(true).filter(|id| !self.disk.holds(id)));
        dead.extend(ids(false));
        Ok((page.next, (page.next >= page.end).then_some(finalized.height)))
    }

    /// Deletes the contents whose ids are still unknown [`ORPHAN_GRACE`] finalized blocks after they
    /// were accepted. Does nothing until the node has caught up.
    pub fn sweep(&self) -> Result<(), Error> {
        let is_settled = |id: &ContentId| self.live.lock().singles.contains(id) || self.rows.is_final(id);
        for id in self.disk.ids_with_files().filter(|id| !is_settled(id)) {
            // Locked before the chain is asked, so that an upload cannot come in between.
            let mut shard = self.disk.shard(&id);
            if !self.orphans(&[id], shard.accepted_at(&id).unwrap_or(0))?.is_empty() {
                log::info!(target: LOG, "Deleting {id}, which no block of this chain has registered");
                shard.remove(&id)?;
            }
        }
        self.disk.packs.authors().into_iter().try_for_each(|author| self.sweep_pack(author))
    }

    fn sweep_pack(&self, author: Author) -> Result<(), Error> {
        if self.settled_packs.lock().contains(&author) {
            return Ok(());
        }
        let pack = self.disk.packs.lock(author);
        let Ok(Some(table)) = pack.table() else { return Ok(()) };
        let unsettled = Vec::from_iter(table.ids().filter(|id| !self.rows.is_final(id)));
        if unsettled.is_empty() {
            // Only the final lot's rows can be added to it from now on.
            self.settled_packs.lock().insert(author);
        } else if let orphans @ [_, ..] = &self.orphans(&unsettled, table.accepted)?[..] {
            log::info!(target: LOG, "Deleting {} row(s) that no block of this chain has registered", orphans.len());
            let doomed = HashSet::<_>::from_iter(orphans);
            pack.purge(|id| doomed.contains(id))?;
            pack.forget(orphans);
        }
        Ok(())
    }

    /// Those of the ids that the chain still does not know, if it is long since they were `accepted`.
    fn orphans(&self, ids: &[ContentId], accepted: Height) -> Result<Vec<ContentId>, Error> {
        let (Tips { best, finalized }, mut orphans) = (self.chain().tips(), Vec::new());
        if self.chain().caught_up() && finalized.height > accepted.saturating_add(ORPHAN_GRACE) {
            for page in ids.chunks(MAX_IDS) {
                orphans.extend(
                    page.iter().zip(self.contents(best, page)?).filter(|(_, it)| it.is_none()).map(|(id, _)| id),
                );
            }
        }
        Ok(orphans)
    }
}
