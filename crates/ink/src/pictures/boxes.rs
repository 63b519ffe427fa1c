//! Places and boxes on a grid.

use inkcurve_core::bitmap::Bitmap;

/// A column and a row.
pub(super) type At = [usize; 2];
/// Left, top, right and bottom. The last two lie outside.
pub(super) type Bounds = [usize; 4];

pub(super) fn has(set: &Bitmap, [x, y]: At) -> bool {
    set.get(x as i32, y as i32)
}

/// The places within a distance of one, on a grid of some size.
pub(super) fn around([x, y]: At, reach: usize, [columns, rows]: [usize; 2]) -> Bounds {
    [x.saturating_sub(reach), y.saturating_sub(reach), columns.min(x + reach + 1), rows.min(y + reach + 1)]
}

/// A box with one side moved out by one, and the strip that it gains. That is empty at the grid's edge.
pub(super) fn widened(bounds: Bounds, side: usize, size: [usize; 2]) -> (Bounds, Bounds) {
    let (mut wider, mut strip) = (bounds, bounds);
    wider[side] = if side < 2 { bounds[side].saturating_sub(1) } else { size[side % 2].min(bounds[side] + 1) };
    (strip[side], strip[side ^ 2]) = (wider[side], bounds[side]);
    (wider, strip)
}

pub(super) fn within([left, top, right, bottom]: Bounds) -> impl Iterator<Item = At> {
    (top..bottom).flat_map(move |y| (left..right).map(move |x| [x, y]))
}

pub(super) fn count([left, top, right, bottom]: Bounds) -> usize {
    (right - left) * (bottom - top)
}

/// 0 for an empty box.
pub(super) fn share(bounds: Bounds, holds: impl Fn(At) -> bool) -> f32 {
    within(bounds).filter(|&at| holds(at)).count() as f32 / count(bounds).max(1) as f32
}

pub(super) fn union(one: Bounds, other: Bounds) -> Bounds {
    std::array::from_fn(|side| if side < 2 { one[side].min(other[side]) } else { one[side].max(other[side]) })
}

pub(super) fn overlap(one: Bounds, other: Bounds) -> bool {
    (0..2).all(|axis| one[axis] < other[axis + 2] && other[axis] < one[axis + 2])
}
