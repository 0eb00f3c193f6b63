//! Work goes on after a kill, with few funds, and past a node that stops sending news.

use super::*;
use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

#[test]
fn a_command_that_is_killed_with_its_request_in_the_pool_does_not_lock_out_its_repeat() {
    let (node, cli) = chain_with_keys(&["dave"]);
    import_rows(&cli, 4);
    cli.file("new", "corrected");
    let nonce = || node.rpc("system_accountNextIndex", json!([dev::account("dave").unwrap().id()]));
    for line in ["--as dave edit 0 new", "--as dave erase 1,2", "--as dave token request --records 3"] {
        // Just after a block, so that the repeat starts before the next.
        let best = node.rpc("chain_getBlockHash", json!([]));
        eventually("a block is made", || node.rpc("chain_getBlockHash", json!([])) != best);
        let (before, mut killed) = (nonce(), cli.spawn(&words(line)));
        eventually("its request is sent", || nonce() != before);
        killed.kill();
        cli.get(line);
    }
    assert_eq!(cli.get("member show dave")["open_tokens"].as_array().unwrap().len(), 1);
}

#[test]
fn an_eraser_with_funds_for_a_few_deposits_erases_all() {
    let (_node, cli) = chain_with_keys(&[]);
    cli.get("account new thrifty");
    cli.get("--as alice ca register thrifty --modifier nT --fund 200");
    cli.issue_key("thrifty", "dpo");
    import_rows(&cli, 40);
    cli.get("--as bob retain 0..39 --until 2020-01-01 --due-now");
    let eraser = cli.spawn(&words("--as thrifty eraser serve"));
    eventually("all is erased", || cli.get("status")["erased"] == 40);
    assert!(!eraser.log().contains("warning"), "{}", eraser.log());
}

#[test]
fn an_eraser_goes_on_when_its_subscriptions_fall_silent() {
    let (node, cli) = chain_with_keys(&["dave"]);
    cli.submit_unique("--policy dpo");
    // While it is set, each notification gets an id that nobody has subscribed to.
    let is_deaf = Arc::new(AtomicBool::new(false));
    let link = Link::through(node.rpc_port(), {
        let (is_deaf, seen) = (is_deaf.clone(), Arc::new(std::sync::Mutex::new(Vec::<Vec<u8>>::new())));
        move |bytes| {
            const KEY: &[u8] = b"\"subscription\":\"";
            let mut seen = seen.lock().unwrap();
            for start in Vec::from_iter(memchr::memmem::find_iter(bytes, KEY).map(|at| at + KEY.len())) {
                let Some(id) = bytes.get_mut(start..start + 8) else { continue };
                match is_deaf.load(Ordering::Relaxed) {
                    false => seen.push(id.to_vec()),
                    true if seen.iter().any(|earlier| earlier == id) => id.fill(b'-'),
                    true => {}
                }
            }
        }
    });
    let url = format!("ws://127.0.0.1:{}", link.port);
    let eraser = cli.spawn(&["--url", &url, "--as", "dave", "eraser", "serve"]);
    eventually("it is connected", || eraser.log().contains("is connected"));
    is_deaf.store(true, Ordering::Relaxed);
    cli.get("--as bob request 0 --erase");
    eventually("it is erased", || field(&cli, 0, "status") == "erased");
}
