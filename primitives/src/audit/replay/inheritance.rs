//! Whose the records are that a block edit inserts, and how long they are kept.

use super::*;

impl<A: Encode + Clone + PartialEq> Replay<A> {
    /// What the insertions of an edit inherit, asked before it removes anything. `fits_root` tells whether the
    /// block's new root is that of insertions with a given owner.
    pub(super) fn inheritance(
        &self,
        editor: &A,
        removed: &[RecordId],
        fits_root: impl Fn(&A) -> bool,
    ) -> Checked<Inheritance<A>> {
        // The history alone does not say which runtime wrote it, so the root decides.
        let inherits = if self.is_governed() { self.has_revised_rules() } else { !fits_root(editor) };
        let mut bequests = Vec::new();
        for &id in removed.iter().filter(|_| inherits) {
            let record = self.record(id)?;
            require(!self.awaits_erasure(id), Flaw::ErasureUndone(id))?;
            require(!self.has_lapsed(id), Flaw::Lapsed(id))?;
            bequests.push((id, Inheritance { owner: record.owner.clone(), retain_until: record.retain_until }));
        }
        Inheritance::of(editor.clone(), bequests)
            .map_err(|(Ambiguity::Owner(id) | Ambiguity::Retention(id))| Flaw::Inheritance(id))
    }
}
