//! Descriptors and matching.

mod images;
mod marks;
mod outlines;
mod partial;
mod regions;
mod search;
mod shapes;
mod tables;
mod upright;
