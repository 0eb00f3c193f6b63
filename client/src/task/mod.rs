//! Timers and tasks: Tokio's, or in Wasm those of the `Clock` that the host installs.

#[cfg_attr(target_family = "wasm", path = "hosted.rs")]
#[cfg_attr(not(target_family = "wasm"), path = "tokio.rs")]
mod platform;

pub use self::platform::*;
pub(crate) use web_time::Instant;

use futures::{FutureExt, future::RemoteHandle};
use std::{
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

/// Runs `work` beside the caller, until it ends or the result is dropped.
pub(crate) fn spawn<T: Send + 'static>(work: impl Future<Output = T> + Send + 'static) -> RemoteHandle<T> {
    let (task, result) = work.remote_handle();
    detach(task.boxed());
    result
}

/// `None` if the time is up first.
pub(crate) async fn timeout<T>(limit: Duration, work: impl Future<Output = T>) -> Option<T> {
    tokio::select! {
        biased;
        result = work => Some(result),
        () = sleep(limit) => None,
    }
}

pub(crate) async fn sleep_until(deadline: Instant) {
    sleep(deadline.saturating_duration_since(Instant::now())).await
}

/// No lock of this crate guards anything that a panic could leave half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
