//! Finds where paths cross or touch, or have changed sides.
//!
//! Segments are dealt into bands of rows, and each band is swept from left to right, so the time is linear in the
//! length of the paths. After the first look, only the places that were mended are looked at again.

mod arrangement;
mod band;

use inkcurve_core::drawing::GRID;
use kurbo::Point;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub(crate) use self::arrangement::Arrangement;
use self::band::{Band, Buffers, MARGIN};
use super::Checked;
use super::rounding::bounds;

/// Grid steps. The height of a band, and the width of its cells: about a line of print, so that a sweep meets few
/// pieces at a time.
const CELL: i32 = 3200;

/// A segment that has to keep nearer to its samples: around a place, or all along.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact {
    pub path: usize,
    pub segment: usize,
    pub at: Option<Point>,
}

/// Finds contacts, and knows which parts of the page are still to be searched.
pub(super) struct Detector {
    columns: usize,
    /// Grid steps.
    height: i32,
    /// The cells in which paths may meet.
    cells: Vec<bool>,
    /// The bands in which a path may be on the wrong side of another.
    unsure: Vec<bool>,
    /// Grid steps. A path that has passed over another lies within this of it.
    reach: i32,
}

impl Detector {
    /// `stray` is the farthest, in pixels, that a path can lie from its samples.
    pub fn new(size: [u32; 2], stray: f64) -> Self {
        let [columns, bands] = size.map(|side| (side as usize * GRID as usize).div_ceil(CELL as usize));
        Self {
            columns,
            height: size[1] as i32 * GRID as i32,
            cells: vec![true; columns * bands],
            unsure: vec![true; bands],
            reach: (2.0 * stray.min(size[0].max(size[1]).into()) * GRID) as i32,
        }
    }

    /// The contacts, sorted by path and segment. None means that the page is in order.
    pub fn find(&mut self, paths: &[Checked], arrangement: &impl Arrangement) -> Vec<Contact> {
        let is_first = !self.cells.contains(&false);
        let mut contacts = self.search(paths, arrangement, is_first);
        for (path, own) in paths.iter().enumerate() {
            contacts.extend(own.tangles().map(|(segment, at)| Contact { path, segment, at: Some(at) }));
        }
        contacts.extend(arrangement.disorder(paths));
        if contacts.is_empty() && self.unsure.contains(&true) {
            contacts = self.search(paths, arrangement, true);
        }
        contacts.sort_by_key(|contact| (contact.path, contact.segment));
        contacts
    }

    /// Marks where a path has changed, or was in contact, for another look.
    pub fn note(&mut self, old: &Checked, new: &Checked, contacts: &[Contact]) {
        let mut harmless: FxHashSet<_> = (0..old.len()).map(|segment| old.control_points(segment)).collect();
        for contact in contacts {
            harmless.remove(&old.control_points(contact.segment));
        }
        for points in
            (0..new.len()).map(|segment| new.control_points(segment)).filter(|points| !harmless.contains(points))
        {
            let [left, right, top, bottom] = bounds(points);
            let columns = self.columns_of(left, right);
            for band in self.bands_of(top, bottom) {
                self.cells[band * self.columns..][columns.clone()].fill(true);
            }
            // The old segment lay within reach, and so does whatever was passed over.
            let bands = self.bands_of(top.saturating_sub(self.reach), bottom.saturating_add(self.reach));
            self.unsure[bands].fill(true);
        }
    }

    /// Looks for meetings in the marked cells. With `sides`, it also checks the unsure bands that have none.
    fn search(&mut self, paths: &[Checked], arrangement: &impl Arrangement, sides: bool) -> Vec<Contact> {
        let mut members = vec![(Vec::new(), Vec::new()); self.unsure.len()];
        let is_due = |band: usize, left: i32, right: i32| {
            sides && self.unsure[band]
                || self.cells[band * self.columns..][self.columns_of(left, right)].contains(&true)
        };
        let (looks, may_see) = (arrangement.lookers(paths), arrangement.sights());
        for (index, own) in (0_u32..).zip(paths) {
            let ([left, right, top, bottom], leftmost) = (own.bounds(), own.leftmost());
            let bands = self.bands_of(top, bottom);
            if !bands.clone().any(|band| is_due(band, left, right)) {
                continue;
            }
            if looks(index as usize) {
                members[self.bands_of(leftmost[1] + MARGIN, leftmost[1] + MARGIN).start].1.push(index);
            }
            if bands.len() <= 2 {
                members[bands].iter_mut().for_each(|band| band.0.push((index, 0..own.len() as u32)));
                continue;
            }
            for segment in 0..own.len() {
                let [left, right, top, bottom] = bounds(own.control_points(segment));
                for band in self.bands_of(top, bottom).filter(|&band| is_due(band, left, right)) {
                    members[band].0.push((index, segment as u32..segment as u32 + 1));
                }
            }
        }
        let bands = members.par_iter().zip(self.cells.par_chunks_mut(self.columns)).zip(&mut self.unsure).enumerate();
        let found = bands.map_init(Buffers::default, |pieces, (index, (((segments, leftmost), cells), unsure))| {
            let band =
                Band::new(paths, segments, index as i32 * CELL..self.height.min((index as i32 + 1) * CELL), pieces);
            let mut contacts = if cells.contains(&true) { band.meetings() } else { Vec::new() };
            // Which side a path is on means nothing while it crosses another.
            if sides && *unsure && contacts.is_empty() {
                let misplaced = leftmost
                    .iter()
                    .filter(|&&path| !may_see(path as usize, band.look_left(path as usize, arrangement)));
                contacts.extend(misplaced.flat_map(|&path| band.around(path as usize, self.reach)));
                *unsure = !contacts.is_empty();
            }
            cells.fill(false);
            contacts
        });
        found.flatten_iter().collect()
    }

    fn columns_of(&self, left: i32, right: i32) -> std::ops::Range<usize> {
        cells_of(left, right, self.columns)
    }

    fn bands_of(&self, top: i32, bottom: i32) -> std::ops::Range<usize> {
        cells_of(top, bottom, self.unsure.len())
    }
}

fn cells_of(low: i32, high: i32, count: usize) -> std::ops::Range<usize> {
    let cell = |value: i32| ((value.max(0) / CELL) as usize).min(count - 1);
    cell(low.saturating_sub(MARGIN))..cell(high.saturating_add(MARGIN)) + 1
}
