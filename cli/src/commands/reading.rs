//! `cat` and `open`, and the previews of other commands.

use crate::{
    context::Context,
    output::{Cell, Fields, Reply, fields, note, safe_json, safe_lines},
};
use anyhow::Result;
use cdedit_client::{Error, Source, search::labels::Labels};
use cdedit_primitives::ledger::RecordId;
use clap::{Args, value_parser};
use std::{
    io::{self, BufWriter, IsTerminal, Write},
    path::PathBuf,
};

/// How many characters of content a preview has.
const PREVIEW: usize = 72;

#[derive(Args)]
struct Writing {
    /// Write the bytes as they are even to a terminal, where control characters are otherwise escaped
    #[arg(long)]
    raw: bool,
}

impl Writing {
    /// In JSON, the content follows the field that says which it is.
    fn write(&self, context: &Context, (name, number): (&str, u64), bytes: &[u8]) -> Result<Reply> {
        let mut out = BufWriter::new(io::stdout().lock());
        if context.json {
            // Not as a `Reply`, which would hold several copies of the content.
            let text = safe_json(&serde_json::to_string(&str::from_utf8(bytes).ok())?);
            writeln!(out, r#"{{"{name}":{number},"content":"0x{}","text":{text}}}"#, hex::encode(bytes))?;
        } else if out.get_ref().is_terminal() && !self.raw {
            String::from_utf8_lossy(bytes).lines().try_for_each(|line| writeln!(out, "{}", safe_lines(line)))?;
        } else {
            out.write_all(bytes)?;
        }
        Ok(out.flush().map(|()| Reply::none())?)
    }
}

#[derive(Args)]
pub struct Cat {
    /// The record's id
    id: RecordId,
    #[command(flatten)]
    writing: Writing,
}

impl Cat {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let bytes = context.reader(&context.chain().await?).read(self.id).await?;
        self.writing.write(context, ("record", self.id), &bytes)
    }
}

#[derive(Args)]
pub struct Open {
    /// The file that --keep wrote
    file: PathBuf,
    /// Which of its lines, each of which has one content
    #[arg(long, default_value_t = 1, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    line: u64,
    #[command(flatten)]
    writing: Writing,
}

impl Open {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let reader = context.reader(&context.chain().await?);
        let bytes = reader.read_kept(Source::from_argument(&self.file), self.line).await?;
        self.writing.write(context, ("line", self.line), &bytes)
    }
}

/// A content's size, start and labels.
pub fn preview(content: Option<&(Labels, Vec<u8>)>) -> Fields {
    let (labels, content) = content.map(|(labels, bytes)| (labels, &bytes[..])).unzip();
    let start = content.map(|bytes| {
        let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * PREVIEW + 4)]);
        let mut characters = start.trim_end().chars();
        let shown: String = characters.by_ref().take(PREVIEW).collect();
        Cell::string(if characters.next().is_some() { shown + "…" } else { shown })
    });
    fields! {
        "size": content.map(<[u8]>::len),
        "preview": start,
        "file_name": labels.and_then(|labels| labels.file_name.as_deref()),
        "about": labels.map(|labels| Cell::from_iter(labels.about.iter().map(String::as_str))),
    }
}

/// For a command that has more to show than a content. It says why the content is left out.
pub fn if_readable<T>(read: Result<T, Error>) -> Option<T> {
    read.inspect_err(|error| note(&format!("The content is not shown: {error}."))).ok()
}
