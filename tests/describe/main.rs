//! Descriptors, matching, and their commands.

#[cfg(feature = "cli")]
mod character_commands;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
#[path = "../common/mod.rs"]
mod common;
mod images;
mod marks;
mod outlines;
mod partial;
#[cfg(feature = "cli")]
mod previews;
mod regions;
mod search;
mod shapes;
mod tables;
mod upright;
