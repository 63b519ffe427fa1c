//! Ink that lies wholly on another ink becomes a hole in it.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::{Grey, rounded};

use super::slopes::Slopes;
use crate::binarise::mask;
use crate::binarise::paper::Paper;
use crate::binarise::picture::Colour;
use crate::binarise::regions::{Regions, touching};
use crate::binarise::tones::MID_GREY;

/// Levels. A mark that differs less from the ink around it is its shading.
const LEAST_CONTRAST: f32 = 64.0;
/// The share of a mark's contrast by which the ink around it may vary, as a standard deviation.
const MOST_SPREAD: f32 = 0.15;

/// Sums over slopes and areas that hang together, and over the ink around them.
#[derive(Clone, Copy, Default)]
struct Mark {
    meets_paper: bool,
    around: f32,
    sum: Colour,
    squares: f32,
    /// The distance of its farthest colour from that around it.
    contrast: f32,
}

impl Mark {
    fn host(&self) -> Colour {
        self.sum / self.around
    }

    fn is_enclosed(&self) -> bool {
        !self.meets_paper && self.around > 0.0
    }

    fn stands_out(&self) -> bool {
        let variance = self.squares / self.around - self.host().norm_squared();
        self.is_enclosed() && self.contrast >= LEAST_CONTRAST && variance <= (MOST_SPREAD * self.contrast).powi(2)
    }
}

/// `cover` is black wherever there is any ink. The areas that `on_paper` has a pixel of are those that get the holes.
pub(super) fn cut_out(cover: &mut Grey, slopes: &Slopes, on_paper: &Bitmap, paper: &Paper) {
    let (steep, ink) = (slopes.at_least(LEAST_CONTRAST), mask::below(cover, MID_GREY));
    let not_paper = mask::below(slopes.page, 255.0 - LEAST_CONTRAST).combined(&ink, |deep, ink| deep | ink);
    let all = not_paper.combined(&steep, |not_paper, steep| not_paper | steep);
    let beside_paper = mask::dilated(&mask::inverted(&all), 1);
    let hosts = touching(&ink.combined(&steep, |ink, steep| ink & !steep), on_paper);
    let regions = Regions::of(&all.combined(&hosts, |all, host| all & !host));
    let mut marks = vec![Mark::default(); regions.count()];
    for (y, stretch, region) in regions.iter() {
        marks[region].meets_paper |= mask::count_within(beside_paper.row(y), stretch) > 0;
    }
    for (y, stretch, region) in regions.iter() {
        let mark = &mut marks[region];
        for x in [stretch.start as i32 - 1, stretch.end as i32] {
            if !mark.meets_paper && hosts.get(x, y as i32) {
                let colour = paper.difference([x, y as i32]);
                (mark.around, mark.sum) = (mark.around + 1.0, mark.sum + colour);
                mark.squares += colour.norm_squared();
            }
        }
    }
    let pixels =
        || regions.iter().flat_map(|(y, stretch, region)| stretch.clone().map(move |x| (x as usize, y, region)));
    let distance = |x: usize, y: usize, mark: &Mark| (paper.difference([x as i32, y as i32]) - mark.host()).norm();
    for (x, y, region) in pixels() {
        if marks[region].is_enclosed() {
            marks[region].contrast = marks[region].contrast.max(distance(x, y, &marks[region]));
        }
    }
    let is_hole: Vec<bool> = marks.iter().map(Mark::stands_out).collect();
    for (x, y, region) in pixels().filter(|&(.., region)| is_hole[region]) {
        cover.pixels[y * cover.width + x] = rounded(255.0 * distance(x, y, &marks[region]) / marks[region].contrast);
    }
}
