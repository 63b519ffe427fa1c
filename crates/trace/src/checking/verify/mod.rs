//! The guarantees: each path, as rounded, keeps the bound, and no path meets itself or another.
//!
//! [`check`] measures each segment against the `bound`, and has `repair` mend those that fail. When all paths are
//! there, [`separate`] finds their `contacts`, and draws them nearer to their samples at those places.

mod area;
mod borrowed;
mod bound;
mod checked;
mod conics;
mod contacts;
mod repair;
mod rounding;
mod separation;
#[cfg(test)]
mod tests;

use inkcurve_core::Method;

pub(crate) use self::borrowed::Loan;
pub(crate) use self::checked::Checked;
pub(crate) use self::contacts::Arrangement;
pub(crate) use self::separation::separate;
use crate::fitting::outline::Ring;

/// Rounds of correcting a path's area and checking it again.
const AREA_ROUNDS: usize = 4;
/// Square pixels. A path that encloses less has collapsed or turned inside out.
const LEAST_AREA: f64 = 0.002;

/// Checks and mends each ring, and rounds it to a path.
pub(crate) fn check(mut rings: Vec<Ring>, method: Method) -> Vec<Checked> {
    rings.iter_mut().for_each(Ring::unsettle);
    finish(rings, method)
}

/// The path of a ring that keeps the bound as it is.
pub(crate) fn unmended(ring: Ring, method: Method) -> Option<Checked> {
    let subjects =
        (0..ring.len() as isize).map(|at| bound::Subject { ring: &ring, nodes: [ring.node(at), ring.node(at + 1)] });
    let distance = bound::check(subjects).into_iter().try_fold(0.0, |largest, own| Some(own.ok()?.max(largest)))?;
    encloses_ink(&ring).then(|| Checked::new(&ring, method, ring.edge.on_page(distance)))
}

fn encloses_ink(ring: &Ring) -> bool {
    ring.edge.winding.is_none_or(|sign| area::of(ring) * sign >= LEAST_AREA)
}

/// Like [`check`], but trusts the segments that are settled.
fn finish(mut rings: Vec<Ring>, method: Method) -> Vec<Checked> {
    let mut distances = vec![0.0; rings.len()];
    let mut all: Vec<&mut Ring> = rings.iter_mut().collect();
    repair::run(&mut all, &mut distances);
    for _ in 0..if method == Method::Area { AREA_ROUNDS } else { 0 } {
        if all.iter_mut().map(|ring| area::keep(ring)).filter(|&has_moved| has_moved).count() == 0 {
            break;
        }
        repair::run(&mut all, &mut distances);
    }
    let path = |(mut ring, distance): (Ring, f32)| {
        if !encloses_ink(&ring) {
            ring.nodes = repair::polygon(&ring.edge.samples);
        }
        Checked::new(&ring, method, ring.edge.on_page(distance))
    };
    rings.into_iter().zip(distances).map(path).collect()
}
