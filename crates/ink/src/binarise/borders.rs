//! Sorts the edges by what they part: ink from paper, two inks, or two papers, as at the rim of a page or a stain.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;

use super::areas::{Areas, Kind};
use super::cells::Cells;
use super::edges::{self, Edge};
use super::partition::{Partition, Sides};
use super::picture::Picture;
use super::survey::Survey;

/// Pixels. An edge with no area on a side is compared with the others within about this distance.
const NEAR: usize = 16;
/// The fewest of those that count.
const FEWEST_NEAR: u16 = 3;
/// Sides have one tone if they differ by less than this share of the contrast, or by fewer than so many levels.
const SAME_TONE: (f32, f32) = (0.2, 12.0);
/// Stroke widths. A narrower piece of the ground, on an edge's dark side, is the inside of a stroke.
const NARROWEST_GROUND: f32 = 1.5;
/// The share of the way from the ink to the paper that a gap between two strokes reaches, however blurred it is.
const SHALLOWEST_GAP: f32 = 0.35;
/// The share of the ink's depth in red, green or blue that such a gap keeps at most. A strip of lighter ink has more.
const DEEPEST_GAP: f32 = 0.55;

pub(super) struct Borders<'edges> {
    /// The edges between ink and paper, from top to bottom.
    pub outlines: Vec<&'edges Edge>,
    /// The edges between two inks.
    pub inner: Bitmap,
}

/// The number of some edges, and the sum of their lumas on one side.
type Tone = (u16, u32);

impl<'edges> Borders<'edges> {
    pub fn of(partition: &'edges Partition, areas: &Areas, picture: Picture, smooth: &Grey, survey: &Survey) -> Self {
        let far = (NARROWEST_GROUND * survey.stroke_width) as i32;
        // Whether the dark side is paper, and whether the light side is ink. None if the areas do not tell.
        let odd_sides = |edge: &Edge, [dark, light]: Sides| {
            let is_dark = |thirds: i32| edge.along(smooth, -i32::from(edge.ends[0]) - thirds * far / 3) < edge.luma;
            let is_wide = || !edge.is_thin && (1..=3).all(is_dark);
            let dark = areas.kind(dark).filter(|&kind| kind != Kind::Ground || is_wide());
            [dark.map(|kind| kind != Kind::Ink), areas.kind(light).map(|kind| kind == Kind::Ink)]
        };
        let mut odd = Cells::<[Tone; 2]>::new(partition.size, NEAR);
        for (edge, sides) in partition.edges() {
            for (side, _) in odd_sides(edge, sides).into_iter().enumerate().filter(|own| own.1 == Some(true)) {
                let (count, sum) = &mut odd.at_mut(edge.pixel())[side];
                (*count, *sum) = (*count + 1, *sum + u32::from([edge.dark, edge.light][side]));
            }
        }
        odd.pool(|a, b| [0, 1].map(|side| (a[side].0 + b[side].0, a[side].1 + b[side].1)));

        let [width, height] = partition.size;
        let mut borders = Self { outlines: Vec::new(), inner: Bitmap::new(width, height) };
        for (edge, sides) in partition.edges() {
            let ([is_paper, is_ink], [papers, inks]) = (odd_sides(edge, sides), *odd.at(edge.pixel()));
            let is_like = |(count, sum): Tone, luma: u8| {
                let most = (SAME_TONE.0 * edge.contrast()).max(SAME_TONE.1);
                count >= FEWEST_NEAR && (f32::from(luma) - sum as f32 / f32::from(count)).abs() < most
            };
            if is_ink.unwrap_or_else(|| is_like(inks, edge.light) || is_strip_of_ink(*edge, areas, picture)) {
                borders.inner.set(edge.pixel());
            } else if !is_paper.unwrap_or_else(|| !edge.is_thin && is_like(papers, edge.dark)) {
                borders.outlines.push(edge);
            }
        }
        // A pixel or two among edges between papers are no outline, but edges of that kind that were misread.
        let pixels = edges::pixels(borders.outlines.iter().copied(), partition.size);
        let in_square = |[x, y]: [i32; 2]| (0..25).filter(|at| pixels.get(x + at % 5 - 2, y + at / 5 - 2)).count();
        borders.outlines.retain(|edge| odd.at(edge.pixel())[0].0 < FEWEST_NEAR || in_square(edge.pixel()) > 2);
        borders.outlines.sort_by_key(|edge| edge.y);
        borders
    }
}

/// Whether a light side that is too narrow to have an area is a lighter ink, and no gap.
fn is_strip_of_ink(edge: Edge, areas: &Areas, picture: Picture) -> bool {
    let Some(paper) = areas.paper_at(edge.pixel()) else { return false };
    if edge.contrast() < SHALLOWEST_GAP * (paper.level - f32::from(edge.dark)) {
        return true;
    }
    // Between the letters of a page, a colour is a tint's.
    if areas.has_page {
        return false;
    }
    let [dark, light] =
        [-i32::from(edge.ends[0].min(2)), edge.ends[1].min(2).into()].map(|end| picture.at(edge.beside(end)));
    let is_deep = picture.chroma.is_some() && paper.depth_of(light) > DEEPEST_GAP * paper.depth_of(dark);
    // Without blur, two pixels of one tone show the strip's own.
    let is_alike = |steps: &i32| (f32::from(edge.along(picture.luma, *steps)) - light.x).abs() < SAME_TONE.1;
    !paper.is_near(light) && (is_deep || edge.is_crisp && (1..=3).filter(is_alike).count() >= 2)
}
