mod cells;
mod encodings;
mod headers;
mod json;
mod rows;
mod workbooks;
mod writing;

use super::*;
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

#[track_caller]
fn fault_in(bytes: impl AsRef<[u8]>) -> String {
    read_with(bytes, &ReadOptions::default()).unwrap_err().to_string()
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

/// Checks that each file is refused with a message that starts so, and reports all that are not.
#[track_caller]
fn assert_refused<T: AsRef<[u8]> + std::fmt::Debug>(cases: &[(T, &str)]) {
    let wrong = |(file, start): &(T, &str)| match read_with(file, &ReadOptions::default()) {
        Err(error) if error.to_string().starts_with(start) => None,
        other => Some(format!("{file:?}: {:?}\n", other.map(|(rows, _)| rows.len()))),
    };
    let wrong: String = cases.iter().filter_map(wrong).collect();
    assert!(wrong.is_empty(), "{wrong}");
}

fn delimited(delimiter: &str) -> String {
    CLEAN.replace(", ", "\0").replace(',', delimiter).replace('\0', ", ")
}

#[test]
fn every_encoding_gives_the_same_rows() {
    let marked = format!("\u{feff}{CLEAN}");
    for text in [CLEAN, &marked] {
        assert_eq!(json_of(text), ROWS);
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(json_of(text.encode_utf16().flat_map(order).collect::<Vec<_>>()), ROWS);
        }
    }
    let legacy = encoding_rs::WINDOWS_1252.encode(CLEAN).0;
    assert_eq!(json_of(&legacy), ROWS);
    assert!(read_with(&legacy, &ReadOptions::default()).unwrap().1.windows_1252);
}

#[test]
fn a_declared_encoding_is_used() {
    let options = ReadOptions { encoding: Some("windows-1250".into()), ..Default::default() };
    let (rows, assumed) = read_with(b"city\n\xa3\xf3d\x9f\n", &options).unwrap();
    assert_eq!((rows[0].json.as_str(), assumed.windows_1252), (r#"{"city":"Łódź"}"#, false));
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
            format!("Devices, north region\nExported:{delimiter}today\n\n{table}"),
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
    assert_eq!(json_of("note\nfirst\nthis; that\n")[1], r#"{"note":"this; that"}"#);
    assert_eq!(json_of(",a\n0,\" x \"\n"), [r#"{"column 1":"0","a":" x "}"#]);
    assert_eq!(json_of("a,b,\n5\" disk,2,,\n"), [r#"{"a":"5\" disk","b":"2"}"#]);
    assert_eq!(json_of("[id],[name]\n1,x\n"), [r#"{"[id]":"1","[name]":"x"}"#]);
    assert_eq!(json_of("a,b\n1,2\n\u{feff}a,b\n3,4\n").len(), 2);
    assert!(json_of("a,b\n").is_empty() && json_of("").is_empty());
}

#[test]
fn options_settle_what_is_ambiguous() {
    let text = "name;price, net\nbolt;1,5\n";
    assert!(fault_in(text).starts_with("line 1: both ',' and ';'"));
    let options = ReadOptions { delimiter: Some(';'), ..Default::default() };
    assert_eq!(read_with(text, &options).unwrap().0[0].json, r#"{"name":"bolt","price, net":"1,5"}"#);
    let options = ReadOptions { header_line: Some(2), ..Default::default() };
    assert_eq!(read_with("x,y\na,b\n1,2\n", &options).unwrap().0[0].json, r#"{"a":"1","b":"2"}"#);
}

#[test]
fn faults_name_their_line() {
    for (bytes, start) in [
        (&b"a,b\n1,2\n3\n4,5\n"[..], "line 3: the row has 1 cell"),
        (b"a,b\n1,2\n3,4,5\n6,7\n", "line 3: the row has 3 cell"),
        (b"a,b\n1,2,3\n4,5,6\n", "line 1: the header has fewer cells"),
        (b"a,b\n1,2\n3,\"4\n5,6\n", "line 3: a quoted cell"),
        (b"a,b\n1,\"2\n3,\"4\"\n", "line 2: a quoted cell"),
        (b"a,a\n1,2\n", "line 1: two columns"),
        (b"a,b\n\xc3\xa9,1\n\xe9,2\n", "line 3: the bytes are not valid UTF-8"),
        (b"city\n\xcc\xee\xf1\xea\xe2\xe0\n", "line 2: the text is not Unicode"),
        (b"name\n\x8c\xb3\x8f\xbe\n", "line 2: the text is not Unicode"),
        (b"a\tb\n1\tZoe\0\n2\tx\n", "line 2: there is a NUL character"),
        (b"id,name\n1,Zoe\0\n22,Ada\0\n33,Leo\0\n", "line 2: there is a NUL character"),
        (b"\x7fELF\x02\x01\x01\0\0", "line 1: this is not a text file"),
        (b"\x1f\x8b packed", "line 1: this is not a text file"),
        (b"{\"a\":1}\n\n{\"a\":}\n", "line 3: this is not valid JSON"),
        (b"{\"a\":1}\n7\n", "line 2: a row must be a JSON object"),
        (b"[{\"a\":1},\n{\"a\":2}", "line 2: this is not valid JSON"),
        (b"[{\"a\":1}]\n[]", "line 2: this is not valid JSON"),
    ] {
        assert!(fault_in(bytes).starts_with(start), "{}", fault_in(bytes));
    }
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

#[test]
fn characters_and_line_ends_survive_chunk_boundaries() {
    for padding in 0..7 {
        let text = format!("{}\r\n{}", "h".repeat(padding + 1), "é€\r\n".repeat(9000));
        let (rows, _) = read_with(&text, &ReadOptions::default()).unwrap();
        assert_eq!((rows.len(), rows[8999].line), (9000, 9001));
        assert!(rows.iter().all(|row| row.json.ends_with(":\"é€\"}")));
    }
}
