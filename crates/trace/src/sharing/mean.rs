//! The mean outline of some copies, as loops of evenly spaced vertices.
//!
//! Each vertex moves to the mean of the samples that lie beside it. Hastie and Stuetzle, "Principal curves".

use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, LANES, Lanes, Vectors, lane_numbers, mul_add};
use nalgebra::{Vector2, Vector4};

pub(super) type Vector = Vector2<f32>;

#[inline(always)]
pub(super) fn single(vector: kurbo::Vec2) -> Vector {
    Vector::new(vector.x as f32, vector.y as f32)
}

/// Vertices for each pixel of length. The mean shows details of about half a pixel.
pub(super) const ZOOM: f32 = 2.0;
/// The vertices among which the next sample's nearest is sought, and those of them that lie behind the last one's. The
/// rest reach round the tip of a serif that a copy has lost.
const WINDOW: usize = 2 * LANES;
const BEHIND: usize = 2;
/// Squared pixels. A vertex counts as this much farther from a sample that runs the other way, as it lies on the other
/// side of a stroke.
const OPPOSITE: f32 = 1.0;
/// Steps in a squared pixel. Vertices whose distances differ by less are as near.
const STEPS_OF_DISTANCE: f32 = 64.0;
/// The say that a vertex has in each of its neighbours, in each of two rounds. It fills those that have no samples.
const SMOOTHING: f32 = 0.06;
/// The fewest vertices of a loop, which is then a pinhole.
const FEWEST_VERTICES: usize = 6;

pub(super) struct Mean {
    /// The outer one first.
    pub loops: Vec<Loop>,
}

pub(super) struct Loop {
    count: usize,
    /// The x and y of each vertex and of its unit tangent. The first are repeated at the end, to fill a window.
    fields: [Vec<f32>; 4],
    /// The mean of its vertices.
    pub centre: Vector,
}

impl Loop {
    /// The loop along a closed polygon. None if that has no length.
    pub fn along(polygon: &[Vector]) -> Option<Self> {
        let sides = || polygon.iter().zip(polygon.iter().cycle().skip(1)).map(|(from, to)| (from, to - from));
        let length = Some(sides().map(|(_, side)| side.norm()).sum::<f32>()).filter(|&length| length > 0.0)?;
        let count = ((length * ZOOM) as usize).max(FEWEST_VERTICES);
        let (mut vertices, mut ahead, spacing) = (Vec::with_capacity(count), 0.0, length / count as f32);
        for (from, side) in sides() {
            let length = side.norm();
            while ahead < length && vertices.len() < count {
                vertices.push(from + side * (ahead / length));
                ahead += spacing;
            }
            ahead -= length;
        }
        let (count, around) = (vertices.len(), || vertices.iter().cycle());
        let tangent = |(before, after): (&Vector, &Vector)| (after - before).try_normalize(0.0).unwrap_or(Vector::x());
        let tangents: Vec<Vector> = around().skip(count - 1).zip(around().skip(1)).take(count).map(tangent).collect();
        let fields = [(&vertices, 0), (&vertices, 1), (&tangents, 0), (&tangents, 1)]
            .map(|(vectors, axis)| vectors.iter().cycle().take(count + WINDOW).map(|own| own[axis]).collect());
        Some(Self { count, fields, centre: vertices.iter().sum::<Vector>() / count as f32 })
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn points(&self) -> impl ExactSizeIterator<Item = [f32; 2]> {
        (0..self.count).map(|index| self.vertex(index)[0].into())
    }

    /// Its place and its unit tangent.
    #[inline(always)]
    pub fn vertex(&self, index: usize) -> [Vector; 2] {
        let [x, y, across, down] = self.fields.each_ref().map(|field| field[index]);
        [Vector::new(x, y), Vector::new(across, down)]
    }

    /// The vertex that is nearest to a sample, which is given with about the direction in which it runs.
    #[inline(always)]
    pub fn nearest<S: Simd>(&self, simd: S, sample: [Vector; 2]) -> usize {
        let mut best = (u32::MAX, 0);
        for first in (0..self.count).step_by(WINDOW) {
            best = best.min((self.nearest_from(simd, first, sample), first));
        }
        (best.1 + best.0 as usize % WINDOW) % self.count
    }

    /// The same for a sample a little after one whose vertex is known.
    #[inline(always)]
    pub fn next_nearest<S: Simd>(&self, simd: S, last: usize, sample: [Vector; 2]) -> usize {
        let first = if last >= BEHIND { last - BEHIND } else { last + self.count - BEHIND };
        let found = first + self.nearest_from(simd, first, sample) as usize % WINDOW;
        if found < self.count { found } else { found % self.count }
    }

    /// The least squared distance in a window, in whole steps, times the window's length, plus the vertex's place in
    /// it.
    #[inline(always)]
    fn nearest_from<S: Simd>(&self, simd: S, first: usize, [sample, way]: [Vector; 2]) -> u32 {
        let (sample, back) = (Vectors::splat(simd, sample.into()), Vectors::splat(simd, (way * -OPPOSITE).into()));
        let [x, y, across, down] = &self.fields;
        let (places, mut least) = (first..first + WINDOW, Lanes::splat(simd, f32::MAX));
        let fields = [&x[places.clone()], &y[places.clone()], &across[places.clone()], &down[places]];
        for place in [0, LANES] {
            let load = |field: usize| &fields[field][place..place + LANES];
            let at = Vectors::new(Lanes::from_slice(simd, load(0)), Lanes::from_slice(simd, load(1)));
            let tangent = Vectors::new(Lanes::from_slice(simd, load(2)), Lanes::from_slice(simd, load(3)));
            let distance = (at - sample).hypot2() + tangent.dot(back).at_least(0.0);
            let steps = (distance * STEPS_OF_DISTANCE).floor();
            least = least.at_most(mul_add(steps, WINDOW as f32, lane_numbers(simd) + place as f32));
        }
        least.reduce_min() as u32
    }
}

/// For each vertex of a loop, sums over the samples beside it: of their pulls along x and y, and of their weights. The
/// fourth fills a vector.
pub(super) struct Sums(Vec<Vector4<f32>>);

impl Sums {
    /// Adds a sample that lies some pixels ahead of a vertex.
    #[inline(always)]
    pub fn add(&mut self, vertex: usize, ahead: f32, terms: [f32; 4]) {
        let (sums, share, terms) = (&mut self.0, (ahead.abs() * ZOOM).min(0.5), Vector4::from(terms));
        let beside = vertex + if ahead > 0.0 { 1 } else { sums.len() - 1 };
        let beside = if beside < sums.len() { beside } else { beside - sums.len() };
        sums[vertex] += terms * (1.0 - share);
        sums[beside] += terms * share;
    }
}

impl Mean {
    pub fn sums(&self) -> Vec<Sums> {
        self.loops.iter().map(|own| Sums(vec![Vector4::zeros(); own.count])).collect()
    }

    /// The mean after its samples have pulled on it. Their pulls are smoothed, and so are the vertices themselves to
    /// the degree of `stairs`, though that rounds corners. None if a loop has no samples.
    pub fn moved(&self, sums: Vec<Sums>, stairs: f32) -> Option<Self> {
        let smoothed = |mut sums: Vec<Vector4<f32>>| {
            for _ in 0..2 {
                let mut before = sums[sums.len() - 1];
                sums.push(sums[0]);
                for index in 0..sums.len() - 1 {
                    let neighbours = std::mem::replace(&mut before, sums[index]) + sums[index + 1];
                    sums[index] += neighbours * SMOOTHING;
                }
                sums.pop();
            }
            sums
        };
        let moved = |(own, Sums(pulls)): (&Loop, Sums)| {
            let vertices = (0..own.count).map(|index| own.vertex(index)[0]);
            let places = Vec::from_iter(vertices.clone().zip(&pulls).map(|(at, pull)| at.push(0.0).push(0.0) * pull.z));
            let sums = vertices.zip(smoothed(places)).zip(smoothed(pulls)).filter(|own| own.1.z > 0.0);
            let vertices =
                sums.map(|((at, places), pulls)| at.lerp(&(places.xy() / pulls.z), stairs) + pulls.xy() / pulls.z);
            Loop::along(&vertices.collect::<Vec<_>>())
        };
        Some(Self { loops: self.loops.iter().zip(sums).map(moved).collect::<Option<_>>()? })
    }
}
