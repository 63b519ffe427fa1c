//! The canonical pose: the map that takes every view of a shape to the same outlines.

use kurbo::{Affine, Point};

use crate::polygon::Moments;
use crate::{Error, Invariance, polygon};

/// Shares of the largest piece's area. Below the first a piece is dirt; from the second it counts in full, as the dot
/// of an i must. In between it fades in, so that no descriptor jumps.
const SPECK_TO_PIECE: [f64; 2] = [0.01, 0.05];

/// The outline of a piece of ink, or of a hole.
pub(crate) struct Loop {
    pub points: Vec<Point>,
    pub moments: Moments,
}

impl Loop {
    /// None if the polygon encloses nothing.
    pub fn new(points: Vec<Point>) -> Option<Self> {
        let moments = Moments::of(&points);
        (moments.area != 0.0).then_some(Self { points, moments })
    }

    /// Puts the largest first.
    pub fn sort(loops: &mut [Self]) {
        loops.sort_by(|one, other| other.moments.area.abs().total_cmp(&one.moments.area.abs()));
    }

    /// The polygons that enclose something, the largest first, and wound so that this one is ink.
    pub fn all(polygons: impl Iterator<Item = Vec<Point>>) -> Result<Vec<Self>, Error> {
        /// The fourth power of a coordinate must not overflow.
        const LARGEST: f64 = 1e60;
        let mut loops = Vec::new();
        for points in polygons {
            if !points.iter().all(|point| point.x.abs() < LARGEST && point.y.abs() < LARGEST) {
                return Err(Error::Coordinate);
            }
            loops.extend(Self::new(points));
        }
        Self::sort(&mut loops);
        if loops.first().ok_or(Error::Blank)?.is_hole() {
            for one in &mut loops {
                one.points.reverse();
                one.moments.area *= -1.0;
            }
        }
        Ok(loops)
    }

    pub fn is_hole(&self) -> bool {
        self.moments.area < 0.0
    }

    /// How much a piece counts beside the largest, from 0 to 1. Zero for a hole.
    pub fn presence(&self, largest: &Self) -> f64 {
        ramp(self.moments.area / largest.moments.area, SPECK_TO_PIECE)
    }
}

/// 0 up to `from`, 1 from `to`, and straight in between.
pub(crate) fn ramp(value: f64, [from, to]: [f64; 2]) -> f64 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

/// Where a shape stands and how it is stretched.
pub(crate) struct Pose {
    /// From pixels to a frame in which the shape is centred and a disc has radius √2. Rotation and mirror are left.
    pub whiten: Affine,
    /// The convex hull of the pieces, in pixels.
    pub hull: Vec<Point>,
    /// The area of the pieces with their holes filled, in square pixels.
    pub area: f64,
}

impl Pose {
    /// `pixel_height` is a pixel's height over its width.
    pub fn of(loops: &[Loop], invariance: Invariance, pixel_height: f64) -> Self {
        let pieces = loops.iter().map(|one| (one, one.presence(&loops[0]))).filter(|&(_, presence)| presence > 0.0);
        let filled = pieces.clone().map(|(one, presence)| one.moments.with_area(one.moments.area * presence));
        let filled = Moments::union(filled);
        let centre = filled.centroid.to_point();
        let drawn_in = pieces.flat_map(|(one, presence)| one.points.iter().map(move |&at| centre.lerp(at, presence)));
        let hull = polygon::convex_hull(drawn_in.collect());
        // The hull is not moved by slits and swinging limbs, nor the ink by a hair: together they are steadier.
        let mut both = Moments::union([filled.with_area(1.0), Moments::of(&hull).with_area(1.0)].into_iter());

        let [xx, xy, yy] = both.covariance;
        both.covariance = [xx, xy * pixel_height, yy * pixel_height * pixel_height];
        let (long, short, angle) = both.axes();
        let [long, short, angle] = match invariance {
            Invariance::Affine => [2.0 * long, 2.0 * short, angle],
            Invariance::Similarity => [long + short, long + short, angle],
            Invariance::Upright => [long + short, long + short, 0.0],
        };
        let whiten = Affine::translate(-both.centroid)
            .then_scale_non_uniform(1.0, pixel_height)
            .then_rotate(-angle)
            .then_scale_non_uniform(long.sqrt().recip(), short.sqrt().recip());
        Self { whiten, hull, area: filled.area }
    }
}

/// The rotation that puts the first control point on the x axis, and then the mirror that puts the mass below it.
pub(crate) fn orientation(controls: &[Point]) -> Affine {
    let turn = Affine::rotate(-controls[0].to_vec2().atan2());
    let lean: f64 = controls.iter().map(|&point| (turn * point).y.powi(3)).sum();
    if lean < 0.0 { Affine::FLIP_Y * turn } else { turn }
}
