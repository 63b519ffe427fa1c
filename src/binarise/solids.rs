//! Tells solid ink, which is too wide to be a stroke, from stains, shadows and what lies around the page.

use super::edges::{self, Edge};
use super::levels::Levels;
use super::mask;
use super::regions::Regions;
use super::survey::{LEAST_SLOPE, Survey};
use crate::bitmap::Bitmap;
use crate::grey::Grey;

/// The share of the usual depth of a mark that solid ink has at least. Red ink has about two thirds of black's.
const LEAST_DEPTH: f32 = 0.65;
/// The share of the light that is enough for solid ink to take away, however black the writing is.
const AMPLE_DEPTH: f32 = 0.5;
/// The share of the usual sharpness that the edge of solid ink has at least. Shadows are softer.
const LEAST_SHARPNESS: f32 = 0.6;
/// Standard deviations of the paper's slope. Closing has removed most of the noise.
const STEP_OVER_NOISE: f32 = 3.0;
/// Pixels. A step and the outline at its halfway level lie no farther apart.
const STEP_TO_OUTLINE: usize = 2;
/// The share of a solid area's outline that lies on steps. A stain fades away somewhere.
const LEAST_ON_STEP: f64 = 0.7;
/// The share of the usual depth of a mark from which a pixel counts as writing.
const WRITING_DEPTH: f32 = 0.5;
/// Standard deviations of the paper's slope by which writing is darker than its ground, beyond [`LEAST_SLOPE`].
const WRITING_OVER_NOISE: f32 = 5.0;
/// The share of its pixels that writing covers in an area that is only darkened paper.
const LEAST_WRITING: f64 = 0.02;
/// The share of the usual depth of a mark from which a pixel is as dark as ink.
const FULL_DEPTH: f32 = 0.85;
/// The share of its pixels that are as dark as ink in an area that is ink even if it is mottled.
const NEARLY_ALL: f64 = 0.85;
/// Pixels inside an area's outline. Closing leaves terraces there, which are no writing.
const RIM: usize = 2;

/// The dark areas that are ink.
pub(super) struct Solids {
    /// The areas, with the blur around them.
    pub cover: Bitmap,
    pub levels: Levels,
}

impl Solids {
    /// `ground` is the smoothed page without its strokes. None if it has no solid ink.
    pub fn find(smooth: &Grey, ground: &Grey, survey: &Survey) -> Option<Self> {
        let (width, height) = (ground.width, ground.height);
        let steps = steps(ground, survey);
        let levels = Levels::between(&steps, width)?;
        let mut writing = writing(smooth, ground, survey);
        // Where closing has cut the narrow parts off an area, its outline runs through ink.
        let mut firm = mask::of_stretches(width, &steps);
        firm.words_mut().iter_mut().zip(writing.words()).for_each(|(firm, writing)| *firm |= writing);
        let near_step = mask::dilated(&firm, STEP_TO_OUTLINE);
        let dark = levels.below(ground);
        let (inner, regions) = (mask::eroded(&dark), Regions::of(&dark));
        let core = (1..RIM).fold(mask::eroded(&inner), |core, _| mask::eroded(&core));
        writing.words_mut().iter_mut().zip(core.words()).for_each(|(writing, core)| *writing &= core);

        let mut areas = vec![Area::default(); regions.count()];
        for (y, stretch, region) in regions.iter() {
            let area = &mut areas[region];
            area.core += mask::count_within(core.row(y), stretch);
            area.writing += mask::count_within(writing.row(y), stretch);
            for x in stretch.start as usize..stretch.end as usize {
                let is_deep = f32::from(smooth.row(y)[x]) < (1.0 - FULL_DEPTH * survey.depth) * levels.light(x, y);
                area.deep += u64::from(is_deep && core.get(x as i32, y as i32));
                area.on_border += u64::from(x == 0 || y == 0 || x == width - 1 || y == height - 1);
                if !inner.get(x as i32, y as i32) {
                    area.outline += 1;
                    area.on_step += u64::from(near_step.get(x as i32, y as i32));
                }
            }
        }
        let is_surround = |area: &Area| survey.has_dark_writing && area.hugs_border(width.min(height));
        let rows = regions.into_kept(|region| areas[region].looks_like_ink() && !is_surround(&areas[region]));
        let any = rows.iter().any(|row| !row.is_empty());
        any.then(|| Self { cover: mask::dilated(&mask::of_stretches(width, &rows), survey.reach()), levels })
    }
}

/// The edges in the ground that are deep and sharp enough for ink.
fn steps(ground: &Grey, survey: &Survey) -> Vec<Vec<Edge>> {
    let least_depth = (LEAST_DEPTH * survey.depth).min(AMPLE_DEPTH);
    let is_step = |edge: &Edge| {
        edge.contrast() >= least_depth * f32::from(edge.light)
            && f32::from(edge.slope) >= LEAST_SHARPNESS * survey.sharpness * edge.contrast()
    };
    let mut rows = edges::find(ground, 1, LEAST_SLOPE.max(STEP_OVER_NOISE * survey.noise), survey.reach());
    rows.iter_mut().for_each(|row| row.retain(is_step));
    rows
}

/// The pixels that are clearly darker than their ground.
fn writing(smooth: &Grey, ground: &Grey, survey: &Survey) -> Bitmap {
    let least = (WRITING_OVER_NOISE * survey.noise + LEAST_SLOPE) as u8;
    let share = (256.0 * WRITING_DEPTH * survey.depth) as u16;
    mask::from_rows(smooth.width, smooth.height, |y, words| {
        for (word, (lumas, grounds)) in words.iter_mut().zip(smooth.row(y).chunks(64).zip(ground.row(y).chunks(64))) {
            let is_dark = |(&luma, &ground): (&u8, &u8)| {
                ground.saturating_sub(luma) > least.max(((share * u16::from(ground)) >> 8) as u8)
            };
            *word = mask::gather(lumas.iter().zip(grounds).map(is_dark));
        }
    })
}

/// Sums over the pixels of one dark area.
#[derive(Clone, Copy, Default)]
struct Area {
    /// The pixels inside the rim.
    core: u64,
    /// Those of the core that are as dark as ink.
    deep: u64,
    /// Those of the core that are clearly darker than their ground.
    writing: u64,
    on_border: u64,
    /// The pixels beside lighter ones.
    outline: u64,
    /// Those of the outline that lie on a step.
    on_step: u64,
}

impl Area {
    fn looks_like_ink(&self) -> bool {
        let core = self.core as f64;
        self.on_step as f64 > LEAST_ON_STEP * self.outline as f64
            && (self.deep as f64 > NEARLY_ALL * core || (self.writing as f64) < LEAST_WRITING * core)
    }

    /// Whether it follows the border for half a side, and for half as far as it faces the page.
    fn hugs_border(&self, short_side: usize) -> bool {
        2 * self.on_border > self.outline.max(short_side as u64)
    }
}
