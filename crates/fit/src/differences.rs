//! Evenly spaced values of a cubic by forward differences: three additions each.

/// The `steps + 1` values from t = 0 to 1 of the cubic with these Bézier coefficients. Both ends are exact.
pub(crate) fn forward([p0, p1, p2, p3]: [f64; 4], steps: usize) -> impl Iterator<Item = f64> {
    let h = (steps as f64).recip();
    let (d0, d1, d2) = (p1 - p0, p2 - p1, p3 - p2);
    let (linear, square, cube) = (3.0 * d0 * h, 3.0 * (d1 - d0) * h * h, (d2 - 2.0 * d1 + d0) * h * h * h);
    // Summing the offset from the start keeps its digits when the coordinates are large.
    let (mut offset, mut first, mut second) = (0.0, linear + square + cube, 2.0 * square + 6.0 * cube);
    let step = move |_| {
        let value = p0 + offset;
        (offset, first, second) = (offset + first, first + second, second + 6.0 * cube);
        value
    };
    (0..steps).map(step).chain([p3])
}
