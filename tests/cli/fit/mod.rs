//! `inkcurve fit`.

mod command;
#[allow(dead_code)]
#[path = "../../../crates/fit/tests/fit/geometry.rs"]
mod geometry;
mod table;
