//! The page as the share of each pixel that ink covers: black for all of it, and white for none.
//!
//! A pixel near an outline lies between the two sides of the edges around it. Any other pixel is as its area is.

use inkcurve_core::grey::{Grey, rounded};
use rayon::prelude::*;

use super::areas::{Areas, Kind};
use super::borders::Borders;
use super::edges::{self, Edge};
use super::histogram::Histogram;
use super::level::Level;
use super::marks::Marks;
use super::partition::Partition;
use super::picture::Picture;
use super::tones::MID_GREY;
use super::{filter, mask};

/// Pixels. An edge this far away has a quarter of the say in a pixel's sides.
const SPREAD: f32 = 3.2;
/// The contrast under which an edge gains no more say.
const MOST_SAY: f32 = 32.0;
/// Levels. Where an area of ink fades to less than half of this from the paper, it is paper: a highlight.
const HIGHLIGHT: f32 = 60.0;
/// A pixel that has lost these shares of the paper's light, in one primary and in luma, is ink beside any other.
const SURELY_INK: (f32, f32) = (0.55, 0.1);
/// The error of a pixel on a crisp edge, over the ripple between two pixels beside it.
const RINGING_PER_RIPPLE: f32 = 3.0;

/// `plane` is the picture as the one grey that is traced. The result takes the place of its smoothed copy.
pub(super) fn of(
    picture: Picture,
    plane: &Grey,
    mut page: Grey,
    borders: &Borders,
    (partition, areas): (&Partition, &Areas),
    marks: &Marks,
    level: Level,
) -> Grey {
    let (width, radius) = (page.width, marks.reach);
    let mixed = mask::dilated(&edges::pixels(borders.outlines.iter().copied(), partition.size), radius);
    let ink = partition.pixels(|area| areas.kinds[area] == Kind::Ink);
    let ink = mask::dilated(&borders.inner, marks.reach).combined(&ink, |inner, ink| inner | ink);
    let palest = palest_ink(partition, areas);
    let nearness = |right: usize, down: usize| (1.0 + (right * right + down * down) as f32 / (SPREAD * SPREAD)).recip();
    let weights = |down: usize| {
        Vec::from_iter((0..=2 * radius).map(|x| nearness(x.abs_diff(radius), down)).map(|near| near * near))
    };
    let kernel: Vec<Vec<f32>> = (0..=radius).map(weights).collect();

    let rows = filter::band_height(width, radius);
    page.pixels.par_chunks_mut(rows * width).enumerate().for_each(|(index, band)| {
        // For each pixel of a row, weighted sums of 1, of the level and of the contrast. The fourth makes a vector.
        let (top, mut sums) = (index * rows, vec![[0.0; 4]; width + 2 * radius]);
        let from_row = |y: usize| borders.outlines.partition_point(|edge| (edge.y as usize) < y);
        let terms = |edge: &&Edge| {
            let [level, contrast] = level.with_contrast(**edge);
            // Pale edges have more say, so that a hairline holds on to its stem. On stained paper they would fray it.
            let paleness = 255.0 / contrast.max(MOST_SAY);
            let say = marks.staining + (1.0 - marks.staining) * paleness * paleness;
            (edge.x as usize, edge.y as usize, [say, say * level, say * contrast, 0.0])
        };
        let near = &borders.outlines[from_row(top.saturating_sub(radius))..from_row(top + rows + radius)];
        let near: Vec<(usize, usize, [f32; 4])> = near.iter().map(terms).collect();
        for (y, row) in (top..).zip(band.chunks_exact_mut(width)) {
            let first = near.partition_point(|edge| edge.1 + radius < y);
            for &(x, other, terms) in near[first..].iter().take_while(|edge| edge.1 <= y + radius) {
                for (sum, weight) in sums[x..].iter_mut().zip(&kernel[other.abs_diff(y)]) {
                    *sum = std::array::from_fn(|term| sum[term] + weight * terms[term]);
                }
            }
            let mut painted = 0;
            for stretch in mask::stretches(ink.row(y)) {
                row[painted..stretch.start as usize].fill(255);
                painted = stretch.end as usize;
                for (x, luma) in stretch.clone().zip(&mut row[stretch.start as usize..painted]) {
                    let depth =
                        areas.paper_at([x as i32, y as i32]).map_or(palest, |paper| paper.level - f32::from(*luma));
                    *luma = rounded(255.0 - 255.0 / palest * depth);
                }
            }
            row[painted..].fill(255);
            for x in mask::columns(mixed.row(y)) {
                let [weight, level, contrast, _] = std::mem::take(&mut sums[x + radius]);
                row[x] =
                    rounded(MID_GREY + 255.0 * (f32::from(plane.row(y)[x]) * weight - level) / contrast.max(weight));
                if picture.chroma.is_some() && !areas.has_page && f32::from(row[x]) > MID_GREY {
                    row[x] = by_colour([x, y], picture, areas).unwrap_or(row[x]);
                }
            }
        }
    });
    page
}

/// The luma by which the palest area of ink is darker than its paper, within the range that tells a highlight.
fn palest_ink(partition: &Partition, areas: &Areas) -> f32 {
    let inks = partition.areas.iter().zip(&areas.kinds).filter(|(_, kind)| **kind == Kind::Ink);
    let depths = inks.filter_map(|(area, _)| Some(areas.paper_at(area.pixel)?.colour.x - area.colour.x));
    depths.fold(HIGHLIGHT, f32::min).max(HIGHLIGHT / 4.0)
}

/// The least cover that a pixel's colour allows, if that makes it ink. Beside black, yellow is lighter than halfway.
#[inline]
fn by_colour([x, y]: [usize; 2], picture: Picture, areas: &Areas) -> Option<u8> {
    let paper = areas.paper_at([x as i32, y as i32])?;
    let is_darker = f32::from(picture.luma.row(y)[x]) < (1.0 - SURELY_INK.1) * paper.colour.x;
    let depth = is_darker.then(|| paper.depth_of(picture.at([x as i32, y as i32])))?;
    (depth > SURELY_INK.0).then(|| rounded(255.0 * (1.0 - depth)))
}

/// The levels of cover by which compression may have moved a pixel on an edge, from the ripple inside crisp ones.
pub(super) fn ringing(partition: &Partition, plane: &Grey) -> f32 {
    let crisp = partition.edges().filter(|(edge, [dark, _])| edge.is_crisp && dark.is_some());
    let ripple = |(edge, _): (&Edge, _)| {
        rounded(255.0 * f32::from(edge.along(plane, -2).abs_diff(edge.along(plane, -3))) / edge.contrast())
    };
    let ripples: Histogram = crisp.map(ripple).collect();
    if ripples.total() > 0 { RINGING_PER_RIPPLE * ripples.quantile(0.5) } else { 0.0 }
}
