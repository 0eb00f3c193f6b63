use crate::{archives::zip, check, query, verdict, word};

fn docx(body: &str, more: &[(&str, &[u8])]) -> Vec<u8> {
    let document = format!(r#"<w:document xmlns:w="w"><w:body>{body}</w:body></w:document>"#);
    zip(&[&[("[Content_Types].xml", &b"<Types/>"[..]), ("word/document.xml", document.as_bytes())], more].concat())
}

fn xlsx(strings: &[&str], rows: &str) -> Vec<u8> {
    let strings =
        format!("<sst>{}</sst>", String::from_iter(strings.iter().map(|it| format!("<si><t>{it}</t></si>"))));
    let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    zip(&[
        ("[Content_Types].xml", b"<Types/>"),
        ("xl/worksheets/sheet1.xml", sheet.as_bytes()),
        ("xl/sharedStrings.xml", strings.as_bytes()),
    ])
}

fn open_document(body: &str) -> Vec<u8> {
    let content = format!("<office:document-content>{body}</office:document-content>");
    zip(&[
        ("META-INF/manifest.xml", b"<m/>"),
        ("content.xml", content.as_bytes()),
        ("Thumbnails/thumbnail.png", b"\x89PNG\0"),
    ])
}

#[test]
fn a_page_is_read_as_a_browser_shows_it() {
    check(
        "match",
        &[
            (
                "Renée Dubois",
                &[
                    "<p>Dear <b>Ren</b>&eacute;e\n   Dubois<sup>1</sup></p>",
                    "<html><p>Tom<br>Renée Dubois<br>Bern",
                    r#"<p><img alt="Renée Dubois"></p>"#,
                    "<table><tr><th>First<th>Last<th>Born<tr><td>Renée<td>Dubois<td>1990</table>",
                    "Hello <i>Renée</i> Dubois",
                ],
            ),
            (
                "renee@example.org",
                &[r#"<p><a href="mailto:renee@example.org">Write</a></p>"#, "<p>Renée <renee@example.org></p>"],
            ),
        ],
    );
    check(
        "hidden",
        &[(
            "Renée Dubois",
            &[
                "<p><!-- Renée Dubois --></p>",
                "<p>a <b and Renée Dubois </p>",
                "<p></p><script>x = 'Renée Dubois'</script>",
            ],
        )],
    );
    check(
        "clear",
        &[
            ("Georgia", &[r#"<p style="font: Georgia">a</p><style>p { font: Georgia }</style>"#]),
            ("Ann", &["<p><b>Ann</b>abel</p>"]),
        ],
    );
}

#[test]
fn a_word_document_is_read_across_its_runs() {
    let anna = |body: &str| verdict("Anna Holm", docx(body, &[]));
    assert_eq!(
        anna(
            "<w:p><w:r><w:t>Dear An</w:t></w:r><w:proofErr/><w:r><w:rPr><w:b/></w:rPr><w:t>na Holm</w:t></w:r></w:p>"
        ),
        "match"
    );
    assert_eq!(anna("<w:p><w:r><w:t>Dear Anna Holm</w:t></w:r><w:r><w:t>berg</w:t></w:r></w:p>"), "clear");
    assert_eq!(anna(r#"<w:p><w:ins w:author="Anna Holm"/></w:p>"#), "match");
    let renamed = "<w:p><w:r><w:t>Anna </w:t></w:r><w:del><w:r><w:delText>Berg</w:delText></w:r></w:del><w:ins><w:r><w:t>Holm</w:t></w:r></w:ins></w:p>";
    assert_eq!([anna(renamed), verdict("Anna Berg", docx(renamed, &[]))], ["match", "match"]);
    let cell = |text| format!("<w:tc><w:p><w:r><w:t>{text}</w:t></w:r></w:p></w:tc>");
    let form = format!(
        "<w:tbl><w:tr>{}{}</w:tr><w:tr>{}{}</w:tr><w:tr>{}{}</w:tr></w:tbl>",
        cell("First name"),
        cell("Anna"),
        cell("Ward"),
        cell("B"),
        cell("Surname"),
        cell("Holm")
    );
    assert_eq!(
        [anna(&form), verdict("Ward", docx(&form, &[])), verdict("Holm", docx(&form, &[]))],
        ["scattered", "label", "match"]
    );
    assert_eq!(anna("<w:p><w:t>cut"), "damaged");
}

#[test]
fn all_parts_of_a_document_count_but_not_its_styles() {
    let with = |name, part: &[u8], text| verdict(text, docx("", &[(name, part)]));
    assert_eq!(with("word/footer1.xml", b"<ftr><p><r><t>Anna Holm</t></r></p></ftr>", "Anna Holm"), "match");
    assert_eq!(
        with("docProps/core.xml", b"<core><creator>Anna Holm</creator><title>Report</title></core>", "Anna Holm"),
        "match"
    );
    assert_eq!(with("word/styles.xml", br#"<styles><rFonts ascii="Georgia"/></styles>"#, "Georgia"), "clear");
    assert_eq!(with("docProps/app.xml", b"<app><Words>5210</Words></app>", "5210"), "clear");
    assert_eq!(with("word/media/image1.png", b"\x89PNG\0", "Anna Holm"), "not-text");
    assert_eq!(
        with("word/embeddings/a.xlsx", &xlsx(&["Anna Holm"], r#"<row><c t="s"><v>0</v></c></row>"#), "Anna Holm"),
        "match"
    );
}

#[test]
fn a_workbook_is_read_by_its_rows_and_columns() {
    let shared = |column, nth| format!(r#"<c r="{column}1" t="s"><v>{nth}</v></c>"#);
    let rows = format!(
        r#"<row>{}{}{}{}</row><row>{}{}<c r="D2"><v>2025550143</v></c></row>"#,
        shared("A", 0),
        shared("B", 1),
        shared("C", 2),
        shared("D", 3),
        shared("A", 4),
        shared("B", 5)
    );
    let book = xlsx(&["First", "Last", "Ward", "Phone", "Anna", "Holm", "Tom Berg"], &rows);
    assert_eq!(
        ["Anna Holm", "202-555-0143", "Ward", "5", "Tom Berg"].map(|it| verdict(it, &book)),
        ["match", "match", "clear", "clear", "hidden"]
    );
    assert_eq!(
        ["phone", "ward"].map(|it| word(query("2025550143").in_field(it).unwrap().search(&book))),
        ["match", "clear"]
    );

    let repeated = xlsx(&[&"word ".repeat(200_000)], &format!("<row>{}</row>", shared("A", 0).repeat(100_000)));
    assert_eq!(verdict("Anna Holm", repeated), "limit");
}

#[test]
fn an_open_document_is_read_and_its_preview_is_no_picture() {
    let letter = open_document(
        "<text:p>Dear <text:span>Anna</text:span><text:s/>Holm<text:note><text:note-citation>1</text:note-citation></text:note></text:p>",
    );
    assert_eq!([verdict("Anna Holm", &letter), verdict("Tom Berg", &letter)], ["match", "clear"]);
    let cell = |text| {
        format!(
            r#"<table:table-cell table:number-columns-repeated="999999999"><text:p>{text}</text:p></table:table-cell>"#
        )
    };
    let sheet = format!(
        "<office:spreadsheet><table:table><table:table-row>{}{}</table:table-row></table:table></office:spreadsheet>",
        cell("Holm"),
        cell("Anna")
    );
    assert_eq!(verdict("Anna Holm", open_document(&sheet)), "match");
    assert_eq!(
        verdict("Anna Holm", zip(&[("META-INF/manifest.xml", b"<m/>"), ("content.xml", b"\x07\x99\x01")])),
        "encrypted"
    );
}

#[test]
fn what_is_nested_too_deep_is_unsearched() {
    for (open, close) in [("[", "]"), ("<x>", "</x>"), (r#"{"a":"#, "}")] {
        let nested = |depth| format!(r#"{}"Anna"{}"#, open.repeat(depth), close.repeat(depth));
        assert_eq!([verdict("Anna", nested(90)), verdict("Anna", nested(100_000))], ["match", "limit"], "{open}");
    }
}

#[test]
fn xml_that_breaks_off_leaves_nothing_of_its_first_reading() {
    let drawing = r#"<svg><path d="M0 0"/>"#;
    assert_eq!(verdict("Ada Brook", format!("{drawing}</svg>")), cdedit_search::Obstacle::NotText.word());
    let broken = r#"<list><path d="M0 0"/><name>Leo Marsh</name>"#;
    assert_eq!([verdict("Ada Brook", broken), verdict("Leo Marsh", broken)], ["clear", "match"]);
}

#[test]
fn xml_in_utf8_is_read_so_whatever_it_declares() {
    let xml = r#"<?xml version="1.0" encoding="ISO-8859-1"?><list><name>Иван Орлов</name></list>"#;
    assert_eq!(verdict("Иван Орлов", xml), "match");
}
