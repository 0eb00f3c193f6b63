//! Four validators with no development secret, set up by the operator's guide.

use super::guide::{Operator, values};
use crate::harness::*;
use codec::Decode;
use serde_json::json;
use std::time::{Duration, Instant};

pub struct Validator {
    pub node: Node,
    pub operator: Operator,
    pub account: String,
    keys: String,
    pub peer: String,
    pub address: String,
}

impl Validator {
    pub fn new() -> Self {
        let node = Node::new(&[]);
        let mut operator = Operator::at(&node);
        operator.set("BASE", node.base_path().display());
        operator.set("LISTEN", node.listen_address());
        let printed = operator.follow("Make each validator's keys", 0);
        let [account, keys, peer] = ["5", "0x", "12D3"].map(|prefix| values(&printed, prefix).pop().unwrap());
        Self { address: format!("{}/p2p/{peer}", node.listen_address()), node, operator, account, keys, peer }
    }

    pub fn start(&mut self, ca: &Operator, network: &[String]) {
        self.node.kill();
        ca.send("acme.json", &self.operator);
        let peers: Vec<_> = network.iter().filter(|peer| **peer != self.address).cloned().collect();
        self.operator.set("PEERS", peers.join(" "));
        let mut command = self.operator.daemon("Start the validators", 0);
        // Whatever the default, no test sends anything beyond loopback.
        command.arg("--no-mdns");
        self.node.start_as(command);
    }
}

pub struct Consortium {
    pub services: [Process; 2],
    _service_operator: Operator,
    pub validators: Vec<Validator>,
    pub ca: Operator,
    /// A client of the first validator.
    pub owner: Operator,
    /// A client of the second.
    modifier: Operator,
}

impl Consortium {
    pub fn set_up() -> Self {
        let net = Self::unlisted(|_, network| network.into());
        net.ca.follow("List the nodes", 0);
        net
    }

    /// All but the list of nodes. `named` picks each validator's peers from the addresses of all.
    pub fn unlisted(named: impl Fn(usize, &[String]) -> Vec<String>) -> Self {
        let mut validators: Vec<_> = (0..4).map(|_| Validator::new()).collect();
        let [mut ca, owner, modifier, services] = [0, 0, 1, 1].map(|index| Operator::at(&validators[index].node));
        ca.set("CA", &values(&ca.follow("Make the chain spec", 0), "5")[0]);
        for (number, validator) in (1..).zip(&validators) {
            ca.set(&format!("ADDRESS{number}"), &validator.account);
            ca.set(&format!("KEYS{number}"), &validator.keys);
            ca.set(&format!("PEER{number}"), &validator.peer);
        }
        ca.follow("Make the chain spec", 1);
        let network: Vec<_> = validators.iter().map(|validator| validator.address.clone()).collect();
        validators.iter_mut().enumerate().for_each(|(nth, validator)| validator.start(&ca, &named(nth, &network)));
        validators.iter().for_each(|validator| validator.node.wait_until_ready());

        let printed = services.follow("Make the services' accounts", 0);
        ca.set("TOKENS", &values(&printed, "5")[0]);
        ca.set("BLOCKS", &values(&printed, "5")[1]);
        ca.set("TOKEN_KEY", values(&printed, "0x").last().unwrap());
        ca.follow("Open the ledger", 0);
        let log = services.cli.dir().join("services.log");
        let processes = [0, 1].map(|index| Process::spawn(&mut services.daemon("Run the services", index), &log));

        for (member, name) in [(&owner, "owner"), (&modifier, "modifier")] {
            ca.set(&name.to_uppercase(), member.cli.json(&["account", "new", name])["address"].as_str().unwrap());
        }
        ca.follow("Admit members", 0);
        ca.send("modifier.key", &modifier);
        modifier.follow("Admit members", 1);
        Self { services: processes, _service_operator: services, validators, ca, owner, modifier }
    }

    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.validators.iter().map(|validator| &validator.node)
    }

    /// Where the validators are reached.
    pub fn addresses(&self) -> Vec<String> {
        self.validators.iter().map(|validator| validator.address.clone()).collect()
    }

    /// Has the CA list a node.
    pub fn list(&self, node: &Validator, name: &str) {
        self.ca.cli.ok(&["--as", "ca", "ca", "node", "add", &node.peer, "--name", name]);
    }

    /// Submits record 0, and returns once all four validators hold it.
    pub fn submit(&self, content: &[u8]) {
        let cli = &self.owner.cli;
        cli.ok(&["--as", "owner", "submit", cli.file("content", content), "--policy", "dpo", "--replicas", "4"]);
    }

    pub fn edit(&self, content: &[u8]) {
        let cli = &self.modifier.cli;
        cli.ok(&["--as", "modifier", "edit", "0", cli.file("content", content)]);
    }

    /// Edits record 0, and checks that the first `running` nodes have only its new content.
    pub fn assert_edit_reaches(&self, running: usize, old: &[u8], new: &[u8]) {
        self.edit(new);
        for node in self.nodes().take(running) {
            node.wait_until_level_with(&self.validators[1].node, 0);
            node.assert_no_trace_of(old);
            assert_eq!(self.read_at(node, "0"), new);
        }
    }

    /// A record's content, as its owner reads it from a node.
    pub fn read_at(&self, node: &Node, record: &str) -> Vec<u8> {
        self.owner.cli.ok(&["--as", "owner", "--url", &node.url(), "cat", record]).stdout
    }

    /// The keys that vote on finality, as of the finalized block.
    fn voters(&self) -> Vec<[u8; 32]> {
        let node = &self.validators[0].node;
        let finalized = node.rpc("chain_getFinalizedHead", json!([]));
        let answer = node.rpc("state_call", json!(["GrandpaApi_grandpa_authorities", "0x", finalized]));
        let encoded = hex::decode(&answer.as_str().unwrap()[2..]).unwrap();
        Vec::<([u8; 32], u64)>::decode(&mut &encoded[..]).unwrap().into_iter().map(|(key, _)| key).collect()
    }
}

#[test]
fn the_guide_makes_a_network_that_erases_everywhere_and_outlives_a_validator() {
    let mut net = Consortium::set_up();
    let [first, second, third, fourth] = ["first", "second", "third", "fourth"].map(unique);
    net.submit(&first);
    for node in net.nodes() {
        assert_eq!(files_with(&node.store_path(), &first).len(), 1, "--replicas 4 returned early");
        assert_eq!(net.read_at(node, "0"), first);
    }
    net.assert_edit_reaches(4, &first, &second);
    assert!(net.ca.follow("Monitor", 0).contains("erased"));

    let reader = Operator::at(&net.validators[3].node);
    net.ca.set("READER", reader.cli.json(&["account", "new", "reader"])["address"].as_str().unwrap());
    net.ca.follow("Keep a record private", 0);
    net.ca.send("owner.key", &net.owner);
    net.ca.send("reader.key", &reader);
    let chart = unique("chart");
    net.owner.cli.file("chart.txt", &chart);
    net.owner.follow("Keep a record private", 1);
    net.validators[3].node.wait_until_level_with(&net.validators[0].node, 0);
    assert!(contains(reader.follow("Keep a record private", 2).as_bytes(), &chart));
    net.nodes().for_each(|node| node.assert_no_trace_of(&chart));

    let mut leaver = net.validators.pop().unwrap();
    let backup = leaver.node.dir().join("backup");
    leaver.operator.set("BACKUP", backup.display());
    leaver.operator.follow("Back up", 0);
    assert_eq!(files_with(&backup, &second).len(), 1);
    leaver.node.kill();
    std::fs::remove_dir_all(leaver.node.store_path()).unwrap();
    leaver.operator.follow("Restore", 0);
    leaver.node.file_of(&second);
    net.assert_edit_reaches(3, &second, &third);

    // A newcomer takes the dead validator's place.
    let founders = net.voters();
    let mut newcomer = Validator::new();
    newcomer.start(&net.ca, &net.addresses());
    newcomer.operator.set("NEWCOMER", &newcomer.account);
    net.ca.set("NEWCOMER", &newcomer.account);
    net.ca.set("NEWCOMER_PEER", &newcomer.peer);
    net.ca.set("LEAVER", leaver.account);
    net.ca.set("LEAVER_PEER", leaver.peer);
    net.ca.follow("Add a validator", 0);
    newcomer.node.wait_until_level_with(&net.validators[0].node, 0);
    assert!(newcomer.operator.cli.refused(&["validator", "set-keys"]).contains("session-keys --owner"));
    newcomer.operator.follow("Add a validator", 1);
    net.ca.follow("Add a validator", 2);
    net.ca.follow("Remove a validator", 0);
    eventually("the newcomer has replaced the leaver", || {
        let voters = net.voters();
        voters.len() == 4 && voters.iter().filter(|voter| founders.contains(voter)).count() == 3
    });

    leaver.operator.follow("Wipe a node that leaves", 0);
    leaver.operator.send("wiped.json", &net.ca);
    net.ca.follow("Wipe a node that leaves", 1);
    let receipt = net.owner.cli.json(&["--as", "owner", "receipt", "0", "--out", "receipt", "--wait", "2m"]);
    assert_eq!([&receipt["confirmed"], &receipt["wiped"]].map(|nodes| nodes.as_array().unwrap().len()), [4, 1]);

    // Without the first founder, finality needs the newcomer's vote.
    net.validators[0] = newcomer;
    net.assert_edit_reaches(3, &third, &fourth);
    eventually("the sealer has sealed the record", || net.modifier.cli.json(&["show", "0"])["block"] == 0);
}

/// Polls the validators' finalized heights and their files throughout each edit.
#[test]
#[ignore = "a measurement, which docs/performance.md quotes"]
fn time_from_finality_to_the_last_erasure() {
    let net = Consortium::set_up();
    let mut content = unique("version");
    net.submit(&content);
    let mut delays: Vec<Duration> = (0..20)
        .map(|_| {
            let files: Vec<_> = net.nodes().map(|node| node.file_of(&content)).collect();
            content = unique("version");
            // When each poll began, and the greatest finalized height that it saw.
            let mut polls = Vec::new();
            let erased = std::thread::scope(|scope| {
                let editing = scope.spawn(|| net.edit(&content));
                while files.iter().any(|file| file.exists()) {
                    polls.push((Instant::now(), net.nodes().map(Node::finalized).max().unwrap()));
                    assert!(polls[0].0.elapsed() < DEADLINE, "a node kept the old content");
                    std::thread::sleep(Duration::from_millis(10));
                }
                let erased = Instant::now();
                editing.join().unwrap();
                erased
            });
            let history = net.modifier.cli.json(&["history", "0"]);
            let height = history["versions"].as_array().unwrap().last().unwrap()["height"].as_u64().unwrap();
            // From the last moment at which no node had finalized the edit, so an upper bound.
            erased - polls.iter().rfind(|(_, finalized)| *finalized < height).unwrap().0
        })
        .collect();
    delays.sort();
    println!("finality to last erasure, 20 edits: median {:?}, longest {:?}", delays[10], delays[19]);
}
