//! JSON that is not simply rows.

use super::*;

#[test]
fn text_around_json_is_named() {
    let comment = |line| ForeignText { line, what: "a comment, which JSON does not allow" };
    assert_refused(&[
        ("// staff\n[\n  {\n    \"a\": 1,\n    \"b\": 2\n  }\n]\n", comment(1)),
        ("/* staff,\n   all */\n[{\"a\":1}]\n", comment(1)),
        ("# staff\n{\"a\":1}\n{\"a\":2}\n", comment(1)),
        ("{\"a\":1}\n// left\n{\"a\":2}\n", comment(2)),
        ("[\n// staff\n{\"a\":1}]", comment(2)),
        ("[{\"a\":1} // left\n]", comment(1)),
        ("```json\n{\"a\":1}\n```\n", ForeignText { line: 1, what: "a Markdown fence around the rows" }),
        ("{\"a\":1}\n```\n", ForeignText { line: 2, what: "a Markdown fence around the rows" }),
        ("Here are the rows:\n\n```\n[{\"a\":1}]\n```\n", ForeignText { line: 1, what: "text above the JSON" }),
        ("const staff = [\n{a: 1},\n];\n", ForeignText { line: 1, what: "text above the JSON" }),
    ]);
    assert_eq!(json_of("id,data\n1,\"\n{\n\"\"a\"\": 1\n}\"\n").len(), 1);
}

#[test]
fn many_rows_are_not_stored_as_one() {
    assert_refused(&[
        (r#"{"staff":[{"a":1}]}"#, NestedRows { line: 1, path: "staff".into() }),
        (r#"{"count":2,"data":{"staff":[{"a":1},{"a":2}]}}"#, NestedRows { line: 1, path: "data.staff".into() }),
        (r#"[{"page":1,"staff":[{"a":1},{"a":2}]}]"#, NestedRows { line: 1, path: "staff".into() }),
        ("{\"staff\":[{},{}]}\n{\"staff\":[{},{}]}", NestedRows { line: 1, path: "staff".into() }),
        (
            r#"{"Ada":{"city":"Leeds"},"Leo":{"city":"York"}}"#,
            NotOneRow { line: 1, shape: "a key for each row or column" },
        ),
        (
            r#"{"staff":{"Ada":{"age":1},"Leo":{"age":2}}}"#,
            NotOneRow { line: 1, shape: "a key for each row or column" },
        ),
        ("{\"a\":1}\n{\"ada@example.org\":1}", NotOneRow { line: 2, shape: "e-mail addresses for keys" }),
        (r#"{"name":["Ada","Leo"],"age":[1,2]}"#, NotOneRow { line: 1, shape: "a list for each column" }),
        (r#"{"n":2,"data":[["Ada",1],["Leo",2]]}"#, NotOneRow { line: 1, shape: "rows that are arrays" }),
    ]);
    for row in [r#"{"name":"Ada","tags":["a","b"],"home":{"city":"Leeds"}}"#, r#"{"id":1,"phones":[{"a":1}]}"#] {
        assert_eq!(json_of(row), [row]);
    }
    assert_eq!(json_of("{\"id\":1,\"visits\":[{},{}]}\n{\"id\":2,\"visits\":[{},{}]}").len(), 2);
}

#[test]
fn an_option_says_where_the_rows_are() {
    let file =
        "{\"n\":-1.5e3,\"ok\":true,\"x\":[\"]\"],\"data\":{\"staff\":[\n{\"a\":1.0},\n{\"a\":2}],\"z\":null}}";
    let within = |path: &str| ReadOptions { rows_in: Some(path.into()), ..Default::default() };
    let rows = |file: &str, path| read_with(file, &within(path)).map(|(rows, _)| rows);
    assert_eq!(
        rows(file, "data.staff").unwrap(),
        [Row::new(2, r#"{"a":1.0}"#.into()), Row::new(3, r#"{"a":2}"#.into())]
    );
    assert_eq!(rows(&format!("[{file},{file}]"), "data.staff").unwrap().len(), 4);
    assert_eq!(rows(file, ".").unwrap().len(), 1);
    assert_refused_with(file, |options| *options = within("data"), NoRowsIn { line: 1, path: "data".into() });
    let cut = &file[..file.len() - 1];
    assert_refused_with(cut, |options| *options = within("data.staff"), bad_json(3, "expected `,` or `}`"));
}

#[test]
fn a_key_with_a_no_break_space_is_found_and_reported() {
    let (rows, assumed) = read_with(r#"{"edited\u00a0by":"dpo"}"#, &ReadOptions::default()).unwrap();
    assert_eq!(rows[0].text("edited by").as_deref(), Some("dpo"));
    assert_eq!(assumed.lines_with(LineNotice::OddSpaceInKey), [1]);
}
