//! The audit of one record or block, and whether what the node says of it now follows from that.

use crate::{Account, Result, decode, json};
use cdedit_primitives::{
    audit::{Evidence, Grounds, audit, audit_authority},
    curve::Plain,
    ledger::*,
    pch::{Capsule, ChameleonHash},
};
use serde_json::json;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Dossier {
    evidence: Evidence<Account>,
    grounds: Grounds,
    capsule: Option<Capsule>,
    leaves: Vec<Leaf>,
}

#[wasm_bindgen]
impl Dossier {
    #[wasm_bindgen(constructor)]
    pub fn new(chain: &str, target: &[u8], capsule: &[u8]) -> Result<Self> {
        let (chain, target) = (chain.parse()?, decode(target)?);
        let evidence = Evidence { chain, target, versions: vec![], params: vec![], tokens: vec![], block: None };
        Ok(Self { evidence, grounds: Grounds::default(), capsule: decode(capsule)?, leaves: vec![] })
    }

    /// Takes a history entry with its index.
    #[wasm_bindgen(js_name = addVersion)]
    pub fn add_version(&mut self, numbered: &[u8]) -> Result<()> {
        let (index, entry) = decode(numbered)?;
        self.grounds.versions.push(index);
        self.evidence.versions.push(entry);
        Ok(())
    }

    #[wasm_bindgen(js_name = addParams)]
    pub fn add_params(&mut self, params: &[u8]) -> Result<()> {
        decode(params).map(|params| self.evidence.params.push(params))
    }

    /// Takes the history entry of a token's issue.
    #[wasm_bindgen(js_name = addToken)]
    pub fn add_token(&mut self, index: u64, entry: &[u8], used: u32) -> Result<()> {
        if let Action::TokenIssued(issue) = decode::<Entry<Account>>(entry)?.action {
            self.grounds.issues.push((issue.token.id, index));
            self.evidence.tokens.push((*issue, used));
        }
        Ok(())
    }

    /// Takes the authority log's first entry, and the capsule of a record's block as an `Option`.
    #[wasm_bindgen(js_name = setAuthority)]
    pub fn set_authority(&mut self, first: &[u8], block_capsule: &[u8]) -> Result<()> {
        self.grounds.since = Some(decode::<AuthorityEntry>(first)?.history);
        self.grounds.capsules = self.capsule.iter().cloned().chain(decode::<Option<_>>(block_capsule)?).collect();
        Ok(())
    }

    /// Takes an entry of the authority log with its index.
    #[wasm_bindgen(js_name = addFact)]
    pub fn add_fact(&mut self, numbered: &[u8]) -> Result<()> {
        decode(numbered).map(|numbered| self.grounds.log.push(numbered))
    }

    /// Takes the block under audit, or the record's block.
    #[wasm_bindgen(js_name = setBlock)]
    pub fn set_block(&mut self, block: &[u8], leaves: &[u8]) -> Result<()> {
        (self.evidence.block, self.leaves) = (Some(decode(block)?), decode(leaves)?);
        Ok(())
    }

    #[wasm_bindgen(js_name = auditRecord)]
    pub fn audit_record(&self, id: u64, record: &[u8]) -> Result<String> {
        let record: Record<Account> = decode(record)?;
        let steps = || self.evidence.versions.iter().map(|entry| &entry.action);
        let origin = steps().next().and_then(|action| match action {
            Action::RecordSubmitted { owner, content, origin, .. } => Some((owner, *content, chameleon(origin))),
            Action::BlockEdited { warrant, removed, .. } => {
                // A replacement inherits its owner, whom only the block's root names.
                let owner = if removed.is_empty() { &warrant.editor } else { &record.owner };
                Some((owner, inserted(action, id)?, None))
            }
            _ => None,
        });
        let state = steps().next_back().map(|action| match action {
            Action::RecordSubmitted { content, .. } => RecordState::Live(*content),
            Action::RecordEdited { content, .. } => content.map_or(RecordState::Erased, RecordState::Live),
            _ => inserted(action, id).map_or(RecordState::Removed, RecordState::Live),
        });
        let has_digest = origin.is_some_and(|(owner, content, hash)| {
            (owner, hash) == (&record.owner, record.hash.as_ref())
                && record.digest == hash.map_or(content.into(), ChameleonHash::digest)
        });
        let mut findings = vec![("state", self.is_latest(record.version) && state == Some(record.state))];
        findings.push(("digest", has_digest));
        findings.extend(self.policy_finding(record.hash.as_ref()));
        if let Some(block) = &self.evidence.block {
            let is_listed = self.leaves.contains(&Leaf::new(id, &record.owner, &record.digest));
            findings.push(("leaf", is_listed == (record.state != RecordState::Removed)));
            findings.push(("root", block.header.tx_root == merkle_root(&self.leaves)));
        }
        self.report(findings)
    }

    /// `parent` is the hash of the block before, if there is one.
    #[wasm_bindgen(js_name = auditBlock)]
    pub fn audit_block(&self, parent: Option<String>) -> Result<String> {
        let block = self.evidence.block.as_ref().ok_or_else(|| JsError::new("the dossier has no block"))?;
        let has_hash = self.evidence.versions.first().is_some_and(|seal| match &seal.action {
            Action::BlockSealed { origin, .. } => {
                chameleon(origin) == block.chameleon.as_ref()
                    && block.hash == BlockHash::new(seal.height, &block.header.digest(chameleon(origin)))
            }
            _ => false,
        });
        let has_header = self.evidence.versions.last().is_some_and(|entry| {
            matches!(&entry.action, Action::BlockSealed { header, .. } | Action::BlockEdited { header, .. } if *header == block.header)
        });
        let mut findings = vec![
            ("state", self.is_latest(block.version) && has_header),
            ("hash", has_hash),
            ("link", block.header.parent == parent.map_or(Ok(BlockHash::NONE), |hash| hash.parse())?),
            ("root", block.header.tx_root == merkle_root(&self.leaves)),
        ];
        findings.extend(self.policy_finding(block.chameleon.as_ref()));
        self.report(findings)
    }
}

impl Dossier {
    fn is_latest(&self, version: Version) -> bool {
        self.evidence.versions.len() as u64 == u64::from(version) + 1
    }

    fn policy_finding(&self, hash: Option<&ChameleonHash>) -> Option<(&'static str, bool)> {
        hash.map(|hash| ("policy", self.capsule.as_ref().is_some_and(|capsule| hash.matches(capsule))))
    }

    fn report(&self, standing: Vec<(&str, bool)>) -> Result<String> {
        let record = audit::<Plain, _>(&self.evidence);
        let authority = audit_authority(&self.evidence, &self.grounds);
        let is_authorized = authority.iter().flatten().all(|found| found.passed);
        json(&json!({
            "ok": record.ok() && is_authorized && standing.iter().all(|(_, passed)| *passed),
            "findings": standing.iter().map(|(check, passed)| json!({"check": check, "passed": passed})).collect::<Vec<_>>(),
            "versions": record.versions.iter().map(|line| &line.findings).collect::<Vec<_>>(),
            "authority": authority,
        }))
    }
}

fn chameleon(origin: &Option<Box<Origin>>) -> Option<&ChameleonHash> {
    origin.as_ref().map(|origin| &origin.hash)
}

/// The content with which this action inserted the record.
fn inserted(action: &Action<Account>, id: RecordId) -> Option<ContentId> {
    let Action::BlockEdited { inserted, .. } = action else { return None };
    inserted.iter().find(|(record, _)| *record == id).map(|(_, content)| *content)
}
