//! Writes .xlsx and .ods files from their XML.

use super::*;
use std::io::Write;
use zip::{ZipWriter, write::SimpleFileOptions};

const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

pub fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Each sheet has its attributes and its XML. Style 1 has the `format`: a code, or a built-in one's id after `id `.
pub fn xlsx_with(properties: &str, format: &str, sheets: &[(&str, &str)]) -> Vec<u8> {
    let link =
        |id, kind, target| format!(r#"<Relationship Id="r{id}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>"#);
    let (mut parts, mut tabs, mut links) = (Vec::new(), String::new(), String::new());
    for (id, (attributes, xml)) in sheets.iter().enumerate() {
        parts.push((format!("xl/{id}.xml"), format!("<worksheet>{xml}</worksheet>")));
        tabs += &format!(r#"<sheet {attributes} r:id="r{id}"/>"#);
        links += &link(id, "worksheet", format!("{id}.xml"));
    }
    let main = link(0, "officeDocument", "xl/workbook.xml".into());
    let formats = format!(r#"<numFmts><numFmt numFmtId="164" formatCode='{format}'/></numFmts>"#);
    let id = format.strip_prefix("id ").unwrap_or("164");
    let styles = format!(r#"<cellXfs><xf numFmtId="0"/><xf numFmtId="{id}"/></cellXfs>"#);
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{main}</Relationships>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/workbook.xml".into(), format!("<workbook>{properties}<sheets>{tabs}</sheets></workbook>")),
        ("xl/styles.xml".into(), format!("<styleSheet>{formats}{styles}</styleSheet>")),
    ]);
    archive(&parts)
}

pub fn xlsx(xml: &str) -> Vec<u8> {
    xlsx_with("", "0", &[(r#"name="Staff""#, xml)])
}

/// A row of text cells, with commas between them.
pub fn row(attributes: &str, cells: &str) -> String {
    let cells = cells.split(',').map(|text| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#));
    format!("<row {attributes}>{}</row>", cells.collect::<String>())
}

pub fn data(rows: &[String]) -> String {
    format!("<sheetData>{}</sheetData>", rows.concat())
}

/// A workbook with one cell below the header `name`.
pub fn xlsx_cell(properties: &str, format: &str, cell: &str) -> Vec<u8> {
    xlsx_with(properties, format, &[(r#"name="a""#, &data(&[row("", "name"), format!("<row>{cell}</row>")]))])
}

pub fn ods_with(manifest: &str, tables: &str) -> Vec<u8> {
    archive(&[
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml".into(), format!("<manifest:manifest>{manifest}</manifest:manifest>")),
        ("content.xml".into(), format!("<office:spreadsheet>{tables}</office:spreadsheet>")),
    ])
}

/// A sheet with the header `name`, and these rows below it.
pub fn ods_table(name: &str, rows: &str) -> String {
    format!(r#"<table:table table:name="{name}">{}{rows}</table:table>"#, ods_row("", &ods_text("", "name")))
}

pub fn ods(rows: &str) -> Vec<u8> {
    ods_with("", &ods_table("Staff", rows))
}

pub fn ods_row(attributes: &str, cells: &str) -> String {
    format!("<table:table-row {attributes}>{cells}</table:table-row>")
}

pub fn ods_cell(attributes: &str, text: &str) -> String {
    format!("<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>")
}

pub fn ods_text(attributes: &str, text: &str) -> String {
    ods_cell(&format!(r#"office:value-type="string" {attributes}"#), text)
}

#[track_caller]
pub fn only_cell(workbook: Vec<u8>) -> String {
    read_with(workbook, &ReadOptions::default()).unwrap().0[0].text("name").unwrap()
}
