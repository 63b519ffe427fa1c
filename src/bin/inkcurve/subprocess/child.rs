//! The child's side: decodes one page, does the command's work on it, and replies.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::protocol::{Failure, REQUEST_VARIABLE, Request, Sender};
use crate::flags::ReadFlags;
use crate::inputs::{Decoded, Input};
use crate::output::Outputs;
use crate::panics::guarded;
use crate::workers;

pub fn is_child() -> bool {
    std::env::var_os(REQUEST_VARIABLE).is_some()
}

/// Does the parent's request. `work` must be what the parent would have done with the page itself.
pub fn serve<Job: DeserializeOwned, Done: Serialize>(
    flags: impl FnOnce(&Job) -> ReadFlags,
    work: impl FnOnce(&Job, Decoded, &dyn Outputs) -> Result<Done>,
) -> Result<()> {
    // Elsewhere, a child whose parent was killed ends at its first write.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL));

    let request: Request<Job> = serde_json::from_str(&std::env::var(REQUEST_VARIABLE)?)?;
    let (path, flags) = (PathBuf::from(request.path), flags(&request.job));
    let read_and_work = || {
        let start = Instant::now();
        let source = if request.is_piped { "-".into() } else { path.clone() };
        let input = Input { path: source, relative: PathBuf::new(), refusal: None };
        let page = flags.adjust(flags.open(&input)?.page(request.index)?);
        work(&request.job, Decoded { page, path: &path, reading: request.opening + start.elapsed() }, &Sender)
    };
    let reply = match workers::start(Some(request.threads)) {
        Ok(()) => guarded(read_and_work).map_err(Failure::from),
        // There is no room for their stacks.
        Err(_) => Err(Failure::Memory),
    };
    Ok(Sender.reply(&reply)?)
}
