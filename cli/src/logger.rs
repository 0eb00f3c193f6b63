//! Shows the library's notices on standard error.

use crate::output;
use cdedit_client::dates::Date;
use log::{Level, LevelFilter, Log, Metadata, Record};

struct Logger {
    dated: bool,
}

/// With `dated`, each line starts with the time.
pub fn install(dated: bool) {
    if log::set_boxed_logger(Box::new(Logger { dated })).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

impl Log for Logger {
    /// Other crates stay silent: the RPC client could quote content.
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("cdedit")
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            let time = if self.dated { format!("{} ", Date::now()) } else { String::new() };
            let level = if record.level() <= Level::Warn { "warning: " } else { "" };
            output::note(&format!("{time}{level}{}", record.args()));
        }
    }

    fn flush(&self) {}
}
