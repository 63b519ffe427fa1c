//! Descriptors, matching, and their commands.

#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
#[path = "../common/mod.rs"]
mod common;
mod images;
mod outlines;
mod search;
mod shapes;
mod tables;
