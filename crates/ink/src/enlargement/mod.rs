//! Recovers the original of a page that was enlarged.
//!
//! The spectra of a sample of lines suggest lattices. One is accepted if some original on it, enlarged again with a
//! common kernel, explains the whole page, and does so much better than on the lattice half a pixel away.

mod blocks;
mod fit;
mod lattice;
mod original;
#[cfg(test)]
mod tests;

use inkcurve_core::grey::Grey;

use self::fit::{Kernel, TILE, fit};
use self::lattice::{Lattice, Timing};
pub use self::original::Original;

/// The factors that are looked for, with room for rounded sizes.
const SCALES: std::ops::Range<f64> = 1.2..8.4;
/// The factor under which most blocks are one pixel wide, and match sharp upright art by chance, as JPEG's own do.
const SMALLEST_BLOCK: f64 = 1.45;
/// Pixels. The longest period of the art's own grid whose harmonics could pass for a lattice.
const LONGEST_PERIOD: f64 = 16.0;
/// Pixels. A shorter line has too few edges to show a lattice.
const SHORTEST_SIDE: usize = 24;
/// Most enlargements give 0.7 and more, and nine ordinary drawings in ten stay under this. Lanczos at a large factor
/// can too, and is then missed.
const LEAST_COHERENCE: f64 = 0.33;
/// A tone with this coherence and no rival is enough to accept a lattice that gains so much on the one half a pixel
/// away, as the root of the difference of their squared misfits.
const PLAIN_TONE: f64 = 0.35;
const LEAST_GAIN: f64 = 0.13;
/// The share of a tone's coherence that makes another tone its rival.
const RIVAL: f64 = 0.7;
/// A period that is nearer than this to a whole multiple of another is one.
const OFF_MULTIPLE: f64 = 0.05;
/// The tones that are tried. Blocks of 8 pixels have six, and a grid has more.
const MOST_TONES: usize = 8;
/// The share by which the two factors may differ, besides the rounding of the sizes.
const STRETCH: f64 = 0.005;
/// The share of the usual misfit that is allowed beside a rival tone of a longer period. Blurred art on a grid comes
/// near to an enlargement at the grid's harmonics.
const HARMONIC_MISFIT: f64 = 0.2;
/// The misfit that the rounding of the lumas leaves.
const ROUNDING: f64 = 0.008;
/// Added to misfits that are compared, so that what an unfinished descent leaves does not decide.
const MISFIT_FLOOR: f64 = 0.03;
/// How much better a later kernel or a lattice that is not round must fit. At a factor of 2, every bilinear
/// enlargement is also a bicubic one of a softer original.
const SIMPLER_BIAS: f64 = 1.2;
/// A multiple of the typical error along edges, and lumas. A tile with a larger error holds finer detail.
const DETAIL: (f32, f32) = (3.0, 5.0);
/// The share of the steps between ink and paper that pass through a grey. Anti-aliasing gives 0.25 to 0.6.
const FEWEST_GREYS: f64 = 0.15;

/// How closely the page is looked at.
struct Effort {
    /// The most lines that are measured along each axis.
    lines: usize,
    /// The original's pixels along a side of the patch on which lattices and kernels are compared.
    patch: f64,
    /// Soft ones come first, since a sharper kernel can imitate them with a blurred original.
    kernels: &'static [Kernel],
    /// The root of the squared error over the squared slopes.
    most_misfit: f64,
    /// The misfit as a share of that on the lattice half a pixel away. A fine lattice is held to less.
    most_ratio: f64,
}

/// Enough to pass over a page that is not enlarged. Its one cubic stands for the other smooth kernels.
const SCREENING: Effort = Effort {
    lines: 24,
    patch: 16.0,
    kernels: &[Kernel::Bilinear, Kernel::Nearest, Kernel::Cubic(0.0, 0.5)],
    most_misfit: 0.25,
    most_ratio: 0.7,
};
/// JPEG at a quality of 50 leaves a misfit of up to 0.12. Blur and JPEG's own blocks give ratios of 0.5 and more.
const FULL: Effort = Effort {
    lines: 256,
    patch: 40.0,
    kernels: &[
        Kernel::Bilinear,
        Kernel::Nearest,
        Kernel::Area,
        Kernel::Cubic(1.0 / 3.0, 1.0 / 3.0),
        Kernel::Cubic(0.0, 0.5),
        Kernel::Cubic(0.0, 0.75),
        Kernel::Lanczos,
    ],
    most_misfit: 0.135,
    most_ratio: 0.38,
};

/// A way in which the page may have been enlarged.
#[derive(Clone, Copy)]
struct Guess {
    lattices: [Lattice; 2],
    kernel: Kernel,
}

/// The original, if the page is an enlargement. Blocks of a 1-bit original are taken to be squares, and give nothing.
pub fn original(grey: &Grey) -> Option<Original> {
    if grey.width.min(grey.height) < SHORTEST_SIDE {
        return None;
    }
    if let Some(original) = blocks::original(grey) {
        return is_anti_aliased(&original.grey).then_some(original);
    }
    best_guess(grey, &SCREENING)?;
    let (guess, misfit) = best_guess(grey, &FULL)?;
    // Overshoot is clipped after each pass, and some programs enlarge the columns first.
    if misfit > ROUNDING && matches!(guess.kernel, Kernel::Cubic(..) | Kernel::Lanczos) {
        let turned = transposed(grey);
        if let Some((guess, _)) = best_guess(&turned, &FULL).filter(|other| other.1 < misfit)
            && let Some(Original { grey, scale: [y, x], origin: [top, left] }) = recovered(&turned, guess)
        {
            return Some(Original { grey: transposed(&grey), scale: [x, y], origin: [left, top] });
        }
    }
    recovered(grey, guess)
}

/// The original, if the guess explains every part of the page.
fn recovered(grey: &Grey, guess: Guess) -> Option<Original> {
    let scale = guess.lattices.map(|lattice| lattice.scale);
    let energies = energies(grey);
    let energy: f64 = energies.iter().sum();
    let ceiling = FULL.most_misfit * FULL.most_misfit * spare(guess) * energy;
    let whole = fit(grey, guess.lattices, guess.kernel, ceiling);
    let is_edge = |tile: &usize| energies[*tile] * energies.len() as f64 >= energy;
    let mut errors: Vec<f32> = (0..energies.len()).filter(is_edge).map(|tile| whole.errors[tile]).collect();
    errors.sort_by(f32::total_cmp);
    let most = DETAIL.0 * errors.get(errors.len() / 2)?.sqrt() + DETAIL.1 * TILE as f32;
    let is_explained = whole.error <= ceiling && whole.errors.iter().all(|&error| error <= most * most);
    (is_explained && (!guess.kernel.makes_blocks() || is_anti_aliased(&whole.grey))).then_some(Original {
        grey: whole.grey,
        scale,
        origin: whole.origin,
    })
}

/// The lattice and kernel that best explain the busiest patch of the page, and their misfit.
fn best_guess(grey: &Grey, effort: &Effort) -> Option<(Guess, f64)> {
    let measure = |axis: usize| {
        let timing = Timing::new(grey, axis, effort.lines)?;
        let mut peaks = timing.peaks();
        peaks.retain(|peak| (SCALES.start..LONGEST_PERIOD).contains(&(1.0 / peak.0)) && peak.1 >= LEAST_COHERENCE);
        (!peaks.is_empty()).then_some((timing, peaks))
    };
    let ((across, x_peaks), (down, y_peaks)) = (measure(0)?, measure(1)?);
    let (timings, sides) = ([across, down], [grey.width, grey.height]);
    let pair = |&(x, coherence): &(f64, f64)| {
        let near = y_peaks.iter().filter(|y| (y.0 - x).abs() <= 1.0 / sides[0].min(sides[1]) as f64 + STRETCH * x);
        near.max_by(|a, b| a.1.total_cmp(&b.1)).map(|y| ([x, y.0], coherence.min(y.1)))
    };
    let tones: Vec<_> = x_peaks.iter().filter_map(pair).collect();
    let mut tried: Vec<_> = tones.iter().filter(|tone| SCALES.contains(&(1.0 / tone.0[0]))).collect();
    tried.sort_by(|a, b| b.1.total_cmp(&a.1));
    let strongest = tried.first()?.1;
    tried.truncate(MOST_TONES);
    tried.retain(|tone| tone.1 >= RIVAL * strongest);
    let longest = tried.iter().map(|tone| 1.0 / tone.0[0]).fold(2.0, f64::max);
    let patch = Patch::new(grey, timings[0].busiest, (effort.patch * longest) as usize);

    let (mut best, mut least, mut seen) = (None, f64::INFINITY, Vec::new());
    for &(frequencies, coherence) in tried {
        let rivals = tones.iter().filter(|tone| 1.4 * tone.0[0] < frequencies[0] && tone.1 >= RIVAL * coherence);
        // A page with few edges has chance tones, which lie closer together than a grid's harmonics.
        let is_multiple =
            |tone: &&([f64; 2], f64)| ((frequencies[0] / tone.0[0] + 0.5).fract() - 0.5).abs() < OFF_MULTIPLE;
        let is_chance =
            2 * rivals.clone().filter(is_multiple).count() < rivals.clone().count() && coherence >= strongest;
        let is_harmonic = rivals.count() > 0 && !is_chance;
        let free = [0, 1].map(|axis| timings[axis].lattice(frequencies[axis]));
        let round = [0, 1].map(|axis| timings[axis].snapped(free[axis], sides[axis]));
        // Blocks of uneven widths can match any sharp art on a grid.
        let has_blocks =
            free[0].scale >= SMALLEST_BLOCK && (!is_harmonic || round.iter().all(|x| x.scale.fract() == 0.0));
        let most_misfit = effort.most_misfit * if is_harmonic { HARMONIC_MISFIT } else { 1.0 };
        // Neighbouring tones often have the same round lattice.
        let fresh = seen.len();
        for lattices in [round, free] {
            if !seen.contains(&lattices) {
                seen.push(lattices);
            }
        }
        let mut bar = least;
        for &kernel in effort.kernels.iter().filter(|kernel| has_blocks || !kernel.makes_blocks()) {
            for &lattices in &seen[fresh..] {
                let guess = Guess { lattices, kernel };
                // A finer lattice can hold what a coarser one does, so the coarser one is preferred.
                let worth = lattices[0].scale / if lattices == free { SIMPLER_BIAS } else { 1.0 };
                let ceiling = most_misfit.min(bar * worth - MISFIT_FLOOR);
                let misfit = if ceiling > 0.0 { patch.misfit(guess, 0.0, ceiling) } else { f64::INFINITY };
                if misfit < ceiling {
                    (best, least) = (
                        Some((guess, misfit, !is_harmonic && coherence >= PLAIN_TONE)),
                        0.96 * (misfit + MISFIT_FLOOR) / worth,
                    );
                    bar = (misfit + MISFIT_FLOOR) / worth / SIMPLER_BIAS;
                }
            }
        }
    }
    let (guess, misfit, is_alone) = best?;
    let least = misfit / (effort.most_ratio * spare(guess));
    // Compression adds its own error on both lattices, which brings their ratio nearer to 1.
    let least = if is_alone && guess.lattices.iter().all(|lattice| lattice.scale >= SMALLEST_BLOCK) {
        least.min((misfit * misfit + LEAST_GAIN * LEAST_GAIN).sqrt())
    } else {
        least
    };
    (patch.misfit(guess, 0.5, least) > least).then_some((guess, misfit))
}

fn transposed(grey: &Grey) -> Grey {
    let pixels = (0..grey.width).flat_map(|x| grey.pixels[x..].iter().step_by(grey.width)).copied().collect();
    Grey { width: grey.height, height: grey.width, pixels }
}

/// The share of the page's pixels that the original's cannot absorb.
fn spare(guess: Guess) -> f64 {
    1.0 - 1.0 / (guess.lattices[0].scale * guess.lattices[1].scale)
}

struct Patch {
    grey: Grey,
    corner: [usize; 2],
    energy: f64,
}

impl Patch {
    fn new(page: &Grey, centre: [usize; 2], side: usize) -> Self {
        let (width, height) = (side.min(page.width), side.min(page.height));
        let left = centre[0].saturating_sub(width / 2).min(page.width - width);
        let top = centre[1].saturating_sub(height / 2).min(page.height - height);
        let pixels = (top..top + height).flat_map(|y| &page.row(y)[left..left + width]).copied().collect();
        let grey = Grey { width, height, pixels };
        Self { energy: energies(&grey).iter().sum(), grey, corner: [left, top] }
    }

    /// The error of the best original as a share of the slopes, with the lattice shifted by a part of its pixels.
    fn misfit(&self, guess: Guess, shift: f64, ceiling: f64) -> f64 {
        let lattices = [0, 1].map(|axis| {
            let Lattice { scale, origin } = guess.lattices[axis];
            Lattice { scale, origin: origin + shift * scale - self.corner[axis] as f64 }
        });
        let unit = self.energy.max(1.0) * spare(guess);
        (fit(&self.grey, lattices, guess.kernel, ceiling * ceiling * unit).error / unit).sqrt()
    }
}

/// The squared differences between neighbours, summed in each tile.
fn energies(grey: &Grey) -> Vec<f64> {
    let tiles = grey.width.div_ceil(TILE);
    let mut sums = vec![0.0; tiles * grey.height.div_ceil(TILE)];
    for y in 1..grey.height {
        let (above, row) = (grey.row(y - 1), grey.row(y));
        for x in 1..grey.width {
            let square = |other: u8| u32::from(row[x].abs_diff(other)).pow(2);
            sums[y / TILE * tiles + x / TILE] += f64::from(square(row[x - 1]) + square(above[x]));
        }
    }
    sums
}

/// Whether enough of the steps of more than half the range have a pixel in the middle three quarters of the step.
fn is_anti_aliased(grey: &Grey) -> bool {
    let range = grey.pixels.iter().max().unwrap_or(&0) - grey.pixels.iter().min().unwrap_or(&0);
    let (mut steps, mut greys) = (0usize, 0usize);
    for (x, y) in (0..grey.height as i32).flat_map(|y| (0..grey.width as i32).map(move |x| (x, y))) {
        for (right, down) in [(1, 0), (0, 1)] {
            let [before, luma, after] = [-1, 0, 1].map(|i| grey.clamped(x + i * right, y + i * down));
            let step = before.abs_diff(after);
            if step > range / 2 {
                steps += 1;
                greys += usize::from(luma.abs_diff(before).max(luma.abs_diff(after)) < step - step / 8);
            }
        }
    }
    greys as f64 > FEWEST_GREYS * steps as f64
}
