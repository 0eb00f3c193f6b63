//! The ledger in one block.

use crate::{error::Result, methods::to_js, values::*};
use cdedit_client::chain::{self, PAGE};
use cdedit_primitives::ledger::ContentId;
use wasm_bindgen::prelude::*;

/// The ledger as it stands at one Substrate block. Nodes prune old state, so take a new view for new work.
#[wasm_bindgen]
#[derive(Clone)]
pub struct View(pub(crate) chain::View);

impl View {
    pub fn shown(view: chain::View) -> Js {
        Js(Self(view).into())
    }
}

#[wasm_bindgen]
impl View {
    #[wasm_bindgen(skip_typescript)]
    pub fn share(&self) -> Self {
        self.clone()
    }
}

methods! { View as this:
    fn overview() -> "Promise<Overview>" { Overview::from(this.0.overview().await?) }

    fn record(id: u64 = "number") -> "Promise<LedgerRecord>" { LedgerRecord::from((id, this.0.record(id).await?)) }

    fn records(; from: u64 = "number", limit: f64 = "number") -> "Promise<LedgerRecord[]>" {
        each::<_, LedgerRecord>(range(from, limit, |from, limit| this.0.records(from, limit)).await?)
    }

    /// The first `limit` records from the id `from` on that pass the filter.
    fn recordsWhere(filter: Exact<RecordFilter> = "RecordFilter"; from: u64 = "number", limit: f64 = "number") -> "Promise<LedgerRecord[]>" {
        each::<_, LedgerRecord>(this.0.records_where(&filter.0.into(), from.unwrap_or(0), most(limit)).await?)
    }

    /// The retention time and the hold of each record.
    fn keeping(records: Vec<u64> = "readonly number[]") -> "Promise<RetentionStatus[]>" {
        let known = this.0.retention_among(&records).await?;
        each::<_, RetentionStatus>(records.iter().map(|id| known[id]))
    }

    /// The records that are due, held ones too, from the one that has been so longest.
    fn due() -> "Promise<DueRecord[]>" { each::<_, DueRecord>(this.0.all_due().await?) }

    /// The records on legal hold, by id.
    fn holds() -> "Promise<HeldRecord[]>" { each::<_, HeldRecord>(this.0.all_held().await?) }

    /// The holds that a record is under, by number.
    fn holdsOn(record: u64 = "number") -> "Promise<Hold[]>" {
        let mut holds = Vec::new();
        for hold in this.0.holds_of(&[record]).await?.concat() {
            holds.extend(this.0.legal_hold(hold).await?.map(|it| Hold::from((hold, it))));
        }
        holds
    }

    /// The records of one hold, by id. It has none once it has ended.
    fn heldRecords(hold: u64 = "number") -> "Promise<number[]>" { this.0.all_held_by(hold).await? }

    /// Why each record takes no new content from a modifier, or null if it does.
    fn erasures(records: Vec<u64> = "readonly number[]") -> "Promise<(Erasure | null)[]>" {
        let known = this.0.erasures_among(&records).await?;
        Vec::from_iter(records.iter().map(|id| known.get(id).copied().map(Erasure::from)))
    }

    /// Who may read each record beside its owner, or null if it is public.
    fn readers(records: Vec<u64> = "readonly number[]") -> "Promise<(string | null)[]>" {
        let known = this.0.readers_among(&records).await?;
        Vec::from_iter(records.iter().map(|id| known.get(id).map(ToString::to_string)))
    }

    /// Whether the chain lets nodes give a content to this account.
    fn mayRead(who: Address = "Address", content: Parsed<ContentId> = "Hex") -> "Promise<boolean>" {
        this.0.may_read(who.0, content.0).await?
    }

    /// What each member reads by who has, or had, a read-only key or a bar.
    fn readings() -> "Promise<Map<Address, ReadRights>>" {
        let readings = js_sys::Map::new();
        for (who, reading) in this.0.all_readings().await? {
            readings.set(&who.to_string().into(), &to_js(&ReadRights::from(reading))?);
        }
        Js(readings.into())
    }

    /// Every stay of a node on the list of those that get content, oldest first.
    fn nodes() -> "Promise<Listing[]>" {
        let (listings, losses) = futures::try_join!(this.0.all_listings(), this.0.losses())?;
        Vec::from_iter(listings.into_iter().map(|listing| Listing::from((listing, &losses[..]))))
    }

    /// The ids of the records that await a sealer, oldest first.
    fn unsealed(; limit: f64 = "number") -> "Promise<number[]>" {
        range(None, limit, |skip, limit| this.0.unsealed(skip, limit)).await?
    }

    fn block(index: u64 = "number") -> "Promise<LedgerBlock>" { LedgerBlock::from(this.0.block(index).await?) }

    fn blocks(; from: u64 = "number", limit: f64 = "number") -> "Promise<LedgerBlock[]>" {
        each::<_, LedgerBlock>(range(from, limit, |from, limit| this.0.blocks(from, limit)).await?)
    }

    /// The ids of the records that a block has now.
    fn blockRecords(index: u64 = "number") -> "Promise<number[]>" {
        Vec::from_iter(this.0.leaves(index).await?.iter().map(|leaf| leaf.record))
    }

    /// Who may edit a target. Null if it is immutable or unknown.
    fn access(target: Target = "Target") -> "Promise<Access | null>" {
        this.0.capsule(target.into()).await?.map(|capsule| Access::from(capsule.access))
    }

    fn member(who: Address = "Address") -> "Promise<Member | null>" { this.0.member(&who.0).await?.map(Member::from) }

    fn members() -> "Promise<Member[]>" { each::<_, Member>(this.0.all_members().await?) }

    fn token(id: u64 = "number") -> "Promise<Token>" { Token::from((id, this.0.token(id).await?)) }

    fn tokens(; from: u64 = "number", limit: f64 = "number") -> "Promise<Token[]>" {
        each::<_, Token>(range(from, limit, |from, limit| this.0.tokens(from, limit)).await?)
    }

    /// Whether each token can only erase or remove what is requested or due. Such a token takes no lock.
    fn erasureOnly(tokens: Vec<u64> = "readonly number[]") -> "Promise<boolean[]>" {
        let marked = this.0.erasure_only_among(&tokens).await?;
        Vec::from_iter(tokens.iter().map(|token| marked.contains(token)))
    }

    /// A live token whose locks exclude a token for these targets.
    fn blocker(targets: Targets = "Targets") -> "Promise<number | null>" { this.0.blocker(&targets.checked()?).await? }

    /// An owner's request, which must be open.
    fn request(id: u64 = "number") -> "Promise<OwnerRequest>" { OwnerRequest::from((id, this.0.open_request(id).await?)) }

    /// Owners' open requests, oldest first.
    fn requests() -> "Promise<OwnerRequest[]>" { each::<_, OwnerRequest>(this.0.all_requests().await?) }

    /// An owner's request, waiting or ended.
    fn requestState(id: u64 = "number") -> "Promise<RequestState>" { RequestState::from((id, this.0.request_state(id).await?)) }

    /// Owners' requests whatever their status, oldest first.
    fn requestStates(; from: u64 = "number", limit: f64 = "number") -> "Promise<RequestState[]>" {
        each::<_, RequestState>(range(from, limit, |from, limit| this.0.request_states(from, limit)).await?)
    }

    /// The requests that are waiting, overdue or on hold, oldest first.
    fn openRequestStates() -> "Promise<RequestState[]>" { each::<_, RequestState>(this.0.all_open_request_states().await?) }

    fn reports(; from: u64 = "number", limit: f64 = "number") -> "Promise<Report[]>" {
        each::<_, Report>(range(from, limit, |from, limit| this.0.reports(from, limit)).await?)
    }

    fn history(; from: u64 = "number", limit: f64 = "number") -> "Promise<Entry[]>" {
        each::<_, Entry>((from.unwrap_or(0)..).zip(range(from, limit, |from, limit| this.0.history(from, limit)).await?))
    }

    /// The history's hash when it had this length. Null if it has never been that long.
    fn historyHash(length: u64 = "number") -> "Promise<Hex | null>" { this.0.history_hash(length).await? }

    /// The authority log's length and hash.
    fn authority() -> "Promise<HistoryHead>" { this.0.authority_head().await? }

    /// Who was allowed what, and when.
    fn authorityLog(; from: u64 = "number", limit: f64 = "number") -> "Promise<AuthorityEntry[]>" {
        let entries = range(from, limit, |from, limit| this.0.authority_log(from, limit)).await?;
        each::<_, AuthorityEntry>((from.unwrap_or(0)..).zip(entries))
    }

    /// The authority log's hash when it had this length. Null if it has never been that long.
    fn authorityHash(length: u64 = "number") -> "Promise<Hex | null>" { this.0.authority_hash(length).await? }
}

/// `Infinity`, like no limit, is all.
fn most(limit: Option<f64>) -> usize {
    limit.map_or(usize::MAX, |limit| limit as usize)
}

/// Pages through a listing that is in order of id.
async fn range<Item, Page: Future<Output = cdedit_client::Result<Vec<Item>>>>(
    from: Option<u64>,
    limit: Option<f64>,
    page: impl Fn(u64, u32) -> Page,
) -> Result<Vec<Item>> {
    let (mut items, limit) = (Vec::new(), most(limit));
    while items.len() < limit {
        let more =
            page(from.unwrap_or(0) + items.len() as u64, (limit - items.len()).min(PAGE as usize) as u32).await?;
        if more.is_empty() {
            break;
        }
        items.extend(more);
    }
    Ok(items)
}
