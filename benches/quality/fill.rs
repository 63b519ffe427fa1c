//! Outlines back to pixels.

use kurbo::{BezPath, PathEl, Point};

/// Pixels. A tenth of the step in which outlines are written.
const FLATNESS: f64 = 0.001;

/// Whether each pixel's centre lies inside an odd number of the closed paths, in rows.
pub fn centres_inside(paths: &[BezPath], [width, height]: [usize; 2]) -> Vec<bool> {
    // The first pixel whose centre is at or after a coordinate.
    let pixel = |place: f64, count: usize| ((place - 0.5).ceil().max(0.0) as usize).min(count);
    let (mut inside, mut start, mut from) = (vec![false; width * height], Point::ZERO, Point::ZERO);
    kurbo::flatten(paths.iter().flatten(), FLATNESS, |element| {
        if let PathEl::MoveTo(point) = element {
            (start, from) = (point, point);
        }
        let to = element.end_point().unwrap_or(start);
        for y in pixel(from.y.min(to.y), height)..pixel(from.y.max(to.y), height) {
            let x = pixel(from.lerp(to, (y as f64 + 0.5 - from.y) / (to.y - from.y)).x, width);
            if x < width {
                inside[y * width + x] ^= true;
            }
        }
        from = to;
    });
    for row in inside.chunks_exact_mut(width) {
        (1..width).for_each(|x| row[x] ^= row[x - 1]);
    }
    inside
}
