//! From fitted outlines to paths that keep the guarantees.
//!
//! `verify` rounds them, enforces the tolerance and separates them. `regular` makes a checked object's lines parallel
//! and its arcs concentric, where the result passes the same checks.

pub(crate) mod regular;
pub(crate) mod verify;
