//! Edits beside transfers, and one token beside many.

use crate::{commands, execution, number};
use serde_json::{Value, json};

/// `quick` leaves out the comparison of tokens.
pub fn measure(quick: bool) -> Value {
    let (node, cli) = execution::archive_node();
    execution::take_over_sealing(&cli);
    let runtime = tokio::runtime::Runtime::new().expect("threads can start");
    if !quick {
        eprintln!("Sealing {} ledger blocks", commands::MOST_EDITS);
        runtime.block_on(execution::seal_blocks(&node, commands::MOST_EDITS)).expect("blocks are sealed");
    }
    eprintln!("Timing block execution");
    let ms = runtime.block_on(execution::measure(&node)).expect("the calls succeed");
    eprintln!("Timing commands");
    json!({
        "edits_per_transfer": ms.transfer / ms.edit,
        "batched_edits_per_transfer": ms.transfer / ms.batched_edit,
        "per_second": {
            "transfers": 1e3 / ms.transfer,
            "edits": 1e3 / ms.edit,
            "batched_edits": 1e3 / ms.batched_edit,
            "submissions": 1e3 / ms.submission,
        },
        "command_seconds": commands::single(&cli),
        "n_times": (!quick).then(|| commands::n_times(&cli)),
    })
}

pub fn print(report: &Value) {
    let row = |name: &str, digits: usize, figure: &Value| println!("{name:<32}{:>10.digits$}", number(figure));
    for kind in ["transfers", "edits", "batched_edits", "submissions"] {
        row(&format!("{kind} a second"), 0, &report["per_second"][kind]);
    }
    for ratio in ["edits_per_transfer", "batched_edits_per_transfer"] {
        row(ratio, 2, &report[ratio]);
    }
    for command in ["submit", "edit"] {
        row(&format!("`cdedit {command}`, seconds"), 1, &report["command_seconds"][command]);
    }
    let Some(rows) = report["n_times"].as_array() else { return };
    println!("Seconds at the command line\n  target     n  n one-time tokens  one n-times token");
    for row in rows {
        let (target, n) = (row["target"].as_str().unwrap_or_default(), number(&row["n"]));
        println!("  {target:<8}{n:>4}{:>19.1}{:>19.1}", number(&row["one_time"]), number(&row["n_times"]));
    }
}
