//! The stretch of a branch whose centres can be trusted. Near a vertex, other ink has moved them.

use std::ops::Range;

use inkcurve_core::vector::unit_or;

use super::arm::{Arm, places};
use super::centre::{self, Centre};
use super::graph::{Branch, Vertex, VertexKind};

/// A share of the pen's radius, and pixels. A centre with a larger excess lies between two strokes that overlap.
const EXCESS: [f64; 2] = [0.06, 0.2];
/// In radii. Strokes that part at 10° overlap for this long.
const OVERLAP_REACH: f64 = 12.0;
/// In radii, and pixels. Centres this near to a tip or a fork are unreliable however wide they are.
const TIP_REACH: [f64; 2] = [0.6, 1.0];
const FORK_REACH: [f64; 2] = [1.1, 0.7];
/// Likewise for narrow centres. Thinning may run into a corner of a square end, which is 1.41 radii from its middle.
const CORNER_REACH: [f64; 2] = [1.6, 1.0];
/// In radii, and at most this share of a stretch. Where it is long enough, so much more is left off at a fork.
const SPARE: [f64; 2] = [0.8, 0.05];
/// In radii, and as a share of its branch. A shorter stretch beside a fork may be where two strokes overlap wholly.
const SHORTEST: [f64; 2] = [6.0, 0.55];

#[derive(Clone)]
pub(super) struct Stretch {
    pub centres: Range<usize>,
    /// Pixels.
    pub radius: f64,
    /// Whether it is too short to be told from the junctions at its ends, or from a dot.
    pub is_doubtful: bool,
}

impl Stretch {
    /// It has at least one centre. `pen` is the radius that the branch is expected to have.
    pub fn of(Branch { ends, centres }: &Branch, vertices: &[Vertex], pen: f64) -> Self {
        let (ends, count) = (ends.map(|end| vertices[end]), centres.len());
        // A line that is wider all along is not two strokes.
        let reach = ((OVERLAP_REACH * pen) as usize + 1).min(count);
        let own_pens = [&centres[..reach], &centres[count - reach..]].map(|near| centre::radius_at(near, 0.1).max(pen));
        let is_unreliable = |centre: &Centre, end: usize| {
            let (Vertex { disc, kind }, pen) = (ends[end], own_pens[end]);
            let is_within =
                |[share, pixels]: [f64; 2], radius: f64| centre.at.distance(disc.at) < share * radius + pixels;
            let is_wide = centre.radius > pen * (1.0 + EXCESS[0]) + EXCESS[1];
            let is_narrow = centre.radius < pen * (1.0 - EXCESS[0]) - EXCESS[1];
            match kind {
                VertexKind::Dot | VertexKind::Seam => false,
                VertexKind::Tip => is_within(TIP_REACH, pen) || is_narrow && is_within(CORNER_REACH, pen),
                VertexKind::Fork => is_wide || is_within(FORK_REACH, disc.radius),
                VertexKind::Filled => is_wide,
            }
        };
        let first = centres.iter().take_while(|centre| is_unreliable(centre, 0)).count();
        let mut end = count - centres.iter().rev().take_while(|centre| is_unreliable(centre, 1)).count();
        // A loop has the centre at its seam twice.
        end = end.saturating_sub(usize::from(ends[1].kind == VertexKind::Seam));
        let [is_free, is_other_free] = ends.map(|vertex| vertex.kind != VertexKind::Fork);
        let length = centre::length(centres.get(first..end).unwrap_or_default());
        let is_short =
            length < SHORTEST[0] * pen || !is_free && !is_other_free && length < SHORTEST[1] * centre::length(centres);
        let own = if first < end {
            let spare = (SPARE[0] * pen).min(SPARE[1] * (end - first) as f64).round() as usize;
            let [before, after] = ends.map(|vertex| usize::from(vertex.kind == VertexKind::Fork) * spare);
            first + before..end - after
        } else {
            // Whatever lies outside the vertices' own discs.
            let outside = |Vertex { disc, kind }: Vertex| {
                move |centre: &Centre| kind != VertexKind::Fork || centre.at.distance(disc.at) > disc.radius
            };
            let first = centres.iter().position(outside(ends[0])).unwrap_or(count - 1);
            let last = centres.iter().rposition(outside(ends[1])).unwrap_or(0);
            if first <= last { first..last + 1 } else { first.midpoint(last)..first.midpoint(last) + 1 }
        };
        let is_alone = ends.iter().all(|vertex| vertex.kind == VertexKind::Tip);
        let radius = centre::radius_at(&centres[own.clone()], 0.5);
        Self { centres: own, radius, is_doubtful: is_short && (!is_free || !is_other_free || is_alone) }
    }

    /// The centres between its start (`end` 0) or its end and the vertex there, in that order.
    pub fn beyond(&self, branch: &Branch, end: usize) -> Vec<Centre> {
        let (before, after) = (&branch.centres[..self.centres.start], &branch.centres[self.centres.end..]);
        if end == 0 { before.iter().rev().copied().collect() } else { after.to_vec() }
    }

    /// At its start (`end` 0) or its end.
    pub fn arm(&self, branch: &Branch, end: usize) -> Arm {
        let (all, own) = (&branch.centres, &branch.centres[self.centres.clone()]);
        let reach = 2 + self.radius as usize;
        let middle = if end == 0 { self.centres.start } else { self.centres.end - 1 };
        let onward = unit_or(
            all[(middle + reach).min(all.len() - 1)].at - all[middle.saturating_sub(reach)].at,
            kurbo::Vec2::new(1.0, 0.0),
        );
        if end == 0 {
            Arm::new(places(own), self.radius, -onward)
        } else {
            Arm::new(places(own).rev(), self.radius, onward)
        }
    }
}
