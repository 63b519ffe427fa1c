//! The bound for a path that was fitted to other samples than those it is checked against.
//!
//! Its segments do not divide these samples among them, so the path is flattened and the two polygons are compared
//! whole.

use inkcurve_core::drawing::{GRID, GridPoint};
use inkcurve_core::vector::{greater, lesser};
use kurbo::{Affine, CubicBez, ParamCurve, Point, Vec2};
use nalgebra::Vector2;

use super::Checked;
use super::rounding::{PAGE_SCALE, off_grid};
use crate::edges::sampling::Edge;
use crate::fitting::cost::TIP_ALLOWANCE;

type Vector = Vector2<f32>;

/// Pixels. The longest side of a flattened path, and the farthest that the path leaves it.
const LONGEST_SIDE: f64 = 1.0;
const FLATNESS: f64 = 0.01;
/// What a corner may stand out beyond the tolerance falls by this much for each pixel along its sides.
const TAPER: f32 = 0.7;
/// Pixels. The room that is left after a breach is cured, for the rounding of that shift and for its neighbours.
const SPARE: f32 = 0.03;
/// Sides. The nearest one is sought this far from where it is expected, and up to the second if none will do.
const NEAR: usize = 4;
const FAR: usize = 12;

/// A path that other edges may borrow, in the units of their samples.
pub(crate) struct Loan {
    path: Checked,
    /// The flattened path, and the pixels by which each side may pass the tolerance, beside a corner.
    sides: Vec<Side>,
    allowances: Vec<f32>,
    /// The first side of each segment, and the nearest one to each sample of its own edge.
    starts: Vec<usize>,
    nearest: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Side {
    from: Vector,
    way: Vector,
    /// The way over its squared length.
    inverse: Vector,
}

impl Side {
    fn new(from: Vector, to: Vector) -> Self {
        let way = to - from;
        Self { from, way, inverse: way / way.norm_squared().max(f32::MIN_POSITIVE) }
    }

    /// The shortest way from it to a point.
    #[inline(always)]
    fn way_to(&self, point: Vector) -> Vector {
        let offset = point - self.from;
        offset - self.way * lesser(greater(offset.dot(&self.inverse), 0.0), 1.0)
    }

    #[inline(always)]
    fn squared_distance(&self, point: Vector) -> f32 {
        self.way_to(point).norm_squared()
    }
}

/// A place where a path breaks the bound.
#[derive(Clone, Copy)]
pub(crate) struct Breach {
    /// The index of a side of the flattened path.
    pub side: usize,
    /// The shift of the path that would end it, in the samples' units.
    pub cure: Vec2,
}

/// The part of the shortest way from some sides to a point that is beyond their `room`, and a little more.
fn beyond(sides: &[Side], point: Vector, room: f32) -> Vec2 {
    let way = sides.iter().map(|side| side.way_to(point)).min_by_key(|way| way.norm_squared().to_bits());
    let way = way.map_or(Vector::zeros(), |way| way * (1.0 - (room - SPARE) / way.norm()).max(0.0));
    Vec2::new(way.x.into(), way.y.into())
}

fn single(vector: Vec2) -> Vector {
    Vector::new(vector.x as f32, vector.y as f32)
}

impl Loan {
    /// `own` is the edge that the path was fitted to, and `scale` that of the edges that will borrow it.
    pub fn new(path: Checked, own: &Edge, scale: Vec2) -> Self {
        Self::about([0; 2], path, own, scale)
    }

    /// The same for a path that is lent by the way from an `origin` on the page.
    fn about(origin: GridPoint, path: Checked, own: &Edge, scale: Vec2) -> Self {
        let to_units = Affine::scale_non_uniform(GRID / scale.x, GRID / scale.y)
            .pre_translate(-off_grid(origin, PAGE_SCALE).to_vec2());
        let (mut sides, mut starts) = (Vec::new(), Vec::new());
        for segment in (0..path.len()).map(|segment| to_units * path.cubic(segment)) {
            let CubicBez { p0, p1, p2, p3 } = segment;
            // A chord over a step h of the parameter leaves the curve by at most h² / 8 of its second derivative.
            let bend = ((p2 - p1) - (p1 - p0)).length().max(((p3 - p2) - (p2 - p1)).length()) * 6.0;
            let length = p0.distance(p1) + p1.distance(p2) + p2.distance(p3);
            let steps = (length / LONGEST_SIDE).max((bend / 8.0 / FLATNESS).sqrt()).ceil().max(1.0);
            let point = |step: usize| single(segment.eval(step as f64 / steps).to_vec2());
            starts.push(sides.len());
            sides.extend((0..steps as usize).map(|step| Side::new(point(step), point(step + 1))));
        }
        let corners: Vec<Vector> =
            path.nodes().iter().zip(&starts).filter(|own| own.0.corner).map(|(_, &start)| sides[start].from).collect();
        let room = |side: &Side| corners.iter().map(|&corner| side.squared_distance(corner)).fold(f32::MAX, f32::min);
        let allowances = sides.iter().map(|side| (TIP_ALLOWANCE as f32 - TAPER * room(side).sqrt()).max(0.0)).collect();

        let mut nearest = vec![0; own.samples.len()];
        for (segment, &start) in starts.iter().enumerate() {
            let ([first, next], mut side) = (path.samples_of(segment), start);
            let last = starts.get(segment + 1).unwrap_or(&sides.len()) - 1;
            for index in (0..own.samples.between(first, next)).map(|offset| own.samples.after(first, offset)) {
                let point = single((to_units * own.to_page(own.samples.point(index))).to_vec2());
                while side < last && (point - sides[side].from).dot(&sides[side].inverse) > 1.0 {
                    side += 1;
                }
                nearest[index] = side;
            }
        }
        Self { path: path.moved(origin.map(|steps| -steps)), sides, allowances, starts, nearest }
    }

    /// Its path after it was lent and `mended`, to be lent in its stead. The other arguments are those of that loan.
    pub fn variant(
        &self,
        mended: Checked,
        by: GridPoint,
        edge: &Edge,
        places: impl Iterator<Item = f32>,
    ) -> Option<Self> {
        let ([_, samples], own) = (self.partners(places)?, Self::about(by, mended, edge, edge.scale));
        Some(Self { nearest: self.nearest.iter().map(|&side| own.nearest[samples[side]]).collect(), ..own })
    }

    /// The path on an edge, some steps of the grid away. Also its first breach of the bound there, if any.
    /// `places` has for each sample about the share of the way round the path's own edge at which it lies. None if the
    /// samples are too few.
    pub fn lend(
        &self,
        by: GridPoint,
        edge: &Edge,
        places: impl Iterator<Item = f32>,
    ) -> Option<(Checked, Option<Breach>)> {
        let [sides, samples] = self.partners(places)?;
        let before = |start: usize| samples[start.checked_sub(1).unwrap_or(samples.len() - 1)];
        let firsts = in_order(self.starts.iter().map(|&start| before(start) as u32 + 1).collect(), sides.len() as u32)?;
        let distance = self.distance(by, edge, &sides, &samples);
        Some((self.path.lent(by, firsts, edge.on_page(distance.unwrap_or(0.0))), distance.err()))
    }

    /// For each sample about its nearest side, and for each side the last sample that is not past it.
    fn partners(&self, places: impl Iterator<Item = f32>) -> Option<[Vec<usize>; 2]> {
        let own_count = self.nearest.len();
        let side = |place: f32| self.nearest[((place * own_count as f32) as usize).min(own_count - 1)];
        let (sides, mut samples) = (Vec::from_iter(places.map(side)), vec![usize::MAX; self.sides.len()]);
        sides.iter().enumerate().for_each(|(sample, &side)| samples[side] = sample);
        let mut last = *samples.iter().rfind(|&&sample| sample != usize::MAX)?;
        for sample in &mut samples {
            last = if *sample == usize::MAX { last } else { *sample };
            *sample = last;
        }
        Some([sides, samples])
    }

    /// The largest distance of a sample from the path, unless that or the path's from the samples is too large.
    fn distance(&self, by: GridPoint, edge: &Edge, sides: &[usize], samples: &[usize]) -> Result<f32, Breach> {
        let origin = edge.local(Point::new(f64::from(by[0]) / GRID, f64::from(by[1]) / GRID));
        let (point, room) = (|index| single(edge.samples.point(index) - origin), (edge.tolerance - FLATNESS) as f32);
        let polygon: Vec<Side> = (0..sides.len()).map(|index| Side::new(point(index), point(index + 1))).collect();
        for (index, ((own, &first), allowance)) in self.sides.iter().zip(samples).zip(&self.allowances).enumerate() {
            // The distance from one side is convex, so along a piece of another it is largest at an end.
            let is_near = |ends: [f32; 2]| {
                let [from, to] = ends.map(|share| own.from + own.way * share);
                let distance = |side: &Side| greater(side.squared_distance(from), side.squared_distance(to));
                nearest(&polygon, first, [(room + allowance).powi(2); 2], distance).is_some()
            };
            let mut quarters = [0.0, 0.25, 0.5, 0.75].into_iter().map(|start| [start, start + 0.25]);
            if room <= 0.0 || !(is_near([0.0, 1.0]) || quarters.all(is_near)) {
                let [from, to] = [own.from, own.from + own.way].map(|end| -beyond(&polygon, end, room + allowance));
                return Err(Breach { side: index, cure: if from.hypot2() > to.hypot2() { from } else { to } });
            }
        }
        let mut largest = 0.0_f32;
        for (sample, &first) in polygon.iter().zip(sides) {
            let distance = |side: &Side| side.squared_distance(sample.from);
            let breach = || Breach { side: first, cure: beyond(&self.sides, sample.from, room) };
            largest = largest.max(nearest(&self.sides, first, [largest, room * room], distance).ok_or_else(breach)?);
        }
        Ok(largest.sqrt() + FLATNESS as f32)
    }
}

/// The distance of the nearest side, sought outward from the `first`. One that is near `enough` ends the search. None
/// if it is more than `most`.
#[inline(always)]
fn nearest(sides: &[Side], first: usize, [enough, most]: [f32; 2], distance: impl Fn(&Side) -> f32) -> Option<f32> {
    let (count, mut best) = (sides.len(), distance(&sides[first]));
    for away in 1..=(count / 2).min(FAR) {
        if best <= if away <= NEAR { enough } else { most } {
            break;
        }
        let [ahead, behind] = [first + away, first + count - away].map(|at| if at < count { at } else { at - count });
        best = lesser(best, lesser(distance(&sides[ahead]), distance(&sides[behind])));
    }
    (best <= most).then_some(best)
}

/// Moves the first samples of a loop's segments apart, so that each has one of the `count`.
fn in_order(mut firsts: Box<[u32]>, count: u32) -> Option<Box<[u32]>> {
    let (start, spare, mut least) = (firsts[0], count.checked_sub(firsts.len() as u32)?, 0);
    for (index, first) in (0..).zip(&mut firsts) {
        let offset = (*first + count - start) % count;
        // Far less than the last, it has come round to the start again.
        let offset = if offset + count / 2 < least { count } else { offset }.clamp(least, spare + index);
        (*first, least) = ((start + offset) % count, offset + 1);
    }
    Some(firsts)
}
