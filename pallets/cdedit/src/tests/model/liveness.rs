//! Whatever the others have done, and do meanwhile, an honest modifier can erase what is requested or due.

use super::*;
use frame_support::storage::{TransactionOutcome, with_transaction};

/// A modifier whom the actors never use.
const ERASER: u64 = 12;

pub fn admit_eraser() {
    assert_ok!(Balances::force_set_balance(RuntimeOrigin::root(), ERASER, FUNDS));
    assert_ok!(Ledger::register(by(CA), ERASER, modifier(OneBlock)));
}

/// Fulfils one of the waiting erasures, and undoes that. Returns whether there was any.
pub fn fulfil_one(model: &Model, actors: &mut Actors) -> bool {
    // Nothing reaches an immutable record in an immutable block.
    let is_in_reach = |row: &ModelRecord| {
        row.is_mutable || row.block.map_or(model.seals_mutable, |block| model.blocks[block as usize].is_mutable)
    };
    let waiting = (0..)
        .zip(&model.records)
        .filter(|(id, row)| is_in_reach(row) && row.holds.is_empty() && model.is_to_be_erased(*id));
    let waiting = Vec::from_iter(waiting.map(|(id, _)| (id, model.erasure_of(id))));
    let Some((id, request)) = actors.pick(&waiting) else { return false };
    let undone = with_transaction(|| {
        fulfil(model, actors, id, request);
        TransactionOutcome::Rollback(Ok::<_, DispatchError>(true))
    });
    undone.unwrap()
}

fn is_unwanted(id: RecordId) -> bool {
    Ledger::erasure_request(id).is_some() || Ledger::keeping(vec![id])[0].due
}

fn fulfil(model: &Model, actors: &mut Actors, id: RecordId, request: Option<RequestId>) {
    let row = &model.records[id as usize];
    let target = if row.is_mutable { Target::Record(id) } else { Target::Block(row.block.unwrap_or_else(seal)) };
    assert_ok!(match (request, target) {
        (Some(request), _) => Ledger::claim_request(by(ERASER), request),
        (None, Target::Record(id)) => Ledger::request_erasure_token(by(ERASER), records(&[id])),
        (None, Target::Block(index)) => Ledger::request_erasure_token(by(ERASER), blocks(index, 1)),
    });
    let token = TokenCount::<Test>::get() - 1;
    assert_ok!(issue(Token { expires_at: model.height + 1, ..token_for(token) }));
    let prepare = || match target {
        Target::Record(id) => Call::edit { token, edits: list([next_edit(ERASER, id, Outcome::Erase)]) },
        Target::Block(index) => Call::edit_block { token, edit: block_edit(ERASER, index, &[id], 0) },
    };
    let unwanted = || (0..RecordCount::<Test>::get()).filter(|id| is_unwanted(*id)).count();
    let (mut call, waiting) = (prepare(), unwanted());

    // Whoever else has a token for the target gets in between.
    let is_rival = |grant: &ModelToken| grant.status == TokenStatus::Live && grant.targets.contains(target);
    let rivals = Vec::from_iter((0..).zip(&model.tokens).filter(|(_, grant)| is_rival(grant)).map(|(id, _)| id));
    if let Some(step) = actors.pick(&rivals).and_then(|rival| actors.edit_of(model, rival, target))
        && step.dispatch().is_ok()
    {
        assert!(unwanted() < waiting, "{step:?} moved the target, and fulfilled nothing");
        call = prepare();
    }
    if is_unwanted(id) {
        assert_ok!(Step { who: ERASER, call, is_genuine: true }.dispatch());
        assert_eq!(held(ERASER).tokens, 0);
    }
    assert!(request.is_none_or(|request| status_of(request) == RequestStatus::Fulfilled) && !due().contains(&id));
    assert!(record(id).state.content().is_none() && row.state.content().is_none_or(|old| !is_live(old)));
}
