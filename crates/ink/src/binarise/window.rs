//! Each pixel's level, from the stroke edges in a square around it.

use inkcurve_core::grey::ramp;

use super::edges::Edge;
use super::strokes::Strokes;
use super::tones::redrawn;

/// Edge pixels for each pixel of the square's side. From the first number to the second, the level passes
/// smoothly from the luma of the ink to that of the edges. One edge right across the square gives 1.
const TRUST: (f32, f32) = (0.5, 1.1);
/// The share of the way from an edge's steepest point to the paper at which the outline lies.
/// Hairlines beside a broad stroke would otherwise be lost.
const TOWARDS_PAPER: f32 = 0.12;
/// Slope over contrast. Edges softer than the first have a fringe of thin ink, in full from the second.
const FRINGE_SHARPNESS: (f32, f32) = (0.66, 0.56);
/// Luma. Ink of more contrast is so dense that a scanner shows all of its core as black, and the steepest point of
/// its edges lies ever farther inside the stroke.
const FRINGE_FROM_CONTRAST: f32 = 110.0;
/// The share of an edge's contrast by which its level rises for each luma of that excess.
const FRINGE_PER_CONTRAST: f32 = 0.001;

pub(super) struct Window<'strokes> {
    strokes: &'strokes Strokes,
    radius: usize,
    /// The share of an edge's contrast that is added to its luma.
    fringe: f32,
    /// For each column, with `radius` empty ones at either end: the number of its edges and the sum of their levels.
    columns: Vec<[i32; 2]>,
}

impl<'strokes> Window<'strokes> {
    /// Ready for row `top`.
    pub fn new(strokes: &'strokes Strokes, width: usize, radius: usize, top: usize) -> Self {
        let excess = strokes.usual.mean_contrast() - FRINGE_FROM_CONTRAST;
        let fringe = FRINGE_PER_CONTRAST * excess * ramp(strokes.usual.sharpness(), FRINGE_SHARPNESS);
        let mut window = Self { strokes, radius, fringe, columns: vec![[0; 2]; width + 2 * radius] };
        (top.saturating_sub(radius)..top + radius).for_each(|y| window.count(y, 1));
        window
    }

    fn level(&self, edge: Edge) -> f32 {
        f32::from(edge.luma) + TOWARDS_PAPER * f32::from(edge.light - edge.luma) + self.fringe * edge.contrast()
    }

    fn count(&mut self, y: usize, sign: i32) {
        for &edge in self.strokes.rows.get(y).into_iter().flatten() {
            let level = (self.level(edge) + 0.5) as i32;
            let [count, sum] = &mut self.columns[edge.x as usize + self.radius];
            *count += sign;
            *sum += sign * level;
        }
    }

    /// Redraws a row of the whitened page. Rows come in order.
    pub fn redraw(&mut self, y: usize, row: &mut [u8]) {
        self.count(y + self.radius, 1);
        let (side, ink) = (2 * self.radius + 1, self.strokes.ink);
        let trust = (TRUST.0 * side as f32, TRUST.1 * side as f32);
        // A luma that is redrawn against the ink's only moves by this much.
        let (too_few, shift) = (trust.0 as i32, 128 - ink as i32);
        let [mut count, mut sum] = self.columns[..side - 1].iter().fold([0, 0], |[a, b], [c, d]| [a + c, b + d]);
        for ((luma, leaving), entering) in row.iter_mut().zip(&self.columns).zip(&self.columns[side - 1..]) {
            (count, sum) = (count + entering[0], sum + entering[1]);
            *luma = if count <= too_few {
                (i32::from(*luma) + shift).clamp(0, 255) as u8
            } else {
                redrawn(*luma, ink + ramp(count as f32, trust) * (sum as f32 / count as f32 - ink))
            };
            (count, sum) = (count - leaving[0], sum - leaving[1]);
        }
        if let Some(passed) = y.checked_sub(self.radius) {
            self.count(passed, -1);
        }
    }
}
