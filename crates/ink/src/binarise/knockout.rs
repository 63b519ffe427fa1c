//! A mark that lies wholly on one other ink becomes a hole in it, as a printer knocks lettering out of a plate.
//!
//! A *host* is an area of ink that meets the paper. One colour is never a hole in one place and ink in another, among
//! the areas that do not meet the paper.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::{Grey, rounded};

use super::areas::{Areas, Kind};
use super::mask;
use super::partition::Partition;
use super::picture::Colour;
use super::regions::Regions;
use super::tones::MID_GREY;

/// Levels. A mark that differs less from the ink around it is its shading.
pub(super) const LEAST_STRENGTH: f32 = 64.0;
/// The share of a mark's contrast by which the ink around it may vary, as a standard deviation.
const MOST_SPREAD: f32 = 0.15;
/// Levels. Areas whose colours are nearer have the same ink.
const SAME_INK: f32 = 16.0;

/// Sums over the edges between a mark and its host.
#[derive(Clone, Copy, Default)]
struct Mark {
    is_kept: bool,
    edges: f32,
    host: f32,
    squares: f32,
    /// Its luma less the host's.
    contrast: f32,
    strength: f32,
}

impl Mark {
    fn is_hole(&self) -> bool {
        let [host, squares, contrast] = [self.host, self.squares, self.contrast].map(|sum| sum / self.edges);
        !self.is_kept
            && self.strength > LEAST_STRENGTH * self.edges
            && squares - host * host < (MOST_SPREAD * contrast).powi(2)
    }
}

/// Cuts the holes into `cover`, and returns their pixels.
pub(super) fn cut_out(cover: &mut Grey, plane: &Grey, partition: &Partition, areas: &Areas) -> Bitmap {
    let is_on_paper = |light: Option<u32>| areas.kind(light).is_some_and(|kind| kind != Kind::Ink);
    let mut is_host = vec![false; areas.kinds.len()];
    for (_, [dark, light]) in partition.edges() {
        if let Some(dark) = dark.filter(|_| is_on_paper(light)) {
            is_host[dark as usize] = areas.kinds[dark as usize] == Kind::Ink;
        }
    }
    let on_host = |side: Option<u32>| side.is_some_and(|area| is_host[area as usize]);
    let beside_hosts = partition.edges().filter(|&(edge, [dark, light])| {
        on_host(dark) != on_host(light) && !is_on_paper(light) && f32::from(edge.along(cover, 2)) < MID_GREY
    });
    let beside_hosts: Vec<_> = beside_hosts.collect();
    if beside_hosts.is_empty() {
        return Bitmap::new(cover.width, cover.height);
    }
    let regions =
        Regions::of(&mask::inverted(&partition.pixels(|area| is_host[area] || areas.kinds[area] != Kind::Ink)));
    let beside_paper = mask::dilated(&partition.pixels(|area| areas.kinds[area] != Kind::Ink), 1);
    let mut marks = vec![Mark::default(); regions.count()];
    for (y, stretch, region) in regions.iter() {
        marks[region].is_kept |= mask::count_within(beside_paper.row(y), stretch) > 0;
    }
    for (edge, [_, light]) in beside_hosts {
        let Some(mark) = regions.at(edge.pixel()).map(|region| &mut marks[region]) else { continue };
        let [host, own] = if on_host(light) { [edge.light, edge.dark] } else { [edge.dark, edge.light] }.map(f32::from);
        (mark.edges, mark.host, mark.squares) = (mark.edges + 1.0, mark.host + host, mark.squares + host * host);
        (mark.contrast, mark.strength) = (mark.contrast + own - host, mark.strength + edge.strength());
    }
    let fills = || partition.areas.iter().filter_map(|area| Some((area.colour, regions.at(area.pixel)?)));
    let is_among = |inks: &[Colour], colour: Colour| inks.iter().any(|ink| (ink - colour).norm() < SAME_INK);
    let mut kept = Vec::new();
    for (colour, _) in fills().filter(|&(_, region)| !marks[region].is_hole()) {
        kept.extend((!is_among(&kept, colour)).then_some(colour));
    }
    fills().for_each(|(colour, region)| marks[region].is_kept |= is_among(&kept, colour));

    for (y, stretch, region) in regions.iter().filter(|&(.., region)| marks[region].is_hole()) {
        let Mark { edges, host, contrast, .. } = marks[region];
        for index in stretch.clone().map(|x| y * plane.width + x as usize) {
            cover.pixels[index] = rounded(255.0 * (edges * f32::from(plane.pixels[index]) - host) / contrast);
        }
    }
    regions.pixels(|region| marks[region].is_hole())
}
