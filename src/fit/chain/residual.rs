//! The loss of one segment, and its normal equations.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use kurbo::Vec2;

use super::{Curve, LANES, Loss, Node, Samples, cubic_between, dot, fused};

/// A segment's unknowns, by their place in a row: its start, the angle of its first tangent, its two handles'
/// lengths, the angle of its last tangent, and its end.
pub(super) const START: usize = 0;
pub(super) const START_ANGLE: usize = 2;
pub(super) const HANDLES: usize = 3;
pub(super) const END_ANGLE: usize = 5;
pub(super) const END: usize = 6;

/// The share of a sample's room at which the barrier starts, leaving room for it to give a little.
const BARRIER_START: f32 = 0.85;
/// In samples' weights. Enough for one sample to hold a whole segment back.
const BARRIER_WEIGHT: f32 = 40.0;

/// Steps of each parameter toward its foot. The distance across the curve is off by only the square of what is left.
const FOOT_STEPS: usize = 2;

/// In blurs. How far the half level of a blurred wedge lies inside its tip, for each radian that it turns, and how far
/// along its sides that is felt.
const ROUNDING_DEPTH: f32 = 0.6;
const ROUNDING_REACH: f32 = 2.2;
/// An acute wedge is rounded farther along, by the inverse sine of its opening, but of no less than this.
const NARROWEST_OPENING: f32 = 0.3;
/// In squared blurs. Blur shrinks a gentle bend by half its curvature; a little less suits tight ones too.
const SHRINKAGE: f32 = 0.4;
/// In blurs. No bend is taken to have shrunk by more, or a tight one would feed on itself.
const MOST_SHRINKAGE: f32 = 0.3;
/// The cosine of half the turn of the widest arc that handles are compared with. Beyond it theirs grow without bound.
const WIDEST_ARC: f64 = -0.4;
/// Keeps divisions by a chord's length harmless.
pub(super) const SHORTEST_CHORD: f64 = 0.5;

/// The normal equations of a step of one segment's unknowns.
#[derive(Clone, Copy)]
pub(super) struct Equations<S: Simd> {
    pub rows: [f32x8<S>; 8],
    pub pull: f32x8<S>,
}

impl<S: Simd> Equations<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { rows: [f32x8::splat(simd, 0.0); 8], pull: f32x8::splat(simd, 0.0) }
    }

    /// Asks that the step, weighed by `slopes`, come to `wanted`.
    #[inline(always)]
    pub fn ask(&mut self, slopes: [f32; 8], wanted: f64, weight: f64) {
        let weighted = f32x8::load_array(self.pull.simd, slopes) * weight as f32;
        for (place, row) in self.rows.iter_mut().enumerate() {
            *row = fused(weighted, slopes[place], *row);
        }
        self.pull = fused(weighted, wanted as f32, self.pull);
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
            self.pull = fused(by_sample[lane], weighted[8][lane], self.pull);
        }
    }
}

/// How blur moves the samples near a corner to its inside: by `depth` at the tip, fading to nothing at `1 / fade`.
#[derive(Clone, Copy, Default)]
struct Rounding {
    depth: f32,
    fade: f32,
}

impl Rounding {
    /// Fitted to the half-level contour of a wedge under Gaussian blur.
    #[inline(always)]
    fn new(node: &Node, blur: f32, length: f32) -> Self {
        if !node.corner || node.pinned || blur == 0.0 {
            return Self::default();
        }
        let is_acute = node.arriving.dot(node.leaving) < 0.0;
        let opening =
            if is_acute { (node.arriving.cross(node.leaving).abs() as f32).max(NARROWEST_OPENING) } else { 1.0 };
        Self { depth: ROUNDING_DEPTH * blur * node.turn() as f32, fade: length * opening / (ROUNDING_REACH * blur) }
    }

    #[inline(always)]
    fn at<S: Simd>(self, t: f32x8<S>) -> f32x8<S> {
        let left = fused(t, -self.fade, 1.0).max(0.0);
        left * left * self.depth
    }
}

/// The segment's loss. With `SLOPES`, its terms are added to `equations` too.
#[inline(always)]
pub(super) fn survey<S: Simd, const SLOPES: bool>(
    samples: &Samples,
    loss: &Loss,
    [from, to]: [&Node; 2],
    equations: &mut Equations<S>,
) -> f64 {
    if from.exact {
        return 0.0;
    }
    let simd = equations.pull.simd;
    let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
    let count = samples.between(from.first, to.first);
    let curve = Curve::new(simd, &cubic_between(from, to), from.straight, samples, from.first, count);
    let chord = (to.at - from.at).length();
    let speeds = if from.straight { [chord; 2] } else { from.handles.map(|handle| 1.5 * handle + 0.5 * chord) };
    let roundings = [Rounding::new(from, loss.blur, speeds[0] as f32), Rounding::new(to, loss.blur, speeds[1] as f32)];
    let mut total = zero;
    for skipped in (0..count).step_by(LANES) {
        let feet = curve.feet(samples, skipped, FOOT_STEPS);
        let (([nx, ny], slowness), [ex, ey], t, index) = (feet.normal(), feet.offset, feet.t, feet.index);
        let (across, along, s) = (dot([nx, ny], [ex, ey]), dot([ny, -nx], [ex, ey]), one - t);

        let mut unblurred = across;
        if loss.blur > 0.0 {
            let curvature = dot([nx, ny], curve.acceleration(t)) * slowness * slowness;
            let most = MOST_SHRINKAGE * loss.blur;
            let shrinkage = (curvature * (SHRINKAGE * loss.blur * loss.blur)).max(-most).min(most);
            unblurred -= shrinkage + roundings[0].at(t) + roundings[1].at(s);
        }
        let noise_x = curve.load(&samples.target_x, index) - curve.load(&samples.x, index);
        let noise_y = curve.load(&samples.target_y, index) - curve.load(&samples.y, index);
        let miss = fused(nx, noise_x, fused(ny, noise_y, unblurred));
        let gate = fused(nx - ny, curve.load(&samples.gate_is_x, index), ny).abs() * loss.gate;
        let past_gate = (unblurred.abs() - gate).max(zero);
        let room =
            across.simd_gt(zero).select(curve.load(&samples.room[0], index), curve.load(&samples.room[1], index));
        let past_room = fused(room, -BARRIER_START, across.abs()).max(zero);
        let (gate_pull, room_pull) = (past_gate * loss.gate_weight, past_room * BARRIER_WEIGHT);
        let own = fused(miss, miss, fused(along, along, dot([past_gate, past_room], [gate_pull, room_pull])));
        total = fused(own, feet.valid, total);

        if SLOPES {
            let weight = past_gate.simd_gt(zero).select(one + loss.gate_weight, one)
                + past_room.simd_gt(zero).select(f32x8::splat(simd, BARRIER_WEIGHT), zero);
            let pull = miss + gate_pull.copysign(unblurred) + room_pull.copysign(across);
            let slopes = if from.straight {
                [nx * s, ny * s, zero, zero, zero, zero, nx * t, ny * t]
            } else {
                let (near, far) = (s * t * 3.0 * s, s * t * 3.0 * t);
                let (start, end) = (fused(s * s, s, near), fused(t * t, t, far));
                let (ux, uy, vx, vy) =
                    (from.leaving.x as f32, from.leaving.y as f32, -to.arriving.x as f32, -to.arriving.y as f32);
                let start_angle = fused(ny, ux, nx * -uy) * near * from.handles[0] as f32;
                let end_angle = fused(ny, vx, nx * -vy) * far * from.handles[1] as f32;
                let handles = [fused(nx, ux, ny * uy) * near, fused(nx, vx, ny * vy) * far];
                [nx * start, ny * start, start_angle, handles[0], handles[1], end_angle, nx * end, ny * end]
            };
            equations.add_samples(slopes, weight, pull, feet.filled);
        }
    }
    let mut total = f64::from(total.reduce_sum());
    if !from.straight {
        total += unevenness::<S, SLOPES>(loss, [from, to], chord, equations);
    }
    total
        + tip::<S, SLOPES>(samples, loss, from, START, equations)
        + tip::<S, SLOPES>(samples, loss, to, END, equations)
}

/// The loss of a cubic for being unlike a circular arc.
#[inline(always)]
fn unevenness<S: Simd, const SLOPES: bool>(
    loss: &Loss,
    [from, to]: [&Node; 2],
    chord: f64,
    equations: &mut Equations<S>,
) -> f64 {
    let inverse = 1.0 / chord.max(SHORTEST_CHORD);
    let along = (to.at - from.at) * inverse;
    let cosines = [along.dot(from.leaving), along.dot(to.arriving)];
    let arc_handle = chord * 2.0 / (3.0 * (1.0 + cosines[0].midpoint(cosines[1]).max(WIDEST_ARC)));
    let (handle_weight, lean) = (loss.even_handles * inverse * inverse, along.cross(from.leaving + to.arriving));
    let gaps = from.handles.map(|handle| arc_handle - handle);
    if SLOPES {
        for (place, gap) in [(HANDLES, gaps[0]), (HANDLES + 1, gaps[1])] {
            let unit = unit_row(equations.pull.simd, place) * handle_weight as f32;
            equations.rows[place] += unit;
            equations.pull += unit * gap as f32;
        }
        let Vec2 { x, y } = along.turn_90() * (inverse * (cosines[0] + cosines[1]));
        let (x, y) = (x as f32, y as f32);
        let slopes = [x, y, cosines[0] as f32, 0.0, 0.0, cosines[1] as f32, -x, -y];
        equations.ask(slopes, -lean, loss.even_bend);
    }
    handle_weight * (gaps[0] * gaps[0] + gaps[1] * gaps[1]) + loss.even_bend * lean * lean
}

/// Half the loss of a corner for standing out from the samples. The segment on its other side has the other half.
#[inline(always)]
fn tip<S: Simd, const SLOPES: bool>(
    samples: &Samples,
    loss: &Loss,
    node: &Node,
    place: usize,
    equations: &mut Equations<S>,
) -> f64 {
    if !node.corner || node.pinned {
        return 0.0;
    }
    let back = samples.point(node.first).midpoint(samples.point(samples.before(node.first))) - node.at;
    let mut weight = loss.blunt_tips;
    let room = samples.room_before(node.first);
    let (farthest, barrier) =
        if room < loss.full_room { (room.into(), BARRIER_WEIGHT.into()) } else { (loss.farthest_tip, 1.0) };
    if back.hypot2() > farthest * farthest {
        weight += barrier * (1.0 - farthest / back.length());
    }
    if SLOPES {
        for (place, gap) in [(place, back.x), (place + 1, back.y)] {
            let unit = unit_row(equations.pull.simd, place) * weight as f32;
            equations.rows[place] += unit;
            equations.pull += unit * gap as f32;
        }
    }
    weight * back.hypot2()
}

/// A row of the identity matrix.
#[inline(always)]
pub(super) fn unit_row<S: Simd>(simd: S, place: usize) -> f32x8<S> {
    let mut row = [0.0; 8];
    row[place] = 1.0;
    f32x8::load_array(simd, row)
}
