use crate::verdict;
use cdedit_search::limits;
use std::io::{Cursor, Write};

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn tar(name: &str, bytes: &[u8]) -> Vec<u8> {
    let (mut tar, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_ustar());
    header.set_size(bytes.len() as u64);
    tar.append_data(&mut header, name, bytes).unwrap();
    tar.into_inner().unwrap()
}

const LETTER: &[u8] = b"Dear Anna Holm, your results are in. Your results are good, and your results are final.";

#[test]
fn each_member_is_read_and_its_name_too() {
    for archive in [
        gzip(LETTER),
        zip(&[("a", b"x"), ("b", LETTER)]),
        gzip(&tar("a", &zip(&[("b", LETTER)]))),
        [gzip(b"x "), gzip(LETTER)].concat(),
    ] {
        assert_eq!([verdict("Anna Holm", &archive), verdict("Tom Berg", &archive)], ["match", "clear"]);
    }
    assert_eq!(verdict("Anna Holm", zip(&[("cases/Anna Holm.txt", b"x")])), "match");
    assert_eq!(verdict("Anna Holm", zip(&[("a", b"Anna"), ("b", b"Holm")])), "clear");
    let with_picture = zip(&[("a.png", b"\x89PNG\0"), ("b", LETTER)]);
    assert_eq!([verdict("Anna Holm", &with_picture), verdict("Tom Berg", &with_picture)], ["match", "not-text"]);
}

#[test]
fn no_cut_or_changed_archive_counts_as_clear_of_what_it_had() {
    for archive in [gzip(LETTER), zip(&[("a", LETTER)])] {
        for at in 4..archive.len() {
            let mut changed = archive.clone();
            changed[at] ^= 0x55;
            assert_ne!(verdict("Anna Holm", &archive[..at]), "clear", "cut at {at}");
            assert_ne!(verdict("Anna Holm", changed), "clear", "changed at {at}");
        }
    }
}

#[test]
fn a_member_with_a_password_or_with_anothers_name_is_unsearched() {
    let mut locked = zip(&[("a", LETTER)]);
    let directory = memchr::memmem::find(&locked, b"PK\x01\x02").unwrap();
    locked[directory + 8] |= 1;
    assert_eq!(verdict("Anna Holm", locked), "encrypted");

    let mut twins = zip(&[("twin1", LETTER), ("twin2", b"x")]);
    Vec::from_iter(memchr::memmem::find_iter(&twins, b"twin2")).into_iter().for_each(|at| twins[at + 4] = b'1');
    assert_eq!(verdict("Anna Holm", twins), "damaged");
}

#[test]
fn what_is_past_a_limit_is_unsearched() {
    let nested = |depth| (0..depth).fold(LETTER.to_vec(), |inner, _| gzip(&inner));
    assert_eq!(
        [limits::DEPTH, limits::DEPTH + 1].map(|depth| verdict("Anna Holm", nested(depth))),
        ["match", "limit"]
    );
    let mebibyte = gzip(&[b' '; 1 << 20]);
    assert_eq!(verdict("Anna Holm", mebibyte.repeat(limits::UNPACKED_BYTES / (1 << 20) + 1)), "limit");
    assert_eq!(
        verdict("Anna Holm", gzip(format!("[{}0]", "0,".repeat(limits::TEXT_BYTES / 16)).as_bytes())),
        "limit"
    );
}

#[test]
fn a_file_of_too_many_items_is_unsearched_before_it_is_parsed() {
    for (start, item, end) in [
        ("", "[]", ""),
        ("", "a,b\n", ""),
        ("MIME-Version: 1\nTo: ", "a,", "\n\n"),
        ("<p>", "<br/><br>", ""),
        ("%PDF-1.7\n", "[]", ""),
    ] {
        assert_eq!(verdict("Anna Holm", [start, &item.repeat(limits::ITEMS + 1), end].concat()), "limit", "{item}");
    }
}
