//! A `cdedit-node` process.

use super::*;
use serde_json::{Value, json};
use std::{
    path::{Path, PathBuf},
    process::Command,
};

/// A node on free loopback ports. It keeps its ports, identity and files across restarts.
pub struct Node {
    process: Option<Process>,
    /// Its flags, apart from those for ports and paths. A change applies from the next start.
    pub args: Vec<String>,
    rpc_port: u16,
    p2p_port: u16,
    metrics_port: u16,
    node_key: String,
    dir: Scratch,
}

impl Node {
    /// A running `--dev` node that has finalized a block.
    pub fn dev() -> Self {
        Self::dev_with(&[])
    }

    /// As [`Node::dev`], with more flags.
    pub fn dev_with(args: &[&str]) -> Self {
        let mut node = Self::new(&[&["--dev"], args].concat());
        node.start();
        node.wait_until_ready();
        node
    }

    /// A node that is not running yet.
    pub fn new(args: &[&str]) -> Self {
        Self {
            process: None,
            args: args.iter().map(|arg| arg.to_string()).collect(),
            rpc_port: free_port(),
            p2p_port: free_port(),
            metrics_port: free_port(),
            node_key: hex::encode(rand::random::<[u8; 32]>()),
            dir: Scratch::new("node"),
        }
    }

    /// A full node of the development chain that will connect to `peer`. It is not running yet.
    pub fn follower(peer: &Node, args: &[&str]) -> Self {
        Self::new(&[&["--chain", "dev", "--reserved-nodes", &peer.address()], args].concat())
    }

    /// Starts the process, and waits until its RPC answers.
    pub fn start(&mut self) {
        assert!(self.process.is_none(), "the node is already running");
        let mut command = binary("cdedit-node");
        command.args(&self.args).arg("--base-path").arg(self.base_path());
        command.args(["--no-mdns", "--no-telemetry", "--node-key", &self.node_key]);
        command.args(["--listen-addr", &format!("/ip4/127.0.0.1/tcp/{}", self.p2p_port)]);
        command.args(["--rpc-port", &self.rpc_port.to_string()]);
        command.args(["--prometheus-port", &self.metrics_port.to_string()]);
        let mut process = Process::spawn(share_wasm_cache(&mut command), &self.log_path());
        eventually("the node's RPC answers", || {
            process.assert_running();
            self.try_rpc("system_name", json!([])).is_ok()
        });
        self.process = Some(process);
    }

    /// Waits until it has caught up and finalized a block.
    pub fn wait_until_ready(&self) {
        eventually("the node has caught up", || {
            let status = self.store_status();
            status["syncing"] == false && status["reconciled"] != 0
        });
    }

    /// `kill -9`.
    pub fn kill(&mut self) {
        self.process = None;
    }

    /// Shuts it down in good order.
    pub fn stop(&mut self) {
        self.process.take().expect("the node is running").terminate();
    }

    /// `kill -9`, then a start.
    pub fn restart(&mut self) {
        self.kill();
        self.start();
    }

    /// A command line with a fresh home that talks to this node.
    pub fn cli(&self) -> Cli {
        Cli::new(&self.url())
    }

    pub fn url(&self) -> String {
        format!("ws://127.0.0.1:{}", self.rpc_port)
    }

    /// Where other nodes reach it.
    pub fn address(&self) -> String {
        let key = self.dir.path().join("node-key");
        std::fs::write(&key, &self.node_key).unwrap();
        let output = binary("cdedit-node").args(["key", "inspect-node-key", "--file"]).arg(key).output().unwrap();
        format!("/ip4/127.0.0.1/tcp/{}/p2p/{}", self.p2p_port, String::from_utf8(output.stdout).unwrap().trim())
    }

    /// The folder with its base path and its log.
    pub fn dir(&self) -> &Path {
        self.dir.path()
    }

    pub fn base_path(&self) -> PathBuf {
        self.dir().join("base")
    }

    pub fn log_path(&self) -> PathBuf {
        self.dir().join("node.log")
    }

    /// Calls an RPC method, which must succeed.
    #[track_caller]
    pub fn rpc(&self, method: &str, params: Value) -> Value {
        match self.try_rpc(method, params) {
            Ok(result) => result,
            Err(error) => panic!("{method} failed: {error}"),
        }
    }

    /// Calls an RPC method. The error is JSON-RPC's error object, or a string if there was no answer.
    pub fn try_rpc(&self, method: &str, params: Value) -> Result<Value, Value> {
        rpc(self.rpc_port, method, params)
    }

    pub fn store_status(&self) -> Value {
        self.rpc("cdedit_storeStatus", json!([]))
    }

    pub fn finalized(&self) -> u64 {
        self.store_status()["finalized"].as_u64().unwrap()
    }

    /// The value of a Prometheus metric.
    pub fn metric(&self, name: &str) -> f64 {
        let page = http::request(self.metrics_port, "GET /metrics", "").unwrap();
        let line = page.lines().find(|line| line.split(['{', ' ']).next() == Some(name));
        line.unwrap_or_else(|| panic!("no metric {name}")).rsplit(' ').next().unwrap().parse().unwrap()
    }
}

/// Calls an RPC method on a loopback port.
pub fn rpc(port: u16, method: &str, params: Value) -> Result<Value, Value> {
    let call = json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params});
    let body = http::request(port, "POST /", &call.to_string()).map_err(|error| error.to_string())?;
    let mut answer: Value = serde_json::from_str(&body).map_err(|_| body)?;
    if answer["error"].is_null() { Ok(answer["result"].take()) } else { Err(answer["error"].take()) }
}

/// Lets all test nodes use one compiled runtime.
pub fn share_wasm_cache(command: &mut Command) -> &mut Command {
    command.env("CDEDIT_WASM_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("wasm-cache"))
}
