//! `find`, and the search that `forget` starts with.

use super::tokens::id_list;
use crate::{
    context::{Context, Ledger},
    output::{Cell, Fields, Reply, fields},
    parse,
    progress::Progress,
};
use anyhow::{Context as _, Result, bail, ensure};
use cdedit_client::{
    Choice, Findings, Match, PersonalCopy, Search, Searching, Unsearched,
    search::{Obstacle, Query, QueryError, limits},
};
use cdedit_primitives::ledger::RecordId;
use clap::Args;
use std::{
    collections::{BTreeMap, BTreeSet},
    io::{self, IsTerminal, Read, Write},
    path::PathBuf,
};
use zeroize::Zeroizing;

#[derive(Args)]
pub struct SearchArgs {
    /// One person's names, addresses and numbers. With `-` they are read from standard input, one on each line, and stay
    /// out of the shell's history
    #[arg(required = true, value_name = "TEXT")]
    texts: Vec<String>,
    /// Look only at the values under this key or in this column, as in name or contact.email
    #[arg(long, value_name = "NAME")]
    field: Option<String>,
    /// Also match within longer words, so that Anna finds Joanna
    #[arg(long)]
    part: bool,
    /// Count these records as the person's, which are only possible or unsearched
    #[arg(long, value_name = "IDS", value_parser = parse::ids)]
    also: Vec<BTreeSet<RecordId>>,
    /// Leave out these records, as those of a namesake, or those that you have checked in another way
    #[arg(long, value_name = "IDS", value_parser = parse::ids)]
    except: Vec<BTreeSet<RecordId>>,
}

impl SearchArgs {
    pub fn reads_stdin(&self) -> bool {
        self.texts.iter().any(|text| text == "-")
    }

    pub fn query(&self) -> Result<Query> {
        let read = if self.reads_stdin() { read_texts()? } else { Zeroizing::default() };
        let given = self.texts.iter().map(String::as_str).filter(|text| *text != "-");
        let query = Query::new(given.chain(read.lines().filter(|line| !line.trim().is_empty())))?;
        let query = self.field.iter().try_fold(query, |query, name| query.in_field(name))?;
        Ok(if self.part { query.in_part() } else { query })
    }

    /// Says so if the texts look like the words of one name that the shell has split, each of which finds other people.
    pub fn split_name(&self) -> Option<String> {
        let is_word = |text: &String| {
            text.chars().all(|it| it.is_alphabetic() || "-'’,.".contains(it)) && text.contains(char::is_lowercase)
        };
        let pair = self.texts.windows(2).position(|pair| pair.iter().all(is_word))?;
        Some(format!(
            "texts {} and {} are single words, and each finds everyone who has it. Put a whole name in quotes, as in 'Anna \
             Holm'. If each word is meant, give them on standard input, with `-`",
            pair + 1,
            pair + 2
        ))
    }

    pub fn choice(&self) -> Choice {
        let mut choice = Choice::default();
        (choice.also, choice.except) =
            [&self.also, &self.except].map(|lists| lists.iter().flatten().copied().collect()).into();
        choice
    }
}

/// Runs a search with a bar for its progress, and writes its matches into any `copy`.
pub async fn run(search: &mut Search, copy: Option<&PersonalCopy>) -> Result<Findings> {
    let (mut progress, mut copied) = (Progress::new("records are searched"), BTreeSet::new());
    let listener = |event: Searching| {
        match (event, copy) {
            (Searching::Progress(done, total), _) => progress.show(done, total),
            (Searching::Found(found, content), Some(copy)) => {
                copy.add(found, content)?;
                copied.insert((found.record, found.request));
            }
            _ => {}
        }
        Ok(())
    };
    let findings = search.run(listener).await?;
    let lacking = findings.matches.iter().find(|it| copy.is_some() && !copied.contains(&(it.record, it.request)));
    if let Some(Match { record, .. }) = lacking {
        bail!(
            "the copy lacks record {record}, which this account cannot read here. Have one of its readers make the copy"
        );
    }
    Ok(findings)
}

/// One line at a terminal, and else all that comes, in whichever encoding.
fn read_texts() -> Result<Zeroizing<String>> {
    if io::stdin().is_terminal() {
        let mut line = Zeroizing::new(String::new());
        write!(io::stderr(), "Search for (several with `;` between them): ")?;
        io::stdin().read_line(&mut line)?;
        return Ok(line.replace(';', "\n").into());
    }
    let (mut bytes, most) = (Zeroizing::new(Vec::new()), limits::IDENTIFIERS * limits::IDENTIFIER_BYTES);
    io::stdin().take(most as u64).read_to_end(&mut bytes)?;
    ensure!(bytes.len() < most, QueryError::TooLong);
    Ok(cdedit_client::rows::decode_text(&bytes).context("standard input")?.into())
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
        // A copy would hand one person the records of many.
        match self.search.split_name() {
            Some(slip) if self.out.is_some() => bail!(slip),
            slip => slip.into_iter().for_each(|slip| log::warn!("{slip}.")),
        }
        let (copy, reader) =
            (self.out.as_deref().map(PersonalCopy::create).transpose()?, context.reader(&ledger.chain));
        let findings = run(&mut reader.search(&query, self.search.choice()), copy.as_ref()).await?;
        let written = self
            .out
            .as_ref()
            .filter(|_| !findings.matches.is_empty())
            .map(|folder| format!("The copy is in {}.", folder.display()));
        let reply = doubts(&ledger, &findings).into_iter().chain(gaps(&findings)).chain(written);
        let excerpts =
            fields! { "possible_matches": Cell::from_iter(findings.possible.iter().map(|it| row(&ledger, it))) };
        Ok(reply
            .fold(matches(&ledger, &findings), Reply::line)
            .with(found(&findings))
            .with(excerpts)
            .with(undecided(&findings)))
    }
}

fn row(ledger: &Ledger, Match { record, version, owner, request, excerpt, doubt, .. }: &Match) -> Fields {
    fields! {
        "record": *record,
        "version": *version,
        "request": *request,
        "content": Cell::string(if request.is_some() { "proposed" } else { "live" }),
        "owner": ledger.account(owner),
        "excerpt": excerpt.as_str(),
        "doubt": doubt.map(|doubt| doubt.word()),
    }
}

pub fn matches(ledger: &Ledger, findings: &Findings) -> Reply {
    let (rows, count) = (findings.matches.iter().map(|it| row(ledger, it)).collect(), findings.matches.len());
    let total = format!("{count} of the {} content(s) that were searched match.", findings.searched);
    Reply::table("matches", rows, &["record", "content", "owner", "excerpt"]).line(total)
}

/// The lines that show what is only possible.
pub fn doubts(ledger: &Ledger, findings: &Findings) -> Vec<String> {
    let rows = findings.possible.iter().map(|it| row(ledger, it)).collect();
    let table = Reply::table("possible", rows, &["record", "content", "doubt", "excerpt"]).into_lines();
    if findings.possible.is_empty() { Vec::new() } else { [String::new()].into_iter().chain(table).collect() }
}

fn found(findings: &Findings) -> Fields {
    fields! { "records": ids(&findings.records()), "requests": ids(&findings.requests()), "searched": findings.searched }
}

/// What an officer has yet to decide on, with no excerpt.
pub fn undecided(findings: &Findings) -> Fields {
    let detail = |Unsearched { record, request, obstacle, .. }: &Unsearched| {
        fields! { "record": *record, "request": *request, "reason": obstacle.reason(), "obstacle": obstacle.word() }
    };
    fields! {
        "possible": ids(&findings.possible_records()),
        "unsearched": ids(&findings.unsearched_records()),
        "obstacles": Cell::from_iter(findings.unsearched.iter().map(detail)),
    }
}

/// A line for what is only possible, and one for each reason why something was not searched.
pub fn gaps(findings: &Findings) -> Vec<String> {
    const DECIDE: &str = "name each with --also if it is the person's, or with --except if not";
    let mut by_obstacle = BTreeMap::<_, BTreeSet<_>>::new();
    for content in &findings.unsearched {
        by_obstacle.entry(content.obstacle).or_default().insert(content.record);
    }
    let line = |(obstacle, records): (Obstacle, _)| {
        let look = "Look into them with `cdedit cat`";
        let (why, cure) = match obstacle {
            Obstacle::Restricted => ("restricted", "Have one of their readers search too"),
            Obstacle::Missing => ("missing", "Search on another node"),
            Obstacle::Encrypted => ("it takes a password", look),
            Obstacle::Damaged => ("damaged", look),
            Obstacle::Limit => ("too large or too deep", look),
            _ => ("a part is no text", look),
        };
        format!("Not searched, since {why}: record(s) {}. {cure}, and {DECIDE}.", ids(&records).text())
    };
    let possible = Some(findings.possible_records()).filter(|records| !records.is_empty());
    let possible = possible
        .map(|records| format!("Only possible: record(s) {}. Read them, and {DECIDE}.", ids(&records).text()));
    possible.into_iter().chain(by_obstacle.into_iter().map(line)).collect()
}

pub fn ids(ids: &BTreeSet<u64>) -> Cell {
    id_list(&Vec::from_iter(ids.iter().copied()))
}
