//! On Tokio, with a thread for each core.

use futures::future::BoxFuture;
use rayon::prelude::*;

pub use tokio::time::sleep;

pub(crate) fn detach(task: BoxFuture<'static, ()>) {
    tokio::spawn(task);
}

/// Other tasks have threads of their own, so there is no turn to give them.
pub(crate) async fn give_way() {}

/// Runs a long computation where it holds up no other task.
pub(crate) async fn compute<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    match tokio::task::spawn_blocking(work).await.map_err(|failure| failure.try_into_panic()) {
        Ok(result) => result,
        Err(Ok(panic)) => std::panic::resume_unwind(panic),
        // The runtime is shutting down, and will drop this task too.
        Err(Err(_)) => std::future::pending().await,
    }
}

/// The same for each item, on all cores.
pub(crate) async fn compute_each<T: Send + 'static, U: Send + 'static>(
    items: Vec<T>,
    work: impl Fn(T) -> U + Send + Sync + 'static,
) -> Vec<U> {
    compute(move || items.into_par_iter().map(work).collect()).await
}
