//! `import`, and `erase` of many records.

mod later_files;
mod retention;

use super::*;
use std::fs;

#[test]
fn a_dry_run_reads_a_spreadsheets_file_with_no_node() {
    let cli = offline();
    let text = "\u{feff}sep=;\r\nDevices\r\n\r\nid;note\r\n007;\"Zoë\r\nsaid \"\"hi\"\"\"\r\n;\r\n1E5;1,5\r\n";
    cli.file("devices.csv", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let rows = json!([{"id": "007", "note": "Zoë\nsaid \"hi\""}, {"id": "1E5", "note": "1,5"}]);
    assert_eq!(cli.get("import devices.csv --policy dpo --dry-run")["records"], rows);
    cli.deny("import devices.csv --policy-column who --dry-run", &["line 5", "\"who\""]);
    cli.deny(&format!("import {} --dry-run", cli.file("empty.csv", "id,note\n")), &["no rows"]);
}

#[test]
fn a_file_that_leaves_doubt_is_refused_until_an_option_settles_it() {
    let cli = offline();
    let import = |file: &str| format!("import {file} --dry-run");
    let rows = json!([{"name": "Ada", "city": "Leeds"}, {"name": "Leo", "city": "York"}]);
    cli.file("bare.csv", "Ada,Leeds\nLeo,York\n");
    cli.deny(&import("bare.csv"), &["line 1", "--no-header", "--columns"]);
    assert_eq!(cli.get(&import("bare.csv --columns name,city"))["records"], rows);
    assert_eq!(cli.get(&import("bare.csv --no-header"))["records"][0]["column 2"], "Leeds");

    cli.file("framed.csv", "name,city\ntext\nAda,Leeds,\nLeo,York\n2 rows\n");
    cli.deny(&import("framed.csv"), &["line 2", "--ragged"]);
    assert_eq!(cli.get(&import("framed.csv --first-line 3 --last-line 4 --ragged"))["records"], rows);

    cli.file("nested.json", json!({"staff": rows}).to_string());
    cli.deny(&import("nested.json"), &["\"staff\"", "--rows-in"]);
    assert_eq!(cli.get(&import("nested.json --rows-in staff"))["records"], rows);
}

#[test]
fn a_no_break_space_in_a_name_is_a_plain_one() {
    let node = Node::dev();
    let cli = node.cli();
    cli.file("rows.csv", "name,edited\u{a0}by\nAda,“head\u{a0}nurse” or dpo\n");
    cli.ok(&["--as", "bob", "import", "rows.csv", "--policy-column", "edited by"]);
    cli.ok(&["--as", "bob", "submit", "rows.csv", "--policy", "'head\u{202f}nurse' or dpo"]);
    for show in ["show 0", "show 1"] {
        assert_eq!(cli.get(show)["policy"], "\"head nurse\" or dpo");
    }
}

#[test]
fn a_file_with_one_bad_row_submits_nothing() {
    let node = Node::dev();
    let cli = node.cli();
    let import = "--as bob import rows.csv --policy-column policy --identity-column unit --map map.csv";
    let good = "name,policy,unit\n\na,dpo,acme/eu\nb,\"2 of (x, y, z)\",\n";
    cli.file("rows.csv", format!("{good}c,dpo and,\n"));
    cli.deny(import, &["rows.csv", "line 5", "\"policy\"", "add a name"]);
    assert_eq!(cli.get("status")["records"], 0);

    cli.file("rows.csv", good);
    cli.deny(&import.replace("map.csv", "rows.csv"), &["exists already"]);
    assert_eq!(cli.get(import)["records"], json!([0, 1]));
    assert_eq!(fs::read_to_string(cli.dir().join("map.csv")).unwrap(), "row,line,record\n1,3,0\n2,4,1\n");
    assert_eq!(cli.ok(&["cat", "0"]).stdout, br#"{"name":"a","policy":"dpo","unit":"acme/eu"}"#);
    let (first, second) = (cli.get("show 0"), cli.get("show 1"));
    assert_eq!((&first["policy"], &first["identity"]), (&json!("dpo"), &json!("acme/eu")));
    assert_eq!((&second["policy"], &second["identity"]), (&json!("2 of (x, y, z)"), &Value::Null));

    assert_eq!(cli.get(import)["records"], json!([0, 1]));
    cli.deny(&format!("{import} --again"), &["map.csv exists already"]);
    assert_eq!(cli.get(&import.replace("map.csv", "again.csv --again"))["records"], json!([2, 3]));
}

#[test]
fn rows_keep_their_order_when_their_policies_fill_a_call() {
    let node = Node::dev();
    let cli = node.cli();
    let wide = Vec::from_iter((0..250).map(|nth| format!("a{nth}"))).join(" or ");
    let rows: String = (0..7).map(|row| format!("{row},{}\n", if row == 2 { "dpo" } else { &wide })).collect();
    let file = cli.file("rows.csv", format!("serial,who\n{rows}"));
    let imported = cli.get(&format!("--as bob import {file} --policy-column who"));
    assert_eq!(imported["records"], json!([0, 1, 2, 3, 4, 5, 6]));
    for record in 0..7 {
        assert!(cli.cat(&record.to_string()).starts_with(format!(r#"{{"serial":"{record}""#).as_bytes()));
    }
}

#[test]
fn a_killed_import_resumes_with_no_row_lost_or_doubled() {
    const ROWS: usize = 900;
    let node = Node::dev();
    let cli = node.cli();
    // Rows that are equal are still separate records.
    let row = |n: usize| format!("{{\"n\":{}}}", n / 2);
    let text: String = (0..ROWS).map(|n| row(n) + "\n").collect();
    let import = format!("--as bob import {} --immutable", cli.file("rows.jsonl", &text));
    let journal_size = || {
        files_under(&cli.home().join("imports"))
            .iter()
            .filter(|path| path.extension().is_some_and(|extension| extension == "journal"))
            .map(|path| path.metadata().map_or(0, |file| file.len()))
            .sum::<u64>()
    };
    for sent_rows in [1, 200, 620] {
        let mut running = cli.spawn(&words(&import));
        eventually("more rows are sent", || {
            journal_size() > 100 + 70 * sent_rows || running.exit_status().is_some()
        });
        drop(running);
        if sent_rows == 1 {
            cli.file("rows.jsonl", format!("{text}{{}}"));
            cli.deny(&import, &["has not finished", "--again"]);
            cli.file("rows.jsonl", &text);
        }
    }
    let imported = cli.get(&import);
    assert_ne!(imported["earlier"], 0);
    assert_eq!(cli.get("status")["records"], ROWS);
    assert_eq!(cli.get("outbox list")["entries"], json!([]));

    let records: Vec<u64> = serde_json::from_value(imported["records"].clone()).unwrap();
    assert_eq!(records.iter().collect::<std::collections::BTreeSet<_>>().len(), ROWS);
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let chain = cdedit_client::Chain::connect(&node.url()).await.unwrap();
        let reader = cdedit_client::Home::new(cli.home()).reader(&chain);
        for (n, record) in records.into_iter().enumerate() {
            assert_eq!(reader.read(record).await.unwrap(), row(n).as_bytes());
        }
    });

    let first = cli.get("list --limit 512");
    assert_eq!((first["records"].as_array().unwrap().len(), &first["next"]), (512, &json!(512)));
    let second = cli.get("list --from 512 --limit 512");
    assert_eq!((second["records"].as_array().unwrap().len(), &second["next"]), (ROWS - 512, &Value::Null));
}

#[test]
fn an_interrupted_submit_is_stored_once_by_the_same_command_or_any_other() {
    let node = Node::dev();
    let cli = node.cli();
    for (record, next_command) in ["--as bob submit note --policy dpo", "status"].into_iter().enumerate() {
        let content = unique("note");
        cli.file("note", &content);
        let running = cli.spawn(&words("--as bob submit note --policy dpo --replicas 1"));
        let has_call = |path: &std::path::PathBuf| {
            fs::read(path).is_ok_and(|bytes| memchr::memmem::find(&bytes, b"Cdedit").is_some())
        };
        eventually("the call is in the outbox", || files_under(&cli.home().join("outbox")).iter().any(has_call));
        drop(running);
        cli.get(next_command);
        assert_eq!(cli.get("status")["records"], record + 1);
        assert_eq!(cli.ok(&["cat", &record.to_string()]).stdout, content);
        assert!(files_with(&cli.home(), &content).is_empty());
    }
}

#[test]
fn erase_takes_as_few_tokens_as_the_level_allows() {
    let (_node, cli) = chain_with_keys(&["charlie", "dave"]);
    import_rows(&cli, 270);
    cli.deny("--as dave erase 0..270", &["no record 270"]);
    let tokens = |line| cli.get(line)["tokens"].as_array().unwrap().len();
    assert_eq!(tokens("--as charlie erase 0..8 9"), 10);
    assert_eq!(tokens("--as dave erase 0..266"), 2);
    assert_eq!(tokens("--as dave erase 0..266"), 0);
    let status = cli.get("status");
    assert_eq!((&status["held"], &status["erased"]), (&json!(3), &json!(267)));
}
