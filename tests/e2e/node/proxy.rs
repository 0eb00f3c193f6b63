//! The guide's proxy, in a real nginx with TLS and a password. `NGINX` names the program.

use crate::harness::guide::block_in;
use crate::harness::*;
use std::{fs, process::Command};

const PASSWORD: &str = "p@ss:w/rd";
const IN_A_URL: &str = "p%40ss:w%2Frd";

#[test]
#[ignore = "needs nginx: scripts/drills"]
fn drill_a_node_behind_nginx_with_tls_and_a_password() {
    // A development node would take any host's name.
    let author = Node::dev();
    let mut node = Node::follower(&author, &[]);
    node.start();
    node.wait_until_ready();
    let (scratch, [port, naive_port]) = (Scratch::new("nginx"), [free_port(), free_port()]);
    let folder = scratch.path().display().to_string();
    let shell = format!(
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=authority -keyout ca.key -out ca.crt
         openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=node -CA ca.crt -CAkey ca.key -keyout cdedit.key \
           -out cdedit.crt -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE
         echo \"desk:$(openssl passwd -6 '{PASSWORD}')\" > cdedit.passwd"
    );
    assert!(run_to_end(Command::new("sh").args(["-ec", &shell]).current_dir(&folder)).status.success());
    let server = |port: u16| {
        let guide = block_in("nginx", "Reach a node from elsewhere", 0).replace("/etc/nginx", &folder);
        guide.replace("443", &format!("127.0.0.1:{port}")).replace(":9944", &format!(":{}", node.rpc_port()))
    };
    let servers = server(port) + &server(naive_port).replace("Host localhost", "Host node.example");
    let temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(|it| format!("{it}_temp_path {it};"));
    let frame = "daemon off; master_process off; pid pid; events {} http { access_log access.log;";
    fs::write(scratch.path().join("nginx.conf"), format!("{frame} {} {servers} }}", temporary.concat())).unwrap();
    let mut nginx = Command::new(std::env::var_os("NGINX").unwrap_or("nginx".into()));
    nginx.args(["-p", &folder, "-c", "nginx.conf", "-e", "stderr"]);
    let mut nginx = Process::spawn(&mut nginx, &scratch.path().join("nginx.log"));
    eventually("nginx listens", || {
        nginx.assert_running();
        std::net::TcpStream::connect(("127.0.0.1", naive_port)).is_ok()
    });

    let cli = node.cli();
    let run = |url: &str, trusts: bool, args: &[&str]| {
        let mut command = cli.command(args);
        command.env("CDEDIT_URL", url).envs(trusts.then(|| ("SSL_CERT_FILE", scratch.path().join("ca.crt"))));
        let output = run_to_end(&mut command);
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(!said.contains("ss:w"), "{said}");
        if output.status.success() { Ok(output.stdout) } else { Err(said) }
    };
    let url = format!("wss://desk:{IN_A_URL}@127.0.0.1:{port}");
    let content = noise(4 << 20);
    run(&url, true, &["--as", "bob", "submit", cli.file("content", &content), "--policy", "dpo"]).unwrap();
    assert!(run(&url, true, &["cat", "0"]).unwrap() == content);
    assert_eq!(files_with(scratch.path(), &content).len(), 0);

    for (url, trusts, cure) in [
        (url.clone(), false, "SSL_CERT_FILE"),
        (url.replace("desk", "other"), true, "another user and password"),
        (url.replace("wss:", "ws:"), true, "Check the scheme"),
        (url.replace(&format!(":{port}"), &format!(":{naive_port}")), true, "`Host: localhost`"),
        (url.replace(&format!(":{port}"), &format!(":{}", node.rpc_port())), true, "no TLS of its own"),
    ] {
        let refusal = run(&url, trusts, &["status"]).unwrap_err();
        assert!(refusal.contains(cure) && !refusal.contains("Start one"), "{refusal}");
    }
    node.kill();
    assert!(run(&url, true, &["status"]).unwrap_err().contains("proxy does not reach the node"));
}
