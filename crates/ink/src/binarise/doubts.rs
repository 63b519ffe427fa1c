//! Where the result is probably not what the page's owner wants, and the level that would trace that part otherwise.

use inkcurve_core::Warning;
use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::warning::Doubt;

use super::areas::{Areas, Kind};
use super::extent::Extent;
use super::knockout::LEAST_STRENGTH;
use super::marks::Marks;
use super::partition::Partition;
use super::picture::Picture;
use super::survey::Survey;

/// Pixels of edge. Fewer are a speck.
const FEWEST_EDGES: u64 = 48;
/// The share of a page's edges that faint marks must have for their loss to matter. Dirt has less.
const MUCH: f32 = 0.15;

/// `holes` are the marks that were cut out of another ink.
pub(super) fn of(
    partition: &Partition,
    areas: &Areas,
    marks: &Marks,
    holes: &Bitmap,
    picture: Picture,
    survey: &Survey,
) -> Vec<Doubt> {
    let [mut tints, mut merged, mut reversed] = <[Extent; 3]>::default();
    // On a scan, a tint is a highlighter's or a table's, and inks that touch are a picture's.
    let is_artwork = marks.staining == 0.0;
    for (edge, [dark, light]) in partition.edges() {
        let is_tint = |area: u32| partition.areas[area as usize].border == 0.0 && dark != light;
        let extent = match [dark, light].map(|side| areas.kind(side)) {
            [_, Some(Kind::Ink)] if holes.get(edge.x as i32, edge.y as i32) => &mut reversed,
            [Some(Kind::Ink) | None, Some(Kind::Ink)] if is_artwork && edge.strength() >= LEAST_STRENGTH => &mut merged,
            [Some(Kind::Ground | Kind::Paper), Some(Kind::Ground)]
                if is_artwork && survey.is_drawn() && dark.is_some_and(is_tint) =>
            {
                &mut tints
            }
            _ => continue,
        };
        extent.add_from(edge, picture);
    }
    let much = (MUCH * partition.edge_count() as f32) as u64;
    let is_telling = |(extent, least): &(&Extent, u64)| extent.count() > FEWEST_EDGES.max(*least);
    let left_out = [(&marks.dropped, much), (&tints, 0)].into_iter().find(is_telling);
    // White marks on black are a scanned page whose paper was taken for ink.
    let merged =
        [(&reversed, if survey.is_drawn() { u64::MAX } else { (survey.writing() / 4.0) as u64 }), (&merged, 0)];
    let found = [(left_out, Warning::LeftOut), (merged.into_iter().find(is_telling), Warning::Merged)];
    found.into_iter().filter_map(|(extent, warning)| Some(extent?.0.doubt(warning))).collect()
}
