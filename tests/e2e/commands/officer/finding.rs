use super::*;
use std::fs;

/// The start of a gzip file.
const GZIP: &[u8] = b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x73\xcc\xcb";

#[test]
fn find_reads_live_proposed_and_private_content_and_says_what_it_could_not() {
    let (node, cli) = chain_with_keys(&["dave"]);
    cli.get("--as alice ca issue-key eve --read-only --attributes nurse");
    let name = "Ingeborg Quastenflosser";
    let [public, other, private, packed, lost, erased] = submit_all(
        &cli,
        [
            (br#"{"name": "Anna Berg", "doctor": "Joanna\u001b[2J"}"#, DPO),
            (b"Joanna", DPO),
            (format!("Anna, and {name}").as_bytes(), "--policy dpo --readers nurse"),
            (GZIP, DPO),
            (b"Anna, lost", DPO),
            (b"Anna, erased", DPO),
        ],
    );
    cli.get_all(&[
        format!("--as dave erase {erased}"),
        format!("--as bob request {other} {}", cli.file("new", "Anna")),
    ]);
    fs::remove_file(stored(&node, &cli, lost)).unwrap();

    for who in ["", "--as dave"] {
        let found = cli.get(&format!("{who} find anna"));
        assert_eq!([&found["records"], &found["requests"]], [&json!([public]), &json!([0])]);
        assert_eq!(found["unsearched"], sorted(&[private, packed, lost]));
        let reason = |id: u64| {
            found["obstacles"].as_array().unwrap().iter().find(|it| it["record"] == id).map(|it| &it["reason"])
        };
        assert_eq!([private, packed, lost].map(|id| reason(id).unwrap()), ["restricted", "compressed", "missing"]);
    }
    // The gate lets its owner have it, and no key of his opens it.
    assert_eq!(cli.get("--as bob find anna")["unsearched"], sorted(&[private, packed, lost]));
    let lines = ["anna --part", "anna --field doctor", "anna --field doctor --part", "nobody"];
    let found = cli.get_all(&lines.map(|line| format!("find {line} --except {lost}")));
    let expected = [sorted(&[public, other]), json!([]), json!([public]), json!([])];
    assert_eq!(Vec::from_iter(found.iter().map(|it| &it["records"])), Vec::from_iter(&expected));
    cli.deny(&format!("find anna --field nmae --except {lost}"), &["no content has this field"]);
    assert!(!cli.ok(&["find", "anna"]).stdout.contains(&0x1b));

    assert_eq!(cli.get("--as eve find anna --out copy")["records"], sorted(&[public, private]));
    let mut copy = Vec::from_iter(
        files_under(&cli.dir().join("copy")).iter().map(|path| path.file_name().unwrap().to_owned()),
    );
    let mut names = [format!("{public}.json"), format!("{other}.proposed.txt"), format!("{private}.txt")];
    copy.sort();
    names.sort();
    assert_eq!(copy, names.map(std::ffi::OsString::from));
    assert_eq!(fs::read(cli.dir().join(format!("copy/{public}.json"))).unwrap(), cli.cat(&public.to_string()));
    cli.deny(&format!("find anna --also {private} --except {lost} --out partial"), &["the copy lacks record"]);
    cli.deny("find joanna --out copy", &["copy exists already"]);

    let wide: Vec<_> = format!("\u{feff}{name}\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let typed = fs::File::open(cli.dir().join(cli.file("typed", wide))).unwrap();
    let piped = run_to_end(cli.command(&["--json", "--as", "eve", "find", "-"]).stdin(typed));
    assert_eq!(serde_json::from_slice::<Value>(&piped.stdout).unwrap()["records"], json!([private]));
    node.assert_no_trace_of(name.as_bytes());
    assert!(files_with(&cli.home(), name.as_bytes()).is_empty());
}

#[test]
fn find_takes_more_than_one_page_and_one_reply() {
    let node = Node::dev_with(&["--members-only"]);
    let cli = node.cli();
    let large = [vec![b'.'; 3 << 20], b"row".to_vec()].concat();
    submit_all(&cli, [(&large[..], "--immutable"); 3]);
    let lines: String = (0..600).map(|row| format!("{{\"nth\":{row},\"kind\":\"row\"}}\n")).collect();
    cli.get(&format!("--as bob import {} --immutable", cli.file("rows.jsonl", lines)));
    let found = cli.get("--as dave find row");
    assert_eq!((&found["records"], &found["searched"]), (&json!(Vec::from_iter(0..603)), &json!(603)));
    cli.deny("find row", &["--as"]);
    cli.get("account new stranger");
    cli.deny("--as stranger find row", &["members only"]);
}

#[test]
fn a_blank_text_is_refused_before_any_node_is_asked() {
    for command in ["find", "forget"] {
        for text in ["' '", "-", "'*'"] {
            offline().deny(&format!("{command} {text}"), &["the text is blank"]);
        }
    }
}
