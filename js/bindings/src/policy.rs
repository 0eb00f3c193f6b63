//! Policies as a tree to draw, and lists of attributes.

use crate::{
    error::Result,
    methods::{argument, to_js},
    values::{Access, Credentials},
};
use cdedit_primitives::policy::{self, Attributes, Tree};
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Explanation {
    /// Whether a key for the credentials can edit.
    satisfied: bool,
    tree: Branch,
    identity: Option<IdentityCheck>,
}

/// A policy or a part of one. A gate holds when `threshold` of its children do.
#[derive(Serialize, Tsify)]
#[serde(untagged)]
pub enum Branch {
    Leaf {
        #[tsify(type = "string")]
        attribute: policy::Attribute,
        satisfied: bool,
    },
    Gate {
        threshold: usize,
        children: Vec<Branch>,
        satisfied: bool,
    },
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct IdentityCheck {
    path: String,
    satisfied: bool,
}

#[wasm_bindgen(js_name = explainAccess, unchecked_return_type = "Explanation")]
pub fn explain_access(access: JsValue, credentials: JsValue) -> Result<JsValue> {
    let access = policy::Access::from(argument::<Access>("access", "Access", access)?);
    let credentials = argument::<Option<Credentials>>("credentials", "Credentials", credentials)?;
    let held = credentials.map(policy::Credentials::from).unwrap_or_default();
    let check = |path: &policy::Identity| IdentityCheck {
        path: path.to_string(),
        satisfied: held.identity.as_ref().is_some_and(|own| own.is_within(path)),
    };
    let (tree, identity) = (branch(&access.policy.tree()?, &held.attributes), access.identity.as_ref().map(check));
    to_js(&Explanation { satisfied: access.allows(&held), tree, identity })
}

#[wasm_bindgen(js_name = parseAttributes, unchecked_return_type = "string[]")]
pub fn parse_attributes(list: &str) -> Result<JsValue> {
    to_js(&list.parse::<Attributes>()?)
}

fn branch(tree: &Tree, attributes: &Attributes) -> Branch {
    let satisfied = tree.is_satisfied_by(attributes);
    match tree {
        Tree::Leaf(attribute) => Branch::Leaf { attribute: (*attribute).clone(), satisfied },
        Tree::Gate { threshold, children } => {
            let children = children.iter().map(|child| branch(child, attributes)).collect();
            Branch::Gate { threshold: *threshold, children, satisfied }
        }
    }
}
