//! Gathering the statements of nodes that are down, behind, far away or restored from a backup.

use super::*;
use cdedit_client::Error;
use cdedit_client::{ContentError, NodeError};
use cdedit_primitives::{
    ledger::Height,
    receipt::{Address, Body, Question, Reason, Receipt},
};
use std::{fs, time::Duration};

type Change<'a> = &'a dyn Fn(&mut Body<Address>);

#[test]
fn a_node_that_is_down_is_named_and_once_it_is_back_the_receipt_is_complete_through_any() {
    let (mut nodes, cli) = listed::<3>(of_the_first);
    let content = cli.submit_unique("--policy dpo --replicas 3 --keep kept");
    cli.deny("--as bob receipt 0 --out receipt", &["nothing of record 0 has been erased"]);
    cli.deny("--as bob receipt 0,7 --out receipt", &["record 7"]);
    nodes[2].kill();
    cli.get("--as bob request 0 --erase");
    cli.get("--as charlie fulfil 0");
    nodes[1].wait_until_level_with(&nodes[0], 0);
    cli.deny("receipt 0 --out receipt", &["member", "--as"]);
    cli.deny("--as bob receipt 0 --out kept", &["exists"]);

    let down = nodes[2].peer_id();
    let (partial, notices) = falls_short(&cli, "--as bob receipt 0 --out partial --wait 5s");
    assert_eq!((&partial["complete"], &partial["unconfirmed"]), (&json!(false), &json!([down])));
    assert!(notices.contains(&format!("node-2 ({down}) did not answer")), "{notices}");
    nodes[2].start();
    nodes[2].wait_until_ready();
    for node in &nodes {
        let whole = cli.get(&format!("--as bob --url {} receipt 0 {PATIENTLY}", node.url()));
        assert_eq!((whole["confirmed"].as_array().unwrap().len(), &whole["live"]), (3, &json!([])));
        node.assert_no_trace_of(&content);
    }

    let trusted = nodes[0].peer_id();
    drop(nodes);
    let verdict = cli.get(&format!("receipt verify receipt --trust {trusted} --trust {down} --html page.html"));
    assert_eq!(
        (&verdict["ok"], &verdict["records"], &verdict["older_than_list"]),
        (&json!(true), &json!([0]), &json!([]))
    );
    let page = fs::read_to_string(cli.dir().join("page.html")).unwrap();
    let parties = ["bob", "charlie"].map(|who| dev::account(who).unwrap().id().to_string());
    assert!(page.contains("Erased, and confirmed by every node") && parties.iter().all(|who| page.contains(who)));
    let said = String::from_utf8(cli.run(&words("receipt verify receipt")).stdout).unwrap();
    assert!(said.contains("anybody could have made up") && said.contains("no proof about backups"), "{said}");
    let (verdict, notices) = falls_short(&cli, "receipt verify partial");
    assert!(verdict["sound"] == true && verdict["ok"] == false && notices.contains("node-2"));

    let read = |name| serde_json::from_slice::<Value>(&fs::read(cli.dir().join(name)).unwrap()).unwrap();
    let (mut shortened, mut grafted) = (read("partial"), read("partial"));
    shortened["body"]["nodes"].as_array_mut().unwrap().retain(|stay| stay["peer_id"] != down);
    grafted["statements"] = read("receipt")["statements"].take();
    for forged in [shortened.to_string(), grafted.to_string(), "[".repeat(1 << 20)] {
        let (verdict, _) =
            falls_short(&cli, &format!("receipt verify {} --html forged.html", cli.file("forged", forged)));
        assert!(verdict["sound"] == false && !cli.dir().join("forged.html").exists());
    }
    assert!(falls_short(&cli, &format!("receipt verify partial --trust {down}")).1.contains("which you trust"));
    assert!(falls_short(&cli, "receipt verify /dev/zero").1.contains("over 64 MiB"));
    let text = fs::read_to_string(cli.dir().join("receipt")).unwrap();
    cli.file("mailed", format!("\u{feff}{}", text.replace('\n', "\r\n")));
    cli.get(&format!("receipt verify mailed --trust {trusted}"));
    assert!(!contains(text.as_bytes(), &content) && !text.contains(&read("kept")["salt"].as_str().unwrap()[2..]));
}

#[test]
fn a_node_signs_only_once_the_bytes_are_off_its_disk_and_it_has_caught_up() {
    let ([first, mut second], cli) = listed(of_the_first);
    let content = cli.submit_unique("--policy dpo --replicas 2");
    let own = second.file_of(&content);
    let backup = fs::read(&own).unwrap();
    cli.get(&format!("--as charlie edit 0 {}", cli.file("new", "corrected")));
    second.wait_until_level_with(&first, 0);

    let copy = second.store_path().join("restored");
    [&own, &copy].into_iter().for_each(|path| fs::write(path, &backup).unwrap());
    let (report, notices) = falls_short(&cli, "--as bob receipt 0 --out receipt --wait 3s");
    assert_eq!(report["unconfirmed"], json!([second.peer_id()]));
    assert!(notices.contains("may still have a copy") && second.log().contains("restored"), "{notices}");
    fs::rename(&copy, &own).unwrap();
    assert_eq!(cli.get(&format!("--as bob receipt 0 {PATIENTLY}"))["live"], json!([0]));
    second.assert_no_trace_of(&content);

    // It imports blocks, and finalizes none.
    second.args.push("--no-grandpa".into());
    second.stop();
    second.start();
    eventually("the second node says why it does not sign", || {
        falls_short(&cli, "--as bob receipt 0 --out receipt --wait 0s").1.contains("has not caught up")
    });
}

#[test]
fn a_receipt_completes_along_a_line_of_nodes_while_an_import_runs() {
    let (nodes, cli) = listed::<4>(|earlier| Node::follower(earlier.last().unwrap(), &["--out-peers", "0"]));
    import_rows(&cli, 3);
    cli.get("--as dave erase 0,2");
    let rows: String = (0..20_000).map(|row| format!("{{\"later\":{row}}}\n")).collect();
    let mut import = cli.spawn(&words(&format!("--as bob import {} --immutable", cli.file("later.jsonl", rows))));
    let records = || cli.get("status")["records"].as_u64().unwrap();
    eventually("the import is under way", || records() > 3);

    let far = nodes[3].cli();
    assert_eq!(far.get(&format!("--as charlie receipt 0 2 {PATIENTLY}"))["records"], json!([0, 2]));
    import.assert_running();
    assert_eq!(nodes.each_ref().map(|node| node.store_status()["peers"].take()), [1, 2, 2, 1]);
}

#[tokio::test]
async fn a_node_signs_no_body_but_the_true_one_and_only_for_a_member() {
    let ([node], cli) = listed(of_the_first);
    cli.submit_unique("--policy dpo");
    cli.get(&format!("--as charlie edit 0 {}", cli.file("new", "corrected")));
    let chain = Chain::connect(&node.url()).await.unwrap();
    let bob = chain.presenting(dev::account("bob").unwrap());
    let genuine = bob.receipt(&[0].into(), Duration::ZERO).await.unwrap().receipt.body().clone();
    let question = |body: &Body<Address>| Receipt::new(body.clone()).unwrap().question().unwrap();
    let refusal = async |change: Change<'_>| {
        let mut body = genuine.clone();
        change(&mut body);
        let answer = bob.gather_statements(&question(&body)).await.unwrap();
        assert_eq!(answer.statements.len() + answer.refusals.len(), 1);
        answer.refusals.first().map(|refusal| refusal.reason)
    };
    // Other records do not matter.
    cli.submit_unique("--policy dpo");
    let now: Height = node.finalized().try_into().unwrap();
    assert_eq!(refusal(&|_| {}).await, None);
    assert_eq!(refusal(&|body| body.height = now + 1_000).await, Some(Reason::Behind));
    let lies: [Change; 5] = [
        &|body| body.records[0].erasures[0].content.0[0] ^= 1,
        &|body| body.records[0].status = "erased".parse().unwrap(),
        &|body| body.history.hash.0[0] ^= 1,
        &|body| body.authority.length -= 1,
        &|body| body.height = now,
    ];
    for lie in lies {
        assert_eq!(refusal(lie).await, Some(Reason::Differs));
    }
    let repeated = bob.gather_statements(&Question { records: vec![0; 2], ..question(&genuine) }).await;
    assert!(matches!(repeated, Err(Error::Node(NodeError::Rpc { code: -32602, .. }))), "{repeated:?}");
    // An owner who keeps changing the record cannot keep the nodes from signing.
    cli.get("--as bob request 0 new");
    assert_eq!(refusal(&|_| {}).await, None);
    assert!(
        bob.receipt(&[0].into(), Duration::ZERO).await.unwrap().receipt.body().records[0]
            .waiting_correction
            .is_some()
    );

    cli.get("--as alice ca unregister bob");
    assert!(matches!(
        bob.gather_statements(&question(&genuine)).await,
        Err(Error::Content(ContentError::ReceiptNeedsMember))
    ));
}
