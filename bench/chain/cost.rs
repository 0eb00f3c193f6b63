//! A command's time and memory, and the rows that the benchmarks import.

use crate::{
    commands::{POLICY, seconds},
    harness::{Cli, eventually, isolated},
    number,
};
use serde_json::{Value, json};

/// A command's time, its peak memory as GNU time reports it, and what it printed.
pub fn run(cli: &Cli, args: &[&str]) -> (Value, Value) {
    let (inner, mut command) = (cli.command(&[&["--json"], args].concat()), isolated("/usr/bin/time"));
    command.args(["-f", "%M"]).arg(inner.get_program()).args(inner.get_args()).current_dir(cli.dir());
    command.envs(inner.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let mut output = None;
    let seconds = seconds(|| output = command.output().ok());
    let output = output.expect("GNU time is installed");
    let notices = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{notices}");
    let kibibytes: f64 = notices.lines().last().and_then(|line| line.parse().ok()).expect("time prints a size");
    let printed = serde_json::from_slice(&output.stdout).unwrap_or_default();
    (json!({ "seconds": seconds, "megabytes": kibibytes * 1024.0 / 1e6 }), printed)
}

pub fn cost(cli: &Cli, args: &[&str]) -> Value {
    run(cli, args).0
}

/// Imports short rows as Bob's mutable records, and then waits until all are sealed.
pub fn import(cli: &Cli, rows: usize, holder: impl Fn(usize) -> String) -> Value {
    eprintln!("Importing {rows} rows");
    let lines: String = (0..rows).map(|row| format!("{row:05},meter,{}\n", holder(row))).collect();
    let file = cli.file("rows.csv", format!("serial,kind,holder\n{lines}"));
    let cost = cost(cli, &["--as", "bob", "import", file, "--policy", POLICY]);
    eventually("all is sealed", || cli.json(&["show", &(rows - 1).to_string()])["block"].is_u64());
    cost
}

pub fn household(row: usize) -> String {
    format!("household-{row}")
}

/// Two sets of figures by work and unit, and the second over the first.
pub fn print_side_by_side(headings: [impl std::fmt::Display; 2], [first, second]: [&Value; 2]) {
    println!("{:<32}{:>10}{:>10}{:>8}", "", headings[0], headings[1], "ratio");
    for (work, figures) in first.as_object().into_iter().flatten() {
        for (unit, figure) in figures.as_object().into_iter().flatten() {
            let (first, second) = (number(figure), number(&second[work][unit]));
            println!("{:<32}{first:>10.2}{second:>10.2}{:>8.2}", format!("{work}, {unit}"), second / first);
        }
    }
}
