//! What the cells of .xlsx and .ods files show.

use super::{writing::*, *};
use crate::workbook::{dates::NO_DATE, ods::NO_TEXT, sheet::NO_RESULT, xlsx_cell::UNCLEAR_FORMAT};

fn unreadable(column: &str, cause: &'static str) -> ReadError {
    UnreadableCell { line: 2, column: column.into(), cause }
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
    assert_eq!(
        only_cell(xlsx_cell(r#"<workbookPr date1904="1"/>"#, "d/m/y", r#"<c s="1"><v>29286</v></c>"#)),
        "1984-03-07"
    );
    assert_eq!(
        assumed_in(xlsx_cell("", "0.0", r#"<c s="1"><v>1.25</v></c>"#)).lines_with(LineNotice::Rounded),
        [2]
    );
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
    assert_eq!(assumed_in(&error).lines_with(LineNotice::ErrorValue), [2]);
    assert_eq!(only_cell(error), "#DIV/0!");
    assert!(json_of(xlsx_cell("", "0", r#"<c t="str"><f>""</f><v></v></c>"#)).is_empty());
    assert_refused(&[
        (xlsx_cell("", "0", r#"<c r="AB2"><f>3+4</f><v/></c>"#), unreadable("AB", NO_RESULT)),
        (ods(&ods_row("", r#"<table:table-cell table:formula="of:=3+4"/>"#)), unreadable("A", NO_RESULT)),
        (xlsx_cell("", "d/m/y", r#"<c s="1"><v>-5</v></c>"#), unreadable("A", NO_DATE)),
    ]);
}

#[track_caller]
fn assert_shown(cases: &[(&str, &str, &str)]) {
    for (value, format, shown) in cases {
        let workbook = xlsx_cell("", &format.replace('<', "&lt;"), &format!(r#"<c s="1"><v>{value}</v></c>"#));
        assert_eq!(only_cell(workbook), *shown, "{value} as {format}");
    }
}

#[test]
fn an_xlsx_format_chooses_its_section_by_sign_or_condition() {
    const POSTCODE: &str = r"[<=999]000;[<=9999]000\-00;000\-0000";
    const PHONE: &str = r"[<=9999999]###\-####;\(###\)\ ###\-####";
    const ACCOUNTING: &str = r#"_-* #,##0.00\ "kr"_-;\-* #,##0.00\ "kr"_-;_-* "-"??\ "kr"_-;_-@_-"#;
    assert_shown(&[
        ("2134", r"[<=99999]00000;00000\-0000", "02134"),
        ("21340001", r"[<=99999]00000;00000\-0000", "02134-0001"),
        ("60", POSTCODE, "060"),
        ("6001", POSTCODE, "060-01"),
        ("600042", POSTCODE, "060-0042"),
        ("5550143", PHONE, "555-0143"),
        ("2025550143", PHONE, "(202) 555-0143"),
        ("2", r#"[=1]"male";[Blue][=2]"female";General"#, "female"),
        ("9", r#"[=1]"male";[=2]"female";General"#, "9"),
        ("9", r#"[=1]"male";[=2]"female""#, "9"),
        ("-4", r"[<0]\(0.0\);0.0", "-4.0"),
        ("1", r#""yes";;"no""#, "yes"),
        ("0", r#""yes";;"no""#, "no"),
        ("-1", r#""yes";;"no""#, "-1"),
        ("0", r#""✓";;"✗""#, "✗"),
        ("0", r#"0.0;-0.0;"none""#, "none"),
        ("-3", r#"0.00" CR";0.00" DR""#, "3.00 DR"),
        ("-3", r#"0.00" CR";\(0.00\)"#, "-3.00"),
        ("-3", "+0;-0", "-3"),
        ("0", r#""▲"0;"▼"0;"-""#, "0"),
        ("-3", ACCOUNTING, "-3.00 kr"),
        ("0", ACCOUNTING, "0.00 kr"),
        ("0", "id 43", "0.00"),
        ("7", ";;;", "7"),
        ("0", r#"[=0]"never";dd/mm/yy"#, "never"),
        ("30748", r#"[=0]"never";dd/mm/yy"#, "1984-03-07"),
        ("30748", "[$-409]d-mmm-yy;@", "1984-03-07"),
    ]);
}

#[test]
fn an_xlsx_format_keeps_its_fixed_text() {
    assert_shown(&[
        ("417", r#""ID-"General"#, "ID-417"),
        ("-1.5", r#"General" kg""#, "-1.5 kg"),
        ("417", r#""ID-"@"#, "ID-417"),
        ("417", "@", "417"),
        ("417", "0000円", "0417円"),
        ("417", r#""a;b"0"#, "a;b417"),
        ("1204", r"00\/000", "01/204"),
        ("0.5", "# ?/?", "0.5"),
    ]);
    let text = |format| xlsx_cell("", format, r#"<c s="1" t="inlineStr"><is><t>A7</t></is></c>"#);
    for (format, shown) in [(r#""ID-"@"#, "ID-A7"), (r#"0;0;0;@"!""#, "A7!"), ("id 44", "A7"), (";;;", "A7")] {
        assert_eq!(only_cell(text(format)), shown);
    }
    let number = |format| xlsx_cell("", format, r#"<c s="1"><v>417</v></c>"#);
    assert_refused(
        &[number("0.00 USD"), number("ID-0000"), text("@@"), text(r#";;;"x""#)]
            .map(|it| (it, unreadable("A", UNCLEAR_FORMAT))),
    );
}

#[test]
fn dates_and_times_read_in_any_countrys_format() {
    assert_shown(&[
        ("30748", "id 71", "1984-03-07"),
        ("30748", "id 72", "1984-03-07"),
        ("30748", "id 81", "1984-03-07"),
        ("30748", "id 31", "1984-03-07"),
        ("30748", "ว/ด/ปปปป", "1984-03-07"),
        ("30748", r#"[$-411]ggge"年"m"月"d"日""#, "1984-03-07"),
        ("30748", "e-mm-dd", "1984-03-07"),
        ("30748.5", "id 77", "1984-03-07T12:00:00"),
        ("0.5", "id 75", "12:00:00"),
        ("1.5", "id 79", "36:00:00"),
        ("0.07", "id 67", "7%"),
        ("7", "t0.00", "7.00"),
        ("0.000726273148148148", "mm:ss.00", "00:01:02.75"),
    ]);
    let lap = ods_cell(r#"office:time-value="PT00H01M02.75S""#, "01:02,75");
    assert_eq!(only_cell(ods(&ods_row("", &lap))), "00:01:02.75");
}

#[test]
fn a_long_number_keeps_the_files_digits() {
    assert_shown(&[
        ("9007199254740993", "0", "9007199254740993"),
        ("-276098106543210987", "General", "-276098106543210987"),
        ("1152921504606846976", "General", "1152921504606846976"),
        ("9007199254740993.0", "@", "9007199254740993"),
        ("9007199254740993", r"0000\ 0000\ 0000\ 0000", "9007 1992 5474 0993"),
        ("12345678901234567.89", "0.00", "12345678901234567.89"),
        ("2.76098106543210987E+17", "0.00E+00", "276098106543210987"),
        ("1.2345678901234499E+17", "0", "123456789012345000"),
    ]);
    for text in ["9007199254740993", "9007199254740990", "9.00719925474099E+15", "9.007199254740992e+15", ""] {
        let cell = ods_cell(r#"office:value="9007199254740993""#, text);
        assert_eq!(only_cell(ods(&ods_row("", &cell))), "9007199254740993");
    }
}

#[test]
fn a_result_that_nobody_has_calculated_is_refused() {
    const XLSXWRITER: &str = r#"<calcPr calcId="124519" fullCalcOnLoad="1"/>"#;
    let formula = |properties, result| xlsx_cell(properties, "0", &format!("<c><f>B2</f><v>{result}</v></c>"));
    let rows = data(&[row("", "name"), "<row><c><f>B2</f><v>7</v></c></row>".into()]);
    let bare = |value| ods(&ods_row("", &format!(r#"<table:table-cell table:formula="of:=3+4" {value}/>"#)));
    let uncalculated = [
        formula(XLSXWRITER, 0),
        formula(r#"<calcPr fullCalcOnLoad="true"/>"#, 7),
        formula(r#"<calcPr calcMode="manual" calcOnSave="0"/>"#, 7),
        formula(r#"<calcPr calcCompleted="0"/>"#, 7),
        xlsx(&format!(r#"{rows}<sheetCalcPr fullCalcOnLoad="1"/>"#)),
        bare(r#"office:value-type="float" office:value="0""#),
        bare(r#"office:value-type="string""#),
    ];
    assert_refused(&uncalculated.map(|workbook| (workbook, unreadable("A", NO_RESULT))));
    assert_eq!(only_cell(formula(XLSXWRITER, 7)), "7");
    assert_eq!(only_cell(formula(r#"<calcPr calcId="191029" calcMode="manual"/>"#, 0)), "0");
    assert_eq!(only_cell(xlsx_cell(XLSXWRITER, "0", "<c><v>0</v></c>")), "0");
}

#[test]
fn an_ods_cell_has_its_own_words_and_no_others() {
    let ruby = "<text:ruby><text:ruby-base>森川</text:ruby-base><text:ruby-text>もり<text:s/>かわ</text:ruby-text>\
                </text:ruby>陽菜";
    for (attributes, text, shown) in [
        (r#"office:value-type="string""#, ruby, "森川陽菜"),
        ("", "A<office:annotation><text:p>Check</text:p></office:annotation>da", "Ada"),
        (r#"office:value="417""#, "TYPE-417", "TYPE-417"),
        (r#"office:value="1""#, "✓", "✓"),
        (r#"office:value="0""#, "- €", "0"),
    ] {
        assert_eq!(only_cell(ods(&ods_row("", &ods_cell(attributes, text)))), shown);
    }
}

#[test]
fn an_ods_number_is_refused_if_its_format_matters_and_its_text_is_not_saved() {
    let workbook = |format: &str, column: &str, cell: &str| {
        let styles = format!(
            r#"<number:number-style style:name="N1">{format}</number:number-style>
            <style:style style:name="base" style:data-style-name="N1"/>
            <style:style style:name="ce1" style:parent-style-name="base"/>"#
        );
        let cell = ods_row("", &format!(r#"<table:table-cell {cell} office:value="2134"/>"#));
        ods_with("", &(styles + &ods_table("a", &format!("<table:table-column {column}/>{cell}"))))
    };
    let (own, inherited) = (r#"table:style-name="ce1""#, r#"table:default-cell-style-name="ce1""#);
    assert_refused(&[
        (workbook(r#"<number:number number:min-integer-digits="5"/>"#, "", own), unreadable("A", NO_TEXT)),
        (workbook("<number:text>ID-</number:text><number:number/>", inherited, ""), unreadable("A", NO_TEXT)),
    ]);
    assert_eq!(only_cell(workbook(r#"<number:number number:min-integer-digits="1"/>"#, "", own)), "2134");
}
