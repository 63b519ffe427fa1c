//! Matching a query of which a part may be hidden.
//!
//! Arcs that look alike choose a shortlist and propose poses. Each pose is refined on coarse outlines, and the best
//! shapes are aligned again on fine ones.

mod align;
mod arcs;
mod code;
mod loops;
mod samples;
mod viterbi;

use std::f64::consts::TAU;

use fearless_simd::{Level, dispatch};
use kurbo::Affine;
use rayon::prelude::*;

use super::{Match, MatchedParts, least};
use crate::{Descriptor, Invariance};
use align::{Aligner, Alignment, is_plausible};
use arcs::{KeptArc, QueryArcs};
use loops::Loops;

/// The shapes that are aligned coarsely: at least so many, and in a large gallery this multiple of the root of its
/// size.
const SHORTLIST: usize = 256;
const SHORTLIST_GROWTH: usize = 2;
/// The shapes that are aligned finely.
const FINALISTS: usize = 40;
/// A shape's nearest arcs: those that place it in the shortlist, and those that may propose a pose.
const SCORED_ARCS: usize = 3;
const PROPOSING_ARCS: usize = 8;
/// The poses that are tried for a shape, and the distance between coefficients below which two poses count as one.
const POSES: usize = 3;
const SAME_POSE: f64 = 0.4;
/// Rotations of the canonical pose, 30° apart, which is within the reach of an alignment.
const TURNS: u8 = 12;
/// The points of a query, and the rounds of correction.
const COARSE: (usize, usize) = (40, 2);
const FINE: (usize, usize) = (128, 4);
/// Shapes that one task scans: about a millisecond of work.
const SCAN_BATCH: usize = 256;

/// What a gallery keeps of a descriptor for partial matching.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Outline {
    loops: Loops,
    arcs: Box<[KeptArc]>,
    invariance: Invariance,
}

impl Outline {
    pub fn new(descriptor: &Descriptor) -> Self {
        let (loops, invariance) = (Loops::new(descriptor), descriptor.invariance);
        Self { arcs: KeptArc::all(&loops, invariance), loops, invariance }
    }

    /// At least `count` matches, nearest first. `alike` are shapes that resemble the query as a whole: they are also
    /// tried in their canonical poses, which serves shapes that have no long arc.
    pub fn search(&self, shapes: &[Self], alike: &[usize], count: usize) -> Vec<Match> {
        let (arcs, level) = (QueryArcs::new(&self.loops, self.invariance), Level::new());
        let scores = shapes.par_iter().with_min_len(SCAN_BATCH).map(|shape| dispatch!(level, _ => shape.score(&arcs)));
        let size = SHORTLIST.max(SHORTLIST_GROWTH * shapes.len().isqrt()).max(count);
        let mut shortlist = least(scores, size);
        shortlist.retain(|index| !alike.contains(index));
        shortlist.extend(alike);

        let [coarse, fine] = [COARSE.0, FINE.0].map(|points| Aligner::new(&self.loops, points, self.invariance));
        let roughly = |index: usize| {
            let mut poses = shapes[index].poses(&arcs);
            poses.extend(alike.contains(&index).then(|| turns(self.invariance)).into_iter().flatten());
            let aligned =
                poses.into_iter().filter_map(|pose| coarse.as_ref()?.align(&shapes[index].loops, pose, COARSE.1));
            found(index, aligned.min_by(|a, b| a.distance.total_cmp(&b.distance)))
        };
        let mut matches: Vec<_> = shortlist.into_par_iter().map(roughly).collect();
        matches.sort_by(Match::order);
        let mut rank = 0..;
        matches.retain(|rough| rank.next() < Some(FINALISTS.max(count)) || alike.contains(&rough.index));

        let finely = |rough: &Match| fine.as_ref()?.align(&shapes[rough.index].loops, rough.pose()?, FINE.1);
        matches.par_iter_mut().for_each(|rough| *rough = found(rough.index, finely(rough)));
        matches.sort_by(Match::order);
        matches
    }

    pub fn matched_parts(&self, shape: &Self, pose: Affine) -> Option<MatchedParts> {
        let aligner = Aligner::new(&self.loops, FINE.0, self.invariance)?;
        let [query, shape] = aligner.matched_parts(&self.loops, &shape.loops, pose)?;
        Some(MatchedParts { query, shape })
    }

    /// The product of the least distances of the arcs, as bits, which positive floats share their order with.
    #[inline(always)]
    fn score(&self, query: &QueryArcs) -> u32 {
        let mut nearest = [f32::INFINITY; SCORED_ARCS];
        for arc in &self.arcs {
            let mut distance = query.distance(arc);
            for kept in &mut nearest {
                (*kept, distance) = (kept.min(distance), kept.max(distance));
            }
        }
        nearest.iter().product::<f32>().to_bits()
    }

    /// The different poses that the nearest arcs propose.
    fn poses(&self, query: &QueryArcs) -> Vec<Affine> {
        let level = Level::new();
        let distance = |arc| dispatch!(level, _ => query.distance(arc)).to_bits();
        let mut order: Vec<_> = self.arcs.iter().map(distance).zip(0..).collect();
        order.sort_unstable();
        let mut poses: Vec<Affine> = Vec::new();
        for pose in query.poses(&self.loops, order.iter().take(PROPOSING_ARCS).map(|&(_, index)| index)) {
            let differs = |other: &Affine| {
                let squares = other.as_coeffs().into_iter().zip(pose.as_coeffs()).map(|(a, b)| (a - b) * (a - b));
                squares.sum::<f64>() > SAME_POSE * SAME_POSE
            };
            poses.extend((is_plausible(pose) && poses.iter().all(differs)).then_some(pose));
            if poses.len() == POSES {
                break;
            }
        }
        poses
    }
}

/// A shape that cannot be aligned is as far as one of which nothing matches.
fn found(index: usize, alignment: Option<Alignment>) -> Match {
    let pose = alignment.map(|one| one.pose.as_coeffs().map(|entry| entry as f32));
    Match { index, distance: alignment.map_or(1.0, |one| one.distance), pose }
}

fn mirrors(invariance: Invariance) -> &'static [Affine] {
    if invariance.ignores_rotation() { &[Affine::IDENTITY, Affine::FLIP_Y] } else { &[Affine::IDENTITY] }
}

/// The maps that may lie between the canonical poses of two whole shapes.
fn turns(invariance: Invariance) -> impl Iterator<Item = Affine> {
    let count = if invariance.ignores_rotation() { TURNS } else { 1 };
    let angles = (0..count).map(|turn| TAU * f64::from(turn) / f64::from(TURNS));
    angles.flat_map(move |angle| mirrors(invariance).iter().map(move |mirror| mirror.then_rotate(angle)))
}
