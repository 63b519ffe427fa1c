//! How the paths of a page must lie to each other, beyond not meeting.

use kurbo::{ParamCurveArea, Point, Vec2};

use super::Contact;
use crate::checking::verify::Checked;
use crate::edges::contour::{Contours, Step};
use crate::regions::{Graph, Junction, Side};

/// Radians. The least angle between two borders at a junction: more than rounding turns a handle of half a pixel.
const LEAST_ANGLE: f64 = 0.03;
/// The share of its pixels' area that a ring keeps, so that no small region shrinks to a sliver.
const LEAST_AREA_SHARE: f64 = 0.7;

/// The outlines of ink, or the borders of regions.
pub(crate) trait Arrangement: Sync {
    /// Pixels. How far below a path's leftmost point it looks to the left.
    const LOOK_OFFSET: f64;

    /// What each path is fitted to.
    fn contours(&self) -> &Contours;

    /// A number that a path shares with those that junctions connect it to.
    fn component(&self, path: usize) -> usize;

    /// Tells whether a path looks to the left for its component.
    fn lookers(&self, paths: &[Checked]) -> impl Fn(usize) -> bool;

    /// Tells whether a path that looks to the left may first see another, which there heads up or down, or none.
    fn sights(&self) -> impl Fn(usize, Option<(usize, bool)>) -> bool + Sync;

    /// The segments that put paths in a wrong order within their component.
    fn disorder(&self, paths: &[Checked]) -> Vec<Contact>;
}

impl Arrangement for Contours {
    const LOOK_OFFSET: f64 = 0.0;

    fn contours(&self) -> &Contours {
        self
    }

    fn component(&self, path: usize) -> usize {
        path
    }

    fn lookers(&self, _: &[Checked]) -> impl Fn(usize) -> bool {
        |_| true
    }

    /// An object sees paper, and a hole its own ink. Ink lies to the right of the way.
    fn sights(&self) -> impl Fn(usize, Option<(usize, bool)>) -> bool + Sync {
        |path, seen| {
            let (own, ink) = (self.get(path), seen.filter(|&(_, heads_up)| heads_up));
            ink.map(|(other, _)| self.get(other).object) == (own.area < 0).then_some(own.object)
        }
    }

    fn disorder(&self, _: &[Checked]) -> Vec<Contact> {
        Vec::new()
    }
}

impl Arrangement for Graph {
    /// Off the grid, so that no look passes through a junction, where no border is the first.
    const LOOK_OFFSET: f64 = 0.007;

    fn contours(&self) -> &Contours {
        &self.borders
    }

    fn component(&self, path: usize) -> usize {
        self.components[path] as usize
    }

    /// The leftmost border of each component but the page's own.
    fn lookers(&self, paths: &[Checked]) -> impl Fn(usize) -> bool {
        let mut leftmost = self.components.clone();
        for (index, path) in paths.iter().enumerate() {
            let best = &mut leftmost[self.component(index)];
            *best = if path.leftmost() < paths[*best as usize].leftmost() { index as u32 } else { *best };
        }
        move |path| self.component(path) != 0 && leftmost[self.component(path)] as usize == path
    }

    fn sights(&self) -> impl Fn(usize, Option<(usize, bool)>) -> bool + Sync {
        let around = self.surroundings();
        move |path, seen| {
            let piece = seen.map(|(other, heads_up)| self.piece(Side { border: other as u32, is_reversed: !heads_up }));
            piece == Some(around[self.component(path)])
        }
    }

    /// Borders that do not cross are in order if they are so around each junction, and no ring has turned inside out.
    fn disorder(&self, paths: &[Checked]) -> Vec<Contact> {
        let area = |own: &Checked| (0..own.len()).map(|segment| own.cubic(segment).signed_area()).sum();
        let areas: Vec<f64> = paths.iter().map(area).collect();
        let signed = |side: &Side| areas[side.border as usize] * if side.is_reversed { -1.0 } else { 1.0 };
        let shrunk = (self.rings.iter())
            .filter(|ring| ring.sides.iter().map(signed).sum::<f64>() / (ring.area as f64) < LEAST_AREA_SHARE);
        let whole = |path: usize| (0..paths[path].len()).map(move |segment| Contact { path, segment, at: None });
        let mut contacts: Vec<Contact> =
            shrunk.flat_map(|ring| &ring.sides).flat_map(|side| whole(side.border as usize)).collect();
        self.junctions.iter().for_each(|junction| add_swapped_arms(junction, paths, &mut contacts));
        contacts
    }
}

/// Going clockwise from each arm to the next must make one turn in all. If it makes more, the widest step is a step
/// back.
fn add_swapped_arms(junction: &Junction, paths: &[Checked], contacts: &mut Vec<Contact>) {
    use std::f64::consts::TAU;
    let leaving = |(step, arm): (Step, Option<Side>)| {
        let Side { border, is_reversed } = arm?;
        let (path, own) = (border as usize, &paths[border as usize]);
        let segment = if is_reversed { own.len() - 1 } else { 0 };
        let mut points = own.control_points(segment);
        if is_reversed {
            points.reverse();
        }
        let [x, y] = points.into_iter().find(|&point| point != points[0])?;
        Some((Contact { path, segment, at: None }, step, f64::from(y - points[0][1]).atan2((x - points[0][0]).into())))
    };
    let arms: Vec<_> = Step::ALL.into_iter().zip(junction.arms).filter_map(leaving).collect();
    let pairs = || arms.iter().zip(arms.iter().cycle().skip(1));
    let angles = || pairs().map(|(one, next)| (next.2 - one.2 - LEAST_ANGLE).rem_euclid(TAU) + LEAST_ANGLE);
    if angles().sum::<f64>() > 1.5 * TAU
        && let Some(((one, next), _)) = pairs().zip(angles()).max_by(|one, other| one.1.total_cmp(&other.1))
    {
        // Each has to keep clear of the other's first pixel side.
        let corner = Point::new(junction.corner[0].into(), junction.corner[1].into());
        let middle = |step: Step| corner + Vec2::new(step.offset()[0].into(), step.offset()[1].into()) / 2.0;
        contacts.extend([(one, next), (next, one)].map(|(own, other)| Contact { at: Some(middle(other.1)), ..own.0 }));
    }
}
