//! Whether the pixels' own sides are the true outline: no tread is a stair of a slope or a curve.

use super::stairs::{self, Tread};
use crate::edges::contour::Step;

/// Pixels, on a clean and on a rough page. A shorter side is more likely a stair of a slope or a curve.
const SHORTEST_SIDE: [u32; 2] = [3, 5];
/// Samples. On a rough page a smaller rectangle is a dot that happens to fill its box.
const SMALLEST_ROUGH_RECTANGLE: u32 = 40;
/// The roughness from which a page counts as rough.
const ROUGH: f32 = 0.5;

pub(super) fn is_square_loop(treads: &[Tread], roughness: f32) -> bool {
    let is_rough = roughness >= ROUGH;
    let is_large = || treads.iter().map(|tread| tread.length).sum::<u32>() >= SMALLEST_ROUGH_RECTANGLE;
    treads.len() == 4 && (!is_rough || is_large()) || are_sides(treads, true, SHORTEST_SIDE[usize::from(is_rough)])
}

/// For an open border between regions, whose labels have no noise.
pub(crate) fn is_square_border(steps: &[Step]) -> bool {
    let mut treads = Vec::new();
    stairs::treads(steps, &mut treads);
    treads.len() == 1 || are_sides(&treads, false, SHORTEST_SIDE[0])
}

fn are_sides(treads: &[Tread], is_closed: bool, shortest: u32) -> bool {
    let count = treads.len();
    (0..count).all(|index| {
        let [before, own, after] = [count - 1, 0, 1].map(|offset| treads[(index + offset) % count]);
        let has_neighbours = is_closed || (1..count - 1).contains(&index);
        // The end of a thin rule is short, but no stair: the edge turns back there.
        own.length >= shortest
            || has_neighbours && before.step != after.step && before.length.min(after.length) > shortest * own.length
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each tread as its quarter turns from east, and its length.
    fn is_square(treads: &[(usize, usize)]) -> bool {
        is_square_border(&Vec::from_iter(treads.iter().flat_map(|&(way, length)| vec![Step::ALL[way]; length])))
    }

    #[test]
    fn a_short_tread_is_a_side_only_at_the_end_of_a_strip() {
        assert!(is_square(&[(0, 1)]) && is_square(&[(0, 3), (1, 3), (0, 3)]) && is_square(&[(0, 4), (1, 1), (2, 4)]));
        assert!(!is_square(&[(0, 4), (1, 1), (0, 4)]) && !is_square(&[(0, 3), (1, 1), (2, 4)]));
        // An open border's last tread does not lie beside its first.
        assert!(!is_square(&[(1, 1), (2, 9), (3, 9), (0, 9)]));
    }
}
