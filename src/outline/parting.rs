//! Parts paths that cross, touch or have changed sides, by drawing them ever nearer to their samples there.

use kurbo::Vec2;
use rayon::prelude::*;

use super::contacts::{Contact, Watch};
use super::fitted::Fitted;
use super::fitter::{Fitter, Setting};
use super::model::TIP_ALLOWANCE;
use super::repair::Repair;
use super::ring::Ring;
use crate::contour::{Contour, Contours};
use crate::fit::chain::Samples;

/// Pixels. How far toward a contact a path may still lie from its samples, in each of the first rounds.
/// Samples of different edges are a pixel apart, or 0.7 where ink meets diagonally.
const ROOMS: [f32; 3] = [0.3, 0.15, 0.05];
/// Rounds after those in which the segments in contact follow their samples exactly.
const PINNING_ROUNDS: usize = 8;
/// Pixels. Samples at most this much farther from a contact than the nearest get less room too.
const CONTACT_REACH: f64 = 1.2;
/// Pixels. The most room that the rest of a segment in contact keeps.
const LOOSEST_IN_CONTACT: f32 = 2.0;

pub(super) enum Remedy {
    Narrow(f32),
    Pin,
    /// The whole path follows its samples.
    Polygon,
}

pub(super) fn remedy(round: usize) -> Remedy {
    match ROOMS.get(round) {
        Some(&room) => Remedy::Narrow(room),
        None if round < ROOMS.len() + PINNING_ROUNDS => Remedy::Pin,
        None => Remedy::Polygon,
    }
}

/// Mends paths until none is in contact. That ends: the last resort is polygons through the samples, which never are.
pub(super) fn part(paths: &mut [Fitted], contours: &Contours, setting: &Setting) {
    let mut watch = Watch::new(setting.size, setting.options.tolerance + TIP_ALLOWANCE);
    for round in 0.. {
        let contacts = watch.find(paths, contours);
        let by_path: Vec<&[Contact]> = contacts.chunk_by(|one, other| one.path == other.path).collect();
        let mend = |fitter: &mut Fitter, contacts: &&[Contact]| {
            let index = contacts[0].path;
            (index, fitter.mend(&contours.get(index), &paths[index], contacts, round))
        };
        let mended: Vec<(usize, Fitted)> = by_path.par_iter().map_init(|| Fitter::new(setting), mend).collect();
        let mut can_change = false;
        for (contacts, (index, fitted)) in by_path.iter().zip(mended) {
            can_change |= !matches!(remedy(round), Remedy::Polygon) || fitted.path != paths[index].path;
            watch.note(&paths[index].path, &fitted.path, contacts);
            paths[index] = fitted;
        }
        if !can_change {
            break;
        }
    }
}

/// Narrows the room of the samples near each contact, on its side, and unsettles their segment.
pub(super) fn narrow(ring: &mut Ring, samples: &mut Samples, contour: &Contour, contacts: &[Contact], room: f32) {
    let origin = Vec2::new(contour.start[0].into(), contour.start[1].into());
    for &Contact { segment, at, .. } in contacts {
        let (first, end, at) =
            (ring.nodes[segment].first, ring.node(segment as isize + 1).first, at.map(|at| at - origin));
        let own = (0..samples.between(first, end)).map(|offset| samples.after(first, offset));
        let own: Vec<(usize, f64)> =
            own.map(|index| (index, at.map_or(0.0, |at| samples.point(index).distance(at)))).collect();
        let Some(&(nearest, least)) = own.iter().min_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
        let way = samples.point(nearest + 1) - samples.point(samples.before(nearest));
        let sides = at.map_or(0..2, |at| if way.cross(at - samples.point(nearest)) > 0.0 { 1..2 } else { 0..1 });
        // A loose segment that is held in one place would only meet the other path in the next.
        for &(index, _) in &own {
            samples.room.iter_mut().for_each(|side| side[index] = side[index].min(LOOSEST_IN_CONTACT));
        }
        for (index, _) in own.into_iter().filter(|&(_, distance)| distance <= least + CONTACT_REACH) {
            samples.room[sides.clone()].iter_mut().for_each(|side| side[index] = side[index].min(room));
        }
        ring.nodes[segment].settled = false;
    }
    samples.close();
}

/// Replaces each segment in contact with lines through its samples.
pub(super) fn pin(mut repair: Repair, contacts: &[Contact]) {
    let samples = &repair.edge.samples;
    // Pinning renumbers the segments, so each is found again by its middle sample.
    let segments = contacts.iter().map(|contact| contact.segment as isize).filter(|&at| !repair.ring.node(at).exact);
    let mut middles: Vec<usize> =
        segments.map(|at| samples.after(repair.ring.node(at).first, repair.ring.count(samples, at) / 2)).collect();
    middles.dedup();
    for middle in middles {
        while samples.between(repair.ring.node(0).first, middle) >= repair.ring.count(samples, 0) {
            repair.ring.nodes.rotate_left(1);
        }
        repair.pin();
    }
}
