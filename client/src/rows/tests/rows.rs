//! The rows below a table's header.

use super::*;

#[test]
fn a_cell_more_or_less_is_refused() {
    assert_refused(&[
        ("name,city,note\nAda,Leeds,\nMarsh, Leo,York,\nEva,Bath,new\n", "line 3: the row has 4 cell(s)"),
        ("name,city,note\nMarsh, Leo,York,\nStone, Eva,Bath,\nAda,Leeds,\n", "line 2: the row has 4 cell(s)"),
        ("name,city,note\nMarsh, Leo,York,\n", "line 1: the header has fewer cells"),
        ("name,city,\nAda,Leeds,\nMarsh,Leo,York,\n", "line 3: the row has 4 cell(s)"),
        ("name,city,job,\nAda,Leeds,Cook,\nLeo,Baker,\n", "line 3: the row has 3 cell(s)"),
        ("name,city\nAda,Leeds,\nLeo,York,\nEva,\n", "line "),
        ("\"city\"\n\"1\",\"Leeds\"\n\"2\",\"York\"\n", "line 1: the header has fewer cells"),
        ("name,city\n1,Ada,Leeds\n2,Leo,York\n", "line 1: the header has fewer cells"),
        ("name,email,note\n1,Ada,ada@example.org,\n2,Leo,leo@example.org,\n", "line 1: the header has fewer cells"),
        ("name,city\nAda,Leeds\nLeo,York\n2 rows exported\n", "line 4: the row has 1 cell(s)"),
    ]);
    let late = format!("name,city\n{}Eva,\n", "Ada,Leeds,\n".repeat(300));
    assert_refused(&[(late, "line 302: the row has 2 cell(s), but 3 are expected")]);
}

#[test]
fn a_delimiter_may_end_every_line() {
    for file in ["name,city,\nAda,Leeds,\n", "name,city\nAda,Leeds,\n", "name,city,\nAda,Leeds\n"] {
        assert_eq!(json_of(file), [r#"{"name":"Ada","city":"Leeds"}"#]);
    }
    assert_eq!(
        json_of("name,city,\nAda,,\nLeo,York,left\n")[1],
        r#"{"name":"Leo","city":"York","column 3":"left"}"#
    );
    assert_eq!(json_of("name,city,\nAda,\nLeo,York\n").len(), 2);
}

#[test]
fn ragged_rows_are_taken_on_request() {
    let rows = json_with("name,column 3\nAda\nLeo,York,left\n", |options| options.ragged = true);
    assert_eq!(rows, [r#"{"name":"Ada","column 3":""}"#, r#"{"name":"Leo","column 3":"York","column 3+":"left"}"#]);
}

#[test]
fn a_row_that_may_be_nobodys_is_kept_and_reported() {
    for (file, notice, line) in [
        ("name,dues\n,EUR\nAda,20\nLeo,30\n", Notice::Units, 2),
        ("name,height,weight\n,cm,kg\nAda,170,60\n", Notice::Units, 2),
        ("height,weight\n[cm],[kg]\n170,60\n", Notice::Units, 2),
        ("| name | city |\n|---|---|\n| Ada | Leeds |\n", Notice::Units, 2),
        ("name,dues\nAda,20\nLeo,30\nGrand total,50\n", Notice::Total, 4),
        ("name;dues\nAda;20\nSumme:;20\nLeo;30\n", Notice::Total, 3),
        ("name,city,dues\nAda,Leeds,20\nLeo,York,30\n,,50\n", Notice::Total, 4),
        ("name,city\nAda,Leeds\nLeo,York\nPrinted on 5 January,\n", Notice::Footer, 4),
        ("name,city\nAda,Leeds\nLeo,York\n,\nConfidential,\n", Notice::Footer, 5),
        ("name,city\nAda \"Addy\" Brook,Leeds\n", Notice::BareQuote, 2),
    ] {
        let (rows, assumed) = read_with(file, &ReadOptions::default()).unwrap();
        assert!(rows.iter().any(|row| row.line == line) && assumed.lines_with(notice) == [line], "{file:?}");
    }
    assert_eq!(assumed_in("name,city,dues\nAda,,20\nLeo Total,York,\nEva,,\n").sentences(), [""; 0]);
    let between = |options: &mut ReadOptions| (options.first_line, options.last_line) = (Some(3), Some(3));
    assert_eq!(json_with("name,dues\n,EUR\nAda,20\n\"Total", between), [r#"{"name":"Ada","dues":"20"}"#]);
}

#[test]
fn a_comment_is_skipped_and_reported() {
    let file = "name,city\nAda,Leeds\n# moved\n# 2,York\n";
    assert_eq!((json_of(file).len(), assumed_in(file).lines_with(Notice::Comment)), (2, &[3][..]));
}

#[test]
fn cells_with_an_unknown_delimiter_are_not_read_as_one() {
    let files = [
        "name:city\nAda:Leeds\n",
        "name email\nAda ada@example.org\n",
        "name   city\nAda    Leeds\n",
        "\"name,city\"\n\"Ada,Leeds\"\n",
    ];
    assert_refused(&files.map(|file| (file, "line 1: each line is read as one cell")));
    assert_eq!(json_with(files[0], |options| options.delimiter = Some(':')), [r#"{"name":"Ada","city":"Leeds"}"#]);
}

#[test]
fn other_formats_are_named() {
    assert_refused(&[
        ("BEGIN:VCARD\nFN:Ada Brook\nEND:VCARD\n", "line 1: this is a vCard file. The formats that are read are"),
        ("\nbegin:vcalendar\nEND:VCALENDAR\n", "line 2: this is an iCalendar file"),
        ("version: 1\ndn: cn=Ada,dc=example\ncn: Ada\n", "line 2: this is an LDIF file"),
        ("<?xml version=\"1.0\"?>\n<a/>\n", "line 1: this is XML"),
        ("<people>\n<name>Ada</name>\n</people>\n", "line 1: this is XML"),
        ("- name: Ada\n  city: Leeds\n- name: Leo\n", "line 1: this is a list of keys and values"),
        ("-- a dump\nINSERT INTO t VALUES (1,'Ada');\n", "line 2: this is SQL"),
        ("%PDF-1.7\n", "line 1: this is a PDF file"),
        ("```csv\nname,city\nAda,Leeds\n```\n", "line 1: this is a Markdown fence"),
    ]);
}

#[test]
fn an_option_of_another_format_is_refused() {
    let sheet = ReadOptions { sheet: Some("1".into()), ..Default::default() };
    assert!(matches!(read_with(CLEAN, &sheet), Err(ReadError::UselessOption { option: "--sheet", .. })));
    let last_line = ReadOptions { last_line: Some(1), ..Default::default() };
    assert!(matches!(read_with("{}\n{}", &last_line), Err(ReadError::UselessOption { .. })));
}
