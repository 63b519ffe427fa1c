//! Drops the small, pale marks that compression and grain leave around artwork.

use inkcurve_core::grey::Grey;

use super::slopes::Slopes;
use crate::binarise::histogram::Histogram;
use crate::binarise::mask;
use crate::binarise::regions::Regions;
use crate::binarise::tones::MID_GREY;

/// Squares as wide as a slope. A larger mark is no speck.
const LARGEST: i32 = 10;
/// Levels. A deeper mark is no speck.
const DEEPEST: f32 = 64.0;
/// Pixels. Ringing stays within a block of JPEG.
const RINGING_REACH: usize = 6;
/// A quantile of the depths beside the ink, and the multiple of it that the ringing peaks at.
const RINGING: (f32, f32) = (0.8, 6.0);

pub(super) fn drop(cover: &mut Grey, slopes: &Slopes) {
    let near = mask::dilated(&mask::below(slopes.page, 255.0 - DEEPEST), slopes.width as usize);
    let beside = mask::dilated(&near, RINGING_REACH).combined(&near, |far, near| far & !near);
    let depths: Histogram = mask::sample(&beside).map(|(x, y)| !slopes.page.row(y)[x]).collect();
    if depths.total() == 0 {
        return;
    }
    let least = (RINGING.1 * depths.quantile(RINGING.0)).min(DEEPEST);
    let largest = (LARGEST * (2 * slopes.width + 1).pow(2)) as usize;
    let regions = Regions::of(&mask::below(cover, MID_GREY));
    let mut sizes = vec![0; regions.count()];
    for (y, stretch, region) in regions.iter() {
        let is_deep = stretch.clone().any(|x| slopes.depth([x as i32, y as i32]) > least);
        sizes[region] += if is_deep { largest } else { stretch.len() };
    }
    for (y, stretch, _) in regions.iter().filter(|&(.., region)| sizes[region] < largest) {
        cover.pixels[y * cover.width..][stretch.start as usize..stretch.end as usize].fill(255);
    }
}
