//! All edge samples of a page, arranged to find those near a point.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::vector::nearest_between;
use kurbo::{Point, Vec2};
use rayon::prelude::*;

use crate::edges::contour::{Contour, Contours};
use crate::edges::sampling::{Edge, Sampler};

/// Pixels. A search along an edge goes on past samples this much farther than the nearest, as noise makes dents.
const DENT: f64 = 0.3;
/// A factor on the way to the nearest side, and pixels. A row or a column that finds a side only beyond that runs along
/// the ink, and following the edge back from there would take as long as the line is.
const FARTHEST_ACROSS: [f64; 2] = [8.0, 64.0];

pub(super) struct Boundary {
    /// The pixels inside the contours, which have no specks and no pinholes.
    pub ink: Bitmap,
    /// The targets of each contour's samples, in the traced pixels.
    loops: Vec<Vec<Point>>,
    /// For each row its upright sides from left to right, and for each column its level ones from top to bottom.
    sides: [Vec<Vec<Side>>; 2],
}

/// A pixel side on a contour.
#[derive(Clone, Copy)]
struct Side {
    /// Its place along its row or column.
    place: i32,
    contour: u32,
    sample: u32,
}

/// A sample, and the point of the edge beside it that is nearest to some other point.
#[derive(Clone, Copy)]
pub(super) struct Foot<'a> {
    pub at: Point,
    samples: &'a [Point],
    index: usize,
}

impl Foot<'_> {
    /// The samples up to `reach` before and after it.
    pub fn around(&self, reach: usize) -> impl Iterator<Item = Point> {
        let (count, reach) = (self.samples.len(), reach.min(self.samples.len() / 2));
        (self.index + count - reach..=self.index + count + reach).map(move |index| self.samples[index % count])
    }
}

impl Boundary {
    pub fn new(contours: &Contours, sampler: &Sampler) -> Self {
        let targets = |edge: &mut Edge, index: usize| {
            let contour = contours.get(index);
            sampler.sample(&contour, edge);
            let start = Vec2::new(contour.start[0].into(), contour.start[1].into());
            (0..edge.samples.len()).map(|sample| edge.samples.target(sample) + start).collect()
        };
        let loops = (0..contours.len()).into_par_iter().map_init(Edge::default, targets).collect();

        let [width, height] = sampler.frame.pixels.map(|side| side as usize);
        let mut sides = [vec![Vec::new(); height], vec![Vec::new(); width]];
        for (contour, own) in (0..).zip(contours.iter()) {
            for (sample, (corner, step)) in (0..).zip(own.walk()) {
                let axis = usize::from(!step.is_upright());
                let line = corner[1 - axis] + step.offset()[1 - axis].min(0);
                sides[axis][line as usize].push(Side { place: corner[axis], contour, sample });
            }
        }
        sides.par_iter_mut().flatten().for_each(|line| line.sort_unstable_by_key(|side| side.place));
        Self { ink: inside(contours.iter(), [width, height]), loops, sides }
    }

    pub fn is_ink(&self, point: Point) -> bool {
        point.x >= 0.0 && point.y >= 0.0 && self.ink.get(point.x as i32, point.y as i32)
    }

    /// For a point in the ink, the feet on the two edges that its row (`axis` 0) or its column runs into.
    pub fn across(&self, point: Point, axis: usize) -> Option<[Foot<'_>; 2]> {
        let [before, after] = self.beside(axis, coordinate(point, 1 - axis) as usize, point);
        let way = |side: Side, axis: usize| (f64::from(side.place) - coordinate(point, axis)).abs();
        let ways = [way(before?, axis), way(after?, axis)];
        let longest = ways[0].max(ways[1]) - FARTHEST_ACROSS[1];
        if longest > 0.0 {
            let others = self.beside(1 - axis, coordinate(point, axis) as usize, point).into_iter().flatten();
            let nearest = others.map(|side| way(side, 1 - axis)).fold(ways[0].min(ways[1]), f64::min);
            if longest > FARTHEST_ACROSS[0] * nearest {
                return None;
            }
        }
        Some([self.descend(before?, point), self.descend(after?, point)])
    }

    /// The foot on the nearest edge. Rows and columns are searched outward, as far as it lies.
    pub fn nearest(&self, point: Point) -> Option<Foot<'_>> {
        let (mut best, mut least) = (None, f64::INFINITY);
        let lines = self.sides[0].len().max(self.sides[1].len());
        for offset in 0..lines as isize {
            // A side that is nearer than any in its row lies within 45° of that row.
            if ((offset * (offset - 1)) as f64) * 2.0 > least {
                break;
            }
            for (axis, way) in [(0, 1), (1, 1), (0, -1), (1, -1)].into_iter().take(if offset == 0 { 2 } else { 4 }) {
                let line = (coordinate(point, 1 - axis) as usize).wrapping_add_signed(way * offset);
                for side in self.beside(axis, line, point).into_iter().flatten() {
                    let squared = self.loops[side.contour as usize][side.sample as usize].distance_squared(point);
                    if squared < least {
                        (best, least) = (Some(side), squared);
                    }
                }
            }
        }
        Some(self.descend(best?, point))
    }

    /// The distance from the edge, or 0 outside the ink.
    pub fn clearance(&self, point: Point) -> f64 {
        self.is_ink(point).then(|| self.nearest(point)).flatten().map_or(0.0, |foot| foot.at.distance(point))
    }

    /// The sides of a row or a column that come last before a point, and first after it.
    fn beside(&self, axis: usize, line: usize, point: Point) -> [Option<Side>; 2] {
        let (sides, place) = (self.sides[axis].get(line).map_or(&[][..], Vec::as_slice), coordinate(point, axis));
        let next = sides.partition_point(|side| side.place <= place as i32);
        [next.wrapping_sub(1), next].map(|index| sides.get(index).copied())
    }

    /// Follows a contour from a side for as long as it comes nearer to a point.
    fn descend(&self, side: Side, point: Point) -> Foot<'_> {
        let samples = &self.loops[side.contour as usize][..];
        let (count, start) = (samples.len(), side.sample as usize);
        let step = |index: usize, by: usize| if index + by >= count { index + by - count } else { index + by };
        let (mut index, mut least) = (start, samples[start].distance_squared(point));
        let dent = DENT * (2.0 * least.sqrt() + DENT);
        for by in [1, count - 1] {
            let mut next = start;
            for _ in 0..count / 2 {
                next = step(next, by);
                let squared = samples[next].distance_squared(point);
                if squared > least + dent {
                    break;
                } else if squared < least {
                    (index, least) = (next, squared);
                }
            }
        }
        let [one, other] = [1, count - 1].map(|by| nearest_between(samples[index], samples[step(index, by)], point));
        let at = if one.distance_squared(point) < other.distance_squared(point) { one } else { other };
        Foot { at, samples, index }
    }
}

fn coordinate(point: Point, axis: usize) -> f64 {
    [point.x, point.y][axis]
}

/// The pixels that some contours enclose.
pub(super) fn inside<'a>(contours: impl Iterator<Item = Contour<'a>>, [width, height]: [usize; 2]) -> Bitmap {
    let mut bitmap = Bitmap::new(width, height);
    for contour in contours {
        for ([x, y], step) in contour.walk().filter(|&([x, _], step)| step.is_upright() && (x as usize) < width) {
            bitmap.row_mut((y + step.offset()[1].min(0)) as usize)[x as usize / 64] ^= 1 << (x % 64);
        }
    }
    // The colour changes at each of those sides.
    for y in 0..height {
        let (row, mut carry) = (bitmap.row_mut(y), 0_u64);
        for word in row.iter_mut() {
            *word =
                if *word == 0 { carry } else { (0..6).fold(*word, |word, power| word ^ word << (1 << power)) ^ carry };
            carry = (*word >> 63).wrapping_neg();
        }
        row[row.len() - 1] &= u64::MAX >> (row.len() * 64 - width);
    }
    bitmap
}
