//! How errors and notices point to a setting.

use super::*;

#[test]
fn an_error_gives_the_next_step_in_words_and_as_settings() {
    let error = read_with("Ada,ada@example.org\nLeo,leo@example.org\n", &ReadOptions::default()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 1 does not look like a header: it has an e-mail address. Name the header's line. If the file has no \
         header, say so or name the columns, and name the first line of the rows if a title is above them"
    );
    assert_eq!(error.settings(), [Setting::HeaderLine, Setting::NoHeader, Setting::Columns, Setting::FirstLine]);
    assert_eq!(BadQuotes { line: 1 }.settings(), []);
}

#[test]
fn a_notice_names_a_few_of_its_lines() {
    let text = "Each of lines 3, 4, 5, 6, 7 and 2 more is a comment, and is skipped. Allow ragged rows to read it as \
                a row.";
    let file = format!("name,city\nAda,Leeds\n{}{}", "# left\n".repeat(7), "Leo,York\n".repeat(9));
    assert_eq!(notices_in(file), [(text.into(), vec![Setting::Ragged])]);
}

#[test]
fn a_setting_of_another_format_is_refused() {
    let useless = |setting, format| UselessSetting { setting, format };
    assert_refused_with(CLEAN, |it| it.sheet = Some("1".into()), useless(Setting::Sheet, "delimited text"));
    assert_refused_with("{}\n{}", |it| it.last_line = Some(1), useless(Setting::LastLine, "JSON"));
    assert_refused_with("{}\n{}", |it| it.columns = Some(Vec::new()), useless(Setting::NoHeader, "JSON"));
}
