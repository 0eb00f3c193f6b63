//! Policies and credentials, between their text, their SCALE and a tree to draw.

use crate::{Result, decode, json};
use cdedit_primitives::{
    ledger::Reading,
    policy::{Access, Attributes, Credentials, Policy, Tree},
};
use codec::Encode;
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

pub(crate) fn parse_access(policy: &str, identity: Option<String>) -> Result<Access> {
    Ok(Access { policy: policy.parse()?, identity: identity.map(|path| path.parse()).transpose()? })
}

#[wasm_bindgen(js_name = decodePolicy)]
pub fn decode_policy(policy: &[u8]) -> Result<String> {
    Ok(decode::<Policy>(policy)?.to_string())
}

#[wasm_bindgen(js_name = decodeAccess)]
pub fn decode_access(access: &[u8]) -> Result<String> {
    json(&decode::<Access>(access)?)
}

#[wasm_bindgen(js_name = decodeCredentials)]
pub fn decode_credentials(credentials: &[u8]) -> Result<String> {
    json(&decode::<Credentials>(credentials)?)
}

#[wasm_bindgen(js_name = decodeReading)]
pub fn decode_reading(reading: &[u8]) -> Result<String> {
    json(&describe_reading(decode(reading)?))
}

pub(crate) fn describe_reading(Reading { read_only, full_key_barred }: Reading) -> Value {
    json!({"readOnly": read_only, "fullKeyBarred": full_key_barred})
}

#[wasm_bindgen(js_name = encodeAttributes)]
pub fn encode_attributes(names: Vec<String>) -> Result<Vec<u8>> {
    Ok(Attributes::from_names(names)?.encode())
}

#[wasm_bindgen(js_name = plainSpaces)]
pub fn plain_spaces(text: &str) -> String {
    cdedit_primitives::text::plain_spaces(text)
}

#[wasm_bindgen(js_name = parseAttributes)]
pub fn parse_attributes(list: &str) -> Result<String> {
    json(&list.parse::<Attributes>()?)
}

pub(crate) fn credentials(attributes: Vec<String>, identity: Option<String>) -> Result<Credentials> {
    let identity = identity.map(|path| path.parse()).transpose()?;
    Ok(Credentials { attributes: Attributes::from_names(attributes)?, identity })
}

#[wasm_bindgen(js_name = encodeCredentials)]
pub fn encode_credentials(attributes: Vec<String>, identity: Option<String>) -> Result<Vec<u8>> {
    Ok(credentials(attributes, identity)?.encode())
}

/// Which parts of a policy and identity these credentials satisfy.
#[wasm_bindgen]
pub fn explain(policy: &str, identity: Option<String>, credentials: &[u8]) -> Result<String> {
    let (access, credentials) = (parse_access(policy, identity)?, decode::<Credentials>(credentials)?);
    let is_within = |required| credentials.identity.as_ref().is_some_and(|held| held.is_within(required));
    json(&json!({
        "satisfied": access.allows(&credentials),
        "tree": branch(&access.policy.tree()?, &credentials.attributes),
        "identity": access.identity.as_ref().map(|path| json!({"path": path, "satisfied": is_within(path)})),
    }))
}

fn branch(tree: &Tree, attributes: &Attributes) -> Value {
    let satisfied = tree.is_satisfied_by(attributes);
    match tree {
        Tree::Leaf(attribute) => json!({"attribute": attribute, "satisfied": satisfied}),
        Tree::Gate { threshold, children } => {
            let children: Vec<_> = children.iter().map(|child| branch(child, attributes)).collect();
            json!({"threshold": threshold, "children": children, "satisfied": satisfied})
        }
    }
}
