//! The default: the simplest account of a page's ink and paper that holds.

use std::borrow::Cow;

use super::paper::Paper;
use super::picture::Picture;
use super::regions::Regions;
use super::{GreyLevels, Tones, artwork, clean, filter, local, mask, omissions, ruling};
use crate::Warning;
use crate::grey::Grey;

/// Stains for each probe of bare paper, up to which the paper is even.
const EVEN: f32 = 0.06;
/// The share of the ink in solid areas from which a page is artwork, even on stained paper.
const SOLID: f32 = 0.3;
/// Levels. A difference in colour that is less is the paper's own: its stains, and the fringes of black print.
const PAPER_CHROMA: f32 = 16.0;
/// Chroma for each luma that the inks of old documents have, and stains too.
const BROWN: f32 = 0.25;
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
    let omitted = |grey: &Grey, level: f32| omissions::warnings(picture, &mask::below(grey, level), paper.noise);
    if let Some(clean) = clean {
        // On a scan, a few stray marks are dirt. In a drawing, they were drawn.
        let warnings = omitted(&luma, clean.tones.halfway());
        if warnings.is_empty() || !paper.is_exact {
            return Found { levels: GreyLevels::between(luma, clean.tones), warnings };
        }
    }
    let levels = match ruling::removed(picture) {
        Some(plain) => match clean::tones(&plain).filter(|clean| !clean.has_strays) {
            Some(clean) => GreyLevels::between(Cow::Owned(plain), clean.tones),
            None => on_plain_paper(&Paper::of(Picture::grey(&plain)), false),
        },
        None => on_plain_paper(&paper, needs_colour),
    };
    Found { warnings: omitted(&levels.grey, levels.level), levels }
}

/// One ink in uneven light, artwork of several, or else writing on stained paper.
fn on_plain_paper(paper: &Paper, needs_colour: bool) -> GreyLevels<'static> {
    if std::env::var("DBG").is_ok() { eprintln!("exact {} noise {:.2} staining {:.3} solidity {:.3} colour {}", paper.is_exact, paper.noise, paper.staining, paper.solidity, needs_colour); }
    let is_even = paper.staining <= EVEN;
    let one_ink = || {
        let lit = paper.evenly_lit();
        clean::tones(&lit).filter(|clean| !clean.has_strays).map(|clean| GreyLevels::between(Cow::Owned(lit), clean.tones))
    };
    let several_inks = || {
        let cover = artwork::cover(paper)?;
        let cover = if paper.has_light_marks { filter::negative(&cover) } else { cover };
        Some(GreyLevels::between(Cow::Owned(cover), Tones { ink: 0.0, paper: 255.0 }))
    };
    let is_artwork = paper.solidity >= SOLID || is_even && (paper.is_exact || needs_colour);
    let found = (is_even && !paper.is_exact && !needs_colour).then(one_ink).flatten();
    if std::env::var("DBG").is_ok() { eprintln!("one {} art {}", found.is_some(), is_artwork); }
    let found = found.or_else(|| is_artwork.then(several_inks).flatten());
    found.filter(|levels| paper.is_exact || !has_surround(levels)).unwrap_or_else(|| {
        if needs_colour { local::levels(&deepened(paper)) } else { local::levels(paper.picture.luma) }
    })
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

/// The luma, made darker by the colour that a pixel has beyond the paper's.
fn deepened(paper: &Paper) -> Grey {
    paper.redrawn(|luma, difference| {
        luma - CHROMA_GAIN * (difference.yz().norm() - PAPER_CHROMA - BROWN * difference.x.abs()).max(0.0)
    })
}
