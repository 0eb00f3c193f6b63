//! What a user who passes no option is kept from: leaks, losses and false proof.

mod copies;
mod holds;
mod keys;
mod proof;
mod rollback;
mod slips;
mod stoppages;

use super::*;

/// A chain with no development secret and one validator, which is listed. One home has all its accounts: `ca`, the
/// owner `clinic`, and `dpo`, a modifier with a key for `dpo` and `staff`.
struct Live {
    _services: [Process; 2],
    node: Node,
    cli: Cli,
}

impl Live {
    fn start() -> Self {
        let mut node = Node::new(&[]);
        let cli = node.cli();
        let [ca, validator, ..] = ["ca", "validator", "tokens", "sealer", "clinic", "dpo"]
            .map(|name| cli.get(&format!("account new {name}"))["address"].as_str().unwrap().to_owned());
        let run = |line: String| {
            let output = run_to_end(share_wasm_cache(binary("cdedit-node").args(words(&line))));
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            String::from_utf8(output.stdout).unwrap()
        };
        let keys = run(format!("session-keys --base-path {} --id acme", node.base_path().display()));
        let spec = node.dir().join("acme.json").display().to_string();
        run(format!(
            "new-chain --id acme --name Acme --ca {ca} --out {spec} --validator {validator}:{}",
            keys.trim()
        ));
        node.args = vec!["--chain".into(), spec, "--validator".into()];
        node.start();
        node.wait_until_ready();

        let key = cli.get("pts init")["key"].as_str().unwrap().to_owned();
        cli.get_all(
            &[
                "init",
                &format!("set-service tokens {key} --fund 1000"),
                "register sealer --sealer --fund 1000",
                "register clinic --owner --fund 1000",
                "register dpo --modifier 1B --fund 1000",
                "node add --name north",
            ]
            .map(|step| format!("--as ca ca {step}")),
        );
        cli.get("--as ca ca issue-key dpo --attributes dpo,staff");
        let services = ["--as tokens pts serve", "--as sealer sealer serve"].map(|line| cli.spawn(&words(line)));
        Self { _services: services, node, cli }
    }
}

/// What a command that succeeds prints, and its notices.
#[track_caller]
fn said(cli: &Cli, line: &str) -> String {
    let output = cli.ok(&words(line));
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

/// The first `cdedit` command in a text, less that word.
#[track_caller]
fn advice_in(text: &str) -> &str {
    let (_, command) = text.split_once("cdedit ").unwrap_or_else(|| panic!("no advice in: {text}"));
    command.split(['`', '\n']).next().unwrap()
}

fn field(cli: &Cli, record: u64, name: &str) -> Value {
    cli.get(&format!("show {record}"))[name].take()
}
