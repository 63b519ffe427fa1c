//! The descriptor of one shape, and the steps that lead to it.

use inkcurve_core::drawing::ToKurbo;
use inkcurve_core::{Drawing, Path, Point};
use kurbo::Affine;

use crate::mend::mend;
use crate::pose::{Loop, Pose, ramp};
use crate::spline::{COARSE, ControlPolygon, FINE, ROUGH};
use crate::{Error, Invariance, Measures, Options, polygon, pose, spline, upright, vector};

/// Shares of the largest piece's area, between which a piece's outline comes to count as much as that one's.
/// Otherwise one pixel would decide which half of a pair is described.
const MAIN_PIECE_SHARE: [f64; 2] = [0.5, 1.0];
/// Bounds the work on a page of like pieces.
const MAX_MAIN_PIECES: usize = 8;
/// The share of a shape's area at which a hole or piece has half its full strength: the counter of a bold O has more.
const HALF_STRENGTH_AREA: f64 = 0.15;
/// A hole or piece of less strength changes no digit that matters, and is not fitted.
const NEGLIGIBLE: f64 = 1e-6;
/// Holes and further pieces whose control points are kept.
const MAX_KEPT: usize = 32;

/// A shape as numbers: a vector to classify it by, control points to match it by, and its measures.
#[derive(Clone, Debug, PartialEq)]
pub struct Descriptor {
    pub(crate) invariance: Invariance,
    pub(crate) measures: Measures,
    pub(crate) vector: Vec<f32>,
    pub(crate) to_canonical: [f64; 6],
    pub(crate) outline: Vec<[f32; 2]>,
    pub(crate) hull: Vec<[f32; 2]>,
    pub(crate) others: Vec<Vec<[f32; 2]>>,
}

impl Descriptor {
    /// The length of a [`vector`](Self::vector) with affine or similarity invariance.
    /// [`Invariance::vector_length`] has that of any.
    pub const LENGTH: usize = vector::LENGTH;

    /// Describes all the ink of a page as one shape.
    pub fn of_drawing(drawing: &Drawing, options: &Options) -> Result<Self, Error> {
        Self::of_paths(drawing.paths(), drawing, options)
    }

    /// Describes the object that has this index in [`Drawing::objects`], with its holes.
    pub fn of_object(drawing: &Drawing, index: usize, options: &Options) -> Result<Self, Error> {
        let object = drawing.objects().get(index).ok_or(Error::Index { index, count: drawing.objects().len() })?;
        Self::of_paths(object.paths().iter(), drawing, options)
    }

    /// Describes closed polygons as one shape. Those that wind against the largest are holes.
    pub fn of_polygons(polygons: &[impl AsRef<[Point]>], options: &Options) -> Result<Self, Error> {
        let polygons = polygons.iter().map(|points| points.as_ref().iter().map(|point| point.to_kurbo()).collect());
        Self::of_loops(Loop::all(polygons)?, options, 1.0)
    }

    pub(crate) fn of_paths<'a>(
        paths: impl Iterator<Item = &'a Path>,
        page: &Drawing,
        options: &Options,
    ) -> Result<Self, Error> {
        let pixel_height = page.resolution().map_or(1.0, |dpi| dpi.x() / dpi.y());
        Self::of_loops(Loop::all(paths.map(polygon::flatten))?, options, pixel_height)
    }

    fn of_loops(mut loops: Vec<Loop>, options: &Options, pixel_height: f64) -> Result<Self, Error> {
        let measures = Measures::of(&loops);
        let mut pose = Pose::of(&loops, options.invariance, pixel_height);
        if !(pose.whiten.is_finite() && measures.area > 0.0 && measures.axis_ratio.is_finite()) {
            return Err(Error::Blank);
        }
        // Before cracks are mended, since the gap under an accent is no crack.
        let upright = (options.invariance == Invariance::Upright).then(|| upright::vector(&loops, pixel_height));
        if upright.iter().flatten().any(|entry| !entry.is_finite()) {
            return Err(Error::Blank);
        }
        if mend(&mut loops, pose.whiten) {
            pose = Pose::of(&loops, options.invariance, pixel_height);
        }
        let largest = &loops[0];
        let fit = |points: &[kurbo::Point], count| spline::fit(points, pose.whiten, count);
        let (outline, hull) = (fit(&largest.points, FINE), fit(&pose.hull, COARSE));

        let mut main_pieces = vec![(ControlPolygon::new(&outline), 1.0)];
        let (mut holes, mut pieces, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for other in &loops[1..] {
            let weight = ramp(other.moments.area / largest.moments.area, MAIN_PIECE_SHARE);
            if weight > 0.0 && main_pieces.len() < MAX_MAIN_PIECES {
                main_pieces.push((ControlPolygon::new(&fit(&other.points, FINE)), weight));
            }
            let strength = strength(other, largest, &pose);
            if strength > NEGLIGIBLE {
                let controls = fit(&other.points, ROUGH);
                if other.is_hole() { &mut holes } else { &mut pieces }.push((ControlPolygon::new(&controls), strength));
                others.extend((others.len() < MAX_KEPT).then_some(controls));
            }
        }
        // Which piece is the largest may be a matter of chance, so all of them make up the arrangement.
        let brokenness = pieces.iter().map(|(_, strength)| strength).sum::<f64>().min(1.0);
        if brokenness > 0.0 {
            pieces.push((
                ControlPolygon::new(&fit(&largest.points, ROUGH)),
                brokenness * strength(largest, largest, &pose),
            ));
        }

        let turn = if options.invariance.ignores_rotation() { pose::orientation(&outline) } else { Affine::IDENTITY };
        Ok(Self {
            invariance: options.invariance,
            measures,
            vector: upright
                .unwrap_or_else(|| vector::assemble(&main_pieces, &ControlPolygon::new(&hull), &holes, &pieces)),
            to_canonical: (turn * pose.whiten).as_coeffs(),
            outline: stored(outline, turn),
            hull: stored(hull, turn),
            others: others.into_iter().map(|controls| stored(controls, turn)).collect(),
        })
    }

    /// The numbers to classify the shape by, to be compared by Euclidean distance without further scaling.
    pub fn vector(&self) -> &[f32] {
        &self.vector
    }

    /// The Euclidean distance between two vectors, unless they were made with different options.
    pub fn distance(&self, other: &Self) -> Result<f64, Error> {
        self.invariance.require(other.invariance)?;
        Ok(self.vector.iter().zip(&other.vector).map(|(&a, &b)| f64::from(a - b).powi(2)).sum::<f64>().sqrt())
    }

    /// The invariance that it was made with.
    pub fn invariance(&self) -> Invariance {
        self.invariance
    }

    /// What the invariance has taken out of the vector.
    pub fn measures(&self) -> &Measures {
        &self.measures
    }

    /// The x and y of the control points of a closed uniform cubic B-spline around the largest piece, in the
    /// canonical pose. Do not classify by them: noise can turn or mirror the pose of a nearly symmetric shape.
    pub fn control_points(&self) -> &[[f32; 2]] {
        &self.outline
    }

    /// The same, and fewer, for the largest holes and further pieces. Holes wind against the pieces.
    pub fn other_control_points(&self) -> impl ExactSizeIterator<Item = &[[f32; 2]]> {
        self.others.iter().map(Vec::as_slice)
    }

    /// The map from pixels to the canonical pose, as in SVG's `matrix(a b c d e f)`:
    /// (x, y) goes to (a·x + c·y + e, b·x + d·y + f).
    pub fn to_canonical(&self) -> [f64; 6] {
        self.to_canonical
    }
}

/// How much a hole or piece counts, from 0 to 1. It starts with the square of the area, so that pinholes do not add up.
fn strength(one: &Loop, largest: &Loop, pose: &Pose) -> f64 {
    let size = (one.moments.area / pose.area / HALF_STRENGTH_AREA).powi(2);
    size / (1.0 + size) * if one.is_hole() { 1.0 } else { one.presence(largest) }
}

/// Control points in the canonical pose, with their first point and their winding kept even by a mirror.
fn stored(mut controls: Vec<kurbo::Point>, turn: Affine) -> Vec<[f32; 2]> {
    if turn.determinant() < 0.0 {
        controls[1..].reverse();
    }
    controls.into_iter().map(|point| turn * point).map(|point| [point.x as f32, point.y as f32]).collect()
}
