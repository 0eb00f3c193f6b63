//! A command's time and memory, and the rows that the benchmarks import.

use crate::{
    commands::{POLICY, seconds},
    harness::{Cli, isolated},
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

/// Writes a file of short rows. The dates of every second one are long past.
pub fn rows_file(cli: &Cli, rows: usize, holder: impl Fn(usize) -> String) -> &'static str {
    let left = |row| format!("{}-{:02}-{:02}", [1990, 2090][row % 2] + row % 10, 1 + row % 12, 1 + row % 28);
    let lines: String = (0..rows).map(|row| format!("{row:05},meter,{},{}\n", holder(row), left(row))).collect();
    cli.file("rows.csv", format!("serial,kind,holder,left\n{lines}"))
}

/// Imports short rows as Bob's mutable records. The time runs until all are sealed.
pub fn import(cli: &Cli, rows: usize, holder: impl Fn(usize) -> String) -> Value {
    import_file(cli, rows_file(cli, rows, holder), &["--as", "bob"])
}

pub fn import_file(cli: &Cli, file: &str, options: &[&str]) -> Value {
    eprintln!("Importing {}", options.join(" "));
    let mut figures = Value::Null;
    let seconds = seconds(|| {
        figures = cost(cli, &[&["import", file, "--policy", POLICY], options].concat());
        wait_until(|| cli.json(&["status"])["unsealed"] == 0);
    });
    figures["seconds"] = seconds.into();
    figures
}

/// The harness would not wait long enough for a released program.
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    while !condition() {
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
}

/// The room that it takes on the disk, in whole blocks.
pub fn disk_megabytes(path: &std::path::Path) -> f64 {
    let output = isolated("du").arg("-sk").arg(path).output().expect("du is installed");
    let kibibytes = String::from_utf8_lossy(&output.stdout).split('\t').next().and_then(|size| size.parse().ok());
    kibibytes.map(|kibibytes: f64| kibibytes * 1024.0 / 1e6).expect("du prints a size")
}

pub fn household(row: usize) -> String {
    format!("household-{row}")
}

/// Two sets of figures by work and unit, and the second over the first.
pub fn print_side_by_side(headings: [impl std::fmt::Display; 2], [first, second]: [&Value; 2]) {
    println!("{:<40}{:>10}{:>10}{:>8}", "", headings[0], headings[1], "ratio");
    for (work, figures) in first.as_object().into_iter().flatten() {
        for (unit, figure) in figures.as_object().into_iter().flatten() {
            let (first, second) = (number(figure), number(&second[work][unit]));
            println!("{:<40}{first:>10.2}{second:>10.2}{:>8.2}", format!("{work}, {unit}"), second / first);
        }
    }
}
