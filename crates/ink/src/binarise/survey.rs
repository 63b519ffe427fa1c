//! The noise of a page and the size of its marks, from a sample of its rows and columns.
//!
//! Each line is read between its first edge and its last, which leaves out whatever lies around the page.

use std::ops::Range;

use inkcurve_core::grey::Grey;

use super::histogram::Histogram;

/// The most lines that are read. More would give the same figures.
const AMPLE_LINES: usize = 300;
/// Pixels between the lines of a page on which those find nothing. After smoothing, no dot is narrower.
const LINE_SPACING: usize = 4;
/// Luma over two pixels. Compression and rounding leave gentler slopes on blank paper.
pub(super) const LEAST_SLOPE: f32 = 6.0;
/// Standard deviations. Blank paper has no slope as steep, even on a large sheet.
const BEYOND_NOISE: f32 = 6.5;
/// Standard deviations. Few of the paper's own edges are steeper.
const TOP_OF_NOISE: f32 = 4.0;
/// Standard deviations. Most of them are gentler, and no such edge is looked at.
pub(super) const GRAIN: f32 = 3.0;
/// Luma over two pixels: what rounding leaves, and what no paper exceeds. A rougher page is hatching or halftone.
const NOISES: Range<f32> = 0.4..16.0;
/// Luma over two pixels. A usual scanner's, for a page with no bare paper to measure.
const PATTERN_NOISE: f32 = 3.0;
/// Luma over two pixels. A picture with less noise was drawn by a program, though it may have been compressed.
const DRAWN_NOISE: f32 = 0.46;
/// The share of the pixels that is bare paper even in dense print, and its largest slope in standard deviations.
const QUIET_PIXELS: (f32, f32) = (0.3, 0.385);
/// The same for the mean slope of a stretch of so many pixels, which fits between two lines of print.
const QUIET_STRETCHES: (f32, f32, usize) = (0.1, 0.44, 16);
/// The share of the lines whose steepest edge is a usual mark's. Steeper edges are a colour chart's or a picture's.
const USUAL_LINES: f32 = 0.75;
/// Pixels. Wider marks are solid areas.
const WIDEST_STROKE: usize = 32;
/// Pixels. An edge's blur reaches no farther.
const EDGE_ZONE: usize = 5;
/// The least share of the picture, and the fewest pixels, that stand for its paper.
const LEAST_PAGE: (usize, usize) = (8, 1 << 15);
/// Stroke widths of outline, or about thirty letters. A logo has fewer.
const WRITING: f32 = 700.0;

#[derive(Clone, Copy)]
pub(super) struct Survey {
    /// The standard deviation of the paper's slope, in luma over two pixels.
    pub noise: f32,
    /// The usual slope of a mark's edge.
    pub slope: f32,
    /// The usual width of a stroke, in pixels.
    pub stroke_width: f32,
    /// Dark strokes lie between wider stretches of light.
    pub has_dark_writing: bool,
}

impl Survey {
    /// None if nothing on a smoothed page stands out from its noise.
    pub fn of(smooth: &Grey) -> Option<Self> {
        let sparse = (smooth.width + smooth.height) / AMPLE_LINES;
        let found = (sparse > LINE_SPACING).then(|| Self::of_page(smooth, sparse)).flatten();
        found.or_else(|| Self::of_page(smooth, LINE_SPACING))
    }

    fn of_page(smooth: &Grey, spacing: usize) -> Option<Self> {
        let mut columns = vec![0; smooth.width.div_ceil(spacing) * smooth.height];
        for y in 0..smooth.height {
            let cells = columns[y..].iter_mut().step_by(smooth.height);
            cells.zip(smooth.row(y).iter().step_by(spacing)).for_each(|(cell, &luma)| *cell = luma);
        }
        let rows = smooth.pixels.chunks(smooth.width).step_by(spacing);
        let axes: [Vec<&[u8]>; 2] = [rows.collect(), columns.chunks(smooth.height).collect()];
        let lines = axes.concat();
        let overall = noise(&lines);
        let insides = axes.each_ref().map(|lines| Vec::from_iter(lines.iter().map(|line| inside(line, overall))));
        let inner: Vec<&[u8]> = lines.iter().zip(insides.concat()).filter_map(|(line, own)| line.get(own?)).collect();

        let [across, down] = insides.map(|ranges| median_range(&ranges));
        let within = |axis: usize, among: &Range<usize>, along: &Range<usize>| {
            Vec::from_iter(
                axes[axis][among.start / spacing..among.end / spacing].iter().map(|line| &line[along.clone()]),
            )
        };
        let is_page = across.len() * down.len() > (smooth.pixels.len() / LEAST_PAGE.0).max(LEAST_PAGE.1);
        let noise =
            if is_page { noise(&[within(0, &down, &across), within(1, &across, &down)].concat()) } else { overall };
        Self::of_marks(&inner, noise, noise).or_else(|| Self::of_marks(&lines, overall.min(noise), noise))
    }

    /// The marks are looked for as in the first noise.
    fn of_marks(lines: &[&[u8]], quietest: f32, noise: f32) -> Option<Self> {
        let strong = strong_slope_along(lines, quietest)?;
        let ([mut steepness, mut widths], mut lengths) = (<[Histogram; 2]>::default(), [0; 2]);
        for line in lines {
            let mut last = None;
            for (at, slope) in peaks(line, strong) {
                let rises = line[at + 1] > line[at - 1];
                steepness.insert(slope);
                if let Some((start, _)) = last.replace((at, rises)).filter(|&(_, rose)| rose != rises) {
                    lengths[usize::from(rises)] += at - start;
                    widths.insert_times((at - start).min(WIDEST_STROKE) as u8, rises.into());
                }
            }
        }
        let [light, dark] = lengths;
        Some(Self {
            noise,
            slope: steepness.quantile(0.5),
            stroke_width: widths.quantile(0.5).min(WIDEST_STROKE as f32),
            has_dark_writing: 4 * widths.total() > steepness.total() && 2 * dark < 3 * light,
        })
    }

    /// The usual slope of a mark, in standard deviations of the paper's.
    pub fn clarity(&self) -> f32 {
        self.slope / self.noise
    }

    pub fn is_drawn(&self) -> bool {
        self.noise < DRAWN_NOISE
    }

    /// The pixels of outline from which marks are writing, and what they lie on is paper.
    pub fn writing(&self) -> f32 {
        WRITING * self.stroke_width.max(2.0)
    }
}

/// The slope that parts the edges of ink from those of the paper. The steepest edge reaches it.
pub(super) fn strong_slope(peaks: &Histogram, noise: f32) -> f32 {
    // Weighting by slope keeps the countless edges of the grain from outvoting the ink's.
    let split = peaks.weighted().otsu().unwrap_or(0.0);
    split.max(LEAST_SLOPE).max(TOP_OF_NOISE * noise).min(peaks.quantile(1.0))
}

/// None if the lines cross no mark.
fn strong_slope_along(lines: &[&[u8]], noise: f32) -> Option<f32> {
    let steepest = |line: &&[u8]| slopes(line).max().filter(|&slope| f32::from(slope) >= least_mark(noise));
    let steepest: Histogram = lines.iter().filter_map(steepest).collect();
    let (most, mut all) = (steepest.quantile(USUAL_LINES) as u8, Histogram::default());
    for (slope, is_peak) in lines.iter().flat_map(|line| line.windows(5).map(peak)) {
        all.insert_times(slope.min(most), is_peak.into());
    }
    (steepest.total() > 0 && all.total() > 0).then(|| strong_slope(&all, noise))
}

fn least_mark(noise: f32) -> f32 {
    LEAST_SLOPE.max(BEYOND_NOISE * noise)
}

/// The part of a line that lies between its first edge and its last.
fn inside(line: &[u8], noise: f32) -> Option<Range<usize>> {
    let mut edges = peaks(line, least_mark(noise)).map(|(at, _)| at);
    Some(edges.next()? + EDGE_ZONE..edges.next_back()?.checked_sub(EDGE_ZONE)?).filter(|range| !range.is_empty())
}

fn median_range(ranges: &[Option<Range<usize>>]) -> Range<usize> {
    let median = |end: fn(&Range<usize>) -> usize| {
        let mut ends: Vec<usize> = ranges.iter().flatten().map(end).collect();
        ends.sort_unstable();
        ends.get(ends.len() / 2).copied().unwrap_or(0)
    };
    median(|range| range.start)..median(|range| range.end)
}

/// The standard deviation of the paper's slope. Marks can only raise either estimate of it.
fn noise(lines: &[&[u8]]) -> f32 {
    let (share, deviations, length) = QUIET_STRETCHES;
    let [mut pixels, mut stretches] = <[Histogram; 2]>::default();
    for stretch in lines.iter().flat_map(|line| line.chunks_exact(length + 2)) {
        slopes(stretch).step_by(4).for_each(|slope| pixels.insert(slope));
        stretches.insert(slopes(stretch).map(u16::from).sum::<u16>().min(255) as u8);
    }
    let by_stretch = stretches.fine_quantile(share) / (deviations * length as f32);
    let noise = by_stretch.min(pixels.fine_quantile(QUIET_PIXELS.0) / QUIET_PIXELS.1);
    if noise < NOISES.end { noise.max(NOISES.start) } else { PATTERN_NOISE }
}

fn slopes(line: &[u8]) -> impl Iterator<Item = u8> {
    line.iter().zip(line.get(2..).unwrap_or_default()).map(|(before, &after)| before.abs_diff(after))
}

/// The slope in the middle of five pixels, and whether it is the steepest there.
#[inline]
fn peak(five: &[u8]) -> (u8, bool) {
    let [before, slope, after] = [0, 1, 2].map(|at| five[at].abs_diff(five[at + 2]));
    (slope, (slope > before) & (slope >= after))
}

/// The places along a line at which it is steepest, and at least this steep, with their slopes.
fn peaks(line: &[u8], least: f32) -> impl DoubleEndedIterator<Item = (usize, u8)> {
    let least = least.ceil() as u8;
    let steep = line.windows(5).enumerate().filter(move |(_, five)| five[1].abs_diff(five[3]) >= least);
    steep.filter_map(|(start, five)| Some(peak(five)).filter(|own| own.1).map(|(slope, _)| (start + 2, slope)))
}
