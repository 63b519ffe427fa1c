//! The default: the simplest account of a page's ink and paper that holds.

use std::borrow::Cow;

use inkcurve_core::Warning;
use inkcurve_core::grey::Grey;

use super::clean::Clean;
use super::paper::Paper;
use super::picture::{Picture, own_chroma};
use super::regions::Regions;
use super::ruling::Plain;
use super::tones::{GreyLevels, Tones};
use super::{artwork, clean, filter, local, mask, omissions, ruling, shadows};

/// The share of the ink in solid areas from which a page is artwork: on even paper, and on paper that is all stained,
/// where a stain can pass for an area.
const SOLID: (f32, f32) = (0.25, 0.7);
/// Levels, as a standard deviation. In more noise no area is flat, and the local method does better.
const NOISIEST_ARTWORK: f32 = 12.0;
/// On a page of writing, the least share of the probes that have ink, and the most of those that are solid.
const WRITING: (f32, f32) = (0.1, 0.12);
/// The luma that each further level of chroma counts as. With this, yellow is as deep as black.
const CHROMA_GAIN: f32 = 2.0;
/// The share of all outlines under which a dark area along the border is what lies around a written page.
const SURROUND_OUTLINE: f64 = 0.25;

pub(super) struct Found<'page> {
    pub levels: GreyLevels<'page>,
    pub warnings: Vec<Warning>,
}

/// `luma` has the ink dark.
pub(super) fn find<'page>(luma: Cow<'page, Grey>, chroma: Option<&[Grey; 2]>) -> Found<'page> {
    let picture = Picture { luma: &luma, chroma };
    let needs_colour = picture.needs_colour();
    let clean = if needs_colour { None } else { clean::tones(&luma) };
    if let Some(clean) = clean.filter(|clean| !clean.has_strays) {
        return Found { levels: GreyLevels::between(luma, clean.tones), warnings: Vec::new() };
    }
    let paper = Paper::of(picture);
    if let Some(clean) = clean {
        // On a scan, a few stray marks are dirt. In a drawing, they were drawn.
        let warnings = omissions::warnings(&paper, &mask::below(&luma, clean.tones.halfway()));
        if warnings.is_empty() || !paper.is_exact {
            return Found { levels: GreyLevels::between(luma, clean.tones), warnings };
        }
    }
    let Some(Plain { page, left_over, has_pale_ink }) = ruling::removed(picture) else {
        return checked(&paper, needs_colour);
    };
    let has_marks = |clean: &Clean| clean.has_strays && has_pale_ink;
    let Found { levels, mut warnings } = match clean::tones(&page).filter(|own| !(has_marks(own) && paper.is_exact)) {
        Some(clean) => Found {
            levels: GreyLevels::between(Cow::Owned(page), clean.tones),
            warnings: Vec::from_iter(has_marks(&clean).then_some(Warning::LeftOut)),
        },
        None => checked(&Paper::of(Picture::grey(&page)), false),
    };
    warnings.insert(0, Warning::Ruling);
    Found { levels: GreyLevels { uncertainty: left_over, ..levels }, warnings }
}

/// The ink on paper with no pattern, and what it leaves out.
fn checked(paper: &Paper, needs_colour: bool) -> Found<'static> {
    let levels = on_plain_paper(paper, needs_colour);
    let mut warnings = omissions::warnings(paper, &mask::below(&levels.grey, levels.level));
    // The strokes of a pen are lighter in some places and darker in others.
    warnings.retain(|&warning| warning != Warning::Merged || needs_colour || levels.tones.is_some());
    Found { levels, warnings }
}

/// One ink in uneven light, artwork of several, or else writing on stained paper.
fn on_plain_paper(paper: &Paper, needs_colour: bool) -> GreyLevels<'static> {
    let one_ink = || {
        let lit = paper.evenly_lit();
        clean::tones(&lit)
            .filter(|clean| !clean.has_strays)
            .map(|clean| GreyLevels::between(Cow::Owned(lit), clean.tones))
    };
    let several_inks = || {
        let by_luma = (needs_colour && is_writing(paper)).then(|| Paper::of(Picture::grey(paper.picture.luma)));
        let cover = artwork::cover(by_luma.as_ref().filter(|paper| is_writing(paper)).unwrap_or(paper))?;
        let cover = if paper.has_light_marks { filter::negative(&cover) } else { cover };
        Some(GreyLevels::between(Cow::Owned(cover), Tones { ink: 0.0, paper: 255.0 }))
    };
    let is_artwork = paper.solidity >= SOLID.0 + paper.staining.min(1.0) * (SOLID.1 - SOLID.0)
        || paper.is_even() && (needs_colour || paper.is_drawn());
    let found = (paper.is_even() && !paper.is_exact && !needs_colour).then(one_ink).flatten();
    let is_shadowed = || shadows::cross_writing(paper) && !paper.is_drawn();
    let found = found
        .or_else(|| (is_artwork && paper.noise <= NOISIEST_ARTWORK && !is_shadowed()).then(several_inks).flatten());
    found.filter(|levels| paper.is_exact || !has_surround(levels)).unwrap_or_else(|| {
        if needs_colour { local::levels(&deepened(paper)) } else { local::levels(paper.picture.luma) }
    })
}

/// Whether the page is filled with thin strokes. A light colour on such a page is a highlighter's, and no ink.
fn is_writing(paper: &Paper) -> bool {
    paper.inked > WRITING.0 && paper.solidity < WRITING.1
}

/// Whether a dark area follows the border of a page that is mostly writing. The local method leaves that out.
fn has_surround(levels: &GreyLevels) -> bool {
    let ink = mask::below(&levels.grey, levels.level);
    let (width, height, inner, regions) = (ink.width(), ink.height(), mask::eroded(&ink), Regions::of(&ink));
    let mut lengths = vec![[0; 2]; regions.count()];
    for (y, stretch, region) in regions.iter() {
        let [border, outline] = &mut lengths[region];
        let ends = usize::from(stretch.start == 0) + usize::from(stretch.end as usize == width);
        *border += if y == 0 || y == height - 1 { stretch.len() } else { ends };
        *outline += stretch.len() - mask::count_within(inner.row(y), stretch) as usize;
    }
    let most = SURROUND_OUTLINE * lengths.iter().map(|[_, outline]| outline).sum::<usize>() as f64;
    lengths.iter().any(|&[border, outline]| 2 * border > outline.max(width.min(height)) && (outline as f64) < most)
}

/// The luma, made darker by the colour that a pixel has beyond the paper's. On a page of writing, no mark is made
/// more than twice as deep.
fn deepened(paper: &Paper) -> Grey {
    let spared = if is_writing(paper) { 0.0 } else { 255.0 };
    paper.redrawn(|luma, difference| luma - (CHROMA_GAIN * own_chroma(difference)).min(difference.x.abs() + spared))
}
