mod erasure;
mod forgetting;
mod premise;
mod reading;

use crate::ledger::*;

fn held() -> Keeping {
    Keeping { held_since: Some(Dated { height: 1, time: 1 }), ..Keeping::default() }
}

fn due() -> Keeping {
    Keeping { lapsed: true, due: true, ..Keeping::default() }
}

fn records(ids: &[RecordId]) -> Targets {
    Targets::Records(List::truncate_from(ids.into()))
}
