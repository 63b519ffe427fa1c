//! Removes a pale pattern that spans the page: the lines, squares or dots of ruled paper, or a checkerboard.
//!
//! The paper then has a range of colours, from its own to the pattern's. Ink is what lies outside that range.

mod light;
mod part;
mod pattern;

use self::light::Light;
use self::pattern::Pattern;
use super::histogram::Histogram;
use super::picture::{Colour, Picture, rounded};
use super::regions::Regions;
use super::{filter, mask};
use crate::bitmap::Bitmap;
use crate::grey::Grey;

/// The share of the pattern's depth by which it may be deeper than it was measured.
const HEADROOM: f32 = 0.2;
/// The sine of an angle between colours. Farther from the pattern's hue, a pixel is ink, and the
/// mean of all such pixels, which has no noise, is another ink than the pattern's.
const OTHER_HUE: [f32; 2] = [0.35, 0.18];
/// The share of the depth of an ink of its own hue that a pattern has at most: one of lines, and one of areas or dots.
/// Blur pales the thin lines of staves and tables, but not as much.
const PALER_THAN_INK: [f32; 2] = [0.36, 0.7];
/// The share of the paper that a pattern of areas covers at least.
const BROAD: f32 = 0.35;
/// The quantile of the ink's depths that stands for solid ink.
const SOLID_INK: f32 = 0.9;
/// Pixels. A smaller mark that is under twice as deep as the pattern is a crossing of its lines, or noise.
const SMALLEST_MARK: usize = 64;
/// Pixels. The blur of the ink's edge lies this near, on both sides.
const BLUR: usize = 2;
/// Pixels. A scanned pattern may be tilted, so it is continued under the ink's edge from no farther away.
const REACH: i32 = 32;
/// The share of the pattern's depth by which that continuation is off.
const LEFT_OVER: f32 = 0.35;

pub(super) struct Plain {
    /// Grey on white.
    pub page: Grey,
    /// The luma of what may be left of the pattern along the ink's edge.
    pub left_over: f32,
}

/// The page without its pattern. None if it has none.
pub(super) fn removed(picture: Picture) -> Option<Plain> {
    let light = Light::of(picture);
    let pattern = Pattern::find(&light)?;
    let beyond = picture.redrawn(|y, row| light.redraw([0, y], row, |depth| u8::from(!is_ink(depth, &pattern))));
    let ink = mask::below(&beyond, 0.5);
    drop(beyond);
    let mut page = picture.redrawn(|y, row| light.redraw([0, y], row, |depth| rounded(255.0 - depth.norm())));
    let ink = without_specks(&ink, &page, &pattern);
    let marked = mask::dilated(&ink, BLUR);
    if !stands_out(&ink, &marked, &light, &pattern) {
        return None;
    }
    let inside = (0..=BLUR).fold(ink, |inner, _| mask::eroded(&inner));
    let (rim, bare) = (mask::combined(marked.clone(), &inside, |all, inside| all & !inside), mask::inverted(&marked));
    let ruled = page.clone();
    filter::each_row(&mut page, |y, row| {
        mask::stretches(bare.row(y)).into_iter().for_each(|bare| row[bare.start as usize..bare.end as usize].fill(255));
        for x in mask::columns(rim.row(y)) {
            let pixel = [x as i32, y as i32];
            let under = pattern.hue * continued(pixel, &ruled, &bare, &pattern);
            row[x] = rounded(255.0 - unmixed(pixel, under, &ruled, &light).norm());
        }
    });
    Some(Plain { page, left_over: LEFT_OVER * pattern.depth })
}

#[inline]
fn is_ink(depth: Colour, pattern: &Pattern) -> bool {
    let along = depth.dot(&pattern.hue);
    let across = (depth - pattern.hue * along.max(0.0)).norm();
    (along > (1.0 + HEADROOM) * pattern.depth + pattern.noise)
        | (across > (OTHER_HUE[0] * depth.norm()).max(pattern.noise / 2.0))
}

fn without_specks(ink: &Bitmap, page: &Grey, pattern: &Pattern) -> Bitmap {
    let regions = Regions::of(ink);
    let mut sizes = vec![0; regions.count()];
    for (y, stretch, region) in regions.iter() {
        let lumas = &page.row(y)[stretch.start as usize..stretch.end as usize];
        let is_deep = lumas.iter().any(|&luma| f32::from(!luma) > 2.0 * pattern.depth);
        sizes[region] += if is_deep { SMALLEST_MARK } else { stretch.len() };
    }
    mask::of_stretches(ink.width(), &regions.into_kept(|region| sizes[region] >= SMALLEST_MARK))
}

/// Whether there is ink that is of another hue than the pattern, or much deeper. If not, the pattern is ink too.
fn stands_out(ink: &Bitmap, marked: &Bitmap, light: &Light, pattern: &Pattern) -> bool {
    let depths = |pixels: &Bitmap| mask::sample(pixels).map(|(x, y)| light.depth([x as i32, y as i32])).collect();
    let (inks, papers): (Vec<Colour>, Vec<Colour>) = (depths(ink), depths(&mask::inverted(marked)));
    let patterned = papers.iter().filter(|depth| 2.0 * depth.norm() > pattern.depth).count();
    let most = PALER_THAN_INK[usize::from(pattern.has_dots || patterned as f32 > BROAD * papers.len() as f32)];
    let solid = inks.iter().map(|depth| rounded(depth.norm())).collect::<Histogram>().quantile(SOLID_INK);
    let Some(hue) = inks.iter().sum::<Colour>().try_normalize(1.0) else { return false };
    pattern.depth < most * solid || hue.cross(&pattern.hue).norm() > OTHER_HUE[1]
}

/// The depth that the pattern would have at a pixel that ink hides. Its lines are about level and upright, so of the
/// four corners of a rectangle, three give the fourth.
fn continued([x, y]: [i32; 2], page: &Grey, bare: &Bitmap, pattern: &Pattern) -> f32 {
    let reach = if pattern.is_drawn { page.width.max(page.height) as i32 } else { REACH };
    let depth =
        |right: i32, down: i32| bare.get(x + right, y + down).then(|| f32::from(!page.clamped(x + right, y + down)));
    let nearest = |[right, down]: [i32; 2]| {
        let distances = std::iter::successors(Some(1), |steps| Some(steps + 1 + steps / 8));
        distances
            .take_while(|&steps| steps <= reach)
            .find_map(|steps| Some((steps * (right + down), depth(steps * right, steps * down)?)))
    };
    let (across, along) = ([[1, 0], [-1, 0]].map(nearest), [[0, 1], [0, -1]].map(nearest));
    let rectangles = across.iter().flatten().flat_map(|&(right, beside)| {
        let fourth =
            move |&(down, above): &(i32, f32)| Some((right.abs() + down.abs(), beside + above - depth(right, down)?));
        along.iter().flatten().filter_map(fourth)
    });
    let sides = across.into_iter().chain(along).flatten().map(|(steps, depth)| (steps.abs(), depth));
    let found = rectangles.min_by_key(|own| own.0).or_else(|| sides.min_by_key(|own| own.0)).map_or(0.0, |own| own.1);
    // On a checkerboard, a change along both sides cancels.
    (pattern.depth - (pattern.depth - found.abs()).abs()).max(0.0)
}

/// A pixel's depth without the pattern's, which shows as far as the deepest ink nearby does not cover it.
fn unmixed([x, y]: [i32; 2], under: Colour, page: &Grey, light: &Light) -> Colour {
    let reach = BLUR as i32 + 1;
    let square = (y - reach..=y + reach).flat_map(|y| (x - reach..=x + reach).map(move |x| [x, y]));
    let ink = light.depth(square.min_by_key(|&[x, y]| page.clamped(x, y)).unwrap_or([x, y])) - under;
    let own = light.depth([x, y]);
    let mut bare = own - under * (1.0 - ((own - under).dot(&ink) / ink.norm_squared().max(1.0)).clamp(0.0, 1.0));
    // What is lighter than the pattern was taken to be is paper.
    bare *= f32::from(bare.dot(&(ink + under)) > 0.0);
    bare
}
