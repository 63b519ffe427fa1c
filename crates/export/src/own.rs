//! Tells the PDF and PNG files that inkcurve wrote from scans.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::PRODUCER;

/// Bytes, within which the writers name the program.
const HEAD: u64 = 512;

/// Whether a file is a PNG preview that inkcurve wrote, of a trace or of matches.
pub fn is_preview(path: &Path) -> bool {
    is_own_png(&head(path))
}

/// Whether a file is a PDF or a PNG preview that inkcurve wrote, and so no scan.
pub fn is_own_output(path: &Path) -> bool {
    let head = head(path);
    // Earlier releases wrote the second mark.
    let marks = [format!("\n%{PRODUCER}\n"), format!("/Producer ({PRODUCER}")];
    is_own_png(&head) || marks.iter().any(|mark| is_marked(&head, b"%PDF", mark))
}

fn is_own_png(head: &[u8]) -> bool {
    is_marked(head, b"\x89PNG", &format!("tEXtSoftware\0{PRODUCER}"))
}

/// Empty if the file cannot be read.
fn head(path: &Path) -> Vec<u8> {
    let mut head = Vec::new();
    // Opening a pipe could wait for ever.
    let is_read = path.is_file() && File::open(path).and_then(|file| file.take(HEAD).read_to_end(&mut head)).is_ok();
    if is_read { head } else { Vec::new() }
}

fn is_marked(head: &[u8], signature: &[u8], mark: &str) -> bool {
    head.starts_with(signature) && head.windows(mark.len()).any(|window| window == mark.as_bytes())
}
