//! The model's rules for private records and for who reads them.

use super::*;

/// What the tests' private records ask of their readers.
pub const READERS: [&str; 2] = ["dpo and eu", "nurse"];

impl Model {
    pub fn set_read_only_key(&mut self, who: u64, attributes: Option<Attributes>) -> Predicted {
        check(self.roles.contains_key(&who) || attributes.is_some(), NotMember)?;
        self.roles.entry(who).or_default();
        self.read_only.remove(&who);
        self.read_only.extend(attributes.map(|attributes| (who, attributes)));
        Ok(())
    }

    pub fn end_reading(&mut self, who: u64) {
        self.read_only.remove(&who);
        self.barred.insert(who);
    }

    pub fn check_privacy(&self, record: RecordId, content: NewContent) -> Predicted {
        let is_private = self.records[record as usize].readers.is_some();
        check(!(is_private && matches!(content, NewContent::Replace(_))), RecordPrivate)?;
        check(is_private || !matches!(content, NewContent::Envelope(_)), RecordPublic)
    }

    pub fn clearance(&self, who: u64, record: RecordId) -> Clearance {
        let row = &self.records[record as usize];
        let Some(readers) = &row.readers else { return Clearance::Public };
        let read_only = self.read_only.get(&who);
        let is_member =
            self.roles_of(who) != Roles::default() || read_only.is_some() || [CA, SERVICE].contains(&who);
        let full = self.credentials.get(&who).filter(|_| !self.barred.contains(&who)).map(|held| &held.attributes);
        let fits = [full, read_only].into_iter().flatten().any(|attributes| readers.is_satisfied_by(attributes));
        if is_member && (fits || row.owner == who) { Clearance::Granted } else { Clearance::Denied }
    }
}
