//! The outlines of a shape in its canonical pose, as polylines.

use kurbo::{Affine, Point};

use crate::Descriptor;

/// The loops that give arcs: at most so many, which bounds the work, and each with at least this share of the first
/// one's length, so that it may be the longest that stays visible.
const MAX_MAIN_LOOPS: usize = 3;
const MAIN_LOOP_LENGTH: f64 = 0.4;
/// Points of a loop from which its arcs are cut: a multiple of every count of starts.
const ARC_POINTS: usize = 96;

/// The control polygons of the largest piece, and then of the holes and further pieces.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Loops(Box<[Box<[[f32; 2]]>]>);

impl Loops {
    pub fn new(descriptor: &Descriptor) -> Self {
        let loops = std::iter::once(descriptor.control_points()).chain(descriptor.other_control_points());
        Self(loops.map(Box::from).collect())
    }

    /// Each loop after a map, with its first point repeated at the end. A mirror reverses it, so that the ink stays
    /// on the same side.
    pub fn mapped(&self, map: Affine) -> Vec<Vec<Point>> {
        let one = |points: &[[f32; 2]]| {
            let closed = points.iter().chain(points.first());
            let mut points: Vec<_> = closed.map(|&[x, y]| map * Point::new(x.into(), y.into())).collect();
            if map.determinant() < 0.0 {
                points.reverse();
            }
            points
        };
        self.0.iter().map(|points| one(points)).collect()
    }

    /// The first loop and the other long ones after a map, as evenly spaced points.
    pub fn main(&self, map: Affine) -> Vec<Vec<Point>> {
        let loops = self.mapped(map);
        let least = MAIN_LOOP_LENGTH * length(&loops[0]);
        let long = loops.iter().filter(|points| length(points) >= least);
        long.take(MAX_MAIN_LOOPS).map(|points| subdivide(points, ARC_POINTS)).collect()
    }
}

pub(super) fn distances(line: &[Point]) -> impl Iterator<Item = f64> {
    line.windows(2).map(|pair| (pair[1] - pair[0]).hypot2().sqrt())
}

pub(super) fn length(line: &[Point]) -> f64 {
    distances(line).sum()
}

/// The middles of `count` equal parts of a polyline.
pub(super) fn subdivide(line: &[Point], count: usize) -> Vec<Point> {
    let distances: Vec<_> = distances(line).collect();
    let step = distances.iter().sum::<f64>() / count as f64;
    let (mut points, mut ahead) = (Vec::with_capacity(count), step / 2.0);
    for (pair, distance) in line.windows(2).zip(distances) {
        while ahead < distance && points.len() < count {
            points.push(pair[0].lerp(pair[1], ahead / distance));
            ahead += step;
        }
        ahead -= distance;
    }
    points.resize(count, line[0]);
    points
}
