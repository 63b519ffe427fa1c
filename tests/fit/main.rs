//! The fitting methods, through the library and through `inkcurve fit`.

mod area;
mod awkward;
mod bezier;
mod bspline;
#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
#[path = "../common/mod.rs"]
mod common;
mod geometry;
mod interpolate;
mod nurbs;
mod surface;
#[cfg(feature = "cli")]
mod table;
