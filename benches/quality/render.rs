//! Exact anti-aliasing, by accumulating signed area.

use kurbo::{Line, ParamCurve};

/// The share of each pixel that is ink, in rows. The lines lie inside the square page and have the ink on their right.
pub fn coverage(lines: impl Iterator<Item = Line>, side: usize) -> Vec<f64> {
    let (mut changes, mut cuts) = (vec![0.0; side * (side + 1)], Vec::new());
    for line in lines {
        cuts.clear();
        cuts.extend([0.0, 1.0]);
        for (from, to) in [(line.p0.x, line.p1.x), (line.p0.y, line.p1.y)] {
            let borders = from.min(to).ceil() as u32..from.max(to).ceil() as u32;
            cuts.extend(borders.map(|border| (f64::from(border) - from) / (to - from)));
        }
        cuts.sort_by(f64::total_cmp);
        for piece in cuts.windows(2).map(|ends| line.subsegment(ends[0]..ends[1])) {
            let (middle, rise) = (piece.midpoint(), piece.p0.y - piece.p1.y);
            let index = middle.y as usize * (side + 1) + middle.x as usize;
            changes[index] += rise * (1.0 - middle.x.fract());
            changes[index + 1] += rise * middle.x.fract();
        }
    }
    let running_sum = |sum: &mut f64, change: &f64| {
        *sum += change;
        Some(sum.clamp(0.0, 1.0))
    };
    changes.chunks_exact(side + 1).flat_map(|row| row[..side].iter().scan(0.0, running_sum)).collect()
}
