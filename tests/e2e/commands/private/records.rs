//! A private record from its submission to its erasure.

use super::*;
use cdedit_primitives::ledger::{Content, Salt};
use std::fs;

#[test]
fn the_owner_and_keys_that_fit_read_it_and_an_officer_erases_it_unread() {
    let (node, cli) = ward(&[]);
    let contents = [Vec::new(), unique("patient").into_iter().cycle().take(4 << 20).collect()];
    for content in &contents {
        cli.get(&format!("--as bob submit {} {PRIVATE}", cli.file("content", content)));
    }
    cli.deny(
        &format!("--as bob submit {} {PRIVATE}", cli.file("over", vec![0; (64 << 20) + 1])),
        &["content limit"],
    );
    for (record, content) in (0..).zip(&contents) {
        assert!(["bob", "dave", "nurse"].iter().all(|who| read(&cli, who, record) == *content), "record {record}");
        cli.deny(&format!("--as charlie cat {record}"), &["is private", "nurse and ward-7", "ca issue-key"]);
    }
    node.cli().deny("cat 1", &["--as"]);
    node.cli().deny("--as dave cat 1", &["no key", "key import"]);
    node.cli().deny("--as bob cat 1", &["its own records", "--read-only"]);
    let [seen, unseen] = ["nurse", "charlie"].map(|who| cli.get(&format!("--as {who} show 1")));
    assert_eq!((&seen["size"], &seen["readers"]), (&json!(4 << 20), &json!("nurse and ward-7")));
    assert_eq!((&unseen["preview"], &unseen["readers"]), (&Value::Null, &seen["readers"]));

    // A read-only key edits nothing: not alone, and not with a modifier's trapdoor and tokens.
    cli.get("--as alice ca register nurse --modifier nT --fund 1000");
    cli.deny("--as nurse erase 0", &["read-only"]);
    cli.deny("--as nurse token request --records 0", &["policy"]);
    cli.get_all(&[
        "--as alice ca issue-key eve --attributes clerk",
        "--as alice ca issue-key eve --read-only --attributes dpo",
    ]);
    cli.deny("--as eve erase 0", &["does not satisfy"]);
    cli.deny("--as eve token request --records 0", &["policy"]);
    assert_eq!(cli.get("--as eve key show")["read_only_key"]["attributes"], json!(["dpo"]));

    let file = stored(&node, &cli, 1);
    assert!(file.exists());
    cli.get("--as charlie erase 0,1");
    assert_eq!(files_under(&node.store_path()), [node.store_path().join("FORMAT")]);
    cli.deny("--as dave cat 1", &["erased"]);
}

#[test]
fn no_correction_proposal_export_or_kept_copy_has_the_plaintext() {
    let (node, cli) = ward(&["--log", "rpc=trace,content=trace,rpc_metrics=trace,jsonrpsee-server=trace"]);
    let texts @ [first, second, third, public] = &["first", "second", "third", "public"].map(unique);
    cli.get(&format!("--as bob submit {} {PRIVATE} --keep kept", cli.file("first", first)));
    cli.submit(b"public");
    let original = fs::read(stored(&node, &cli, 0)).unwrap();
    assert_eq!(cli.get("--as dave export before")["contents"], 2);

    // Charlie corrects what he cannot read, beside a public record.
    cli.get(&format!(
        "--as charlie edit 1 {} 0 {} --keep both",
        cli.file("public", public),
        cli.file("second", second)
    ));
    assert_eq!((read(&cli, "bob", 0), cli.cat("1")), (second.clone(), public.clone()));
    cli.deny("--as charlie cat 0", &["is private"]);
    node.assert_no_trace_of(&original[original.len() - 32..]);

    cli.get(&format!("--as bob request 0 {}", cli.file("third", third)));
    assert_eq!(cli.get("--as nurse request show 0")["size"], third.len());
    assert_eq!(cli.get("--as charlie request show 0")["size"], Value::Null);
    cli.deny("--as charlie request show 0 --out proposed", &["is private"]);
    assert_eq!(cli.get("--as nurse export during")["contents"], 3);
    cli.get("--as charlie fulfil 0");
    assert_eq!(read(&cli, "nurse", 0), *third);

    assert_eq!(cli.ok(&words("--as bob open kept")).stdout, *first);
    assert_eq!(cli.ok(&words("--as nurse open both --line 2")).stdout, *second);
    cli.deny("--as charlie open both --line 2", &["satisfies the readers"]);
    cli.deny("--as bob open both --line 3", &["no line 3"]);
    let mut invented: Value = serde_json::from_slice(&fs::read(cli.dir().join("kept")).unwrap()).unwrap();
    let content = Content { author: dev::account("bob").unwrap().id(), salt: Salt([0; 32]), bytes: vec![1] };
    (invented["id"], invented["salt"], invented["content"]) =
        (json!(content.id()), json!(to_hex([0; 32])), json!("0x01"));
    cli.deny(&format!("--as bob open {}", cli.file("invented", invented.to_string())), &["never had"]);
    cli.deny("--as bob open first", &["is no kept evidence"]);

    for export in ["before", "during"] {
        assert_eq!(cli.get(&format!("verify {export}"))["ok"], true);
    }
    cli.deny("--as charlie export partial", &["withheld", "record(s) 0", "--as", "--allow-missing"]);
    cli.deny("verify partial", &["withheld"]);
    let verdict = cli.get("verify partial --allow-missing --compare");
    assert_eq!((&verdict["withheld_records"], &verdict["contents"]), (&json!([0]), &json!(1)));
    for (text, name) in texts.iter().zip(["first", "second", "third"]) {
        node.assert_no_trace_of(text);
        assert_eq!(files_with(cli.dir(), text), [cli.dir().join(name)]);
    }
    node.assert_no_trace_of(b"CDEdit pass, version 1");
}

#[test]
fn an_interrupted_submission_waits_as_an_envelope_and_is_stored_once() {
    let (mut node, cli) = ward(&[]);
    let content = unique("interrupted");
    let command = format!("--as bob submit {} {PRIVATE}", cli.file("content", &content));
    // Without finality the command cannot end.
    node.stop();
    node.args.push("--no-grandpa".into());
    node.start();
    let submitting = cli.spawn(&words(&command));
    eventually("the envelope is uploaded", || node.store_status()["held"] == 1);
    drop(submitting);
    assert_eq!(cli.get("outbox list")["entries"].as_array().unwrap().len(), 1);
    assert_eq!(files_with(cli.dir(), &content), [cli.dir().join("content")]);

    node.stop();
    node.args.pop();
    node.start();
    assert_eq!((&cli.get(&command)["record"], &cli.get("status")["records"]), (&json!(0), &json!(1)));
    assert_eq!(read(&cli, "nurse", 0), content);
}

#[test]
fn an_interrupted_correction_is_not_sent_again_through_a_node_that_would_not_take_its_content() {
    let (mut node, cli) = ward(&[]);
    let content = cli.submit_unique(PRIVATE);
    cli.get("--as charlie token request --records 0");
    cli.get("--as alice ca node add --name ward");
    // A node that makes no blocks keeps the call in its pool, and loses it as it stops.
    let arguments = std::mem::replace(&mut node.args, ["--chain", dev_spec()].map(String::from).into());
    node.restart();
    let editing = cli.spawn(&words(&format!("--as charlie edit 0 {} --token 0", cli.file("new", "corrected"))));
    eventually("the call is sent", || node.rpc("author_pendingExtrinsics", json!([])) != json!([]));
    drop(editing);
    node.args = arguments;
    node.restart();

    node.cli().get(&format!("--as alice ca node remove {}", node.peer_id()));
    cli.deny("outbox finish", &["not on the list"]);
    assert_eq!(read(&cli, "dave", 0), content);
    node.cli().get("--as alice ca node add --name ward");
    assert_eq!(read(&cli, "dave", 0), b"corrected");
}

#[test]
fn an_import_makes_one_capsule_for_each_policy_and_refuses_a_row_without_readers() {
    let (node, cli) = ward(&[]);
    let names = [(); 3].map(|()| String::from_utf8(unique("row")).unwrap());
    let [one, two, three] = &names;
    let rows = format!("name,who\n{one},nurse\n{two},dpo\n{three},nurse\n");
    cli.deny(
        &format!(
            "--as bob import {} --policy dpo --readers-column who",
            cli.file("rows.csv", format!("{rows}x,\n"))
        ),
        &["line 5", "who"],
    );
    let command = format!("--as bob import {} --immutable --readers-column who", cli.file("rows.csv", rows));
    assert_eq!(cli.get(&command)["records"], json!([0, 1, 2]));
    assert_eq!(cli.get(&command)["earlier"], 3);

    assert_eq!(read(&cli, "charlie", 1), format!(r#"{{"name":"{two}","who":"dpo"}}"#).as_bytes());
    cli.deny("--as charlie cat 2", &["is private"]);
    let capsules = [0, 1, 2].map(|record| fs::read(stored(&node, &cli, record)).unwrap()[68..68 + 600].to_vec());
    assert!(capsules[0] == capsules[2] && capsules[0] != capsules[1]);
    let listed = cli.get("list")["records"].take();
    assert_eq!([&listed[0]["readers"], &listed[1]["readers"]], ["nurse", "dpo"]);
    for name in &names {
        node.assert_no_trace_of(name.as_bytes());
        assert_eq!(files_with(cli.dir(), name.as_bytes()), [cli.dir().join("rows.csv")]);
    }
    let accented =
        format!("--as bob import {} --immutable --readers dpo", cli.file("old.csv", b"n,name\n1,Ren\xe9e\n"));
    let notices = String::from_utf8(cli.ok(&words(&accented)).stderr).unwrap();
    assert!(notices.contains("line 2") && !notices.contains("Ren"), "{notices}");
    // With other readers it is another import.
    assert_eq!(cli.get("--as bob import rows.csv --immutable --readers dpo --again")["earlier"], 0);
}

#[test]
fn what_replaces_a_private_record_in_its_block_is_as_private() {
    let (node, cli) = ward(&[]);
    cli.get("--as alice ca issue-key eve --attributes supervisor");
    cli.get(&format!(
        "--as bob import {} --immutable --readers-column who",
        cli.file("rows.csv", "who,n\nnurse,1\ndpo,2\n")
    ));
    let (block, content) = (cli.sealed(1), unique("replacement"));
    cli.file("new", &content);
    cli.deny(&format!("--as eve block edit {block} --remove 0,1 --insert new"), &["ReadersDiffer", "Split"]);
    cli.deny(&format!("--as eve block edit {block} --remove 0 --insert new --readers dpo"), &["ReadersDiffer"]);
    assert_eq!(cli.get(&format!("--as eve block edit {block} --remove 0 --insert new"))["inserted"], json!([2]));
    cli.get(&format!("--as eve block edit {block} --insert new --readers dpo"));
    assert_eq!([read(&cli, "nurse", 2), read(&cli, "bob", 2), read(&cli, "charlie", 3)], [&content[..]; 3]);
    cli.deny("--as charlie cat 2", &["is private"]);
    node.assert_no_trace_of(&content);
    assert_eq!(cli.get("--as nurse verify")["ok"], true);
}

#[test]
fn a_correction_is_sealed_under_the_newest_epoch_that_allows_its_readers() {
    let (_node, cli) = ward(&[]);
    cli.submit_unique(PRIVATE);
    cli.submit_unique("--policy dpo --readers '(nurse and ward-7) or (nurse and ward-8)'");
    cli.get("--as alice ca new-epoch --max-repeats 1");
    let notices = |command: &str| String::from_utf8(cli.ok(&words(command)).stderr).unwrap();
    let edit = format!("--as charlie edit 0 {} 1 new", cli.file("new", "corrected"));
    cli.deny(&edit, &["keys of epoch 0 would open", "--max-repeats"]);
    cli.get(&format!("{edit} --unchecked"));
    assert!(notices(&format!("--as bob submit new {PRIVATE}")).contains("reads its own new private records"));
    assert_eq!(read(&cli, "nurse", 1), b"corrected");
    cli.deny("--as nurse cat 0", &["epoch 1", "again"]);
    cli.get("--as alice ca issue-key nurse --read-only --attributes nurse,ward-7 --out nurse.key");
    assert_eq!(cli.get("key import nurse.key")["read_only"], true);
    assert_eq!(read(&cli, "nurse", 0), b"corrected");
}
