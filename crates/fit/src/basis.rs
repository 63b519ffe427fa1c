//! The Bernstein and cubic B-spline bases, shared by every method and by the tracer.

/// The four cubic Bernstein polynomials at `t`.
#[inline(always)]
pub fn cubic_bernstein(t: f64) -> [f64; 4] {
    let s = 1.0 - t;
    [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t]
}

/// The derivatives of [`cubic_bernstein`].
#[inline(always)]
pub fn cubic_bernstein_slope(t: f64) -> [f64; 4] {
    let s = 1.0 - t;
    [-3.0 * s * s, 3.0 * s * (s - 2.0 * t), 3.0 * t * (2.0 * s - t), 3.0 * t * t]
}

/// Fills `values` with the Bernstein polynomials of degree `values.len() - 1` at `t`, in linear time.
pub(crate) fn bernstein(t: f64, values: &mut [f64]) {
    let count = values.len();
    let mut rising = 1.0;
    for (index, value) in values.iter_mut().enumerate() {
        *value = rising;
        rising *= t * (count - 1 - index) as f64 / (index + 1) as f64;
    }
    let mut falling = 1.0;
    for value in values.iter_mut().rev() {
        *value *= falling;
        falling *= 1.0 - t;
    }
}

/// The number of ways to choose `k` of `n`.
pub(crate) fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |product, index| product * (n - index) as f64 / (index + 1) as f64)
}

/// The four uniform cubic B-splines that cover a span, at the fraction `t` of it.
#[inline]
pub(crate) fn uniform_cubic(t: f64) -> [f64; 4] {
    let s = 1.0 - t;
    let middle = |t: f64| (4.0 + t * t * (3.0 * t - 6.0)) / 6.0;
    [s * s * s / 6.0, middle(t), middle(s), t * t * t / 6.0]
}

/// De Boor's algorithm with its own argument at each level: the weights of a span's four control points.
///
/// The span runs from `knots[2]` to `knots[3]` and must not be empty. Three equal arguments give the B-spline
/// basis there; three consecutive knots of a finer spline give one of that spline's control points.
pub(crate) fn cubic_blossom(knots: &[f64; 6], arguments: [f64; 3]) -> [f64; 4] {
    let mut weights = [1.0, 0.0, 0.0, 0.0];
    for (level, argument) in arguments.into_iter().enumerate() {
        let mut carried = 0.0;
        for index in 0..=level {
            let (low, high) = (knots[2 + index - level], knots[3 + index]);
            let share = (argument - low) / (high - low);
            let weight = weights[index];
            weights[index] = carried + weight * (1.0 - share);
            carried = weight * share;
        }
        weights[level + 1] = carried;
    }
    weights
}

/// Row `i` weighs a span's four control points to give its `i`th Bézier point. `knots` as in `cubic_blossom`.
#[inline]
pub fn span_to_bezier(&[a, b, c, d, e, f]: &[f64; 6]) -> [[f64; 4]; 4] {
    // The inner points divide the middle leg, and each end lies between one of them and a point on the next leg.
    let ([near, far], [before, after]) =
        ([c, d].map(|knot| (knot - b) / (e - b)), [(c - a) / (d - a), (d - c) / (f - c)]);
    let [start, end] = [(c - b) / (d - b), (d - c) / (e - c)];
    [
        [(1.0 - start) * (1.0 - before), (1.0 - start) * before + start * (1.0 - near), start * near, 0.0],
        [0.0, 1.0 - near, near, 0.0],
        [0.0, 1.0 - far, far, 0.0],
        [0.0, (1.0 - end) * (1.0 - far), (1.0 - end) * far + end * (1.0 - after), end * after],
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(found: &[f64], expected: &[f64]) {
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?} is not {expected:?}");
    }

    #[test]
    fn the_general_bases_reduce_to_the_closed_forms() {
        for t in [0.0, 0.2, 0.5, 0.9, 1.0] {
            let mut values = [0.0; 4];
            bernstein(t, &mut values);
            assert_close(&values, &cubic_bernstein(t));
            assert_close(&cubic_blossom(&[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], [t; 3]), &cubic_bernstein(t));
            assert_close(&cubic_blossom(&[-2.0, -1.0, 0.0, 1.0, 2.0, 3.0], [t; 3]), &uniform_cubic(t));
            let (before, after) = (cubic_bernstein(t - 1e-5), cubic_bernstein(t + 1e-5));
            assert_close(&cubic_bernstein_slope(t), &[0, 1, 2, 3].map(|i| (after[i] - before[i]) / 2e-5));
        }
    }

    #[test]
    fn bernstein_polynomials_of_high_degree_reproduce_a_line() {
        let mut values = [0.0; 501];
        bernstein(0.3, &mut values);
        let mean: f64 = values.iter().enumerate().map(|(index, value)| index as f64 / 500.0 * value).sum();
        assert_close(&[values.iter().sum(), mean], &[1.0, 0.3]);
    }

    #[test]
    fn a_span_equals_its_bezier_form() {
        let knots = [-3.0, -0.5, 0.0, 2.0, 2.1, 7.0];
        let (rows, weights) = (span_to_bezier(&knots), cubic_bernstein(0.35));
        let through_bezier = [0, 1, 2, 3].map(|column| (0..4).map(|row| weights[row] * rows[row][column]).sum());
        assert_close(&through_bezier, &cubic_blossom(&knots, [0.7; 3]));
    }
}
