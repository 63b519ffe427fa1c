//! Works on a page in a process of its own, so that running out of memory fails only that page.
//!
//! A failed allocation aborts a Rust program, and the kernel kills one that takes too much. Neither can be caught.
//! The child is this program with the same arguments. It opens no output: the parent writes what it sends.

mod child;
mod protocol;

use std::io::{self, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock};

use anyhow::{Result, anyhow};
use inkcurve::raster::ReadError;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::output::Outputs;
pub use child::{is_child, serve};
pub use protocol::Request;
use protocol::{Failure, Receiver};

/// Shared by the children that run side by side. One that is tried again holds it alone.
static TURN: RwLock<()> = RwLock::new(());
static RUNNING: AtomicUsize = AtomicUsize::new(0);

/// Has a child do the request, with `content` in place of a file that cannot be read twice.
/// None if the system starts no process.
pub fn run<Done: DeserializeOwned>(
    mut request: Request<impl Serialize>,
    content: Option<&[u8]>,
    outputs: &dyn Outputs,
) -> Option<Result<Done>> {
    let threads = rayon::current_num_threads();
    let mut has_written = false;
    let mut reply = {
        let _shared = TURN.read().unwrap_or_else(PoisonError::into_inner);
        request.threads = threads.div_ceil(RUNNING.fetch_add(1, Ordering::Relaxed) + 1);
        let reply = attempt(&request, content, outputs, &mut has_written);
        RUNNING.fetch_sub(1, Ordering::Relaxed);
        reply?
    };
    // Other pages or its own threads may have taken the memory. What has gone to a pipe cannot be taken back.
    if matches!(reply, Ok(Err(Failure::Memory))) && threads > 1 && !has_written {
        let _alone = TURN.write().unwrap_or_else(PoisonError::into_inner);
        request.threads = 1;
        reply = attempt(&request, content, outputs, &mut has_written).unwrap_or(reply);
    }
    Some(reply.and_then(|reply| {
        reply.map_err(|failure| match failure {
            Failure::Memory => anyhow!("there is not enough memory for the page"),
            Failure::NotAScan(reason) => ReadError::NotAScan(reason).into(),
            Failure::Other(message) => anyhow!(message),
        })
    }))
}

/// The outer error is that of an output, and the inner one the child's.
fn attempt<Done: DeserializeOwned>(
    request: &Request<impl Serialize>,
    content: Option<&[u8]>,
    outputs: &dyn Outputs,
    has_written: &mut bool,
) -> Option<Result<Result<Done, Failure>>> {
    let mut child = spawn(request, content.is_some()).ok()?;
    if let Some((mut stdin, content)) = child.stdin.take().zip(content) {
        // This fails only if the child has ended, and its reply or its status tells why.
        _ = stdin.write_all(content);
    }
    let stdout = child.stdout.take().expect("it was piped");
    let received = Receiver(BufReader::new(stdout)).relay(outputs, has_written);
    // With the pipe closed, a child that is still writing ends too.
    let mut last_words = Vec::new();
    _ = child.stderr.take().expect("it was piped").read_to_end(&mut last_words);
    let status = child.wait();
    Some(received.and_then(|reply| match reply {
        Some(reply) => Ok(reply),
        None => Ok(Err(cause_of_death(status?, &String::from_utf8_lossy(&last_words)))),
    }))
}

fn spawn(request: &Request<impl Serialize>, with_content: bool) -> io::Result<Child> {
    // On Linux this stays the running program, even if an update replaces its file during a batch.
    let program = if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { std::env::current_exe()? };
    let mut command = Command::new(program);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::arg0(&mut command, "inkcurve");
    command
        .args(std::env::args_os().skip(1))
        .env(protocol::REQUEST_VARIABLE, serde_json::to_string(request)?)
        // Standard error is read last, so what goes there must fit in the pipe.
        .env_remove("RUST_BACKTRACE")
        .stdin(if with_content { Stdio::piped() } else { Stdio::inherit() })
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
}

fn cause_of_death(status: ExitStatus, last_words: &str) -> Failure {
    /// What the runtime prints before it aborts for want of heap, and of a thread's stack.
    const SIGNS: [&str; 2] = ["memory allocation of", "failed to allocate"];
    if SIGNS.iter().any(|sign| last_words.contains(sign)) || was_killed(status) {
        return Failure::Memory;
    }
    let last_line = last_words.trim().lines().last().map(|line| format!(": {line}")).unwrap_or_default();
    Failure::Other(format!("the process for the page ended early ({status}){last_line}"))
}

/// Whether it got the signal with which the kernel frees memory.
#[cfg(unix)]
fn was_killed(status: ExitStatus) -> bool {
    const SIGKILL: i32 = 9;
    std::os::unix::process::ExitStatusExt::signal(&status) == Some(SIGKILL)
}

#[cfg(not(unix))]
fn was_killed(_: ExitStatus) -> bool {
    false
}
