//! What `import` remembers of earlier files.

use super::*;
use codec::Encode;
use sp_crypto_hashing::blake2_256;
use std::path::PathBuf;

const WEEK_1: &str = "name,town\nNils Ode,Ulm\nRagna Foß,Bonn\nTwin,Kiel\n";

/// The names of the files in `imports/`.
fn import_files(cli: &Cli) -> Vec<String> {
    let name = |path: PathBuf| path.file_name().unwrap().to_str().unwrap().to_owned();
    files_under(&cli.home().join("imports")).into_iter().map(name).collect()
}

#[test]
fn a_later_file_brings_nobody_back_and_doubles_nothing() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    let import = |file: &str, options: &str| format!("--as bob import {file} --policy dpo {options}");
    let first = cli.get(&import(cli.file("ragna-and-others.csv", WEEK_1), "--map 1.csv"));
    cli.get("--as dave forget 'Ragna Foß' --yes");
    assert_eq!(cli.get(&import("ragna-and-others.csv", "--map 1.csv"))["records"], first["records"]);

    // Another order, format and encoding, with the forgotten row twice and a second one like the twin's.
    let rows = [("Sten Aas", "Kiel"), ("Ragna Foß", "Bonn"), ("Twin", "Kiel"), ("Ragna Foß", "Bonn")];
    let rows = rows.into_iter().chain([("Twin", "Kiel"), ("Nils Ode", "Ulm")]);
    let lines: String =
        rows.map(|(name, town)| format!(r#"{{"Town":"{town}","name":"{name}","note":null}}"#)).collect();
    cli.file("2.jsonl", format!("\u{feff}{lines}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let counts = "4 of 6 row(s) were stored before, and 2 of those have been erased";
    cli.deny(&import("2.jsonl", "--retain 1y"), &[counts, "--new-only", "--again"]);
    cli.deny(&import("2.jsonl", "--new-only --map 1.csv"), &["1.csv exists already"]);
    assert_eq!(cli.get("status")["records"], 3);

    for earlier in [0, 2] {
        let second = cli.get(&import("2.jsonl", "--new-only --map 2.csv"));
        let reported = ["records", "earlier", "left_out", "erased"].map(|field| &second[field]);
        assert_eq!(json!(reported), json!([[3, 4], earlier, 4, 2]));
    }
    let map = |name: &str| fs::read_to_string(cli.dir().join(name)).unwrap();
    assert_eq!(
        [map("1.csv"), map("2.csv")],
        ["row,line,record\n1,2,0\n2,3,1\n3,4,2\n", "row,line,record\n1,1,3\n5,1,4\n"]
    );
    cli.deny(&import("ragna-and-others.csv", "--map 2.csv"), &["2.csv exists already"]);
    assert_eq!(cli.get("find Ragna")["records"], json!([]));
    assert_eq!(files_with(&cli.home(), b"ragna-and-others.csv"), Vec::<PathBuf>::new());

    // The home's map of the first run stays.
    let own_map = cli.get(&import("ragna-and-others.csv", ""))["map"].take();
    assert_eq!(cli.get(&import("ragna-and-others.csv", "--again"))["records"], json!([5, 6, 7]));
    assert_eq!(map(own_map.as_str().unwrap()), map("1.csv"));
}

#[test]
fn imports_that_run_at_once_store_a_row_once() {
    let node = Node::dev();
    let cli = node.cli();
    let lines = [0..30, 20..50, 20..50].map(|rows| {
        let text: String = rows.clone().map(|row| format!("{{\"row\":{row}}}\n")).collect();
        format!("--as bob import {} --policy dpo --new-only", cli.file(&format!("{}.jsonl", rows.start), text))
    });
    cli.get_all(&lines);
    assert_eq!(cli.get("status")["records"], 50);
}

/// Leaves what the last release did after it had sent the first `sent` rows of `file`, under `--policy dpo`.
/// Returns the name that it gave its journal.
fn import_as_before(node: &Node, cli: &Cli, file: &str, rows: &[&str], sent: usize) -> String {
    cli.file(file, rows.join("\n"));
    let chain =
        tokio::runtime::Runtime::new().unwrap().block_on(async { Chain::connect(&node.url()).await.unwrap().id() });
    let access =
        Some(cdedit_primitives::policy::Access { policy: "dpo".parse().unwrap(), identity: None }).encode();
    let bob = dev::account("bob").unwrap().id();
    let parts = rows.iter().flat_map(|row| [row.as_bytes(), &access]).chain([&chain.0[..], &bob.0]);
    let hash = blake2_256;
    let name = hex::encode(&parts.fold([0; 32], |key, part| hash(&[key, hash(part)].concat()))[..16]);

    let mut journal = format!("cdedit-import 1 {}", json!(cli.dir().join(file).canonicalize().unwrap()));
    let mut map = String::from("row,line,record\n");
    for (position, row) in rows[..sent].iter().enumerate() {
        let record = cli.submit(row.as_bytes());
        journal += &format!("\n{position} {}", cli.get(&format!("show {record}"))["content_id"].as_str().unwrap());
        map += &format!("{0},{0},{record}\n", position + 1);
    }
    fs::create_dir_all(cli.home().join("imports")).unwrap();
    cli.file(&format!("home/imports/{name}.journal"), journal);
    if sent == rows.len() {
        cli.file(&format!("home/imports/{name}.csv"), map);
    }
    name
}

#[test]
fn imports_of_the_last_release_resume_are_recognised_and_lose_their_names() {
    let (node, cli) = chain_with_keys(&["dave"]);
    let [ada, leo, eva, ida] = [r#"{"n":"Ada"}"#, r#"{"n":"Leo"}"#, r#"{"n":"Eva"}"#, r#"{"n":"Ida"}"#];
    let finished = import_as_before(&node, &cli, "finished-import.jsonl", &[ada, leo], 2);
    let begun = import_as_before(&node, &cli, "begun.jsonl", &[eva, ida], 1);
    cli.get("--as dave erase 1");
    let import = |file: &str| format!("--as bob import {file} --policy dpo");

    cli.deny(&import(cli.file("later.csv", "n\nEva\nAda\nSten\n")), &["2 of 3 row(s) were stored before"]);
    assert!(!import_files(&cli).iter().any(|name| name.contains(&finished) || name.contains(&begun)));
    assert_eq!(files_with(&cli.home(), b"finished-import.jsonl"), Vec::<PathBuf>::new());
    cli.deny(&format!("{} --retain 1y", import("begun.jsonl")), &["has not finished"]);

    for (file, records, earlier) in [("finished-import.jsonl", [0, 1], 2), ("begun.jsonl", [2, 3], 1)] {
        let imported = cli.get(&import(file));
        assert_eq!((&imported["records"], &imported["earlier"]), (&json!(records), &json!(earlier)));
    }
    cli.deny(&import(cli.file("later.csv", "n\nLeo\nSten\n")), &["1 of those have been erased"]);
    assert!(!import_files(&cli).iter().any(|name| name.contains(&finished) || name.contains(&begun)));
}

#[test]
fn private_rows_that_the_log_lacks_are_recognised_with_a_key_and_never_passed_over() {
    let node = Node::dev();
    let cli = node.cli();
    let import = |file: &str| format!("--as bob import {file} --policy dpo --readers dpo");
    cli.get(&import(cli.file("1.csv", WEEK_1)));
    let log = import_files(&cli).into_iter().find(|name| name.ends_with(".rows")).unwrap();
    fs::remove_file(cli.home().join("imports").join(log)).unwrap();

    let later = import(cli.file("2.csv", format!("{WEEK_1}Sten Aas,Kiel\n")));
    cli.deny(&later, &["no key that opens 3 private record(s)", "--read-only"]);
    cli.get("--as alice ca issue-key bob --read-only");
    cli.deny(&later, &["3 of 4 row(s) were stored before"]);
}
