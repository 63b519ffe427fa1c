//! A Bézier curve of any degree and dimension, seen from one point at a time.

use crate::basis::bernstein;
use crate::foot::toward_foot;
use crate::points::dot;

/// Evaluations in the search for a foot. The next iteration goes on from there.
const FOOT_TRIALS: usize = 5;
/// The longest step toward a foot, in the parameter: a longer one could jump to another branch of the curve.
const LONGEST_STEP: f32 = 0.1;
/// A step that promises less than this share of the squared distance is not worth an evaluation.
const NEGLIGIBLE_GAIN: f64 = 1e-12;
/// Halvings of the interval between two neighbours' parameters.
const BISECTIONS: usize = 30;

/// The curve at the last parameter asked for.
pub(crate) struct Probe<'a> {
    /// Interleaved.
    controls: &'a [f64],
    pub basis: Vec<f64>,
    /// From the point to the curve.
    pub miss: Vec<f64>,
    pub velocity: Vec<f64>,
}

impl<'a> Probe<'a> {
    pub fn new(controls: &'a [f64], dimension: usize) -> Self {
        let basis = vec![0.0; controls.len() / dimension];
        Self { controls, basis, miss: vec![0.0; dimension], velocity: vec![0.0; dimension] }
    }

    /// Moves to `t`, and returns the squared distance from `point`.
    pub fn at(&mut self, t: f64, point: &[f64]) -> f64 {
        let (degree, dimension) = (self.basis.len() - 1, point.len());
        bernstein(t, &mut self.basis[..degree]);
        for (axis, value) in point.iter().enumerate() {
            let (mut behind, mut ahead) = (0.0, 0.0);
            for (index, weight) in self.basis[..degree].iter().enumerate() {
                behind += weight * self.controls[index * dimension + axis];
                ahead += weight * self.controls[(index + 1) * dimension + axis];
            }
            self.miss[axis] = (1.0 - t) * behind + t * ahead - value;
            self.velocity[axis] = degree as f64 * (ahead - behind);
        }
        self.basis[degree] = 0.0;
        for index in (1..=degree).rev() {
            self.basis[index] = (1.0 - t) * self.basis[index] + t * self.basis[index - 1];
        }
        self.basis[0] *= 1.0 - t;
        dot(&self.miss, &self.miss)
    }

    pub fn speed_squared(&self) -> f64 {
        dot(&self.velocity, &self.velocity).max(f64::MIN_POSITIVE)
    }

    /// Half the derivative of the squared distance.
    pub fn slope(&self) -> f64 {
        dot(&self.miss, &self.velocity)
    }

    /// A parameter near `t` that is at least as close to `point`, by Gauss–Newton steps.
    pub fn foot(&mut self, mut t: f64, point: &[f64]) -> f64 {
        let newton = |probe: &Self, t: f64| toward_foot(t, -probe.slope(), probe.speed_squared(), LONGEST_STEP) - t;
        let mut least = self.at(t, point);
        let mut step = newton(self, t);
        for _ in 0..FOOT_TRIALS {
            if step * step * self.speed_squared() <= NEGLIGIBLE_GAIN * least {
                break;
            }
            let trial = t + step;
            let squared = self.at(trial, point);
            if squared < least {
                (t, least, step) = (trial, squared, newton(self, trial));
            } else {
                step /= 2.0;
            }
        }
        t
    }

    /// The paper's update: bisection toward the foot between `t` and a neighbour, kept only if it is closer.
    pub fn bisect(&mut self, [before, t, after]: [f64; 3], point: &[f64]) -> f64 {
        let present = self.at(t, point);
        let (mut low, mut high) = if self.slope() > 0.0 { (before, t) } else { (t, after) };
        for _ in 0..BISECTIONS {
            let middle = low.midpoint(high);
            self.at(middle, point);
            *if self.slope() > 0.0 { &mut high } else { &mut low } = middle;
        }
        if self.at(low.midpoint(high), point) < present { low.midpoint(high) } else { t }
    }
}
