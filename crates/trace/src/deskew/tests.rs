//! Generated pages whose skew is known.

use inkcurve_core::drawing::{ToKurbo, origin};
use inkcurve_core::parts::Parts;
use inkcurve_core::{Drawing, Options, Page, Path, Resolution, Warning};
use kurbo::{Affine, Point};

use super::{skew, turn::turn};
use crate::trace;

/// Two columns whose lines do not meet, of an E, an H and a taller L in no order.
fn is_text(Point { x, y }: Point) -> bool {
    let y = if x > 0.0 { y + 11.0 } else { y };
    let kind = fastrand::Rng::with_seed(((x / 17.3).floor() + 1000.0 * (y / 33.7).floor() + 1e6) as u64).u8(..4);
    let (u, v) = (x.rem_euclid(17.3), y.rem_euclid(33.7));
    let in_letter = match kind {
        0 => v < 16.0 && (u < 3.0 || v % 6.5 < 3.0),
        1 => v < 16.0 && (u % 9.0 < 3.0 || (6.0..9.0).contains(&v)),
        2 => v < 22.0 && (u < 3.0 || v < 3.0),
        _ => false,
    };
    in_letter && u < 12.0 && (17.3..346.0).contains(&x.abs()) && (-303.3..303.3).contains(&y)
}

/// A page of 1,000 pixels each way, with a figure that is turned clockwise about its centre.
fn page(degrees: f64, is_ink: impl Fn(Point) -> bool) -> Page {
    let map = Affine::rotate(-degrees.to_radians()) * Affine::translate((-499.5, -499.5));
    Page::from_fn(1000, 1000, |x, y| is_ink(map * Point::new(x.into(), y.into()))).unwrap()
}

fn turned(drawing: &Drawing, degrees: f64) -> Drawing {
    let mut turned = drawing.clone();
    turn(turned.parts_mut(), degrees);
    turned
}

fn points(path: &Path) -> Vec<Point> {
    path.segments().flat_map(|segment| segment.points().to_vec()).map(ToKurbo::to_kurbo).collect()
}

#[test]
fn the_skew_of_text_is_measured_upright_and_on_its_side() {
    for (quarter, degrees) in
        [(0.0, 0.0), (0.0, 0.3), (0.0, -2.17), (0.0, 11.4), (0.0, -19.0), (90.0, 4.2), (180.0, -1.1)]
    {
        let drawing = trace(&page(quarter + degrees, is_text), &Options::default()).unwrap();
        let skew = skew::of(drawing.parts()).unwrap();
        assert!((skew - degrees).abs() < 0.05, "{skew} for {degrees}");
    }
}

#[test]
fn pixels_that_are_not_square_are_levelled_on_the_sheet() {
    let map = Affine::rotate(-3.0_f64.to_radians()) * Affine::scale_non_uniform(0.5, 1.0);
    let fax = Page::from_fn(1600, 800, |x, y| is_text(map * Point::new(f64::from(x) - 800.0, f64::from(y) - 400.0)));
    let fax = fax.unwrap().with_resolution(Resolution::new(200.0, 100.0).unwrap());
    let drawing = trace(&fax, &Options::default().deskew(true)).unwrap();
    assert!((drawing.turn() + 3.0).abs() < 0.05 && skew::of(drawing.parts()).unwrap().abs() < 0.03);
}

#[test]
fn a_page_without_lines_of_text_is_left_alone() {
    let scattered = |Point { x, y }: Point| {
        let mut random = fastrand::Rng::with_seed(((x / 60.0).floor() + 100.0 * (y / 60.0).floor() + 1e4) as u64);
        let [u, v] = [x, y].map(|at| at.rem_euclid(60.0) - 44.0 * random.f64());
        u.min(v) > 0.0 && u.min(v) < 4.0 && u.max(v) < 15.0
    };
    let figures: [&dyn Fn(Point) -> bool; 4] = [
        &|_| false,
        &|at| at.x.rem_euclid(30.0) < 20.0 && at.y.rem_euclid(200.0) < 4.0,
        &|at| (at.x.rem_euclid(20.0) - 10.0).hypot(at.y.rem_euclid(50.0) - 10.0) < 6.0,
        &scattered,
    ];
    for page in figures.map(|figure| page(5.0, figure)) {
        let [plain, levelled] = [false, true].map(|deskew| trace(&page, &Options::default().deskew(deskew)).unwrap());
        assert!(plain == levelled, "turned by {}", levelled.turn());
    }
}

#[test]
fn every_point_is_turned_and_copies_stay_copies() {
    let before = trace(&page(3.0, is_text), &Options::default()).unwrap();
    let after = turned(&before, -3.0);
    let map = Affine::rotate_about(-3.0_f64.to_radians(), (500.0, 500.0));
    for (old, new) in before.paths().zip(after.paths()) {
        assert!(points(old).into_iter().zip(points(new)).all(|(old, new)| (map * old).distance(new) < 0.0142));
        assert!((old.area() - new.area()).abs() < 0.5);
    }
    assert!(after.symbols().len() >= 3 && after.warnings().is_empty());
    for symbol in after.symbols() {
        let outline = |&index: &usize| {
            let (object, [left, top]) = (&after.objects()[index], origin(&after.objects()[index]));
            let nodes = object.outer().parts().nodes.iter();
            let all = nodes.flat_map(|node| node.handles.into_iter().flatten().chain([node.at]));
            Vec::from_iter(all.map(|[x, y]| [x - left, y - top]))
        };
        assert!(symbol.objects().iter().all(|copy| outline(copy) == outline(&symbol.objects()[0])));
    }
}

#[test]
fn circles_ellipses_and_strokes_are_turned() {
    let shapes = page(0.0, |at| (at.x - 200.0).hypot(at.y + 200.0) < 50.0 || (at.x / 2.0).hypot(at.y) < 60.0);
    let after = turned(&trace(&shapes, &Options::default()).unwrap(), 10.0);
    let (circle, ellipse) = (&after.objects()[0].outer().arcs()[0], after.objects()[1].outer().ellipse().unwrap());
    assert!(circle.centre.to_kurbo().distance(after.from_scan() * Point::new(700.0, 300.0)) < 0.05);
    assert!((ellipse.angle.to_degrees() - 10.0).abs() < 0.05 && (ellipse.radii[0] - 120.0).abs() < 0.2);

    let line = page(-10.0, |at| at.x.abs() < 200.0 && at.y.abs() < 2.0);
    let after = turned(&trace(&line, &Options::default().centreline(true)).unwrap(), 10.0);
    assert!(points(after.strokes()[0].path()).iter().all(|at| (at.y - 500.0).abs() < 0.3));
}

#[test]
fn regions_keep_their_common_border() {
    let label =
        |index: i64| 1 + i64::from((index % 200 - 70).pow(2) + (index / 200 - 90).pow(2) < 1500 + 9 * (index % 200));
    let page = Page::from_labels(200, 200, (0..200 * 200).map(label)).unwrap();
    let after = turned(&trace(&page, &Options::default().regions(true)).unwrap(), 7.0);
    let (hole, island) = (points(&after.objects()[0].holes()[0]), points(after.objects()[1].outer()));
    assert!(hole.len() == island.len() && hole.iter().all(|at| island.contains(at)));
    // The outer region fills the page, so its corners have left it.
    assert_eq!(after.warnings(), [Warning::TurnedOffPage]);
}
