//! Decides whether an area of covered tiles is a picture.
//!
//! | It must have | Unlike |
//! |---|---|
//! | The size of a picture | a blot or an initial |
//! | Little hatching | an engraving |
//! | Detail that is as often light as dark | print on a tint, a shadow or noise |
//! | Light and dark detail in its ground, where there is grain | flat colours, gradients and thick strokes |
//! | Strong detail, or else a dark rim | a stain, which is cloudy and fades into the paper |

use super::boxes::{At, around, within};
use super::tiles::{Cover, Tiles};

/// Tiles whose neighbours are all covered. A picture of an inch each way has 50 to 64.
const FEWEST_INNER: usize = 48;
/// The share of hatched tiles. An engraving has about a half, and the edges in a picture make up to a quarter.
const MOST_HATCHING: f32 = 0.35;
/// Where a tile's median lies between its ground at 0 and its darkest cell at 1. It is a half where detail is as often
/// light as dark, and about 0.3 for print.
const LEAST_BALANCE: f32 = 0.41;
/// Ratios of tiles in a halftone: the least of grain to hatching, and the most of mesh to grain.
const DOTS_OVER_LINES: usize = 3;
const MESH_OVER_DOTS: usize = 10;
/// For detail and for strong detail: the share of the paper's luma by which a ground differs from the median around it,
/// and the share of the inner tiles that must differ so each way. A median follows straight edges and gradients.
const DETAILS: [(f32, f32); 2] = [(0.06, 0.005), (0.15, 0.03)];
/// Tiles from the middle to the side of that median's window.
const MEDIAN_REACH: usize = 2;
/// Tiles each way, however small the area.
const FEWEST_DETAILS: usize = 4;
/// The share of the paper's luma that most of a stain is lighter than.
const STAINED: f32 = 0.7;

pub(super) fn is_picture(members: &[At], tiles: &Tiles) -> bool {
    let inner = Vec::from_iter(members.iter().copied().filter(|&at| is_inner(at, 1, tiles)));
    let [hatching, mesh, grain] = [Cover::Hatching, Cover::Mesh, Cover::Grain]
        .map(|cover| members.iter().filter(|&&at| tiles.cover(at) == cover).count());
    if inner.len() < FEWEST_INNER
        || hatching as f32 > MOST_HATCHING * members.len() as f32
        || balance(&inner, tiles) < LEAST_BALANCE
    {
        return false;
    }
    // A mesh is a halftone's if the lighter tones are dots, and an engraving's if they are lines.
    let is_halftone = grain > DOTS_OVER_LINES * hatching + mesh / MESH_OVER_DOTS;
    let is_grain = |at: At| tiles.cover(at) == Cover::Grain || tiles.cover(at) == Cover::Mesh && is_halftone;
    let is_dark = |at: At| tiles.get(at).median < STAINED * tiles.paper(at);
    let reliefs = Vec::from_iter(inner.iter().filter(|&&at| is_grain(at) && is_dark(at)).map(|&at| relief(at, tiles)));
    let [has_detail, is_strong] = DETAILS.map(|(least, share)| {
        let fewest = FEWEST_DETAILS.max((share * inner.len() as f32) as usize);
        [-1.0, 1.0].iter().all(|sign| reliefs.iter().filter(|&&own| sign * own > least).count() >= fewest)
    });
    // The outermost of the inner tiles.
    let rim = Vec::from_iter(inner.iter().filter(|&&at| !is_inner(at, 2, tiles)));
    is_strong || has_detail && 2 * rim.iter().filter(|&&&at| is_dark(at)).count() >= rim.len()
}

/// Whether there is no paper within a distance.
pub(super) fn is_inner(at: At, reach: usize, tiles: &Tiles) -> bool {
    within(around(at, reach, tiles.size)).all(|other| tiles.cover(other) != Cover::Paper)
}

/// By least squares, so that the tiles of most contrast decide.
fn balance(inner: &[At], tiles: &Tiles) -> f32 {
    let [below, whole] = inner.iter().map(|&at| tiles.get(at)).fold([0.0; 2], |[below, whole], tile| {
        let range = tile.ground - tile.darkest;
        [below + range * (tile.ground - tile.median), whole + range * range]
    });
    below / whole.max(1.0)
}

fn relief(at: At, tiles: &Tiles) -> f32 {
    let mut grounds = Vec::from_iter(within(around(at, MEDIAN_REACH, tiles.size)).map(|other| tiles.get(other).ground));
    let middle = grounds.len() / 2;
    (tiles.get(at).ground - *grounds.select_nth_unstable_by(middle, f32::total_cmp).1) / tiles.white
}
