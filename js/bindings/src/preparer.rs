//! Calls for a program that sends them through polkadot.js itself.

use crate::{
    error::{Failure, Result},
    host::{self, Api, Signer},
    keys::Keys,
    ledger::Ledger,
    methods::{argument, to_js},
    options::{Options, property},
    values::*,
};
use cdedit_client::{Account, AccountId, Client, Prepared, chain::Call};
use js_sys::Object;
use serde::Serialize;
use std::sync::Arc;
use wasm_bindgen::prelude::*;

/// Builds the calls that carry cryptography. They are valid for one account on one chain.
#[wasm_bindgen]
#[derive(Clone)]
pub struct Preparer {
    api: Api,
    account: AccountId,
    preparer: cdedit_client::Preparer,
}

#[wasm_bindgen]
impl Preparer {
    /// For calls that `address` will sign. Edits need that account's `keys`.
    #[wasm_bindgen(constructor)]
    pub fn new(
        ledger: &Ledger,
        #[wasm_bindgen(unchecked_param_type = "Address")] address: JsValue,
        #[wasm_bindgen(unchecked_optional_param_type = "AttributeKeys")] keys: JsValue,
    ) -> Result<Self> {
        #[derive(Serialize)]
        struct Unsigning {
            address: Js,
        }
        let loaded = Keys::new(ledger);
        loaded.load([keys])?;
        let account =
            Account::new(Signer::new(&ledger.api, to_js(&Unsigning { address: Js(address) })?, loaded.clone())?);
        let client = Client::new(&ledger.chain, ledger.outbox.clone(), Arc::new(loaded), account);
        Ok(Self { api: ledger.api.clone(), account: client.id(), preparer: client.preparer() })
    }

    #[wasm_bindgen(getter, unchecked_return_type = "Address")]
    pub fn address(&self) -> String {
        self.account.to_string()
    }

    /// A token for one edit of each target, unless `edits` says otherwise.
    #[wasm_bindgen(js_name = requestToken, unchecked_return_type = "Prepared")]
    pub fn request_token(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Targets")] targets: JsValue,
        #[wasm_bindgen(unchecked_optional_param_type = "number")] edits: JsValue,
    ) -> Result<JsValue> {
        let targets = argument::<Targets>("targets", "Targets", targets)?.checked()?;
        let edits = argument::<Option<u32>>("edits", "a number", edits)?.unwrap_or(targets.count());
        Ok(self.shown(self.preparer.request_token(targets, Some(edits)))?.0)
    }

    /// A token for one erasure or removal in each target, of records that are requested or due.
    #[wasm_bindgen(js_name = requestErasureToken, unchecked_return_type = "Prepared")]
    pub fn request_erasure_token(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Targets")] targets: JsValue,
    ) -> Result<JsValue> {
        Ok(self
            .shown(
                self.preparer.request_token(argument::<Targets>("targets", "Targets", targets)?.checked()?, None),
            )?
            .0)
    }

    /// For the CA.
    #[wasm_bindgen(js_name = setCredentials, unchecked_return_type = "Prepared")]
    pub fn set_credentials(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Address")] who: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Credentials")] credentials: JsValue,
    ) -> Result<JsValue> {
        let (Address(who), credentials) = (
            argument("who", "an address", who)?,
            argument::<Credentials>("credentials", "Credentials", credentials)?,
        );
        Ok(self.shown(Call::set_credentials(&who, &credentials.into()).into())?.0)
    }

    /// Overwrites the trapdoors that it has recovered.
    pub fn wipe(&self) {
        self.preparer.wipe();
    }
}

methods! { Preparer as this:
    /// A record that those who satisfy `access` may edit.
    fn submit(content: Bytes = "Bytes", access: Access = "Access"; options: Options = "Terms & Overrides") -> "Promise<Prepared>" {
        this.prepare(options, async |it, terms| it.submit(vec![terms.record(content, Some(access))]).await).await?
    }

    /// A record that only a block edit can remove.
    fn submitImmutable(content: Bytes = "Bytes"; options: Options = "Terms & Overrides") -> "Promise<Prepared>" {
        this.prepare(options, async |it, terms| it.submit(vec![terms.record(content, None)]).await).await?
    }

    /// As many records as an edit may change, whose proofs the chain verifies together.
    fn submitMany(submissions: Vec<Submission> = "readonly Submission[]"; options: Options = "Terms & Overrides")
        -> "Promise<Prepared>" {
        this.prepare(options, async |it, terms| it.submit(terms.records(submissions)).await).await?
    }

    /// The changes, on top of the versions in the newest block.
    fn edit(token: u64 = "number", changes: Vec<Change> = "readonly Change[]"; options: Options = "Terms & Overrides") -> "Promise<Prepared>" {
        this.prepare(options, async |it, terms| it.edit(token, terms.changes(changes), &terms.storing()).await).await?
    }

    /// It binds the next free record id, so prepare it anew after `RecordIdTaken`.
    fn editBlock(token: u64 = "number", block: u64 = "number", change: Exact<BlockChange> = "BlockChange"; options: Options = "Terms & Overrides")
        -> "Promise<Prepared>" {
        this.prepare(options, async |it, terms| {
            let (change, storing) = terms.block_change(block, change);
            it.edit_block(token, change, &storing).await
        }).await?
    }

    /// The owner asks for this content, or for none.
    fn requestEdit(record: u64 = "number", content: OrNull<Bytes> = "Bytes | null"; options: Options = "Terms & Overrides")
        -> "Promise<Prepared>" {
        this.prepare(options, async |it, terms| {
            it.request_edit(record, content.0.map(|content| terms.source(content)), &terms.storing()).await
        }).await?
    }

    /// `edit`, or `editBlock` for an immutable record: what an owner requested, under `claimRequest`'s token.
    fn fulfil(token: u64 = "number", request: u64 = "number") -> "Promise<Prepared>" {
        this.prepare(None, async |it, _| it.fulfil(token, request).await).await?
    }

    /// Recovers a target's trapdoor for later calls. Do it before requesting a token, to learn that the key fits.
    fn unlock(target: Target = "Target") -> "Promise<void>" {
        this.preparer.unlock(target.into()).await.map(nothing).map_err(|error| Failure::of_edit(&error))?
    }
}

impl Preparer {
    async fn prepare(
        &self,
        options: Option<Options>,
        prepare: impl AsyncFnOnce(&cdedit_client::Preparer, &Terms) -> cdedit_client::Result<Prepared>,
    ) -> Result<Js> {
        let Options { terms, overrides, .. } = options.unwrap_or_default();
        let prepared = prepare(&self.preparer.clone().overriding(overrides), &terms).await;
        self.shown(prepared.map_err(|error| Failure::of_edit(&error))?)
    }

    fn shown(&self, Prepared { call, contents, has_envelopes, erases }: Prepared) -> Result<Js> {
        #[derive(Serialize)]
        struct Effects {
            contents: Vec<Content>,
            erases: Vec<Hex>,
        }
        let mut contents = each::<_, Content>(contents);
        contents.iter_mut().for_each(|content| content.is_envelope = has_envelopes.then_some(true));
        let effects = to_js(&Effects { contents, erases: erases.iter().map(ToString::to_string).collect() })?;
        let call =
            host::decode_call(&self.api, call.pallet(), call.name(), call.arguments()).map_err(Failure::Thrown)?;
        Ok(Js(Object::assign(&call, effects.unchecked_ref::<Object>()).into()))
    }
}

/// Reads what a `Preparer` gave, or the like.
pub fn prepared_from(api: &Api, prepared: &JsValue) -> Result<Prepared> {
    let call = host::encode_call(api, prepared).map_err(|thrown| Failure::invalid(host::message_of(thrown)))?;
    let (pallet, name, Bytes(arguments)): (String, String, _) = argument("call", "Prepared", call)?;
    let contents: Vec<Content> =
        argument::<Option<_>>("contents", "Content[]", property(prepared, "contents"))?.unwrap_or_default();
    let has_envelopes = contents.iter().any(|content| content.is_envelope == Some(true));
    let contents = contents.into_iter().map(Content::checked).collect::<Result<_>>()?;
    Ok(Prepared { contents, has_envelopes, ..Call::encoded(&pallet, &name, arguments).into() })
}
