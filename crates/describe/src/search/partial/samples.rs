//! Evenly spaced samples of outlines, with the place, the tangent and the bends at each.

use std::ops::Range;

use inkcurve_core::vector::LANES;
use kurbo::{Point, Vec2};

use super::loops::{length, subdivide};

/// The x and y of the place and of the tangent, and the bends.
pub(super) const FEATURES: usize = 4 + BEND_REACHES.len();
/// Samples before each loop that repeat its last ones, so that a step back along a loop never wraps.
pub(super) const PADDING: usize = 4;
/// Rows are filled up to whole vectors, with a value that is far from every feature.
const FAR: f32 = 1e6;
/// A loop with fewer samples has no shape at that spacing, and is left out.
const MIN_SAMPLES: usize = 8;
/// Samples to either side, over which the tangent is taken, and the two bends.
const TANGENT_REACH: usize = 2;
const BEND_REACHES: [usize; 2] = [4, LONGEST_REACH];
const LONGEST_REACH: usize = 10;
/// A bend is the signed root of the sine of a turn, so that gentle bends count beside corners. Below this sine, of
/// about 7°, the root gives way to a line, so as not to magnify noise.
const STRAIGHT: f32 = 0.12;

pub(super) struct Samples {
    /// A row for each feature.
    pub features: [Vec<f32>; FEATURES],
    /// The samples of each loop, an even number. It is empty for a loop that is left out.
    pub loops: Vec<Range<usize>>,
}

impl Samples {
    /// None if no loop is long enough, or if there would be more than `most` samples.
    #[inline(always)]
    pub fn new(lines: &[Vec<Point>], spacing: f64, most: usize) -> Option<Self> {
        let (mut loops, mut total) = (Vec::with_capacity(lines.len()), 0);
        for line in lines {
            let count = 2 * ((length(line) / spacing / 2.0).round() as usize).min(most);
            loops.push(if count < MIN_SAMPLES { 0..0 } else { total + PADDING..total + PADDING + count });
            total = total.max(loops[loops.len() - 1].end);
        }
        if total == 0 || total > most {
            return None;
        }
        let mut features = std::array::from_fn(|_| vec![FAR; PADDING + (total - PADDING).next_multiple_of(LANES)]);
        for (line, range) in lines.iter().zip(&loops).filter(|(_, range)| !range.is_empty()) {
            let rows = features.each_mut().map(|row| &mut row[range.start - PADDING..range.end]);
            measure(&subdivide(line, range.len()), spacing as f32, rows);
        }
        Some(Self { features, loops })
    }

    /// With the padding.
    pub fn len(&self) -> usize {
        self.features[0].len()
    }

    pub fn at(&self, index: usize) -> [f32; FEATURES] {
        self.features.each_ref().map(|row| row[index])
    }

    pub fn place(&self, index: usize) -> Vec2 {
        Vec2::new(self.features[0][index].into(), self.features[1][index].into())
    }

    /// The shorter of the two.
    pub fn bend(&self, index: usize) -> f32 {
        self.features[4][index]
    }

    /// Of unit length where the outline is straight, and shorter at a corner.
    pub fn tangent(&self, index: usize) -> Vec2 {
        Vec2::new(self.features[2][index].into(), self.features[3][index].into())
    }
}

/// Fills the rows of one loop and its padding.
#[inline(always)]
fn measure(points: &[Point], spacing: f32, [xs, ys, tangent_xs, tangent_ys, bends @ ..]: [&mut [f32]; FEATURES]) {
    let count = xs.len();
    let mut ring = [(); 2].map(|()| Vec::with_capacity(count + 2 * LONGEST_REACH));
    for point in points.iter().cycle().skip(2 * points.len() - LONGEST_REACH - PADDING).take(count + 2 * LONGEST_REACH)
    {
        ring[0].push(point.x as f32);
        ring[1].push(point.y as f32);
    }
    let from = |first: usize| (&ring[0][first..first + count], &ring[1][first..first + count]);
    let (x, y) = from(LONGEST_REACH);
    xs.copy_from_slice(x);
    ys.copy_from_slice(y);
    for (tangents, row) in [tangent_xs, tangent_ys].into_iter().zip(&ring) {
        let ends = row[LONGEST_REACH - TANGENT_REACH..].iter().zip(&row[LONGEST_REACH + TANGENT_REACH..]);
        for (tangent, (behind, ahead)) in tangents.iter_mut().zip(ends) {
            *tangent = (ahead - behind) / (2.0 * TANGENT_REACH as f32 * spacing);
        }
    }
    for (bends, reach) in bends.into_iter().zip(BEND_REACHES) {
        let ((behind_x, behind_y), (ahead_x, ahead_y)) = (from(LONGEST_REACH - reach), from(LONGEST_REACH + reach));
        let (bends, scale) = (&mut bends[..count], (reach as f32 * spacing).powi(-2));
        for i in 0..count {
            let cross = (x[i] - behind_x[i]) * (ahead_y[i] - y[i]) - (y[i] - behind_y[i]) * (ahead_x[i] - x[i]);
            let sine = cross * scale;
            bends[i] = sine / (sine * sine + STRAIGHT * STRAIGHT).sqrt().sqrt();
        }
    }
}
