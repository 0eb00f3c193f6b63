//! Draws calls that mostly make sense, and often do not. It knows the ledger through the model.

use super::{privacy::READERS, *};
use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha20Rng;

#[derive(Clone, Copy, PartialEq)]
enum Behaviour {
    Honest,
    /// Takes tokens and claims, and never uses them.
    Idle,
    /// Goes for the records whose owners want them erased.
    Hostile,
}

pub struct Actors {
    rng: ChaCha20Rng,
    behaviours: BTreeMap<u64, Behaviour>,
}

impl Actors {
    pub fn new(seed: u64) -> Self {
        let mut rng = ChaCha20Rng::seed_from_u64(seed);
        let mut behaviours = [Behaviour::Honest, Behaviour::Idle, Behaviour::Hostile, Behaviour::Hostile];
        behaviours.shuffle(&mut rng);
        Self { rng, behaviours: MODIFIERS.into_iter().zip(behaviours).collect() }
    }

    /// The next call: mostly from the account that would rightly make it.
    pub fn step(&mut self, model: &Model) -> Step {
        let mut step = std::iter::repeat_with(|| self.draw(model)).flatten().next().unwrap();
        let impostor = self.rng.gen_range(CA..=STRANGER);
        if self.one_in(15) && impostor != step.who {
            // A proof is bound to its sender, and a token's signature is not.
            step.is_genuine &= matches!(step.call, Call::issue_token { .. });
            step.who = impostor;
        }
        step
    }

    /// How many blocks pass before the next call.
    pub fn pause(&mut self) -> Height {
        self.pick(&[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2]).unwrap()
    }

    pub fn pick<Item: Clone>(&mut self, items: &[Item]) -> Option<Item> {
        items.choose(&mut self.rng).cloned()
    }

    fn one_in(&mut self, times: u32) -> bool {
        self.rng.gen_ratio(1, times)
    }

    /// The id of an item that fits, or now and then any up to one past the end.
    fn among<Item>(&mut self, items: &[Item], fits: impl Fn(u64, &Item) -> bool) -> Option<u64> {
        if self.one_in(10) {
            return Some(self.rng.gen_range(0..=items.len() as u64));
        }
        self.pick(&Vec::from_iter((0..).zip(items).filter(|(id, item)| fits(*id, item)).map(|(id, _)| id)))
    }

    fn draw(&mut self, model: &Model) -> Option<Step> {
        let (owner, modifier) = (self.pick(&[OWNER, OTHER_OWNER])?, self.pick(&MODIFIERS)?);
        let request = self.among(&model.requests, |_, asked| asked.ended.is_none());
        let (who, call) = match self.rng.gen_range(0..223) {
            0..5 => (owner, Call::submit_lot { lot: self.lot(model, owner)? }),
            5..16 => {
                let count = self.pick(&[0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2])?;
                (owner, Call::submit { records: list((0..count).map(|_| self.submission(owner, None))) })
            }
            16..22 => (SEALER, self.seal(model)?),
            22..50 => (modifier, self.token_request(model, modifier)?),
            50..90 => return self.answer(model),
            90..135 => return self.edit(model),
            135..138 => {
                let token = self.among(&model.tokens, |_, grant| grant.is_open())?;
                let holder = model.tokens.get(token as usize).map_or(CA, |grant| grant.holder);
                (self.pick(&[CA, SERVICE, holder])?, Call::revoke_token { token })
            }
            138..158 => self.owners_request(model)?,
            158..172 => (modifier, Call::claim_request { request: request? }),
            172..174 => (owner, Call::withdraw_request { request: request? }),
            174..175 => (CA, Call::reject_request { request: request? }),
            175..185 => {
                let record = self.among(&model.records, |_, row| row.versions.iter().any(Option::is_some))?;
                let (who, latest) =
                    model.records.get(record as usize).map_or((owner, 0), |row| (row.owner, row.version()));
                let version = if self.one_in(3) { self.rng.gen_range(0..=latest + 1) } else { latest };
                (who, Call::report { record, version, reason: ReportReason::Other })
            }
            185..190 => {
                let report = self.among(&model.reports, |_, report| report.status == ReportStatus::Open)?;
                (CA, Call::resolve { report, verdict: self.pick(Verdict::ALL)? })
            }
            190..193 => {
                let attributes = self
                    .pick(&[None, Some("nurse"), Some("nurse"), Some("eu")])?
                    .map(|names| names.parse().unwrap());
                (CA, Call::set_read_only_key { who: self.pick(&[owner, modifier, STRANGER])?, attributes })
            }
            193..213 => self.retention_or_hold(model, owner)?,
            _ => (CA, self.setting(model, owner, modifier)?),
        };
        Some(Step { who, call, is_genuine: true })
    }

    fn submission(&mut self, owner: u64, until: Option<Moment>) -> Submission {
        let readers = self.readers().filter(|_| self.one_in(3));
        let commitment = content_for(owner, readers.as_ref());
        let hashed = (!self.one_in(3)).then(|| hashed_commitment(owner, commitment, "dpo").1);
        Submission { until, ..submission(owner, commitment, hashed, readers) }
    }

    fn lot(&mut self, model: &Model, owner: u64) -> Option<LotSubmission> {
        let (rows, readers) = (self.pick(&[0, 1, 2, 3, 3, 3, 4, 4])?, self.readers().filter(|_| self.one_in(4)));
        let until = self.pick(&[None, None, Some(0), Some(5_000)])?.map(|later| model.time() + later);
        Some(LotSubmission { until, ..lot(owner, rows, (!self.one_in(4)).then_some("dpo"), readers) })
    }

    /// Some rows of one or two lots, and now and then one past the end.
    fn rows(&mut self, model: &Model) -> Option<Targets> {
        let chosen =
            BTreeMap::from_iter((0..2).filter_map(|_| self.pick(&model.lots)).map(|lot| (lot.records.start, lot)));
        let rows = |(lot, ModelLot { contents, .. })| {
            let count = contents.len() as u32 + u32::from(self.one_in(8));
            Rows { lot, positions: (0..count).filter(|position| position + 1 == count || self.one_in(2)).collect() }
        };
        Some(Targets::Rows(Vec::from_iter(chosen.into_iter().map(rows)).try_into().ok()?))
    }

    fn retention_or_hold(&mut self, model: &Model, owner: u64) -> Option<(u64, Call<Test>)> {
        let until = model.time() + self.pick(&[0, 1, 2_000, 5_000, 60_000])?;
        let kind = self.rng.gen_range(0..20);
        if kind < 3 {
            return Some((owner, Call::submit { records: list([self.submission(owner, Some(until))]) }));
        }
        let is_meant = |id, row: &ModelRecord| match kind {
            ..9 => row.owner == owner,
            9..11 => model.request_of(id).is_some(),
            11..14 => true,
            _ => model.is_held(id),
        };
        let count = self.pick(&[1, 1, 2])?;
        let records = list((0..count).map(|_| self.among(&model.records, is_meant)).collect::<Option<Vec<_>>>()?);
        let theirs = model.records.get(records[0] as usize).map(|row| Vec::from_iter(row.holds.clone()));
        let hold = self.pick(&theirs.unwrap_or_default()).unwrap_or(model.holds_placed.saturating_sub(1));
        // Which of two deadlines in one block passes first is not specified.
        let coincides = |grant: &ModelToken| {
            grant.claim.is_some() && grant.deadline == Some(model.height + model.periods.request)
        };
        match kind {
            ..9 => Some((owner, Call::retain { records, until: (!self.one_in(4)).then_some(until) })),
            9..13 | 14 => Some((CA, Call::hold_records { records })),
            13 => Some((CA, Call::extend_hold { hold, records })),
            _ if model.tokens.iter().any(coincides) => None,
            15..18 => Some((CA, Call::release_records { records })),
            _ => Some((CA, Call::release_hold { hold, records })),
        }
    }

    fn readers(&mut self) -> Option<Policy> {
        self.pick(&READERS)?.parse().ok()
    }

    /// Whether a call says that it brings an envelope: mostly just where the record is private.
    fn says_envelope(&mut self, is_private: bool) -> bool {
        is_private != self.one_in(6)
    }

    fn seal(&mut self, model: &Model) -> Option<Call<Test>> {
        let (index, mut size, hashed) = sealing()?;
        let ends_within_a_lot =
            |lot: &ModelLot| lot.contents.len() > 1 && lot.records.end == model.records.len() as u64;
        match self.rng.gen_range(0..24) {
            0 => return Some(Call::seal { index: index + 1, size, hashed }),
            1 => return Some(Call::seal { index, size, hashed: None }),
            2 => size.records += 1,
            3 => size.lots = 0,
            4 => size.singles = 0,
            5..10 if model.lots.iter().any(ends_within_a_lot) => size.records -= 1,
            _ => {}
        }
        Some(Call::seal { index, size, hashed })
    }

    fn setting(&mut self, model: &Model, owner: u64, modifier: u64) -> Option<Call<Test>> {
        Some(match self.rng.gen_range(0..10) {
            0..4 => {
                let rank = Rank {
                    level: self.pick(Level::ALL)?,
                    ceiling: self.pick(&[OneBlock, ManyBlocks, ManyBlocks])?,
                };
                let roles =
                    Roles { owner: self.one_in(4), sealer: false, modifier: (!self.one_in(10)).then_some(rank) };
                Call::register { who: modifier, roles }
            }
            4..6 => {
                let roles = Roles { owner: !model.roles_of(owner).owner || self.one_in(2), ..Roles::default() };
                Call::register { who: owner, roles }
            }
            6..8 => {
                let who = if self.one_in(10) { STRANGER } else { modifier };
                Call::set_credentials {
                    who,
                    credentials: credentials(self.pick(&[FITTING, "dpo,supervisor", FITTING, "dpo"])?),
                }
            }
            8 => Call::set_block_policy {
                policy: "supervisor".parse().ok().filter(|_| !model.seals_mutable || self.one_in(2)),
            },
            _ => {
                let (request, challenge) = (self.rng.gen_range(0..15), self.rng.gen_range(1..25));
                Call::set_periods {
                    periods: Periods { request, challenge, token: self.rng.gen_range(6..12), ..PERIODS },
                }
            }
        })
    }

    fn owners_request(&mut self, model: &Model) -> Option<(u64, Call<Test>)> {
        let seeks_held = self.one_in(4);
        let record = self.among(&model.records, |_, row| {
            row.state != RecordState::Removed && (!row.holds.is_empty() || !seeks_held)
        })?;
        let (who, current) =
            model.records.get(record as usize).map_or((OWNER, 0), |row| (row.owner, row.version()));
        let version = current + u32::from(self.one_in(8));
        let outcome = if self.rng.gen_ratio(3, 5) {
            NewContent::Erase
        } else {
            let readers = model.records.get(record as usize).and_then(|row| row.readers.as_ref());
            NewContent::new(Outcome::Replace(content_for(who, readers)), self.says_envelope(readers.is_some()))
        };
        Some((who, Call::request_edit { record, version, outcome }))
    }

    fn token_request(&mut self, model: &Model, who: u64) -> Option<Call<Test>> {
        let is_erasure_only = self.one_in(4);
        let seeks_erasures = is_erasure_only || self.behaviours[&who] != Behaviour::Honest;
        let is_sought = |id, row: &ModelRecord| {
            !seeks_erasures || model.is_to_be_erased(id) || row.erased_on.is_some() || row.erased_when_due
        };
        let count = if model.level(who) > Some(OneRecord) { self.pick(&[1, 1, 2, 3])? } else { 1 };
        let (targets, edits) = if self.one_in(5) {
            let targets = self.rows(model)?;
            (targets.clone(), targets.count() + u32::from(self.one_in(20)))
        } else if model.level(who) >= Some(OneBlock) && self.one_in(2) {
            let record = self.among(&model.records, |id, row| row.block.is_some() && is_sought(id, row))?;
            let first = model.records.get(record as usize).and_then(|row| row.block).unwrap_or(record);
            let count = if self.one_in(3) { count } else { 1 };
            (blocks(first, count), count + u32::from(self.one_in(20)))
        } else {
            let is_meant = |id, row: &ModelRecord| model.editable(Target::Record(id)).is_ok() && is_sought(id, row);
            let ids: BTreeSet<_> = (0..count).filter_map(|_| self.among(&model.records, is_meant)).collect();
            (records(&Vec::from_iter(ids)), if self.one_in(8) { self.rng.gen_range(0..4) } else { count })
        };
        (targets.count() > 0 || self.one_in(10)).then_some(())?;
        Some(if is_erasure_only {
            Call::request_erasure_token { targets }
        } else {
            Call::request_token { targets, edits }
        })
    }

    /// The service is honest about attributes, since `verify` would name it otherwise. It does not look at locks.
    fn answer(&mut self, model: &Model) -> Option<Step> {
        let id = self.among(&model.tokens, |_, grant| grant.status == TokenStatus::Waiting)?;
        let grant = model.tokens.get(id as usize)?;
        let needed = if matches!(grant.targets, Targets::Blocks { .. }) { "supervisor" } else { "dpo" };
        let fits = model.credentials[&grant.holder].attributes.contains(&needed.parse().unwrap());
        if !fits || self.one_in(20) {
            let call = Call::reject_token { token: id, reason: Rejection::PolicyNotSatisfied };
            return Some(Step { who: SERVICE, call, is_genuine: true });
        }
        let life =
            if self.one_in(4) { self.rng.gen_range(0..=model.periods.token + 1) } else { model.periods.token };
        let mut token = Box::new(Token { expires_at: model.height + life, ..token_for(id) });
        // Which of two deadlines in one block passes first is not specified.
        grant
            .claim
            .is_none_or(|request| model.requests[request as usize].deadline != token.expires_at)
            .then_some(())?;
        let (signature, is_genuine) = (sign(&token), !self.one_in(30));
        token.issued_at += u32::from(!is_genuine);
        Some(Step { who: SERVICE, call: Call::issue_token { token, signature }, is_genuine })
    }

    fn edit(&mut self, model: &Model) -> Option<Step> {
        let behaviours = self.behaviours.clone();
        let is_used = |_, grant: &ModelToken| {
            grant.status == TokenStatus::Live && behaviours[&grant.holder] != Behaviour::Idle
        };
        let token = self.among(&model.tokens, is_used)?;
        let grant = model.tokens.get(token as usize)?;
        if !grant.targets.rows().is_empty() && !self.one_in(10) {
            let is_genuine = !self.one_in(20);
            let openings = row_openings(if is_genuine { grant.holder } else { STRANGER }, token);
            return Some(Step { who: grant.holder, call: Call::erase_rows { token, openings }, is_genuine });
        }
        let targets = Vec::from_iter(
            grant.targets.iter().chain(grant.targets.rows().iter().map(|it| Target::Record(it.lot))),
        );
        let target = match self.one_in(15) {
            true => Target::Record(self.among(&model.records, |_, _| true)?),
            false => self.pick(&targets)?,
        };
        self.edit_of(model, token, target)
    }

    /// An edit of `target` by the token's holder, which is hostile if they are.
    pub fn edit_of(&mut self, model: &Model, token: TokenId, target: Target) -> Option<Step> {
        let grant = &model.tokens[token as usize];
        let (who, is_hostile) =
            (grant.holder, self.behaviours[&grant.holder] == Behaviour::Hostile && !self.one_in(3));
        let (is_genuine, drift) = (!self.one_in(20), u32::from(self.one_in(20)));
        // An opening for another account is the forgery.
        let signer = if is_genuine { who } else { STRANGER };
        let call = match target {
            Target::Record(id) => {
                let row = model.records.get(id as usize)?;
                let claimed = grant.claim.map(|request| model.requests[request as usize].outcome);
                let author = if claimed.is_some() { row.owner } else { who };
                let versions = (row.version() + drift..).take(if self.one_in(6) { 2 } else { 1 });
                let replace = |author| Outcome::Replace(content_for(author, row.readers.as_ref()));
                let edit = |version| {
                    let outcome = match claimed {
                        _ if is_hostile && (claimed.is_none() || self.one_in(3)) => replace(author),
                        Some(outcome) => outcome,
                        None if model.is_to_be_erased(id) || self.one_in(3) => Outcome::Erase,
                        None => replace(author),
                    };
                    let new_content = NewContent::new(outcome, self.says_envelope(row.readers.is_some()));
                    Edit { outcome: new_content, ..edit_of(signer, author, id, version, outcome) }
                };
                Call::edit { token, edits: list(versions.map(edit)) }
            }
            Target::Block(index) => {
                let mut remove = model.records_in(Some(index));
                let is_dutiful = !is_hostile && remove.iter().any(|id| model.is_to_be_erased(*id));
                remove.retain(|id| if is_dutiful { model.is_to_be_erased(*id) } else { self.one_in(4) });
                let theirs = remove.iter().find_map(|id| model.records[*id as usize].readers.clone());
                let readers = if self.says_envelope(theirs.is_some()) {
                    theirs.filter(|_| !self.one_in(3)).or(self.readers())
                } else {
                    None
                };
                let insert = (!is_dutiful && !self.one_in(3)).then(|| content_for(who, readers.as_ref()));
                let mut edit = block_edit_with(who, index, &remove, Vec::from_iter(insert));
                edit.replaces += drift;
                edit.opening.0[0] ^= u8::from(!is_genuine);
                Call::edit_block { token, edit: BlockEdit { readers, ..edit } }
            }
        };
        Some(Step { who, call, is_genuine })
    }
}
