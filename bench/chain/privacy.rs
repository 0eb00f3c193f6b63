//! What it costs to keep records private.

use crate::{
    commands::{POLICY, seconds},
    harness::{Cli, Node, eventually},
    number,
};
use cdedit_client::{Chain, Home};
use futures::{StreamExt, TryStreamExt, stream};
use serde_json::{Value, json};

const ROWS: u64 = 5_000;
const READERS: &str = "nurse and ward-7";
/// How many reads are under way at once.
const READS: usize = 16;

pub fn measure() -> Value {
    json!({ "rows": ROWS, "public": ledger_with(&[]), "private": ledger_with(&["--readers", READERS]) })
}

pub fn print(report: &Value) {
    println!("{:<22}{:>10}{:>10}{:>8}", format!("{ROWS} rows, seconds"), "public", "private", "ratio");
    for work in ["import", "read back"] {
        let [public, private] = ["public", "private"].map(|kind| number(&report[kind][work]));
        println!("{work:<22}{public:>10.2}{private:>10.2}{:>8.2}", private / public);
    }
}

fn ledger_with(options: &[&str]) -> Value {
    eprintln!("Importing {ROWS} rows {}", options.join(" "));
    let node = Node::dev();
    let cli = node.cli();
    cli.ok(&["--as", "alice", "ca", "issue-key", "dave", "--read-only", "--attributes", "nurse,ward-7"]);
    let lines: String = (0..ROWS).map(|row| format!("{row},household-{row}\n")).collect();
    let file = cli.file("rows.csv", format!("serial,holder\n{lines}"));
    let import =
        seconds(|| drop(cli.ok(&[&["--as", "bob", "import", file, "--policy", POLICY], options].concat())));
    eventually("all is sealed", || {
        cli.json(&["list", "--from", &(ROWS - 1).to_string()])["records"][0]["block"].is_u64()
    });
    let runtime = tokio::runtime::Runtime::new().expect("threads can start");
    json!({ "import": import, "read back": seconds(|| runtime.block_on(read_back(&cli)).expect("a reader reads")) })
}

/// Connects, and reads every record as a member who is not its owner.
async fn read_back(cli: &Cli) -> cdedit_client::Result<()> {
    let home = Home::new(cli.home());
    let reader = home.reader(&home.presenting("dave", &Chain::connect(&cli.url).await?));
    let rows: Vec<_> =
        stream::iter(0..ROWS).map(|record| reader.read(record)).buffered(READS).try_collect().await?;
    let serial = |row: &Vec<u8>| serde_json::from_slice::<Value>(row).ok()?["serial"].as_str()?.parse().ok();
    let mut serials: Vec<Option<u64>> = rows.iter().map(serial).collect();
    serials.sort();
    assert!(serials.into_iter().eq((0..ROWS).map(Some)), "each row comes back once");
    Ok(())
}
