//! .xlsx and .ods files, written here as their XML.

use super::*;
use std::io::Write;
use zip::{ZipWriter, write::SimpleFileOptions};

const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Each sheet has its attributes and its XML. Style 1 has the `format`.
fn xlsx_with(properties: &str, format: &str, sheets: &[(&str, &str)]) -> Vec<u8> {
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
    let styles = r#"<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs>"#;
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{main}</Relationships>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        (
            "xl/workbook.xml".into(),
            format!("<workbook><workbookPr {properties}/><sheets>{tabs}</sheets></workbook>"),
        ),
        ("xl/styles.xml".into(), format!("<styleSheet>{formats}{styles}</styleSheet>")),
    ]);
    archive(&parts)
}

fn xlsx(xml: &str) -> Vec<u8> {
    xlsx_with("", "0", &[(r#"name="Staff""#, xml)])
}

/// A row of text cells, with commas between them.
fn row(attributes: &str, cells: &str) -> String {
    let cells = cells.split(',').map(|text| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#));
    format!("<row {attributes}>{}</row>", cells.collect::<String>())
}

fn data(rows: &[String]) -> String {
    format!("<sheetData>{}</sheetData>", rows.concat())
}

/// A workbook with one cell below the header `name`.
fn xlsx_cell(properties: &str, format: &str, cell: &str) -> Vec<u8> {
    xlsx_with(properties, format, &[(r#"name="a""#, &data(&[row("", "name"), format!("<row>{cell}</row>")]))])
}

fn ods_with(manifest: &str, tables: &str) -> Vec<u8> {
    archive(&[
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml".into(), format!("<manifest:manifest>{manifest}</manifest:manifest>")),
        ("content.xml".into(), format!("<office:spreadsheet>{tables}</office:spreadsheet>")),
    ])
}

/// A sheet with the header `name`, and these rows below it.
fn ods_table(name: &str, rows: &str) -> String {
    format!(r#"<table:table table:name="{name}">{}{rows}</table:table>"#, ods_row("", &ods_text("", "name")))
}

fn ods(rows: &str) -> Vec<u8> {
    ods_with("", &ods_table("Staff", rows))
}

fn ods_row(attributes: &str, cells: &str) -> String {
    format!("<table:table-row {attributes}>{cells}</table:table-row>")
}

fn ods_cell(attributes: &str, text: &str) -> String {
    format!("<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>")
}

fn ods_text(attributes: &str, text: &str) -> String {
    ods_cell(&format!(r#"office:value-type="string" {attributes}"#), text)
}

#[track_caller]
fn only_cell(workbook: Vec<u8>) -> String {
    read_with(workbook, &ReadOptions::default()).unwrap().0[0].text("name").unwrap()
}

#[test]
fn an_xlsx_number_reads_as_its_format_shows_it() {
    for (value, format, shown) in [
        ("7.0", "General", "7"),
        ("0.30000000000000004", "General", "0.3"),
        ("4915112345678", "General", "4915112345678"),
        ("1E+21", "0.00E+00", "1000000000000000000000"),
        ("1067", "00000", "01067"),
        ("12345678", "000\\-00\\-0000", "012-34-5678"),
        ("612345678", "00.00.00.00.00", "06.12.34.56.78"),
        ("42", "\"ID-\"0000", "ID-0042"),
        ("0.07", "0%", "7%"),
        ("0.125", "0.00%", "12.50%"),
        ("1234.5", "#,##0.00\\ [$€-407]", "1234.50 €"),
        ("-3", "_(\"$\"* #,##0.00_);[Red]0.00", "-$3.00"),
        ("9.995", "0.00", "10.00"),
        ("0.5", "0.##", "0.5"),
        ("0", "#", "0"),
        ("1500", "0,\"k\"", "1500"),
        ("30748", "dd/mm/yy", "1984-03-07"),
        ("59", "d mmm", "1900-02-28"),
        ("30748.604166666664", "m/d/yy h:mm", "1984-03-07T14:30:00"),
        ("30748.99999999", "yyyy-mm-dd hh:mm", "1984-03-08T00:00:00"),
        ("30748.5", "\"this\" yyyy-mm-dd", "1984-03-07"),
        ("0.604166666666667", "h:mm AM/PM", "14:30:00"),
        ("1.5", "[h]:mm", "36:00:00"),
    ] {
        assert_eq!(only_cell(xlsx_cell("", format, &format!(r#"<c s="1"><v>{value}</v></c>"#))), shown);
    }
    assert_eq!(only_cell(xlsx_cell(r#"date1904="1""#, "d/m/y", r#"<c s="1"><v>29286</v></c>"#)), "1984-03-07");
    assert_eq!(assumed_in(xlsx_cell("", "0.0", r#"<c s="1"><v>1.25</v></c>"#)).lines_with(Notice::Rounded), [2]);
}

#[test]
fn an_ods_cell_reads_as_it_was_shown() {
    for (attributes, text, shown) in [
        (r#"office:value="7.0""#, "7", "7"),
        (r#"office:value="1067""#, "01067", "01067"),
        (r#"office:value="0.07""#, "7%", "7%"),
        (r#"office:value="4915112345678""#, "4.92E+12", "4915112345678"),
        (r#"office:value="7""#, "###", "7"),
        (r#"office:value="1""#, "TRUE", "TRUE"),
        (r#"office:date-value="1984-03-07""#, "07.03.84", "1984-03-07"),
        (r#"office:date-value="1984-03-07T14:30:00""#, "07.03.84 14:30", "1984-03-07T14:30:00"),
        (r#"office:time-value="PT14H30M00S""#, "2:30 PM", "14:30:00"),
        (r#"office:boolean-value="true""#, "WAHR", "TRUE"),
        ("", r#"a<text:s text:c="2"/>&amp;</text:p><text:p>b"#, "a  &\nb"),
        (r#"office:value-type="string""#, "a</text:p><draw:frame><text:p>b</text:p></draw:frame><text:p>", "a"),
    ] {
        assert_eq!(only_cell(ods(&ods_row("", &ods_cell(attributes, text)))), shown);
    }
}

#[test]
fn a_formula_gives_its_saved_result() {
    assert_eq!(only_cell(xlsx_cell("", "0", "<c><f>3+4</f><v>7</v></c>")), "7");
    let error = xlsx_cell("", "0", r#"<c t="e"><f>1/0</f><v>#DIV/0!</v></c>"#);
    assert_eq!(assumed_in(&error).lines_with(Notice::ErrorValue), [2]);
    assert_eq!(only_cell(error), "#DIV/0!");
    assert!(json_of(xlsx_cell("", "0", r#"<c t="str"><f>""</f><v></v></c>"#)).is_empty());
    assert_refused(&[
        (xlsx_cell("", "0", r#"<c r="AB2"><f>3+4</f><v/></c>"#), "line 2: the cell in column AB has a formula"),
        (
            ods(&ods_row("", r#"<table:table-cell table:formula="of:=3+4"/>"#)),
            "line 2: the cell in column A has a formula",
        ),
        (
            xlsx_cell("", "d/m/y", r#"<c s="1"><v>-5</v></c>"#),
            "line 2: the cell in column A is formatted as a date",
        ),
    ]);
}

#[test]
fn a_sheet_has_the_rules_of_any_table() {
    let rows =
        [row("", "Staff"), row(r#"r="3""#, ",name,city"), row("", ",Ada"), row(r#"r="900000""#, ",Leo,York")];
    let (read, assumed) = read_with(xlsx(&data(&rows)), &ReadOptions::default()).unwrap();
    assert_eq!(read[0], Row::new(4, r#"{"name":"Ada","city":""}"#.into()));
    assert_eq!((read[1].line, assumed.header_below_title), (900_000, Some(3)));
    assert_refused(&[(xlsx(&data(&[row("", "Ada,Leeds"), row("", "Leo,York")])), "line 1 looks like data")]);
}

#[test]
fn what_is_hidden_or_merged_is_read_and_reported() {
    let rows = data(&[row("", "name,ward"), row("", "Ada,North"), row(r#"hidden="1""#, "Leo")]);
    let columns = r#"<cols><col min="2" max="16384" hidden="true"/></cols>"#;
    let workbook = xlsx(&format!(r#"{columns}{rows}<mergeCells><mergeCell ref="B2:B9"/></mergeCells>"#));
    assert_eq!(json_of(&workbook), [r#"{"name":"Ada","ward":"North"}"#, r#"{"name":"Leo","ward":"North"}"#]);
    let assumed = assumed_in(workbook);
    assert_eq!([Notice::Hidden, Notice::Merged].map(|notice| assumed.lines_with(notice)), [[3], [3]]);
    assert_eq!(assumed.hidden_columns, ["B"]);

    let hidden = ods_row(r#"table:visibility="filter" table:number-rows-repeated="2""#, &ods_text("", "Ada"));
    let empty = r#"<table:table-cell table:number-columns-repeated="16384"/>"#;
    let rest = ods_row(r#"table:visibility="collapse" table:number-rows-repeated="1048573""#, empty);
    let (rows, assumed) = read_with(ods(&(hidden + &rest)), &ReadOptions::default()).unwrap();
    assert_eq!((rows.len(), assumed.lines_with(Notice::Hidden)), (2, &[2, 3][..]));
}

#[test]
fn one_sheet_is_read_and_the_others_are_named() {
    let [ada, leo, eva] = ["Ada", "Leo", "Eva"].map(|name| data(&[row("", "name"), row("", name)]));
    let sheets = [
        (r#"name="Old&#x9b;" state="hidden""#, eva.as_str()),
        (r#"name="Empty""#, "<sheetData/>"),
        (r#"name="Staff""#, &ada),
        ("name=\"New\u{a0}staff\"", &leo),
    ];
    let workbook = xlsx_with("", "0", &sheets);
    assert_eq!(json_of(&workbook), [r#"{"name":"Ada"}"#]);
    let sentence =
        r#"Only the sheet "Staff" is read. --sheet names one of the other sheets: "Old\u{9b}", "New\u{a0}staff"."#;
    assert_eq!(assumed_in(&workbook).sentences(), [sentence]);
    for sheet in ["new staff", "4"] {
        assert_eq!(json_with(&workbook, |options| options.sheet = Some(sheet.into())), [r#"{"name":"Leo"}"#]);
    }
    let missing = read_with(&workbook, &ReadOptions { sheet: Some("5".into()), ..Default::default() });
    assert!(matches!(missing, Err(ReadError::NoSuchSheet { sheets, .. }) if sheets.len() == 4));

    let tables = ["Ada", "Leo"].map(|name| ods_table(name, &ods_row("", &ods_text("", name))));
    let workbook = ods_with("", &tables.concat());
    assert_eq!(assumed_in(&workbook).other_sheets, ["Leo"]);
    assert_eq!(json_with(&workbook, |options| options.sheet = Some("Leo".into())), [r#"{"name":"Leo"}"#]);
}

#[test]
fn a_cover_sheet_is_not_taken_for_the_table() {
    let (cover, table) =
        (data(&[row("", "Notes"), row("", "See the next")]), data(&[row("", "name,city"), row("", "Ada,Leeds")]));
    let workbook = xlsx_with("", "0", &[(r#"name="a""#, &cover), (r#"name="b""#, &table)]);
    assert!(fault_in(&workbook).ends_with(r#"Give --sheet with one of "a", "b""#));
    assert_eq!(json_with(&workbook, |options| options.sheet = Some("a".into())).len(), 1);
}

/// The workbook, with another size declared for its first part.
fn declaring(mut workbook: Vec<u8>, size: u32) -> Vec<u8> {
    let directory = workbook.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    for offset in [22, directory + 24] {
        workbook[offset..offset + 4].copy_from_slice(&size.to_le_bytes());
    }
    workbook
}

#[test]
fn a_workbook_beyond_a_limit_is_refused() {
    let small = xlsx(&data(&[row("", "name"), row("", "Ada")]));
    let wide = (1..=400).map(|line| format!(r#"<row><c r="XFD{line}"><v>1</v></c></row>"#)).collect::<Vec<_>>();
    let repeated = |rows: u32, columns: u32, text: &str| {
        let cell = ods_text(&format!(r#"table:number-columns-repeated="{columns}""#), text);
        ods(&ods_row(&format!(r#"table:number-rows-repeated="{rows}""#), &cell))
    };
    let gaps = ods_row("", r#"<table:table-cell table:number-columns-repeated="16000"/><table:table-cell/>"#);
    let limit = |limit| format!("the workbook unpacks to more than the limit of {limit}");
    assert_refused(&[
        (declaring(small.clone(), MAX_UNPACKED_BYTES as u32), limit("256 MiB").as_str()),
        (declaring(small, 10), "the workbook cannot be read"),
        (xlsx(&data(&wide)), &limit("5000000 cells")),
        (repeated(1_000_000, 16_000, "x"), &limit("5000000 cells")),
        (repeated(2_000_000, 1, "x"), &limit("1048576 rows")),
        (repeated(1, 20_000, "x"), &limit("16384 columns")),
        (repeated(100_000, 1, &"x".repeat(10_000)), &limit("256 MiB")),
        (ods(&gaps.repeat(400)), &limit("5000000 cells")),
    ]);
}

#[test]
fn what_is_no_readable_workbook_is_named() {
    let part = |name: &str| archive(&[(name.into(), String::new())]);
    let whole = xlsx(&data(&[row("", "name")]));
    assert_refused(&[
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".to_vec(), "line 1: this is an .xls workbook"),
        (compound_file("EncryptedPackage"), "the workbook is encrypted"),
        (ods_with("<manifest:encryption-data/>", ""), "the workbook is encrypted"),
        (part("xl/workbook.bin"), "line 1: this is an .xlsb workbook"),
        (part("rows.csv"), "line 1: this is not a text file or a workbook"),
        (whole[..whole.len() / 2].to_vec(), "the workbook cannot be read"),
    ]);
    assert!(!fault_in(xlsx("<sheetData></\u{1b}[2J>")).contains(char::is_control));
}

fn compound_file(stream: &str) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream(stream).unwrap();
    file.into_inner().into_inner()
}
