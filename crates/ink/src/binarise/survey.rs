//! What a page's marks are like, from the edges that a sample of its rows and columns cross.

use std::ops::Add;

use inkcurve_core::grey::Grey;
use rayon::prelude::*;

use super::histogram::Histogram;

/// Pixels between the lines that are read. After smoothing, no dot is narrower.
const LINE_SPACING: usize = 4;
/// Rows and columns. More would give the same figures.
const AMPLE_LINES: usize = 1200;
/// Luma over two pixels. Compression and rounding leave gentler slopes on blank paper.
pub(super) const LEAST_SLOPE: f32 = 6.0;
/// Standard deviations. Blank paper has no slope as steep, even on a large sheet.
const BEYOND_NOISE: f32 = 6.5;
/// Standard deviations. Most of the paper's own edges are gentler.
const TOP_OF_NOISE: f32 = 4.0;
/// Standard deviations. A split below this would only halve the grain.
const LEAST_SPLIT: f32 = 3.0;
/// Luma over two pixels. No paper is as rough: such a page is hatching, halftone or a code from edge to edge.
const MOST_NOISE: f32 = 16.0;
/// Luma over two pixels. A usual scanner's, for a page with no bare paper to measure.
const PATTERN_NOISE: f32 = 3.0;
/// A normal variable stays this many standard deviations from its mean with a chance of 0.4.
/// That share of the pixels is bare paper even in dense print.
const QUIET_SHARE: (f32, f32) = (0.4, 0.524);
/// Pixels. Wider marks are solid areas.
const WIDEST_STROKE: f32 = 32.0;
/// An edge's contrast over its slope is 1.25 standard deviations of its blur; this many of those reach three.
const REACH_PER_SOFTNESS: f32 = 2.2;

/// Pixels. Nearer to a strong edge, slopes are not the paper's own.
const EDGE_ZONE: usize = 5;

pub(super) struct Survey {
    /// The standard deviation of the paper's slope, in luma over two pixels.
    pub noise: f32,
    /// The usual width of a stroke, in pixels.
    pub stroke_width: f32,
    /// The usual share of the paper's light that a mark takes away.
    pub depth: f32,
    /// An edge's usual slope as a share of its contrast.
    pub sharpness: f32,
    /// The usual luma beside a mark.
    pub paper: f32,
    /// Dark strokes lie between wider stretches of light.
    pub has_dark_writing: bool,
}

impl Survey {
    /// None if nothing on a smoothed page stands out from its noise.
    pub fn of(smooth: &Grey) -> Option<Self> {
        // Only a page with next to no marks needs all of its lines read.
        let sparse = (smooth.width + smooth.height) / AMPLE_LINES;
        (sparse > LINE_SPACING)
            .then(|| Self::of_lines(smooth, sparse))
            .flatten()
            .or_else(|| Self::of_lines(smooth, LINE_SPACING))
    }

    fn of_lines(smooth: &Grey, spacing: usize) -> Option<Self> {
        let Slopes { all, peaks } = over_lines(smooth, spacing, Slopes::add_line);
        let noise = Some(deviation(&all)).filter(|&noise| noise < MOST_NOISE).unwrap_or(PATTERN_NOISE);
        if peaks.above(LEAST_SLOPE.max(BEYOND_NOISE * noise)).total() == 0 {
            return None;
        }
        let least = strong_slope(&peaks, noise).min(peaks.quantile(1.0));
        let marks = over_lines(smooth, spacing, |marks: &mut Marks, line| marks.add_line(line, least));
        Some(Self {
            noise: if marks.between.total() > 0 { noise.min(deviation(&marks.between)) } else { noise },
            stroke_width: marks.widths.quantile(0.5).min(WIDEST_STROKE),
            depth: marks.depths.quantile(0.5) / 255.0,
            sharpness: marks.sharpnesses.quantile(0.5) / 255.0,
            paper: marks.papers.quantile(0.5),
            has_dark_writing: 4 * marks.widths.total() > marks.depths.total() && 2 * marks.dark < 3 * marks.light,
        })
    }

    /// The usual slope of a mark, in standard deviations of the paper's.
    pub fn clarity(&self) -> f32 {
        self.paper * self.depth * self.sharpness / self.noise
    }

    /// The distance from an edge, in pixels, at which its blur has died away.
    pub fn reach(&self) -> usize {
        (REACH_PER_SOFTNESS / self.sharpness).round().clamp(4.0, WIDEST_STROKE) as usize
    }

    /// Half the side of a square that does not fit into a stroke, nor where two cross.
    pub fn ground_radius(&self) -> usize {
        self.stroke_width as usize + 2
    }
}

/// The standard deviation of the noise among the magnitudes of slopes.
fn deviation(slopes: &Histogram) -> f32 {
    slopes.fine_quantile(QUIET_SHARE.0) / QUIET_SHARE.1
}

/// The slope that parts the edges of ink from those of the paper.
pub(super) fn strong_slope(peaks: &Histogram, noise: f32) -> f32 {
    // Weighting by slope keeps the countless edges of the grain from outvoting the ink's.
    let weighted = peaks.weighted();
    let (split, top_of_noise) = (weighted.otsu().unwrap_or(0.0), TOP_OF_NOISE * noise);
    // Where ink is scarce, that still halves the grain. The ink is then a hump of its own further up.
    let density = |slope: f32| weighted.within(0.9 * slope - 1.0..1.1 * slope + 1.0).total() as f32 / slope;
    let is_valley = |&slope: &f32| density(slope) < density(weighted.above(slope).quantile(0.5));
    let higher = weighted.above(top_of_noise).otsu().filter(|_| split < top_of_noise).filter(is_valley);
    higher.unwrap_or(split).max(LEAST_SPLIT * noise).max(LEAST_SLOPE)
}

/// Sums a tally over rows and columns.
fn over_lines<T: Default + Add<Output = T> + Send>(
    grey: &Grey,
    spacing: usize,
    tally: impl Fn(&mut T, &[u8]) + Sync,
) -> T {
    /// Neighbouring columns share their cache lines.
    const LINES_PER_TASK: usize = 32;
    let (rows, columns) = (grey.height.div_ceil(spacing), grey.width.div_ceil(spacing));
    let lines = (0..rows + columns).into_par_iter().with_min_len(LINES_PER_TASK);
    let tallies = lines.fold(<(Box<T>, Vec<u8>)>::default, |(mut sum, mut column), line| {
        if line < rows {
            tally(&mut sum, grey.row(line * spacing));
        } else {
            column.clear();
            column.extend(grey.pixels[(line - rows) * spacing..].iter().step_by(grey.width));
            tally(&mut sum, &column);
        }
        (sum, column)
    });
    tallies.map(|(sum, _)| *sum).reduce(T::default, T::add)
}

/// Each place along a line, with its slope and whether that is the steepest around.
fn slopes(line: &[u8]) -> impl Iterator<Item = (usize, u8, bool)> {
    line.windows(5).enumerate().map(|(start, five)| {
        let [before, slope, after] = [0, 1, 2].map(|at| five[at].abs_diff(five[at + 2]));
        (start + 2, slope, (slope > before) & (slope >= after))
    })
}

#[derive(Default)]
struct Slopes {
    all: Histogram,
    peaks: Histogram,
}

impl Slopes {
    fn add_line(&mut self, line: &[u8]) {
        for (_, slope, is_peak) in slopes(line) {
            self.all.insert(slope);
            self.peaks.insert_times(slope, is_peak.into());
        }
    }
}

impl Add for Slopes {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { all: self.all + other.all, peaks: self.peaks + other.peaks }
    }
}

/// The strong edges. Shares are counted in 255ths.
#[derive(Default)]
struct Marks {
    widths: Histogram,
    depths: Histogram,
    sharpnesses: Histogram,
    papers: Histogram,
    /// The slopes away from them.
    between: Histogram,
    /// The length of line from a falling edge to a rising one.
    dark: u64,
    /// The length of line from a rising edge to a falling one.
    light: u64,
}

impl Marks {
    fn add_line(&mut self, line: &[u8], least: f32) {
        let (mut last, mut clear) = (None, 0);
        for (at, slope, _) in slopes(line).filter(|&(_, slope, is_peak)| f32::from(slope) >= least && is_peak) {
            self.add_gap(&line[clear.min(at)..at.saturating_sub(EDGE_ZONE).max(clear.min(at))]);
            clear = at + EDGE_ZONE;
            let rises = line[at + 1] > line[at - 1];
            let (before, after) = (ramp_end(line[..at].iter().rev(), !rises), ramp_end(line[at + 1..].iter(), rises));
            let (contrast, paper) = (f32::from(before.abs_diff(after)), before.max(after));
            self.depths.insert((255.0 * contrast / f32::from(paper)) as u8);
            self.sharpnesses.insert((255.0 * f32::from(slope) / contrast) as u8);
            self.papers.insert(paper);
            match last.replace((at, rises)) {
                Some((start, false)) if rises => {
                    self.widths.insert(u8::try_from(at - start).unwrap_or(u8::MAX));
                    self.dark += (at - start) as u64;
                }
                Some((start, true)) if !rises => self.light += (at - start) as u64,
                _ => {}
            }
        }
        self.add_gap(&line[clear.min(line.len())..]);
    }

    fn add_gap(&mut self, gap: &[u8]) {
        gap.windows(3).for_each(|three| self.between.insert(three[0].abs_diff(three[2])));
    }
}

/// The luma at which a line stops rising, or falling.
fn ramp_end<'line>(lumas: impl Iterator<Item = &'line u8>, rising: bool) -> u8 {
    let mut end = if rising { u8::MIN } else { u8::MAX };
    for &luma in lumas {
        if luma == end || (luma > end) != rising {
            break;
        }
        end = luma;
    }
    end
}

impl Add for Marks {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            widths: self.widths + other.widths,
            depths: self.depths + other.depths,
            sharpnesses: self.sharpnesses + other.sharpnesses,
            papers: self.papers + other.papers,
            between: self.between + other.between,
            dark: self.dark + other.dark,
            light: self.light + other.light,
        }
    }
}
