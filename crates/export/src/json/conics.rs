//! The arcs or the ellipse of a path, as members of its JSON object.

use inkcurve_core::drawing::{self, circular_arc, set_arcs, set_ellipse};
use inkcurve_core::{CircularArc, Ellipse, Path, Point};
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Serialize, Deserialize)]
struct StoredArc {
    centre: [f64; 2],
    radius: f64,
    start: [f64; 2],
    end: [f64; 2],
    clockwise: bool,
    /// The index of its first segment, and of the one after its last.
    segments: [usize; 2],
}

#[derive(Serialize, Deserialize)]
struct StoredEllipse {
    centre: [f64; 2],
    radii: [f64; 2],
    angle: f64,
}

fn pair(Point { x, y }: Point) -> [f64; 2] {
    [x, y]
}

fn point([x, y]: [f64; 2]) -> Point {
    Point { x, y }
}

/// Appends the member that the path has, if any, with a comma before it.
pub(super) fn append(buffer: &mut Vec<u8>, path: &Path) {
    let stored = |&CircularArc { centre, radius, start, end, clockwise, ref segments, .. }: &CircularArc| {
        let [centre, start, end] = [centre, start, end].map(pair);
        StoredArc { centre, radius, start, end, clockwise, segments: [segments.start, segments.end] }
    };
    let written = if let Some(Ellipse { centre, radii, angle, .. }) = path.ellipse() {
        buffer.extend_from_slice(br#","ellipse":"#);
        serde_json::to_writer(buffer, &StoredEllipse { centre: pair(centre), radii, angle })
    } else if !path.arcs().is_empty() {
        buffer.extend_from_slice(br#","arcs":"#);
        serde_json::to_writer(buffer, &Vec::from_iter(path.arcs().iter().map(stored)))
    } else {
        Ok(())
    };
    written.expect("a vector takes all");
}

/// The segments are the geometry. A program that changes them may pass these members on unread, so whatever they do
/// not draw is passed over, as an unknown member is.
pub(super) fn read(path: &mut Path, arcs: Value, ellipse: Value) {
    let arc = |StoredArc { centre, radius, start, end, clockwise, segments }| {
        let [centre, start, end] = [centre, start, end].map(point);
        circular_arc(centre, radius, [start, end], clockwise, segments[0]..segments[1])
    };
    if let Ok(StoredEllipse { centre, radii, angle }) = serde_json::from_value(ellipse)
        && path.is_closed()
    {
        set_ellipse(path, drawing::ellipse(point(centre), radii, angle));
    } else if let Ok(arcs) = serde_json::from_value::<Vec<StoredArc>>(arcs) {
        set_arcs(path, arcs.into_iter().map(arc).collect());
    }
}
