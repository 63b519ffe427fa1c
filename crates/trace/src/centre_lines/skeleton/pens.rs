//! Which branches a pen has drawn, and how wide it was.

use super::centre::{self, Centre};
use super::graph::{Graph, Group};

/// A share of the radius, and pixels. A pen's line keeps within this of its usual radius.
const EVENNESS: [f64; 2] = [0.2, 0.3];
/// In widths. A branch that is even for so long was drawn with a pen.
const LEAST_LENGTH: f64 = 3.0;
/// The least share of its length for which it is even. A wedge is so for a seventh.
const LEAST_SHARE: f64 = 0.35;
/// No pen is more than this many times as wide as the page's usual one.
const WIDEST_RATIO: f64 = 6.0;
/// Nor is it wider than both this share of the page's longer side, and these pixels.
const WIDEST: [f64; 2] = [0.1, 16.0];
/// Pixels. The radius that is assumed on a page without a line, so that it still has dots.
const DEFAULT_RADIUS: f64 = 2.5;

/// In radii of the pen. The least and the largest limit for a disc among lines. Two lines that overlap leave room for
/// 2.
const THICKEST: [f64; 2] = [2.8, 8.0];
/// The same at the end of a line, where a pen leaves no more than a blot.
const THICKEST_TIP: f64 = 1.8;
/// A factor on the disc in a star, whose lines may be unevenly spread.
const STAR_MARGIN: f64 = 1.3;
/// Pixels. What a ragged edge adds to a disc.
const RAGGED: f64 = 0.8;

/// Radii, in pixels.
pub(super) struct Pens {
    /// The median over the length of all lines.
    usual: f64,
    /// For each branch, if it is a line of even width.
    own: Vec<Option<f64>>,
    /// For each vertex, the widest of its lines.
    widest: Vec<Option<f64>>,
    /// For each vertex, the sum over the lines that leave it, or a vertex that it reaches by no line.
    sums: Vec<f64>,
}

impl Pens {
    pub fn of(graph: &Graph, page: [i32; 2]) -> Self {
        let largest = (WIDEST[0] * f64::from(page[0].max(page[1]))).max(WIDEST[1]) / 2.0;
        let mut own: Vec<Option<f64>> = graph
            .branches
            .iter()
            .map(|branch| even_radius(&branch.centres).filter(|&radius| radius < largest))
            .collect();
        let mut lines: Vec<(f64, usize)> = own
            .iter()
            .zip(&graph.branches)
            .filter_map(|(&radius, branch)| Some((radius?, branch.centres.len())))
            .collect();
        lines.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut left = lines.iter().map(|&(_, count)| count).sum::<usize>() / 2;
        let is_median = |&&(_, count): &&(f64, usize)| left.checked_sub(count).map(|rest| left = rest).is_none();
        let usual = lines.iter().find(is_median).map_or(DEFAULT_RADIUS, |&(radius, _)| radius);

        let mut widest = vec![None::<f64>; graph.vertices.len()];
        for (radius, branch) in own.iter_mut().zip(&graph.branches) {
            *radius = radius.filter(|&radius| radius < WIDEST_RATIO * usual.max(1.0));
            branch.ends.iter().for_each(|&end| widest[end] = wider(widest[end], *radius));
        }
        let mut sums = vec![0.0; graph.vertices.len()];
        for Group { vertices, .. } in graph.groups(|branch| own[branch].is_none()) {
            let sum = vertices
                .iter()
                .flat_map(|&vertex| graph.ends_at(vertex))
                .filter_map(|end| Some(own[end / 2]? + RAGGED / 2.0))
                .sum();
            vertices.into_iter().for_each(|vertex| sums[vertex] = sum);
        }
        Self { usual, own, widest, sums }
    }

    /// The pen of a branch, or else of the lines that it joins.
    pub fn of_branch(&self, index: usize, [from, to]: [usize; 2]) -> f64 {
        self.own[index].or(wider(self.widest[from], self.widest[to])).unwrap_or(self.usual)
    }

    /// The radius of the largest disc that lines can make at a vertex. Ink that holds a larger one is a filled area.
    pub fn thickest(&self, vertex: usize, is_tip: bool) -> f64 {
        let pen = self.widest[vertex].map_or(self.usual, |radius| radius.max(self.usual));
        if is_tip {
            return THICKEST_TIP * pen + RAGGED;
        }
        // The lines of a star take up all of its rim.
        let star = STAR_MARGIN * self.sums[vertex] / std::f64::consts::PI;
        star.clamp(THICKEST[0] * pen, THICKEST[1] * pen) + RAGGED
    }
}

fn wider(one: Option<f64>, other: Option<f64>) -> Option<f64> {
    one.into_iter().chain(other).reduce(f64::max)
}

/// The usual radius of some centres, if they keep it for long enough to be a line.
pub(super) fn even_radius(centres: &[Centre]) -> Option<f64> {
    // Other strokes only ever add to the width.
    let radius = centre::radius_at(centres, 0.35);
    let is_even = |centre: &Centre| (centre.radius - radius).abs() < EVENNESS[0] * radius + EVENNESS[1];
    let length: f64 = centres.split(|centre| !is_even(centre)).map(centre::length).sum();
    (length > (LEAST_LENGTH * 2.0 * radius.max(1.0)).max(LEAST_SHARE * centre::length(centres))).then_some(radius)
}
