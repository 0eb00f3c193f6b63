//! A receipt as one printable page, which loads nothing and runs nothing.

use super::{Address, ErasureWords, NodeWords, Verified, Wording};
use alloc::{format, string::String};
use core::fmt::{self, Display, Write};

/// How every page begins.
pub const PAGE_START: &str = "<!doctype html>\n<!-- A CDEdit erasure receipt -->\n";

/// Displays text with HTML's special characters escaped.
struct HtmlEscaped<'a>(&'a str);

impl Display for HtmlEscaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(character)),
            _ => f.write_char(character),
        })
    }
}

impl Verified<'_> {
    /// The receipt as a self-contained HTML page.
    pub fn to_html(&self) -> String {
        let Wording { headline, settled, summary, erasures, remains, nodes, trust, limits } = self.wording();
        let (erasures, nodes): (String, String) =
            (erasures.iter().map(erasure_row).collect(), nodes.iter().map(node_row).collect());
        let items = |sentences: &[String]| {
            String::from_iter(sentences.iter().map(|it| format!("<li>{}</li>\n", HtmlEscaped(it))))
        };
        let body = &self.receipt.body;
        format!(
            include_str!("page.html"),
            start = PAGE_START,
            style = include_str!("page.css"),
            tone = if settled { "good" } else { "warn" },
            headline = headline,
            summary = HtmlEscaped(&summary),
            erasures = erasures,
            remains = items(&remains),
            nodes = nodes,
            trust = HtmlEscaped(&trust),
            limits = items(&limits),
            hash = body.hash(),
            chain = body.chain,
            height = body.height,
        )
    }
}

fn erasure_row(ErasureWords { record, what, when, request, requester, editor }: &ErasureWords) -> String {
    let account = |who: &Option<Address>| who.map_or(String::new(), |who| format!("<code>{who}</code>"));
    format!(
        "<tr><th scope=\"row\">Record {record}<span>{}</span></th><td data-name=\"When\">{}</td>\
         <td data-name=\"On whose request\">{}{}</td><td data-name=\"By whom\">{}{}</td></tr>\n",
        HtmlEscaped(what),
        HtmlEscaped(when),
        HtmlEscaped(request),
        account(requester),
        if editor.is_some() { "An authorised editor" } else { "The ledger, as the request ended" },
        account(editor),
    )
}

fn node_row(NodeWords { name, peer_id, confirms, says }: &NodeWords) -> String {
    let (tone, word) = if *confirms { ("good", "Yes") } else { ("warn", "No") };
    format!(
        "<tr><th scope=\"row\"><bdi>{}</bdi><code>{peer_id}</code></th>\
         <td data-name=\"Confirms\"><strong class=\"{tone}\">{word}.</strong> {}</td></tr>\n",
        HtmlEscaped(name),
        HtmlEscaped(says)
    )
}
