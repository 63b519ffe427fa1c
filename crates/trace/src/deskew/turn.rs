//! Turns a finished drawing about the page's centre, and rounds it to the grid again.

use inkcurve_core::drawing::{
    self, Conics, DrawingParts, GRID, GridPoint, ToKurbo, exact, exact_point, origin, set_arcs, set_ellipse,
};
use inkcurve_core::parts::Parts;
use inkcurve_core::{Object, Path, Point, Stroke, Warning};
use kurbo::{Affine, Rect};

/// Pixels. Ink that leaves the page by less cannot be missed.
const OVERHANG: f64 = 0.5;

/// `degrees` are clockwise as seen on the page.
pub(super) fn turn(drawing: &mut DrawingParts, degrees: f64) {
    drawing.turn = degrees;
    let map = drawing.scan_to_drawing();
    for object in &mut drawing.objects {
        // Copies are rounded alike about their origins. All else is rounded by its place alone, so that regions keep
        // their common borders and strokes their junctions.
        let anchor = if object.symbol().is_some() { origin(object) } else { [0, 0] };
        object.parts_mut().paths.iter_mut().for_each(|path| turn_path(path, map, anchor, degrees));
    }
    drawing.strokes.iter_mut().for_each(|stroke| turn_path(&mut stroke.parts_mut().path, map, [0, 0], degrees));

    let page = Rect::new(0.0, 0.0, drawing.width.into(), drawing.height.into()).inflate(OVERHANG, OVERHANG);
    let ink = drawing.objects.iter().map(Object::bounds).chain(drawing.strokes.iter().map(Stroke::bounds));
    let ink = ink.map(|[low, high]| Rect::from_points(low.to_kurbo(), high.to_kurbo()));
    let pictures = drawing.pictures.iter().map(|picture| map.transform_rect_bbox(picture.rect()));
    if ink.chain(pictures).any(|bounds| !page.contains_rect(bounds)) {
        drawing.warnings.push(Warning::TurnedOffPage);
    }
}

fn turn_path(path: &mut Path, map: Affine, anchor: GridPoint, degrees: f64) {
    let linear = map.with_translation(kurbo::Vec2::ZERO);
    let from = kurbo::Point::new(anchor[0].into(), anchor[1].into());
    let to = (linear * from + map.translation() * GRID).round();
    let turned = |[x, y]: GridPoint| {
        let at = to + (linear * (kurbo::Point::new(x.into(), y.into()) - from).to_point()).round().to_vec2();
        [at.x as i32, at.y as i32]
    };
    let parts = path.parts_mut();
    for node in &mut parts.nodes {
        (node.at, node.handles) = (turned(node.at), node.handles.map(|handles| handles.map(turned)));
    }
    parts.end = parts.end.map(turned);

    // Conics follow the rounded anchor. Those that pixels which are not square have distorted are not recorded again.
    let map = linear.then_translate((to - linear * from) / GRID);
    let moved = |point: Point| exact_point(map * point.to_kurbo());
    match parts.conics.take().map(|conics| *conics) {
        Some(Conics::Arcs(mut arcs)) => {
            let points = arcs.iter_mut().flat_map(|arc| [&mut arc.centre, &mut arc.start, &mut arc.end]);
            points.for_each(|point| *point = moved(*point));
            set_arcs(path, arcs);
        }
        Some(Conics::Ellipse(ellipse)) => {
            let angle = exact((ellipse.angle + degrees.to_radians()).tan().atan());
            set_ellipse(path, drawing::ellipse(moved(ellipse.centre), ellipse.radii, angle));
        }
        None => {}
    }
}
