//! Closed loops of pixel sides, nested as objects and holes.

mod follow;
mod scan;
#[cfg(test)]
mod tests;

use kurbo::Vec2;

pub(crate) use self::follow::Arrival;
use self::follow::walk;
pub(crate) use self::scan::find;

/// A move along one pixel side, with ink on the right as seen on the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Step(u8);

impl Step {
    pub const EAST: Self = Self(0);
    const SOUTH: Self = Self(1);
    /// Clockwise as seen on the page.
    pub const ALL: [Self; 4] = [Self(0), Self(1), Self(2), Self(3)];

    /// Its place in [`ALL`](Self::ALL).
    pub fn index(self) -> usize {
        self.0.into()
    }

    #[inline]
    pub fn offset(self) -> [i32; 2] {
        static OFFSETS: [[i32; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];
        OFFSETS[usize::from(self.0 & 3)]
    }

    #[inline]
    pub fn is_upright(self) -> bool {
        self.0 & 1 == 1
    }

    /// This step after some quarter turns toward the ink.
    #[inline]
    pub fn turned(self, quarters: u8) -> Self {
        Self((self.0 + quarters) & 3)
    }

    /// The pixels on the ink's and on the paper's side of this step when it leaves `corner`.
    #[inline]
    pub fn sides(self, [x, y]: [i32; 2]) -> [[i32; 2]; 2] {
        const AROUND: [[i32; 2]; 4] = [[0, 0], [-1, 0], [-1, -1], [0, -1]];
        [self, self.turned(3)].map(|step| AROUND[usize::from(step.0 & 3)]).map(|[dx, dy]| [x + dx, y + dy])
    }
}

/// One closed loop of pixel sides, or an open border between two regions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contour<'a> {
    /// The pixel corner that the first step leaves. In a loop, the last step arrives there from another direction.
    pub start: [i32; 2],
    pub steps: &'a [Step],
    /// The pixels enclosed: positive for the outside of an object, negative for a hole. For an open border,
    /// what it adds to a loop's.
    pub area: i64,
    /// The index of the object that it bounds.
    pub object: usize,
}

impl<'a> Contour<'a> {
    /// Pixels. Twice the area over the perimeter: the width of a stroke, or the radius of a disc.
    pub fn stroke_width(&self) -> f64 {
        2.0 * self.area.abs() as f64 / self.steps.len() as f64
    }

    /// The pixel corner at which the last step arrives.
    pub fn end(&self) -> [i32; 2] {
        self.steps.iter().map(|step| step.offset()).fold(self.start, |[x, y], [dx, dy]| [x + dx, y + dy])
    }

    /// Each step with the pixel corner that it leaves.
    pub fn walk(&self) -> impl ExactSizeIterator<Item = ([i32; 2], Step)> + use<'a> {
        let mut at = self.start;
        self.steps.iter().map(move |&step| {
            let (from, [dx, dy]) = (at, step.offset());
            at = [from[0] + dx, from[1] + dy];
            (from, step)
        })
    }
}

/// What an open border has beyond its steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OpenEnds {
    /// Pixels. From its first and from its last pixel corner to the junction there.
    pub shifts: [Vec2; 2],
    /// Pixels. That of the thinner piece beside it.
    pub stroke_width: f64,
    /// Whether it is drawn along the pixels' sides.
    pub is_square: bool,
}

/// All contours of a page. Those of ink are ordered by their first pixel, so an object's outside comes before its
/// holes.
#[derive(Default)]
pub(crate) struct Contours {
    steps: Vec<Step>,
    entries: Vec<Entry>,
    objects: usize,
    /// For each of the first contours, which are open. Ink has none.
    pub open: Vec<OpenEnds>,
}

struct Entry {
    start: [i32; 2],
    steps: std::ops::Range<usize>,
    area: i64,
    object: usize,
}

impl Contours {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn object_count(&self) -> usize {
        self.objects
    }

    pub fn sample_count(&self) -> usize {
        self.steps.len()
    }

    pub fn get(&self, index: usize) -> Contour<'_> {
        let Entry { start, ref steps, area, object } = self.entries[index];
        Contour { start, steps: &self.steps[steps.clone()], area, object }
    }

    /// Adds the contour of a [`walk`].
    pub fn push(
        &mut self,
        start: [i32; 2],
        step: Step,
        object: usize,
        ahead: impl FnMut([i32; 2], Step) -> Option<[bool; 2]>,
    ) -> Arrival {
        let first = self.steps.len();
        let arrival = walk(start, step, &mut self.steps, ahead);
        self.entries.push(Entry { start, steps: first..self.steps.len(), area: arrival.area, object });
        arrival
    }

    pub fn iter(&self) -> impl Iterator<Item = Contour<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}
