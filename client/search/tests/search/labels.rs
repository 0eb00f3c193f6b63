use crate::verdict;
use cdedit_search::labels::{Labels, NewerVersion};

const PICTURE: &[u8] = b"\x89PNG\r\n\x1a\n\0";

fn labels(file_name: Option<&str>, about: &[&str]) -> Labels {
    Labels { file_name: file_name.map(String::from), about: about.iter().map(|it| it.to_string()).collect() }
}

#[test]
fn the_format_is_frozen_and_any_bytes_come_back_whole() {
    let both = labels(Some("a.png"), &["Ann", "K-1"]);
    assert_eq!(both.attach(b"bytes"), b"CDEDITLB\x01\x01\x14a.png\x08\x0cAnn\x0cK-1bytes");
    assert_eq!(Labels::default().attach(b"bytes"), b"bytes");
    for bytes in [&b""[..], b"CDEDITLB", b"CDEDITLB\x02", &both.attach(b"bytes")] {
        for labels in [&both, &Labels::default()] {
            assert_eq!(Labels::split(&labels.attach(bytes)), Ok((labels.clone(), bytes)));
        }
    }
    for unlabelled in [&b"CDEDITLB is a mark"[..], b"CDEDITLB\x01\x07"] {
        assert_eq!(Labels::split(unlabelled), Ok((Labels::default(), unlabelled)));
    }
    assert_eq!(Labels::split(b"CDEDITLB\x02"), Err(NewerVersion(2)));
    assert_eq!(verdict("Anna", b"CDEDITLB\x02"), "not-text");
    assert_eq!(format!("{both:?}"), "Labels(..)");
}

#[test]
fn what_cannot_be_read_is_judged_by_whom_it_is_about() {
    let scan = labels(Some("scan.png"), &["Anna Holm", "K-5210"]).attach(PICTURE);
    assert_eq!(["Anna Holm", "K-5210", "Tom Berg"].map(|text| verdict(text, &scan)), ["match", "match", "clear"]);
    assert_eq!(verdict("Anna Holm", labels(None, &["Maria Anna Holm"]).attach(PICTURE)), "joined");
    assert_eq!(verdict("Tom Berg", labels(None, &["Anna Holm"]).attach(b"Witness: Tom Berg")), "match");
}

#[test]
fn a_files_name_can_find_a_picture_and_does_not_clear_it() {
    let named = |name| labels(Some(name), &[]).attach(PICTURE);
    assert_eq!(verdict("Anna Holm", named("Anna Holm.png")), "match");
    assert_eq!(verdict("Anna Holm", named("scan_anna_holm.png")), "joined");
    assert_eq!(verdict("Ward", named("ward.png")), "label");
    assert_eq!(verdict("Tom Berg", named("Anna Holm.png")), "not-text");
}
