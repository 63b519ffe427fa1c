//! What invariance takes out of a descriptor.

use inkcurve_core::Point;

use crate::polygon;
use crate::polygon::Moments;
use crate::pose::Loop;

/// A shape's size, place and proportions, in the pixels of its page.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The top-left and bottom-right corners of the smallest upright box around the shape.
    pub bounds: [Point; 2],
    /// Square pixels of ink, without the holes.
    pub area: f64,
    /// The ink's centre of mass.
    pub centroid: Point,
    /// The long axis over the short one, of the ellipse that has the ink's second moments.
    pub axis_ratio: f64,
    /// Degrees from the x axis to the long axis, clockwise on the page, from -90 to 90.
    pub angle: f64,
    /// How many holes there are.
    pub holes: usize,
    /// How many separate pieces of ink there are.
    pub pieces: usize,
    /// The width of a round pen that draws this much ink with this much outline. None if the descriptor was read
    /// from a file that does not have it.
    pub stroke_width: Option<f64>,
}

impl Measures {
    /// The width of the [`bounds`](Self#structfield.bounds).
    pub fn width(&self) -> f64 {
        self.bounds[1].x - self.bounds[0].x
    }

    /// The height of the [`bounds`](Self#structfield.bounds).
    pub fn height(&self) -> f64 {
        self.bounds[1].y - self.bounds[0].y
    }

    pub(crate) fn of(loops: &[Loop]) -> Self {
        let ink = Moments::union(loops.iter().map(|one| one.moments));
        let (long, short, angle) = ink.axes();
        let bounds = polygon::bounds(loops.iter().flat_map(|one| &one.points));
        let holes = loops.iter().filter(|one| one.is_hole()).count();
        let perimeter = loops.iter().map(|one| polygon::perimeter(&one.points)).sum();
        Self {
            bounds: [Point { x: bounds.x0, y: bounds.y0 }, Point { x: bounds.x1, y: bounds.y1 }],
            area: ink.area,
            centroid: Point { x: ink.centroid.x, y: ink.centroid.y },
            axis_ratio: (long / short).sqrt(),
            angle: angle.to_degrees(),
            holes,
            pieces: loops.len() - holes,
            stroke_width: Some(stroke_width(ink.area, perimeter, loops.len() as f64 - 2.0 * holes as f64)),
        }
    }
}

/// Solves area = perimeter · w/2 − euler · π · (w/2)², which holds for any strokes of a round pen of width w that do
/// not cross, dots and rings included. `euler` is the count of pieces less that of holes.
pub(crate) fn stroke_width(area: f64, perimeter: f64, euler: f64) -> f64 {
    let discriminant = perimeter * perimeter - 4.0 * std::f64::consts::PI * euler * area;
    4.0 * area / (perimeter + discriminant.max(0.0).sqrt())
}
