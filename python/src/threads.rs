//! Runs Rust's work on a pool of threads, with the interpreter's lock released.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The pool, and the process that owns its threads. A forked child has none of them, and would wait for ever
/// on rayon's global pool.
static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);

/// A panic becomes a `RuntimeError`, since `except Exception` would not catch PyO3's own.
pub fn run<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let pool = pool()?;
    py.detach(|| catch_unwind(AssertUnwindSafe(|| pool.install(work)))).map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        PyRuntimeError::new_err(format!("a bug in inkcurve: {}", cause.unwrap_or("no cause given")))
    })
}

/// Called under the interpreter's lock, so that no fork finds the mutex held.
fn pool() -> PyResult<&'static ThreadPool> {
    let mut slot = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    match *slot {
        Some((owner, pool)) if owner == std::process::id() => Ok(pool),
        _ => {
            let pool = ThreadPoolBuilder::new().build().map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
            Ok(slot.insert((std::process::id(), Box::leak(Box::new(pool)))).1)
        }
    }
}
