//! What a call did, read from the ledger's present state once the node has pruned the events of its block.
//!
//! That happens to a program that sleeps for some minutes, as a tab in the background does.

use super::{Call, Event, PAGE, View, call::PALLET};
use crate::{AccountId, NodeError, Refusal, Result};
use cdedit_primitives::{ledger::*, pch::Opening};
use codec::Encode;

/// A call that the final block at `height` has.
#[derive(Clone, Copy)]
pub(super) struct Landed<'a> {
    pub call: &'a Call,
    pub signer: AccountId,
    pub height: Height,
}

/// The main events of a call that succeeded. `None` if it was refused.
type Trace = Option<Vec<Event>>;

impl Landed<'_> {
    /// Fails with `OutcomeGone` where the state would be the same had the call failed.
    pub async fn trace(self, view: View) -> Result<Result<Vec<Event>, Refusal>> {
        let (call, view) = (self.call, &view);
        let trace = match call.name() {
            _ if call.pallet() != PALLET => return Err(NodeError::OutcomeGone.into()),
            "submit" => self.submission(view, call.decode()?).await?,
            "submit_lot" => self.lot(view, call.decode()?).await?,
            "erase_rows" => self.row_erasure(view, call.decode()?).await?,
            "edit" => self.edits(view, call.decode()?).await?,
            "edit_block" => self.block_edit(view, call.decode()?).await?,
            "request_token" | "request_erasure_token" | "claim_request" => self.token_request(view).await?,
            "request_edit" => self.owner_request(view, call.decode()?).await?,
            "withdraw_request" => self.closure(view, call.decode()?, Closure::Withdrawn).await?,
            "reject_request" => self.closure(view, call.decode()?, Closure::Rejected).await?,
            _ => Some(self.lasting_effect(view).await?.ok_or(NodeError::OutcomeGone)?),
        };
        Ok(trace.ok_or_else(Refusal::pruned))
    }

    async fn submission(self, view: &View, submissions: Vec<Submission>) -> Result<Trace> {
        let ids = Vec::from_iter(submissions.iter().map(|it| ContentId::new(&self.signer, &it.commitment)));
        let made = Vec::from_iter(self.actions(view).await?.into_iter().filter_map(|action| match action {
            Action::RecordSubmitted { record, content, .. } if ids.contains(&content) => Some((record, content)),
            _ => None,
        }));
        if made.len() < ids.len() { Ok(None) } else { submitted(view, &made).await.map(Some) }
    }

    async fn lot(self, view: &View, nonce: LotNonce) -> Result<Trace> {
        only(self.actions(view).await?.into_iter().filter_map(|action| match action {
            Action::LotSubmitted(lot) if (lot.owner, lot.nonce) == (self.signer, nonce) => {
                Some(event("LotSubmitted", (lot.first, lot.contents.len() as u32, lot.owner)))
            }
            _ => None,
        }))
    }

    async fn row_erasure(self, view: &View, (token, openings): (TokenId, Vec<Opening>)) -> Result<Trace> {
        let events = Vec::from_iter(self.actions(view).await?.into_iter().filter_map(|action| match action {
            Action::RowsErased { rows, warrant } if openings.contains(&warrant.opening) => {
                Some(event("RowsErased", (rows, warrant.editor, token)))
            }
            _ => None,
        }));
        Ok(Some(events).filter(|events| !events.is_empty()))
    }

    async fn edits(self, view: &View, (token, edits): (TokenId, Vec<Edit>)) -> Result<Trace> {
        let actions = self.actions(view).await?;
        let made = |edit: &Edit| {
            actions.iter().find_map(|action| match action {
                // An opening is random, so it tells this edit from any other.
                Action::RecordEdited { record, warrant, content, .. } if warrant.opening == edit.opening => {
                    Some(event("RecordEdited", (record, warrant.version, warrant.editor, token, content)))
                }
                _ => None,
            })
        };
        Ok(edits.iter().map(made).collect())
    }

    async fn block_edit(self, view: &View, (token, edit): (TokenId, BlockEdit)) -> Result<Trace> {
        for action in self.actions(view).await? {
            if let Action::BlockEdited { warrant, inserted, .. } = action
                && warrant.opening == edit.opening
            {
                let mut events = submitted(view, &inserted).await?;
                events.push(event("BlockEdited", (edit.block, warrant.version, warrant.editor, token)));
                return Ok(Some(events));
            }
        }
        Ok(None)
    }

    async fn token_request(self, view: &View) -> Result<Trace> {
        let count = view.overview().await?.tokens;
        let mut own = self.added(count, |from, limit| view.tokens(from, limit), |(_, it)| it.requested_at).await?;
        own.retain(|(_, token)| token.terms.holder == self.signer);
        if self.call.name() == "claim_request" {
            let request: RequestId = self.call.decode()?;
            let is_pinned = |terms: &Terms<_>| terms.pin.is_some_and(|pin| pin.request == request);
            let any_pinned = own.iter().any(|(_, token)| is_pinned(&token.terms));
            // A token for a block cannot name a request.
            own.retain(|(_, it)| {
                is_pinned(&it.terms) || !any_pinned && matches!(it.terms.targets, Targets::Blocks { .. })
            });
        } else {
            let targets: Targets = self.call.decode()?;
            own.retain(|(_, token)| token.terms.targets == targets);
        }
        only(own.iter().map(|(id, it)| event("TokenRequested", (id, self.signer, it.terms.kind, it.terms.deposit))))
    }

    async fn owner_request(self, view: &View, record: RecordId) -> Result<Trace> {
        let (count, read) = (view.overview().await?.requests, |from, limit| view.request_states(from, limit));
        let made = self.added(count, read, |(_, request)| request.made.map_or(0, |made| made.height)).await?;
        let own = made.iter().filter(|(_, request)| (request.owner, request.record) == (self.signer, record));
        only(own.map(|(id, _)| event("RequestMade", (id, record, self.signer))))
    }

    async fn closure(self, view: &View, request: RequestId, closure: Closure) -> Result<Trace> {
        let RequestState { status, ended, .. } = view.request_state(request).await?;
        let is_its_doing = status == closure.into() && ended.is_some_and(|ended| ended.height == self.height);
        Ok(is_its_doing.then(|| vec![event("RequestClosed", (request, closure))]))
    }

    /// For the calls of which only the resulting state matters. `None` if that is not as the call would leave it.
    async fn lasting_effect(self, view: &View) -> Result<Trace> {
        let call = self.call;
        let is_there = match call.name() {
            "retain" => {
                let (records, until): (Vec<RecordId>, Option<Moment>) = call.decode()?;
                view.keeping(&records).await?.iter().all(|retention| retention.retain_until == until)
            }
            "hold_records" => {
                let mut own = Vec::new();
                for hold in view.holds_of(&call.decode::<Vec<RecordId>>()?).await?.pop().unwrap_or_default() {
                    let is_its_doing =
                        view.legal_hold(hold).await?.is_some_and(|it| it.since.height == self.height);
                    own.extend(is_its_doing.then(|| event("HoldPlaced", hold)));
                }
                return only(own.into_iter());
            }
            name @ ("extend_hold" | "release_hold") => {
                let (hold, records): (HoldId, Vec<RecordId>) = call.decode()?;
                view.holds_of(&records).await?.iter().all(|holds| holds.contains(&hold) == (name == "extend_hold"))
            }
            "revoke_token" => {
                matches!(view.token(call.decode()?).await?.status, TokenStatus::Revoked | TokenStatus::Cancelled)
            }
            _ => false,
        };
        Ok(is_there.then(Vec::new))
    }

    /// What the call's block added to the history.
    async fn actions(self, view: &View) -> Result<Vec<Action<AccountId>>> {
        let length = view.overview().await?.history.length;
        let entries = self.added(length, |from, limit| view.history(from, limit), |entry| entry.height).await?;
        Ok(entries.into_iter().map(|entry| entry.action).collect())
    }

    /// What the call's block added to a listing that is in order of height.
    async fn added<Item, Page: Future<Output = Result<Vec<Item>>>>(
        self,
        length: u64,
        read: impl Fn(u64, u32) -> Page,
        height_of: fn(&Item) -> Height,
    ) -> Result<Vec<Item>> {
        let (mut first, mut end) = (0, length);
        while first < end {
            let middle = first.midpoint(end);
            match read(middle, 1).await?.first().map(height_of) {
                Some(height) if height >= self.height => end = middle,
                _ => first = middle + 1,
            }
        }
        let mut items = Vec::new();
        loop {
            let mut page = read(first + items.len() as u64, PAGE).await?;
            page.retain(|item| height_of(item) == self.height);
            if page.is_empty() {
                return Ok(items);
            }
            items.extend(page);
        }
    }
}

async fn submitted(view: &View, made: &[(RecordId, ContentId)]) -> Result<Vec<Event>> {
    let records = view.records_among(&made.iter().map(|(id, _)| *id).collect()).await?;
    let submitted =
        |(id, content): &(_, _)| event("RecordSubmitted", (id, records[id].owner, records[id].digest, content));
    Ok(made.iter().map(submitted).collect())
}

/// Of two alike in one block, there is no telling which the call made.
fn only(mut events: impl Iterator<Item = Event>) -> Result<Trace> {
    match (events.next(), events.next()) {
        (event, None) => Ok(event.map(|event| vec![event])),
        _ => Err(NodeError::OutcomeGone.into()),
    }
}

fn event(name: &str, fields: impl Encode) -> Event {
    Event { pallet: PALLET.into(), name: name.into(), fields: fields.encode() }
}
