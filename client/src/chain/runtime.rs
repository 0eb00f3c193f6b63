//! All that depends on the runtime's version and metadata: the indices of calls, events and errors.

use super::{Call, Chain, End, Head, Hex, NO_PARAMS, call::PALLET, pool::Exclusion};
use crate::{CallError, Error, NodeError, Refusal, Result, Transaction};
use codec::{Compact, Decode};
use frame_metadata::{
    RuntimeMetadata, RuntimeMetadataPrefixed,
    v14::{PalletMetadata, RuntimeMetadataV14},
};
use primitive_types::H256;
use scale_decode::visitor::{IgnoreVisitor, decode_with_visitor};
use scale_info::{TypeDef, Variant, form::PortableForm};
use serde::Deserialize;
use std::{collections::HashMap, sync::Arc};

/// The version of `CdeditApi` that this release calls.
const API_VERSION: u32 = 8;

/// One version of the chain's runtime.
pub(super) struct Runtime {
    pub version: RuntimeVersion,
    metadata: RuntimeMetadataV14,
}

/// An event of a call.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    /// Its pallet.
    pub pallet: String,
    /// Its name.
    pub name: String,
    /// Its fields, in SCALE.
    pub fields: Vec<u8>,
}

/// Which runtime a chain has.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RuntimeVersion {
    /// The name that all its versions share.
    pub spec_name: String,
    /// Each upgrade raises it.
    pub spec_version: u32,
    /// It rises when the encoding of calls changes.
    pub transaction_version: u32,
    /// The hash of each API's name, in hex, with its version.
    apis: Vec<(String, u32)>,
}

/// `frame_system::Phase`.
#[derive(Decode)]
enum Phase {
    ApplyExtrinsic(u32),
    Finalization,
    Initialization,
}

/// `sp_runtime::DispatchError`, as far as its first bytes tell what a user can mend.
const BAD_ORIGIN: u8 = 2;
const MODULE: u8 = 3;
const TOKEN: u8 = 7;

impl Chain {
    /// Refuses a chain that has no ledger, or whose final runtime is older than this release.
    pub async fn ensure_current(&self) -> Result<()> {
        let RuntimeVersion { spec_name, apis, .. } =
            self.runtime_version(self.hash_at(End::Finalized).await?).await?;
        let ledger = format!("0x{}", hex::encode(sp_crypto_hashing::blake2_64(b"CdeditApi")));
        match apis.iter().find(|(id, _)| *id == ledger) {
            None => Err(Error::incompatible(format_args!("the runtime {spec_name:?}"), "it has no CDEdit ledger")),
            Some((_, ..API_VERSION)) => Err(NodeError::NeedsUpgrade.into()),
            Some(_) => Ok(()),
        }
    }

    /// A call as the runtime encodes it: what a multisig approves, and polkadot.js decodes.
    pub async fn call_data(&self, call: &Call) -> Result<Vec<u8>> {
        call.data(&*self.newest_runtime().await?)
    }

    pub(super) async fn hash_at(&self, end: End) -> Result<H256> {
        self.request(end.method(), NO_PARAMS).await
    }

    pub(super) async fn runtime_version(&self, at: H256) -> Result<RuntimeVersion> {
        self.request("state_getRuntimeVersion", [at]).await
    }

    /// The runtime of the node's best block.
    pub(super) async fn newest_runtime(&self) -> Result<Arc<Runtime>> {
        match self.runtime(self.heads().best.hash).await {
            Err(Error::Node(NodeError::BlockGone)) => self.runtime(self.hash_at(End::Best).await?).await,
            runtime => runtime,
        }
    }

    /// The runtime in the state of a block. Metadata is fetched again only after an upgrade.
    pub(super) async fn runtime(&self, at: H256) -> Result<Arc<Runtime>> {
        let version = self.runtime_version(at).await?;
        let mut cached = self.0.runtime.lock().await;
        if let Some(runtime) = cached.as_ref().filter(|runtime| runtime.version == version) {
            return Ok(runtime.clone());
        }
        let encoded: Hex = self.request("state_getMetadata", [at]).await?;
        let Ok(RuntimeMetadataPrefixed(_, RuntimeMetadata::V14(metadata))) = Decode::decode(&mut &encoded.0[..])
        else {
            return Err(Error::incompatible("the metadata", "it is not of version 14"));
        };
        Ok(cached.insert(Arc::new(Runtime { version, metadata })).clone())
    }

    pub(super) fn transaction(
        &self,
        runtime: &Runtime,
        call: &Call,
        nonce: u64,
        birth: Head,
    ) -> Result<Transaction> {
        let extensions =
            runtime.metadata.extrinsic.signed_extensions.iter().map(|it| it.identifier.clone()).collect();
        let (call, runtime) = (call.data(runtime)?, runtime.version.clone());
        Ok(Transaction { call, nonce, birth, chain: self.id(), runtime, extensions })
    }
}

impl Runtime {
    pub fn call_index(&self, pallet: &str, name: &str) -> Option<[u8; 2]> {
        let pallet = self.metadata.pallets.iter().find(|it| it.name == pallet)?;
        Some([pallet.index, self.variants(pallet.calls.as_ref()?.ty.id).iter().find(|it| it.name == name)?.index])
    }

    /// The value of `System::Events`, by the position of their extrinsic.
    pub fn events(&self, mut encoded: &[u8]) -> Result<HashMap<u32, Vec<Event>>> {
        let (mut by_extrinsic, malformed) =
            (HashMap::<u32, Vec<Event>>::new(), || Error::incompatible("events", "they do not fit the metadata"));
        for _ in 0..Compact::<u32>::decode(&mut encoded).map_err(|_| malformed())?.0 {
            if let (Phase::ApplyExtrinsic(position), event) = self.next_event(&mut encoded).ok_or_else(malformed)? {
                by_extrinsic.entry(position).or_default().push(event);
            }
        }
        Ok(by_extrinsic)
    }

    fn next_event(&self, input: &mut &[u8]) -> Option<(Phase, Event)> {
        let (phase, pallet, index) = Decode::decode(input).ok()?;
        let (pallet, start) = (self.pallet(pallet)?, *input);
        let variant = self.variant(pallet.event.as_ref()?.ty.id, index)?;
        for field in &variant.fields {
            decode_with_visitor(input, field.ty.id, &self.metadata.types, IgnoreVisitor::new()).ok()?;
        }
        let fields = start[..start.len() - input.len()].into();
        let _topics = Vec::<H256>::decode(input).ok()?;
        Some((phase, Event { pallet: pallet.name.clone(), name: variant.name.clone(), fields }))
    }

    /// Why the runtime keeps a call out of its blocks, from the message with which the pool turns that down.
    pub fn exclusion(&self, message: &str) -> Option<Error> {
        Some(match Exclusion::of(message)? {
            Exclusion::BadOrigin => Error::Refused(self.refusal(&[BAD_ORIGIN])),
            Exclusion::Inadmissible => Error::Call(CallError::Inadmissible),
            Exclusion::Refusal(index) => Error::Refused(
                self.pallet_error(self.metadata.pallets.iter().find(|it| it.name == PALLET)?, index)?,
            ),
        })
    }

    /// The name and documentation of the `DispatchError` with which `encoded` starts.
    pub fn refusal(&self, encoded: &[u8]) -> Refusal {
        let named = match *encoded {
            [MODULE, pallet, index, ..] => self.pallet(pallet).and_then(|pallet| self.pallet_error(pallet, index)),
            [BAD_ORIGIN, ..] => Some(Refusal::new("BadOrigin", "This account may not make this call.")),
            [TOKEN, index, ..] => match self.variant_of("TokenError", index) {
                Some("FundsUnavailable" | "NotExpendable" | "Frozen") => {
                    Some(Refusal::new("FundsUnavailable", "The account's free balance does not cover this."))
                }
                Some("BelowMinimum") => {
                    Some(Refusal::new("BelowMinimum", "The amount is too small to open an account. Send more."))
                }
                _ => None,
            },
            _ => None,
        };
        let kind = encoded.first().and_then(|index| self.variant_of("DispatchError", *index));
        named.unwrap_or_else(|| Refusal::new("DispatchError", kind.unwrap_or_default()))
    }

    fn pallet_error(&self, pallet: &PalletMetadata<PortableForm>, index: u8) -> Option<Refusal> {
        let Variant { name, docs, .. } = self.variant(pallet.error.as_ref()?.ty.id, index)?;
        Some(Refusal::new(name, &Vec::from_iter(docs.iter().map(|line| line.trim())).join(" ")))
    }

    fn pallet(&self, index: u8) -> Option<&PalletMetadata<PortableForm>> {
        self.metadata.pallets.iter().find(|pallet| pallet.index == index)
    }

    /// The name of a variant of one of `sp_runtime`'s enums.
    fn variant_of(&self, name: &str, index: u8) -> Option<&str> {
        let found = self.metadata.types.types.iter().find(|it| it.ty.path.segments == ["sp_runtime", name])?;
        Some(&self.variant(found.id, index)?.name)
    }

    fn variant(&self, of: u32, index: u8) -> Option<&Variant<PortableForm>> {
        self.variants(of).iter().find(|variant| variant.index == index)
    }

    fn variants(&self, of: u32) -> &[Variant<PortableForm>] {
        match self.metadata.types.resolve(of).map(|found| &found.type_def) {
            Some(TypeDef::Variant(definition)) => &definition.variants,
            _ => &[],
        }
    }
}
