//! Hashes and openings, which are valid for one account on one chain.

use crate::{Account, Result, access::parse_access, decode, json, keys::Trapdoor};
use cdedit_primitives::{
    ledger::*,
    pch::{self, Context, PublicParams},
};
use codec::Encode;
use rand_core::OsRng;
use serde_json::json;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Author {
    account: Account,
    context: Context,
}

#[wasm_bindgen]
impl Author {
    #[wasm_bindgen(constructor)]
    pub fn new(chain: &str, account: &[u8]) -> Result<Self> {
        let account = decode(account)?;
        Ok(Self { account, context: Context::new(chain.parse()?, &account) })
    }

    /// The `hashed` argument of `submit`.
    pub fn hash(
        &self,
        params: &[u8],
        limits: &[u8],
        policy: &str,
        identity: Option<String>,
        content: &str,
    ) -> Result<Vec<u8>> {
        let (params, access) = (decode::<PublicParams>(params)?, parse_access(policy, identity)?);
        access.check(&decode::<Limits>(limits)?.policy, params.max_repeats)?;
        let message = record_message(0, Some(content.parse()?));
        Ok(pch::hash(&params, access, &message, &self.context, &mut OsRng)?.encode())
    }

    /// One item of `submitMany`. `hashed` is from [`Self::hash`] under these parameters.
    pub fn submission(
        &self,
        params: &[u8],
        commitment: &str,
        hashed: Option<Vec<u8>>,
        readers: Option<Vec<u8>>,
        until: Option<u64>,
    ) -> Result<Vec<u8>> {
        let commitment = commitment.parse()?;
        let message = record_message(0, Some(ContentId::new(&self.account, &commitment)));
        let batchable = |hashed: Vec<u8>| -> Result<_> {
            Ok(Box::new(pch::Batchable::new(&decode(params)?, decode(&hashed)?, &message)?))
        };
        let (hash, readers) = (hashed.map(batchable).transpose()?, readers.map(|it| decode(&it)).transpose()?);
        Ok(Submission { commitment, hash, readers, until }.encode())
    }

    /// Opens a record to `version`, with this content id or else erased.
    #[wasm_bindgen(js_name = openRecord)]
    pub fn open_record(&self, trapdoor: &Trapdoor, version: u32, content: Option<String>) -> Result<String> {
        let message = record_message(version, content.map(|id| id.parse()).transpose()?);
        Ok(trapdoor.0.open(&message, &self.context, &mut OsRng).to_string())
    }

    /// The `owner` of what this account inserts beside the removal of these records, or the chain's `reason` to refuse.
    #[wasm_bindgen(js_name = inheritedOwner)]
    pub fn inherited_owner(&self, records: Vec<js_sys::Uint8Array>, keeping: &[u8]) -> Result<String> {
        let bequest = |(record, keeping): (&js_sys::Uint8Array, Keeping)| {
            let (id, Record { owner, .. }) = decode(&record.to_vec())?;
            Ok((id, Inheritance { owner, retain_until: keeping.retain_until }))
        };
        let removed =
            records.iter().zip(decode::<Vec<Keeping>>(keeping)?).map(bequest).collect::<Result<Vec<_>>>()?;
        json(&match Inheritance::of(self.account, removed) {
            Ok(Inheritance { owner, .. }) => json!({"owner": format!("0x{}", hex::encode(owner))}),
            Err(why @ Ambiguity::Owner(_)) => json!({"reason": "OwnersDiffer", "message": why.to_string()}),
            Err(why @ Ambiguity::Retention(_)) => json!({"reason": "RetentionsDiffer", "message": why.to_string()}),
        })
    }

    /// Opens a block to its next version. `owner` is that of what it inserts.
    #[wasm_bindgen(js_name = openBlock)]
    #[allow(clippy::too_many_arguments)]
    pub fn open_block(
        &self,
        trapdoor: &Trapdoor,
        block: &[u8],
        leaves: &[u8],
        remove: &[u64],
        insert: Vec<String>,
        first_id: u64,
        owner: &[u8],
    ) -> Result<String> {
        let (block, leaves) = (decode::<Block>(block)?, decode::<Vec<Leaf>>(leaves)?);
        let insert = insert.iter().map(|commitment| Ok(commitment.parse()?)).collect::<Result<Vec<_>>>()?;
        let tx_root =
            merkle_root(&edited_leaves(&leaves, remove, &insert, first_id, &self.account, &decode(owner)?));
        let message = Header { tx_root, ..block.header }.message(block.version.saturating_add(1));
        Ok(trapdoor.0.open(&message, &self.context, &mut OsRng).to_string())
    }
}

/// Refuses more submissions than one call takes.
#[wasm_bindgen(js_name = checkLoad)]
pub fn check_load(limits: &[u8], submissions: Vec<js_sys::Uint8Array>) -> Result<()> {
    let submissions = submissions.iter().map(|it| decode(&it.to_vec())).collect::<Result<Vec<_>>>()?;
    let (limits, load) = (decode(limits)?, BatchLoad::of(&submissions));
    let BatchLoad { records, names } = BatchLoad::most(&limits);
    let advice = format!("one call takes {records} records, with {names} names in all their policies: send fewer");
    load.fits(&limits).then_some(()).ok_or_else(|| JsError::new(&advice))
}
