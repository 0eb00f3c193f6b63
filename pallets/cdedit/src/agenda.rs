//! Deadlines, which pass without anyone asking and within a weight budget.
//!
//! Work that does not fit a block waits for the next. That delays a refund but never extends a
//! right, since calls compare deadlines with the height themselves.

use crate::*;
use frame_support::traits::DefensiveResult;

/// Something with a deadline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub enum Due {
    /// A token's wait for an answer, its life, or its challenge period.
    Token(TokenId),
    /// An owner's request for a correction.
    Request(RequestId),
    /// A report's wait for a verdict.
    Report(ReportId),
}

impl<T: Config> Pallet<T> {
    /// Returns the height at which it falls due.
    pub(crate) fn schedule_after(period: Height, due: Due) -> Height {
        let deadline = Self::height().saturating_add(period);
        Agenda::<T>::insert(deadline, due, ());
        deadline
    }

    pub(crate) fn is_before(deadline: Option<Height>) -> bool {
        deadline.is_some_and(|deadline| Self::height() < deadline)
    }

    /// Does what no call asks for, within `budget`, and returns the weight used.
    pub(crate) fn do_upkeep(budget: Weight) -> Weight {
        let mut meter = WeightMeter::with_limit(budget);
        Self::work_agenda(&mut meter);
        Self::catch_up_index(&mut meter);
        meter.consumed()
    }

    /// Works through what is due, oldest first.
    fn work_agenda(meter: &mut WeightMeter) {
        let step = T::WeightInfo::agenda_step();
        if meter.try_consume(step).is_err() {
            return;
        }
        let (now, worst) = (Self::height(), costs::agenda_item::<T>());
        let mut cursor = AgendaCursor::<T>::get().unwrap_or(now);
        while cursor <= now && meter.can_consume(worst) {
            meter.consume(step);
            match Agenda::<T>::drain_prefix(cursor).next() {
                Some((due, ())) => meter.consume(Self::pass_deadline(due)),
                None => cursor = cursor.saturating_add(1),
            }
        }
        AgendaCursor::<T>::put(cursor);
    }

    pub(crate) fn pass_deadline(due: Due) -> Weight {
        match due {
            Due::Token(id) => Self::pass_token_deadline(id),
            Due::Request(id) => {
                Self::pass_request_deadline(id).defensive_ok();
                T::WeightInfo::close_request()
            }
            Due::Report(id) => {
                Self::time_out_report(id).defensive_ok();
                T::WeightInfo::time_out_report()
            }
        }
    }
}
