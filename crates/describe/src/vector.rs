//! The vector: blocks of sums along the outlines, none of which depends on rotation, mirror or start.
//!
//! The blocks and their weights were tuned for retrieval on the MPEG-7 and Kimia-99 silhouettes. Most leave out the
//! zeroth harmonic: where an outline has a feature says more about its kind than how much of it there is.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::spline::{ControlPolygon, FINE, length, share};
use crate::{Complex, pairs};

/// Canonical units: the first and last of the rings about the centre. A disc's edge lies at 1.41.
const RADII: [f64; 2] = [0.3, 1.8];
const RINGS: usize = 4;
/// Canonical units. Nearer to the centre than this, a point's direction fades, since noise decides it.
const CORE: f64 = 0.1;
/// Sums below this are what pixels leave of a symmetric shape's zeros, and a plain root would magnify them.
const NOISE: f64 = 1e-3;
/// Reaches in control points, from the finest detail that survives tracing to three quarters of the outline.
const REACHES: [usize; 6] = [2, 4, 8, 16, 32, 48];
/// Cycles along the outline, taken one by one.
const FREQUENCIES: Range<usize> = 1..12;
/// The limits of bands of cycles, which tell fine teeth from coarse ones.
const BANDS: [usize; 9] = [1, 3, 6, 9, 13, 18, 25, 35, FINE / 2];

/// The length of the blocks of [`outline_blocks`].
const OUTLINE_LENGTH: usize = 140 + pairs::LENGTH + 66 + 66 + 22 + 24 + 56 + 49 + 56;
/// With the two blocks of the hull, and those of the holes and the pieces.
pub(crate) const LENGTH: usize = OUTLINE_LENGTH + 96 + 36 + 48 + 48;

/// The entries of the outline's rings, of its bands of bends, and of the hull.
pub(crate) const RING_ENTRIES: Range<usize> = 0..140;
pub(crate) const BAND_ENTRIES: Range<usize> = 552..576;
pub(crate) const HULL_ENTRIES: Range<usize> = OUTLINE_LENGTH..OUTLINE_LENGTH + 96 + 36;

/// A loop, and how much it counts.
pub(crate) type Weighted = (ControlPolygon, f64);

pub(crate) fn assemble(
    outlines: &[Weighted],
    hull: &ControlPolygon,
    holes: &[Weighted],
    pieces: &[Weighted],
) -> Vec<f32> {
    let mut vector = vec![0.0; OUTLINE_LENGTH];
    let total: f64 = outlines.iter().map(|(_, weight)| weight).sum();
    for (outline, weight) in outlines {
        vector.iter_mut().zip(outline_blocks(outline)).for_each(|(sum, entry)| *sum += entry * weight / total);
    }
    vector.extend(block(0.44, magnitudes(&rings(hull, &[-1, 0, 1], 0..8))));
    vector.extend(block(1.1, bends(hull, 2, ([0.0, 1.0], 4), |i| direction(hull.points[i]), 0..9)));
    vector.extend(arrangement(2.7, holes));
    vector.extend(arrangement(1.5, pieces));
    vector.into_iter().map(|entry| entry as f32).collect()
}

fn outline_blocks(outline: &ControlPolygon) -> Vec<f64> {
    const CONCAVE_TO_CONVEX: ([f64; 2], usize) = ([-1.0, 1.0], 7);
    let clearances: Vec<_> = outline.indices().map(|i| outline.clearance(i)).collect();
    let blocks = [
        block(0.55, magnitudes(&rings(outline, &[-2, -1, 0, 1, 2], 1..8))),
        block(1.45, pairs::histogram(outline)),
        block(0.75, REACHES.map(|reach| spectrum(|i| outline.area(i, reach), FREQUENCIES)).concat()),
        block(1.1, REACHES.map(|reach| spectrum(|i| outline.chord(i, reach), FREQUENCIES)).concat()),
        block(1.1, [0, 1].map(|side| spectrum(|i| clearances[i][side], FREQUENCIES)).concat()),
        block(0.4, [1, 2, 4].map(|reach| bands(|i| outline.bend(i, reach))).concat()),
        block(1.05, bends(outline, 2, CONCAVE_TO_CONVEX, |i| direction(outline.points[i]), 0..8)),
        block(0.77, bends(outline, 2, CONCAVE_TO_CONVEX, |i| outline.tangents[i], 1..8)),
        block(0.56, bends(outline, 8, CONCAVE_TO_CONVEX, phase, 0..8)),
    ]
    .concat();
    assert_eq!(blocks.len(), OUTLINE_LENGTH);
    blocks
}

/// The roots keep a few large entries from drowning the many small ones.
fn block(weight: f64, entries: Vec<f64>) -> Vec<f64> {
    entries.into_iter().map(|entry| weight * ((entry + NOISE).sqrt() - NOISE.sqrt())).collect()
}

/// Where holes or pieces lie. It takes no roots, which would make much of pinholes, and levels off at `weight`,
/// so that a sieve is not farther from everything than any two other shapes are.
fn arrangement(weight: f64, loops: &[Weighted]) -> Vec<f64> {
    const TWISTS: [i32; 3] = [-2, 0, 2];
    const HARMONICS: usize = 4;
    let mut sums = [Complex::default(); RINGS * TWISTS.len() * HARMONICS];
    for (spline, strength) in loops {
        sums.iter_mut().zip(rings(spline, &TWISTS, 0..HARMONICS)).for_each(|(sum, term)| *sum += term * strength);
    }
    let scale = weight / (1.0 + sums.iter().map(Complex::norm_sqr).sum::<f64>()).sqrt();
    sums.into_iter().map(|sum| scale * length(sum)).collect()
}

/// The harmonics about the centre of the outline that lies in each ring, for each twist.
/// A twist is a multiple of the angle between the normal and the radius.
fn rings(spline: &ControlPolygon, twists: &[i32], harmonics: Range<usize>) -> Vec<Complex> {
    let mut sums = Harmonics::new(RINGS * twists.len(), harmonics);
    for i in spline.indices() {
        let outward = direction(spline.points[i]);
        let slant = -Complex::i() * spline.tangents[i] * outward.conj();
        for (index, &twist) in twists.iter().enumerate() {
            let term = if twist < 0 { slant.conj() } else { slant }.powu(twist.unsigned_abs()) * spline.weights[i];
            for (ring, part) in share(length(spline.points[i]), RADII, RINGS) {
                sums.add(ring * twists.len() + index, term * part, outward);
            }
        }
    }
    sums.sums
}

/// For each of some strengths of bend, the harmonics of the places where the outline has it.
fn bends(
    spline: &ControlPolygon,
    reach: usize,
    (limits, nodes): ([f64; 2], usize),
    place: impl Fn(usize) -> Complex,
    harmonics: Range<usize>,
) -> Vec<f64> {
    let mut sums = Harmonics::new(nodes, harmonics);
    for i in spline.indices() {
        let place = place(i);
        for (node, part) in share(spline.bend(i, reach), limits, nodes) {
            sums.add(node, (spline.weights[i] * part).into(), place);
        }
    }
    magnitudes(&sums.sums)
}

/// The strengths of a signal's frequencies along the outline.
fn spectrum(signal: impl Fn(usize) -> f64, frequencies: Range<usize>) -> Vec<f64> {
    let (mut sums, mut place, step) = (Harmonics::new(1, frequencies), phase(0), phase(1));
    for i in 0..FINE {
        sums.add(0, (signal(i) / FINE as f64).into(), place);
        place *= step;
    }
    magnitudes(&sums.sums)
}

/// The strength of a signal in each of the [`BANDS`].
fn bands(signal: impl Fn(usize) -> f64) -> Vec<f64> {
    let strengths = spectrum(signal, 0..FINE / 2);
    BANDS.windows(2).map(|band| strengths[band[0]..band[1]].iter().map(|x| x * x).sum::<f64>().sqrt()).collect()
}

/// Rows of sums of terms, each times the powers of its place.
struct Harmonics {
    powers: Range<usize>,
    sums: Vec<Complex>,
}

impl Harmonics {
    fn new(rows: usize, powers: Range<usize>) -> Self {
        Self { sums: vec![Complex::default(); rows * powers.len()], powers }
    }

    fn add(&mut self, row: usize, term: Complex, place: Complex) {
        let mut term = (0..self.powers.start).fold(term, |term, _| term * place);
        for sum in &mut self.sums[row * self.powers.len()..][..self.powers.len()] {
            *sum += term;
            term *= place;
        }
    }
}

fn magnitudes(sums: &[Complex]) -> Vec<f64> {
    sums.iter().copied().map(length).collect()
}

fn direction(point: Complex) -> Complex {
    point / (point.norm_sqr() + CORE * CORE).sqrt()
}

/// A control point's place along the outline, as a point of the unit circle.
fn phase(index: usize) -> Complex {
    let (sin, cos) = (TAU * index as f64 / FINE as f64).sin_cos();
    Complex::new(cos, sin)
}
