//! Tells solid ink, which is too wide to be a stroke, from stains, shadows and what lies around the page.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;

use super::edges::{self, Edge};
use super::levels::Levels;
use super::mask;
use super::regions::{Regions, touching};
use super::survey::{LEAST_SLOPE, Survey};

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
/// The share of a solid area's outline that lies on steps or in ink. A stain fades away somewhere.
const LEAST_FIRM: f64 = 0.7;
/// The share that lies on steps. An area with none is paper between strokes.
const LEAST_ON_STEP: f64 = 0.25;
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
/// The share of the way from ink to paper under which a pixel continues a solid area. A shadow is lighter.
const LIMB_LEVEL: f32 = 0.2;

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
        let steps = steps(smooth, ground, survey);
        let levels = Levels::between(&steps, width)?;
        let writing = writing(smooth, ground, survey);
        let near_step = mask::dilated(&mask::of_stretches(width, &steps), STEP_TO_OUTLINE);
        let near_writing = mask::dilated(&writing, STEP_TO_OUTLINE);
        let dark = levels.below(ground, 0.5);
        let (inner, regions) = (mask::eroded(&dark), Regions::of(&dark));
        let core = (1..RIM).fold(mask::eroded(&inner), |core, _| mask::eroded(&core));
        let inner_writing = writing.clone().combined(&core, |writing, core| writing & core);

        let mut areas = vec![Area::default(); regions.count()];
        for (y, stretch, region) in regions.iter() {
            let area = &mut areas[region];
            area.core += mask::count_within(core.row(y), stretch);
            area.writing += mask::count_within(inner_writing.row(y), stretch);
            for x in stretch.start as usize..stretch.end as usize {
                let is_deep = f32::from(smooth.row(y)[x]) < (1.0 - FULL_DEPTH * survey.depth) * levels.light(x, y);
                area.deep += u64::from(is_deep && core.get(x as i32, y as i32));
                area.on_border += u64::from(x == 0 || y == 0 || x == width - 1 || y == height - 1);
                if !inner.get(x as i32, y as i32) {
                    area.outline += 1;
                    let on_step = near_step.get(x as i32, y as i32);
                    area.on_step += u64::from(on_step);
                    area.firm += u64::from(on_step || near_writing.get(x as i32, y as i32));
                }
            }
        }
        let is_surround = |area: &Area| survey.has_dark_writing && area.hugs_border(width.min(height));
        let rows = regions.into_kept(|region| areas[region].looks_like_ink() && !is_surround(&areas[region]));
        if rows.iter().all(Vec::is_empty) {
            return None;
        }
        let bodies = mask::of_stretches(width, &rows);
        // Closing has cut off their tips and bridges, which are writing that hangs on to them.
        let black = levels.below(smooth, LIMB_LEVEL).combined(&writing, |black, writing| black & writing);
        let whole = touching(&black.combined(&bodies, |black, body| black | body), &bodies);
        let stains = dark.combined(&whole, |dark, whole| dark & !whole);
        let cover = mask::dilated(&whole, survey.reach()).combined(&stains, |near, stain| near & !stain);
        Some(Self { cover, levels })
    }
}

/// The edges in the ground that are deep and sharp enough for ink.
fn steps(smooth: &Grey, ground: &Grey, survey: &Survey) -> Vec<Vec<Edge>> {
    let least_depth = (LEAST_DEPTH * survey.depth).min(AMPLE_DEPTH);
    let is_step = |edge: &Edge| {
        edge.contrast() >= least_depth * f32::from(edge.light)
            && f32::from(edge.slope) >= LEAST_SHARPNESS * survey.sharpness * edge.contrast()
    };
    let mut rows = edges::find(ground, 1, LEAST_SLOPE.max(STEP_OVER_NOISE * survey.noise), survey.reach());
    let reach = survey.reach() as i32;
    for (y, row) in (0..).zip(&mut rows) {
        row.retain(is_step);
        // Between crowded strokes the ground is grey, but only what is nearer to the ink's own luma can be solid.
        for edge in row {
            let x = edge.x as i32;
            let cross = (-reach..=reach).flat_map(|by| [smooth.clamped(x + by, y), smooth.clamped(x, y + by)]);
            edge.dark = cross.fold(edge.dark, u8::min);
        }
    }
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
    /// Those on a step or in ink, where closing has cut a narrow part off the area.
    firm: u64,
}

impl Area {
    fn looks_like_ink(&self) -> bool {
        let core = self.core as f64;
        self.on_step as f64 > LEAST_ON_STEP * self.outline as f64
            && self.firm as f64 > LEAST_FIRM * self.outline as f64
            && (self.deep as f64 > NEARLY_ALL * core || (self.writing as f64) < LEAST_WRITING * core)
    }

    /// Whether it follows the border for half a side, and for half as far as it faces the page.
    fn hugs_border(&self, short_side: usize) -> bool {
        2 * self.on_border > self.outline.max(short_side as u64)
    }
}
