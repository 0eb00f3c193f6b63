//! `report`.

use super::Page;
use crate::{
    context::{Context, Ledger},
    output::{Fields, Reply, fields},
};
use anyhow::{Context as _, Result};
use cdedit_client::AccountId;
use cdedit_primitives::ledger::{self, RecordId, ReportId, ReportReason, ReportStatus, Version};
use clap::{Args, Subcommand};

#[derive(Args)]
#[command(subcommand_negates_reqs = true)]
pub struct Report {
    #[command(subcommand)]
    command: Option<Command>,
    /// The record's id
    #[arg(required = true)]
    id: Option<RecordId>,
    /// The version that the edit made
    #[arg(long, required = true, value_name = "V")]
    version: Option<Version>,
    /// unjustified, false-content, unlawful-content, missing-content or other
    #[arg(long, default_value = "unjustified")]
    reason: ReportReason,
}

#[derive(Subcommand)]
enum Command {
    /// List reports
    List(Page),
    /// Show a report
    Show {
        /// The report's id
        report: ReportId,
    },
}

impl Report {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        match self.command {
            None => {
                let (record, version) = self.id.zip(self.version).context("name a record and its --version")?;
                let report = context.client().await?.report(record, version, self.reason).await?;
                let sentence = format!("Report {report} waits for the CA's verdict. Its bond is held until then.");
                Ok(Reply::says(sentence, fields! { "report": report }))
            }
            Some(Command::List(page)) => {
                let ledger = context.ledger().await?;
                let reports = ledger.view.reports(page.from, page.limit).await?;
                let rows = reports.iter().map(|(id, report)| describe(&ledger, *id, report)).collect();
                let columns = ["report", "status", "record", "version", "reason", "editor", "reporter"];
                Ok(Reply::table("reports", rows, &columns).continued("--from", page.next(ledger.overview.reports)))
            }
            Some(Command::Show { report }) => {
                let ledger = context.ledger().await?;
                Ok(Reply::details(describe(&ledger, report, &ledger.view.report(report).await?)))
            }
        }
    }
}

fn describe(ledger: &Ledger, id: ReportId, report: &ledger::Report<AccountId>) -> Fields {
    fields! {
        "report": id,
        "status": report.status.word(),
        "record": report.record,
        "version": report.version,
        "reason": report.reason.word(),
        "token": report.token,
        "editor": ledger.account(&report.editor),
        "reporter": ledger.account(&report.reporter),
        "bond": ledger.amount(report.bond),
        "deadline": (report.status == ReportStatus::Open).then(|| ledger.deadline(report.expires_at)),
    }
}
