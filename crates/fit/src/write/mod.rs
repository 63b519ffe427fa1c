//! Fitted curves and surfaces as text: JSON, an SVG plot, and Wavefront OBJ.

mod json;
mod obj;
mod plot;
