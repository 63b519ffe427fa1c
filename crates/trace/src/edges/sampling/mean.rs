//! The samples of a mean of many copies, as the later stages expect those of an edge.

use kurbo::{Point, Rect};

use super::samples::Sample;
use super::{Edge, EdgeModel};

impl Edge {
    /// The edge through the loop of a mean, of which this is a copy. The loop has `zoom` points to a pixel. Their
    /// distance is the new edge's unit, and its origin is that of the output grid.
    pub fn of_mean(&self, points: impl ExactSizeIterator<Item = [f32; 2]>, zoom: f32) -> Self {
        let mut edge = Self::default();
        edge.samples.reset(points.len());
        edge.samples.extend(points.map(|point| Sample::new(point.map(|pixels| pixels * zoom), [0.0; 2], 0.0)));
        edge.samples.close();
        Self {
            model: EdgeModel { correlation: 1.0, gradient: 1.0, ..EdgeModel::default() },
            winding: self.winding,
            stroke_width: self.stroke_width,
            // Part of the first pixel is left for each copy's own noise.
            tolerance: self.tolerance + f64::from(zoom - 1.0) * (self.tolerance - 1.0).max(0.0),
            page: Rect::from_center_size(Point::ORIGIN, (f64::from(f32::MAX), f64::from(f32::MAX))),
            scale: self.scale / f64::from(zoom),
            extent: (self.extent as f32 * zoom) as u32,
            ..edge
        }
    }
}
