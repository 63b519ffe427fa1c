//! The fitting methods, against closed forms.

mod area;
mod awkward;
mod bezier;
mod bspline;
mod geometry;
mod interpolate;
mod nurbs;
mod surface;
