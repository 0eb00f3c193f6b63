mod cells;
mod encodings;
mod headers;
mod json;
mod messages;
mod rows;
mod workbooks;
mod writing;

use super::{ReadError::*, *};
use std::io::Cursor;

const CLEAN: &str = "id,owner,note\n007,Zoë,\"one, two\"\n1E5,Müller,\"two\nlines\"\n01/02/2024,\"O\"\"Neil\",\n";
const ROWS: [&str; 3] = [
    r#"{"id":"007","owner":"Zoë","note":"one, two"}"#,
    r#"{"id":"1E5","owner":"Müller","note":"two\nlines"}"#,
    r#"{"id":"01/02/2024","owner":"O\"Neil","note":""}"#,
];

fn read_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<(Vec<Row>, Assumptions), ReadError> {
    let mut rows = Vec::new();
    let assumptions = read_rows(Cursor::new(bytes), options, |row| {
        rows.push(row);
        Ok::<_, ReadError>(())
    })?;
    Ok((rows, assumptions))
}

#[track_caller]
fn json_of(bytes: impl AsRef<[u8]>) -> Vec<String> {
    read_with(bytes, &ReadOptions::default()).unwrap().0.into_iter().map(|row| row.json).collect()
}

/// The rows, under the options that `set` sets.
#[track_caller]
fn json_with(bytes: impl AsRef<[u8]>, set: impl FnOnce(&mut ReadOptions)) -> Vec<String> {
    let mut options = ReadOptions::default();
    set(&mut options);
    read_with(bytes, &options).unwrap().0.into_iter().map(|row| row.json).collect()
}

#[track_caller]
fn assumed_in(bytes: impl AsRef<[u8]>) -> Assumptions {
    read_with(bytes, &ReadOptions::default()).unwrap().1
}

#[track_caller]
fn notices_in(bytes: impl AsRef<[u8]>) -> Vec<(String, Vec<Setting>)> {
    assumed_in(bytes).notices().iter().map(|notice| (notice.to_string(), notice.settings().into())).collect()
}

/// Checks that each file is refused with exactly this error, and reports all that are not.
#[track_caller]
fn assert_refused<T: AsRef<[u8]>>(cases: &[(T, ReadError)]) {
    let wrong = |(file, expected): &(T, ReadError)| match read_with(file, &ReadOptions::default()) {
        Err(error) if format!("{error:?}") == format!("{expected:?}") => None,
        other => {
            let (start, found) = (String::from_utf8_lossy(file.as_ref()), other.map(|(rows, _)| rows.len()));
            Some(format!("{:?}: {found:?}, and not {expected:?}\n", format!("{start:.80}")))
        }
    };
    let wrong: String = cases.iter().filter_map(wrong).collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[track_caller]
fn assert_refused_with(bytes: impl AsRef<[u8]>, set: impl FnOnce(&mut ReadOptions), expected: ReadError) {
    let mut options = ReadOptions::default();
    set(&mut options);
    let error = read_rows::<ReadError>(Cursor::new(bytes), &options, |_| Ok(())).unwrap_err();
    assert_eq!(format!("{error:?}"), format!("{expected:?}"));
}

fn bad_json(line: u64, cause: &str) -> ReadError {
    BadJson { line, cause: cause.into() }
}

fn delimited(delimiter: &str) -> String {
    CLEAN.replace(", ", "\0").replace(',', delimiter).replace('\0', ", ")
}

#[test]
fn every_layout_gives_the_same_rows() {
    for delimiter in [",", ";", "\t", "|"] {
        let table = delimited(delimiter);
        let empty_row = delimiter.repeat(2);
        for text in [
            table.clone(),
            table.trim_end_matches('\n').into(),
            table.replace('\n', "\r\n"),
            table.replace('\n', "\r"),
            format!("sep={delimiter}\r\n{table}"),
            format!("\n\n{}{empty_row}\n \n\u{1a}", table.replace("note\n", &format!("note\n\n{empty_row}\n"))),
            format!("Device register\n{table}"),
            format!("Device register{empty_row}\n{empty_row}\n{table}"),
            format!("Devices, north region\n\n{table}"),
            format!("Devices\nExported:{delimiter}today\n\n{table}"),
            delimited(&format!(" {delimiter} ")),
        ] {
            assert_eq!(json_of(&text), ROWS, "{text:?}");
        }
    }
}

#[test]
fn a_title_is_reported_and_rows_keep_their_lines() {
    let (rows, assumed) = read_with(format!("Title\r\n\r\n{CLEAN}"), &ReadOptions::default()).unwrap();
    assert_eq!(rows.iter().map(|row| row.line).collect::<Vec<_>>(), [4, 5, 7]);
    assert_eq!(assumed.header_below_title, Some(3));
}

#[test]
fn odd_tables_read_as_they_look() {
    assert_eq!(json_of("a;b\n1,5;2,5\n3,5;4,5\n")[1], r#"{"a":"3,5","b":"4,5"}"#);
    assert_eq!(json_of("note\nCalled\nthis; that\n")[1], r#"{"note":"this; that"}"#);
    assert_eq!(json_of(",a\n0,\" xy \"\n"), [r#"{"column 1":"0","a":" xy "}"#]);
    assert_eq!(json_of("a,b,\n5\" disk,2,\n"), [r#"{"a":"5\" disk","b":"2"}"#]);
    assert_eq!(json_of("[id],[name]\n1,x\n"), [r#"{"[id]":"1","[name]":"x"}"#]);
    assert_eq!(json_of("a,b\n1,2\n\u{feff}a,b\n3,4\n").len(), 2);
    assert!(json_of("a,b\n").is_empty() && json_of("").is_empty());
}

#[test]
fn options_settle_what_is_ambiguous() {
    let text = "name;price, net\nbolt;1,5\n";
    assert_refused(&[(text, AmbiguousDelimiter { line: 1, first: ',', second: ';' })]);
    let options = ReadOptions { delimiter: Some(';'), ..Default::default() };
    assert_eq!(read_with(text, &options).unwrap().0[0].json, r#"{"name":"bolt","price, net":"1,5"}"#);
    let options = ReadOptions { header_line: Some(2), ..Default::default() };
    assert_eq!(read_with("x,y\na,b\n1,2\n", &options).unwrap().0[0].json, r#"{"a":"1","b":"2"}"#);
}

#[test]
fn faults_name_their_line() {
    assert_refused(&[
        ("a,b\n1,2\n3\n4,5\n", WrongWidth { line: 3, found: 1, header: 1, expected: 2 }),
        ("a,b\n1,2\n3,4,5\n6,7\n", WrongWidth { line: 3, found: 3, header: 1, expected: 2 }),
        ("a,b\n1,2,3\n4,5,6\n", ShortHeader { line: 1, found: 2, row: 2, expected: 3 }),
        ("a,b\n1,2\n3,\"4\n5,6\n", BadQuotes { line: 3 }),
        ("a,b\n1,\"2\n3,\"4\"\n", BadQuotes { line: 2 }),
        ("a,a\n1,2\n", DuplicateColumn { line: 1, name: "a".into() }),
        ("{\"a\":1}\n\n{\"a\":}\n", bad_json(3, "expected value")),
        ("{\"a\":1}\n7\n", NotAnObject { line: 2 }),
        ("[{\"a\":1},\n{\"a\":2}", bad_json(2, "expected `,` or `]`")),
        ("[{\"a\":1}]\n[]", bad_json(2, "there is text after the array")),
    ]);
}

#[test]
fn json_keeps_its_numbers_and_order() {
    let rows = [r#"{"z":1.10,"a":[12345678901234567890123,"x \\\" y"]}"#, r#"{"Policy":"dpo"}"#];
    let spaced = rows.map(|row| row.replace(':', " :\r\n "));
    assert_eq!(json_of(rows.join("\n")), rows);
    assert_eq!(json_of(format!("\u{feff}\n{}\n\n", spaced.join("\n\n"))), rows);
    assert_eq!(json_of(format!("[\n{}\n]\n", spaced.join(" ,\n"))), rows);
    let row = Row::new(1, rows[1].into());
    assert_eq!((row.text("policy").as_deref(), row.text("other")), (Some("dpo"), None));
}

#[test]
fn a_row_may_reach_the_limit_and_no_more() {
    let options = ReadOptions { max_row_bytes: 100, ..Default::default() };
    let forms: [fn(String) -> String; 2] =
        [|cell| format!("a\n{cell}\n"), |cell| format!("\n{{\"a\":\"{cell}\"}}")];
    for form in forms {
        assert_eq!(read_with(form("x".repeat(92)), &options).unwrap().0[0].json.len(), 100);
        for length in [93, 1 << 20] {
            let result = read_with(form("x".repeat(length)), &options);
            assert!(matches!(result, Err(ReadError::RowTooLarge { line: 2, limit: 100 })));
        }
    }
}
