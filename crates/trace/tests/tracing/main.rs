//! Tracing through the library, held against closed forms and against readers that share no code with it.

mod arcs;
mod extremes;
mod imaging;
mod methods;
mod oracle;
mod pages;
mod pixel_sides;
mod properties;
mod regions;
mod shapes;
mod sharing;
mod strokes;
mod tiling;
