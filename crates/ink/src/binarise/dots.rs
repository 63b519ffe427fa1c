//! The dots of dotted paper: small pale marks that are alike, and evenly spaced over the page.

use super::chains::Chains;
use super::extent::Extent;
use super::histogram::Histogram;
use super::ruling::{ALIKE, Pattern};
use super::survey::Survey;

/// The share of the ink's strength that they have at most.
const PALER_THAN_INK: f32 = 0.65;
/// Pixels. A dot's outline is at most this long, or a side over the second number.
const LARGEST_DOT: (f32, f32) = (32.0, 60.0);
/// Standard deviations of the paper's slope. The grain makes gentler dots.
const FAINTEST_DOT: f32 = 5.0;
/// The fewest dots, and the share of the picture that a square lattice of so many must cover.
const LATTICE: (usize, f32) = (6, 0.4);

/// Sums over a chain, and one of its pixels.
#[derive(Clone, Copy, Default)]
struct Dot {
    length: f32,
    strength: f32,
    slope: f32,
    place: [f32; 2],
}

/// The chains without the dots, and those if there are any. `ink` is the strength of the page's ink.
pub(super) fn removed(chains: Chains, ink: f32, survey: &Survey, size: [usize; 2]) -> (Chains, Option<Pattern>) {
    let mut all = vec![Dot::default(); chains.count];
    for (edge, chain) in chains.iter() {
        let Dot { length, strength, slope, .. } = all[chain];
        let (strength, slope) = (strength + edge.strength(), slope + f32::from(edge.slope));
        all[chain] = Dot { length: length + 1.0, strength, slope, place: [edge.x as f32, edge.y as f32] };
    }
    let largest = LARGEST_DOT.0.max(size[0].max(size[1]) as f32 / LARGEST_DOT.1);
    let is_small = |dot: &Dot| dot.length < largest && dot.strength < PALER_THAN_INK * ink * dot.length;
    let is_dot = |dot: &&Dot| is_small(dot) && dot.slope > FAINTEST_DOT * survey.noise * dot.length;
    let dots = || all.iter().filter(is_dot).map(|dot| ([dot.length, dot.strength / dot.length], dot.place));
    let usual = [0, 1].map(|which| dots().map(|dot| dot.0[which] as u8).collect::<Histogram>().quantile(0.5));
    let is_alike = |traits: &[f32; 2]| traits.iter().zip(usual).all(|(own, usual)| (own - usual).abs() < ALIKE * usual);
    let places: Vec<[f32; 2]> = dots().filter(|dot| is_alike(&dot.0)).map(|dot| dot.1).collect();
    let covered = |squared_pitch: f32| squared_pitch * places.len() as f32 / (size[0] * size[1]) as f32;
    if places.len() < LATTICE.0 || squared_pitch(&places).is_none_or(|own| covered(own) < LATTICE.1) {
        return (chains, None);
    }
    let mut extent = Extent::default();
    chains.iter().filter(|&(_, chain)| is_small(&all[chain])).for_each(|(edge, _)| extent.add(edge, edge.middle()));
    let rest = Chains::new(chains.into_kept(|_, chain| !is_small(&all[chain])));
    (rest, Some(Pattern { strength: usual[1], strongest: usual[1], extent }))
}

/// The square of the distance to the nearest neighbour that most places keep. None if they are scattered.
fn squared_pitch(places: &[[f32; 2]]) -> Option<f32> {
    /// More places would give the same distance.
    const AMPLE: usize = 32;
    let nearest = |[x, y]: &[f32; 2]| {
        let squares = places.iter().map(|[u, v]| (u - x).powi(2) + (v - y).powi(2));
        squares.filter(|&square| square > 0.0).fold(f32::MAX, f32::min)
    };
    let mut squares: Vec<f32> = places.iter().step_by(places.len().div_ceil(AMPLE)).map(nearest).collect();
    squares.sort_by(f32::total_cmp);
    let [near, far] = [1, 3].map(|quarters| squares[quarters * squares.len() / 4]);
    (far < (1.0 + 2.0 * ALIKE) * near).then_some(near)
}
