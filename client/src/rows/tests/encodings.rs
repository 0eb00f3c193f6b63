//! Text that is not Unicode.

use super::*;
use encoding_rs::*;

fn list(names: &str) -> String {
    format!("name\n{}\n", names.replace(' ', "\n"))
}

#[test]
fn a_code_page_is_detected_and_reported() {
    for (encoding, names) in [
        (WINDOWS_1252, "Jürgen Zoë Søren François García João Niccolò O’Neil"),
        (WINDOWS_1252, "Benoît"),
        (WINDOWS_1252, "£12.50 Men’s 20°C"),
        (WINDOWS_1250, "Łukasz Wiśniewski Gdańsk Małgorzata Dąbrowski"),
        (WINDOWS_1250, "Dvořák Jiří Černý Růžena"),
        (WINDOWS_1251, "Иван Петров Ольга Смирнова"),
        (KOI8_R, "Иван Петров Ольга Смирнова"),
        (WINDOWS_1253, "Γιώργος Μαρία Παπαδόπουλος"),
        (WINDOWS_1254, "Yılmaz Şahin İstanbul Doğan Ayşe Aydın"),
        (SHIFT_JIS, "山田太郎 佐藤花子 さくら タナカ"),
        (ISO_2022_JP, "山田太郎"),
        (EUC_KR, "김민준 이서연 박지훈 서울"),
    ] {
        let (text, name) = (list(names), encoding.name());
        let bytes = encoding.encode(&text).0;
        assert_eq!(json_of(&bytes), json_of(&text), "{name}");
        assert!(assumed_in(&bytes).encoding.is_some_and(|found| found[..4] == name[..4]), "{name}");
    }
}

#[test]
fn a_code_page_in_doubt_is_refused_until_it_is_named() {
    for (encoding, names) in [
        (MACINTOSH, "Jürgen Köln Renée"),
        (MACINTOSH, "Köln"),
        (MACINTOSH, "München"),
        (MACINTOSH, "García"),
        (MACINTOSH, "Muñoz"),
        (WINDOWS_1250, "Győr"),
        (WINDOWS_1251, "Иван"),
    ] {
        let text = list(names);
        let bytes = encoding.encode(&text).0;
        match read_with(&bytes, &ReadOptions::default()) {
            Err(ReadError::UnsureEncoding { line: 2, likely }) => {
                assert!(encoding != MACINTOSH || likely.contains(&"macintosh"), "{names}: {likely:?}");
            }
            other => panic!("{names}: {other:?}"),
        }
        assert_eq!(json_with(&bytes, |options| options.encoding = Some(encoding.name().into())), json_of(&text));
    }
}

#[test]
fn a_file_that_is_utf8_in_part_is_refused() {
    let legacy = WINDOWS_1252.encode("Jürgen\nRenée\nSøren\n").0;
    assert_refused(&[([list("Zoë").as_bytes(), &legacy].concat(), "line 3: the bytes are not valid UTF-8")]);
}
