//! The main command, tested on the real binary.

#![cfg(feature = "cli")]

mod batches;
mod books;
mod centreline;
mod common;
mod describe;
mod descriptors;
mod fit;
mod formats;
mod help;
mod images;
#[cfg(target_os = "linux")]
mod interruptions;
#[cfg(target_os = "linux")]
mod memory;
mod one_file;
mod pages;
mod regions;
mod replacing;
#[cfg(unix)]
mod special_files;
mod symbols;
