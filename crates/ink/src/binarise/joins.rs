//! Hairlines that blur has paled to less than half of the contrast, where they join ink to ink.
//!
//! Such a line is still a ridge. All ridges are taken as ink, and then those that join nothing are worn away from their
//! ends, so that tips and corners stay where the half level puts them.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;

use super::mask;
use super::tones::Tones;

/// The least cover of a hairline, and the least by which that falls to both sides within two pixels.
const FAINTEST: f32 = 0.3;
const LOWEST: f32 = 0.1;
/// The share of its depth as a valley that a saddle has as a ridge at least. With less, it is a narrow gap.
const GAP: f32 = 0.7;
/// A pixel's neighbours, in order around it.
const AROUND: [[i32; 2]; 8] = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];

/// The pixels of the joins.
pub(super) fn find(grey: &Grey, tones: Tones) -> Vec<[i32; 2]> {
    let mut ink = mask::below(grey, tones.halfway());
    let faint = mask::below(grey, tones.luma(FAINTEST).into()).combined(&ink, |faint, ink| faint & !ink);
    let lowest = (LOWEST * (tones.paper - tones.ink)) as i32;
    let is_ridge = |&pixel: &[i32; 2]| {
        let ridge = height(grey, pixel, 1);
        ridge > lowest && ridge as f32 > GAP * height(grey, pixel, -1) as f32
    };
    let mut ridges: Vec<[i32; 2]> = faint.pixels().filter(is_ridge).collect();
    ridges.iter().for_each(|&pixel| ink.set(pixel));
    // The palest go first, so that a join keeps its darkest way.
    ridges.sort_by_key(|&[x, y]| !grey.clamped(x, y));
    let (mut left, mut waiting) = (Bitmap::new(grey.width, grey.height), Vec::new());
    ridges.iter().for_each(|&pixel| left.set(pixel));
    for &first in &ridges {
        waiting.push(first);
        while let Some([x, y]) = waiting.pop() {
            let is_ink = AROUND.map(|[right, down]| ink.get(x + right, y + down));
            // Yokoi's connectivity number: the groups of ink that the pixel holds together.
            let groups =
                (0..8).step_by(2).filter(|&at| !is_ink[at] && (is_ink[at + 1] || is_ink[(at + 2) % 8])).count();
            if left.get(x, y) && groups < 2 {
                left.clear([x, y]);
                ink.clear([x, y]);
                waiting
                    .extend(AROUND.map(|[right, down]| [x + right, y + down]).iter().filter(|&&[x, y]| left.get(x, y)));
            }
        }
    }
    left.pixels().collect()
}

/// The luma by which a pixel is a ridge in its best direction, or with a sign of -1 a valley.
#[inline]
fn height(grey: &Grey, [x, y]: [i32; 2], sign: i32) -> i32 {
    let own = i32::from(grey.clamped(x, y));
    let across = |&[right, down]: &[i32; 2]| {
        let fall = |steps: i32| sign * (i32::from(grey.clamped(x + steps * right, y + steps * down)) - own);
        if fall(1) < 0 || fall(-1) < 0 { 0 } else { fall(1).max(fall(2)).min(fall(-1).max(fall(-2))) }
    };
    AROUND[..4].iter().map(across).fold(0, i32::max)
}
