//! Samples a border between two regions, from one junction to the next.

use kurbo::Point;

use super::sampler::{levelling, sample_sides};
use super::stairs::{self, Tread};
use super::{Edge, Ends, Sampler};
use crate::edges::contour::{Contour, OpenEnds};

/// Pixels. The length of the treads that close a border while it is levelled: more than that of a riser.
const PADDING: u32 = 2;

impl Sampler<'_> {
    pub(super) fn sample_border(&self, border: &Contour, open: &OpenEnds, edge: &mut Edge) {
        self.place(border, edge);
        (edge.stroke_width, edge.extent, edge.is_square) = (open.stroke_width, 0, open.is_square);
        border.steps.clone_into(&mut edge.steps);
        stairs::treads(border.steps, &mut edge.treads);

        // The leveller reads round a loop. These treads turn back, so that it finds no stair beyond the ends.
        let (count, strength) = (edge.treads.len(), if open.is_square { 0.0 } else { levelling(edge) });
        if strength > 0.0 {
            let [after, before] = [count - 2, 1].map(|index| edge.treads[index].step.turned(2));
            edge.treads.extend([after, after.turned(1), before].map(|step| Tread { step, length: PADDING }));
        }
        sample_sides(edge, strength, border.steps.len() + 3 * PADDING as usize);
        edge.treads.truncate(count);
        if strength > 0.0 {
            edge.leveller.loosen_flats(&mut edge.samples);
        }

        let [x, y] = border.end();
        let end = Point::new((x - border.start[0]).into(), (y - border.start[1]).into());
        edge.leave_open(Ends { at: [open.shifts[0].to_point(), end + open.shifts[1]], are_loose: false });
        edge.corners = if open.is_square { edge.border_corners().map(|(at, _)| at).collect() } else { Vec::new() };
    }
}

impl Edge {
    /// The nodes of a border that follows the pixels' sides, and its end, each with the first sample after it. Such
    /// borders never meet but at their ends.
    pub fn border_corners(&self) -> impl Iterator<Item = (Point, usize)> {
        let ([start, end], mut next) = (self.ends.map_or_else(Default::default, |ends| ends.at), ([0; 2], 0));
        let corners = self.treads.iter().map(move |tread| {
            let ([x, y], first) = next;
            next = (tread.end([x, y]), first + tread.length as usize);
            (if first == 0 { start } else { Point::new(x.into(), y.into()) }, first)
        });
        corners.chain([(end, self.samples.len())])
    }
}
