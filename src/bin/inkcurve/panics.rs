//! Makes a panic the failure of one page, so that a bug does not end a night's batch.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;

use anyhow::{Result, anyhow};

use crate::workers::lock;

/// Where and why the latest panic happened. It may have been on another thread than the one that catches it.
static LATEST: Mutex<String> = Mutex::new(String::new());

/// Keeps panics off the screen, unless a backtrace is asked for. Each is caught, and told with its file's name.
pub fn silence() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let place = panic.location().map(|place| format!(" at {place}")).unwrap_or_default();
        *lock(&LATEST) = format!("{}{place}", panic.payload_as_str().unwrap_or("a panic"));
        if std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0") {
            print(panic);
        }
    }));
}

pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(anyhow!("inkcurve panicked, which is a bug worth reporting: {}", lock(&LATEST))))
}
