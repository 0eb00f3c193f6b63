//! `import`.

use super::{overrides::NewRecords, retention::RetentionArgs};
use crate::{
    context::Context,
    output::{Cell, Reply, fields, note, safe_json},
    parse,
    progress::Progress,
};
use anyhow::Result;
use cdedit_client::{
    ContentError, Error, FileError, ImportOptions, NodeError, Overrides, Rule, Source,
    dates::DateOrder,
    rows::{Format, Notice, ReadError, Setting},
};
use cdedit_primitives::policy::{Identity, Policy};
use clap::{ArgGroup, Args, ValueEnum, value_parser};
use std::{
    io::{self, BufWriter, Write},
    path::PathBuf,
};

#[derive(Args)]
#[command(group = ArgGroup::new("mutability"), group = ArgGroup::new("identities").conflicts_with("immutable"))]
pub struct Import {
    /// A CSV, TSV, JSON, JSON Lines, .xlsx or .ods file. Each row is stored as a JSON object
    file: PathBuf,
    /// Whose attributes may edit the records
    #[arg(long, group = "mutability", required_unless_present_any = ["policy_column", "immutable", "dry_run"])]
    policy: Option<Policy>,
    /// Take each record's policy from this column
    #[arg(long, group = "mutability", value_name = "COLUMN")]
    policy_column: Option<String>,
    /// Let only block edits remove the records
    #[arg(long, group = "mutability")]
    immutable: bool,
    /// Editors must also be within this identity
    #[arg(long, group = "identities", value_name = "PATH")]
    identity: Option<Identity>,
    /// Take each record's identity from this column
    #[arg(long, group = "identities", value_name = "COLUMN")]
    identity_column: Option<String>,
    /// Encrypt the records, so that only you and those with these attributes can read them [default: they are public]
    #[arg(long, value_name = "POLICY")]
    readers: Option<Policy>,
    /// Take each record's readers from this column, in which no cell may be empty
    #[arg(long, value_name = "COLUMN", conflicts_with = "readers")]
    readers_column: Option<String>,
    #[command(flatten)]
    retention: RetentionArgs,
    /// Count --retain from each row's date in this column. The end is public, so it is rounded up
    #[arg(long, value_name = "COLUMN", requires = "retain", conflicts_with = "retain_until")]
    retain_from: Option<String>,
    /// How that column writes dates such as 03/04/2027 [default: those are refused]
    #[arg(long, value_name = "ORDER", requires = "retain_from")]
    date_order: Option<OrderName>,
    /// Do not round it up, though everyone can then work out each row's date, even after its erasure
    #[arg(long, requires = "retain_from")]
    exact_dates: bool,
    /// Check the file and print its rows, with no node
    #[arg(long)]
    dry_run: bool,
    /// Write which row became which record to this new CSV file [default: a file in the home]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Leave out the rows that were stored before, erased ones included [default: a file with any is refused]
    #[arg(long, conflicts_with = "again")]
    new_only: bool,
    /// Store every row anew, also those that were stored before or erased
    #[arg(long)]
    again: bool,
    /// Give each row a chameleon hash of its own, which is far slower [default: rows with the same terms share one]
    #[arg(long)]
    separate: bool,
    /// Count a row as stored only once this many nodes have it [default: 2, where as many are listed]
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(1..))]
    replicas: Option<u32>,
    /// A text file's format [default: detected]
    #[arg(long)]
    format: Option<FormatName>,
    /// The file's encoding, as in windows-1250 [default: detected]
    #[arg(long)]
    encoding: Option<String>,
    /// The character between cells, or `tab` [default: detected]
    #[arg(long, value_name = "CHARACTER", value_parser = parse::delimiter)]
    delimiter: Option<char>,
    /// The line that has the header [default: detected]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    header_line: Option<u64>,
    /// The file has no header. Its columns are `column 1`, `column 2` and so on, unless --columns names them
    #[arg(long, conflicts_with = "header_line")]
    no_header: bool,
    /// The columns' names, for a file with no header, or in place of those on --header-line
    #[arg(long, value_name = "A,B,..", value_delimiter = ',')]
    columns: Option<Vec<String>>,
    /// Leave out the rows above this line
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    first_line: Option<u64>,
    /// Leave out the rows below this line
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    last_line: Option<u64>,
    /// Take rows with fewer or more cells than the header [default: they are refused]
    #[arg(long)]
    ragged: bool,
    /// The workbook's sheet, by its name or its number from 1 [default: the first visible one with cells]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The key of the JSON array that has the rows, as in `data.members`, or `.` to store each object whole
    #[arg(long, value_name = "KEY")]
    rows_in: Option<String>,
    #[command(flatten)]
    overrides: NewRecords,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    #[value(alias = "tsv")]
    Csv,
    #[value(alias = "jsonl")]
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
enum OrderName {
    Dmy,
    Mdy,
}

impl Import {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let (mut options, overrides) = (ImportOptions::default(), Overrides::from(self.overrides));
        options.policy = self.policy.map(Rule::Fixed).or(self.policy_column.map(Rule::Column));
        options.identity = self.identity.map(Rule::Fixed).or(self.identity_column.map(Rule::Column));
        options.readers = self.readers.map(Rule::Fixed).or(self.readers_column.map(Rule::Column));
        (options.retention, options.retain_from) = (self.retention.get(), self.retain_from);
        options.date_order = self.date_order.map(|name| match name {
            OrderName::Dmy => DateOrder::DayFirst,
            OrderName::Mdy => DateOrder::MonthFirst,
        });
        (options.exact_dates, options.due_now) = (self.exact_dates, overrides.due_now);
        (options.replicas, options.map) = (self.replicas.unwrap_or(0), self.map);
        (options.new_only, options.again, options.separate) = (self.new_only, self.again, self.separate);
        (options.read.encoding, options.read.delimiter) = (self.encoding, self.delimiter);
        (options.read.header_line, options.read.ragged) = (self.header_line, self.ragged);
        options.read.columns = self.columns.or(self.no_header.then(Vec::new));
        (options.read.first_line, options.read.last_line) = (self.first_line, self.last_line);
        (options.read.sheet, options.read.rows_in) = (self.sheet, self.rows_in);
        options.read.format = self.format.map(|name| match name {
            FormatName::Csv => Format::Table,
            FormatName::Json => Format::Json,
        });
        let import = cdedit_client::Import::open(Source::from_argument(&self.file), options)?.notifying(tell);
        if self.dry_run {
            return print_rows(&import, context.json);
        }

        let mut progress = Progress::new("rows are stored");
        let show = move |done, total| progress.show(done as u64, total as u64);
        let imported = context.client().await?.overriding(overrides).import(&context.home, import, show).await;
        let imported = imported.inspect_err(|error| {
            if !matches!(
                error,
                Error::Date(_)
                    | Error::Import(_)
                    | Error::Safeguard(_)
                    | Error::File(FileError::Exists(_))
                    | Error::Content(ContentError::NoNodeList)
                    | Error::Node(NodeError::TurnedBack { .. })
            ) {
                note("The import has stopped. The same command resumes it, and submits no row twice.");
            }
        })?;
        let (total, earlier, map) = (imported.records.len(), imported.earlier, imported.map.display());
        let sentence = match earlier {
            0 => format!("Stored {total} row(s)."),
            _ if earlier == total => format!("All {total} row(s) were stored by an earlier run."),
            _ => format!("Stored {} row(s), after {earlier} in an earlier run.", total - earlier),
        };
        let records: Cell = imported.records.iter().copied().collect();
        let (left_out, erased) = (imported.left_out, imported.erased);
        let fields = fields! {
            "records": records, "earlier": earlier, "left_out": left_out, "erased": erased, "map": Cell::string(&map)
        };
        let mut reply = Reply::says(sentence, fields);
        if left_out > 0 {
            reply =
                reply.line(format!("Left out {left_out} row(s) that were stored before, {erased} of them erased."));
        }
        Ok(reply.line(format!("Which row is which record: {map}")))
    }
}

/// The flags that have a file read otherwise than it was when it gave `error`.
pub fn advice(error: &ReadError) -> Option<String> {
    flags(error.settings())
}

fn tell(notice: &Notice) {
    log::info!("{notice}{}", flags(notice.settings()).map(|flags| format!(" {flags}.")).unwrap_or_default());
}

fn flags(settings: &[Setting]) -> Option<String> {
    let flag = |setting: &Setting| match setting {
        Setting::Format => "--format",
        Setting::Encoding => "--encoding",
        Setting::Delimiter => "--delimiter",
        Setting::HeaderLine => "--header-line",
        Setting::NoHeader => "--no-header",
        Setting::Columns => "--columns",
        Setting::FirstLine => "--first-line",
        Setting::LastLine => "--last-line",
        Setting::Ragged => "--ragged",
        Setting::Sheet => "--sheet",
        Setting::RowsIn => "--rows-in",
    };
    (!settings.is_empty()).then(|| format!("See {}", Vec::from_iter(settings.iter().map(flag)).join(", ")))
}

/// Prints the rows as they are read: a line each, or all in one JSON value.
fn print_rows(import: &cdedit_client::Import, as_json: bool) -> Result<Reply> {
    let (mut before, between, end) = if as_json { ("{\"records\":[", ",", "]}\n") } else { ("", "\n", "\n") };
    let mut out = BufWriter::new(io::stdout().lock());
    let rows = import.preview(|row| {
        let written = write!(out, "{}{}", std::mem::replace(&mut before, between), safe_json(&row.json));
        written
            .map_err(|cause| Error::File(FileError::Io { action: "write", path: "standard output".into(), cause }))
    })?;
    out.write_all(end.as_bytes()).and_then(|()| out.flush())?;
    note(&format!("{rows} row(s) are fit to import. Nothing was submitted."));
    Ok(Reply::none())
}
