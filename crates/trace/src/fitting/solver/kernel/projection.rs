//! The projection of points on a curve: the parameters of their feet, by Gauss–Newton steps.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, LANES, Lanes, Vectors, mul_add};
use inkcurve_fit::foot::{LEAST_SPEED_SQUARED, LONGEST_STEP, toward_foot};

use super::{Part, Segment, SegmentLanes};
use crate::edges::sampling::{STRETCH, SampleLanes};

/// A sample in each lane, as seen from its segment's start, with its foot.
#[derive(Clone, Copy)]
pub(crate) struct Foot<S: Simd> {
    pub sample: SampleLanes<S>,
    pub t: Lanes<S>,
    /// From the foot to the sample.
    pub offset: Vectors<S>,
    pub velocity: Vectors<S>,
}

impl<S: Simd> Foot<S> {
    /// Room for the feet of the longest part.
    #[inline(always)]
    pub fn buffer(simd: S) -> [Self; STRETCH] {
        let zero = Vectors::zero(simd);
        let sample = SampleLanes { at: zero, interval: zero, levelling: zero.x, weight: zero.x, room: [zero.x; 2] };
        [Self { sample, t: zero.x, offset: zero, velocity: zero }; STRETCH]
    }

    /// The inverse of the curve's speed.
    #[inline(always)]
    pub fn slowness(&self) -> Lanes<S> {
        Lanes::splat(self.t.simd, 1.0) / self.velocity.hypot2().at_least(LEAST_SPEED_SQUARED).sqrt()
    }
}

/// Projects the samples of eight parts on their segments, which are all lines or all cubics.
pub(crate) struct Projector<S: Simd, const STRAIGHT: bool> {
    pub segments: SegmentLanes<S>,
    /// The parts' lengths.
    pub counts: Lanes<S>,
    /// The coefficients of t, t² and t³.
    powers: [Vectors<S>; 3],
}

impl<S: Simd, const STRAIGHT: bool> Projector<S, STRAIGHT> {
    /// Also returns the feet, in `buffer`: one for each sample of the longest part, which is the first. Each starts
    /// from its share of the way, so that nothing has to be remembered between rounds, and moves `steps` times.
    #[inline(always)]
    pub fn project<'a>(
        simd: S,
        all: &[Segment],
        parts: &[Part],
        steps: usize,
        buffer: &'a mut [Foot<S>; STRETCH],
    ) -> (Self, &'a [Foot<S>]) {
        let parts: [Part; LANES] = std::array::from_fn(|lane| parts[lane.min(parts.len() - 1)]);
        let own = parts.map(|part| &all[part.segment as usize]);
        let mut stretches = [own[0].problem.samples.stretch(0); LANES];
        for lane in 0..LANES {
            let samples = own[lane].problem.samples;
            stretches[lane] = samples.stretch(samples.after(own[lane].first, parts[lane].skipped as usize));
        }
        let lanes =
            Self::new(SegmentLanes::load(simd, own), Lanes::load_array(simd, parts.map(|part| part.count as f32)));
        let share = Lanes::splat(simd, 1.0) / Lanes::load_array(simd, own.map(|segment| segment.count as u32 as f32));
        let mut passed = Lanes::load_array(simd, parts.map(|part| part.skipped as f32)) + 0.5;

        // One sample's operations each wait for the one before. Short loops let the processor overlap several samples.
        let feet = &mut buffer[..parts[0].count as usize];
        for (place, foot) in feet.iter_mut().enumerate() {
            foot.sample = SampleLanes::load(simd, &stretches, place);
            foot.sample.at = foot.sample.at - lanes.segments.origin - lanes.segments.start;
            foot.t = (passed * share).at_most(1.0);
            lanes.evaluate(foot);
            passed += 1.0;
        }
        let (steps, longest) = if STRAIGHT { (1, 1.0) } else { (steps, LONGEST_STEP) };
        for _ in 0..steps {
            for foot in feet.iter_mut() {
                let speed_squared = foot.velocity.hypot2().at_least(LEAST_SPEED_SQUARED);
                foot.t = toward_foot(foot.t, foot.offset.dot(foot.velocity), speed_squared, longest);
            }
            for foot in feet.iter_mut() {
                lanes.evaluate(foot);
            }
        }
        (lanes, feet)
    }

    #[inline(always)]
    fn new(segments: SegmentLanes<S>, counts: Lanes<S>) -> Self {
        let SegmentLanes { chord, handles, tangents, .. } = segments;
        let (out, back) = (tangents[0] * (handles[0] * 3.0), tangents[1] * (handles[1] * 3.0));
        let cubed = chord.mul_add(-2.0, out + back);
        Self { segments, counts, powers: [out, chord - out - cubed, cubed] }
    }

    /// Horner's scheme, for the value and the derivative together.
    #[inline(always)]
    fn evaluate(&self, foot: &mut Foot<S>) {
        let ([b, c, d], t) = (self.powers, foot.t);
        let (per_t, velocity) = if STRAIGHT {
            (self.segments.chord, self.segments.chord)
        } else {
            let inner = d.mul_add(t, c);
            let per_t = inner.mul_add(t, b);
            (per_t, d.mul_add(t, inner).mul_add(t, per_t))
        };
        (foot.offset, foot.velocity) = (per_t.mul_add(-t, foot.sample.at), velocity);
    }

    /// Half the second derivative of a cubic.
    #[inline(always)]
    pub fn half_acceleration(&self, t: Lanes<S>) -> Vectors<S> {
        self.powers[2].mul_add(mul_add(t, 2.0, t), self.powers[1])
    }
}
