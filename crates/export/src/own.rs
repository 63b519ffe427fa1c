//! Tells the PDF and PNG files that inkcurve wrote from scans.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::PRODUCER;

/// Bytes, within which the writers name the program.
const HEAD: u64 = 512;

/// Whether a file is a PNG preview that inkcurve wrote, of a trace or of matches.
pub fn is_preview(path: &Path) -> bool {
    is_marked(path, b"\x89PNG", &format!("tEXtSoftware\0{PRODUCER}"))
}

/// Whether a file is a PDF that inkcurve wrote.
pub fn is_own_pdf(path: &Path) -> bool {
    is_marked(path, b"%PDF", &format!("/Producer ({PRODUCER}"))
}

fn is_marked(path: &Path, signature: &[u8], mark: &str) -> bool {
    let mut head = Vec::new();
    // Opening a pipe could wait for ever.
    let is_read = path.is_file() && File::open(path).and_then(|file| file.take(HEAD).read_to_end(&mut head)).is_ok();
    is_read && head.starts_with(signature) && head.windows(mark.len()).any(|window| window == mark.as_bytes())
}
