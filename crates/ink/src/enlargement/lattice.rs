//! Where the original's pixels lie along one axis of the page.
//!
//! Whatever the kernel, the spectrum of an enlarged line is mirrored about half the lattice's frequency. The square of
//! the line's analytic signal therefore has a tone at that frequency, in phase with the lattice, as in a modem's timing
//! recovery. The square of the real signal would cancel at a factor of 2, and confuse `k` with `k / (k - 1)`.

use std::f64::consts::TAU;

use inkcurve_core::grey::Grey;

/// Lines. The busiest of so many is measured, since most lines of a drawing are blank.
const CHOICE: usize = 3;
/// Pixels. A longer line has enough edges to stand for several, up to `CHOICE`.
const LONG_LINE: usize = 2048;
/// Pixels. A line is compared with the one this far on, which cancels upright edges and their own periods.
const GAP: usize = 3;
/// The share of the sampling frequency, to either side, over which power is averaged for whitening.
const WHITENING_BAND: usize = 64;
/// Frequencies tried for each that the line resolves. A tone between two of them loses a tenth.
const OVERSAMPLING: usize = 2;
/// The share of a tone that a round lattice must keep in phase: a twentieth of a period may be lost. The second is for
/// factors such as 1.5, where ties shift the blocks by up to a quarter of a pixel.
const SNAP: (f64, f64) = (0.95, 0.4);

type Complex = nalgebra::Complex<f64>;

/// The boundaries of the original's pixels lie at `origin + scale * i`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lattice {
    pub scale: f64,
    pub origin: f64,
}

/// The squared analytic signal of a sample of lines.
pub(super) struct Timing {
    squares: Vec<Complex>,
    /// The place on the page of the first square.
    start: f64,
    /// The pixel, as a column and a row, at which the busiest line changes most.
    pub busiest: [usize; 2],
}

impl Timing {
    /// Measures along the rows (axis 0) or the columns (axis 1). Gives nothing if all the lines are alike.
    pub fn new(grey: &Grey, axis: usize, most_lines: usize) -> Option<Self> {
        let (sides, strides) = ([grey.width, grey.height], [1, grey.width]);
        let (length, breadth, size) = (sides[axis], sides[1 - axis] - GAP, sides[axis].next_power_of_two());
        let slopes = |line: usize| -> Vec<i16> {
            let luma = |line: usize, i: usize| i16::from(grey.pixels[line * strides[1 - axis] + i * strides[axis]]);
            let change: Vec<i16> = (0..length).map(|i| luma(line + GAP, i) - luma(line, i)).collect();
            change.windows(2).map(|pair| pair[1] - pair[0]).collect()
        };
        let energy = |slopes: &[i16]| slopes.iter().map(|&slope| i64::from(slope).pow(2)).sum::<i64>();
        let count = (most_lines / (size / LONG_LINE).clamp(1, CHOICE)).min(breadth);
        let busiest_of = |band: usize| {
            let lines = (0..CHOICE).map(|i| (2 * (band * CHOICE + i) + 1) * breadth / (2 * count * CHOICE));
            lines.map(|line| (line, slopes(line))).map(|(line, slopes)| (energy(&slopes), line, slopes)).max()
        };
        let lines: Vec<_> = (0..count).filter_map(busiest_of).filter(|line| line.0 > 0).collect();
        let (_, line, steepest) = lines.iter().max()?;
        let mut busiest = [line + GAP / 2; 2];
        busiest[axis] = (0..steepest.len()).max_by_key(|&i| steepest[i].abs())?;

        let (twiddles, padding) = (twiddles(size), (size - length) / 2);
        let spectrum = |(_, _, slopes): &(i64, usize, Vec<i16>)| {
            let mut values = vec![Complex::ZERO; size];
            values[padding..].iter_mut().zip(slopes).for_each(|(value, &slope)| value.re = slope.into());
            fft(&values, &twiddles)
        };
        let spectra: Vec<_> = lines.iter().map(spectrum).collect();
        let power: Vec<f64> = (0..size / 2).map(|bin| spectra.iter().map(|line| line[bin].norm_sqr()).sum()).collect();
        let gain = |bin: usize| {
            let reach = size.div_ceil(WHITENING_BAND);
            let band = &power[bin.saturating_sub(reach)..(bin + reach + 1).min(size / 2)];
            (band.len() as f64 / (band.iter().sum::<f64>() + 1.0) / size as f64).sqrt()
        };
        let gains: Vec<f64> = (0..size / 2).map(gain).collect();
        let mut squares = vec![Complex::ZERO; size];
        for spectrum in &spectra {
            // The transform of the conjugate is the conjugate of the inverse transform.
            let mut half: Vec<_> = spectrum.iter().zip(&gains).map(|(z, gain)| z.conj() * gain).collect();
            half.resize(size, Complex::ZERO);
            for (sum, Complex { re, im }) in squares.iter_mut().zip(fft(&half, &twiddles)) {
                *sum = Complex::new(sum.re + re * re - im * im, sum.im - 2.0 * re * im);
            }
        }
        Some(Self { squares, start: 1.0 - padding as f64, busiest })
    }

    /// The tones, each as its frequency in cycles a pixel and its coherence, which is 1 for a perfect mirror image.
    pub fn peaks(&self) -> Vec<(f64, f64)> {
        let size = OVERSAMPLING * self.squares.len();
        let mut padded = self.squares.clone();
        padded.resize(size, Complex::ZERO);
        let powers: Vec<f64> = fft(&padded, &twiddles(size)).iter().map(Complex::norm_sqr).collect();
        let peak = |bin: usize| {
            let frequency = bin as f64 / size as f64;
            let pairs = frequency.min(1.0 - frequency) * self.squares.len() as f64;
            (frequency, powers[bin].sqrt() / pairs)
        };
        (1..size - 1).filter(|&bin| powers[bin] > powers[bin - 1].max(powers[bin + 1])).map(peak).collect()
    }

    /// The lattice at the top of a peak.
    pub fn lattice(&self, mut frequency: f64) -> Lattice {
        let mut step = 0.5 / (OVERSAMPLING * self.squares.len()) as f64;
        for _ in 0..10 {
            frequency += if self.tone(frequency + step).norm_sqr() > self.tone(frequency - step).norm_sqr() {
                step
            } else {
                -step
            };
            step /= 2.0;
        }
        self.at_scale(1.0 / frequency)
    }

    /// The lattice of a whole page's resize or of a whole factor, if the tone agrees with one.
    pub fn snapped(&self, free: Lattice, length: usize) -> Lattice {
        let whole = Lattice { scale: length as f64 / (length as f64 / free.scale).round(), origin: 0.0 };
        let blocks = self.at_scale(free.scale.round().max(2.0));
        let blocks = Lattice { origin: blocks.origin.round(), ..blocks };
        let round = if self.support(blocks) > self.support(whole) { blocks } else { whole };
        let keeps = |lattice: Lattice, share: f64| self.support(lattice) >= share * self.support(free);
        let has_ties = (4.0 * round.scale).fract() == 0.0 && round.scale.fract() != 0.0;
        if keeps(round, SNAP.0) || has_ties && keeps(round, SNAP.1) && keeps(self.at_scale(round.scale), SNAP.0) {
            round
        } else {
            free
        }
    }

    /// The lattice of a given scale that is in phase with the tone.
    fn at_scale(&self, scale: f64) -> Lattice {
        let tone = self.tone(1.0 / scale);
        let length = TAU * tone.norm_sqr().sqrt().max(f64::MIN_POSITIVE);
        // Each step adds the sine of the angle that is left, since `atan2` differs between platforms.
        let phase = (0..24).fold(0.1, |phase, _| phase - (tone * turn(phase)).im / length);
        Lattice { scale, origin: phase * scale }
    }

    /// The part of the tone that is in phase with a lattice.
    fn support(&self, lattice: Lattice) -> f64 {
        (self.tone(1.0 / lattice.scale) * turn(lattice.origin / lattice.scale)).re
    }

    fn tone(&self, frequency: f64) -> Complex {
        let step = turn(-frequency);
        let sum = self.squares.iter().rev().fold(Complex::ZERO, |sum, square| sum * step + square);
        sum * turn(-frequency * self.start)
    }
}

/// The cosine and sine of an angle in turns, by their series: the same on every platform.
pub(super) fn turn(turns: f64) -> Complex {
    let angle = TAU * (turns - turns.round());
    (1..28).rev().fold(Complex::ONE, |sum, n| Complex::ONE + sum * Complex::new(0.0, angle / f64::from(n)))
}

fn twiddles(size: usize) -> Vec<Complex> {
    let step = turn(-1.0 / size as f64);
    std::iter::successors(Some(Complex::ONE), |z| Some(z * step)).take(size / 2).collect()
}

/// The discrete Fourier transform of a power of two of values.
fn fft(values: &[Complex], twiddles: &[Complex]) -> Vec<Complex> {
    let size = values.len();
    let mut out: Vec<_> = (0..size).map(|i| values[i.reverse_bits() >> (usize::BITS - size.ilog2())]).collect();
    for half in (0..size.ilog2()).map(|stage| 1 << stage) {
        let stride = size / (2 * half);
        for block in out.chunks_exact_mut(2 * half) {
            let (evens, odds) = block.split_at_mut(half);
            for (i, (even, odd)) in evens.iter_mut().zip(odds).enumerate() {
                let turned = *odd * twiddles[i * stride];
                (*even, *odd) = (*even + turned, *even - turned);
            }
        }
    }
    out
}
