//! All that depends on the node's metadata: signing, storage keys, events and errors.

use super::{Call, Chain, Hex, call::PALLET, heads::Head};
use crate::{Account, Error, Refusal, Result};
use cdedit_primitives::rpc::Exclusion;
use serde::Deserialize;
use std::{collections::HashMap, sync::Arc};
use subxt::{
    Metadata, OfflineClient, OfflineClientAtBlock, SubstrateConfig,
    config::{DefaultExtrinsicParamsBuilder, substrate::SpecVersionForRange},
    error::{DispatchError, TokenError},
    events::Phase,
    ext::{
        frame_decode::storage::{IntoEncodableValues, encode_storage_key},
        scale_encode::{self, EncodeAsFields, FieldIter, TypeResolver},
    },
    rpcs::client::rpc_params,
    utils::H256,
};

/// How many blocks a signed transaction stays valid for.
pub(super) const MORTALITY: u64 = 256;

/// One version of the chain's runtime.
pub(super) struct Runtime(OfflineClientAtBlock<SubstrateConfig>);

/// An event, with its fields still SCALE-encoded.
#[derive(Clone, Debug)]
pub(super) struct Event {
    pub pallet: String,
    pub name: String,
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
    transaction_version: u32,
}

impl Chain {
    pub(super) async fn runtime_version(&self, at: H256) -> Result<RuntimeVersion> {
        self.request("state_getRuntimeVersion", rpc_params![at]).await
    }

    /// The runtime of the node's best block.
    pub(super) async fn newest_runtime(&self) -> Result<Arc<Runtime>> {
        match self.runtime(self.heads().best.hash).await {
            Err(Error::BlockGone) => self.runtime(self.request("chain_getBlockHash", rpc_params![]).await?).await,
            runtime => runtime,
        }
    }

    /// The runtime in the state of a block. Metadata is fetched again only after an upgrade.
    pub(super) async fn runtime(&self, at: H256) -> Result<Arc<Runtime>> {
        let RuntimeVersion { spec_version, transaction_version, .. } = self.runtime_version(at).await?;
        let mut cached = self.0.runtime.lock().await;
        if let Some(runtime) = cached.as_ref().filter(|runtime| runtime.spec_version() == spec_version) {
            return Ok(runtime.clone());
        }
        let encoded: Hex = self.request("state_getMetadata", rpc_params![at]).await?;
        let metadata = Metadata::decode_from(&encoded.0).map_err(|error| Error::incompatible("metadata", error))?;
        let range = SpecVersionForRange { block_range: 0..1, spec_version, transaction_version };
        let config = SubstrateConfig::builder()
            .set_genesis_hash(self.0.genesis)
            .set_metadata_for_spec_versions([(spec_version, metadata.arc())])
            .set_spec_version_for_block_ranges([range])
            .build();
        let client = OfflineClient::new_with_config(config).at_block(0u64);
        let runtime = Runtime(client.map_err(|error| Error::incompatible("metadata", error))?);
        Ok(cached.insert(Arc::new(runtime)).clone())
    }

    /// Whether the newest runtime has this call of the CDEdit pallet.
    pub(crate) async fn offers(&self, call: &str) -> Result<bool> {
        let runtime = self.newest_runtime().await?;
        Ok(runtime
            .0
            .metadata_ref()
            .pallet_by_name(PALLET)
            .is_some_and(|it| it.call_variant_by_name(call).is_some()))
    }

    /// A call as the runtime encodes it: what a multisig approves, and polkadot.js decodes.
    pub async fn call_data(&self, call: &Call) -> Result<Vec<u8>> {
        call.data(self.newest_runtime().await?.0.metadata_ref())
    }
}

impl Runtime {
    pub fn spec_version(&self) -> u32 {
        self.0.spec_version()
    }

    /// A signed extrinsic, valid for [`MORTALITY`] blocks after `birth`.
    pub fn sign(&self, call: &Call, account: &Account, nonce: u64, birth: Head) -> Result<Vec<u8>> {
        let arguments = Encoded(call.arguments(self.0.metadata_ref())?);
        let payload = subxt::tx::dynamic(call.pallet(), call.name(), arguments);
        let params = DefaultExtrinsicParamsBuilder::new()
            .nonce(nonce)
            .mortal_from_unchecked(MORTALITY, birth.height.into(), birth.hash)
            .build();
        let signable = self.0.tx().create_signable_offline(&payload, params);
        let signed = signable.and_then(|mut signable| signable.sign(account.keypair()));
        Ok(signed.map_err(|error| Error::incompatible(call, error))?.into_encoded())
    }

    pub fn storage_key(&self, pallet: &str, entry: &str, keys: impl IntoEncodableValues) -> Result<Vec<u8>> {
        let metadata = self.0.metadata_ref();
        encode_storage_key(pallet, entry, keys, metadata, metadata.types())
            .map_err(|error| Error::incompatible(format_args!("{pallet}.{entry}"), error))
    }

    /// A block's events, by the position of their extrinsic.
    pub fn events(&self, encoded: Option<Vec<u8>>) -> Result<HashMap<u32, Vec<Event>>> {
        let mut by_extrinsic = HashMap::<u32, Vec<Event>>::new();
        for event in self.0.events().from_bytes(encoded.unwrap_or_default()).iter() {
            let event = event.map_err(|error| Error::incompatible("events", error))?;
            if let Phase::ApplyExtrinsic(position) = event.phase() {
                let (pallet, name) = (event.pallet_name().into(), event.event_name().into());
                by_extrinsic.entry(position).or_default().push(Event {
                    pallet,
                    name,
                    fields: event.field_bytes().into(),
                });
            }
        }
        Ok(by_extrinsic)
    }

    /// Why the runtime keeps a call out of its blocks, from the message with which the pool turns that down.
    pub fn exclusion(&self, message: &str) -> Option<Error> {
        let index = match Exclusion::of(message)? {
            Exclusion::BadOrigin => return Some(Error::Refused(bad_origin())),
            Exclusion::Inadmissible => return Some(Error::Inadmissible),
            Exclusion::Refusal(index) => index,
        };
        let error = self.0.metadata_ref().pallet_by_name(PALLET)?.error_variant_by_index(index)?;
        Some(Error::Refused(documented(&error.name, &error.docs)))
    }

    /// The name and documentation of the `DispatchError` with which `encoded` starts.
    pub fn refusal(&self, encoded: &[u8]) -> Result<Refusal> {
        let error = DispatchError::decode_from(encoded, self.0.metadata());
        Ok(match error.map_err(|error| Error::incompatible("an error", error))? {
            DispatchError::Module(error) => {
                let details = error.details().map_err(|error| Error::incompatible("an error", error))?;
                documented(&details.variant.name, &details.variant.docs)
            }
            DispatchError::BadOrigin => bad_origin(),
            DispatchError::Token(TokenError::FundsUnavailable | TokenError::NotExpendable | TokenError::Frozen) => {
                refusal("FundsUnavailable", "The account's free balance does not cover this.")
            }
            DispatchError::Token(TokenError::BelowMinimum) => {
                refusal("BelowMinimum", "The amount is too small to open an account. Send more.")
            }
            other => refusal("DispatchError", &other.to_string()),
        })
    }
}

fn refusal(name: &str, text: &str) -> Refusal {
    Refusal { name: name.into(), explanation: text.into() }
}

fn documented(name: &str, docs: &[String]) -> Refusal {
    refusal(name, &docs.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" "))
}

fn bad_origin() -> Refusal {
    refusal("BadOrigin", "This account may not make this call.")
}

/// Arguments that are already SCALE-encoded.
struct Encoded(Vec<u8>);

impl EncodeAsFields for Encoded {
    fn encode_as_fields_to<R: TypeResolver>(
        &self,
        _fields: &mut dyn FieldIter<'_, R::TypeId>,
        _types: &R,
        out: &mut Vec<u8>,
    ) -> Result<(), scale_encode::Error> {
        out.extend_from_slice(&self.0);
        Ok(())
    }
}
