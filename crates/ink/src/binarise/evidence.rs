//! What is measured along a page's chains of edges, for telling marks from the rest.

use inkcurve_core::grey::ramp;

use super::cells::Cells;
use super::chains::Chains;
use super::edges::Edge;
use super::histogram::Histogram;
use super::survey::{GRAIN, Survey, strong_slope};

/// Pixels. A shorter chain does not crowd the page, and a longer one has no more say than this: a frame is one mark.
const WORD: (f32, f32) = (60.0, 300.0);
/// The share of a chain that is strong if it is surely a mark.
const HELD: f32 = 0.01;
/// The weight of the strong edges among the faint ones, so that a few faint chains decide nothing.
const PRIOR: f32 = 0.01;
/// The share of the paper's luma down to which dim light is made up for. Below, there is only noise.
const DIMMEST: f32 = 0.3;
/// The paper's grain dims with the light, by up to this factor. What is left is the sensor's.
const QUIETEST: f32 = 2.0;
/// Beside the marks, the median deviation of the paper over the contrast: on clean paper, and on stained.
const UNEVEN: (f32, f32) = (0.022, 0.036);
/// Pixels over which that deviation is taken, so that a change of light is none.
const EVENLY_LIT: usize = 32;
/// The share of a strong edge's strength that its ringing reaches, within about this many pixels.
const RINGING: (f32, usize) = (0.2, 4);

/// Sums over edges.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    /// The number of all, of the strong ones, and of those that may be the ringing of a much stronger edge.
    pub length: f32,
    pub strong: f32,
    pub ringing: f32,
    pub steepness: f32,
    slope: f32,
    rise: f32,
    pub contrast: f32,
    pub strength: f32,
    /// Of the slope beyond the usual grain, in its standard deviations.
    pub excess: f32,
}

impl Sums {
    #[inline]
    fn add(&mut self, other: Self, weight: f32) {
        self.length += weight * other.length;
        self.strong += weight * other.strong;
        self.ringing += weight * other.ringing;
        self.steepness += weight * other.steepness;
        self.slope += weight * other.slope;
        self.rise += weight * other.rise;
        self.contrast += weight * other.contrast;
        self.strength += weight * other.strength;
        self.excess += weight * other.excess;
    }

    /// Slope over rise.
    pub fn sharpness(&self) -> f32 {
        self.slope / self.rise.max(1.0)
    }

    pub fn is_held(&self) -> bool {
        self.strong > HELD * self.length
    }
}

pub(super) struct Evidence {
    /// Each edge's slope as it would be on the usual paper, with its colour, and with half of what smoothing took away.
    pub steepness: Vec<f32>,
    /// The steepness from which an edge is strong.
    pub split: f32,
    pub chains: Vec<Sums>,
    /// The strong edges of the page, and the chains that have none.
    pub strong: Sums,
    pub faint: Sums,
    /// In 255ths, the shares of the light that the strong edges' ink takes away.
    pub depths: Histogram,
    /// The say that an edge of each chain has in the page's figures, out of [`FULL_SAY`].
    says: Vec<u8>,
}

const FULL_SAY: f32 = 64.0;

impl Evidence {
    pub fn of(chains: &Chains, survey: &Survey, size: [usize; 2]) -> Self {
        let (mut lengths, mut papers) = (vec![0.0_f32; chains.count], Histogram::default());
        let mut strongest = Cells::<u8>::new(size, RINGING.1);
        for (edge, chain) in chains.iter() {
            lengths[chain] += 1.0;
            papers.insert_times(edge.light, (f32::from(edge.slope) >= survey.slope).into());
            let cell = strongest.at_mut(edge.pixel());
            *cell = (*cell).max((edge.light - edge.dark).saturating_add(edge.colour));
        }
        strongest.pool(|a, b| *a.max(b));
        let says: Vec<u8> = lengths.iter().map(|length| (FULL_SAY * (WORD.1 / length).min(1.0)).ceil() as u8).collect();
        let paper = papers.quantile(0.5).max(1.0);
        let (steepness, mut peaks) = (steepness(&chains.edges, paper), Histogram::default());
        let edges = || chains.iter().zip(steepness.iter().copied());
        edges().for_each(|((_, chain), steepness)| peaks.insert_times(steepness as u8, says[chain].into()));
        let split = strong_slope(&peaks, survey.noise).min(survey.slope);

        let (mut sums, [mut strong, mut faint]) = (vec![Sums::default(); chains.count], [Sums::default(); 2]);
        let mut depths = Histogram::default();
        // Without writing, what is dim is more likely a solid ink.
        let quietest = if survey.has_dark_writing { QUIETEST } else { 1.0 };
        let per_noise: [f32; 256] =
            std::array::from_fn(|light| (paper / light as f32).clamp(1.0, quietest) / survey.noise);
        for ((edge, chain), steepness) in edges() {
            let own = Sums {
                length: 1.0,
                strong: (steepness >= split).into(),
                ringing: (edge.strength() < RINGING.0 * f32::from(*strongest.at(edge.pixel()))).into(),
                steepness,
                slope: edge.slope.into(),
                rise: edge.rise.into(),
                contrast: edge.contrast(),
                strength: edge.strength(),
                excess: (f32::from(edge.slope) * per_noise[usize::from(edge.light)] - GRAIN).max(0.0),
            };
            sums[chain].add(own, 1.0);
            if steepness >= split {
                strong.add(own, f32::from(says[chain]) / FULL_SAY);
                depths.insert_times((255.0 * own.contrast / f32::from(edge.light)) as u8, says[chain].into());
            }
        }
        sums.iter()
            .zip(&says)
            .filter(|own| !own.0.is_held())
            .for_each(|(&own, &say)| faint.add(own, f32::from(say) / FULL_SAY));
        faint.add(strong, PRIOR);
        Self { steepness, split, chains: sums, strong, faint, depths, says }
    }

    /// The longer chains that have no strong edges, as a share of those that have.
    pub fn crowding(&self) -> f32 {
        let mut apart_and_held = [0.0, 1.0];
        for (own, &say) in self.chains.iter().zip(&self.says).filter(|(own, _)| own.length > WORD.0) {
            apart_and_held[usize::from(own.is_held())] += f32::from(say) * own.steepness;
        }
        apart_and_held[0] / apart_and_held[1]
    }

    /// From 0 to 1: how far the page is writing on stained paper, by how the paper varies beside the marks.
    pub fn staining(&self, chains: &Chains, survey: &Survey, size: [usize; 2]) -> f32 {
        let held = || chains.iter().filter(|&(_, chain)| self.chains[chain].is_held());
        let (mut papers, mut length, mut crisp) = (Cells::<[u32; 2]>::new(size, EVENLY_LIT), 0, 0);
        for (edge, _) in held() {
            let [count, sum] = papers.at_mut(edge.pixel());
            (*count, *sum) = (*count + 1, *sum + u32::from(edge.light));
            (length, crisp) = (length + 1, crisp + usize::from(edge.is_crisp));
        }
        if survey.is_drawn() && 2 * crisp > length {
            return 0.0;
        }
        let mut deviations = Histogram::default();
        for (edge, chain) in held().step_by(3) {
            let (&[count, sum], own) = (papers.at(edge.pixel()), &self.chains[chain]);
            let deviation = (f32::from(edge.light) - sum as f32 / count as f32).abs() * own.length / own.contrast;
            deviations.insert_times((255.0 * deviation) as u8, self.says[chain].into());
        }
        ramp(deviations.quantile(0.5) / 255.0, UNEVEN) * ramp(length as f32 / survey.writing(), (0.5, 1.0))
    }
}

/// See [`Evidence::steepness`]. `paper` is the usual paper's luma.
fn steepness(edges: &[Edge], paper: f32) -> Vec<f32> {
    // A stain dims the light, and fades the ink on it as well.
    let gains: [f32; 256] =
        std::array::from_fn(|light| paper / (light as f32).max(DIMMEST * paper)).map(|gain| gain * gain);
    let steepness = |edge: &Edge| {
        let unsmoothed = (edge.contrast() / f32::from(edge.rise.max(1))).clamp(1.0, 3.0).midpoint(1.0);
        let coloured = (edge.strength() + 1.0) / (edge.contrast() + 1.0);
        f32::from(edge.slope) * gains[usize::from(edge.light)] * unsmoothed * coloured
    };
    edges.iter().map(steepness).collect()
}
