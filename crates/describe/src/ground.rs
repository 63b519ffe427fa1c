//! Notices a shape that was traced the wrong way round, so that its ground is the ink and the shape a hole.

use inkcurve_core::{Drawing, Options, Point, Warning};

/// The share of the page's border that ink must follow. A shape that is cropped tightly seldom follows more.
const SURROUNDING: f64 = 0.5;

/// The warnings about a drawing that was traced with these options in order to be described.
pub fn warnings(drawing: &Drawing, options: &Options) -> Vec<Warning> {
    let [width, height] = [drawing.width(), drawing.height()].map(f64::from);
    let along_border = |points: &[Point]| {
        let all_at = |axis: fn(&Point) -> f64, side: f64| points.iter().all(|point| axis(point) == side);
        let is_on = |axis: fn(&Point) -> f64, size: f64| all_at(axis, 0.0) || all_at(axis, size);
        let (start, end) = (points[0], points[points.len() - 1]);
        let is_on_border = is_on(|point| point.x, width) || is_on(|point| point.y, height);
        if is_on_border { (end.x - start.x).hypot(end.y - start.y) } else { 0.0 }
    };
    let segments = drawing.objects().iter().flat_map(|object| object.outer().segments());
    let followed: f64 = segments.map(|segment| along_border(segment.points())).sum();
    let (mut warnings, reversed) =
        (drawing.warnings().to_vec(), if options.invert { Warning::DarkOnLight } else { Warning::LightOnDark });
    // Its remedy is no option of describing.
    warnings.retain(|&warning| warning != Warning::Picture);
    if !options.regions && followed > SURROUNDING * 2.0 * (width + height) && !warnings.contains(&reversed) {
        warnings.push(reversed);
    }
    warnings
}
