//! Ink that lies wholly on another ink becomes a hole in it.

use super::areas::Areas;
use super::slopes::Slopes;
use crate::binarise::mask;
use crate::binarise::picture::{Colour, Picture, rounded};
use crate::binarise::regions::Regions;
use crate::grey::Grey;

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

/// `cover` is black wherever there is any ink.
pub(super) fn cut_out(cover: &mut Grey, slopes: &Slopes, areas: &Areas, picture: Picture) {
    let hosts = &areas.on_paper;
    let inner = mask::combined(areas.ink.clone(), hosts, |ink, host| ink & !host);
    let regions = Regions::of(&mask::combined(inner, &slopes.pixels, |inner, sloping| inner | sloping));
    let mut marks = vec![Mark::default(); regions.count()];
    for (y, stretch, region) in regions.iter() {
        let mark = &mut marks[region];
        mark.meets_paper |= cover.row(y)[stretch.start as usize..stretch.end as usize].iter().any(|&luma| luma > 127);
        for x in [stretch.start as i32 - 1, stretch.end as i32] {
            if hosts.get(x, y as i32) {
                let colour = picture.at([x, y as i32]);
                (mark.around, mark.sum) = (mark.around + 1.0, mark.sum + colour);
                mark.squares += colour.norm_squared();
            }
        }
    }
    let pixels = || regions.iter().flat_map(|(y, stretch, region)| stretch.clone().map(move |x| (x as usize, y, region)));
    let distance = |x: usize, y: usize, mark: &Mark| (picture.at([x as i32, y as i32]) - mark.host()).norm();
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
