//! The sheets of .xlsx and .ods files, and their limits.

use super::{writing::*, *};

#[test]
fn a_sheet_has_the_rules_of_any_table() {
    let rows =
        [row("", "Staff"), row(r#"r="3""#, ",name,city"), row("", ",Ada"), row(r#"r="900000""#, ",Leo,York")];
    let (read, assumed) = read_with(xlsx(&data(&rows)), &ReadOptions::default()).unwrap();
    assert_eq!(read[0], Row::new(4, r#"{"name":"Ada","city":""}"#.into()));
    assert_eq!((read[1].line, assumed.header_below_title), (900_000, Some(3)));
    assert_refused(&[(
        xlsx(&data(&[row("", "Ada,Leeds"), row("", "Leo,York")])),
        NoHeader { line: 1, cause: "nothing sets it apart from the lines below it" },
    )]);
}

#[test]
fn what_is_hidden_or_merged_is_read_and_reported() {
    let rows = data(&[row("", "name,ward"), row("", "Ada,North"), row(r#"hidden="1""#, "Leo")]);
    let columns = r#"<cols><col min="2" max="16384" hidden="true"/></cols>"#;
    let workbook = xlsx(&format!(r#"{columns}{rows}<mergeCells><mergeCell ref="B2:B9"/></mergeCells>"#));
    assert_eq!(json_of(&workbook), [r#"{"name":"Ada","ward":"North"}"#, r#"{"name":"Leo","ward":"North"}"#]);
    let assumed = assumed_in(workbook);
    assert_eq!([LineNotice::Hidden, LineNotice::Merged].map(|notice| assumed.lines_with(notice)), [[3], [3]]);
    assert_eq!(assumed.hidden_columns, ["B"]);

    let hidden = ods_row(r#"table:visibility="filter" table:number-rows-repeated="2""#, &ods_text("", "Ada"));
    let empty = r#"<table:table-cell table:number-columns-repeated="16384"/>"#;
    let rest = ods_row(r#"table:visibility="collapse" table:number-rows-repeated="1048573""#, empty);
    let (rows, assumed) = read_with(ods(&(hidden + &rest)), &ReadOptions::default()).unwrap();
    assert_eq!((rows.len(), assumed.lines_with(LineNotice::Hidden)), (2, &[2, 3][..]));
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
    let sentence = r#"Only the sheet "Staff" is read. Name another to read that: "Old\u{9b}", "New\u{a0}staff"."#;
    assert_eq!(notices_in(&workbook), [(sentence.into(), vec![Setting::Sheet])]);
    for sheet in ["new staff", "4"] {
        assert_eq!(json_with(&workbook, |options| options.sheet = Some(sheet.into())), [r#"{"name":"Leo"}"#]);
    }
    let sheets = ["Old\u{9b}", "Empty", "Staff", "New\u{a0}staff"].map(String::from).into();
    assert_refused_with(&workbook, |it| it.sheet = Some("5".into()), NoSuchSheet { wanted: "5".into(), sheets });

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
    assert_refused(&[(&workbook, WhichSheet(vec!["a".into(), "b".into()]))]);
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
    let limit = |limit, unit| WorkbookTooLarge { limit, unit };
    assert_refused(&[
        (declaring(small.clone(), MAX_UNPACKED_BYTES as u32), limit(256, "MiB")),
        (declaring(small, 10), BadWorkbook("File is larger than its declared uncompressed size".into())),
        (xlsx(&data(&wide)), limit(MAX_CELLS, "cells")),
        (repeated(1_000_000, 16_000, "x"), limit(MAX_CELLS, "cells")),
        (repeated(2_000_000, 1, "x"), limit(1 << 20, "rows")),
        (repeated(1, 20_000, "x"), limit(1 << 14, "columns")),
        (repeated(100_000, 1, &"x".repeat(10_000)), limit(256, "MiB")),
        (ods(&gaps.repeat(400)), limit(MAX_CELLS, "cells")),
    ]);
}

#[test]
fn names_that_every_row_repeats_count_towards_the_limit() {
    let name = "n".repeat(1 << 20);
    let many = ods_row(r#"table:number-rows-repeated="1000000""#, &ods_text("", "1"));
    let table = format!(r#"<table:table table:name="a">{}{many}</table:table>"#, ods_row("", &ods_text("", &name)));
    let rows = data(&[row("", &name), row("", "1").repeat(300)]);
    let unseen = format!("n{}", "\u{200b}".repeat((1 << 20) / 3));
    let text = |name: &str| format!("{name}\n{}", "1\n".repeat(300)).into_bytes();
    for file in [ods_with("", &table), xlsx(&rows), text(&name), text(&unseen)] {
        let options = ReadOptions { header_line: Some(1), ..Default::default() };
        let result = read_rows(Cursor::new(file), &options, |_| Ok(()));
        assert!(matches!(result, Err(ReadError::RowsTooLarge { line: 257, limit: 256 })), "{result:?}");
    }
}

#[test]
fn merged_cells_count_towards_the_limit() {
    let rows = data(&[row("", "name"), row("", &"x".repeat(1 << 20))]);
    let workbook = xlsx(&format!("{rows}<mergeCells>{}</mergeCells>", r#"<mergeCell ref="A2:A3"/>"#.repeat(300)));
    assert_refused(&[(workbook, WorkbookTooLarge { limit: 256, unit: "MiB" })]);
}

#[test]
fn what_is_no_readable_workbook_is_named() {
    let part = |name: &str| archive(&[(name.into(), String::new())]);
    let whole = xlsx(&data(&[row("", "name")]));
    assert_refused(&[
        (
            b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".to_vec(),
            OtherFormat { line: 1, format: "an .xls workbook, or another old Office file" },
        ),
        (compound_file("EncryptedPackage"), EncryptedWorkbook),
        (ods_with("<manifest:encryption-data/>", ""), EncryptedWorkbook),
        (part("xl/workbook.bin"), OtherFormat { line: 1, format: "an .xlsb workbook" }),
        (part("rows.csv"), NotAWorkbook),
        (whole[..whole.len() / 2].to_vec(), BadWorkbook("invalid Zip archive: Could not find EOCD".into())),
    ]);
    let escaping = read_with(xlsx("<sheetData></\u{1b}[2J>"), &ReadOptions::default());
    assert!(
        matches!(escaping, Err(BadWorkbook(cause)) if cause.contains("[2J") && !cause.contains(char::is_control))
    );
}

fn compound_file(stream: &str) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream(stream).unwrap();
    file.into_inner().into_inner()
}
