//! The paper's own pattern: pale lines or squares that span the page. Their edges are no marks.
//!
//! Lines are followed from edge to edge, so the paper may be tilted or bent.

use inkcurve_core::bitmap::Bitmap;

use super::chains::Chains;
use super::edges::{self, Edge};
use super::extent::Extent;
use super::histogram::Histogram;
use super::mask;

/// The share of the ink's strength that a pattern has at most: lines that run off the picture, and lines that do not.
/// Blur pales the thin lines of staves and tables, but not as much.
const PALER_THAN_INK: [f32; 2] = [0.45, 0.28];
/// The share of a side, at each end, in which the page's frame and the edges of other leaves lie.
const MARGIN: f32 = 0.12;
/// Pixels. A line goes on across a gap this long, where another crosses it.
const LONGEST_GAP: u32 = 12;
/// The share of a line's length that has edges. The feet of a row of letters have less.
const UNBROKEN: f32 = 0.55;
/// A rule is at least a side over this long, within a range in pixels. One that runs off the picture may be shorter.
const SHORTEST_RULE: (f32, [f32; 2]) = (16.0, [20.0, 200.0]);
/// Pixels. A line that ends this near to the border runs off the picture, and is a rule from this length.
const OFF: u32 = 5;
/// The ends at the border that make a pattern. Each edge of a thin line counts twice, so one guide line is enough.
const FEWEST_ENDS: u32 = 4;
/// Or else its length in sides of the picture.
const FEWEST_SIDES: f32 = 4.0;
/// The length that it has away from the margins, in any case.
const LEAST_WITHIN: f32 = 0.4;
/// The share of the edges of its own strength that a pattern has. Pale print has far less in lines.
const LEAST_SHARE: f32 = 0.35;
/// A quantile of the rules' strengths, and the multiple of it up to which an edge may be the pattern's.
const STRONGEST: (f32, f32) = (0.9, 1.25);
/// The slanting edges, away from the rules, that make a pale chain writing.
const FEWEST_SLANTING: u32 = 8;
/// Pixels. This near to a rule, edges slant where another rule crosses it.
const CROSSING: usize = 3;
/// The share by which the edges of one pattern differ in strength, and its dots in length.
pub(super) const ALIKE: f32 = 0.3;

pub(super) struct Pattern {
    /// The usual strength of its edges, and a bound on it.
    pub strength: f32,
    pub strongest: f32,
    pub extent: Extent,
}

/// Edges in a row along one axis.
#[derive(Clone, Copy)]
struct Line {
    axis: usize,
    start: u32,
    end: u32,
    /// The other coordinate of its end.
    across: u32,
    edges: u32,
    thin: u32,
}

/// Removes the edges of ruled lines or of a checkerboard. None if the page has neither. `ink` is the ink's strength.
pub(super) fn remove(edges: &mut Vec<Edge>, ink: f32, size: [usize; 2]) -> Option<Pattern> {
    let pale: Vec<&Edge> =
        edges.iter().filter(|edge| !edge.is_slanting() && edge.strength() < PALER_THAN_INK[0] * ink).collect();
    let (lines, owners) = lines(&pale, size);
    let ends_off = |line: &Line| u32::from(line.start < OFF) + u32::from(line.end + OFF >= size[line.axis] as u32);
    let is_rule = |line: &Line| {
        let (span, (per_side, [shortest, ample])) = (line.end - line.start + 1, SHORTEST_RULE);
        let shortest = if ends_off(line) > 0 { OFF as f32 } else { shortest };
        span as f32 > (size[line.axis] as f32 / per_side).clamp(shortest, ample)
            && line.edges as f32 > UNBROKEN * span as f32
    };
    let is_thin = |line: &Line| 2 * line.thin > line.edges;
    let is_within = |line: &&Line| is_central(line.across as usize, size[1 - line.axis]);
    let rules = || lines.iter().filter(|line| is_rule(line) && (is_within(line) || is_thin(line)));
    let ruled: Vec<&Edge> =
        pale.iter().zip(owners).filter(|own| is_rule(&lines[own.1 as usize])).map(|own| *own.0).collect();
    let strengths: Histogram = ruled.iter().map(|edge| edge.strength() as u8).collect();
    let (usual, most) = (strengths.quantile(0.5), STRONGEST.1 * strengths.quantile(STRONGEST.0));
    let ends: u32 = rules().map(|line| ends_off(line) * (1 + u32::from(is_thin(line)))).sum();
    let sides = |line: &Line| (line.end - line.start) as f32 / size[line.axis] as f32;
    let alike = || edges.iter().filter(|edge| ((1.0 - ALIKE) * usual..most).contains(&edge.strength())).count();
    let is_pattern = (ends >= FEWEST_ENDS
        || rules().map(sides).sum::<f32>() >= FEWEST_SIDES && usual < PALER_THAN_INK[1] * ink)
        && rules().filter(is_within).map(sides).sum::<f32>() > LEAST_WITHIN
        && strengths.total() as f32 > LEAST_SHARE * alike() as f32;
    if !is_pattern {
        return None;
    }
    let (mut extent, on_rules) = (Extent::default(), edges::pixels(ruled.iter().copied(), size));
    ruled.iter().for_each(|edge| extent.add(edge, edge.middle()));
    keep_writing(edges, &on_rules, most);
    Some(Pattern { strength: usual, strongest: most, extent })
}

/// Of the edges up to some strength, keeps only chains that curve or slant, as pencil does between the rules.
fn keep_writing(edges: &mut Vec<Edge>, on_rules: &Bitmap, most: f32) {
    let lies_in = |pixels: &Bitmap, edge: &Edge| pixels.get(edge.x as i32, edge.y as i32);
    let pale = edges.extract_if(.., |edge| edge.strength() <= most).filter(|edge| !lies_in(on_rules, edge));
    let (chains, crossings) = (Chains::new(pale.collect()), mask::dilated(on_rules, CROSSING));
    let mut sums = vec![[0; 2]; chains.count];
    for (edge, chain) in chains.iter().filter(|(edge, _)| !lies_in(&crossings, edge)) {
        sums[chain][usize::from(edge.is_slanting())] += 1;
    }
    edges.extend(chains.into_kept(|_, chain| sums[chain][1] >= FEWEST_SLANTING.max(sums[chain][0] / 2)));
    edges.sort_by_key(|edge| (edge.y, edge.x));
}

/// The lines of some level and upright edges, and each edge's line.
fn lines(edges: &[&Edge], size: [usize; 2]) -> (Vec<Line>, Vec<u32>) {
    let (mut lines, mut owners) = (Vec::<Line>::new(), vec![0; edges.len()]);
    for axis in 0..2 {
        let place = |edge: &Edge| if axis == 0 { [edge.x, edge.y] } else { [edge.y, edge.x] };
        let along_axis = edges.iter().zip(0..).filter(|(edge, _)| edge.way[axis] == 0);
        let mut order: Vec<u64> = along_axis.map(|(edge, index)| u64::from(place(edge)[0]) << 32 | index).collect();
        order.sort_unstable();
        let mut latest = vec![u32::MAX; size[1 - axis] + 2];
        for index in order.into_iter().map(|key| key as u32) {
            let (own, [along, across]) = (edges[index as usize], place(edges[index as usize]));
            let goes_on = |line: &Line| along - line.end <= LONGEST_GAP && line.across.abs_diff(across) <= 1;
            let near =
                latest[across as usize..][..3].iter().filter(|&&line| lines.get(line as usize).is_some_and(goes_on));
            // The oldest of them is the longest.
            let number = near.copied().min().unwrap_or_else(|| {
                lines.push(Line { axis, start: along, end: along, across, edges: 0, thin: 0 });
                lines.len() as u32 - 1
            });
            let line = &mut lines[number as usize];
            *line =
                Line { end: along, across, edges: line.edges + 1, thin: line.thin + u32::from(own.is_thin), ..*line };
            (latest[across as usize + 1], owners[index as usize]) = (number, number);
        }
    }
    (lines, owners)
}

/// The strength of the ink, away from any frame. A pattern has many more edges, so each counts by its square.
pub(super) fn ink_strength(edges: &[Edge], [width, height]: [usize; 2]) -> f32 {
    let central = edges.iter().filter(|edge| is_central(edge.x as usize, width) && is_central(edge.y as usize, height));
    central.map(|edge| edge.strength() as u8).collect::<Histogram>().weighted().weighted().quantile(0.75)
}

fn is_central(pixel: usize, side: usize) -> bool {
    (MARGIN * side as f32..(1.0 - MARGIN) * side as f32).contains(&(pixel as f32))
}
