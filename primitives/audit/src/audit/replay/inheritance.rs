//! Whose the records are that a block edit inserts, and how long they are kept.

use super::*;

impl<A: Encode + Clone + PartialEq> Replay<A> {
    /// Works out what an edit's insertions inherit. Call it before the edit's removals are applied. `fits_root`
    /// tells whether the block's new root is that of insertions with a given owner.
    pub(super) fn inheritance(
        &self,
        editor: &A,
        removed: &[RecordId],
        fits_root: impl Fn(&A) -> bool,
    ) -> Checked<Inheritance<A>> {
        // The history alone does not say which runtime wrote it, so the root decides.
        let inherits = if self.has_authority_log() { self.has_revised_rules() } else { !fits_root(editor) };
        let mut inherited = Vec::new();
        for &id in removed.iter().filter(|_| inherits) {
            let record = self.record(id)?;
            require(!self.awaits_erasure(id), ReplayError::ErasureUndone(id))?;
            require(!self.retention_has_expired(id), ReplayError::Lapsed(id))?;
            inherited.push((id, Inheritance { owner: record.owner.clone(), retain_until: record.retain_until }));
        }
        Inheritance::of(editor.clone(), inherited)
            .map_err(|(InheritanceError::Owner(id) | InheritanceError::Retention(id))| ReplayError::Inheritance(id))
    }
}
