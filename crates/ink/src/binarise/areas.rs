//! Which of the flat areas are paper, and which ink.
//!
//! The *ground* is found first: areas that bear writing, whatever their tone, and those that lie around the marks or
//! around the page. It gives the paper's colour at every place. Any other area is ink if it is plainly darker than
//! that.

use std::collections::VecDeque;

use inkcurve_core::grey::Grey;
use nalgebra::Vector6;

use super::cells::Cells;
use super::histogram::Histogram;
use super::partition::{Area, Partition};
use super::picture::{Colour, Picture, largest_primary, own_chroma};
use super::survey::Survey;

/// The share of the paper's luma by which a tint differs from it at most, in red, green or blue.
const TINT: f32 = 0.305;
/// A tint is ink only if it meets the paper this many times as long as it meets darker ink.
const TINT_ALONE: f32 = 4.0;
/// The share of their lumas within which areas are pieces of one paper in uneven light.
const ONE_PAPER: (f32, f32) = (0.8, 1.25);
/// On a written page, an area of any tone is paper if the marks on it are this many times as long as its own outline,
/// and more than a few letters.
const STAIN: f32 = 3.0;
/// Pixels. A smaller area among the marks may have no edge to show for it.
const SLIVER: f32 = 16.0;
/// The share of the picture from which an area of a paper's colour is a sheet: with a mark on it, and blank.
const SHEET: (f32, f32) = (0.4, 0.7);
/// Levels of colour, beyond brown, that such a sheet may have.
const SHEET_COLOUR: f32 = 16.0;
/// Levels, as a standard deviation. Beside the marks, one paper varies by less.
const ONE_TONE: f32 = 20.0;
/// Pixels. The paper's colour is a mean over three times this.
const PAPER_CELL: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Ground,
    /// Paper among the marks, such as a counter or a tint.
    Paper,
    Ink,
}

/// The paper at one place.
#[derive(Clone, Copy)]
pub(super) struct Paper {
    pub colour: Colour,
    /// Its luma in the plane that is traced.
    pub level: f32,
}

impl Paper {
    /// The share of its light that a colour lacks, in the primary that lacks most.
    #[inline]
    pub fn depth_of(&self, colour: Colour) -> f32 {
        largest_primary(self.colour - colour) / self.colour.x.max(1.0)
    }

    pub fn is_near(&self, colour: Colour) -> bool {
        self.depth_of(colour) <= TINT
    }
}

pub(super) struct Areas {
    pub kinds: Vec<Kind>,
    /// Some area bears writing, or is a sheet of paper.
    pub has_page: bool,
    papers: Cells<Option<Paper>>,
}

impl Areas {
    pub fn of(partition: &Partition, picture: Picture, smooth: &Grey, survey: &Survey, is_scan: bool) -> Self {
        let ([width, height], areas) = (partition.size, &partition.areas);
        let bears_marks = |area: &&Area| 2.0 * area.light > area.dark;
        let mut by_luma = Histogram::default();
        areas.iter().filter(bears_marks).for_each(|area| by_luma.insert_times(area.colour.x as u8, area.light as u64));
        let is_written_on: [bool; 256] = std::array::from_fn(|luma| {
            by_luma.within(ONE_PAPER.0 * luma as f32..ONE_PAPER.1 * luma as f32 + 1.0).total() as f32 > survey.writing()
        });
        let is_sheet = |area: &Area| {
            area.size > if area.light > 0.0 { SHEET.0 } else { SHEET.1 } * (width * height) as f32
                && !survey.is_drawn()
                && area.contrast < area.colour.x * area.dark
                && own_chroma(area.colour - Colour::new(255.0, 0.0, 0.0)) < SHEET_COLOUR
        };
        let has_writing = is_written_on.contains(&true);
        let is_page = |area: &Area| {
            let is_stain = has_writing && area.light > (STAIN * area.dark).max(survey.writing() / STAIN / STAIN);
            (bears_marks(&area) || area.size < SLIVER) && is_written_on[area.colour.x as usize]
                || is_stain
                || is_sheet(area)
        };
        let pages: Vec<bool> = areas.iter().map(is_page).collect();
        let has_page = pages.contains(&true);
        let lies_around = |area: &Area| {
            let is_surround = has_page && is_scan && 2.0 * area.border > area.dark.max(width.min(height) as f32);
            is_surround || area.border > 0.0 && area.dark <= area.light
        };
        let grounds: Vec<bool> =
            areas.iter().zip(&pages).map(|(area, &is_page)| is_page || lies_around(area)).collect();
        let papers = papers(partition, if has_page { &pages } else { &grounds }, picture, smooth);

        let kind = |(area, is_ground): (&Area, bool)| match papers.at(area.pixel) {
            _ if is_ground => Kind::Ground,
            Some(paper) if is_ink(area, paper) => Kind::Ink,
            None if area.dark > area.light => Kind::Ink,
            _ => Kind::Paper,
        };
        Self { kinds: areas.iter().zip(grounds).map(kind).collect(), has_page, papers }
    }

    /// None on a page with no ground.
    #[inline]
    pub fn paper_at(&self, pixel: [i32; 2]) -> Option<&Paper> {
        self.papers.at(pixel).as_ref()
    }

    /// The kind of the area on a side of an edge.
    #[inline]
    pub fn kind(&self, side: Option<u32>) -> Option<Kind> {
        side.map(|area| self.kinds[area as usize])
    }
}

fn is_ink(area: &Area, paper: &Paper) -> bool {
    let difference = paper.colour - area.colour;
    // A piece of the page beside a lighter lid has edges too, but is as dark as the paper.
    let is_alone = area.dark > TINT_ALONE * area.light && 2.0 * largest_primary(difference) * area.dark > area.contrast;
    is_alone || !paper.is_near(area.colour)
}

/// The colour of some areas beside the marks, continued over the whole page. Where two papers meet, as at the rim of a
/// shadow, it is the darker one.
fn papers(partition: &Partition, is_paper: &[bool], picture: Picture, smooth: &Grey) -> Cells<Option<Paper>> {
    // Of 1, the colour, the level and its square.
    let mut sums = Cells::<Vector6<f32>>::new(partition.size, PAPER_CELL);
    for (edge, _) in partition.edges().filter(|(_, [_, light])| light.is_some_and(|area| is_paper[area as usize])) {
        let [x, row] = edge.beside(i32::from(edge.ends[1]) + 1);
        let (colour, level) = (picture.at([x, row]), f32::from(smooth.clamped(x, row)));
        *sums.at_mut(edge.pixel()) += Vector6::new(1.0, colour.x, colour.y, colour.z, level, level * level);
    }
    sums.pool(|a, b| a + b);
    let paper = |sums: &Vector6<f32>| {
        let [_, luma, blue, red, level, square] = (sums / sums[0]).into();
        let dimmer = (square - level * level - ONE_TONE * ONE_TONE).max(0.0).sqrt();
        (sums[0] > 0.0).then(|| Paper { colour: Colour::new(luma - dimmer, blue, red), level: level - dimmer })
    };
    let mut papers = Cells::new(partition.size, PAPER_CELL);
    papers.values = sums.values.iter().map(paper).collect();
    let mut known: VecDeque<usize> = (0..papers.values.len()).filter(|&index| papers.values[index].is_some()).collect();
    while let Some(index) = known.pop_front() {
        for next in papers.around(index) {
            if papers.values[next].is_none() {
                papers.values[next] = papers.values[index];
                known.push_back(next);
            }
        }
    }
    papers
}
