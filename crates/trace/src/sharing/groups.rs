//! Sorts shapes into groups that may be copies of one shape. Look-alikes are told apart later.
//!
//! Shapes come in order of size, and each joins the nearest of the groups that are about as large, or starts one.

use std::collections::VecDeque;

use super::shapes::{Shape, Shapes};
use super::signature::{Sides, Signature};

/// Pixels. By how much a copy's spread along an axis, or its radius, may differ from its group's.
const SPREADS: f32 = 0.6;
/// Pixels. The largest distance of a signature from its group's. Ragged copies keep it, and most other letters do not.
const LIKENESS: f32 = 0.45;
/// The most groups that a shape is compared with, which keeps the time linear. A page of Chinese has about as many
/// characters of one size.
const MOST_OPEN: usize = 512;

/// With the means of its members.
struct Group<'a> {
    spread: [f32; 2],
    radius: f32,
    holes: usize,
    signature: Box<Signature>,
    members: Vec<(&'a Shape, Signature)>,
}

/// The groups of at least so many shapes, the largest first. In each, the most typical shape comes first.
pub(super) fn of<'a>(shapes: &'a Shapes, fewest: usize) -> Vec<Vec<&'a Shape>> {
    let mut sides = Sides::default();
    let mut by_size: Vec<&Shape> = shapes.all.iter().collect();
    by_size.sort_by_key(|shape| (shape.moments.holes, shape.moments.radius.to_bits()));
    let (mut open, mut groups) = (VecDeque::<Group>::new(), Vec::new());
    let mut close = |Group { mut members, signature: mean, .. }: Group<'a>| {
        if members.len() >= fewest {
            members.sort_by_cached_key(|(_, own)| own.squared_distance(&mean).to_bits());
            groups.push(Vec::from_iter(members.into_iter().map(|(shape, _)| shape)));
        }
    };
    for shape in by_size {
        let (size, own) = (shape.moments, Signature::of(sides.read(shapes.contours(shape)), &shape.moments));
        let is_past = |group: &Group| group.holes < size.holes || group.radius < size.radius - SPREADS;
        while open.len() >= MOST_OPEN || open.front().is_some_and(is_past) {
            open.pop_front().into_iter().for_each(&mut close);
        }
        let is_as_large =
            |group: &&mut Group| (0..2).all(|axis| (group.spread[axis] - size.spread[axis]).abs() < SPREADS);
        let distances =
            open.iter_mut().filter(is_as_large).map(|group| (group.signature.squared_distance(&own), group));
        match distances.filter(|own| own.0 < LIKENESS * LIKENESS).min_by_key(|own| own.0.to_bits()) {
            Some((_, group)) => {
                let share = ((group.members.len() + 1) as f32).recip();
                group.signature.approach(&own, share);
                group.members.push((shape, own));
                group.radius += share * (size.radius - group.radius);
                (0..2).for_each(|axis| group.spread[axis] += share * (size.spread[axis] - group.spread[axis]));
            }
            None => {
                let (spread, radius, holes) = (size.spread, size.radius, size.holes);
                open.push_back(Group {
                    spread,
                    radius,
                    holes,
                    signature: Box::new(own.clone()),
                    members: vec![(shape, own)],
                });
            }
        }
    }
    open.into_iter().for_each(close);
    groups.sort_by_key(|members| std::cmp::Reverse(members.len()));
    groups
}
