use super::*;
use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha20Rng;
use unicode_normalization::UnicodeNormalization;

fn query(text: &str) -> Query {
    Query::new(text).unwrap()
}

fn finds(query: &Query, content: impl AsRef<[u8]>) -> bool {
    matches!(query.search(content.as_ref()), Sighting::Found { .. })
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn escaped(text: &str) -> String {
    let escape = |unit: u16| if unit < 0x80 { char::from(unit as u8).into() } else { format!("\\u{unit:04X}") };
    text.encode_utf16().map(escape).collect()
}

/// The text in each spelling and encoding that can hold it.
fn forms(text: &str) -> Vec<Vec<u8>> {
    let spellings = [text.into(), text.to_uppercase(), text.to_lowercase(), text.nfd().collect::<String>()];
    let encode = |text: String| {
        let latin = text.chars().map(|character| u8::try_from(character).ok()).collect::<Option<Vec<_>>>();
        let marked = format!("\u{feff}{text}");
        let wide = [&text, &marked].map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
        [text.into_bytes(), marked.into_bytes()].into_iter().chain(wide.concat()).chain(latin)
    };
    spellings.into_iter().flat_map(|text| [escaped(&text), text]).flat_map(encode).collect()
}

#[test]
fn a_name_is_found_in_every_spelling_and_encoding() {
    let names =
        ["Renée", "Weiß", "Søren Ærø", "Łukasz", "Nguyễn", "Οδυσσεύς", "Иван", "王伟", "𠮷田", "김철수", "कोमल"];
    for name in names {
        for text in [format!("Dear {name},\nthanks"), format!(r#"{{"id": 7, "name": "{name}"}}"#)] {
            for form in forms(&text) {
                assert!(finds(&query(name), &form), "{name} in {form:x?}");
                let in_field = finds(&query(name).in_field("Name").unwrap(), &form);
                assert_eq!(in_field, text.starts_with('{'), "{name} in the field of {form:x?}");
            }
        }
    }
}

#[test]
fn what_people_take_for_one_name_is_one() {
    for (one, other) in [
        ("Renée", "RENEE"),
        ("Strauß", "strauss"),
        ("STRAUẞ", "Strauss"),
        ("İpek Işık", "ipek isik"),
        ("Søren Łęcki", "Soren Lecki"),
        ("O’Brien", "o'brien"),
        ("Anne‑Marie", "Anne-Marie"),
        ("Ana\u{a0}\u{a0}Lima", " ana \t lima "),
        ("Ha\u{ad}n\u{200d}na", "Hanna"),
        ("Ｓｏﬁａ", "Sofia"),
        ("مُحَمَّد", "محمد"),
    ] {
        assert!(finds(&query(one), other) && finds(&query(other), one), "{one} and {other}");
    }
    assert!(finds(&query("Šime O’Hara"), b"\x8aime O\x92Hara"));
    assert!(finds(&query("José’s café"), b"JOS\xc9\x92S CAF\xc9 \xe0"));
    assert!(finds(&query("Ana Lima"), "Ana\r\nLima") && finds(&query("Ana Lima"), r#"["Ana\nLima"]"#));
    assert!(!finds(&query("कमल"), "कोमल") && !finds(&query("タカ"), "タガ"));
}

#[test]
fn only_whole_words_match_in_any_form() {
    let anna = query("Anna");
    for longer in ["Joanna", "Hanna", "Annabel", "Éanna", "Łanna", "Annaïs", "Anna2"] {
        for form in
            [longer.into(), format!("to {longer}."), format!(r#"["{longer}"]"#)].iter().flat_map(|it| forms(it))
        {
            assert!(!finds(&anna, &form), "{longer} in {form:x?}");
            assert!(finds(&anna.clone().in_part(), &form), "a part of {longer} in {form:x?}");
        }
    }
    for text in
        ["Anna's", "(anna)", "anna_b.pdf", "Joanna, Anna", "anna@example.org", r#"{"a":"hi\nAnna"}"#, r"C:\anna"]
    {
        assert!(finds(&anna, text), "{text}");
    }
    assert!(
        finds(&query("a a"), "aa a a")
            && finds(&query("tom"), r"C:\tom\cv")
            && finds(&query("王伟"), "客户王伟先生")
    );
    assert!(!finds(&query("nanna"), r#"["hi\nanna"]"#) && !finds(&query("ann"), r"Ann\u00e9e"));

    for path in [r"C:\Users\tina\cv", r#"{"user": "CORP\\tina"}"#, r#"7,"C:\Users\tina""#] {
        assert!(finds(&query("Tina"), path) && !finds(&query("Ina"), path), "{path}");
    }
    assert!(finds(&anna, r#"09:14 sent {"body": "hi\nAnna"}"#) && finds(&anna, "Anna¹"));

    let address = query("ann@example.org");
    assert!(finds(&address, "Write to <Ann@example.org>, or ann@example.org."));
    assert!(!finds(&address, "jo.ann@example.org") && !finds(&address, "ann@example.org.uk"));
}

#[test]
fn text_within_other_bytes_is_found() {
    for padding in 0..4 {
        for text in ["Renée".into(), utf16("Renée", u16::to_le_bytes), utf16("Renée", u16::to_be_bytes)] {
            assert!(
                finds(&query("renee"), [&[0xff; 4][..padding], &[0, 0], &text, &[0, 0, 0xff]].concat()),
                "{padding} {text:x?}"
            );
        }
    }
}

#[test]
fn a_field_has_all_that_is_below_it_and_nothing_else() {
    let in_field = |field: &str, content: &str| query("Anna").in_field(field).unwrap().search(content.as_bytes());
    for (field, content) in [
        ("name", r#"{"a": {"NAME": ["x", {"first": "Anna"}]}}"#),
        ("name", r#"{"name": "Anna", "name": "Bea"}"#),
        ("name", "{\"name\": \"Bea\"}\n{\"n\\u0061me\": \"Anna\"}"),
        ("name", r#"{"name": "Anna", "cut": "sho"#),
        ("name", r#"{"body": "{\"name\": \"Ann\\u0061\"}"}"#),
        ("contact.name", r#"{"contact": [{"name": "Anna"}]}"#),
        ("contact.name", r#"{"contact.name": "Anna"}"#),
    ] {
        assert!(matches!(in_field(field, content), Sighting::Found { .. }), "{content}");
    }
    for content in [
        r#"{"name": "Bea", "doctor": "Anna"}"#,
        r#"[{"name": {"first": "Bea"}}, "Anna"]"#,
        r#"{"name": {"Anna": 1}, "note": "\"name\": \"Anna\""}"#,
        r#"{"name": "\\", "note": "Anna"}"#,
    ] {
        assert_eq!(in_field("name", content), Sighting::Absent, "{content}");
    }
    for content in ["name: Anna", r#"{"surname": "Anna"}"#, r#"{"a": "name", "b": "Anna"}"#] {
        assert_eq!(in_field("name", content), Sighting::NoField, "{content}");
    }
    let number = "123456789012345678901234567890";
    assert!(finds(&query(number).in_field("id").unwrap(), format!(r#"{{"id": {number}}}"#)));
    assert!(finds(&query("Anna"), r#"{"Anna": 1}"#));
}

#[test]
fn compressed_content_is_said_to_be() {
    let member = [&[0; 257][..], b"ustar", &[0; 250], b"\x1f\x8b\x08"].concat();
    for content in
        [&b"\x1f\x8b\x08\0"[..], b"PK\x03\x04", b"BZh91AY&SY", b"x\x9c\xcb", b"%PDF-1.7", b"\x89PNG\r\n", &member]
    {
        assert_eq!(query("Anna").search(content), Sighting::Compressed, "{content:x?}");
        assert_eq!(query("Anna").in_field("name").unwrap().search(content), Sighting::Compressed);
    }
    let oldest_tar = [&[0; 148][..], b"011250\0 ", &[0; 356], b"PK\x03\x04"].concat();
    assert_eq!(
        [&oldest_tar[..], br"{\rtf1 Ann\'e1}"].map(|it| query("Anna").search(it)),
        [const { Sighting::Compressed }; 2]
    );
    assert!(finds(&query("Anna"), b"PK\x03\x04\0anna.txt"));
    for content in ["", "x^2", "PKW", "BZh"] {
        assert_eq!(query("Anna").search(content.as_bytes()), Sighting::Absent);
    }
}

#[test]
fn a_short_name_is_not_found_in_random_bytes_by_chance() {
    let rng = &mut ChaCha20Rng::seed_from_u64(2);
    let noise = Vec::from_iter((0..400_000).map(|_| rng.r#gen::<u8>()));
    assert_eq!(query("Li").search(&noise), Sighting::Compressed);
    for name in ["Li", "Wu", "Lee", "Eva", "Ana", "Anna", "王", "42"] {
        assert!(!finds(&query(name), &noise) && !finds(&query(name).in_part(), &noise[..20_000]), "{name}");
    }
    let named = [&noise[..], b" Eva Dubois ", &noise].concat();
    assert!(finds(&query("Eva Dubois"), &named));
    assert_eq!(query("Eva").search(&named), Sighting::Compressed);
}

#[test]
fn an_excerpt_shows_the_match_as_it_is_written() {
    let excerpt = |content: &[u8]| match query("renee").search(content) {
        Sighting::Found { excerpt } => excerpt,
        other => panic!("{other:?}"),
    };
    assert_eq!(excerpt(b"{\"name\":\n  \"Ren\\u00e9e\"}\n"), r#"{"name": "Renée"}"#);
    for filler in ["größer  ", "语言", "a\n\n\n"] {
        let long = excerpt(format!("{0} RENÉE {0}", filler.repeat(300)).as_bytes());
        assert!(
            long.starts_with('…') && long.contains(" RENÉE ") && long.ends_with('…') && long.chars().count() < 103
        );
    }
}

#[test]
fn a_query_that_would_match_anything_is_refused_and_none_prints() {
    for blank in ["", " \t", "\u{a0}", "\u{301}\u{200b}", "-", "\"\""] {
        assert_eq!(Query::new(blank).err(), Some(QueryError::Blank));
    }
    assert_eq!(Query::new("Anna\nBea").err(), Some(QueryError::SeveralLines));
    assert_eq!(Query::new(&"a".repeat(MAX_TEXT_BYTES + 1)).err(), Some(QueryError::TooLong));
    assert_eq!(query("Anna").in_field(" ").err(), Some(QueryError::BlankField));
    assert_eq!(format!("{:?}", query("Anna\r\n")), "Query(..)");
    assert_eq!(query("Renée").identity(), query("RENEE").identity());
    assert_ne!(query("Renée").identity(), query("Renée").in_part().identity());
}

#[test]
fn no_content_panics_and_a_whole_word_is_also_a_part() {
    let pieces: [&[u8]; 16] = [
        b"{",
        b"}",
        b"[",
        b"\"",
        b"\\",
        b"\\u",
        b"d83d",
        b":",
        b"name",
        b"Anna",
        b" ",
        b"\0",
        b"\xff",
        b"\xc3\xa9",
        b"\n",
        b",",
    ];
    let (rng, mut found) = (&mut ChaCha20Rng::seed_from_u64(1), 0);
    for _ in 0..20_000 {
        let content = Vec::from_iter((0..rng.gen_range(0..12)).map(|_| *pieces.choose(rng).unwrap())).concat();
        for query in [query("Anna"), query("Anna").in_field("name").unwrap()] {
            if finds(&query, &content) {
                found += 1;
                assert!(finds(&query.in_part(), &content), "{content:x?}");
            }
        }
    }
    assert!(found > 1_000);
}
