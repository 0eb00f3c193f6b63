//! A `cdedit-node` process.

use super::*;
use serde_json::{Value, json};
use std::{
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
    time::UNIX_EPOCH,
};

/// A node on free loopback ports. It keeps its ports, identity and files across restarts.
pub struct Node {
    process: Option<Process>,
    /// Its flags, apart from those for ports and paths. A change applies from the next start.
    pub args: Vec<String>,
    /// The folder with its binary. A change applies from the next start.
    pub programs: PathBuf,
    /// Whether other nodes can dial it. A change applies from the next start.
    pub listens: bool,
    /// Variables of its environment. A change applies from the next start.
    pub env: Vec<(&'static str, PathBuf)>,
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
        let mut node = Self::new(&[&["--dev", "--chain", dev_spec()], args].concat());
        node.start();
        node.wait_until_ready();
        node
    }

    /// A node that is not running yet.
    pub fn new(args: &[&str]) -> Self {
        Self {
            process: None,
            args: args.iter().map(|arg| arg.to_string()).collect(),
            programs: bin_dir(),
            listens: true,
            env: Vec::new(),
            rpc_port: free_port(),
            p2p_port: free_port(),
            metrics_port: free_port(),
            node_key: hex::encode(rand::random::<[u8; 32]>()),
            dir: Scratch::new("node"),
        }
    }

    /// A full node of the development chain that will connect to `peer`. It is not running yet.
    pub fn follower(peer: &Node, args: &[&str]) -> Self {
        Self::new(&[&["--chain", dev_spec(), "--reserved-nodes", &peer.address()], args].concat())
    }

    /// A running follower that reaches this node only over a link of so many bytes a second.
    pub fn follower_behind(&self, bytes_a_second: u32) -> (Self, Link) {
        let link = Link::to(self.p2p_port, bytes_a_second);
        let address = format!("/ip4/127.0.0.1/tcp/{}/p2p/{}", link.port, self.peer_id());
        let mut far = Self::new(&["--reserved-only", "--reserved-nodes", &address, "--chain"]);
        // On a live chain it learns no loopback address, and so no way round the link.
        far.args.push(far.live_spec());
        far.listens = false;
        far.start();
        (far, link)
    }

    /// A file with the development chain's genesis, as a chain that is no development chain.
    pub fn live_spec(&self) -> String {
        let (path, spec) = (self.dir().join("live.json"), std::fs::read_to_string(dev_spec()).unwrap());
        std::fs::write(&path, spec.replace("\"Development\"", "\"Live\"")).unwrap();
        path.display().to_string()
    }

    /// Alice's and Bob's nodes of the local chain, running and ready. Finality needs both.
    pub fn pair(args: &[&str]) -> [Self; 2] {
        let mut pair = ["--alice", "--bob"].map(|who| Self::new(&[&["--chain", "local", who], args].concat()));
        let addresses = pair.each_ref().map(Self::address);
        for (node, other) in pair.iter_mut().zip(addresses.into_iter().rev()) {
            node.args.extend(["--reserved-only".into(), "--reserved-nodes".into(), other]);
            node.start();
        }
        pair.iter().for_each(Self::wait_until_ready);
        pair
    }

    /// Starts the process, and waits until its RPC answers.
    pub fn start(&mut self) {
        self.start_as(self.command());
    }

    fn command(&self) -> Command {
        let mut command = binary_in(&self.programs, "cdedit-node");
        command.args(&self.args).arg("--base-path").arg(self.base_path());
        // The node has no QUIC, and passes over such an address.
        let address = if self.listens { self.listen_address() } else { "/ip4/127.0.0.1/udp/0/quic-v1".into() };
        command.args(["--no-mdns", "--node-key", &self.node_key, "--listen-addr", &address]);
        command
    }

    fn spawn(&self, mut command: Command) -> Process {
        assert!(self.process.is_none(), "the node is already running");
        command.args(["--no-telemetry", "--rpc-port", &self.rpc_port.to_string()]);
        command.args(["--prometheus-port", &self.metrics_port.to_string()]);
        // Or only root could list its sockets.
        command.env(cdedit_client::dumps::ALLOW, "1").envs(self.env.iter().cloned());
        Process::spawn(share_wasm_cache(&mut command), &self.log_path())
    }

    /// As [`Node::start`], for a command that lacks only the flags for RPC and metrics.
    pub fn start_as(&mut self, command: Command) {
        let mut process = self.spawn(command);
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

    /// Starts it, and waits until it ends of its own accord.
    pub fn run_to_end(&self) {
        let mut process = self.spawn(self.command());
        eventually("the node ends", || process.exit_status().is_some());
    }

    /// Runs a subcommand on its base path. The error is what it said in failing.
    pub fn subcommand(&self, chain: &str, args: &[&str]) -> Result<String, String> {
        let mut command = binary_in(&self.programs, "cdedit-node");
        command.args(args).args(["--chain", chain, "--base-path"]).arg(self.base_path());
        let output = run_to_end(share_wasm_cache(&mut command).current_dir(self.dir()));
        let text = |bytes| String::from_utf8(bytes).unwrap();
        if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
    }

    /// Another node with its key and flags, and no files. It is not running yet.
    pub fn twin(&self) -> Self {
        Self { args: self.args.clone(), node_key: self.node_key.clone(), ..Self::new(&[]) }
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

    pub fn rpc_port(&self) -> u16 {
        self.rpc_port
    }

    /// The IPv4 ports on which it listens, beside those that it was given.
    pub fn other_ports(&self) -> Vec<u16> {
        let ports = self.process.as_ref().expect("the node is running").listening_ports();
        ports.into_iter().filter(|port| ![self.rpc_port, self.p2p_port, self.metrics_port].contains(port)).collect()
    }

    /// Its largest resident size since it was started.
    #[allow(dead_code, reason = "the benchmarks use it")]
    pub fn peak_megabytes(&self) -> f64 {
        let process = self.process.as_ref().expect("the node is running");
        let status = std::fs::read_to_string(process.proc_path().join("status")).unwrap();
        let kibibytes = status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap();
        kibibytes.parse::<f64>().unwrap() * 1024.0 / 1e6
    }

    /// Where other nodes reach it.
    pub fn address(&self) -> String {
        format!("{}/p2p/{}", self.listen_address(), self.peer_id())
    }

    /// A file with its node key, written anew.
    pub fn key_file(&self) -> PathBuf {
        let key = self.dir.path().join("node-key");
        std::fs::write(&key, &self.node_key).unwrap();
        key
    }

    pub fn peer_id(&self) -> String {
        let key = self.key_file();
        let output = binary("cdedit-node").args(["key", "inspect-node-key", "--file"]).arg(key).output().unwrap();
        String::from_utf8(output.stdout).unwrap().trim().into()
    }

    pub fn listen_address(&self) -> String {
        format!("/ip4/127.0.0.1/tcp/{}", self.p2p_port)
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

    pub fn log(&self) -> String {
        String::from_utf8_lossy(&std::fs::read(self.log_path()).unwrap()).into_owned()
    }

    /// The one file under its base path that has `content`, once there is one.
    #[track_caller]
    pub fn file_of(&self, content: &[u8]) -> PathBuf {
        eventually_some("the node has one file with the content", || {
            let [file] = files_with(&self.store_path(), content).try_into().ok()?;
            Some(file).filter(|file: &PathBuf| file.extension().is_none())
        })
    }

    /// The id under which it stores `content`.
    #[track_caller]
    pub fn id_of(&self, content: &[u8]) -> String {
        format!("0x{}", self.file_of(content).file_name().unwrap().display())
    }

    /// The folder of its one chain.
    pub fn chain_path(&self) -> PathBuf {
        std::fs::read_dir(self.base_path().join("chains")).unwrap().next().unwrap().unwrap().path()
    }

    pub fn store_path(&self) -> PathBuf {
        self.chain_path().join("content")
    }

    /// Waits until it has done every erasure that `other` has finalized by now, and lacks `missing` items.
    #[track_caller]
    pub fn wait_until_level_with(&self, other: &Node, missing: u64) {
        let height = other.finalized();
        eventually("the node is level with the other", || {
            let status = self.store_status();
            status["syncing"] == false
                && status["reconciled"].as_u64() >= Some(height)
                && status["missing"] == missing
        });
    }

    /// Panics if any of its files, the log included, has `content`.
    #[track_caller]
    pub fn assert_no_trace_of(&self, content: &[u8]) {
        assert_eq!(files_with(self.dir(), content), [] as [PathBuf; 0]);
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
        let call = json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params});
        let mut answer = self.post(&call)?;
        if answer["error"].is_null() { Ok(answer["result"].take()) } else { Err(answer["error"].take()) }
    }

    /// Sends any JSON to the RPC server.
    pub fn post(&self, request: &Value) -> Result<Value, String> {
        let body =
            http::request(self.rpc_port, "POST /", &request.to_string()).map_err(|error| error.to_string())?;
        serde_json::from_str(&body).map_err(|_| body)
    }

    pub fn store_status(&self) -> Value {
        self.rpc("cdedit_storeStatus", json!([]))
    }

    pub fn finalized(&self) -> u64 {
        self.store_status()["finalized"].as_u64().unwrap()
    }

    /// The height of its best block.
    pub fn best(&self) -> u64 {
        u64::from_str_radix(&self.rpc("chain_getHeader", json!([]))["number"].as_str().unwrap()[2..], 16).unwrap()
    }

    /// The value of a Prometheus metric.
    pub fn metric(&self, name: &str) -> f64 {
        self.try_metric(name).unwrap_or_else(|| panic!("no metric {name}"))
    }

    /// `None` for one that has counted nothing yet.
    pub fn try_metric(&self, name: &str) -> Option<f64> {
        metric_at(self.metrics_port, name)
    }
}

/// The development chain's spec with its genesis state built, which saves each start from compiling
/// the runtime to build it. It is made once for each `cdedit-node` binary.
pub fn dev_spec() -> &'static str {
    static SPEC: LazyLock<String> = LazyLock::new(|| {
        let built = bin_dir().join("cdedit-node").metadata().and_then(|file| file.modified());
        let built = built.expect("cdedit-node is built").duration_since(UNIX_EPOCH).unwrap().as_nanos();
        let path = format!("{}/dev-{built}.json", env!("CARGO_TARGET_TMPDIR"));
        if !Path::new(&path).exists() {
            let spec = run_to_end(binary("cdedit-node").args(["export-chain-spec", "--chain", "dev", "--raw"]));
            assert!(spec.status.success(), "{}", String::from_utf8_lossy(&spec.stderr));
            let partial = format!("{path}.{}", std::process::id());
            std::fs::write(&partial, spec.stdout).and_then(|()| std::fs::rename(&partial, &path)).unwrap();
        }
        path
    });
    &SPEC
}

/// Lets all test nodes use one compiled runtime.
pub fn share_wasm_cache(command: &mut Command) -> &mut Command {
    command.env("CDEDIT_WASM_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("wasm-cache"))
}
