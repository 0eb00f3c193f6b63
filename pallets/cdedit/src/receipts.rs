//! What has been erased of a record: the part of a receipt that the ledger tells.

use crate::{rows::Reader, *};
use cdedit_primitives::receipt::{Asked, Cause, Erased, ErasureRecord, Refill, Status};

/// A request for a mutable record that has ended.
struct Ended {
    asked: Asked,
    is_erasure: bool,
    closure: Closure,
    /// Where and when it ended.
    entry: EntryIndex,
    at: Dated,
    /// The proposed content that died with it.
    dropped: Option<ContentId>,
}

impl<T: Config> Pallet<T> {
    pub(crate) fn erasure_record(reader: &mut Reader<T>, id: RecordId) -> Option<ErasureRecord<T::AccountId>> {
        let (record, retention) = (reader.record(id)?, Self::retention_status(reader, id));
        let mut requests = Vec::from_iter(EndedRequests::<T>::iter_prefix(id).filter_map(Self::ended));
        requests.sort_by_key(|request| request.entry);
        let mut erasures = Self::erased_versions(reader, id, &record, &requests)?;
        erasures.extend(requests.iter().filter_map(|&Ended { asked, entry, at, dropped, .. }| {
            let (cause, stored) = (Cause::DroppedProposal, asked.made);
            Some(Erased {
                content: dropped?,
                cause,
                stored,
                erased: at,
                entry,
                warrant: None,
                request: Some(asked),
            })
        }));
        erasures.sort_by_key(|content| content.entry);

        let (status, refill) = match record.state {
            RecordState::Removed => (Status::Removed, Refill::Nobody),
            // It takes no content while its time has come, and that can no longer be moved.
            RecordState::Erased if retention.lapsed && Self::correction(id).is_none() => {
                (Status::Erased, Refill::Nobody)
            }
            RecordState::Erased if Self::was_erased_for_owner(id) => (Status::Erased, Refill::Owner),
            RecordState::Erased => (Status::Erased, Refill::Modifier),
            RecordState::Live(_) => (Status::Live, record.hash.map_or(Refill::Nobody, |_| Refill::Modifier)),
        };
        let waiting = RequestOfRecord::<T>::get(id).and_then(RequestTrails::<T>::get);
        let waiting_correction = waiting.filter(|trail| !trail.erasure).map(|trail| trail.made);
        Some(ErasureRecord {
            record: id,
            owner: record.owner,
            digest: record.digest,
            status,
            waiting_correction,
            refill,
            erasures,
        })
    }

    fn erased_versions(
        reader: &mut Reader<T>,
        id: RecordId,
        record: &Record<T::AccountId>,
        requests: &[Ended],
    ) -> Option<Vec<Erased<T::AccountId>>> {
        let target = Target::Record(id);
        // A lot's entry is large, and its date is at hand.
        let submitted = reader.row(id).map(|row| row.lot.made);
        let (mut stored, mut erasures) =
            (submitted.or_else(|| Some(Self::version(target, 0)?.1.dated()))?, Vec::new());
        for version in 1..=record.version {
            let entry = reader.version(id, version)?;
            let made = Self::entry(entry)?;
            let at = made.dated();
            let (cause, warrant, content) = match made.action {
                Action::RecordEdited { warrant, content: Some(_), erased, .. } => {
                    (Cause::Correction, warrant, erased)
                }
                Action::RecordEdited { warrant, erased, .. } => (Cause::Erasure, warrant, erased),
                Action::RowsErased { warrant, .. } => (Cause::Erasure, warrant, reader.first_content(id)),
                Action::BlockEdited { warrant, removed, .. } => {
                    (Cause::Removal, warrant, removed.iter().find(|(removed, _)| *removed == id)?.1)
                }
                _ => return None,
            };
            // An edit closes its record's request before anything else happens to that record.
            let next = requests.get(requests.partition_point(|request| request.entry < entry));
            let fulfilled = next.filter(|request| {
                // Entries from runtime 1 call a request superseded unless a claim erased its record.
                let is_met =
                    request.is_erasure && request.closure == Closure::Superseded && cause != Cause::Correction;
                (request.closure == Closure::Fulfilled || is_met)
                    && Versions::<T>::get(target, version.saturating_add(1))
                        .is_none_or(|later| request.entry < later)
            });
            let request =
                if record.hash.is_some() { fulfilled.map(|it| it.asked) } else { Self::removal_request(id) };
            erasures.extend(content.map(|content| Erased {
                content,
                cause,
                stored,
                erased: at,
                entry,
                warrant: Some(warrant),
                request,
            }));
            // A proposed content is on the nodes from the request on.
            stored = request.map_or(at, |asked| asked.made);
        }
        Some(erasures)
    }

    fn ended((id, entry): (RequestId, EntryIndex)) -> Option<Ended> {
        let (trail, closing) = (RequestTrails::<T>::get(id)?, Self::entry(entry)?);
        let Action::RequestClosed { closure, erased: dropped, .. } = closing.action else { return None };
        let asked = Asked { id, made: trail.made };
        Some(Ended { asked, is_erasure: trail.erasure, closure, entry, at: closing.dated(), dropped })
    }

    /// The request at which an immutable record was removed. Only the authority log has it.
    fn removal_request(record: RecordId) -> Option<Asked> {
        let facts = Self::authority_about(Subject::Record(record), None, api::PAGE);
        facts.iter().find_map(|(_, entry)| match entry.fact::<T::AccountId>()? {
            Fact::RequestClosed { request: id, closure: Closure::Fulfilled, .. } => {
                Some(Asked { id, made: RequestTrails::<T>::get(id)?.made })
            }
            _ => None,
        })
    }
}
