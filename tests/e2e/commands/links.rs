//! What lies between a command and its node: passwords, tunnels, and links that are slow or break.

use super::*;
use std::{
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    sync::mpsc,
    time::Instant,
};

/// A proxy that answers every handshake with this status, and passes on its `Authorization` header.
fn refusing_proxy(status: u16) -> (u16, mpsc::Receiver<String>) {
    let (port, (sender, headers)) = (free_port(), mpsc::channel());
    let listener = TcpListener::bind(("127.0.0.1", port)).unwrap();
    std::thread::spawn(move || {
        for mut socket in listener.incoming().flatten() {
            for line in BufReader::new(&socket).lines().map_while(Result::ok).take_while(|line| !line.is_empty()) {
                let _ = line.strip_prefix("authorization: ").map(|value| sender.send(value.into()));
            }
            let _ = write!(socket, "HTTP/1.1 {status} No\r\nContent-Length: 0\r\n\r\n");
        }
    });
    (port, headers)
}

fn through(link: &Link, cli: &Cli) -> Cli {
    let mut far = cli.with_programs(&bin_dir());
    far.url = format!("ws://localhost:{}", link.port);
    far
}

#[test]
fn a_password_is_decoded_for_the_proxy_and_never_printed() {
    let (port, headers) = refusing_proxy(401);
    let url = |port| format!("ws://desk:p%40ss-secret@127.0.0.1:{port}");
    let (guarded, down) = (url(port), url(free_port()));
    Cli::new(&guarded).deny("status", &["401", "user and password", "ws://***@127.0.0.1"]);
    assert_eq!(headers.recv().unwrap(), "Basic ZGVzazpwQHNzLXNlY3JldA==");

    for url in [&guarded, &down, &down.replace("ws:", "https:"), &down.replace("%40", "/")] {
        let cli = Cli::new(url);
        let lines = ["status", "--help", "status --help", "help status", "completions bash"].map(String::from);
        for line in
            lines.into_iter().chain([format!("status {url}"), format!("--ur={url} status"), format!("show {url}")])
        {
            let output = cli.run(&words(&line));
            let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
            assert!(!printed.is_empty() && !printed.contains("ss-secret"), "`{line}` said: {printed}");
        }
    }
    for url in [guarded, down] {
        let cli = Cli::new(&url);
        for service in ["pts", "sealer", "eraser"].map(|name| cli.spawn(&["--as", "bob", name, "serve"])) {
            eventually("the service says what it waits for", || service.log().contains("127.0.0.1"));
            assert!(!service.log().contains("secret"), "{}", service.log());
        }
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn an_application_that_logs_everything_gets_no_content_salt_or_pass() {
    struct Everything(std::sync::Mutex<String>);
    static LOG: Everything = Everything(std::sync::Mutex::new(String::new()));
    impl log::Log for Everything {
        fn enabled(&self, _: &log::Metadata) -> bool {
            true
        }
        fn log(&self, record: &log::Record) {
            let line = format!("{}\n", record.args());
            self.0.lock().unwrap().push_str(&line);
        }
        fn flush(&self) {}
    }
    let node = Node::dev_with(&["--members-only"]);
    node.cli().submit(&unique("content"));
    log::set_logger(&LOG).unwrap();
    log::set_max_level(log::LevelFilter::Trace);
    let chain = Chain::connect(&node.url()).await.unwrap().presenting(dev::account("bob").unwrap());
    let id = chain.finalized().await.unwrap().record(0).await.unwrap().state.content().unwrap();
    let content = chain.get_content(&id).await.unwrap().unwrap();
    chain.put_contents(std::slice::from_ref(&content)).await.unwrap();
    log::set_max_level(log::LevelFilter::Off);

    let logged = LOG.0.lock().unwrap();
    assert!(logged.contains("recv: "), "the socket's own trace is not there");
    assert!(
        ![&content.bytes[..], &content.salt.0, b"CDEdit pass, version 1"]
            .iter()
            .any(|it| contains(logged.as_bytes(), it))
    );
}

#[test]
fn a_tunnel_on_another_port_works_and_a_refusal_names_the_host_check() {
    let source = Node::dev();
    let mut node = Node::follower(&source, &[]);
    node.start();
    assert_eq!(through(&Link::through(node.rpc_port(), |_| {}), &node.cli()).get("status")["records"], 0);

    let renaming = Link::through(node.rpc_port(), |bytes| {
        if let Some(at) = memchr::memmem::find(bytes, b"Host: localhost") {
            bytes[at..at + 15].copy_from_slice(b"Host: node.test");
        }
    });
    let refusal = through(&renaming, &node.cli()).refused(&["status"]);
    assert!(refusal.contains("403") && refusal.contains("`Host: localhost`") && !refusal.contains("Start one"));
}

#[test]
fn a_large_content_goes_on_where_its_link_broke() {
    const SIZE: usize = 2 << 20;
    let (node, cli) = chain_with_keys(&["charlie"]);
    let link = Link::to(node.rpc_port(), 1_000_000);
    let (far, content) = (through(&link, &cli), [noise(SIZE), b"\0 Ada Lovelace".into()].concat());
    cli.file("large", &content);
    for line in ["--as bob submit large --policy dpo --readers dpo", "--as charlie find 'ada lovelace' --out copy"]
    {
        let (start, mut command) = (link.carried(), far.spawn(&words(line)));
        eventually("most of it has passed", || link.carried() - start > SIZE);
        link.cut();
        command.succeed();
        assert!(link.carried() - start < 2 * SIZE, "`{line}` took {} bytes", link.carried() - start);
    }
    assert_eq!(files_with(&cli.dir().join("copy"), &content).len(), 1);
    assert!(cli.ok(&words("--as charlie cat 0")).stdout == content);
    assert_eq!(cli.get("--as dave find lovelace")["unsearched"], json!([0]));
    let id = cli.get("show 0")["content_id"].take();
    assert_eq!(node.try_rpc("cdedit_getPiece", json!([id, 0])).unwrap_err()["code"], 7006);
}

#[test]
#[ignore = "takes four minutes: scripts/drills"]
fn drill_a_large_content_over_a_slow_link() {
    let speed = setting("CDEDIT_LINK_SPEED", 100_000) as u32;
    let source = Node::dev_with(&["--out-peers", "0"]);
    let (cli, content) = (source.cli(), noise(4 << 20));
    let (peer, _link) = source.follower_behind(speed);
    let link = Link::to(source.rpc_port(), speed);
    let far = through(&link, &cli);
    let timed = |what: &str, work: &dyn Fn()| {
        let start = Instant::now();
        work();
        println!("{what} 4 MiB at {speed} B/s: {:.0?}", start.elapsed());
    };
    timed("Submitting", &|| drop(far.submit(&content)));
    timed("Replicating", &|| drop(peer.file_of(&content)));
    timed("Reading", &|| assert!(far.cat("0") == content));

    // This takes longer than a command waits for a replica that is not on its way.
    drop(peer);
    std::fs::remove_file(source.file_of(&content)).unwrap();
    let (slower, _link) = source.follower_behind(speed / 2);
    cli.get_all(
        &["--name near".into(), format!("{} --name far", slower.peer_id())]
            .map(|it| format!("--as alice ca node add {it}")),
    );
    cli.get(&format!("--as bob submit {} --policy dpo", cli.file("next", noise(4 << 20))));
}

#[test]
#[ignore = "takes two minutes: scripts/drills"]
fn drill_a_link_that_falls_silent_ends_the_command() {
    use std::sync::atomic::{AtomicBool, Ordering};
    static IS_DEAD: AtomicBool = AtomicBool::new(false);
    let node = Node::dev();
    let link = Link::through(node.rpc_port(), |bytes| {
        IS_DEAD.fetch_or(memchr::memmem::find(bytes, b"specVersion").is_some(), Ordering::SeqCst);
        while IS_DEAD.load(Ordering::SeqCst) {
            std::thread::park();
        }
    });
    through(&link, &node.cli()).deny("status", &["lost the connection"]);
}
