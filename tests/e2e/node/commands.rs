//! `cdedit-node`'s subcommands and refusals.

use crate::harness::*;
use serde_json::Value;
use std::path::Path;

/// Runs `cdedit-node` in `dir`: its stdout if it succeeds, or else its stderr.
fn node(dir: &Path, args: &[&str]) -> Result<String, String> {
    let output = run_to_end(share_wasm_cache(&mut binary("cdedit-node")).current_dir(dir).args(args));
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
fn a_wrong_start_names_its_cause() {
    let dir = Scratch::new("start");
    for (args, hint) in [
        (&["-d", "base"][..], "--dev"),
        (&["-d", "base", "--chain", "nowhere.json"], "new-chain"),
        (&["-d", "base", "--dev", "--enable-log-reloading"], "logging of content"),
    ] {
        let error = node(dir.path(), args).unwrap_err();
        assert!(error.contains(hint), "{args:?}: {error}");
    }
}

#[test]
fn new_chain_refuses_what_would_make_a_broken_chain() {
    let dir = Scratch::new("new-chain");
    let session_keys = |base| node(dir.path(), &["session-keys", "-d", base, "--id", "acme"]).unwrap();
    let (keys, other_keys) = (session_keys("one"), session_keys("two"));
    assert!(keys == session_keys("one") && keys != other_keys);
    let [ca, account, other] = [1, 2, 3].map(|byte| to_hex([byte; 32]));
    let alice = "5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY";
    let new_chain = |id, ca, validators: &[String]| {
        let flags = validators.iter().flat_map(|validator| ["--validator", validator]);
        let args: Vec<_> =
            ["new-chain", "--out", "spec.json", "--id", id, "--ca", ca].into_iter().chain(flags).collect();
        node(dir.path(), &args)
    };

    let good = format!("{account}:{keys}");
    for (id, ca, validators, hint) in [
        ("../up", &*ca, vec![good.clone()], "letters"),
        ("dev", &ca, vec![good.clone()], "built-in"),
        ("acme", alice, vec![good.clone()], "development key"),
        ("acme", "nobody", vec![good.clone()], "an address"),
        ("acme", &ca, vec![], "--validator"),
        ("acme", &ca, vec![keys.clone()], "a colon"),
        ("acme", &ca, vec![format!("{account}:0x12")], "128 hex digits"),
        ("acme", &ca, vec![good.clone(), format!("{other}:{keys}")], "repeats"),
        ("acme", &ca, vec![good.clone(), format!("{account}:{other_keys}")], "repeats"),
    ] {
        let error = new_chain(id, ca, &validators).unwrap_err();
        assert!(error.contains(hint) && !dir.path().join("spec.json").exists(), "{hint}: {error}");
    }

    std::fs::write(dir.path().join("spec.json"), "an earlier chain").unwrap();
    assert!(new_chain("acme", &ca, &[good]).unwrap_err().contains("another --out"));
    assert_eq!(std::fs::read(dir.path().join("spec.json")).unwrap(), b"an earlier chain");
}

#[test]
fn exported_blocks_import_into_a_new_database() {
    let mut source = Node::dev();
    let content = unique("content");
    source.cli().submit(&content);
    source.stop();
    let spec = dev_spec();
    let run = |args: &[&str]| node(source.dir(), &[args, &["--chain", spec]].concat()).unwrap();
    let best = |base| serde_json::from_str::<Value>(&run(&["chain-info", "-d", base])).unwrap()["best_hash"].take();

    run(&["export-blocks", "-d", "base", "blocks"]);
    run(&["import-blocks", "-d", "copy", "blocks"]);
    assert_eq!(best("copy"), best("base"));
    run(&["purge-chain", "-d", "base", "-y"]);
    assert_ne!(best("copy"), best("base"));
    assert_eq!(files_with(source.dir(), &content), [source.file_of(&content)]);
}

#[test]
fn completions_and_man_pages_cover_the_subcommands() {
    let dir = Scratch::new("manual");
    assert!(node(dir.path(), &["completions", "bash"]).unwrap().contains("new-chain"));
    node(dir.path(), &["man", "pages"]).unwrap();
    assert!(
        std::fs::read_to_string(dir.path().join("pages/cdedit-node-new-chain.1")).unwrap().contains("validator")
    );
}
