//! Which of the areas between the sharp edges are ink.

use inkcurve_core::bitmap::Bitmap;

use super::slopes::{Side, Slopes};
use crate::binarise::histogram::Histogram;
use crate::binarise::mask;
use crate::binarise::paper::Paper;
use crate::binarise::picture::largest_primary;
use crate::binarise::regions::Regions;

/// Levels of depth. What is deeper is ink, however soft its edge.
const DEEP: f32 = 127.5;
/// The same on a scan, where stains and shadows get deeper, as a share of the paper's luma.
const DEEP_ON_SCAN: f32 = 0.7;
/// Levels of red, green or blue. An area that is nearer to the paper in all three is a tint.
const TINT: f32 = 78.0;
/// A tint is the ground of the ink that it bears or adjoins, unless it meets the paper this many times as long.
const TINT_ALONE: u64 = 4;
/// The share of a tint's depth that the ink on it has beyond it.
const INK_ON_TINT: f32 = 1.0;
/// The share of an area's mean strength under which a step is only the foot of its soft edge.
const FOOT: f32 = 0.25;
/// The share of its lower flank under which a valley too narrow to have a flat floor is a gap between inks.
const GAP: f32 = 0.5;
/// The share of the shadows' and tints' pixels that are taken as no deeper than the paper can be.
const SHADE_QUANTILE: f32 = 0.98;
/// Pixels. A smaller area is no shadow or tint, but a piece of a pale stroke.
const SMALLEST_SHADE: f32 = 64.0;
/// Widths of a slope. A shadow or tint may go on this far with no flat pixel.
const SHADE_REACH: usize = 8;

pub(super) struct Areas {
    /// The flat pixels of ink.
    pub ink: Bitmap,
    /// Those of them that lie on an edge against the paper.
    pub on_paper: Bitmap,
    /// The depth of the deepest shadows and tints that are paper.
    shade: f32,
    /// The pixels near those.
    near_shade: Bitmap,
}

/// Sums over an area that is not bare paper. Lengths are in pixels.
#[derive(Clone, Copy, Default)]
struct Area {
    size: f32,
    /// Of [`largest_primary`] over its pixels.
    strength: f32,
    /// The length along which it fades into the paper.
    fades: u64,
    /// The length of its sharp edges against the paper.
    on_paper: u64,
    /// The length of those against much deeper ink.
    under_ink: u64,
}

impl Area {
    fn is_ink(&self) -> bool {
        if self.strength < TINT * self.size {
            self.on_paper > self.fades + TINT_ALONE * self.under_ink
        } else {
            self.fades <= 2 * self.on_paper + self.under_ink / TINT_ALONE
        }
    }
}

impl Areas {
    pub fn of(slopes: &Slopes, paper: &Paper) -> Self {
        let flat = |pixels: Bitmap| pixels.combined(&slopes.pixels, |own, sloping| own & !sloping);
        let marked = mask::below(slopes.page, 255.0 - slopes.floor);
        let beside_paper = mask::dilated(&flat(mask::inverted(&marked)), 1);
        let deep = if paper.is_exact { DEEP } else { DEEP.max(DEEP_ON_SCAN * paper.luma) };
        let deep = flat(mask::below(slopes.page, 255.0 - deep));
        let regions = Regions::of(&flat(marked).combined(&deep, |marked, deep| marked & !deep));

        let mut areas = vec![Area::default(); regions.count()];
        for (y, stretch, region) in regions.iter() {
            let (area, length) = (&mut areas[region], stretch.len() as f32);
            let middle = [stretch.start.midpoint(stretch.end) as i32, y as i32];
            area.size += length;
            area.strength += length * largest_primary(paper.difference(middle));
            area.fades += mask::count_within(beside_paper.row(y), stretch);
        }
        let mut on_paper = Bitmap::new(slopes.page.width, slopes.page.height);
        for pixel in (0..).zip(&slopes.edges).flat_map(|(y, row)| row.iter().map(move |edge| [edge.x as i32, y])) {
            let [dark, light] = slopes.sides(pixel);
            let [deeper, paler] = [dark, light].map(|side| slopes.depth(side.pixel));
            if dark.is_flat && paler <= slopes.floor.max(deeper / (1.0 + INK_ON_TINT).powi(2)) {
                on_paper.set(dark.pixel);
                if let Some(area) = regions.at(dark.pixel).map(|region| &mut areas[region]) {
                    *if deeper * area.size < FOOT * area.strength { &mut area.fades } else { &mut area.on_paper } += 1;
                }
            }
            if light.is_flat && deeper > TINT.max((1.0 + INK_ON_TINT) * paler) {
                regions.at(light.pixel).into_iter().for_each(|region| areas[region].under_ink += 1);
            }
        }

        let (mut shades, mut shaded) = (Histogram::default(), vec![Vec::new(); slopes.page.height]);
        for (y, stretch, region) in regions.iter().filter(|&(.., region)| !areas[region].is_ink()) {
            shaded[y].extend((areas[region].size >= SMALLEST_SHADE).then(|| stretch.clone()));
            slopes.page.row(y)[stretch.start as usize..stretch.end as usize]
                .iter()
                .for_each(|&luma| shades.insert(!luma));
        }
        let near_shade =
            mask::dilated(&mask::of_stretches(slopes.page.width, &shaded), SHADE_REACH * slopes.width as usize);
        let inks = mask::of_stretches(slopes.page.width, &regions.into_kept(|region| areas[region].is_ink()));
        let ink = inks.combined(&deep, |ink, deep| ink | deep);
        let shade = if shades.total() > 0 { shades.quantile(SHADE_QUANTILE) } else { 0.0 };
        Self { on_paper, ink, shade: shade.max(slopes.floor), near_shade }
    }

    pub fn has_ink(&self, side: Side) -> bool {
        self.ink.get(side.pixel[0], side.pixel[1])
    }

    /// The depth of the shadow or tint that a ridge may be a narrow part of.
    pub fn under(&self, ridge: Side, slopes: &Slopes) -> f32 {
        let is_part = self.near_shade.get(ridge.pixel[0], ridge.pixel[1])
            && slopes.depth(ridge.pixel) < self.shade + slopes.floor;
        if is_part { self.shade } else { 0.0 }
    }

    /// The depth of the paper on the light side of a slope. None if that side is ink too.
    pub fn ground(&self, light: Side, slopes: &Slopes) -> Option<f32> {
        let depth = slopes.depth(light.pixel);
        if light.is_flat {
            (!self.has_ink(light)).then_some(depth)
        } else {
            (depth <= self.shade || depth < GAP * slopes.flank(light.pixel)).then_some(depth.min(self.shade))
        }
    }
}
