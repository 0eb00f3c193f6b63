//! The model's rules for lots. It keeps each row as it keeps any record.

use super::*;

impl Model {
    pub fn submit_lot(&mut self, who: u64, lot: &LotSubmission, is_genuine: bool) -> Predicted {
        let LotSubmission { nonce, commitments, hash, readers, until } = lot;
        check(self.roles_of(who).owner, NotOwner)?;
        check(!commitments.is_empty(), NothingToDo)?;
        check(is_genuine || hash.is_none(), InvalidProof)?;
        let (first, author) = (self.records.len() as RecordId, nonce.author(&who).unwrap());
        let contents = Vec::from_iter(commitments.iter().map(|it| ContentId::new(&author, it)));
        let digest = hash.as_ref().map(|hashed| hashed.chameleon.digest());
        for (position, commitment) in (0..).zip(commitments) {
            self.create((author, who), *commitment, hash.as_deref(), readers.clone(), None)?;
            let row = self.records.last_mut().unwrap();
            // Nobody pays for another, and the capsule is paid for once.
            *self.gains.entry(who).or_default() -= row.deposit as i128;
            row.deposit = if position == 0 { row.deposit } else { PRICES.record };
            row.digest = row_digest(digest.as_ref(), position, contents[position as usize]);
            (row.retain_until, row.is_one_of_many) = (*until, true);
        }
        let records = first..self.records.len() as RecordId;
        self.lots.push(ModelLot { records, contents, is_mutable: hash.is_some(), until: *until });
        Ok(())
    }

    /// The mutable lot that has these rows.
    pub fn lot_with(&self, rows: &Rows) -> Predicted<ModelLot> {
        let has_them =
            |lot: &&ModelLot| lot.records.start == rows.lot && rows.records().all(|id| id < lot.records.end);
        let lot = self.lots.iter().find(has_them).ok_or(Error::<Test>::UnknownRows)?;
        check(lot.is_mutable, RecordImmutable).map(|()| lot.clone())
    }

    pub fn erase_rows(&mut self, who: u64, token: TokenId, openings: usize, is_genuine: bool) -> Predicted {
        check(openings > 0, NothingToDo)?;
        let grant = self.usable(token, who, openings as u32)?;
        check(!grant.targets.rows().is_empty(), TargetNotCovered)?;
        check(grant.targets.rows().len() == openings, WrongEditCount)?;
        check(is_genuine, InvalidOpening)?;
        for rows in grant.targets.rows() {
            let is_due = self.lot_with(rows)?.until.is_some_and(|until| until <= self.time());
            check(is_due || !grant.is_erasure_only, ErasureNotRequested)?;
            let block = self.records[rows.lot as usize].block.map(Target::Block);
            let locks = |other: &ModelToken| {
                other.status == TokenStatus::Live
                    && !other.is_erasure_only
                    && block.is_some_and(|it| other.targets.contains(it))
            };
            let (is_locked, made_by) = (!grant.is_erasure_only && self.tokens.iter().any(locks), self.spend(token));
            for id in rows.records().filter(|_| !is_locked) {
                let row = &self.records[id as usize];
                if row.is_one_of_many && row.state != RecordState::Erased {
                    self.change(id, RecordState::Erased, made_by, false)?;
                }
            }
        }
        Ok(())
    }

    /// Notes the rows that a successful call has named on their own.
    pub fn single_out(&mut self, call: &Call<Test>) {
        let named = match call {
            Call::edit { edits, .. } => edits.iter().map(|edit| edit.record).collect(),
            Call::edit_block { edit, .. } => edit.remove.to_vec(),
            Call::request_edit { record, .. } => vec![*record],
            Call::retain { records, .. } | Call::hold_records { records } | Call::extend_hold { records, .. } => {
                records.to_vec()
            }
            Call::issue_token { token, .. } => match &self.tokens[token.id as usize] {
                ModelToken { targets: Targets::Records(ids), is_erasure_only: false, .. } => ids.to_vec(),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        named.into_iter().for_each(|id| self.records[id as usize].is_one_of_many = false);
    }
}
