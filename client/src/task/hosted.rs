//! On the one thread of a Wasm host, which a page shares with its user.

use super::{Instant, lock};
use futures::future::BoxFuture;
use std::{
    sync::{Mutex, OnceLock},
    time::Duration,
};

/// How long computations keep the thread before its other work gets a turn.
const TURN: Duration = Duration::from_millis(50);

static CLOCK: OnceLock<Box<dyn Clock>> = OnceLock::new();
static TURN_START: Mutex<Option<Instant>> = Mutex::new(None);

/// The host's event loop.
pub trait Clock: Send + Sync {
    /// Ends after `time`. With none, it ends as soon as the host's other work has had a turn.
    fn sleep(&self, time: Duration) -> BoxFuture<'static, ()>;

    /// Runs a task to its end.
    fn spawn(&self, task: BoxFuture<'static, ()>);
}

/// Must be called before anything connects. A later call changes nothing.
pub fn install_clock(clock: impl Clock + 'static) {
    CLOCK.get_or_init(|| Box::new(clock));
}

fn clock() -> &'static dyn Clock {
    CLOCK.get().expect("the host installs a clock first").as_ref()
}

/// Ends after `time`.
pub async fn sleep(time: Duration) {
    clock().sleep(time).await
}

pub(crate) fn detach(task: BoxFuture<'static, ()>) {
    clock().spawn(task);
}

/// Lets the page answer its user, if it has not had a turn for a while.
pub(crate) async fn give_way() {
    if lock(&TURN_START).is_none_or(|start| start.elapsed() > TURN) {
        sleep(Duration::ZERO).await;
        *lock(&TURN_START) = Some(Instant::now());
    }
}

pub(crate) async fn compute<T>(work: impl FnOnce() -> T) -> T {
    give_way().await;
    work()
}

pub(crate) async fn compute_each<T, U>(items: Vec<T>, work: impl Fn(T) -> U) -> Vec<U> {
    let mut results = Vec::with_capacity(items.len());
    for item in items {
        give_way().await;
        results.push(work(item));
    }
    results
}
