//! Sorts shapes into groups that may be copies of one shape. Look-alikes are told apart later.
//!
//! Shapes come in order of size, and each joins the nearest of the groups that are about as large, or starts one.

use std::collections::VecDeque;

use super::shapes::{Shape, Shapes};
use super::signature::{Moments, Sides, Signature};

/// Pixels. By how much a copy's spread along an axis, or its radius, may differ from its group's.
const SPREADS: f32 = 0.6;
/// Pixels. The largest distance of a signature from its group's. Ragged copies keep it, and most other letters do not.
const LIKENESS: f32 = 0.45;
/// The most groups that a shape is compared with, which keeps the time linear. A page of Chinese has about as many
/// characters of one size.
const MOST_OPEN: usize = 512;

/// The size and the signature of a shape, or their means over a group.
#[derive(Clone)]
pub(super) struct Look {
    spread: [f32; 2],
    radius: f32,
    holes: usize,
    signature: Signature,
}

impl Look {
    /// The squared distance between the two, if they may be of one shape.
    #[inline]
    pub fn distance(&self, other: &Self) -> Option<f32> {
        let is_as_large = |axis: usize| (self.spread[axis] - other.spread[axis]).abs() < SPREADS;
        (is_as_large(0) && is_as_large(1) && self.holes == other.holes)
            .then(|| self.signature.squared_distance(&other.signature))
            .filter(|&distance| distance < LIKENESS * LIKENESS)
    }

    /// Moves it a share of the way to another.
    fn approach(&mut self, other: &Self, share: f32) {
        self.signature.approach(&other.signature, share);
        self.radius += share * (other.radius - self.radius);
        (0..2).for_each(|axis| self.spread[axis] += share * (other.spread[axis] - self.spread[axis]));
    }
}

pub(super) struct Group<'a> {
    pub look: Look,
    /// The most typical comes first.
    pub members: Vec<&'a Shape>,
}

/// A group that may still grow, with the signature of each member.
type Open<'a> = (Look, Vec<(&'a Shape, Signature)>);

/// The groups of at least so many shapes, the largest first.
pub(super) fn of<'a>(shapes: &'a Shapes, fewest: usize) -> Vec<Group<'a>> {
    let mut sides = Sides::default();
    let mut by_size: Vec<&Shape> = shapes.all.iter().collect();
    by_size.sort_by_key(|shape| (shape.moments.holes, shape.moments.radius.to_bits()));
    let (mut open, mut groups) = (VecDeque::<Open>::new(), Vec::new());
    let mut close = |(look, mut members): Open<'a>| {
        if members.len() >= fewest {
            members.sort_by_cached_key(|(_, own)| own.squared_distance(&look.signature).to_bits());
            groups.push(Group { look, members: members.iter().map(|&(shape, _)| shape).collect() });
        }
    };
    for shape in by_size {
        let Moments { spread, radius, holes, .. } = shape.moments;
        let signature = Signature::of(sides.read(shapes.contours(shape)), &shape.moments);
        let own = Look { spread, radius, holes, signature };
        let is_past = |(look, _): &Open| look.holes < holes || look.radius < radius - SPREADS;
        while open.len() >= MOST_OPEN || open.front().is_some_and(is_past) {
            open.pop_front().into_iter().for_each(&mut close);
        }
        let near = open.iter_mut().filter_map(|group| Some((group.0.distance(&own)?, group)));
        match near.min_by_key(|own| own.0.to_bits()) {
            Some((_, (look, members))) => {
                look.approach(&own, ((members.len() + 1) as f32).recip());
                members.push((shape, own.signature));
            }
            None => open.push_back((own.clone(), vec![(shape, own.signature)])),
        }
    }
    open.into_iter().for_each(close);
    groups.sort_by_key(|group| std::cmp::Reverse(group.members.len()));
    groups
}
