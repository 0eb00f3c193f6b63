//! Text that is not UTF-8.

use super::*;
use encoding_rs::*;

fn list(names: &str) -> String {
    format!("name\n{}\n", names.replace(' ', "\n"))
}

fn utf16(text: &str) -> [Vec<u8>; 2] {
    [u16::to_le_bytes, u16::to_be_bytes].map(|order| text.encode_utf16().flat_map(order).collect())
}

#[test]
fn a_byte_order_mark_names_the_encoding() {
    let marked = format!("\u{feff}{CLEAN}");
    for bytes in utf16(&marked).into_iter().chain([marked.into_bytes()]) {
        assert_eq!(json_with(&bytes, |options| options.encoding = Some("koi8-r".into())), ROWS);
        assert_eq!(assumed_in(&bytes).encoding, None);
    }
}

#[test]
fn a_code_page_is_guessed_and_reported() {
    for (encoding, names) in [
        (WINDOWS_1252, "Jürgen Zoë Søren François García João Niccolò O’Neil"),
        (WINDOWS_1252, "Renée"),
        (WINDOWS_1252, "£12.50 £3 £140 £8 £9 (£)"),
        (WINDOWS_1252, "£12.50 Men’s 20°C"),
        (WINDOWS_1250, "Łukasz Wiśniewski Gdańsk Małgorzata Dąbrowski"),
        (WINDOWS_1250, "Dvořák Jiří Černý Růžena Němec"),
        (WINDOWS_1251, "Иван Петров Ольга Смирнова"),
        (KOI8_U, "Иван Петров Ольга Смирнова"),
        (WINDOWS_1253, "Γιώργος Μαρία Παπαδόπουλος Άννα"),
        (WINDOWS_1254, "Yılmaz Şahin İstanbul Doğan Ayşe Aydın"),
        (SHIFT_JIS, "山田太郎 佐藤花子 さくら タナカ"),
        (ISO_2022_JP, "山田太郎 佐藤花子"),
        (EUC_KR, "김민준 이서연 박지훈 서울"),
    ] {
        let (text, name) = (list(names), encoding.name());
        let bytes = encoding.encode(&text).0;
        assert_eq!(json_of(&bytes), json_of(&text), "{name}");
        assert_eq!(assumed_in(&bytes).encoding, Some(name));
    }
    let text = "The file is not Unicode, and was read as windows-1252. Name the encoding if letters are wrong.";
    assert_eq!(notices_in(b"name\nRen\xe9e\n"), [(text.into(), vec![Setting::Encoding])]);
}

#[test]
fn a_guess_in_doubt_is_refused_until_the_encoding_is_named() {
    for (encoding, names, guess) in [
        (MACINTOSH, "Jürgen Köln Renée", "windows-1252"),
        (MACINTOSH, "München", "windows-1250"),
        (WINDOWS_1250, "Jiří", "windows-1250"),
    ] {
        let text = list(names);
        let bytes = encoding.encode(&text).0;
        assert_refused(&[(&bytes, UnsureEncoding { guess })]);
        assert_eq!(json_with(&bytes, |options| options.encoding = Some(encoding.name().into())), json_of(&text));
    }
    assert_refused_with(CLEAN, |options| options.encoding = Some("old".into()), UnknownEncoding("old".into()));
}

#[test]
fn a_file_that_is_utf8_in_part_is_refused() {
    let legacy = WINDOWS_1252.encode("Jürgen\nRenée\nSøren\n").0;
    let bad = |line| BadBytes { line, encoding: "UTF-8" };
    assert_refused(&[
        ([list("Zoë").as_bytes(), &legacy].concat(), bad(3)),
        ([b"name\n", &*legacy, "Zoë\n".as_bytes()].concat(), bad(2)),
        ([list(&["Zoë"; 40_000].join(" ")).as_bytes(), &legacy].concat(), bad(40_002)),
    ]);
}

#[test]
fn the_guess_looks_past_any_amount_of_ascii() {
    let file = [list(&["Ada"; 50_000].join(" ")).as_bytes(), b"Ren\xe9e"].concat();
    assert_eq!(json_of(file)[50_000], r#"{"name":"Renée"}"#);
}

#[test]
fn a_nul_is_refused_and_so_is_utf16_without_a_mark() {
    let [little, big] = utf16(CLEAN);
    assert_refused(&[
        (&b"id,name\n1,Zoe\0\n22,Ada\0\n"[..], NulCharacter { line: 2 }),
        (b"\x7fELF\x02\x01\x01\0\0\xff", NulCharacter { line: 1 }),
        (&little, NulCharacter { line: 1 }),
        (&big, NulCharacter { line: 1 }),
    ]);
    assert_eq!(json_with(&little, |options| options.encoding = Some("utf-16le".into())), ROWS);
}

#[test]
fn a_small_text_is_decoded_the_same_way() {
    let marked = "\u{feff}name = \"Renée\"\r\n";
    let others = [marked.into(), marked[3..].into(), b"name = \"Ren\xe9e\"\r\x1a".to_vec()];
    for bytes in utf16(marked).into_iter().chain(others) {
        assert_eq!(decode_text(&bytes).unwrap(), "name = \"Renée\"\n");
    }
    assert_eq!(decode_text(b"A\0d\0a\0"), Err(NotText));
}

#[test]
fn characters_and_line_ends_survive_chunk_boundaries() {
    for padding in 0..7 {
        let text = format!("name{}\r\n{}", " ".repeat(padding), "é€\r\n".repeat(20_000));
        let (rows, _) = read_with(&text, &ReadOptions::default()).unwrap();
        assert_eq!((rows.len(), rows[19_999].line), (20_000, 20_001));
        assert!(rows.iter().all(|row| row.json == r#"{"name":"é€"}"#));
    }
}
