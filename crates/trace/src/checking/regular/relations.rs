//! Which lines of an object are level, upright, parallel or square, and which arcs are concentric or of equal radius.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use inkcurve_core::drawing::ToKurbo;
use inkcurve_core::parts::Parts;
use inkcurve_core::{CircularArc, Path, Segment};
use kurbo::Vec2;

use super::consensus::{Class, Measurement, classes};
use crate::fitting::solver::primitive::Fixed;

/// Pixels. A shorter line has too uncertain a direction to tell what was meant.
const SHORTEST_LINE: f64 = 12.0;
/// Radians past the longest line. Directions count modulo a right angle, from here: far from 30°, 45° and 60°.
const CUT: f64 = 0.65;
/// The weight of an arc's radius falls with this power of its angle, below half a circle. It is fitted to a fillet,
/// whose edge moves by 0.3 of a change in its radius.
const POWER_OF_SWEEP: f64 = 3.5;
/// Samples. A line that stays on one tread of stairs may tilt within it, and is held by no more than this many.
const FLAT_SAMPLES: f64 = 15.0;
/// It may also shift by half a pixel, which makes the radius of an arc that it ends in this much less certain, as a
/// variance. Such an end lies within the second, a sine, of straight above or beside the centre.
const BESIDE_FLAT: [f64; 2] = [10.0, 0.1];
/// Steps in a pixel. Common centres and radii are rounded to them.
const STEPS: f64 = 1e4;

/// For each path, the values that each segment should take, in the page's coordinates. An arc's are at its first cubic.
/// Each path comes with the loss, on the page, that one unknown is worth. `stairs` is the page's, from 0 to 1.
pub(super) fn wishes(paths: &[(&Path, f64)], stairs: f64) -> Vec<Vec<Fixed>> {
    let mut wishes: Vec<Vec<Fixed>> =
        paths.iter().map(|(path, _)| vec![Fixed::default(); path.parts().nodes.len()]).collect();
    let (mut lines, mut arcs) = (Vec::new(), Vec::new());
    for (index, &(path, worth)) in paths.iter().enumerate() {
        for (at, segment) in path.segments().enumerate() {
            if let Segment::Line([from, to]) = segment
                && let chord = to.to_kurbo() - from.to_kurbo()
                && chord.length() >= SHORTEST_LINE
            {
                let flatness = if chord.x.abs().min(chord.y.abs()) < 1.0 { stairs } else { 0.0 };
                let samples = chord.length() / (1.0 + flatness * chord.length() / FLAT_SAMPLES);
                lines.push(([index, at], chord.atan2(), samples * chord.hypot2() / 12.0 / worth));
            }
        }
        arcs.extend(path.arcs().iter().map(|arc| ([index, arc.segments.start], arc, stiffness(arc) / worth)));
    }

    let cut = CUT + lines.iter().max_by(|one, other| one.2.total_cmp(&other.2)).map_or(0.0, |longest| longest.1);
    let folded = |angle: f64| cut + (angle - cut).rem_euclid(FRAC_PI_2);
    let directions: Vec<_> = lines.iter().map(|&(_, angle, weight)| number(folded(angle), weight)).collect();
    for (&([index, at], angle, _), class) in lines.iter().zip(classes(&directions)) {
        wishes[index][at].direction = direction(angle, class);
    }

    let rounded = |class: Class| (class.members > 1).then(|| (class.mean.value * STEPS).round() / STEPS);
    // Fillets beside flats are first pooled among themselves, lest each take the radius of some hole.
    let mut radii: Vec<_> = arcs.iter().map(|&(_, arc, weight)| number(arc.radius, weight)).collect();
    let mut loose: Vec<_> =
        radii.iter_mut().zip(&arcs).filter(|(_, (_, arc, _))| ends_on_flat(arc)).map(|(radius, _)| radius).collect();
    let loosened = loose.iter().map(|radius| number(radius.value.x, radius.weight / (1.0 + stairs * BESIDE_FLAT[0])));
    for (class, radius) in classes(&loosened.collect::<Vec<_>>()).into_iter().zip(&mut loose) {
        radius.value = class.mean.value;
    }
    let centres: Vec<_> = arcs
        .iter()
        .map(|&(_, arc, weight)| Measurement { value: arc.centre.to_kurbo().to_vec2(), weight: weight / 2.0 })
        .collect();
    for ((&([index, at], ..), radius), centre) in arcs.iter().zip(classes(&radii)).zip(classes(&centres)) {
        wishes[index][at].radius = rounded(radius).map(|value| value.x);
        wishes[index][at].centre = rounded(centre).map(Vec2::to_point);
    }
    wishes
}

fn number(value: f64, weight: f64) -> Measurement {
    Measurement { value: Vec2::new(value, 0.0), weight }
}

fn ends_on_flat(arc: &CircularArc) -> bool {
    let is_level = |end: inkcurve_core::Point| {
        (end.x - arc.centre.x).abs().min((end.y - arc.centre.y).abs()) < BESIDE_FLAT[1] * arc.radius
    };
    arc.start != arc.end && (is_level(arc.start) || is_level(arc.end))
}

/// About the loss that a change of one pixel in an arc's radius adds.
fn stiffness(arc: &CircularArc) -> f64 {
    let [from, to] = [arc.start, arc.end].map(|end| (end.to_kurbo() - arc.centre.to_kurbo()).atan2());
    let sweep = TAU - (if arc.clockwise { from - to } else { to - from }).rem_euclid(TAU);
    arc.radius * sweep * (sweep / PI).powf(POWER_OF_SWEEP).min(1.0)
}

/// The direction of a line at about `angle` whose class is level, or has other members.
fn direction(angle: f64, Class { mean, members }: Class) -> Option<Vec2> {
    let tilt = mean.value.x - (mean.value.x / FRAC_PI_2).round() * FRAC_PI_2;
    let is_level = mean.weight * tilt * tilt < 1.0;
    let quarters = ((angle - tilt) / FRAC_PI_2).round().rem_euclid(4.0) as usize;
    let first = if is_level { Vec2::new(1.0, 0.0) } else { Vec2::from_angle(tilt) };
    (is_level || members > 1).then(|| (0..quarters).fold(first, |way, _| way.turn_90()))
}
