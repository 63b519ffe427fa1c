//! The guarantees: each path, as rounded, keeps the bound, and no path meets itself or another.
//!
//! [`check`] measures each segment against the `bound`, and has `repair` mend those that fail. When all paths are
//! there, [`separate`] finds their `contacts`, and draws them nearer to their samples at those places.

mod area;
mod borrowed;
mod bound;
mod checked;
mod clearance;
mod conics;
mod contacts;
mod repair;
mod rounding;
mod separation;
#[cfg(test)]
mod tests;

use inkcurve_core::Method;

pub(crate) use self::borrowed::{Breach, Loan};
pub(crate) use self::checked::Checked;
pub(crate) use self::contacts::Arrangement;
pub(crate) use self::separation::separate;
use crate::fitting::outline::Outline;

/// Rounds of correcting a path's area and checking it again.
const AREA_ROUNDS: usize = 4;
/// Square pixels. A path that encloses less has collapsed or turned inside out.
const LEAST_AREA: f64 = 0.002;

/// Checks and mends each outline.
pub(crate) fn check(mut outlines: Vec<Outline>, method: Method) -> Vec<Checked> {
    outlines.iter_mut().for_each(Outline::unsettle);
    finish(outlines, method)
}

/// The path of an outline that keeps the bound as it is.
pub(crate) fn unmended(outline: Outline) -> Option<Checked> {
    let subjects = (0..outline.len() as isize)
        .map(|at| bound::Subject { outline: &outline, nodes: [outline.node(at), outline.node(at + 1)] });
    let distance = bound::check(subjects).into_iter().try_fold(0.0, |largest, own| Some(own.ok()?.max(largest)))?;
    let distance = outline.edge.on_page(distance);
    encloses_ink(&outline).then(|| Checked::new(outline, distance))
}

fn encloses_ink(outline: &Outline) -> bool {
    outline.edge.winding.is_none_or(|sign| area::of(outline) * sign >= LEAST_AREA)
}

/// Like [`check`], but trusts the segments that are settled.
fn finish(mut outlines: Vec<Outline>, method: Method) -> Vec<Checked> {
    let mut distances = vec![0.0; outlines.len()];
    let mut all: Vec<&mut Outline> = outlines.iter_mut().collect();
    repair::run(&mut all, &mut distances);
    for _ in 0..if method == Method::Area { AREA_ROUNDS } else { 0 } {
        if all.iter_mut().map(|outline| area::keep(outline)).filter(|&has_moved| has_moved).count() == 0 {
            break;
        }
        repair::run(&mut all, &mut distances);
    }
    let path = |(mut outline, distance): (Outline, f32)| {
        if !encloses_ink(&outline) {
            outline.nodes = repair::polygon(&outline.edge.samples);
        }
        let distance = outline.edge.on_page(distance);
        Checked::new(outline, distance)
    };
    outlines.into_iter().zip(distances).map(path).collect()
}
