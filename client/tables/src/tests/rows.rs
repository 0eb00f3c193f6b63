//! The rows below a table's header.

use super::*;

#[test]
fn a_cell_more_or_less_is_refused() {
    let wrong = |line, found, expected| WrongWidth { line, found, header: 1, expected };
    let short = |found, expected| ShortHeader { line: 1, found, row: 2, expected };
    assert_refused(&[
        ("name,city,note\nAda,Leeds,\nMarsh, Leo,York,\nEva,Bath,new\n", wrong(3, 4, 3)),
        ("name,city,note\nMarsh, Leo,York,\nStone, Eva,Bath,\nAda,Leeds,\n", wrong(2, 4, 3)),
        ("name,city,note\nMarsh, Leo,York,\n", short(3, 4)),
        ("name,city,\nAda,Leeds,\nMarsh,Leo,York,\n", wrong(3, 4, 3)),
        ("name,city,job,\nAda,Leeds,Cook,\nLeo,Baker,\n", wrong(3, 3, 4)),
        ("name,city\nAda,Leeds,\nLeo,York,\nEva,\n", wrong(2, 3, 2)),
        ("\"city\"\n\"1\",\"Leeds\"\n\"2\",\"York\"\n", short(1, 2)),
        ("name,city\n1,Ada,Leeds\n2,Leo,York\n", short(2, 3)),
        ("name,email,note\n1,Ada,ada@example.org,\n2,Leo,leo@example.org,\n", short(3, 4)),
        ("name,city\nAda,Leeds\nLeo,York\n2 rows exported\n", wrong(4, 1, 2)),
    ]);
    let late = format!("name,city,,\n{}Eva,\n", "Ada,Leeds,\n".repeat(300));
    assert_refused(&[(late, UnevenRow { line: 302, found: 2, expected: 3, from: "the other rows" })]);
}

#[test]
fn rows_that_alone_end_with_a_delimiter_are_ragged() {
    let file = "name,city\nAda,Leeds,\n";
    assert_refused(&[(file, ShortHeader { line: 1, found: 2, row: 2, expected: 3 })]);
    assert_eq!(json_with(file, |options| options.ragged = true), [r#"{"name":"Ada","city":"Leeds"}"#]);
}

#[test]
fn a_delimiter_may_end_every_line() {
    for file in ["name,city,\nAda,Leeds,\n", "name,city,\nAda,Leeds\n"] {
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
        ("name,dues\n,EUR\nAda,20\nLeo,30\n", LineNotice::Units, 2),
        ("name,age,weight\n,years,kg\nAda,170,60\n", LineNotice::Units, 2),
        ("age,weight\n[years],[kg]\n170,60\n", LineNotice::Units, 2),
        ("| name | city |\n|---|---|\n| Ada | Leeds |\n", LineNotice::Units, 2),
        ("name,dues\nAda,20\nLeo,30\nGrand total,50\n", LineNotice::Total, 4),
        ("name;dues\nAda;20\nSumme:;20\nLeo;30\n", LineNotice::Total, 3),
        ("name,city,dues\nAda,Leeds,20\nLeo,York,30\n,,50\n", LineNotice::Total, 4),
        ("name,city\nAda,Leeds\nLeo,York\nPrinted on 5 January,\n", LineNotice::Footer, 4),
        ("name,city\nAda,Leeds\nLeo,York\n,\nConfidential,\n", LineNotice::Footer, 5),
        ("name,city\nAda \"Addy\" Brook,Leeds\n", LineNotice::BareQuote, 2),
    ] {
        let (rows, assumed) = read_with(file, &ReadOptions::default()).unwrap();
        assert!(rows.iter().any(|row| row.line == line) && assumed.lines_with(notice) == [line], "{file:?}");
    }
    assert_eq!(assumed_in("name,city,dues\nAda,,20\nLeo Total,York,\nEva,,\n").notices(), []);
    let between = |options: &mut ReadOptions| (options.first_line, options.last_line) = (Some(3), Some(3));
    assert_eq!(json_with("name,dues\n,EUR\nAda,20\n\"Total", between), [r#"{"name":"Ada","dues":"20"}"#]);
}

#[test]
fn a_comment_is_skipped_and_reported() {
    let file = "name,city\nAda,Leeds\n# moved\n# 2,York\n";
    assert_eq!((json_of(file).len(), assumed_in(file).lines_with(LineNotice::Comment)), (2, &[3][..]));
}

#[test]
fn cells_with_an_unknown_delimiter_are_not_read_as_one() {
    let files = [
        "name:city\nAda:Leeds\n",
        "name email\nAda ada@example.org\n",
        "name   city\nAda    Leeds\n",
        "\"name,city\"\n\"Ada,Leeds\"\n",
    ];
    for (file, suspect) in files.into_iter().zip([':', ' ', ' ', ',']) {
        assert_refused(&[(file, UnknownDelimiter { line: 1, suspect })]);
    }
    assert_eq!(json_with(files[0], |options| options.delimiter = Some(':')), [r#"{"name":"Ada","city":"Leeds"}"#]);
}

#[test]
fn other_formats_are_named() {
    assert_refused(&[
        ("BEGIN:VCARD\nFN:Ada Brook\nEND:VCARD\n", OtherFormat { line: 1, format: "a vCard file" }),
        ("\nbegin:vcalendar\nEND:VCALENDAR\n", OtherFormat { line: 2, format: "an iCalendar file" }),
        ("version: 1\ndn: cn=Ada,dc=example\ncn: Ada\n", OtherFormat { line: 2, format: "an LDIF file" }),
        ("<?xml version=\"1.0\"?>\n<a/>\n", OtherFormat { line: 1, format: "XML or HTML" }),
        ("<people>\n<name>Ada</name>\n</people>\n", OtherFormat { line: 1, format: "XML" }),
        (
            "- name: Ada\n  city: Leeds\n- name: Leo\n",
            OtherFormat { line: 1, format: "a list of keys and values, as in YAML" },
        ),
        ("-- a dump\nINSERT INTO t VALUES (1,'Ada');\n", OtherFormat { line: 2, format: "SQL" }),
        ("%PDF-1.7\n", OtherFormat { line: 1, format: "a PDF file" }),
        ("```csv\nname,city\nAda,Leeds\n```\n", ForeignText { line: 1, what: "a Markdown fence around the rows" }),
    ]);
}
