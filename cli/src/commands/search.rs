//! `find`, and the search that `forget` starts with.

use super::tokens::id_list;
use crate::{
    context::{Context, Ledger},
    output::{Cell, Fields, Reply, fields},
    parse,
    progress::Progress,
};
use anyhow::{Result, ensure};
use cdedit_client::{Findings, Match, Obstacle, PersonalCopy, Reader, Searching, Unsearched, text};
use cdedit_primitives::{
    ledger::RecordId,
    search::{MAX_TEXT_BYTES, Query},
};
use clap::Args;
use std::{
    collections::{BTreeMap, BTreeSet},
    io::{self, IsTerminal, Read, Write},
    path::PathBuf,
};
use zeroize::Zeroizing;

#[derive(Args)]
pub struct SearchArgs {
    /// A name, an address or a number. With `-` it is read from standard input, and stays out of the shell's history
    text: String,
    /// Look only at the JSON values under this key, as in name or contact.email
    #[arg(long, value_name = "NAME")]
    field: Option<String>,
    /// Also match within longer words, so that Anna finds Joanna
    #[arg(long)]
    part: bool,
    /// Leave out these records, as those of a namesake, or those that you have checked in another way
    #[arg(long, value_name = "IDS", value_parser = parse::ids)]
    except: Option<BTreeSet<RecordId>>,
}

impl SearchArgs {
    pub fn reads_stdin(&self) -> bool {
        self.text == "-"
    }

    pub fn query(&self) -> Result<Query> {
        let query = if self.reads_stdin() { Query::new(&read_text()?)? } else { Query::new(&self.text)? };
        let query = self.field.iter().try_fold(query, |query, name| query.in_field(name))?;
        Ok(if self.part { query.in_part() } else { query })
    }

    pub async fn search(&self, query: &Query, reader: &Reader, copy: Option<&PersonalCopy>) -> Result<Findings> {
        let is_meant = |record| self.except.as_ref().is_none_or(|except| !except.contains(&record));
        let mut progress = Progress::new("records are searched");
        let listener = |event: Searching| {
            match (event, copy) {
                (Searching::Progress(done, total), _) => progress.show(done, total),
                (Searching::Found(found, content), Some(copy)) if is_meant(found.record) => {
                    copy.add(found, content)?
                }
                _ => {}
            }
            Ok(())
        };
        let mut findings = reader.find_with(query, listener).await?;
        findings.matches.retain(|found| is_meant(found.record));
        findings.unsearched.retain(|content| is_meant(content.record));
        Ok(findings)
    }
}

/// One line at a terminal, and else all that comes, in whichever encoding.
fn read_text() -> Result<Zeroizing<String>> {
    if io::stdin().is_terminal() {
        let mut line = Zeroizing::new(String::new());
        write!(io::stderr(), "Search for: ")?;
        io::stdin().read_line(&mut line)?;
        return Ok(line);
    }
    let (mut bytes, most) = (Zeroizing::new(Vec::new()), 4 * MAX_TEXT_BYTES);
    io::stdin().take(most as u64).read_to_end(&mut bytes)?;
    ensure!(bytes.len() < most, cdedit_primitives::search::QueryError::TooLong);
    Ok(text::decode(&bytes).into())
}

#[derive(Args)]
pub struct Find {
    #[command(flatten)]
    search: SearchArgs,
    /// Write each content that matches into this new or empty folder, named by its record
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Find {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let (query, ledger) = (self.search.query()?, context.ledger().await?);
        let copy = self.out.as_deref().map(PersonalCopy::create).transpose()?;
        let findings = self.search.search(&query, &context.reader(&ledger.chain), copy.as_ref()).await?;
        let written = self
            .out
            .as_ref()
            .filter(|_| !findings.matches.is_empty())
            .map(|folder| format!("The copy is in {}.", folder.display()));
        let reply = gaps(&findings).into_iter().chain(written).fold(matches(&ledger, &findings), Reply::line);
        Ok(reply.with(found(&findings)).with(unsearched(&findings)))
    }
}

pub fn matches(ledger: &Ledger, findings: &Findings) -> Reply {
    let row = |Match { record, version, owner, request, excerpt, .. }: &Match| {
        fields! {
            "record": *record,
            "version": *version,
            "request": *request,
            "content": Cell::string(if request.is_some() { "proposed" } else { "live" }),
            "owner": ledger.account(owner),
            "excerpt": excerpt.as_str(),
        }
    };
    let (rows, count) = (findings.matches.iter().map(row).collect(), findings.matches.len());
    let total = format!("{count} of the {} content(s) that were searched match.", findings.searched);
    Reply::table("matches", rows, &["record", "content", "owner", "excerpt"]).line(total)
}

fn found(findings: &Findings) -> Fields {
    fields! { "records": ids(&findings.records()), "requests": ids(&findings.requests()), "searched": findings.searched }
}

pub fn unsearched(findings: &Findings) -> Fields {
    let detail = |Unsearched { record, request, obstacle, .. }: &Unsearched| {
        fields! { "record": *record, "request": *request, "reason": obstacle.word() }
    };
    fields! {
        "unsearched": ids(&findings.unsearched_records()),
        "obstacles": Cell::from_iter(findings.unsearched.iter().map(detail)),
    }
}

/// A line for each reason why something was not searched.
pub fn gaps(findings: &Findings) -> Vec<String> {
    let mut by_obstacle = BTreeMap::<_, BTreeSet<_>>::new();
    for content in &findings.unsearched {
        by_obstacle.entry(content.obstacle).or_default().insert(content.record);
    }
    let line = |(obstacle, records): (Obstacle, _)| {
        let cure = match obstacle {
            Obstacle::Restricted => "Have one of their readers search too",
            Obstacle::Missing => "Search again on another node",
            _ => "Look into them yourself, with `cdedit cat`",
        };
        format!("Not searched, since {}: record(s) {}. {cure}.", obstacle.word(), ids(&records).text())
    };
    by_obstacle.into_iter().map(line).collect()
}

pub fn ids(ids: &BTreeSet<u64>) -> Cell {
    id_list(&Vec::from_iter(ids.iter().copied()))
}
