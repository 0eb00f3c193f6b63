//! Keeps a process's memory, which has keys and content, out of core dumps.

use std::io;

/// The environment variable with which one who debugs allows them.
pub const ALLOW: &str = "CDEDIT_DUMPABLE";

/// Makes this process undumpable, unless [`ALLOW`] is `1`. Other processes of its user cannot attach to it either.
///
/// A limit on the size of dumps would not do: the kernel ignores that where it pipes them to a program.
pub fn forbid() -> io::Result<()> {
    if std::env::var_os(ALLOW).is_some_and(|value| value == "1") {
        return Ok(());
    }
    #[cfg(target_os = "linux")]
    rustix::process::set_dumpable_behavior(rustix::process::DumpableBehavior::NotDumpable)?;
    #[cfg(not(target_os = "linux"))]
    rustix::process::setrlimit(
        rustix::process::Resource::Core,
        rustix::process::Rlimit { current: Some(0), maximum: Some(0) },
    )?;
    Ok(())
}
