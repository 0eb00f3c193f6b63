//! Draws calls that mostly make sense, and often do not. It knows the ledger through the model.

use super::{privacy::READERS, *};
use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha20Rng;

#[derive(Clone, Copy, PartialEq)]
enum Temper {
    Honest,
    /// Takes tokens and claims, and never uses them.
    Idle,
    /// Goes for the records whose owners want them erased.
    Hostile,
}

pub struct Actors {
    rng: ChaCha20Rng,
    tempers: BTreeMap<u64, Temper>,
}

impl Actors {
    pub fn new(seed: u64) -> Self {
        let mut rng = ChaCha20Rng::seed_from_u64(seed);
        let mut tempers = [Temper::Honest, Temper::Idle, Temper::Hostile, Temper::Hostile];
        tempers.shuffle(&mut rng);
        Self { rng, tempers: MODIFIERS.into_iter().zip(tempers).collect() }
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
            0..4 => {
                let readers = self.readers()?;
                let (commitment, hashed) = submission_of(owner, enclose(owner, &readers), "dpo");
                (owner, Call::submit_private { commitment, hashed: (!self.one_in(4)).then_some(hashed), readers })
            }
            4..10 => {
                let (commitment, hashed) = submission(owner, "dpo");
                (owner, Call::submit { commitment, hashed })
            }
            10..16 => (owner, Call::submit_immutable { commitment: commit(owner) }),
            16..22 => (SEALER, self.seal()?),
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
            193..213 => self.keeping(model, owner)?,
            _ => (CA, self.setting(model, owner, modifier)?),
        };
        Some(Step { who, call, is_genuine: true })
    }

    fn keeping(&mut self, model: &Model, owner: u64) -> Option<(u64, Call<Test>)> {
        let until = model.time() + self.pick(&[0, 1, 2_000, 5_000, 60_000])?;
        let kind = self.rng.gen_range(0..20);
        if kind < 3 {
            let readers = self.readers().filter(|_| self.one_in(3));
            let (commitment, hashed) = submission_of(owner, content_for(owner, readers.as_ref()), "dpo");
            let hashed = (!self.one_in(3)).then_some(hashed);
            return Some((owner, Call::submit_retained { commitment, hashed, readers, until }));
        }
        let is_meant = |id, row: &ModelRecord| match kind {
            ..9 => row.owner == owner,
            9..11 => model.request_of(id).is_some(),
            11..14 => true,
            _ => model.is_held(id),
        };
        let count = self.pick(&[1, 1, 2])?;
        let records: Vec<_> = (0..count).map(|_| self.among(&model.records, is_meant)).collect::<Option<_>>()?;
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

    /// Whether to use a call for envelopes: mostly just where the record is private.
    fn seals(&mut self, is_private: bool) -> bool {
        is_private != self.one_in(6)
    }

    fn seal(&mut self) -> Option<Call<Test>> {
        let (index, records, hashed) = sealing()?;
        Some(match self.rng.gen_range(0..20) {
            0 => Call::seal { index: index + 1, records, hashed },
            1 => Call::seal { index, records: records + 1, hashed },
            2 => Call::seal { index, records, hashed: None },
            _ => Call::seal { index, records, hashed },
        })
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
        let call = match self.rng.gen_range(0..5) {
            0 | 1 => Call::request_erasure { record },
            2 => Call::request_edit { record, version, outcome: Outcome::Erase },
            _ => {
                let readers = model.records.get(record as usize).and_then(|row| row.readers.as_ref());
                let commitment = content_for(who, readers);
                match self.seals(readers.is_some()) {
                    true => Call::request_edit_private { record, version, commitment },
                    false => Call::request_edit { record, version, outcome: Outcome::Replace(commitment) },
                }
            }
        };
        Some((who, call))
    }

    fn token_request(&mut self, model: &Model, who: u64) -> Option<Call<Test>> {
        let is_erasure_only = self.one_in(4);
        let seeks_erasures = is_erasure_only || self.tempers[&who] != Temper::Honest;
        let is_sought = |id, row: &ModelRecord| {
            !seeks_erasures || model.is_unwanted(id) || row.erased_on.is_some() || row.erased_when_due
        };
        let count = if model.level(who) > Some(OneRecord) { self.pick(&[1, 1, 2, 3])? } else { 1 };
        let (targets, edits) = if model.level(who) >= Some(OneBlock) && self.one_in(2) {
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
        let tempers = self.tempers.clone();
        let is_used =
            |_, grant: &ModelToken| grant.status == TokenStatus::Live && tempers[&grant.holder] != Temper::Idle;
        let token = self.among(&model.tokens, is_used)?;
        let targets = Vec::from_iter(model.tokens.get(token as usize)?.targets.iter());
        let target = match self.one_in(15) {
            true => Target::Record(self.among(&model.records, |_, _| true)?),
            false => self.pick(&targets)?,
        };
        self.edit_of(model, token, target)
    }

    /// An edit of `target` by the token's holder, which is hostile if they are.
    pub fn edit_of(&mut self, model: &Model, token: TokenId, target: Target) -> Option<Step> {
        let grant = &model.tokens[token as usize];
        let (who, is_hostile) = (grant.holder, self.tempers[&grant.holder] == Temper::Hostile && !self.one_in(3));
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
                        None if model.is_unwanted(id) || self.one_in(3) => Outcome::Erase,
                        None => replace(author),
                    };
                    edit_of(signer, author, id, version, outcome)
                };
                let edits = versions.map(edit).collect();
                if self.seals(row.readers.is_some()) {
                    Call::edit_private { token, edits }
                } else {
                    Call::edit { token, edits }
                }
            }
            Target::Block(index) => {
                let mut remove = model.records_in(Some(index));
                let is_dutiful = !is_hostile && remove.iter().any(|id| model.is_unwanted(*id));
                remove.retain(|id| if is_dutiful { model.is_unwanted(*id) } else { self.one_in(4) });
                let theirs = remove.iter().find_map(|id| model.records[*id as usize].readers.clone());
                let readers = if self.seals(theirs.is_some()) {
                    theirs.filter(|_| !self.one_in(3)).or(self.readers())
                } else {
                    None
                };
                let insert = (!is_dutiful && !self.one_in(3)).then(|| content_for(who, readers.as_ref()));
                let mut edit = block_edit_with(who, index, &remove, Vec::from_iter(insert));
                edit.replaces += drift;
                edit.opening.0[0] ^= u8::from(!is_genuine);
                match readers {
                    Some(readers) => Call::edit_block_private { token, edit, readers },
                    None => Call::edit_block { token, edit },
                }
            }
        };
        Some(Step { who, call, is_genuine })
    }
}

fn content_for(author: u64, readers: Option<&Policy>) -> Commitment {
    readers.map_or_else(|| commit(author), |readers| enclose(author, readers))
}
