//! Parts that were drawn with ruler and compasses.

use std::f64::consts::TAU;

use inkcurve_core::{CircularArc, Drawing, Method, Options, Path, Segment};
use inkcurve_export as export;
use inkcurve_export::Format;
use kurbo::{Affine, Point, Vec2};

use crate::oracle::{assert_well_formed, points};
use crate::pages::{anti_aliased, bilevel, scanned, traced};

/// Whether a point lies in a rectangle with these half sides and this radius at its corners.
fn in_rounded(at: Point, [across, down]: [f64; 2], radius: f64) -> bool {
    (at.x.abs() - across + radius).max(0.0).hypot((at.y.abs() - down + radius).max(0.0)) < radius
}

/// A turn and a shift near the middle of a page, and its inverse. One in three is upright.
fn placements(side: u32, count: u64) -> impl Iterator<Item = (Affine, Affine)> {
    (0..count).map(move |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let middle = Vec2::new(random.f64(), random.f64()) + Vec2::new(side.into(), side.into()) / 2.0;
        let place = Affine::rotate(if seed % 3 == 0 { 0.0 } else { TAU * random.f64() }).then_translate(middle);
        (place, place.inverse())
    })
}

fn centre(arc: &CircularArc) -> Point {
    Point::new(arc.centre.x, arc.centre.y)
}

fn lines(path: &Path) -> Vec<Vec2> {
    let chord = |segment| {
        if let Segment::Line([from, to]) = segment { Some(Vec2::new(to.x - from.x, to.y - from.y)) } else { None }
    };
    path.segments().filter_map(chord).collect()
}

fn is_lines_and_arcs(path: &Path) -> bool {
    lines(path).len() + path.arcs().iter().map(|arc| arc.segments.len()).sum::<usize>() == path.segments().len()
}

fn plate(at: Point) -> bool {
    in_rounded(at, [130.0, 90.0], 18.0) && (at.x.abs() - 95.0).hypot(at.y.abs() - 55.0) > 12.0
}

#[test]
fn a_washer_is_two_circles_with_one_centre() {
    for (place, back) in placements(140, 8) {
        let inside = |at: Point| (23.0..61.0).contains(&(back * at).to_vec2().length());
        for page in [bilevel(140, inside), anti_aliased(140, inside), scanned(140, inside)] {
            let drawing = traced(&page);
            let circles: Vec<&CircularArc> = drawing.paths().flat_map(Path::arcs).collect();
            let [outer, hole] = circles[..] else { panic!("{circles:?}") };
            assert!(outer.start == outer.end && outer.clockwise && hole.start == hole.end && !hole.clockwise);
            assert!((outer.radius - 61.0).abs() < 0.1 && (hole.radius - 23.0).abs() < 0.1, "{circles:?}");
            assert!(outer.centre == hole.centre && centre(outer).distance(place * Point::ZERO) < 0.1, "{circles:?}");
        }
    }
}

#[test]
fn a_circle_has_a_node_at_each_extreme_and_between_them_only_if_it_is_large() {
    for (radius, count) in [(6.0, 4), (30.0, 4), (200.0, 4), (300.0, 8)] {
        let drawing = traced(&bilevel(620, |at| at.distance(Point::new(310.3, 309.6)) < radius));
        let path = drawing.objects()[0].outer();
        let offsets = path
            .segments()
            .map(|segment| Point::new(segment.points()[0].x, segment.points()[0].y) - centre(&path.arcs()[0]));
        assert_eq!(
            (path.segments().len(), offsets.filter(|offset| offset.x.abs().min(offset.y.abs()) < 0.01).count()),
            (count, 4)
        );
    }
}

#[test]
fn a_slot_is_two_parallel_lines_and_two_equal_arcs() {
    for (place, back) in placements(220, 12) {
        let drawing = traced(&bilevel(220, |at| in_rounded(back * at, [90.0, 22.0], 22.0)));
        let path = drawing.objects()[0].outer();
        let ([one, other], [there, back_again]) = (path.arcs(), &lines(path)[..]) else { panic!("{path:?}") };
        assert!(is_lines_and_arcs(path) && path.corners().count() == 0);
        assert!(one.radius == other.radius && (one.radius - 22.0).abs() < 0.3, "{one:?} {other:?}");
        // Each of four ends is rounded to a hundredth of a pixel.
        assert!(there.normalize().cross(*back_again).abs() < 0.03);
        assert!([one, other].iter().all(|arc| ((back * centre(arc)).x.abs() - 68.0).abs() < 0.4), "{place:?}");
    }
}

#[test]
fn a_plate_is_lines_arcs_and_circles_that_are_square_and_equal() {
    for (seed, (place, back)) in placements(340, 9).enumerate() {
        let drawing = traced(&bilevel(340, |at| plate(back * at)));
        assert_well_formed(&drawing);
        let (outer, holes) = (drawing.objects()[0].outer(), drawing.objects()[0].holes());
        assert!(drawing.paths().all(is_lines_and_arcs) && outer.corners().count() == 0, "{place:?}");
        let (fillets, sides) = (outer.arcs(), lines(outer));
        assert_eq!((fillets.len(), sides.len(), holes.len()), (4, 4, 4));
        assert!(
            fillets.iter().all(|fillet| fillet.radius == fillets[0].radius && (fillet.radius - 18.0).abs() < 0.8),
            "{fillets:?}"
        );
        // The pixels of a small hole can be far enough off to tell against the others.
        let radii: Vec<f64> = holes.iter().map(|hole| hole.arcs()[0].radius).collect();
        assert!(
            radii.iter().filter(|&own| radii.iter().filter(|&other| other == own).count() > 2).count() > 2,
            "{radii:?}"
        );
        assert!(sides.windows(2).all(|pair| pair[0].normalize().dot(pair[1]).abs() < 0.04), "{sides:?}");
        assert!(seed % 3 > 0 || sides.iter().all(|side| side.x == 0.0 || side.y == 0.0), "{sides:?}");
        for (path, arc) in drawing.paths().flat_map(|path| path.arcs().iter().map(move |arc| (path, arc))) {
            let cubics = path.segments().skip(arc.segments.start).take(arc.segments.len());
            let nodes: Vec<Point> = cubics.map(|cubic| Point::new(cubic.points()[0].x, cubic.points()[0].y)).collect();
            assert!(nodes.iter().all(|node| (node.distance(centre(arc)) - arc.radius).abs() < 0.008));
            assert!(
                nodes[1..].iter().all(|&node| (node - centre(arc)).x.abs().min((node - centre(arc)).y.abs()) < 0.006)
            );
        }
    }
}

#[test]
fn what_differs_by_more_than_its_uncertainty_stays_different() {
    let holes = |at: Point| at.distance(Point::new(110.3, 100.2)) < 30.0 || at.distance(Point::new(200.6, 99.7)) < 30.4;
    let tilted = Affine::rotate(0.012) * Affine::translate((-150.0, -100.0));
    let drawing = traced(&bilevel(300, |at| in_rounded(tilted * at, [130.0, 70.0], 20.0) && !holes(at)));
    let object = &drawing.objects()[0];
    assert!(((object.holes()[0].arcs()[0].radius - object.holes()[1].arcs()[0].radius).abs() - 0.4).abs() < 0.1);
    assert!(
        lines(object.outer()).iter().all(|side| (side.x.abs().min(side.y.abs()) / side.length() - 0.012).abs() < 0.002)
    );

    let eccentric = traced(&bilevel(140, |at| {
        at.distance(Point::new(70.0, 70.0)) < 61.0 && at.distance(Point::new(70.5, 70.0)) > 23.0
    }));
    let centres: Vec<Point> = eccentric.paths().map(|path| centre(&path.arcs()[0])).collect();
    assert!((centres[0].distance(centres[1]) - 0.5).abs() < 0.1);
}

#[test]
fn an_arc_may_end_in_corners() {
    for (_, back) in placements(180, 4) {
        let drawing = traced(&bilevel(180, |at| (back * at).to_vec2().length() < 80.0 && (back * at).x < 50.0));
        let path = drawing.objects()[0].outer();
        assert!(is_lines_and_arcs(path) && (path.arcs().len(), lines(path).len(), path.corners().count()) == (1, 1, 2));
        assert!((path.arcs()[0].radius - 80.0).abs() < 0.1);
    }
}

#[test]
fn an_ellipse_has_its_axes() {
    for (place, back) in placements(160, 4) {
        let drawing = traced(&bilevel(160, |at| ((back * at).x / 70.0).hypot((back * at).y / 40.0) < 1.0));
        let ellipse = drawing.objects()[0].outer().ellipse().unwrap();
        let long = place * Point::new(1.0, 0.0) - place * Point::ZERO;
        assert!((ellipse.radii[0] - 70.0).abs() < 0.1 && (ellipse.radii[1] - 40.0).abs() < 0.1, "{ellipse:?}");
        assert!(
            Vec2::from_angle(ellipse.angle).cross(long).abs() < 0.005 && drawing.objects()[0].outer().arcs().is_empty()
        );
    }
}

#[test]
fn a_wavy_blob_gets_no_arcs() {
    for (_, back) in placements(220, 6) {
        let edge = |way: Vec2| 85.0 + 8.0 * (3.0 * way.atan2()).sin() + 5.0 * (5.0 * way.atan2()).cos();
        let drawing = traced(&bilevel(220, |at| (back * at).to_vec2().length() < edge((back * at).to_vec2())));
        assert!(drawing.objects()[0].outer().arcs().is_empty());
    }
}

#[test]
fn arcs_survive_json_unless_their_segments_were_changed() {
    let (_, back) = placements(340, 2).last().unwrap();
    let page = bilevel(340, |at| plate(back * at) && ((back * at).x / 40.0).hypot((back * at).y / 20.0) > 1.0);
    let (drawing, mut json) = (traced(&page), Vec::new());
    export::write(&drawing, Format::Json, &Default::default(), &mut json).unwrap();
    let conics = |drawing: &Drawing| {
        drawing.paths().map(|path| path.arcs().len() + usize::from(path.ellipse().is_some())).sum::<usize>()
    };
    assert_eq!((export::from_json(&json).unwrap(), conics(&drawing)), (drawing.clone(), 9));

    let mut stored: serde_json::Value = serde_json::from_slice(&json).unwrap();
    stored["objects"][0]["outer"]["arcs"][0]["radius"] = 19.5.into();
    stored["objects"][0]["outer"]["arcs"][1]["segments"] = [7, 99].into();
    stored["objects"][0]["holes"][0]["arcs"] = "a note of the user's".into();
    let changed = export::from_json(stored.to_string()).unwrap();
    assert!(conics(&changed) == 6 && changed.paths().map(points).eq(drawing.paths().map(points)));

    let forced = inkcurve_trace::trace(&page, &Options::default().method(Method::Bezier)).unwrap();
    assert!(forced.objects()[0].outer().arcs().is_empty());
}
