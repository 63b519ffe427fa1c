//! The least-squares closed uniform cubic B-spline through evenly spaced points.

use kurbo::Point;

use crate::banded::Banded;
use crate::basis::uniform_cubic;

/// A fit of one size. Its matrix does not depend on the points, so it is factored once and serves every outline.
#[derive(Clone, Debug)]
pub struct ClosedUniform {
    controls: usize,
    /// For each point, the first of its four control points and their weights.
    rows: Vec<(usize, [f64; 4])>,
    factors: Banded<8>,
}

impl ClosedUniform {
    /// Prepares to fit `controls` control points to `points` points. `None` unless `1 <= controls <= points`.
    pub fn new(points: usize, controls: usize) -> Option<Self> {
        if controls == 0 || controls > points {
            return None;
        }
        let row = |index: usize| {
            let (span, rest) = (index * controls / points, index * controls % points);
            ((span + controls - 1) % controls, uniform_cubic(rest as f64 / points as f64))
        };
        let rows: Vec<_> = (0..points).map(row).collect();
        let mut factors = Banded::default();
        factors.reset(controls, true);
        for (first, weights) in &rows {
            factors.add_block(*first, &weights.map(|a| weights.map(|b| a * b)));
        }
        factors.factor().then_some(Self { controls, rows, factors })
    }

    /// The control points for a loop of as many points as [`new`](Self::new) was told, the first not repeated.
    /// Control point `j` lies by point `j * points / controls`.
    pub fn fit(&self, points: &[Point]) -> Vec<Point> {
        assert_eq!(points.len(), self.rows.len());
        let mut sums = vec![[0.0; 2]; self.controls + 3];
        for (point, (first, weights)) in points.iter().zip(&self.rows) {
            for (sum, weight) in sums[*first..first + 4].iter_mut().zip(weights) {
                *sum = [sum[0] + weight * point.x, sum[1] + weight * point.y];
            }
        }
        for index in self.controls..sums.len() {
            let (extra, sum) = (sums[index], &mut sums[index % self.controls]);
            *sum = [sum[0] + extra[0], sum[1] + extra[1]];
        }
        sums.truncate(self.controls);
        self.factors.solve(sums.as_flattened_mut());
        sums.into_iter().map(|[x, y]| Point::new(x, y)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::Vec2;
    use std::f64::consts::TAU;

    #[test]
    fn a_circle_gives_a_regular_polygon_of_the_known_radius() {
        for (count, controls) in [(1024, 64), (1000, 128)] {
            let on_circle = |index: usize, of: usize| Vec2::from_angle(TAU * index as f64 / of as f64);
            let points: Vec<_> = (0..count).map(|index| on_circle(index, count).to_point()).collect();
            let half_step = TAU / controls as f64 / 2.0;
            let radius = (half_step / half_step.sin()).powi(4);
            let found = ClosedUniform::new(count, controls).unwrap().fit(&points);
            assert_eq!(found.len(), controls);
            for (index, point) in found.iter().enumerate() {
                assert!((point.to_vec2() - radius * on_circle(index, controls)).hypot() < 1e-8);
            }
        }
    }
}
