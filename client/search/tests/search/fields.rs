use crate::{query, word};
use cdedit_search::{Document, Tally};

fn in_field(field: &str, content: &str) -> &'static str {
    word(query("Anna").in_field(field).unwrap().search(content.as_bytes()))
}

#[test]
fn a_field_has_all_that_is_below_it_and_nothing_else() {
    for (field, content) in [
        ("name", r#"{"a": {"NAME": ["x", {"first": "Anna"}]}}"#),
        ("name", r#"{"name": "Anna", "name": "Bea"}"#),
        ("name", "{\"name\": \"Bea\"}\n{\"n\\u0061me\": \"Anna\"}"),
        ("name", r#"{"body": "{\"name\": \"Ann\\u0061\"}"}"#),
        ("contact.name", r#"{"contact": [{"name": "Anna"}]}"#),
        ("contact.name", r#"{"contact.name": "Anna"}"#),
        ("name", "name,email\nAnna,a@example.org\n"),
        ("name", "Name,Town\nAnna,Bern\n"),
        ("contact.name", "<contact><name>Anna</name></contact>"),
    ] {
        assert_eq!(in_field(field, content), "match", "{content}");
    }
    for content in [
        r#"{"name": "Bea", "doctor": "Anna"}"#,
        r#"{"name": {"a": "x"}, "note": "\"name\": \"Anna\""}"#,
        r#"{"name": "\\", "note": "Anna"}"#,
        r#"{"surname": "Anna"}"#,
        "name,doctor\nBea,Anna\n",
    ] {
        assert_eq!(in_field("name", content), "clear", "{content}");
    }
}

#[test]
fn a_text_in_no_field_is_only_possible() {
    for content in [
        "Dear Anna",
        r#"{"name": "Anna", "cut": "sho"#,
        "Bea,Bern\nAnna,Chur\n",
        "From: a@example.org\nTo: Anna <b@example.org>\n\nHi",
    ] {
        assert_eq!(in_field("name", content), "no-field", "{content}");
    }
    assert_eq!(in_field("name", "Dear Bea"), "clear");
}

#[test]
fn a_field_is_misspelt_if_no_content_has_it_and_the_person_is_in_another() {
    let is_misspelt = |contents: &[&str]| {
        let (query, mut tally) = (query("Anna").in_field("nmae").unwrap(), Tally::default());
        contents.iter().for_each(|content| drop(tally.count(query.judge(&Document::read(content.as_bytes())))));
        tally.is_field_misspelt()
    };
    assert!(is_misspelt(&[r#"{"name": "Anna"}"#]));
    assert!(!is_misspelt(&[r#"{"name": "Bea"}"#]));
    assert!(!is_misspelt(&[r#"{"name": "Anna"}"#, r#"{"nmae": "Bea"}"#]));
}
