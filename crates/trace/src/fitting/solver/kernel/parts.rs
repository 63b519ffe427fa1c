//! Cuts segments into short parts, and sorts those so that eight which share a vector are about equally long.

use inkcurve_core::vector::LANES;

use super::Segment;
use crate::edges::sampling::STRETCH;

/// Some consecutive samples of a segment.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Part {
    /// The segment's index.
    pub segment: u32,
    /// The number of its samples that come before the part, and that are in it.
    pub skipped: u32,
    pub count: u32,
}

/// The parts of cubics, then those of lines. The longest come first, and a segment's parts are in their order.
pub(crate) struct Parts {
    all: Vec<Part>,
    curved: usize,
}

impl Parts {
    /// Each part but a segment's first repeats `overlap` samples of the one before.
    pub fn of(segments: &[Segment], overlap: usize) -> Self {
        let stride = STRETCH - overlap;
        let bucket = |segment: &Segment, count: usize| usize::from(segment.straight) * (STRETCH + 1) + STRETCH - count;
        // The number of parts before the last, which are full, and the length of the last.
        let cut = |segment: &Segment| {
            let full = if segment.count > STRETCH { (segment.count - overlap - 1) / stride } else { 0 };
            (full, segment.count - full * stride)
        };
        let mut next = [0; 2 * (STRETCH + 1)];
        for segment in segments {
            let (full, rest) = cut(segment);
            next[bucket(segment, STRETCH)] += full;
            next[bucket(segment, rest)] += usize::from(rest > 0);
        }
        let total = next.iter_mut().fold(0, |start, size| start + std::mem::replace(size, start));
        let (mut all, curved) = (vec![Part::default(); total], next[STRETCH]);
        for (index, segment) in (0..).zip(segments).filter(|(_, segment)| segment.count > 0) {
            let (full, rest) = cut(segment);
            let mut add = |number: usize, count: usize| {
                let place = &mut next[bucket(segment, count)];
                all[*place] = Part { segment: index, skipped: (number * stride) as u32, count: count as u32 };
                *place += 1;
            };
            (0..full).for_each(|number| add(number, STRETCH));
            add(full, rest);
        }
        Self { all, curved }
    }

    /// The parts of lines or of cubics, eight at a time.
    pub fn groups(&self, straight: bool) -> std::slice::Chunks<'_, Part> {
        let (curved, lines) = self.all.split_at(self.curved);
        if straight { lines } else { curved }.chunks(LANES)
    }
}
