//! Checked input, moved to the origin and scaled, so that coordinates near 1e9 keep their digits.

use crate::Error;

/// As a share of the points' extent. An error below this is rounding, and no iteration can lower it.
pub(crate) const ROUNDING: f64 = 1e-15;
/// The largest coordinate, and the reciprocal of the least extent: squares of distances must be representable.
const LARGEST: f64 = 1e150;

/// Finite points of one dimension, two or more, that do not all coincide.
pub(crate) struct Points {
    dimension: usize,
    original: Vec<f64>,
    /// Within [−1, 1].
    scaled: Vec<f64>,
    centre: Vec<f64>,
    /// A power of two, so scaling is exact.
    scale: f64,
}

impl Points {
    pub(crate) fn new(rows: &[impl AsRef<[f64]>], fewest: usize) -> Result<Self, Error> {
        let dimension = rows.first().map_or(0, |row| row.as_ref().len());
        let mut original = Vec::with_capacity(rows.len() * dimension);
        for (index, row) in rows.iter().map(AsRef::as_ref).enumerate() {
            if row.len() != dimension {
                return Err(Error::Ragged { index, found: row.len(), expected: dimension });
            }
            if !row.iter().all(|value| value.abs() <= LARGEST) {
                return Err(Error::NotFinite { index });
            }
            original.extend_from_slice(row);
        }
        if rows.len() < fewest {
            return Err(Error::TooFewPoints { found: rows.len(), needed: fewest });
        }
        if dimension < 2 {
            return Err(Error::Dimension { found: dimension, needed: "at least 2" });
        }
        let ranges: Vec<_> = (0..dimension).map(|axis| range(original[axis..].iter().step_by(dimension))).collect();
        let extent = ranges.iter().fold(0.0, |extent, (low, high)| f64::max(extent, high - low));
        if extent < LARGEST.recip() {
            return Err(Error::Coincident);
        }
        let scale = (extent / 2.0).log2().ceil().exp2();
        let centre: Vec<_> = ranges.iter().map(|(low, high)| (low + high) / 2.0).collect();
        let scaled = original.iter().zip(centre.iter().cycle()).map(|(value, mid)| (value - mid) / scale).collect();
        Ok(Self { dimension, original, scaled, centre, scale })
    }

    /// At most `most` of the points, evenly chosen with both ends, in the same scale. `None` if there are no more.
    pub(crate) fn thinned(&self, most: usize) -> Option<Self> {
        if self.len() <= most {
            return None;
        }
        let chosen = || (0..most).map(|rank| rank * (self.len() - 1) / (most - 1));
        let original = chosen().flat_map(|index| self.original(index)).copied().collect();
        let scaled = chosen().flat_map(|index| self.get(index)).copied().collect();
        let fewer = Self { original, scaled, centre: self.centre.clone(), ..*self };
        (fewer.distinct().len() > 1).then_some(fewer)
    }

    pub(crate) fn len(&self) -> usize {
        self.scaled.len() / self.dimension
    }

    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    pub(crate) fn scale(&self) -> f64 {
        self.scale
    }

    /// The scaled points, interleaved.
    pub(crate) fn coordinates(&self) -> &[f64] {
        &self.scaled
    }

    /// A scaled point.
    pub(crate) fn get(&self, index: usize) -> &[f64] {
        &self.scaled[index * self.dimension..][..self.dimension]
    }

    /// A point as it was given.
    pub(crate) fn original(&self, index: usize) -> &[f64] {
        &self.original[index * self.dimension..][..self.dimension]
    }

    /// A scaled point in the caller's coordinates.
    pub(crate) fn restore(&self, point: &[f64]) -> Vec<f64> {
        moved(&self.centre, point, self.scale)
    }

    /// A tolerance in scaled units, less what [`restore`](Self::restore) may lose to rounding.
    pub(crate) fn reachable(&self, tolerance: f64) -> f64 {
        let rounding = 4.0 * f64::EPSILON * self.centre.iter().map(|value| value.abs() + self.scale).sum::<f64>();
        (tolerance - rounding).max(tolerance / 2.0) / self.scale
    }

    /// Sums of squared scaled errors as root mean squares in the caller's units.
    pub(crate) fn history(&self, sums: &[f64]) -> Vec<f64> {
        sums.iter().map(|sum| self.scale * (sum / self.len() as f64).sqrt()).collect()
    }

    /// The root mean square and the largest of the points' errors, in the caller's units.
    pub(crate) fn summarise(&self, errors: impl Iterator<Item = f64>) -> (f64, f64) {
        let add = |(sum, worst): (f64, f64), error: f64| (sum + (error / self.scale).powi(2), worst.max(error));
        let (sum, worst) = errors.fold((0.0, 0.0), add);
        (self.history(&[sum])[0], worst)
    }

    /// The indices of the points that differ from the one before.
    pub(crate) fn distinct(&self) -> Vec<usize> {
        (0..self.len()).filter(|&index| index == 0 || self.get(index) != self.get(index - 1)).collect()
    }

    /// Parameters from 0 to 1 whose steps follow `step` of the distances.
    pub(crate) fn parameters(&self, closed: bool, step: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut total = 0.0;
        let running = |index: usize| {
            total += step(distance(self.get(index.saturating_sub(1)), self.get(index)));
            total
        };
        let mut parameters: Vec<_> = (0..self.len()).map(running).collect();
        if closed {
            total += step(distance(self.get(self.len() - 1), self.get(0)));
        }
        parameters.iter_mut().for_each(|t| *t /= total);
        parameters
    }

    /// Parameters by the length of the polyline.
    pub(crate) fn chord_parameters(&self, closed: bool) -> Vec<f64> {
        self.parameters(closed, |length| length)
    }

    /// Evenly spaced parameters. A repeated point repeats its parameter.
    pub(crate) fn even_parameters(&self) -> Vec<f64> {
        self.parameters(false, |length| f64::from(length > 0.0))
    }

    /// Parameters that follow the first coordinate, if the points are the graph of a function of it.
    pub(crate) fn axis_parameters(&self) -> Option<Vec<f64>> {
        let first: Vec<_> = self.scaled.iter().step_by(self.dimension).copied().collect();
        self.given_parameters(&first).ok()
    }

    /// The caller's parameters, brought to run from 0 to 1.
    pub(crate) fn given_parameters(&self, given: &[f64]) -> Result<Vec<f64>, Error> {
        if given.len() != self.len() {
            return Err(Error::Count { found: self.len(), expected: given.len(), what: "parameters" });
        }
        let parameters: Vec<_> = given.iter().map(|t| (t - given[0]) / (given[given.len() - 1] - given[0])).collect();
        let advances = |index: usize| {
            let step = parameters[index] - parameters[index - 1];
            step > 0.0 || (step == 0.0 && self.get(index) == self.get(index - 1))
        };
        match (1..self.len()).find(|&index| !advances(index)) {
            Some(index) => Err(Error::ParameterOrder { index }),
            None => Ok(parameters),
        }
    }
}

/// The least and the greatest value.
pub(crate) fn range<'a>(values: impl IntoIterator<Item = &'a f64>) -> (f64, f64) {
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &value| (low.min(value), high.max(value)))
}

/// The value at the share `numerator / denominator` of the way through two or more that never fall.
pub(crate) fn interpolate_at(values: &[f64], numerator: usize, denominator: usize) -> f64 {
    let position = (numerator * (values.len() - 1)) as f64 / denominator as f64;
    let below = (position as usize).min(values.len() - 2);
    (values[below] + (position - below as f64) * (values[below + 1] - values[below])).min(values[below + 1])
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    squared_distance(a, b).sqrt()
}

pub(crate) fn difference(to: &[f64], from: &[f64]) -> Vec<f64> {
    moved(to, from, -1.0)
}

/// `point + factor * direction`.
pub(crate) fn moved(point: &[f64], direction: &[f64], factor: f64) -> Vec<f64> {
    point.iter().zip(direction).map(|(value, step)| value + factor * step).collect()
}
