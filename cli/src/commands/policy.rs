//! `policy`.

use crate::{
    output::{Cell, Reply, fields},
    parse,
};
use cdedit_primitives::policy::{Attributes, Policy, Tree};
use clap::Subcommand;

#[derive(Subcommand)]
pub enum Command {
    /// Exit with 0 if the attributes satisfy the policy, 1 if not, and 2 if either is malformed
    Check {
        /// The policy, as in 'dpo and (eu or uk)'
        #[arg(value_parser = parse::standard_policy)]
        policy: Policy,
        /// A key's attributes, as in dpo,eu
        #[arg(long, value_name = "NAMES", default_value = "", hide_default_value = true, value_parser = parse::standard_attributes)]
        attributes: Attributes,
    },
}

impl Command {
    pub fn run(self) -> Reply {
        let Self::Check { policy, attributes } = self;
        let satisfied = policy.is_satisfied_by(&attributes);
        let sentence = format!("{}: {policy}", if satisfied { "Satisfied" } else { "Not satisfied" });
        let reply = Reply::says(sentence, fields! { "satisfied": satisfied, "policy": Cell::string(&policy) });
        policy.tree().iter().fold(reply, |reply, tree| draw(reply, tree, &attributes, 1)).succeeded(satisfied)
    }
}

/// Adds a line for each branch, marked with whether it holds.
fn draw(reply: Reply, tree: &Tree, attributes: &Attributes, depth: usize) -> Reply {
    let mark = format!("{}[{}]", "  ".repeat(depth), if tree.is_satisfied_by(attributes) { 'x' } else { ' ' });
    match tree {
        Tree::Leaf(name) => reply.line(format!("{mark} {}", name.quoted())),
        Tree::Gate { threshold, children } => {
            let needed = if *threshold == children.len() { "all".into() } else { threshold.to_string() };
            let reply = reply.line(format!("{mark} {needed} of"));
            children.iter().fold(reply, |reply, child| draw(reply, child, attributes, depth + 1))
        }
    }
}
