//! The original that comes closest to the page when it is enlarged again.

use std::f64::consts::PI;

use inkcurve_core::grey::Grey;

use super::lattice::{Lattice, turn};

/// Pixels. A pixel whose centre is this near to the side of a block may belong to either block.
const TIE: f64 = 0.15;
/// The step and the momentum of the descent. They suit kernels that keep a tenth of the power of the finest pattern.
const DESCENT: (f32, f32) = (1.7, 0.5);
/// The share of the squared error that two steps must remove for another to follow.
const LEAST_GAIN: f64 = 0.05;
/// The steps to come remove no more than this many times what the last two did.
const GAINS_TO_COME: f64 = 3.0;
/// The multiple of the ceiling from which the first error may still come down. Each step halves it.
const EARLY_ERROR: u32 = 64;
/// Steps. The error is then under the rounding of the lumas.
const MOST_STEPS: usize = 20;
/// The original's pixels beyond each side. A crop shows some of them through the kernel.
const MARGIN: usize = 3;
/// Pixels. The side of the squares in which the error is summed.
pub(super) const TILE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kernel {
    Nearest,
    /// Blocks whose sides are anti-aliased.
    Area,
    Bilinear,
    /// Mitchell and Netravali's family, by their B and C.
    Cubic(f64, f64),
    Lanczos,
}

impl Kernel {
    pub fn makes_blocks(self) -> bool {
        matches!(self, Self::Nearest | Self::Area)
    }

    /// The weight at a distance in the original's pixels, up to a common factor.
    fn weight(self, x: f64, scale: f64) -> f64 {
        match self {
            Self::Area => ((0.5 - x) * scale + 0.5).clamp(0.0, 1.0),
            Self::Bilinear if x < 1.0 => 1.0 - x,
            Self::Cubic(b, c) if x < 1.0 => {
                ((12.0 - 9.0 * b - 6.0 * c) * x - 18.0 + 12.0 * b + 6.0 * c) * x * x + 6.0 - 2.0 * b
            }
            Self::Cubic(b, c) if x < 2.0 => (2.0 - x) * (2.0 - x) * (b * (2.0 - x) + 6.0 * c * (1.0 - x)),
            Self::Lanczos if x < 1e-6 => PI * PI / 3.0,
            Self::Lanczos if x < 3.0 => turn(x / 2.0).im * turn(x / 6.0).im / (x * x),
            _ => 0.0,
        }
    }
}

/// The enlargement along one axis.
struct Taps {
    /// For each pixel of the page, the original's pixels that it mixes and their weights.
    mixes: Vec<Vec<(usize, f32)>>,
    /// For each of the original's pixels, the inverse of its total weight, kept finite where the page hides it.
    shares: Vec<f32>,
    /// The original's pixels whose centres lie inside the page, and the place of the first one's boundary.
    inside: std::ops::Range<usize>,
    origin: f64,
}

impl Taps {
    fn new(page: &Grey, axis: usize, Lattice { scale, origin }: Lattice, kernel: Kernel) -> Self {
        let (sides, strides) = ([page.width, page.height], [1, page.width]);
        let length = sides[axis];
        let unlikeness = |a: usize, b: usize| -> u64 {
            let luma = |i: usize, line: usize| page.pixels[i * strides[axis] + line * strides[1 - axis]];
            (0..sides[1 - axis]).map(|line| u64::from(luma(a, line).abs_diff(luma(b, line)))).sum()
        };
        let origin = origin + scale * ((-origin / scale - 0.5 + 1e-9).floor() + 1.0);
        let count = ((length as f64 - origin) / scale - 0.5 - 1e-9).ceil() as usize;
        let mut totals = vec![0.0; count + 2 * MARGIN];
        let mix = |pixel: usize| {
            let at = (pixel as f64 + 0.5 - origin) / scale - 0.5 + MARGIN as f64;
            if kernel == Kernel::Nearest {
                let is_tie = (at.fract() - 0.5).abs() * scale < TIE && (1..length - 1).contains(&pixel);
                let sides = is_tie.then(|| (unlikeness(pixel, pixel - 1), unlikeness(pixel, pixel + 1)));
                let is_next = sides.map_or(at.fract() >= 0.5, |(before, after)| after < before);
                let block = (at as usize + usize::from(is_next)).min(totals.len() - 1);
                totals[block] += 1.0;
                return vec![(block, 1.0)];
            }
            let near = (at as usize).saturating_sub(2)..totals.len().min(at as usize + 4);
            let weights = near.map(|i| (i, kernel.weight((at - i as f64).abs(), scale) as f32));
            let mut mix: Vec<_> = weights.filter(|tap| tap.1 != 0.0).collect();
            let sum: f32 = mix.iter().map(|tap| tap.1).sum();
            for (i, weight) in &mut mix {
                *weight /= sum;
                totals[*i] += weight.abs();
            }
            mix
        };
        let mixes = (0..length).map(mix).collect();
        let shares = totals.iter().map(|total: &f32| 1.0 / total.max(0.1)).collect();
        Self { mixes, shares, inside: MARGIN..MARGIN + count, origin }
    }
}

pub(super) struct Fit {
    pub grey: Grey,
    pub origin: [f64; 2],
    /// The squared error in each tile of the page.
    pub errors: Vec<f32>,
    pub error: f64,
}

/// Least squares by projected descent, since the original's lumas and the kernel's overshoot are both clipped.
/// The rows are enlarged and clipped first. Gives up when the error cannot come under `ceiling`.
pub(super) fn fit(page: &Grey, lattices: [Lattice; 2], kernel: Kernel, ceiling: f64) -> Fit {
    let (across, down) = (Taps::new(page, 0, lattices[0], kernel), Taps::new(page, 1, lattices[1], kernel));
    let (width, height, tiles) = (across.shares.len(), down.shares.len(), page.width.div_ceil(TILE));
    let centre = |taps: &Taps, axis: usize, i: usize| {
        (taps.origin + lattices[axis].scale * (i as f64 - taps.inside.start as f64 + 0.5)) as i32
    };
    let sample = |i: usize| f32::from(page.clamped(centre(&across, 0, i % width), centre(&down, 1, i / width)));
    let mut lumas: Vec<f32> = (0..width * height).map(sample).collect();
    let (mut speeds, mut errors) = (vec![0.0; lumas.len()], vec![0.0; tiles * page.height.div_ceil(TILE)]);
    let [mut wide, mut pulls] = [(); 2].map(|()| vec![0f32; page.width * height]);
    let (mut line, mut error, mut before) = (vec![0f32; page.width], f64::INFINITY, f64::INFINITY);
    let (rate, momentum) = if kernel == Kernel::Nearest { (1.0, 0.0) } else { DESCENT };
    for step in 0..=MOST_STEPS {
        for (wide, lumas) in wide.chunks_mut(page.width).zip(lumas.chunks(width)) {
            for (luma, mix) in wide.iter_mut().zip(&across.mixes) {
                *luma = mix.iter().map(|&(i, weight)| weight * lumas[i]).sum::<f32>().clamp(0.0, 255.0);
            }
        }
        pulls.fill(0.0);
        errors.fill(0.0);
        for (y, mix) in down.mixes.iter().enumerate() {
            line.fill(0.0);
            mix.iter().for_each(|&(i, weight)| add(&mut line, weight, &wide[i * page.width..]));
            for (value, &luma) in line.iter_mut().zip(page.row(y)) {
                *value = f32::from(luma) - value.clamp(0.0, 255.0);
            }
            mix.iter().for_each(|&(i, weight)| add(&mut pulls[i * page.width..], weight * down.shares[i], &line));
            for (sum, misses) in errors[y / TILE * tiles..].iter_mut().zip(line.chunks(TILE)) {
                *sum += misses.iter().map(|miss| miss * miss).sum::<f32>();
            }
        }
        // Momentum makes the error swing, so the gain is taken over two steps.
        let earlier = before;
        (before, error) = (error, errors.iter().map(|&sum| f64::from(sum)).sum());
        let gain = (earlier - error).abs().max((before - error).abs());
        let stays_above = error - GAINS_TO_COME * gain > ceiling * f64::from(1 + (EARLY_ERROR >> step));
        if step == MOST_STEPS || error == 0.0 || stays_above || gain <= LEAST_GAIN * error {
            break;
        }
        for (speeds, pulls) in speeds.chunks_mut(width).zip(pulls.chunks(page.width)) {
            for (mix, pull) in across.mixes.iter().zip(pulls).filter(|(_, pull)| pull.abs() > 1e-2) {
                mix.iter().for_each(|&(i, weight)| speeds[i] += rate * weight * across.shares[i] * pull);
            }
        }
        for (luma, speed) in lumas.iter_mut().zip(&mut speeds) {
            let moved = (*luma + *speed).clamp(0.0, 255.0);
            (*luma, *speed) = (moved, momentum * (moved - *luma));
        }
    }
    let rows = down.inside.clone().flat_map(|y| &lumas[y * width..][across.inside.clone()]);
    let pixels = rows.map(|luma| (luma + 0.5) as u8).collect();
    let grey = Grey { width: across.inside.len(), height: down.inside.len(), pixels };
    Fit { grey, origin: [across.origin, down.origin], errors, error }
}

fn add(sums: &mut [f32], weight: f32, values: &[f32]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}
