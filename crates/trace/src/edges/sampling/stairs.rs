//! The treads and risers of a 1-bit edge.

use crate::edges::contour::Step;

/// Pixels. A shorter tread before a corner is part of its rounding, and not of a slope.
pub(super) const SHORTEST_CUT: u32 = 4;

/// A longest stretch of equal steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tread {
    pub step: Step,
    pub length: u32,
}

impl Tread {
    /// The pixel corner at which it ends.
    #[inline(always)]
    pub fn end(self, start: [i32; 2]) -> [i32; 2] {
        [0, 1].map(|axis| start[axis] + self.step.offset()[axis] * self.length as i32)
    }
}

pub(super) fn treads(steps: &[Step], treads: &mut Vec<Tread>) {
    let Some(&first) = steps.first() else { return treads.clear() };
    // Without a branch, which on a ragged edge would be mispredicted at every other step.
    treads.resize(steps.len(), Tread { step: first, length: 0 });
    let (mut last, mut own) = (0, Tread { step: first, length: 0 });
    for &step in steps {
        let is_new = step != own.step;
        (last, own) = (last + usize::from(is_new), Tread { step, length: own.length * u32::from(!is_new) + 1 });
        treads[last] = own;
    }
    treads.truncate(last + 1);
}

/// The way in which a tread goes on at one end after a riser of one pixel.
#[derive(Clone, Copy)]
pub(super) struct Riser {
    /// 1 if the next tread lies toward the ink, else -1.
    pub side: f32,
    /// The next tread's length, or more if a corner cut it short.
    pub reach: f32,
}

/// The riser after (or before) the tread at `index`.
#[inline(always)]
pub(super) fn riser(treads: &[Tread], index: usize, forward: bool) -> Option<Riser> {
    let count = treads.len();
    let at = |distance: usize| {
        let place = if forward { index + distance } else { index + count - distance };
        treads[if place >= count { place - count } else { place }]
    };
    let (own, riser, next) = (treads[index], at(1), at(2));
    if riser.length != 1 || next.step != own.step {
        return None;
    }
    let side = if (riser.step == own.step.turned(1)) == forward { 1.0 } else { -1.0 };
    let is_cut_short = next.length >= SHORTEST_CUT && at(3).length > 1;
    Some(Riser { side, reach: if is_cut_short { next.length.max(own.length) } else { next.length } as f32 })
}

/// If a tread is part of a slope, the side toward which the edge has moved by its end: 1 for the ink's, else -1.
pub(super) fn slope(treads: &[Tread], index: usize) -> Option<f32> {
    let (before, after) = riser(treads, index, false).zip(riser(treads, index, true))?;
    // Much shorter neighbours make it a level line between two curves.
    (before.side != after.side && 2.0 * before.reach.min(after.reach) >= treads[index].length as f32)
        .then_some(after.side)
}

/// Counts the crests that are much shorter than a tread beside them: the flicker of a noisy edge near a row of pixel
/// centres. A clean edge has next to none.
pub(super) fn flicker(treads: &[Tread]) -> usize {
    let is_flicker = |&index: &usize| match [riser(treads, index, false), riser(treads, index, true)] {
        [Some(a), Some(b)] => a.side == b.side && a.reach.max(b.reach) >= 2.0 * treads[index].length as f32 + 1.0,
        _ => false,
    };
    (0..treads.len()).filter(is_flicker).count()
}
