//! Traces lines along their middles. `skeleton` finds the middles, and `strokes` fits, joins and orders them.

pub(crate) mod skeleton;
pub(crate) mod strokes;
