//! The loss of the samples along each segment, and the sums from which its normal equations are made.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, LANES, Lanes, Record, Symmetric, Vectors, columns, mul_add, records, with_simd};

use super::projection::Foot;
use super::{Part, Parts, Projector, Segment, SegmentLanes};
use crate::edges::sampling::STRETCH;

/// The share of a sample's room at which the barrier starts, leaving room for it to give a little.
const BARRIER_START: f32 = 0.85;
/// In samples' weights. Enough for one sample to hold a whole segment back.
pub(crate) const BARRIER_WEIGHT: f32 = 40.0;
/// Steps of each parameter toward its foot. The distance across the curve is off by only the square of what is left.
const PROJECTION_STEPS: usize = 2;

/// In blurs. How far the half level of a blurred wedge lies inside its tip, for each radian that it turns (1 / √2π for
/// a slight turn), and how far along its sides that is felt.
pub(crate) const ROUNDING_DEPTH: f32 = 0.4;
const ROUNDING_REACH: f32 = 2.2;
/// An acute wedge is rounded farther along, by the inverse sine of its opening, but of no less than this.
const NARROWEST_OPENING: f32 = 0.3;
/// In squared blurs. Blur shrinks a gentle bend by half its curvature.
const SHRINKAGE: f32 = 0.5;
/// In blurs. No bend is taken to have shrunk by more, or a tight one would feed on itself.
const MOST_SHRINKAGE: f32 = 0.3;

/// What a segment's samples add up to. With its degree d, a sample's normal n, and s = 1 - t:
///
/// - `stiffness[k]` is the sum of w n nᵀ tᵏ s²ᵈ⁻ᵏ, where w is the second derivative of half its loss;
/// - `pull[k]` is the sum of p n tᵏ sᵈ⁻ᵏ, where p is the first.
///
/// The Bernstein polynomials of the control points, and their products, are multiples of these.
pub(crate) struct Moments<S: Simd> {
    pub loss: Lanes<S>,
    pub stiffness: [Symmetric<S>; 7],
    pub pull: [Vectors<S>; 4],
}

/// One segment's [`Moments`]: the xx, the xy and the yy of its stiffness, then its pull. The loss ends the first
/// record.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums([Record; 4]);

impl<S: Simd> Moments<S> {
    #[inline(always)]
    fn zero(simd: S) -> Self {
        let zero = Lanes::splat(simd, 0.0);
        Self { loss: zero, stiffness: [Symmetric([zero; 3]); 7], pull: [Vectors::zero(simd); 4] }
    }

    #[inline(always)]
    pub fn load(simd: S, sums: [&Sums; LANES]) -> Self {
        let mut moments = Self::zero(simd);
        let [xx, xy] = [columns(simd, sums.map(|own| &own.0[0])), columns(simd, sums.map(|own| &own.0[1]))];
        let [yy, pull] = [columns(simd, sums.map(|own| &own.0[2])), columns(simd, sums.map(|own| &own.0[3]))];
        for power in 0..7 {
            moments.stiffness[power] = Symmetric([xx[power], xy[power], yy[power]]);
        }
        for power in 0..4 {
            moments.pull[power] = Vectors::new(pull[2 * power], pull[2 * power + 1]);
        }
        Self { loss: xx[7], ..moments }
    }

    /// Adds each lane to the sums of its part's segment.
    #[inline(always)]
    fn add_to(&self, parts: &[Part], sums: &mut [Sums]) {
        let (simd, [a, b, c, d]) = (self.loss.simd, self.pull);
        let mut fields = [[self.loss; LANES]; 4];
        for (power, Symmetric(entries)) in self.stiffness.into_iter().enumerate() {
            [fields[0][power], fields[1][power], fields[2][power]] = entries;
        }
        fields[3] = [a.x, a.y, b.x, b.y, c.x, c.y, d.x, d.y];
        let records = [records(&fields[0]), records(&fields[1]), records(&fields[2]), records(&fields[3])];
        for (lane, part) in parts.iter().enumerate().take(LANES) {
            for (sum, records) in sums[part.segment as usize].0.iter_mut().zip(&records) {
                (Lanes::load_array_ref(simd, sum) + records[lane]).store_array(sum);
            }
        }
    }
}

/// The sums of each segment. They do not depend on the other segments.
pub(crate) fn sums(segments: &[Segment]) -> Vec<Sums> {
    let mut sums = vec![Sums::default(); segments.len()];
    add_all(segments, Totals::Sums(&mut sums));
    sums
}

/// Only the loss of each.
pub(crate) fn losses(segments: &[Segment]) -> Vec<f32> {
    let mut losses = vec![0.0; segments.len()];
    add_all(segments, Totals::Losses(&mut losses));
    losses
}

enum Totals<'a> {
    Sums(&'a mut [Sums]),
    Losses(&'a mut [f32]),
}

fn add_all(segments: &[Segment], mut totals: Totals) {
    let parts = Parts::of(segments, 0);
    with_simd!(simd => {
        let (mut feet, zero) = (Foot::buffer(simd), Lanes::splat(simd, 0.0));
        let mut terms = [Term { normal: Vectors::zero(simd), across: zero, weight: zero, pull: zero }; STRETCH];
        for parts in parts.groups(false) {
            add_parts::<_, false>(simd, segments, parts, (&mut feet, &mut terms), &mut totals);
        }
        for parts in parts.groups(true) {
            add_parts::<_, true>(simd, segments, parts, (&mut feet, &mut terms), &mut totals);
        }
    });
}

#[inline(always)]
fn add_parts<S: Simd, const STRAIGHT: bool>(
    simd: S,
    segments: &[Segment],
    parts: &[Part],
    (feet, terms): (&mut [Foot<S>; STRETCH], &mut [Term<S>; STRETCH]),
    totals: &mut Totals,
) {
    let (projector, feet) = Projector::<S, STRAIGHT>::project(simd, segments, parts, PROJECTION_STEPS, feet);
    let loss = residuals(&projector, feet, terms);
    match totals {
        Totals::Sums(sums) => Moments { loss, ..moments::<S, STRAIGHT>(simd, feet, terms) }.add_to(parts, sums),
        Totals::Losses(losses) => {
            parts.iter().zip(loss.as_array()).for_each(|(part, loss)| losses[part.segment as usize] += loss);
        }
    }
}

/// A sample's unit normal, to the right of the curve; its distance that way; and the derivatives of half its loss.
#[derive(Clone, Copy)]
struct Term<S: Simd> {
    normal: Vectors<S>,
    across: Lanes<S>,
    weight: Lanes<S>,
    pull: Lanes<S>,
}

/// Fills `terms`, and returns each part's loss.
///
/// A sample adds its squared distance from the curve as blur would have moved it, more where the curve misses its
/// interval, and much more where the curve is about to leave its room.
#[inline(always)]
fn residuals<S: Simd, const STRAIGHT: bool>(
    projector: &Projector<S, STRAIGHT>,
    feet: &[Foot<S>],
    terms: &mut [Term<S>],
) -> Lanes<S> {
    let (loss, zero) = (&projector.segments.loss, Lanes::splat(projector.counts.simd, 0.0));
    let roundings = [Rounding::at(&projector.segments, 0, STRAIGHT), Rounding::at(&projector.segments, 1, STRAIGHT)];
    let (shrinkage, most) = (loss.blur * loss.blur * (2.0 * SHRINKAGE), loss.blur * MOST_SHRINKAGE);
    for (foot, term) in feet.iter().zip(terms.iter_mut()) {
        term.weight = foot.slowness();
    }
    for (foot, term) in feet.iter().zip(terms.iter_mut()) {
        let (slowness, t) = (term.weight, foot.t);
        term.normal = foot.velocity.turn_90() * slowness;
        term.across = term.normal.dot(foot.offset);
        let mut blurred = roundings[0].depth(t) + roundings[1].depth(-t + 1.0);
        if !STRAIGHT {
            let bend = term.normal.dot(projector.half_acceleration(t));
            blurred += (bend * (slowness * slowness * shrinkage)).at_least(-most).at_most(most);
        }
        term.pull = term.across - blurred;
    }
    let (mut total, mut left) = (zero, projector.counts);
    for (Foot { sample, offset, .. }, term) in feet.iter().zip(terms) {
        let Term { normal, across, pull: unblurred, .. } = *term;
        let (along, interval) = (normal.cross(*offset), normal.dot(sample.interval));
        let miss = mul_add(interval, sample.levelling, unblurred);
        let past_interval = mul_add(interval.abs(), -loss.free_interval, unblurred.abs()).at_least(zero);
        let room = across.simd_gt(zero).select(sample.room[0], sample.room[1]).at_most(loss.tolerance);
        let past_room = mul_add(room, -BARRIER_START, across.abs()).at_least(zero);
        let pulls = [miss * sample.weight, past_interval * loss.interval_weight, past_room * BARRIER_WEIGHT];
        let own = mul_add(miss, pulls[0], along * along) + mul_add(past_interval, pulls[1], past_room * pulls[2]);
        let weight = past_interval.simd_gt(zero).select(sample.weight + loss.interval_weight, sample.weight)
            + past_room.simd_gt(zero).select(zero + BARRIER_WEIGHT, zero);
        let pull = pulls[0] + pulls[1].copysign(unblurred) + pulls[2].copysign(across);
        // A shorter part has run on into samples that are not its own.
        let is_own = left.simd_gt(zero);
        (term.weight, term.pull) = (is_own.select(weight, zero), is_own.select(pull, zero));
        (total, left) = (total + is_own.select(own, zero), left - 1.0);
    }
    total
}

#[inline(always)]
fn moments<S: Simd, const STRAIGHT: bool>(simd: S, feet: &[Foot<S>], terms: &[Term<S>]) -> Moments<S> {
    let (mut moments, degree) = (Moments::zero(simd), if STRAIGHT { 1 } else { 3 });
    for (&Foot { t, .. }, &Term { normal, weight, pull, .. }) in feet.iter().zip(terms) {
        let (s, weighted) = (-t + 1.0, normal * weight);
        let basis = if STRAIGHT { [s, t, t, t] } else { [s * s * s, s * s * t, t * t * s, t * t * t] };
        let outer = Symmetric([weighted.x * normal.x, weighted.x * normal.y, weighted.y * normal.y]);
        for power in 0..=2 * degree {
            let product = basis[power / 2] * basis[power.div_ceil(2)];
            moments.stiffness[power] = outer.mul_add(product, moments.stiffness[power]);
        }
        #[expect(clippy::needless_range_loop, reason = "the index is a term of the formula")]
        for power in 0..=degree {
            moments.pull[power] = (normal * pull).mul_add(basis[power], moments.pull[power]);
        }
    }
    moments
}

/// How blur moves the samples near a corner to its inside: by `depth` at the tip, fading to nothing at `-1 / fade`.
struct Rounding<S: Simd> {
    depth: Lanes<S>,
    fade: Lanes<S>,
}

impl<S: Simd> Rounding<S> {
    /// At the start (`end` 0) or the end (1). It is fitted to the half-level contour of a wedge under Gaussian blur.
    #[inline(always)]
    fn at(segments: &SegmentLanes<S>, end: usize, straight: bool) -> Self {
        let (own, other, blur) = (segments.tangents[end], segments.neighbours[end], segments.loss.blur);
        let (arriving, leaving) = if end == 0 { (other, own) } else { (own, other) };
        let (chord, one) = (segments.chord.length(), Lanes::splat(blur.simd, 1.0));
        let speed = if straight { chord } else { mul_add(segments.handles[end], 1.5, chord * 0.5) };
        let is_acute = arriving.dot(leaving).simd_lt(0.0);
        let opening = is_acute.select(arriving.cross(leaving).abs().at_least(NARROWEST_OPENING), one);
        let fade = -speed * opening / (blur * ROUNDING_REACH).at_least(f32::EPSILON);
        Self { depth: blur * ROUNDING_DEPTH * arriving.angle_to(leaving), fade }
    }

    #[inline(always)]
    fn depth(&self, t: Lanes<S>) -> Lanes<S> {
        let left = mul_add(t, self.fade, 1.0).at_least(0.0);
        left * left * self.depth
    }
}
