//! What values an image holds.

use super::image::Image;

/// Pixels whose tones are kept: enough to measure a mark on a thousandth of the page.
const SAMPLE_SIZE: usize = 1 << 16;

/// The two greatest distinct values so far.
#[derive(Clone, Copy)]
pub(super) struct Greatest {
    pub first: f64,
    pub second: f64,
    /// How often the first has come.
    pub count: usize,
}

impl Greatest {
    const NONE: Self = Self { first: f64::NEG_INFINITY, second: f64::NEG_INFINITY, count: 0 };

    #[inline]
    fn add(&mut self, value: f64) {
        if value == self.first {
            self.count += 1;
        } else if value > self.first {
            *self = Self { first: value, second: self.first, count: 1 };
        } else if value > self.second {
            self.second = value;
        }
    }
}

/// A pixel's tone is the mean of its colour samples. What is not finite is passed over.
pub(super) struct Survey {
    channels: usize,
    colours: usize,
    alpha_channel: Option<usize>,
    /// Of the colour samples, and of their negatives.
    pub highest: Greatest,
    pub lowest: Greatest,
    pub alpha: Greatest,
    /// Every colour sample is a whole number.
    pub is_whole: bool,
    /// The first three distinct tones.
    tones: Vec<f64>,
    /// The tones of every `step`th pixel and of its neighbour.
    pairs: Vec<[f64; 2]>,
    step: usize,
    /// The column of the next such pixel, counted from the start of the next row.
    next: usize,
}

impl Survey {
    pub fn new(image: &Image) -> Self {
        Self {
            channels: image.layout.channels,
            colours: image.layout.colour.channels(),
            alpha_channel: image.alpha_channel(),
            highest: Greatest::NONE,
            lowest: Greatest::NONE,
            alpha: Greatest::NONE,
            is_whole: true,
            tones: Vec::new(),
            pairs: Vec::new(),
            // An odd step seldom keeps to the same columns.
            step: (image.width * image.height / SAMPLE_SIZE) | 1,
            next: 0,
        }
    }

    pub fn add(&mut self, row: &[f64]) {
        let Self { channels, colours, .. } = *self;
        for pixel in row.chunks_exact(channels) {
            for &value in pixel[..colours].iter().filter(|value| value.is_finite()) {
                self.highest.add(value);
                self.lowest.add(-value);
                self.is_whole &= value as i64 as f64 == value;
            }
        }
        let alphas = self.alpha_channel.into_iter().flat_map(|first| row[first..].iter().step_by(channels));
        alphas.filter(|alpha| alpha.is_finite()).for_each(|&alpha| self.alpha.add(alpha));
        let width = row.len() / channels;
        let tone = |x: usize| row[x * channels..][..colours].iter().sum::<f64>() / colours as f64;
        for tone in (0..width).map(tone).filter(|tone| tone.is_finite()) {
            if self.tones.len() > 2 {
                break;
            } else if !self.tones.contains(&tone) {
                self.tones.push(tone);
            }
        }
        while self.next < width {
            let pair = [tone(self.next), tone((self.next + 1) % width)];
            self.pairs.extend(pair.iter().all(|tone| tone.is_finite()).then_some(pair));
            self.next += self.step;
        }
        self.next -= width;
    }

    pub fn is_two_tone(&self) -> bool {
        self.tones.len() == 2
    }

    /// The sampled pairs that lie within some limits.
    fn pairs_within(&self, [low, high]: [f64; 2]) -> impl Iterator<Item = &[f64; 2]> + Clone {
        self.pairs.iter().filter(move |pair| pair.iter().all(|tone| (low..=high).contains(tone)))
    }

    /// The standard deviation of the tones, if neighbours are as unlike as any two pixels.
    pub fn pure_noise(&self, limits: [f64; 2]) -> Option<f64> {
        /// Pixels; fewer cannot tell noise from a picture.
        const FEWEST_PAIRS: usize = 256;
        /// The correlation of neighbours, which is 0 in noise and nearly 1 in a picture.
        const MOST_CORRELATION: f64 = 0.25;
        let pairs = self.pairs_within(limits);
        let count = pairs.clone().count();
        let (_, variance) = moments(pairs.clone().map(|pair| pair[0]));
        let differences = pairs.map(|[tone, neighbour]| (tone - neighbour).powi(2)).sum::<f64>() / count as f64;
        let is_noise = differences > 2.0 * (1.0 - MOST_CORRELATION) * variance;
        (is_noise && count >= FEWEST_PAIRS && !self.is_two_tone()).then(|| variance.sqrt())
    }

    /// Whether the tones fall into paper and marks that stand clear of it, as Otsu's method parts them.
    pub fn has_marks(&self, limits: [f64; 2]) -> bool {
        /// Standard deviations of the paper. Halving noise gives 2.7, and halving uneven light about 4.
        const LEAST_CONTRAST: f64 = 5.0;
        /// Distinct tones. Among fewer, the gaps may be those of noise that was stored in fewer bits before.
        const FEWEST_TONES: usize = 32;
        let mut tones: Vec<f64> = self.pairs_within(limits).map(|pair| pair[0]).collect();
        tones.sort_by(f64::total_cmp);
        if tones.chunk_by(f64::eq).count() < FEWEST_TONES {
            return self.is_two_tone();
        }
        let (mean, _) = moments(tones.iter().copied());
        let (mut sum, mut best) = (0.0, (0.0, 1));
        for count in 1..tones.len() {
            sum += tones[count - 1] - mean;
            let between = sum * sum / (count as f64 * (tones.len() - count) as f64);
            best = if between > best.0 { (between, count) } else { best };
        }
        let (dark, light) = tones.split_at(best.1);
        let [lower, upper] = [dark, light].map(|class| moments(class.iter().copied()));
        let paper_variance = if dark.len() > light.len() { lower.1 } else { upper.1 };
        upper.0 - lower.0 > LEAST_CONTRAST * paper_variance.sqrt()
    }
}

/// The mean and the variance.
fn moments(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let count = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / count;
    (mean, values.map(|value| (value - mean).powi(2)).sum::<f64>() / count)
}
