//! Artwork of several inks: flat or smoothly shaded areas between sharp edges.
//!
//! The page is redrawn as grey on white by each colour's distance from the paper's, its *depth*. Away from the sharp
//! edges it falls into areas, each of which is ink or paper as a whole. A pixel on an edge is a mixture of the two sides.

mod areas;
mod knockout;
mod slopes;
mod specks;

use inkcurve_core::grey::{Grey, rounded};

use self::areas::Areas;
use self::slopes::{Side, Slopes};
use super::paper::Paper;
use super::{filter, mask};

/// Levels of noise above which edges are looked for on a smoothed page.
const NOISY: f32 = 1.5;
/// The share of its peak that a thin stroke keeps as cover, however dark it is further on, so that it stays whole.
const THIN_COVER: f32 = 0.6;

/// Black where there is ink, white where there is paper, and between them by the share of a pixel that ink covers.
/// None if nothing stands out from the paper.
pub(super) fn cover(paper: &Paper) -> Option<Grey> {
    let mut page = paper.contrast();
    let smooth = if paper.noise > NOISY { filter::smoothed(&page) } else { page.clone() };
    let slopes = Slopes::of(&smooth, paper)?;
    let areas = Areas::of(&slopes, paper);
    filter::each_row(&mut page, |y, row| {
        let on_slope =
            |x: usize| (x, rounded(255.0 * (1.0 - mixture([x as i32, y as i32], row[x], &slopes, &areas, paper))));
        let mixed: Vec<_> = mask::columns(slopes.pixels.row(y)).map(on_slope).collect();
        row.fill(255);
        mask::columns(areas.ink.row(y)).for_each(|x| row[x] = 0);
        mixed.into_iter().for_each(|(x, luma)| row[x] = luma);
    });
    specks::drop(&mut page, &slopes);
    knockout::cut_out(&mut page, &slopes, &areas.on_paper, paper);
    Some(page)
}

/// The share of ink in a pixel on a slope, which has this luma before smoothing.
fn mixture(pixel: [i32; 2], luma: u8, slopes: &Slopes, areas: &Areas, paper: &Paper) -> f32 {
    let [dark, light] = slopes.sides(pixel);
    let Some(ground) = areas.ground(light, slopes) else { return 1.0 };
    let peak = slopes.depth(dark.pixel);
    let is_ink = if dark.is_flat {
        areas.has_ink(dark)
    } else {
        slopes.is_stroke(dark.pixel, areas.under(dark, slopes).max(ground))
    };
    if !is_ink {
        return 0.0;
    }
    let (depth, tone) = (f32::from(!luma), if dark.is_flat { peak } else { stroke_tone(dark, slopes, paper) });
    if light.is_flat && dark.is_flat && ground > slopes.floor {
        // On a shadow or a tint, depths do not mix in proportion, but colours do.
        let deepening = slopes.continued(light.pixel, pixel) / ground;
        let [own, dark, light] = [pixel, dark.pixel, light.pixel].map(|pixel| paper.difference(pixel));
        let light = light * deepening;
        return (own - light).dot(&(dark - light)) / (dark - light).norm_squared().max(1.0);
    }
    (depth - ground) / (tone - ground).max(1.0)
}

/// A stroke with no flat inside may be paler than its ink, which shows where it is broader nearby.
fn stroke_tone(ridge: Side, slopes: &Slopes, paper: &Paper) -> f32 {
    let own = paper.difference(ridge.pixel).norm().max(slopes.depth(ridge.pixel));
    if slopes.is_pointed(ridge.pixel) { slopes.deepest_near(ridge.pixel).clamp(own, own / THIN_COVER) } else { own }
}
