use crate::{check, query, verdict, word};
use base64::{Engine, engine::general_purpose::STANDARD};
use rand::{Rng, SeedableRng, rngs::StdRng};
use std::io::Write;
use unicode_normalization::UnicodeNormalization;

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

pub fn noise(size: usize) -> Vec<u8> {
    let rng = &mut StdRng::seed_from_u64(size as u64);
    Vec::from_iter((0..size).map(|_| rng.r#gen()))
}

#[test]
fn a_name_is_found_in_every_spelling_and_encoding() {
    let names =
        ["Renée", "Weiß", "Søren Ærø", "Łukasz", "Nguyễn", "Οδυσσεύς", "Иван", "王伟", "𠮷田", "김철수", "कोमल"];
    for name in names {
        for text in [format!("Dear {name},\nthanks"), format!(r#"{{"id": 7, "name": "{name}"}}"#)] {
            for form in forms(&text) {
                assert_eq!(verdict(name, &form), "match", "{name} in {form:x?}");
                let in_field = word(query(name).in_field("Name").unwrap().search(&form));
                assert_eq!(
                    in_field,
                    if text.starts_with('{') { "match" } else { "no-field" },
                    "{name} in {form:x?}"
                );
            }
        }
    }
    assert_eq!(verdict("Šime O’Hara", b"\x8aime O\x92Hara"), "match");
    assert_eq!(verdict("José’s café", b"JOS\xc9\x92S CAF\xc9 \xe0 la plage"), "match");
}

#[test]
fn no_encoding_makes_a_match_of_a_longer_word() {
    for longer in ["Joanna", "Éanna", "Łanna", "Annaïs"] {
        for form in [format!("to {longer}."), format!(r#"["{longer}"]"#)].iter().flat_map(|it| forms(it)) {
            assert_ne!(verdict("Anna", &form), "match", "{longer} in {form:x?}");
            assert_eq!(word(query("Anna").in_part().search(&form)), "match", "a part of {longer} in {form:x?}");
        }
    }
}

#[test]
fn escapes_stand_for_their_letters() {
    check(
        "match",
        &[
            (
                "Renée Dubois",
                &[
                    "Ren&eacute;e&nbsp;Dubois",
                    "Ren&#233;e Dubois",
                    "\u{1b}[1;31mRenée\u{1b}[0m Dubois",
                    "Ren&amp;eacute;e Dubois",
                    "/find?name=Ren%C3%A9e%20Dubois",
                    "q=Ren%C3%A9e+Dubois",
                    "/Ren%E9e%20Dubois",
                    r#"["Renée\nDubois"]"#,
                    r#"09:14 sent {"body": "hi\nRen\u00e9e Dubois"}"#,
                    r#"{"body": "{\"name\": \"Ren\\u00e9e Dubois\"}"}"#,
                    r#"{"body": "<p>Ren&eacute;e <b>Dubois</b></p>"}"#,
                ],
            ),
            ("Tina", &[r"C:\Users\tina\cv", r#"{"user": "CORP\\tina"}"#, r#"7,"C:\Users\tina""#]),
            ("regina", &["tom&regina"]),
        ],
    );
    check(
        "clear",
        &[
            ("Ina", &[r"C:\Users\tina\cv"]),
            ("nanna", &[r#"["hi\nanna"]"#]),
            ("Ann", &[r"Ann\u00e9e", "Ann&eacute;e", "Ann%C3%A9e"]),
        ],
    );
}

#[test]
fn garbled_accents_and_unknown_encodings_are_only_possible() {
    check(
        "garbled",
        &[
            (
                "Renée Dubois",
                &["RenÃ©e Dubois", "Ren?e Dubois", "Ren\u{fffd}e Dubois", r#"{"a": "Ren??e", "b": "Dubois"}"#],
            ),
            ("Renee Dubois", &["RenÃ©e Dubois", "Ren?e Dubois"]),
            ("René Holm", &["Holm, Ren?", r#"{"first": "RenÃ©", "last": "Holm"}"#]),
            ("Ángel Marín", &["Ã\u{fffd}ngel MarÃ\u{ad}n", "Ãngel MarÃn"]),
            ("Jiří Dvořák", &["Jiøí Dvoøák", "Ji?? Dvo??k"]),
        ],
    );
    use encoding_rs::*;
    for (name, encoding) in [
        ("Łukasz Wójcik", WINDOWS_1250),
        ("Иван Петров", WINDOWS_1251),
        ("森川陽菜", SHIFT_JIS),
        ("김철수", EUC_KR),
    ] {
        assert_eq!(verdict(name, encoding.encode(&format!("To: {name}\n")).0), "garbled", "{name}");
    }
    let long = format!("{}Иван Петров", "Это длинное письмо о делах нашей клиники.\n".repeat(500));
    assert_eq!(verdict("Иван Петров", WINDOWS_1251.encode(&long).0), "garbled");
    assert_eq!(verdict("Anna Holm", WINDOWS_1251.encode(&long).0), "not-text");
}

#[test]
fn what_stands_in_base64_is_only_possible() {
    let wrapped = |bytes: &[u8]| {
        Vec::from_iter(STANDARD.encode(bytes).as_bytes().chunks(76).map(String::from_utf8_lossy)).join("\r\n")
    };
    let letter = format!("{}Anna Holm", "Some words first. ".repeat(9));
    for content in [
        format!(r#"{{"data": "{}"}}"#, STANDARD.encode("Anna Holm")),
        wrapped(letter.as_bytes()),
        format!("/t/{}", STANDARD.encode("to Anna Holm")),
    ] {
        assert_eq!(verdict("Anna Holm", &content), "hidden", "{content}");
    }
    assert_eq!(verdict("정민준", "7KCV66+87KSA"), "hidden");
    assert_eq!(verdict("Renée Dubois", "Dear Ren=C3=A9e Du=\nbois"), "hidden");
    assert_eq!(verdict("Anna Holm", format!("key {}", STANDARD.encode(noise(512)))), "clear");
    for blob in [
        wrapped(&noise(2000)),
        format!("data:image/png;base64,{}", STANDARD.encode(b"\x89PNG\r\n\x1a\n\0\0")),
        String::from_iter(noise(2000).iter().map(|it| format!("{it:02x}"))),
    ] {
        assert_eq!(verdict("Anna Holm", blob), "not-text");
    }
}

#[test]
fn what_is_no_text_is_unsearched_whatever_its_first_bytes() {
    let mut deflated = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::best());
    deflated.write_all(b"Dear Anna Holm, your results are in. Your results are good.").unwrap();
    let dicom = [&[0; 128][..], b"DICM", &noise(300)].concat();
    for content in [
        &b"BM\x46\0\0\0\0\0\0\0\x36\0\0\0"[..],
        b"RIFF\x24\0\0\0WAVEfmt ",
        &dicom,
        &deflated.finish().unwrap(),
        b"\x89PNG\r\n\x1a\n\0",
        b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0",
        br"{\rtf1 Ann\'e1}",
        b"P1\n2 2\n0 1\n1 0\n",
        br#"<svg><path d="M0 0"/></svg>"#,
    ] {
        assert_eq!(verdict("Anna Holm", content), "not-text", "{content:x?}");
    }
    (40..400).for_each(|size| assert_eq!(verdict("Anna Holm", noise(size)), "not-text"));
    assert_eq!(verdict("Anna", "-----BEGIN PGP MESSAGE-----\n\nhQEMA"), "encrypted");
    check("clear", &[("Anna", &["", "x^2", "PKW", "BZh", "BMW", "P1\nis a room", "\u{1b}[1mbold\u{1b}[0m"])]);
}

#[test]
fn only_a_long_name_counts_among_other_bytes() {
    let noise = noise(400_000);
    for name in ["Li", "Lee", "Eva", "Anna", "Li Na", "王", "42"] {
        assert_eq!(verdict(name, &noise), "not-text", "{name}");
        assert_eq!(word(query(name).in_part().search(&noise)), "not-text", "{name}");
    }
    for padding in 0..2 {
        for text in [
            " Renée Dubois ".into(),
            utf16(" Renée Dubois ", u16::to_le_bytes),
            utf16(" Renée Dubois ", u16::to_be_bytes),
        ] {
            let named = [&noise[..1000 + padding], &[0, 0], &text, &[0, 0], &noise[..1000]].concat();
            assert_eq!([verdict("Renee Dubois", &named), verdict("Dubois", &named)], ["match", "not-text"]);
        }
    }
}
