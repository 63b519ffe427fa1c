//! Joins the tiles that show no paper into areas, and puts a rectangle around those that are pictures.

use inkcurve_core::bitmap::Bitmap;

use super::boxes::{At, Bounds, around, count, has, overlap, share, union, widened, within};
use super::tiles::{Cover, Tiles};
use super::verdict::{is_inner, is_picture};

/// Tiles. The search starts only from every third column and row: no picture fits between them.
const SEED_SPACING: usize = 3;
/// Tiles. Grain this near to a picture is a part of it that a highlight has cut off.
const GAP: usize = 3;
/// Tiles that are cut out around a picture, for what juts out of it.
const MARGIN: usize = 2;
/// The share of the paper's luma below which a pale part still belongs to a picture.
pub(super) const TINTED: f32 = 0.95;
/// The share of a page below which its lightest tone is a picture's highlight, and no paper.
const LEAST_PAPER: f32 = 0.2;

/// A picture, or several whose rectangles overlap.
pub(super) struct Area {
    pub bounds: Bounds,
    /// The tiles that hold no text.
    pub tiles: Vec<At>,
}

/// The pictures from top to bottom. Their rectangles do not overlap.
pub(super) fn find(tiles: &Tiles) -> Vec<Area> {
    let ([columns, rows], mut areas) = (tiles.size, Vec::<Area>::new());
    // The tiles that have been judged, and those that belong to a picture.
    let [mut judged, mut taken] = [(); 2].map(|()| Bitmap::new(columns, rows));
    let seeds = |count: usize| (1..count).step_by(SEED_SPACING);
    for seed in seeds(rows).flat_map(|y| seeds(columns).map(move |x| [x, y])) {
        if tiles.cover(seed) == Cover::Grain
            && !has(&taken, seed)
            && is_picture(&flood(seed, 0, &mut judged, tiles), tiles)
        {
            let mut area = framed(flood(seed, GAP, &mut taken, tiles), tiles);
            while let Some(index) = areas.iter().position(|other| overlap(other.bounds, area.bounds)) {
                let other = areas.swap_remove(index);
                area.bounds = union(area.bounds, other.bounds);
                area.tiles.extend(other.tiles);
            }
            areas.push(area);
        }
    }
    areas.sort_by_key(|area| [area.bounds[1], area.bounds[0]]);
    areas
}

/// The same with their margins, as far as there is room between them.
pub(super) fn with_margins(mut areas: Vec<Area>, tiles: &Tiles) -> Vec<Area> {
    for side in (0..4).cycle().take(4 * MARGIN) {
        for index in 0..areas.len() {
            let (wider, strip) = widened(areas[index].bounds, side, tiles.size);
            if !areas.iter().any(|other| overlap(other.bounds, strip)) {
                areas[index].bounds = wider;
            }
        }
    }
    areas
}

/// The covered tiles that are joined to a seed by their sides, or by a `gap` to grain, and have not been `seen`.
fn flood(seed: At, gap: usize, seen: &mut Bitmap, tiles: &Tiles) -> Vec<At> {
    let (mut members, mut waiting) = (Vec::new(), vec![seed]);
    while let Some(at @ [x, y]) = waiting.pop() {
        if !has(seen, at) {
            seen.set([x as i32, y as i32]);
            members.push(at);
            let is_joined = |other: At| match other[0].abs_diff(x) + other[1].abs_diff(y) {
                1 => tiles.cover(other) != Cover::Paper,
                _ => gap > 0 && tiles.cover(other) == Cover::Grain,
            };
            let near = within(around(at, gap.max(1), tiles.size));
            waiting.extend(near.filter(|&other| !has(seen, other) && is_joined(other)));
        }
    }
    members
}

/// A picture's tiles with its rectangle. Thin bars that touch it, such as rules and dark borders, do not widen that.
fn framed(members: Vec<At>, tiles: &Tiles) -> Area {
    let grain = members.iter().filter(|&&at| tiles.cover(at) == Cover::Grain).map(|&at| around(at, 0, tiles.size));
    let solid = members.iter().filter(|&&at| is_inner(at, 1, tiles)).map(|&at| around(at, 1, tiles.size));
    let mut bounds = solid.chain(grain).reduce(union).unwrap_or_default();
    let is_tinted =
        |&(_, strip): &(Bounds, Bounds)| share(strip, |at| tiles.get(at).ground < TINTED * tiles.paper(at)) > 0.5;
    while let Some((wider, _)) = (0..4).map(|side| widened(bounds, side, tiles.size)).find(is_tinted) {
        bounds = wider;
    }
    // The tiles on its edge are partly paper.
    bounds = (0..4).fold(bounds, |bounds, side| widened(bounds, side, tiles.size).0);

    let page = [0, 0, tiles.size[0], tiles.size[1]];
    let is_white = |at: At| tiles.get(at).median >= TINTED * tiles.white;
    if 2 * count(bounds) > count(page) && share(page, is_white) < LEAST_PAPER {
        return Area { bounds: page, tiles: within(page).collect() };
    }
    Area { bounds, tiles: members }
}
