//! What a gallery keeps of a descriptor, and the distance between two shapes.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};
use kurbo::Point;
use rayon::prelude::*;

use super::elastic::Profile;
use super::{Match, least};
use crate::spline::ControlPolygon;
use crate::vector::{BAND_ENTRIES, HULL_ENTRIES, RING_ENTRIES};
use crate::{Descriptor, spline};

/// The shapes with the nearest vectors, and as many with the nearest hulls, which alone are matched elastically.
pub(super) const SHORTLIST: usize = 256;
/// Steps of the integers in one unit of a vector. Rounding moves a distance by less than 0.02.
const VECTOR_SCALE: f32 = 1280.0;
/// The weight of the rings and of the bands of bends, which tell most of what warping the outlines does not.
/// It and the next three were tuned for retrieval on the MPEG-7 silhouettes.
const EMPHASIS: f32 = 1.6;
/// Shapes that are unlike in outline, as a slit makes them, still match by their hulls: at this multiple of the
/// hulls' cost, since hulls differ less, and with this penalty, so that a true likeness comes first.
const HULL_FACTOR: f32 = 7.0;
const HULL_PENALTY: f32 = 0.14;
/// The share of the vectors' distance that is added to the outlines' cost and to the hulls', so that equal outlines
/// with different holes differ.
const VECTOR_SHARES: [f32; 2] = [0.08, 0.1];
/// Shapes that one task scans, and that it matches: some hundred microseconds of work each.
const SCAN_BATCH: usize = 2048;
const MATCH_BATCH: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Shape {
    /// A shorter vector ends in zeros.
    vector: [i16; Descriptor::LENGTH],
    /// Boxed, so that a scan of the vectors reads memory without gaps. Upright shapes have none, since profiles are
    /// matched under every rotation and mirror.
    profiles: Option<Box<(Profile<8>, Profile<4>)>>,
}

/// A query's outline and hull, as they are and in a mirror.
type Views = ([Profile<8>; 2], [Profile<4>; 2]);

impl Shape {
    pub fn new(descriptor: &Descriptor) -> Self {
        let points = |stored: &[[f32; 2]]| Vec::from_iter(stored.iter().map(|&[x, y]| Point::new(x.into(), y.into())));
        let profiles = descriptor.invariance.ignores_rotation().then(|| {
            let outline = ControlPolygon::new(&spline::coarsen(&points(&descriptor.outline)));
            let hull = ControlPolygon::new(&points(&descriptor.hull));
            Box::new((Profile::new(|i| outline_features(&outline, i)), Profile::new(|i| hull_features(&hull, i))))
        });
        let is_emphasised = |i| profiles.is_some() && (RING_ENTRIES.contains(&i) || BAND_ENTRIES.contains(&i));
        let scale = |i| if is_emphasised(i) { EMPHASIS * VECTOR_SCALE } else { VECTOR_SCALE };
        let entry = |i| descriptor.vector.get(i).map_or(0, |entry: &f32| (entry * scale(i)).round() as i16);
        Self { vector: std::array::from_fn(entry), profiles }
    }

    /// For each query, the indices of the `count` shapes whose vectors are nearest, and of as many by the hull's
    /// entries alone. A large gallery does not fit the cache, so one scan serves all queries.
    pub fn shortlists(queries: &[&Self], shapes: &[Self], count: usize) -> Vec<Vec<usize>> {
        let level = Level::new();
        let mut keys = vec![[0; 2]; shapes.len() * queries.len()];
        keys.par_chunks_mut(queries.len()).zip(shapes).with_min_len(SCAN_BATCH / queries.len()).for_each(|(row, shape)| {
            for (key, query) in row.iter_mut().zip(queries) {
                *key = dispatch!(level, _ => {
                    [query.squared_distance(shape, 0..Descriptor::LENGTH), query.squared_distance(shape, HULL_ENTRIES)]
                });
            }
        });
        let shortlist = |(column, query): (usize, &&Self)| {
            let nearest = |part: usize| {
                least(keys.par_chunks(queries.len()).with_min_len(SCAN_BATCH).map(|row| row[column][part]), count)
            };
            let mut indices = nearest(0);
            if query.profiles.is_some() {
                indices.extend(nearest(1));
                indices.sort_unstable();
                indices.dedup();
            }
            indices
        };
        queries.par_iter().enumerate().map(shortlist).collect()
    }

    /// The `count` nearest of the shapes that have these indices, nearest first.
    pub fn rank(&self, shapes: &[Self], indices: &[usize], count: usize) -> Vec<Match> {
        let level = Level::new();
        let views = self.profiles.as_deref().map(|(outline, hull)| (outline.views(), hull.views()));
        // The likeliest go first. The last of the best so far then limits the work on the others.
        let key = |&index: &usize| {
            (dispatch!(level, _ => self.squared_distance(&shapes[index], 0..Descriptor::LENGTH)), index)
        };
        let mut pending: Vec<(u32, usize)> = indices.iter().map(key).collect();
        pending.sort_unstable();
        let mut matches: Vec<Match> = Vec::new();
        for round in pending.chunks(count.max(2 * MATCH_BATCH)) {
            let limit = matches.get(count.wrapping_sub(1)).map_or(f32::INFINITY, |last| last.distance);
            let measure = |&(squared, index): &(u32, usize)| {
                let (apart, other) = ((squared as f32).sqrt() / VECTOR_SCALE, &shapes[index]);
                let distance = dispatch!(level, simd => distance(simd, views.as_ref(), other, apart, limit));
                Match { index, distance, pose: None }
            };
            matches.par_extend(round.par_iter().with_min_len(MATCH_BATCH).map(measure));
            matches.sort_by(Match::order);
            matches.truncate(count);
        }
        matches
    }

    /// Vectors are too short for this to wrap. Saying that it may lets the compiler use vector instructions.
    #[inline(always)]
    fn squared_distance(&self, other: &Self, entries: Range<usize>) -> u32 {
        let differences =
            self.vector[entries.clone()].iter().zip(&other.vector[entries]).map(|(a, &b)| i32::from(a.wrapping_sub(b)));
        differences.fold(0, |sum: i32, difference| sum.wrapping_add(difference * difference)) as u32
    }
}

/// The distance of a query from a shape whose vector is `apart` from its own. One above `limit` may be overstated.
#[inline(always)]
fn distance<S: Simd>(simd: S, views: Option<&Views>, other: &Shape, apart: f32, limit: f32) -> f32 {
    let Some(((outlines, hulls), (outline, hull))) = views.zip(other.profiles.as_deref()).filter(|_| apart > 0.0)
    else {
        return apart;
    };
    // The vectors' distance counts with the power 5/8 beside the outlines, and with 1/8 beside the hulls.
    let eighth_root = apart.sqrt().sqrt().sqrt();
    let [beside_outline, beside_hull] = VECTOR_SHARES.map(|share| share * apart);
    let outline_limit = limit / (apart.sqrt() * eighth_root) - beside_outline;
    let by_outline = (outline.cost(simd, outlines, outline_limit) + beside_outline) * apart.sqrt() * eighth_root;
    let hull_limit = ((limit.min(by_outline) - beside_hull) / eighth_root - HULL_PENALTY) / HULL_FACTOR;
    by_outline.min((HULL_PENALTY + HULL_FACTOR * hull.cost(simd, hulls, hull_limit)) * eighth_root + beside_hull)
}

/// The two that change sign in a mirror come first. The weights were tuned with those of the vector.
fn outline_features(outline: &ControlPolygon, i: usize) -> [f64; 8] {
    let turn = outline.tangents[i].conj();
    let place = outline.points[i] * turn;
    let [behind, ahead] = outline.arms(i, 4).map(|arm| (arm * turn).im);
    let [thickness, narrowness] = outline.clearance(i);
    [
        0.8 * place.re,
        0.4 * (ahead - behind),
        0.6 * place.im,
        0.4 * (ahead + behind),
        0.25 * outline.bend(i, 1),
        0.55 * outline.bend(i, 2),
        0.25 * thickness.ln(),
        0.8 * narrowness,
    ]
}

/// The one that changes sign in a mirror comes first.
fn hull_features(hull: &ControlPolygon, i: usize) -> [f64; 4] {
    let place = hull.points[i] * hull.tangents[i].conj();
    [0.7 * place.re, place.im, 0.6 * hull.bend(i, 2), 0.6 * hull.bend(i, 8)]
}
