//! Drawings of known geometry.

use inkcurve_core::{Drawing, Page};
use inkcurve_export as export;
use inkcurve_export::{Format, Options};
use inkcurve_trace::trace;
use serde_json::{Value, json};

/// 120 × 80 pixels at 254 dpi: an L, a disc with a square hole, a triangle in that hole, and a half disc.
/// The ink spans (4, 4) to (114, 74).
pub const SAMPLE: &str = include_str!("../../../../fixtures/drawing-v1.json");

pub fn sample() -> Drawing {
    export::from_json(SAMPLE).unwrap()
}

/// The same page with three regions, of the values 7, -3 and 7, and seven strokes: a line, a dot, a ring, a zigzag,
/// a hook with an arc, a wave and a triangle. The ink spans (4, 4) to (111.5, 71.25).
pub const SAMPLE_2: &str = include_str!("../../../../fixtures/drawing-v2.json");

pub fn sample_2() -> Drawing {
    export::from_json(SAMPLE_2).unwrap()
}

/// Reads the sample with the value at a JSON pointer replaced.
pub fn sample_with(pointer: &str, value: Value) -> Result<Drawing, export::Error> {
    edited(SAMPLE, [(pointer, value)])
}

/// Reads a drawing with the values at some JSON pointers replaced.
pub fn edited<'a>(text: &str, changes: impl IntoIterator<Item = (&'a str, Value)>) -> Result<Drawing, export::Error> {
    let mut stored: Value = serde_json::from_str(text).unwrap();
    changes.into_iter().for_each(|(pointer, value)| *stored.pointer_mut(pointer).unwrap() = value);
    export::from_json(stored.to_string())
}

/// A stored path, from the control points of each segment.
pub fn path(segments: &[Vec<[f64; 2]>]) -> Value {
    let segment = |points: &Vec<_>| json!({"type": if points.len() == 2 { "line" } else { "cubic" }, "points": points});
    json!({"method": "bezier", "max_error": 0, "corners": [], "segments": segments.iter().map(segment).collect::<Vec<_>>()})
}

/// A trace of random pixels, half of them ink.
pub fn noise(side: u32, seed: u64) -> Drawing {
    let mut random = fastrand::Rng::with_seed(seed);
    trace(&Page::from_fn(side, side, |_, _| random.bool()).unwrap(), &inkcurve_core::Options::default()).unwrap()
}

pub fn written(drawing: &Drawing, format: Format, options: &Options) -> Vec<u8> {
    let mut bytes = Vec::new();
    export::write(drawing, format, options, &mut bytes).unwrap();
    bytes
}
