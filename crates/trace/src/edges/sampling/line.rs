//! The samples of a centre line, as the later stages expect those of an edge.

use inkcurve_core::vector::unit_or;
use kurbo::{Point, Rect, Vec2};

use super::samples::Sample;
use super::{Edge, EdgeModel, Ends, Sampler};

/// The weight of a point that was inferred from its neighbours, where other ink hides the line.
const INFERRED_WEIGHT: f32 = 0.15;
/// Pixels. The noise that the middle between two edges of clean stairs, and of rough ones, counts as having.
const STAIRS_NOISE: [f32; 2] = [0.13, 0.18];
/// Pixels. The error of a centre between two exact edges.
const LEAST_NOISE: f32 = 0.05;
/// A factor on how much a line's radius wavers, which is a mean of absolute values.
const OWN_NOISE: f32 = 1.3;
/// In standard deviations of the noise: the root mean square and the largest distance of a straight line's points.
const STRAIGHT: [f64; 2] = [1.1, 3.5];
/// Pixels. A line is fitted as the outline of a shape at least this thick, as it is no small print and cannot collapse.
const THICKNESS: f64 = 1e3;

/// A point of a centre line, in the traced pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LinePoint {
    pub at: Point,
    pub weight: f32,
}

impl LinePoint {
    pub fn measured(at: Point) -> Self {
        Self { at, weight: 1.0 }
    }

    pub fn inferred(at: Point) -> Self {
        Self { at, weight: INFERRED_WEIGHT }
    }
}

impl Sampler<'_> {
    /// The edge of a line through three points or more. The first and the last are the ends of an open one.
    /// `own_noise` is in pixels, and counts where it is more than the page's edges explain.
    pub fn line(&self, points: &[LinePoint], is_closed: bool, own_noise: f64) -> Edge {
        let (corner, mut edge) = ([points[0].at.x as i32, points[0].at.y as i32], Edge::default());
        let EdgeModel { stairs, roughness, noise, correlation, .. } = self.model;
        let of_stairs = STAIRS_NOISE[0] + roughness * (STAIRS_NOISE[1] - STAIRS_NOISE[0]);
        let noise =
            (stairs * of_stairs).hypot((1.0 - stairs) * noise).hypot(LEAST_NOISE).max(OWN_NOISE * own_noise as f32);
        // The mean of two edges has no stairs, and its corners have been restored.
        edge.model = EdgeModel { noise, correlation: correlation.max(1.0), gradient: 1.0, ..EdgeModel::default() };
        edge.stroke_width = THICKNESS;
        self.place_at(corner, &mut edge);

        let page = edge.page;
        let local = |point: &LinePoint| {
            let (x, y) = (point.at.x - f64::from(corner[0]), point.at.y - f64::from(corner[1]));
            Point::new(x.clamp(page.x0, page.x1), y.clamp(page.y0, page.y1))
        };
        let inner = if is_closed { points } else { &points[1..points.len() - 1] };
        edge.samples.reset(inner.len());
        let places: Vec<Point> = inner.iter().map(local).collect();
        let shifts = (!is_closed).then(|| onto_line(&places, noise.into(), edge.tolerance)).flatten();
        edge.samples.extend(places.iter().zip(inner).enumerate().map(|(index, (at, point))| {
            let shift = shifts.as_ref().map_or(Vec2::ZERO, |shifts| shifts[index]);
            let mut sample = Sample::new([at.x as f32, at.y as f32], [shift.x as f32, shift.y as f32], 1.0);
            sample.scale(1.0, point.weight);
            sample
        }));
        edge.samples.close();
        let bounds = places.iter().fold(Rect::ZERO, |bounds, &at| bounds.union_pt(at));
        edge.extent = (bounds.width() + bounds.height()) as u32;
        if !is_closed {
            edge.leave_open(Ends { at: [local(&points[0]), local(&points[points.len() - 1])], are_loose: true });
        }
        edge
    }
}

/// If noise explains all that evenly spaced points leave a straight line by, the way from each to that line. The fit
/// then aims for it. Noise from stairs stays to one side for long, and a curve would follow it.
fn onto_line(points: &[Point], noise: f64, tolerance: f64) -> Option<Vec<Vec2>> {
    let count = points.len() as f64;
    let mean = (points.iter().map(|point| point.to_vec2()).sum::<Vec2>() / count).to_point();
    let slope = points.iter().zip(0..).map(|(&point, index)| (point - mean) * f64::from(index)).sum();
    let normal = unit_or(slope, Vec2::new(1.0, 0.0)).turn_90();
    let distances = points.iter().map(|&point| normal.dot(mean - point));
    let spread = (distances.clone().map(|distance| distance * distance).sum::<f64>() / count).sqrt();
    let largest = (STRAIGHT[1] * noise).min(tolerance / 2.0);
    (spread < STRAIGHT[0] * noise && distances.clone().all(|distance| distance.abs() < largest))
        .then(|| distances.map(|distance| normal * distance).collect())
}
