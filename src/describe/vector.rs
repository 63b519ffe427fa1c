//! The vector: blocks of sums along the outlines, none of which depends on rotation, mirror or start.
//!
//! The weights of the blocks were tuned for retrieval on the MPEG-7 and Kimia-99 silhouettes.

use std::f64::consts::TAU;

use super::spline::{FINE, Spline, length, share};
use super::{Complex, pairs};

/// Canonical units: the first and last of the rings about the centre. A disc's edge lies at 1.41.
const RADII: [f64; 2] = [0.3, 1.8];
const RINGS: usize = 4;
/// Canonical units. Nearer to the centre than this, a point's direction fades, since noise decides it.
const CORE: f64 = 0.1;
/// Harmonics of a histogram's node, about the centre or along the outline.
const HARMONICS: usize = 8;
/// The same for holes and further pieces, of which only the rough arrangement counts.
const INNER_HARMONICS: usize = 4;
/// Frequencies kept of a signal along the outline.
const FREQUENCIES: usize = 12;
/// Nodes of a histogram of bends, from -1 to 1.
const BENDS: usize = 7;
/// Reaches in control points, from the finest detail that survives tracing to three quarters of the outline.
const REACHES: [usize; 6] = [2, 4, 8, 16, 32, 48];
const BEND_REACHES: [usize; 3] = [2, 4, 8];
/// The hull has half as many control points.
const HULL_REACHES: [usize; 4] = [2, 4, 8, 16];
/// Powers of the angle between the normal and the radius.
const TWISTS: [i32; 5] = [-2, -1, 0, 1, 2];
const INNER_TWISTS: [i32; 3] = [-2, 0, 2];

const OUTLINE_LENGTH: usize = RINGS * TWISTS.len() * HARMONICS
    + pairs::LENGTH
    + (2 * REACHES.len() + 2) * FREQUENCIES
    + (1 + BEND_REACHES.len()) * BENDS * HARMONICS;
const INNER_LENGTH: usize = RINGS * INNER_TWISTS.len() * INNER_HARMONICS;
pub(super) const LENGTH: usize = OUTLINE_LENGTH + HULL_REACHES.len() * FREQUENCIES + 2 * INNER_LENGTH;

/// A loop, and how much it counts.
pub(super) type Weighted = (Spline, f64);

pub(super) fn assemble(outlines: &[Weighted], hull: &Spline, holes: &[Weighted], pieces: &[Weighted]) -> Vec<f32> {
    let mut vector = vec![0.0; OUTLINE_LENGTH];
    let total: f64 = outlines.iter().map(|(_, weight)| weight).sum();
    for (outline, weight) in outlines {
        vector.iter_mut().zip(outline_blocks(outline)).for_each(|(sum, entry)| *sum += entry * weight / total);
    }
    let hull_areas = HULL_REACHES.map(|reach| spectrum(hull, |i| hull.area(i, reach)));
    vector.extend(block(0.73, hull_areas.concat()));
    vector.extend(arrangement(1.5, holes));
    vector.extend(arrangement(1.5, pieces));
    vector.into_iter().map(|entry| entry as f32).collect()
}

fn outline_blocks(outline: &Spline) -> Vec<f64> {
    let about_centre: Vec<_> = outline.points.iter().map(|&point| direction(point)).collect();
    let along: Vec<_> = outline.indices().map(|i| phase(i, FINE)).collect();
    let clearances: Vec<_> = outline.indices().map(|i| outline.clearance(i)).collect();
    [
        block(0.59, magnitudes(&rings(outline, &TWISTS, HARMONICS))),
        block(1.38, pairs::histogram(outline)),
        block(0.55, REACHES.map(|reach| spectrum(outline, |i| outline.area(i, reach))).concat()),
        block(1.08, REACHES.map(|reach| spectrum(outline, |i| outline.chord(i, reach))).concat()),
        block(0.94, [0, 1].map(|side| spectrum(outline, |i| clearances[i][side])).concat()),
        block(0.95, bends(outline, BEND_REACHES[0], &about_centre)),
        block(0.75, BEND_REACHES.map(|reach| bends(outline, reach, &along)).concat()),
    ]
    .concat()
}

/// The roots keep a few large entries from drowning the many small ones.
fn block(weight: f64, entries: Vec<f64>) -> Vec<f64> {
    entries.into_iter().map(|entry| weight * entry.sqrt()).collect()
}

/// Where holes or pieces lie. It takes no roots, which would make much of pinholes, and levels off at `weight`,
/// so that a sieve is not farther from everything than any two other shapes are.
fn arrangement(weight: f64, loops: &[Weighted]) -> Vec<f64> {
    let mut sums = vec![Complex::default(); INNER_LENGTH];
    for (spline, strength) in loops {
        let terms = rings(spline, &INNER_TWISTS, INNER_HARMONICS);
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term * strength);
    }
    let scale = weight / (1.0 + sums.iter().map(Complex::norm_sqr).sum::<f64>()).sqrt();
    sums.into_iter().map(|sum| scale * length(sum)).collect()
}

/// For each ring about the centre and each twist, the harmonics of the outline that lies there.
fn rings(spline: &Spline, twists: &[i32], harmonics: usize) -> Vec<Complex> {
    let mut sums = vec![Complex::default(); RINGS * twists.len() * harmonics];
    for i in spline.indices() {
        let outward = direction(spline.points[i]);
        let slant = -Complex::i() * spline.tangents[i] * outward.conj();
        for (index, &twist) in twists.iter().enumerate() {
            let term = if twist < 0 { slant.conj() } else { slant }.powu(twist.unsigned_abs()) * spline.weights[i];
            for (ring, part) in share(length(spline.points[i]), RADII, RINGS) {
                add_powers(&mut sums[(ring * twists.len() + index) * harmonics..][..harmonics], term * part, outward);
            }
        }
    }
    sums
}

/// For each strength of bend, the harmonics of the places where the outline has it.
fn bends(spline: &Spline, reach: usize, places: &[Complex]) -> Vec<f64> {
    let mut sums = [[Complex::default(); HARMONICS]; BENDS];
    for (i, &place) in places.iter().enumerate() {
        for (node, part) in share(spline.bend(i, reach), [-1.0, 1.0], BENDS) {
            add_powers(&mut sums[node], (spline.weights[i] * part).into(), place);
        }
    }
    magnitudes(sums.as_flattened())
}

/// The strengths of a signal's lowest frequencies along the outline.
fn spectrum(spline: &Spline, signal: impl Fn(usize) -> f64) -> Vec<f64> {
    let count = spline.points.len();
    let (mut sums, mut place, step) = ([Complex::default(); FREQUENCIES], Complex::from(1.0), phase(1, count));
    for i in spline.indices() {
        add_powers(&mut sums, (signal(i) / count as f64).into(), place);
        place *= step;
    }
    magnitudes(&sums)
}

/// Adds `term` times the powers of `base`, from the zeroth.
fn add_powers(sums: &mut [Complex], mut term: Complex, base: Complex) {
    for sum in sums {
        *sum += term;
        term *= base;
    }
}

fn magnitudes(sums: &[Complex]) -> Vec<f64> {
    sums.iter().copied().map(length).collect()
}

fn direction(point: Complex) -> Complex {
    point / (point.norm_sqr() + CORE * CORE).sqrt()
}

fn phase(index: usize, count: usize) -> Complex {
    let (sin, cos) = (TAU * index as f64 / count as f64).sin_cos();
    Complex::new(cos, sin)
}
