//! The model's rules for records and blocks.

use super::*;

impl Model {
    pub fn editable(&self, target: Target) -> Predicted {
        match target {
            Target::Record(id) => {
                let row = item(&self.records, id, UnknownRecord)?;
                check(row.state != RecordState::Removed, RecordRemoved)?;
                check(row.is_mutable, RecordImmutable)
            }
            Target::Block(index) => check(item(&self.blocks, index, UnknownBlock)?.is_mutable, BlockImmutable),
        }
    }

    pub fn add_content(&mut self, record: RecordId, content: ContentId) -> Predicted {
        self.record_of.insert(content, record);
        check(self.contents.insert(content, true).is_none(), ContentIdUsed)
    }

    /// The records that a block has, or with `None` those that await a sealer.
    pub fn records_in(&self, block: Option<BlockIndex>) -> Vec<RecordId> {
        let present =
            (0..).zip(&self.records).filter(|(_, row)| row.block == block && row.state != RecordState::Removed);
        present.map(|(id, _)| id).collect()
    }

    pub fn submit(&mut self, who: u64, submissions: &[Submission], is_genuine: bool) -> Predicted {
        check(self.roles_of(who).owner, NotOwner)?;
        check(!submissions.is_empty(), NothingToDo)?;
        check(is_genuine || submissions.iter().all(|it| it.hash.is_none()), InvalidProof)?;
        submissions.iter().try_for_each(|Submission { commitment, hash, readers, until }| {
            self.create((who, who), *commitment, hash.as_ref().map(|it| &it.hashed), readers.clone(), None)?;
            self.retain(who, self.records.len() as u64 - 1, *until)
        })
    }

    pub fn create(
        &mut self,
        (author, owner): (u64, u64),
        commitment: Commitment,
        hashed: Option<&Hashed>,
        readers: Option<Policy>,
        by: Option<(BlockIndex, EditRef)>,
    ) -> Predicted {
        let content = ContentId::new(&author, &commitment);
        let bytes = hashed.map_or(0, |hashed| hashed.capsule.encoded_size())
            + 2 * readers.as_ref().map_or(0, Encode::encoded_size);
        let deposit = PRICES.record + bytes as Balance * PRICES.byte;
        *self.gains.entry(author).or_default() -= deposit as i128;
        *self.gains.entry(owner).or_default() += deposit as i128;
        self.records.push(ModelRecord {
            owner,
            digest: hashed.map_or(content.into(), |hashed| hashed.chameleon.digest()),
            is_mutable: hashed.is_some(),
            deposit,
            readers,
            state: RecordState::Live(content),
            block: by.map(|(block, _)| block),
            versions: vec![by.map(|(_, made_by)| made_by)],
            erased_on: None,
            retain_until: None,
            erased_when_due: false,
            holds: BTreeSet::new(),
            is_one_of_many: false,
        });
        self.add_content(self.records.len() as u64 - 1, content)
    }

    pub fn seal(&mut self, who: u64, index: BlockIndex, size: SealSize, is_mutable: bool) -> Predicted {
        check(self.roles_of(who).sealer, NotSealer)?;
        check(index == self.blocks.len() as u64, StaleSeal)?;
        check(is_mutable == self.seals_mutable, WrongBlockPolicy)?;
        let unsealed = self.records_in(None);
        check((1..=unsealed.len()).contains(&(size.records as usize)), NothingToSeal)?;
        let sealed = &unsealed[..size.records as usize];
        let lots = Vec::from_iter(self.lots.iter().filter(|lot| sealed.contains(&lot.records.start)));
        check(lots.iter().all(|lot| sealed.contains(&(lot.records.end - 1))), SealSplitsLot)?;
        let singles = sealed.iter().filter(|id| !self.records[**id as usize].is_one_of_many).count();
        check(singles <= size.singles as usize && lots.len() <= size.lots as usize, SealTooSmall)?;
        sealed.iter().for_each(|id| self.records[*id as usize].block = Some(index));
        self.blocks.push(ModelBlock { is_mutable, edits: Vec::new() });
        Ok(())
    }

    pub fn edit(&mut self, who: u64, token: TokenId, edits: &[Edit], is_genuine: bool) -> Predicted {
        check(!edits.is_empty(), NothingToDo)?;
        let grant = self.usable(token, who, edits.len() as u32)?;
        for Edit { record, replaces, outcome: new_content, .. } in edits.iter().cloned() {
            let outcome = Outcome::from(new_content);
            self.editable(Target::Record(record))?;
            check(grant.targets.contains(Target::Record(record)), TargetNotCovered)?;
            let (row, is_requested) = (&self.records[record as usize], self.erasure_of(record).is_some());
            check(row.holds.is_empty(), RecordOnHold)?;
            check(row.version() == replaces, StaleVersion)?;
            if let Some(request) = grant.claim {
                check(self.is_as_claimed(token, record, outcome), OutcomeNotPinned)?;
                self.open_request(request)?;
            }
            check(
                !grant.is_erasure_only || (self.is_to_be_erased(record) && outcome == Outcome::Erase),
                ErasureNotRequested,
            )?;
            let content = outcome.content(if grant.claim.is_some() { &row.owner } else { &who });
            check(content.is_none() || !is_requested, ErasureRequested)?;
            check(content.is_none() || !self.has_lapsed(record), RecordDue)?;
            let is_barred = row.erased_on.is_some() || row.erased_when_due;
            check(content.is_none() || !is_barred || grant.claim.is_some(), ErasedOnRequest)?;
            self.check_privacy(record, new_content)?;
            check(is_genuine, InvalidOpening)?;
            content
                .filter(|_| grant.claim.is_none())
                .into_iter()
                .try_for_each(|content| self.add_content(record, content))?;
            let made_by = self.spend(token);
            self.change(
                record,
                content.map_or(RecordState::Erased, RecordState::Live),
                made_by,
                grant.claim.is_some(),
            )?;
        }
        Ok(())
    }

    /// A claim names the outcome, and the version that the record had when the request was made.
    fn is_as_claimed(&self, token: TokenId, record: RecordId, outcome: Outcome) -> bool {
        let asked = &self.requests[self.tokens[token as usize].claim.unwrap() as usize];
        (asked.outcome, asked.version) == (outcome, self.records[record as usize].version())
    }

    pub fn edit_block(&mut self, who: u64, token: TokenId, edit: &BlockEdit, is_genuine: bool) -> Predicted {
        let BlockEdit { block, replaces, remove, insert, readers, .. } = edit;
        check(remove.len() + insert.len() > 0, NothingToDo)?;
        let grant = self.usable(token, who, 1)?;
        self.editable(Target::Block(*block))?;
        check(grant.targets.contains(Target::Block(*block)), TargetNotCovered)?;
        let (page, present) = (&self.blocks[*block as usize], self.records_in(Some(*block)));
        check(!page.edits.contains(&token), BlockAlreadyEdited)?;
        check(page.edits.len() == *replaces as usize, StaleVersion)?;
        let is_requested = |id: &RecordId| self.is_to_be_erased(*id);
        if !(insert.is_empty() && remove.iter().all(is_requested)) {
            check(!grant.is_erasure_only, ErasureNotRequested)?;
            check(
                !present
                    .iter()
                    .any(|id| is_requested(id) && !self.is_held(*id) && !self.records[*id as usize].is_mutable),
                RemovalRequested,
            )?;
        }
        let mut replaced = remove.iter().filter_map(|id| self.records.get(*id as usize)?.readers.as_ref());
        let is_as_private = insert.is_empty() || replaced.all(|had| Some(had) == readers.as_ref());
        check(is_as_private, if readers.is_some() { ReadersDiffer } else { RecordPrivate })?;
        for id in remove {
            check(present.contains(id), RecordNotInBlock)?;
            check(!self.is_held(*id), RecordOnHold)?;
        }
        let (owner, until) = self.inherited(who, if insert.is_empty() { &[] } else { &remove[..] })?;
        check(is_genuine, InvalidOpening)?;

        self.blocks[*block as usize].edits.push(token);
        let made_by = self.spend(token);
        remove.iter().try_for_each(|id| self.change(*id, RecordState::Removed, made_by, false))?;
        insert.iter().try_for_each(|commitment| {
            self.create((who, owner), *commitment, None, readers.clone(), Some((*block, made_by)))?;
            self.records.last_mut().unwrap().retain_until = until;
            Ok(())
        })
    }

    /// The owner and the retention time of what replaces these records.
    fn inherited(&self, editor: u64, replaced: &[RecordId]) -> Predicted<(u64, Option<Moment>)> {
        for id in replaced {
            check(self.erasure_of(*id).is_none(), ErasureRequested)?;
            check(!self.has_lapsed(*id), RecordDue)?;
        }
        let rows = Vec::from_iter(replaced.iter().map(|id| &self.records[*id as usize]));
        let Some(first) = rows.first() else { return Ok((editor, None)) };
        for row in &rows {
            check(row.owner == first.owner, OwnersDiffer)?;
            check(row.retain_until == first.retain_until, RetentionsDiffer)?;
        }
        Ok((first.owner, first.retain_until))
    }

    pub fn change(&mut self, id: RecordId, state: RecordState, made_by: EditRef, is_claim: bool) -> Predicted {
        let (erasure, is_due) = (self.erasure_of(id), self.is_due(id));
        let row = &mut self.records[id as usize];
        row.erased_when_due |= is_due && erasure.is_none() && state == RecordState::Erased;
        row.erased_when_due &= state.content().is_none();
        self.contents.extend(std::mem::replace(&mut row.state, state).content().map(|old| (old, false)));
        row.versions.push(Some(made_by));
        row.erased_on = erasure.filter(|_| row.is_mutable).or(row.erased_on).filter(|_| state.content().is_none());
        let closure = if is_claim || erasure.is_some() { Closure::Fulfilled } else { Closure::Superseded };
        self.request_of(id).into_iter().try_for_each(|request| self.close(request, closure))
    }
}
