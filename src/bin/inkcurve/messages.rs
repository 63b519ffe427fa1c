//! What the user is told on stderr, and the exit status that follows from it.

use std::fmt::{self, Display, Write as _};
use std::io::{self, IsTerminal, Write as _};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

use crate::workers::lock;

static QUIET: AtomicBool = AtomicBool::new(false);
static PIPE_CLOSED: AtomicBool = AtomicBool::new(false);
static FAILED: AtomicBool = AtomicBool::new(false);
/// The bar on the screen, which every message has to print around.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

/// A usage error, which ends the program with status 2.
pub fn usage(message: impl Display) -> anyhow::Error {
    Usage(message.to_string()).into()
}

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

/// Reports an input that failed. The work goes on, and ends with status 1.
pub fn fail(subject: impl Display, cause: impl Display) {
    FAILED.store(true, Ordering::Relaxed);
    print(format_args!("inkcurve: error: {subject}: {cause:#}"));
}

pub fn warn(subject: impl Display, message: impl Display) {
    note(format_args!("warning: {subject}: {message}"));
}

/// Prints a line that `--quiet` drops.
pub fn note(message: impl Display) {
    if !QUIET.load(Ordering::Relaxed) {
        print(format_args!("inkcurve: {message}"));
    }
}

/// Prints a line as it is, in one write, so that lines of several threads or processes never mix.
pub fn print(text: impl Display) {
    // With stderr gone there is nobody left to tell.
    let write = || _ = io::stderr().write_all(format!("{text}\n").as_bytes());
    match &*lock(&BAR) {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Reports the error that ended a command, if any, and gives the exit status.
pub fn conclude(result: anyhow::Result<()>) -> ExitCode {
    match result {
        Err(error) if !is_closed_pipe(&error) => {
            print(format_args!("inkcurve: error: {error:#}"));
            ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
        }
        _ => ExitCode::from(u8::from(FAILED.load(Ordering::Relaxed))),
    }
}

/// Remembers that the reader of some output has gone away.
pub fn pipe_was_closed() {
    PIPE_CLOSED.store(true, Ordering::Relaxed);
}

/// Whether the error is only that of a reader, such as `head`, which has seen enough.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    // Writers such as csv's wrap the system's error past recognition, so an output reports it too.
    PIPE_CLOSED.load(Ordering::Relaxed)
        || error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// "1 page" or "2 pages".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Shows a path on one line, with control characters and bytes that are not UTF-8 escaped.
pub fn shown(path: &Path) -> impl Display {
    struct Shown<'a>(&'a Path);
    impl Display for Shown<'_> {
        fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            for chunk in self.0.as_os_str().as_encoded_bytes().utf8_chunks() {
                for character in chunk.valid().chars() {
                    if character.is_control() {
                        character.escape_default().fmt(formatter)?;
                    } else {
                        formatter.write_char(character)?;
                    }
                }
                chunk.invalid().escape_ascii().fmt(formatter)?;
            }
            Ok(())
        }
    }
    Shown(path)
}

/// A bar of pages done, shown on a terminal from the moment that there is more than one, until it is dropped.
pub struct Progress {
    wanted: bool,
}

impl Progress {
    pub fn new() -> Self {
        Self { wanted: !QUIET.load(Ordering::Relaxed) && io::stderr().is_terminal() }
    }

    pub fn show(&self, done: usize, total: usize) {
        if self.wanted && total > 1 {
            let mut bar = lock(&BAR);
            let bar = bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} pages, {eta} left");
                ProgressBar::new(0).with_style(style.expect("the template is valid"))
            });
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = lock(&BAR).take() {
            bar.finish_and_clear();
        }
    }
}
