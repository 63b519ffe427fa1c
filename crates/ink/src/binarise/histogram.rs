//! Counts of pixels by luma, and Otsu's split of them.
//!
//! Otsu, "A threshold selection method from gray-level histograms".

use std::ops::{Add, Range};

use rayon::prelude::*;

use super::tasks::PIXELS_PER_TASK;

/// The interquartile range of a normal distribution, in standard deviations.
const NORMAL_QUARTILE_RANGE: f32 = 1.349;

#[derive(Clone)]
pub(super) struct Histogram([u64; 256]);

impl Default for Histogram {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl Add for Histogram {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|luma| self.0[luma] + other.0[luma]))
    }
}

impl FromIterator<u8> for Histogram {
    fn from_iter<I: IntoIterator<Item = u8>>(values: I) -> Self {
        let mut histogram = Self::default();
        values.into_iter().for_each(|value| histogram.insert(value));
        histogram
    }
}

impl Histogram {
    pub fn of(pixels: &[u8]) -> Self {
        let count = |pixels: &[u8]| {
            // Four tables, because paper would make every increment wait for the one before.
            let mut tables = [[0u32; 256]; 4];
            for four in pixels.chunks(4) {
                four.iter().zip(&mut tables).for_each(|(&luma, table)| table[usize::from(luma)] += 1);
            }
            Self(std::array::from_fn(|luma| tables.iter().map(|table| u64::from(table[luma])).sum()))
        };
        pixels.par_chunks(PIXELS_PER_TASK).map(count).reduce(Self::default, Self::add)
    }

    #[inline]
    pub fn insert(&mut self, luma: u8) {
        self.insert_times(luma, 1);
    }

    #[inline]
    pub fn insert_times(&mut self, luma: u8, times: u64) {
        self.0[usize::from(luma)] += times;
    }

    /// Each pixel counted as many times as its value.
    pub fn weighted(&self) -> Self {
        Self(std::array::from_fn(|value| self.0[value] * value as u64))
    }

    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    /// The pixels whose luma lies in a range.
    pub fn within(&self, lumas: Range<f32>) -> Self {
        Self(std::array::from_fn(|luma| if lumas.contains(&(luma as f32)) { self.0[luma] } else { 0 }))
    }

    pub fn below(&self, level: f32) -> Self {
        self.within(f32::NEG_INFINITY..level)
    }

    pub fn above(&self, level: f32) -> Self {
        self.within(level..f32::INFINITY)
    }

    fn average(&self, value: impl Fn(f64) -> f64) -> f64 {
        let sum: f64 = self.0.iter().enumerate().map(|(luma, &count)| value(luma as f64) * count as f64).sum();
        sum / self.total().max(1) as f64
    }

    pub fn mean(&self) -> f32 {
        self.average(|luma| luma) as f32
    }

    pub fn variance(&self) -> f32 {
        let mean = self.average(|luma| luma);
        self.average(|luma| (luma - mean).powi(2)) as f32
    }

    /// The lowest luma that this share of the pixels do not exceed.
    pub fn quantile(&self, share: f32) -> f32 {
        let wanted = ((self.total() as f64 * f64::from(share)).ceil() as u64).max(1);
        let mut seen = 0;
        let reached = self.0.iter().position(|count| {
            seen += count;
            seen >= wanted
        });
        reached.unwrap_or(255) as f32
    }

    /// A quantile of magnitudes that were rounded to whole numbers.
    pub fn fine_quantile(&self, share: f32) -> f32 {
        let value = self.quantile(share);
        let wanted = self.total() as f64 * f64::from(share) - self.below(value).total() as f64;
        let (low, high) = ((value - 0.5).max(0.0), value + 0.5);
        low + (high - low) * (wanted / self.0[value as usize].max(1) as f64) as f32
    }

    /// The standard deviation of the commonest tone, whatever the outer quarters hold.
    pub fn spread(&self) -> f32 {
        (self.quantile(0.75) - self.quantile(0.25)) / NORMAL_QUARTILE_RANGE
    }

    /// The commonest tone: the mean of the pixels within noise of the median.
    pub fn tone(&self) -> f32 {
        let (median, reach) = (self.quantile(0.5), 2.5 * self.spread() + 0.5);
        self.within(median - reach..median + reach).mean()
    }

    /// The level, between two lumas, that leaves the least variance on its two sides. None if there is one luma.
    pub fn otsu(&self) -> Option<f32> {
        let total = self.total() as f64;
        let sum = self.average(|luma| luma) * total;
        let (mut dark, mut dark_sum) = (0.0, 0.0);
        let mut best: Option<(f64, usize)> = None;
        for (luma, &count) in self.0.iter().enumerate().filter(|(_, count)| **count > 0) {
            dark += count as f64;
            dark_sum += count as f64 * luma as f64;
            if dark < total {
                let between = dark * (total - dark) * (dark_sum / dark - (sum - dark_sum) / (total - dark)).powi(2);
                if best.is_none_or(|(most, _)| between > most) {
                    best = Some((between, luma));
                }
            }
        }
        // Every level in a gap of the histogram splits alike; the middle one places edges best.
        let (_, last_dark) = best?;
        let gap = self.0[last_dark + 1..].iter().position(|&count| count > 0)?;
        Some((last_dark + gap / 2) as f32 + 0.5)
    }
}
