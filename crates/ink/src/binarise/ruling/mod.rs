//! Removes a pale pattern that spans the page: the lines, squares or dots of ruled paper, or a checkerboard.
//!
//! The paper then has a range of colours, from its own to the pattern's. Ink is what lies outside that range.

mod light;
mod part;
mod pattern;
mod strokes;

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::{Grey, rounded};

use self::light::Light;
use self::pattern::Pattern;
use self::strokes::BLUR;
use super::histogram::Histogram;
use super::picture::{Colour, Picture};
use super::regions::Regions;
use super::{filter, mask};

/// The share of the pattern's depth by which it may be deeper than it was measured.
const HEADROOM: f32 = 0.2;
/// The sine of an angle between colours. Farther from the pattern's hue, a pixel is ink, and the
/// mean of all such pixels, which has no noise, is another ink than the pattern's.
const OTHER_HUE: [f32; 2] = [0.35, 0.18];
/// The multiple of the spread of the pattern's own hues that another hue must pass too.
const SPREADS: f32 = 2.0;
/// The share of the depth of an ink of its own hue that a pattern has at most: one of lines, and one of areas or dots.
/// Blur pales the thin lines of staves and tables, but not as much.
const PALER_THAN_INK: [f32; 2] = [0.36, 0.7];
/// The share of the paper that a pattern of areas covers at least.
const BROAD: f32 = 0.35;
/// The quantile of the ink's depths that stands for solid ink.
const SOLID_INK: f32 = 0.9;
/// The multiple of the pattern's depth from which a mark is ink however small it is.
const DEEP: f32 = 2.0;
/// Pixels. The least size of a paler mark.
const SMALLEST_MARK: u64 = 64;
/// Pixels. A scanned pattern may be tilted, so it is continued under the ink's edge from no farther away.
const REACH: i32 = 24;
/// The share of the pattern's depth under which that continuation is only noise, ...
const NO_PATTERN: f32 = 0.2;
/// ... and by which it is off.
const LEFT_OVER: f32 = 0.35;

pub(super) struct Plain {
    /// Grey on white.
    pub page: Grey,
    /// The luma of what may be left of the pattern along the ink's edge.
    pub left_over: f32,
    /// Without this, any pale mark on the page is a remnant of the pattern.
    pub has_pale_ink: bool,
}

/// The page without its pattern. None if it has none.
pub(super) fn removed(picture: Picture) -> Option<Plain> {
    let light = Light::of(picture);
    let pattern = Pattern::find(&light)?;
    let mut page = picture.redrawn(|y, row| light.redraw([0, y], row, |depth| rounded(255.0 - depth.norm())));
    let deep = mask::below(&page, 255.0 - DEEP * pattern.depth);
    let is_lines = !pattern.has_dots && !is_broad(&deep, &page, &pattern);
    // Lines vary in depth, so it is their shape that tells them from ink of their hue.
    let deepest = if is_lines { DEEP * pattern.depth } else { (1.0 + HEADROOM) * pattern.depth + pattern.noise };
    let is_paper = |depth| u8::from(!is_ink(depth, deepest, &pattern));
    let mut ink = mask::below(&picture.redrawn(|y, row| light.redraw([0, y], row, is_paper)), 0.5);
    if is_lines {
        ink = ink.combined(&strokes::off_lines(&page, &deep, &pattern), |ink, pale| ink | pale);
    }
    let [deep, pale] = deep_and_pale(&ink, &deep);
    let (has_pale_ink, ink) = (mask::count(pale.words()) > 0, deep.combined(&pale, |deep, pale| deep | pale));
    if !stands_out(&ink, &light, &pattern, PALER_THAN_INK[usize::from(!is_lines)]) {
        return None;
    }
    let marked = mask::dilated(&ink, BLUR);
    let inside = mask::inverted(&mask::dilated(&mask::inverted(&ink), BLUR + 1));
    let (rim, bare) = (marked.clone().combined(&inside, |all, inside| all & !inside), mask::inverted(&marked));
    let rim = if pattern.is_drawn {
        rim
    } else {
        let shown = mask::below(&page, 255.0 - pattern.depth / 2.0).combined(&bare, |dark, bare| dark & bare);
        rim.combined(&mask::dilated(&shown, REACH as usize), |rim, near| rim & near)
    };
    let ruled = page.clone();
    filter::each_row(&mut page, |y, row| {
        mask::stretches(bare.row(y)).into_iter().for_each(|bare| row[bare.start as usize..bare.end as usize].fill(255));
        for x in mask::columns(rim.row(y)) {
            let pixel = [x as i32, y as i32];
            let under = continued(pixel, &ruled, &bare, &pattern);
            if under > NO_PATTERN * pattern.depth {
                row[x] = rounded(255.0 - unmixed(pixel, pattern.hue * under, &ruled, &light).norm());
            }
        }
    });
    Some(Plain { page, left_over: LEFT_OVER * pattern.depth, has_pale_ink })
}

#[inline]
fn is_ink(depth: Colour, deepest: f32, pattern: &Pattern) -> bool {
    let along = depth.dot(&pattern.hue);
    let across = (depth - pattern.hue * along.max(0.0)).norm();
    (along > deepest) | (across > (OTHER_HUE[0] * depth.norm()).max(pattern.noise / 2.0).max(SPREADS * pattern.spread))
}

/// Whether the pattern is one of areas, as a checkerboard is.
fn is_broad(ink: &Bitmap, page: &Grey, pattern: &Pattern) -> bool {
    let paper = mask::inverted(&mask::dilated(ink, BLUR));
    let depths: Histogram = mask::sample(&paper).map(|(x, y)| !page.row(y)[x]).collect();
    depths.total() > 0 && 2.0 * depths.quantile(1.0 - BROAD) > pattern.depth
}

/// The ink that is much deeper than the pattern, with its blur, and the larger of the pale marks.
/// Small ones are crossings of lines, or pieces of lines that the blur of the ink has deepened.
fn deep_and_pale(ink: &Bitmap, deep: &Bitmap) -> [Bitmap; 2] {
    let within = |pixels: &Bitmap, reach: usize| mask::dilated(pixels, reach).combined(ink, |a, b| a & b);
    let pale = mask::dilated(deep, 2 * BLUR).combined(ink, |near_deep, ink| ink & !near_deep);
    // The pieces of a stroke that lines or noise have broken count together.
    let regions = Regions::of(&mask::dilated(&pale, BLUR + 1));
    let mut sizes = vec![0; regions.count()];
    regions.iter().for_each(|(y, stretch, region)| sizes[region] += mask::count_within(pale.row(y), stretch));
    let pale = mask::of_stretches(ink.width(), &regions.into_kept(|region| sizes[region] >= SMALLEST_MARK));
    [within(deep, 1), within(&pale, 1)]
}

/// Whether the ink is of another hue than the pattern, or so deep that the pattern has less than this share of its
/// depth. If not, the pattern is ink too.
fn stands_out(ink: &Bitmap, light: &Light, pattern: &Pattern, share: f32) -> bool {
    let inks: Vec<Colour> = mask::sample(ink).map(|(x, y)| light.depth([x as i32, y as i32])).collect();
    let Some(hue) = inks.iter().sum::<Colour>().try_normalize(1.0) else { return false };
    let solid = inks.iter().map(|depth| rounded(depth.norm())).collect::<Histogram>().quantile(SOLID_INK);
    pattern.depth < share * solid || hue.cross(&pattern.hue).norm() > OTHER_HUE[1]
}

/// The depth that the pattern would have at a pixel that ink hides. Its lines are about level and upright, so of the
/// four corners of a rectangle, three give the fourth.
fn continued([x, y]: [i32; 2], page: &Grey, bare: &Bitmap, pattern: &Pattern) -> f32 {
    let reach = if pattern.is_drawn { page.width.max(page.height) as i32 } else { REACH };
    let depth = |right: i32, down: i32| f32::from(!page.clamped(x + right, y + down));
    let nearest = |[right, down]: [i32; 2]| {
        let mut steps = 1;
        while steps <= reach && !bare.get(x + steps * right, y + steps * down) {
            steps += 1 + steps / 4;
        }
        (steps <= reach).then(|| (steps * (right + down), depth(steps * right, steps * down)))
    };
    let (across, along) = ([nearest([1, 0]), nearest([-1, 0])], [nearest([0, 1]), nearest([0, -1])]);
    let mut rectangle: Option<(i32, f32)> = None;
    for &(right, beside) in across.iter().flatten() {
        for &(down, above) in along.iter().flatten() {
            let size = right.abs() + down.abs();
            if rectangle.is_none_or(|best| size < best.0) && bare.get(x + right, y + down) {
                rectangle = Some((size, beside + above - depth(right, down)));
            }
        }
    }
    let side = || across.into_iter().chain(along).flatten().min_by_key(|own| own.0.abs());
    let found = rectangle.or_else(side).map_or(0.0, |own| own.1);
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
