//! The `inkcurve` command.

fn main() {}
