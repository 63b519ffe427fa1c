//! Joins the tiles that show no paper into areas, and decides which of those are pictures.

use super::tiles::{Cover, Tiles};

/// Tiles. The search starts only from every third column and row: no picture fits between them.
const SEED_SPACING: usize = 3;
/// Tiles whose neighbours are all covered. A picture of an inch each way has 50 to 64, and a blot or an initial fewer.
const FEWEST_INNER: usize = 48;
/// The share of the paper's luma by which a ground must differ from the median around it to count as detail.
/// A median follows straight edges and gradients, so those do not count.
const RELIEF: f32 = 0.06;
/// Tiles from the middle to the side of that median's window.
const MEDIAN_REACH: usize = 2;
/// The share of the paper's luma above which detail may be the rim of a stain.
const STAINED: f32 = 0.8;
/// The inner tiles of a picture that have both grain and detail: their least number, and their least share.
const FEWEST_DETAILS: (usize, f32) = (10, 0.02);
/// Where a tile's median lies between its ground at 0 and its darkest cell at 1. It is a half where detail is as often
/// light as dark, and about 0.3 for print on a tint, a stain or a shadow.
const LEAST_BALANCE: f32 = 0.41;
/// The share of hatched tiles. An engraving has over a half, and the edges in a picture make up to a quarter.
const MOST_HATCHING: f32 = 0.38;
/// The share of the paper's luma below which a pale margin still belongs to a picture.
pub(super) const TINTED: f32 = 0.95;
/// The share of a page below which its lightest tone is a picture's highlight, and no paper.
const LEAST_PAPER: f32 = 0.2;

type At = [usize; 2];

/// A picture, or several whose rectangles overlap.
pub(super) struct Area {
    /// Left, top, right and bottom, in tiles.
    pub bounds: [usize; 4],
    /// The tiles that hold no text.
    pub tiles: Vec<At>,
}

/// The pictures from top to bottom. Their rectangles do not overlap.
pub(super) fn find(tiles: &Tiles) -> Vec<Area> {
    let ([columns, rows], mut areas) = (tiles.size, Vec::<Area>::new());
    let mut is_seen = vec![false; columns * rows];
    let mut is_new = |[x, y]: At| !std::mem::replace(&mut is_seen[y * columns + x], true);
    let seeds = |count: usize| (1..count).step_by(SEED_SPACING);
    for seed in seeds(rows).flat_map(|y| seeds(columns).map(move |x| [x, y])) {
        if tiles.get(seed).cover != Cover::Grain || !is_new(seed) {
            continue;
        }
        let (mut members, mut next) = (vec![seed], 0);
        while let Some(&at) = members.get(next) {
            let beside = within(around(at, 1, tiles)).filter(|other| other[0] == at[0] || other[1] == at[1]);
            members.extend(beside.filter(|&other| is_covered(other, tiles) && is_new(other)));
            next += 1;
        }
        let is_inner = |&at: &At| within(around(at, 1, tiles)).all(|other| is_covered(other, tiles));
        let inner = Vec::from_iter(members.iter().copied().filter(is_inner));
        if is_picture(&members, &inner, tiles) {
            let mut area = framed(members, &inner, tiles);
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

fn is_covered(at: At, tiles: &Tiles) -> bool {
    tiles.get(at).cover != Cover::Paper
}

fn is_picture(members: &[At], inner: &[At], tiles: &Tiles) -> bool {
    let hatched = members.iter().filter(|&&at| tiles.get(at).cover == Cover::Hatching).count();
    // Least squares, so that the tiles of most contrast decide.
    let [below, whole] = inner.iter().map(|&at| tiles.get(at)).fold([0.0; 2], |[below, whole], tile| {
        let range = tile.ground - tile.darkest;
        [below + range * (tile.ground - tile.median), whole + range * range]
    });
    let has_detail = |&&at: &&At| {
        let tile = tiles.get(at);
        tile.cover == Cover::Grain && tile.ground < STAINED * tiles.white && relief(at, tiles) > RELIEF * tiles.white
    };
    let fewest = FEWEST_DETAILS.0.max((FEWEST_DETAILS.1 * inner.len() as f32) as usize);
    inner.len() >= FEWEST_INNER
        && (hatched as f32) < MOST_HATCHING * members.len() as f32
        && below >= LEAST_BALANCE * whole
        && inner.iter().filter(has_detail).take(fewest).count() == fewest
}

fn relief(at: At, tiles: &Tiles) -> f32 {
    let mut grounds = Vec::from_iter(within(around(at, MEDIAN_REACH, tiles)).map(|other| tiles.get(other).ground));
    let middle = grounds.len() / 2;
    (tiles.get(at).ground - *grounds.select_nth_unstable_by(middle, f32::total_cmp).1).abs()
}

/// A picture's tiles with its rectangle. Thin bars that touch it, such as rules and dark borders, do not widen that.
fn framed(members: Vec<At>, inner: &[At], tiles: &Tiles) -> Area {
    let grain = members.iter().filter(|&&at| tiles.get(at).cover == Cover::Grain).map(|&at| around(at, 0, tiles));
    let mut bounds = inner.iter().map(|&at| around(at, 1, tiles)).chain(grain).reduce(union).unwrap_or_default();
    let is_tinted = |at: At| tiles.get(at).ground < TINTED * tiles.paper(at);
    let widened = |bounds: [usize; 4], side: usize| {
        let (mut wider, mut strip) = (bounds, bounds);
        wider[side] =
            if side < 2 { bounds[side].saturating_sub(1) } else { tiles.size[side % 2].min(bounds[side] + 1) };
        (strip[side], strip[side ^ 2]) = (wider[side], bounds[side]);
        (wider, strip)
    };
    while let Some((wider, _)) =
        (0..4).map(|side| widened(bounds, side)).find(|&(_, strip)| share(strip, is_tinted) > 0.5)
    {
        bounds = wider;
    }
    // The tiles on its edge are partly paper.
    bounds = (0..4).fold(bounds, |bounds, side| widened(bounds, side).0);

    let page = [0, 0, tiles.size[0], tiles.size[1]];
    let is_page =
        2 * count(bounds) > count(page) && share(page, |at| tiles.get(at).median >= TINTED * tiles.white) < LEAST_PAPER;
    if is_page { Area { bounds: page, tiles: within(page).collect() } } else { Area { bounds, tiles: members } }
}

/// The box of the tiles within a distance of one.
pub(super) fn around([x, y]: At, reach: usize, tiles: &Tiles) -> [usize; 4] {
    let [columns, rows] = tiles.size;
    [x.saturating_sub(reach), y.saturating_sub(reach), columns.min(x + reach + 1), rows.min(y + reach + 1)]
}

pub(super) fn within([left, top, right, bottom]: [usize; 4]) -> impl Iterator<Item = At> {
    (top..bottom).flat_map(move |y| (left..right).map(move |x| [x, y]))
}

fn count([left, top, right, bottom]: [usize; 4]) -> usize {
    (right - left) * (bottom - top)
}

fn share(bounds: [usize; 4], holds: impl Fn(At) -> bool) -> f32 {
    within(bounds).filter(|&at| holds(at)).count() as f32 / count(bounds).max(1) as f32
}

fn union(one: [usize; 4], other: [usize; 4]) -> [usize; 4] {
    std::array::from_fn(|side| if side < 2 { one[side].min(other[side]) } else { one[side].max(other[side]) })
}

fn overlap(one: [usize; 4], other: [usize; 4]) -> bool {
    (0..2).all(|axis| one[axis] < other[axis + 2] && other[axis] < one[axis + 2])
}
