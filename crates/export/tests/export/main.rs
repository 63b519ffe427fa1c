//! The writers, through the library. `tests/python` checks PDF, EPS, DXF and GeoJSON with independent readers.

mod drawings;
mod files;
mod json;
mod pictures;
mod polygons;
mod preview;
mod regions;
mod settings;
mod strokes;
mod svg;
