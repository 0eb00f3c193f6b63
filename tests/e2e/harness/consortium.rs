//! Four validators with no development secret, set up by the operator's guide.

use super::{
    guide::{Operator, values},
    *,
};
use codec::Decode;
use serde_json::json;

pub struct Validator {
    pub node: Node,
    pub operator: Operator,
    pub account: String,
    pub keys: String,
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
    pub modifier: Operator,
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
    pub fn voters(&self) -> Vec<[u8; 32]> {
        let node = &self.validators[0].node;
        let finalized = node.rpc("chain_getFinalizedHead", json!([]));
        let answer = node.rpc("state_call", json!(["GrandpaApi_grandpa_authorities", "0x", finalized]));
        let encoded = hex::decode(&answer.as_str().unwrap()[2..]).unwrap();
        Vec::<([u8; 32], u64)>::decode(&mut &encoded[..]).unwrap().into_iter().map(|(key, _)| key).collect()
    }
}
