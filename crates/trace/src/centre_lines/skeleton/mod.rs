//! Centre lines as chains of samples, one for each stroke of the pen, with their widths and junctions.
//!
//! `thinning` gives the ink's `graph`, and the `boundary` on both sides of a branch gives each `centre`. Ink that is
//! too thick for the page's `pens` is `filled`. Near a vertex the centres are wrong, so only a `stretch` of each
//! branch is kept. The `network` of those is joined anew in each `junction`, and `assembly` follows the joins.
//! The `remainder` of the ink is left to be outlined.

mod arm;
mod assembly;
mod bends;
mod boundary;
mod centre;
mod drawn;
mod filled;
mod graph;
mod junction;
mod network;
mod pens;
mod remainder;
mod stretch;
#[cfg(test)]
mod tests;
mod thinning;

use inkcurve_core::bitmap::Bitmap;
use rayon::prelude::*;

use self::boundary::Boundary;
use self::graph::{Branch, Graph};
use self::pens::Pens;
use self::stretch::Stretch;
use crate::edges::contour::Contours;
use crate::edges::sampling::{LinePoint, Sampler};

/// No line has fewer steps between its samples, so that the smallest loop still has room for its nodes.
const FEWEST_STEPS: f64 = 8.0;

/// One stroke of the pen, in the traced pixels.
pub(crate) struct CentreLine {
    /// A dot has one. Those of an open line include its two ends.
    pub samples: Vec<LinePoint>,
    pub is_closed: bool,
    pub width: f64,
    /// Pixels. How much its radius wavers, and so its centre does too.
    pub noise: f64,
    /// For its start and its end, the index of the line that it lies on.
    pub hosts: [Option<usize>; 2],
}

/// The centre lines of a page, and the pixels of the areas that are too thick for one.
pub(crate) fn find(contours: &Contours, sampler: &Sampler) -> (Vec<CentreLine>, Option<Bitmap>) {
    let boundary = Boundary::new(contours, sampler);
    let mut skeleton = boundary.ink.clone();
    thinning::thin(&mut skeleton);
    let mut graph = Graph::new(skeleton, &boundary);
    let mut pens = Pens::of(&graph, sampler.frame.pixels);
    let thick = filled::separate(&mut graph, &pens);
    if !thick.is_empty() {
        pens = Pens::of(&graph, sampler.frame.pixels);
    }
    let stretch =
        |(index, branch): (usize, &Branch)| Stretch::of(branch, &graph.vertices, pens.of_branch(index, branch.ends));
    let stretches: Vec<Stretch> = graph.branches.par_iter().enumerate().map(stretch).collect();
    let (links, dots) = network::link(&graph, &stretches, &boundary);
    let mut lines = assembly::lines(&graph, &stretches, &links, &boundary);
    lines.extend(dots.into_iter().map(assembly::dot));
    let remainder = remainder::pixels(&boundary.ink, &lines, &thick);
    (lines, remainder)
}
