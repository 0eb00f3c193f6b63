//! `member`.

use super::tokens::id_list;
use crate::{
    context::{Context, Ledger},
    output::{Cell, Fields, Reply, fields},
};
use anyhow::Result;
use cdedit_client::{AccountId, RuleError, chain::PAGE};
use cdedit_primitives::{
    ledger::{Member, ReadRights, Roles},
    policy::{Attributes, Credentials},
};
use clap::{Subcommand, value_parser};

#[derive(Subcommand)]
pub enum Command {
    /// Show a member's roles, level, attributes and held funds
    Show {
        /// A name or an address [default: the account of --as]
        who: Option<String>,
    },
    /// List members, in the chain's own order
    List {
        /// The last member of the page before
        #[arg(long, value_name = "WHO")]
        after: Option<String>,
        /// The most to list, up to 512
        #[arg(long, default_value_t = 100, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(PAGE)))]
        limit: u32,
    },
}

impl Command {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let ledger = context.ledger().await?;
        match self {
            Self::Show { who } => {
                let id =
                    context.home.address(&who.map_or_else(|| context.signer_name(), Ok)?, &ledger.chain).await?;
                let member = ledger.view.member(&id).await?.ok_or(RuleError::NotMember(id))?;
                Ok(Reply::details(describe(&ledger, &member).await?))
            }
            Self::List { after, limit } => {
                let after = match after {
                    Some(who) => Some(context.home.address(&who, &ledger.chain).await?),
                    None => None,
                };
                let members = ledger.view.members(after, limit).await?;
                let last = members.last().map(|member| member.account);
                let has_more = last.is_some() && !ledger.view.members(last, 1).await?.is_empty();
                let mut rows = Vec::new();
                for member in &members {
                    rows.push(describe(&ledger, member).await?);
                }
                let columns =
                    ["account", "roles", "level", "held", "identity", "attributes", "read_only_attributes"];
                Ok(Reply::table("members", rows, &columns)
                    .continued("--after", last.filter(|_| has_more).map(Cell::string)))
            }
        }
    }
}

async fn describe(ledger: &Ledger, member: &Member<AccountId>) -> Result<Fields> {
    let held = member.held;
    let held_for = fields! {
        "storage": ledger.amount(held.storage),
        "tokens": ledger.amount(held.tokens),
        "requests": ledger.amount(held.requests),
        "reports": ledger.amount(held.reports),
    };
    let funds = fields! { "open_tokens": id_list(&member.open_tokens), "held": ledger.amount(held.total()), "held_for": held_for };
    Ok(fields! { "account": ledger.account(&member.account) }
        .and(roles(&member.roles))
        .and(credentials(member.credentials.as_ref()))
        .and(reading(&ledger.view.reading(&member.account).await?))
        .and(funds))
}

pub fn roles(roles: &Roles) -> Fields {
    let words = [(roles.owner, "owner"), (roles.modifier.is_some(), "modifier"), (roles.sealer, "sealer")];
    fields! {
        "roles": words.into_iter().filter_map(|(has, word)| has.then_some(word)).collect::<Cell>(),
        "level": roles.modifier.map(|rank| rank.level.word()),
        "ceiling": roles.modifier.map(|rank| rank.ceiling.word()),
    }
}

pub fn credentials(credentials: Option<&Credentials>) -> Fields {
    fields! {
        "attributes": names(credentials.map_or(&Attributes::default(), |credentials| &credentials.attributes)),
        "identity": credentials.and_then(|credentials| credentials.identity.as_ref()).map(Cell::string),
    }
}

pub fn reading(reading: &ReadRights) -> Fields {
    let read_only = reading
        .read_only
        .as_ref()
        .map(|held| if held.is_empty() { names(held).shown_as("(none)") } else { names(held) });
    fields! { "read_only_attributes": read_only, "barred_from_reading": reading.full_key_barred }
}

fn names(attributes: &Attributes) -> Cell {
    attributes.iter().map(|name| Cell::string(name).shown_as(name.quoted())).collect()
}
