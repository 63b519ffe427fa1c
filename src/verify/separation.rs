//! Separates paths that cross, touch or have changed sides, by drawing them ever nearer to their samples there.

use std::collections::BTreeSet;

use kurbo::Point;
use rayon::prelude::*;

use super::contacts::{Contact, Detector};
use super::repair::{self, Repair};
use super::{Checked, Checker};
use crate::Method;
use crate::contour::Contours;
use crate::cost::{Cost, TIP_ALLOWANCE, Weights};
use crate::edge::{Edge, Sampler};
use crate::fit::kernel::{Problem, Room};
use crate::fit::node::{Kind, Node};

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
    contours: &Contours,
    sampler: &Sampler,
    weights: &Weights,
    method: Method,
) {
    let stray = sampler.tolerance + (TIP_ALLOWANCE + 0.5) * sampler.frame.enlargement();
    let mut detector = Detector::new(sampler.frame.page, stray);
    for round in 0.. {
        let contacts = detector.find(paths, contours);
        let by_path: Vec<&[Contact]> = contacts.chunk_by(|one, other| one.path == other.path).collect();
        let mend = |(checker, edge): &mut (Checker, Edge), contacts: &&[Contact]| {
            sampler.sample(&contours.get(contacts[0].path), edge);
            checker.mend(&paths[contacts[0].path], contacts, round, (edge, &Cost::new(edge, weights)), method)
        };
        let mended: Vec<Checked> = by_path.par_iter().map_init(Default::default, mend).collect();
        let mut can_change = false;
        for (contacts, new) in by_path.iter().zip(mended) {
            let old = &mut paths[contacts[0].path];
            can_change |= round < POLYGON_ROUND || new.path != old.path;
            detector.note(&old.path, &new.path, contacts);
            *old = new;
        }
        if !can_change {
            break;
        }
    }
}

impl Checker {
    /// Draws a path nearer to its samples where it is in contact: more so in each `round`.
    fn mend(
        &mut self,
        old: &Checked,
        contacts: &[Contact],
        round: usize,
        (edge, cost): (&Edge, &Cost),
        method: Method,
    ) -> Checked {
        let mut room = Room::new(cost.tolerance);
        let mut nodes: Vec<Node> = old.nodes(edge).collect();
        let inset = if round == 0 { inset_square_corners(&mut nodes, contacts, edge) } else { 0.0 };
        self.ring.set(nodes);
        self.ring
            .revisit(|segment| round < ROOMS.len() && contacts.binary_search_by_key(&segment, |at| at.segment).is_ok());
        for (contact, &left) in contacts.iter().zip(ROOMS.get(round).into_iter().cycle()) {
            self.narrow(&mut room, edge, contact, left);
        }
        let problem = Problem { samples: &edge.samples, room: &room, loss: &cost.loss };
        if round >= POLYGON_ROUND {
            self.ring.set(repair::polygon(&edge.samples));
        } else if round >= ROOMS.len() {
            pin(self.repair(edge, &problem), contacts);
        }
        let mut new = self.finish(edge, &problem, method);
        new.path.max_error = new.path.max_error.max(old.path.max_error).max(edge.on_page(inset as f32));
        new
    }

    /// Leaves the samples near a contact only `left` of room on its side.
    fn narrow(&self, room: &mut Room, edge: &Edge, &Contact { segment, at, .. }: &Contact, left: f32) {
        let (samples, at): (_, Option<Point>) = (&edge.samples, at.map(|at| edge.local(at)));
        let (first, count) = (self.ring.node(segment as isize).first, self.ring.count(samples, segment as isize));
        let own = (0..count).map(|offset| samples.after(first, offset));
        let distance = |index: usize| at.map_or(0.0, |at| samples.point(index).distance(at));
        let Some(nearest) = own.clone().min_by(|&a, &b| distance(a).total_cmp(&distance(b))) else { return };
        let way = samples.point(nearest + 1) - samples.point(samples.before(nearest));
        let side = at.map(|at| usize::from(way.cross(at - samples.point(nearest)) > 0.0));
        for (index, own_side) in own.flat_map(|index| [(index, 0), (index, 1)]) {
            let is_near =
                distance(index) <= distance(nearest) + CONTACT_REACH && side.is_none_or(|side| side == own_side);
            // A loose segment that is held in one place would only meet the other path in the next.
            room.narrow(samples, index, own_side, if is_near { left } else { LOOSEST_IN_CONTACT });
        }
    }
}

/// Where pixels meet only at a corner, so do outlines along their sides. Moves those corners apart, which keeps them
/// square. Returns the largest distance that a line has moved.
fn inset_square_corners(nodes: &mut [Node], contacts: &[Contact], edge: &Edge) -> f64 {
    if edge.tolerance < 2.0 * INSET || edge.square_corners().is_none() {
        return 0.0;
    }
    let ends =
        contacts.iter().flat_map(|contact| [0, 1].map(|end| ((contact.segment + end) % nodes.len(), contact.at)));
    let is_at = |index: usize, at: Point| nodes[index].at.distance(edge.local(at)) < AT_CORNER;
    let touching: BTreeSet<usize> =
        ends.filter(|&(index, at)| at.is_some_and(|at| is_at(index, at))).map(|end| end.0).collect();
    for &index in &touching {
        let node = &mut nodes[index];
        node.at += (node.leaving - node.arriving) * INSET;
    }
    if touching.is_empty() { 0.0 } else { INSET }
}

/// Replaces each segment in contact with lines through its samples.
fn pin(mut repair: Repair, contacts: &[Contact]) {
    let (samples, ring) = (&repair.edge.samples, &repair.ring);
    // Pinning renumbers the segments, so each is found again by its middle sample.
    let segments =
        contacts.iter().map(|contact| contact.segment as isize).filter(|&at| ring.node(at).kind != Kind::Exact);
    let mut middles: Vec<usize> =
        segments.map(|at| samples.after(ring.node(at).first, ring.count(samples, at) / 2)).collect();
    middles.dedup();
    for middle in middles {
        while samples.between(repair.ring.node(0).first, middle) >= repair.ring.count(samples, 0) {
            repair.ring.advance(1);
        }
        repair.pin();
    }
}
