//! The loss of the samples along one segment, and its normal equations for any eight unknowns.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use kurbo::{CubicBez, Vec2};

use super::{Projector, Room};
use crate::cost::Loss;
use crate::edge::Samples;
use crate::vector::{LANES, angle_between, dot, fused};

/// The share of a sample's room at which the barrier starts, leaving room for it to give a little.
const BARRIER_START: f32 = 0.85;
/// In samples' weights. Enough for one sample to hold a whole segment back.
pub(crate) const BARRIER_WEIGHT: f32 = 40.0;
/// Steps of each parameter toward its foot. The distance across the curve is off by only the square of what is left.
const PROJECTION_STEPS: usize = 2;

/// In blurs. How far the half level of a blurred wedge lies inside its tip, for each radian that it turns (1 / √2π for
/// a slight turn), and how far along its sides that is felt.
const ROUNDING_DEPTH: f32 = 0.4;
const ROUNDING_REACH: f32 = 2.2;
/// An acute wedge is rounded farther along, by the inverse sine of its opening, but of no less than this.
const NARROWEST_OPENING: f32 = 0.3;
/// In squared blurs. Blur shrinks a gentle bend by half its curvature.
const SHRINKAGE: f32 = 0.5;
/// In blurs. No bend is taken to have shrunk by more, or a tight one would feed on itself.
const MOST_SHRINKAGE: f32 = 0.3;

/// What a curve is fitted to.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub samples: &'a Samples,
    pub room: &'a Room,
    pub loss: &'a Loss,
}

/// A line or a cubic, with its `count` samples from `first` on, and the rounding of its ends.
pub(crate) struct Segment {
    pub cubic: CubicBez,
    pub straight: bool,
    pub first: usize,
    pub count: usize,
    pub roundings: [Rounding; 2],
}

/// A way of moving a segment.
pub(crate) trait Unknowns {
    /// How far each unknown moves the curve along its `normal` at `t`: the Jacobian.
    fn slopes<S: Simd>(&self, t: f32x8<S>, normal: [f32x8<S>; 2]) -> [f32x8<S>; 8];
}

/// The normal equations of a step of one segment's unknowns.
#[derive(Clone, Copy)]
pub(crate) struct Equations<S: Simd> {
    pub rows: [f32x8<S>; 8],
    pub side: f32x8<S>,
}

impl<S: Simd> Equations<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { rows: [f32x8::splat(simd, 0.0); 8], side: f32x8::splat(simd, 0.0) }
    }

    /// Adds the equation that the step, weighed by `slopes`, comes to `wanted`.
    #[inline(always)]
    pub fn add(&mut self, slopes: [f32; 8], wanted: f64, weight: f64) {
        let weighted = f32x8::load_array(self.side.simd, slopes) * weight as f32;
        for (place, row) in self.rows.iter_mut().enumerate() {
            *row = fused(weighted, slopes[place], *row);
        }
        self.side = fused(weighted, wanted as f32, self.side);
    }

    /// Adds the equation that one unknown's step comes to `wanted`.
    #[inline(always)]
    pub fn add_one(&mut self, place: usize, wanted: f64, weight: f64) {
        let unit = self.unit_row(place) * weight as f32;
        self.rows[place] += unit;
        self.side += unit * wanted as f32;
    }

    /// Adds `absolute` and the share `relative` of itself to the diagonal.
    #[inline(always)]
    pub fn damp(&mut self, relative: f32, absolute: [f32; 8]) {
        let absolute = f32x8::load_array(self.side.simd, absolute);
        for place in 0..8 {
            self.rows[place] =
                fused(self.unit_row(place), fused(self.rows[place], relative, absolute), self.rows[place]);
        }
    }

    #[inline(always)]
    pub fn matrix(&self) -> [[f32; 8]; 8] {
        let mut matrix = [[0.0; 8]; 8];
        matrix.iter_mut().zip(&self.rows).for_each(|(values, row)| *values = *row.as_array());
        matrix
    }

    #[inline(always)]
    fn unit_row(&self, place: usize) -> f32x8<S> {
        let mut row = [0.0; 8];
        row[place] = 1.0;
        f32x8::load_array(self.side.simd, row)
    }

    /// Adds a sample for each lane. `slopes` holds a vector for each unknown.
    #[inline(always)]
    fn add_samples(&mut self, slopes: [f32x8<S>; 8], weight: f32x8<S>, pull: f32x8<S>, filled: usize) {
        let (mut by_sample, mut weighted) = (slopes, [pull.to_array(); 9]);
        for place in 0..8 {
            weighted[place] = (slopes[place] * weight).to_array();
        }
        for _ in 0..3 {
            let before = by_sample;
            for pair in 0..4 {
                by_sample[2 * pair] = before[pair].zip_low(before[pair + 4]);
                by_sample[2 * pair + 1] = before[pair].zip_high(before[pair + 4]);
            }
        }
        // Seen as memory, so that each factor is a broadcast load and no shuffle.
        let weighted = std::hint::black_box(&weighted);
        for lane in 0..filled.min(LANES) {
            for (place, row) in self.rows.iter_mut().enumerate() {
                *row = fused(by_sample[lane], weighted[place][lane], *row);
            }
            self.side = fused(by_sample[lane], weighted[8][lane], self.side);
        }
    }
}

/// How blur moves the samples near a corner to its inside: by `depth` at the tip, fading to nothing at `1 / fade`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rounding {
    depth: f32,
    fade: f32,
}

impl Rounding {
    /// Fitted to the half-level contour of a wedge under Gaussian blur. `speed` is the segment's near the corner.
    #[inline(always)]
    pub fn new(arriving: Vec2, leaving: Vec2, blur: f32, speed: f32) -> Self {
        let is_acute = arriving.dot(leaving) < 0.0;
        let opening = if is_acute { (arriving.cross(leaving).abs() as f32).max(NARROWEST_OPENING) } else { 1.0 };
        let depth = ROUNDING_DEPTH * blur * angle_between(arriving, leaving) as f32;
        Self { depth, fade: speed * opening / (ROUNDING_REACH * blur).max(f32::EPSILON) }
    }

    #[inline(always)]
    fn at<S: Simd>(self, t: f32x8<S>) -> f32x8<S> {
        let left = fused(t, -self.fade, 1.0).max(0.0);
        left * left * self.depth
    }
}

impl Problem<'_> {
    /// The loss of a segment's samples. With `unknowns`, their terms are added to `equations` too.
    ///
    /// A sample adds its squared distance from the curve as blur would have moved it, more where the curve misses its
    /// interval, and much more where the curve is about to leave its room.
    #[inline(always)]
    pub fn residual<S: Simd>(
        &self,
        segment: &Segment,
        unknowns: Option<&impl Unknowns>,
        equations: &mut Equations<S>,
    ) -> f64 {
        let (Self { samples, room, loss }, simd) = (*self, equations.side.simd);
        let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
        let projector = Projector::new(simd, &segment.cubic, segment.straight, samples, segment.first, segment.count);
        let (mut total, mut next) = (zero, projector.project(samples, 0, PROJECTION_STEPS));
        for skipped in (0..segment.count).step_by(LANES) {
            // A projection is one long chain of operations, so the next is started before this one is needed.
            let feet = next.clone();
            if skipped + LANES < segment.count {
                next = projector.project(samples, skipped + LANES, PROJECTION_STEPS);
            }
            let ((normal, slowness), t) = (feet.normal(), feet.t);
            let (across, along) = (dot(normal, feet.offset), dot([normal[1], -normal[0]], feet.offset));

            let curvature = dot(normal, projector.acceleration(t)) * slowness * slowness;
            let most = MOST_SHRINKAGE * loss.blur;
            let shrinkage = (curvature * (SHRINKAGE * loss.blur * loss.blur)).max(-most).min(most);
            let unblurred = across - (shrinkage + segment.roundings[0].at(t) + segment.roundings[1].at(one - t));

            let (miss, weight) = (dot(normal, feet.to_targets(samples)) + unblurred, feet.of(&samples.weight));
            let interval = dot(normal, [feet.of(&samples.interval_x), feet.of(&samples.interval_y)]).abs();
            let past_interval = fused(interval, -loss.free_interval, unblurred.abs()).max(zero);
            let past_room =
                fused(room.beside(simd, feet.index, across.simd_gt(zero)), -BARRIER_START, across.abs()).max(zero);
            let pulls = [miss * weight, past_interval * loss.interval_weight, past_room * BARRIER_WEIGHT];
            let own = dot([miss, along], [pulls[0], along]) + dot([past_interval, past_room], [pulls[1], pulls[2]]);
            total = fused(own, feet.valid, total);

            if let Some(unknowns) = unknowns {
                let weight = past_interval.simd_gt(zero).select(weight + loss.interval_weight, weight)
                    + past_room.simd_gt(zero).select(f32x8::splat(simd, BARRIER_WEIGHT), zero);
                let pull = pulls[0] + pulls[1].copysign(unblurred) + pulls[2].copysign(across);
                equations.add_samples(unknowns.slopes(t, normal), weight, pull, feet.filled);
            }
        }
        total.reduce_sum().into()
    }
}
