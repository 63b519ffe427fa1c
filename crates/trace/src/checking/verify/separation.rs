//! Separates paths that cross, touch or have changed sides, by drawing them ever nearer to their samples there.

use std::collections::BTreeSet;

use inkcurve_core::Method;
use kurbo::Point;

use super::contacts::{Arrangement, Contact, Detector};
use super::{Checked, finish, repair};
use crate::edges::sampling::{Edge, Sampler};
use crate::fitting::cost::{Cost, TIP_ALLOWANCE, Weights};
use crate::fitting::outline::Outline;
use crate::fitting::solver::node::Node;

/// Pixels. How far toward a contact a path may still lie from its samples, in each of the first rounds.
/// Samples of different edges are a pixel apart, or 0.7 where ink meets diagonally.
const ROOMS: [f32; 3] = [0.3, 0.15, 0.05];
/// Until this round the segments in contact then follow their samples exactly. From it on, the whole path does.
const POLYGON_ROUND: usize = ROOMS.len() + 8;
/// Pixels. Samples at most this much farther from a contact than the nearest get less room too.
const CONTACT_REACH: f64 = 1.2;
/// Pixels. The most room that the rest of a segment in contact keeps.
const LOOSEST_IN_CONTACT: f32 = 2.0;

/// Pixels. How far a square corner steps back along each side, so that two that touched are clear of each other.
const INSET: f64 = 0.02;
/// Pixels. A contact this near to such a corner is at it.
const AT_CORNER: f64 = 0.25;

/// Mends paths until none is in contact. That ends: the last resort is polygons through the samples, which never are.
pub(crate) fn separate(
    paths: &mut [Checked],
    arrangement: &impl Arrangement,
    sampler: &Sampler,
    weights: &Weights,
    method: Method,
) {
    let stray = sampler.tolerance + (TIP_ALLOWANCE + 0.5) * sampler.frame.enlargement();
    let mut detector = Detector::new(sampler.frame.page, stray);
    for round in 0.. {
        let contacts = detector.find(paths, arrangement);
        let of_path = |path: u32| {
            let [first, end] = [path, path + 1].map(|path| contacts.partition_point(|at| at.path < path as usize));
            &contacts[first..end]
        };
        let in_contact = contacts.chunk_by(|one, other| one.path == other.path).map(|own| own[0].path as u32);
        let mended = sampler.in_batches(arrangement.contours(), in_contact.collect(), |indices, edges| {
            let old: Vec<_> = indices.iter().map(|&index| (&paths[index as usize], of_path(index))).collect();
            mend(&old, edges, round, weights, method)
        });
        let mut can_change = false;
        for (index, new) in mended {
            let old = &mut paths[index as usize];
            can_change |= round < POLYGON_ROUND || new.path(method) != old.path(method);
            detector.note(old, &new, of_path(index));
            *old = new;
        }
        if !can_change {
            break;
        }
    }
}

/// Draws paths nearer to their samples where they are in contact: more so in each `round`.
fn mend(
    old: &[(&Checked, &[Contact])],
    edges: &mut [Edge],
    round: usize,
    weights: &Weights,
    method: Method,
) -> Vec<Checked> {
    for (&(path, contacts), edge) in old.iter().zip(edges.iter_mut()) {
        for (contact, &left) in contacts.iter().zip(ROOMS.get(round).into_iter().cycle()) {
            narrow(edge, path.samples_of(contact.segment), contact.at, left);
        }
    }
    let costs: Vec<Cost> = edges.iter().map(|edge| Cost::new(edge, weights)).collect();
    let draft = |((&(path, contacts), edge), cost): ((&(&Checked, &[Contact]), _), _)| {
        let (mut outline, segments) = (path.outline(edge, cost), contacts.iter().map(|contact| contact.segment));
        let inset = if round == 0 { inset_square_corners(&mut outline.nodes, contacts, edge) } else { 0.0 };
        if round < ROOMS.len() {
            segments.for_each(|segment| outline.nodes[segment].is_settled = false);
        } else if round < POLYGON_ROUND {
            repair::pin(&mut outline, segments);
        } else if edge.ends.is_some() {
            outline.set_nodes(edge.border_corners().map(|(at, first)| Node::exact(at, first)).collect());
        } else {
            outline.nodes = repair::polygon(&edge.samples);
        }
        (outline, path.max_error.max(edge.on_page(inset as f32)))
    };
    let (outlines, errors): (Vec<Outline>, Vec<f32>) = old.iter().zip(edges.iter()).zip(&costs).map(draft).unzip();
    let mut mended = finish(outlines, method);
    mended.iter_mut().zip(errors).for_each(|(new, error)| new.max_error = new.max_error.max(error));
    mended
}

/// Leaves those of a segment's samples that are near a contact only `left` of room on its side.
fn narrow(edge: &mut Edge, [first, next]: [usize; 2], at: Option<Point>, left: f32) {
    let (at, samples): (Option<Point>, _) = (at.map(|at| edge.local(at)), &mut edge.samples);
    let own = (0..samples.between(first, next)).map(|offset| samples.after(first, offset));
    let own: Vec<(usize, f64)> =
        own.map(|index| (index, at.map_or(0.0, |at| samples.point(index).distance(at)))).collect();
    let Some(&(nearest, least)) = own.iter().min_by(|one, other| one.1.total_cmp(&other.1)) else { return };
    let way = samples.point(nearest + 1) - samples.point(samples.before(nearest));
    let side = at.map(|at| usize::from(way.cross(at - samples.point(nearest)) > 0.0));
    for ((index, distance), own_side) in own.into_iter().flat_map(|sample| [(sample, 0), (sample, 1)]) {
        let is_near = distance <= least + CONTACT_REACH && side.is_none_or(|side| side == own_side);
        // A loose segment that is held in one place would only meet the other path in the next.
        samples.narrow(index, own_side, if is_near { left } else { LOOSEST_IN_CONTACT });
    }
}

/// Where pixels meet only at a corner, so do outlines along their sides. Moves those corners apart, which keeps them
/// square. Returns the largest distance that a line has moved.
fn inset_square_corners(nodes: &mut [Node], contacts: &[Contact], edge: &Edge) -> f64 {
    if edge.tolerance < 2.0 * INSET || edge.ends.is_some() || edge.square_corners().is_none() {
        return 0.0;
    }
    let ends =
        contacts.iter().flat_map(|contact| [0, 1].map(|end| ((contact.segment + end) % nodes.len(), contact.at)));
    let is_at = |index: usize, at: Point| nodes[index].at.distance(edge.local(at)) < AT_CORNER;
    let touching: BTreeSet<usize> =
        ends.filter(|&(index, at)| at.is_some_and(|at| is_at(index, at))).map(|end| end.0).collect();
    let way = |from: usize, to: usize| (nodes[to % nodes.len()].at - nodes[from % nodes.len()].at).normalize();
    let inset = |&index: &usize| (index, (way(index, index + 1) - way(index + nodes.len() - 1, index)) * INSET);
    touching.iter().map(inset).collect::<Vec<_>>().into_iter().for_each(|(index, shift)| nodes[index].at += shift);
    if touching.is_empty() { 0.0 } else { INSET }
}
