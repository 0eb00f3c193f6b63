//! Replacing the chain's runtime.

use crate::{
    Account, CallError, Chain, Error, InputError, OperationError, Result, Source,
    chain::{Call, blake2_256},
};
use cdedit_primitives::ledger::CodeHash;
use codec::Decode;
use sp_maybe_compressed_blob::{CODE_BLOB_BOMB_LIMIT, decompress};
use wasmparser::{Parser, Payload};

/// The most that a block of CDEdit's runtime can bring, less room for the rest of the extrinsic.
const MAX_FILE_BYTES: u32 = (5 << 20) - 1024;

/// A runtime that is newer than the chain's, and of its kind.
pub struct Upgrade {
    code: Vec<u8>,
    spec_version: u32,
    is_authorized: bool,
}

impl Upgrade {
    /// Its version.
    pub fn spec_version(&self) -> u32 {
        self.spec_version
    }

    /// The hash of its file, which is what the holder of the sudo key authorizes.
    pub fn hash(&self) -> CodeHash {
        CodeHash(blake2_256(&self.code).0)
    }

    /// The sudo key's call that authorizes it, unless that has been done.
    pub fn authorization(&self) -> Option<Call> {
        (!self.is_authorized).then(|| Call::sudo(Call::new("System", "authorize_upgrade", self.hash())))
    }

    /// The call that applies it once it is authorized, which any account can send.
    pub fn application(&self) -> Call {
        Call::new("System", "apply_authorized_upgrade", &self.code)
    }
}

impl Chain {
    /// Reads a runtime's file, and refuses it unless this chain can be upgraded to it. Nothing is sent.
    pub async fn prepare_upgrade(&self, file: Source) -> Result<Upgrade> {
        let path = file.name().to_owned();
        let unfit = |cause: String| Error::Operation(OperationError::UnfitRuntime { path: path.clone(), cause });
        let code = file.read(MAX_FILE_BYTES).map_err(|error| match error {
            Error::Input(InputError::ContentTooLarge { .. }) => unfit("it is too large for a block".into()),
            other => other,
        })?;
        let (name, spec_version) = identify(&code).map_err(|cause| unfit(cause.into()))?;
        let view = self.best().await?;
        let running = view.runtime_version().await?;
        if name != running.spec_name {
            return Err(unfit(format!("it is of a chain named {name:?}, and this one is {:?}", running.spec_name)));
        }
        if spec_version <= running.spec_version {
            let cause =
                format!("its spec_version {spec_version} is not newer than the chain's {}", running.spec_version);
            return Err(unfit(cause));
        }
        let is_authorized = view.authorized_upgrade().await? == Some(CodeHash(blake2_256(&code).0));
        Ok(Upgrade { code, spec_version, is_authorized })
    }

    /// Has `account` authorize the upgrade if nobody has, and apply it. Returns once the new runtime has made a
    /// final block, in which it has brought the state up to date.
    pub async fn upgrade(&self, account: &Account, upgrade: &Upgrade) -> Result<()> {
        if let Some(call) = upgrade.authorization() {
            self.execute(account, call).await?;
        }
        let inclusion = self.execute(account, upgrade.application()).await?;
        // The call succeeds even if the chain discards the code.
        if self.at(inclusion.block().hash).runtime_version().await?.spec_version != upgrade.spec_version {
            return Err(CallError::NotAccepted("the chain discarded the runtime".into()).into());
        }
        let mut heads = self.heads();
        while heads.finalized.height <= inclusion.block().height {
            heads = self.heads_after(heads).await?;
        }
        Ok(())
    }
}

/// The `spec_name` and `spec_version` of a whole, well-formed runtime that has the ledger.
fn identify(code: &[u8]) -> Result<(String, u32), &'static str> {
    const DAMAGED: &str = "it is not a whole Wasm module";
    let wasm = decompress(code, CODE_BLOB_BOMB_LIMIT).map_err(|_| DAMAGED)?;
    wasmparser::validate(&wasm).map_err(|_| DAMAGED)?;
    let (mut version, mut has_ledger) = (None, false);
    for payload in Parser::new(0).parse_all(&wasm) {
        match payload.map_err(|_| DAMAGED)? {
            Payload::CustomSection(section) if section.name() == "runtime_version" => {
                version = <(String, String, u32, u32)>::decode(&mut section.data()).ok();
            }
            Payload::ExportSection(exports) => {
                has_ledger = exports.into_iter().flatten().any(|export| export.name == "CdeditApi_overview");
            }
            _ => {}
        }
    }
    let (spec_name, _implementation, _authoring, spec_version) = version.ok_or("it is Wasm, but no runtime")?;
    has_ledger.then_some((spec_name, spec_version)).ok_or("it has no CDEdit ledger")
}
