//! Shapes whose right outline is known.

use inkcurve_core::{Drawing, Options, Segment};
use kurbo::{Affine, Point, Vec2};

use crate::oracle::{assert_well_formed, corners, distance, is_inked, points, segment_count, topology};
use crate::pages::{anti_aliased, bilevel, in_polygon, pixels, scanned, star, traced};

fn is_all_lines(drawing: &Drawing) -> bool {
    drawing.paths().flat_map(|path| path.segments()).all(|segment| matches!(segment, Segment::Line(_)))
}

#[test]
fn an_upright_rectangle_is_four_exact_lines() {
    for (width, height) in [(3, 3), (40, 25), (1, 30), (2, 2), (200, 3)] {
        let drawing = traced(&pixels(220, 50, |x, y| (7..7 + width).contains(&x) && (5..5 + height).contains(&y)));
        let (right, bottom) = (f64::from(7 + width), f64::from(5 + height));
        let expected = [(7.0, 5.0), (right, 5.0), (right, bottom), (7.0, bottom)].map(Point::from);
        assert_eq!(corners(drawing.objects()[0].outer()), expected);
        assert!(is_all_lines(&drawing) && segment_count(&drawing) == 4);
    }
}

#[test]
fn a_tilted_polygon_has_one_line_for_each_edge() {
    let shapes: [(&[f64], usize); 5] = [(&[70.0], 3), (&[70.0], 4), (&[75.0], 5), (&[75.0], 6), (&[75.0, 36.0], 10)];
    for ((radii, count), degrees) in
        shapes.into_iter().flat_map(|shape| (0..12).map(move |step| (shape, 1.0 + 7.7 * f64::from(step))))
    {
        let truth = star(Point::new(80.3, 80.6), radii, count, f64::to_radians(degrees));
        let drawing = traced(&bilevel(160, |point| in_polygon(&truth, point)));
        assert!(is_all_lines(&drawing) && segment_count(&drawing) == count, "{count} corners at {degrees}°");
        let found = corners(drawing.objects()[0].outer());
        assert!(
            truth.iter().all(|&corner| found.iter().any(|other| other.distance(corner) < 1.0)),
            "{count} at {degrees}°"
        );
    }
}

#[test]
fn grey_levels_place_corners_within_a_fraction_of_a_pixel() {
    let truth = star(Point::new(50.3, 49.8), &[44.0, 22.0], 10, 0.2);
    let inside = |point| in_polygon(&truth, point);
    for (page, allowed) in [(anti_aliased(100, inside), 0.1), (scanned(100, inside), 0.35)] {
        let drawing = traced(&page);
        let found = corners(drawing.objects()[0].outer());
        assert!(is_all_lines(&drawing) && found.len() == 10);
        assert!(truth.iter().all(|&corner| found.iter().any(|other| other.distance(corner) < allowed)), "{found:?}");
    }
}

#[test]
fn a_disc_is_round_and_has_no_corner() {
    let centre = Point::new(60.3, 59.6);
    for radius in [4.0, 6.5, 11.0, 20.0, 37.3, 55.0] {
        let inside = |point: Point| point.distance(centre) < radius;
        for (page, allowed) in
            [(bilevel(120, inside), 0.3), (anti_aliased(120, inside), 0.05), (scanned(120, inside), 0.15)]
        {
            let drawing = traced(&page);
            let path = drawing.objects()[0].outer();
            assert!(path.corners().count() == 0 && path.segments().len() <= 8, "radius {radius}");
            assert!(
                points(path).iter().all(|point| (point.distance(centre) - radius).abs() < allowed + 0.6 / radius),
                "radius {radius}"
            );
        }
    }
}

#[test]
fn discs_and_ellipses_are_as_symmetric_as_their_pixels() {
    let radii = (6..80).map(|half| f64::from(half) / 2.0).map(|radius| (radius, radius));
    for ((across, down), centre) in
        radii.chain([(45.0, 20.0), (12.0, 30.0), (9.0, 5.0), (48.0, 8.0)]).zip([50.0, 50.5].into_iter().cycle())
    {
        let drawing =
            traced(&bilevel(101, |at| Vec2::new((at.x - centre) / across, (at.y - centre) / down).length() <= 1.0));
        let path = drawing.objects()[0].outer();
        assert_eq!(path.corners().count(), 0, "{across} by {down}");
        let mut mirrors = vec![Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)];
        mirrors.extend((across == down).then_some(Vec2::new(1.0, 1.0)));
        for mirror in mirrors.into_iter().map(|axis| Affine::reflect((centre, centre), axis)) {
            assert!(points(path).into_iter().all(|point| distance(path, mirror * point) < 0.1), "{across} by {down}");
        }
    }
}

#[test]
fn a_rounded_rectangle_keeps_its_lines_and_gets_no_corner() {
    let frame = Affine::rotate_about(0.3, (80.0, 80.0));
    let inside =
        |point| kurbo::Shape::contains(&kurbo::RoundedRect::new(25.0, 40.0, 135.0, 120.0, 12.0), frame * point);
    for page in [bilevel(160, inside), anti_aliased(160, inside)] {
        let drawing = traced(&page);
        let path = drawing.objects()[0].outer();
        let lines = path.segments().filter(|segment| matches!(segment, Segment::Line(_))).count();
        assert_eq!((path.corners().count(), lines, path.arcs().len()), (0, 4, 4));
    }
}

#[test]
fn most_bowls_of_ragged_small_print_have_no_corner() {
    let mut random = fastrand::Rng::with_seed(4);
    // Letters like o, whose counters are a little squarer than ellipses and lean.
    let drawing = traced(&pixels(600, 120, |x, y| {
        let (x, y) = (f64::from(x) % 30.3 - 15.0, f64::from(y) % 40.3 - 20.0);
        let outside = |across: f64, down: f64| {
            (((x + 0.1 * y) / across).abs().powf(2.3) + (y / down).abs().powf(2.3)).powf(1.0 / 2.3) * across - across
        };
        outside(9.5, 11.0).max(-outside(4.6, 7.8)) + 0.6 * (random.f64() - 0.5) < 0.0
    }));
    let bowls: Vec<_> = drawing.objects().iter().flat_map(|object| object.holes()).collect();
    let cornered = bowls.iter().filter(|bowl| bowl.corners().count() > 0).count();
    assert!(bowls.len() == 60 && cornered <= 24, "{cornered} of {}", bowls.len());
}

#[test]
fn ink_at_the_border_runs_straight_along_it() {
    let inside = |point: Point| point.distance(Point::new(10.0, 40.0)) < 30.0;
    for page in [bilevel(80, inside), anti_aliased(80, inside), scanned(80, inside)] {
        let drawing = traced(&page);
        assert_well_formed(&drawing);
        let along_border = |segment: &Segment| matches!(segment, Segment::Line([a, b]) if a.x == 0.0 && b.x == 0.0 && a.y - b.y > 55.0);
        assert_eq!(drawing.objects()[0].outer().segments().filter(along_border).count(), 1);
    }
    let inscribed = traced(&bilevel(80, |point| point.distance(Point::new(40.0, 40.0)) < 40.0));
    assert_well_formed(&inscribed);
    assert_eq!(inscribed.objects()[0].outer().corners().count(), 0);
}

#[test]
fn a_page_all_ink_is_its_rectangle() {
    for page in [pixels(30, 20, |_, _| true), inkcurve_core::Page::from_luma(30, 20, vec![20; 600]).unwrap()] {
        let expected = [(0.0, 0.0), (30.0, 0.0), (30.0, 20.0), (0.0, 20.0)].map(Point::from);
        assert_eq!(corners(traced(&page).objects()[0].outer()), expected);
    }
}

#[test]
fn hairlines_and_gaps_survive_at_every_slope() {
    for (slope, steep) in [0.0, 0.1, 0.33, 0.5, 0.8, 1.0].into_iter().flat_map(|slope| [(slope, false), (slope, true)])
    {
        let line: Vec<(u32, u32)> = (10..70)
            .map(|run| (run, 10 + (f64::from(run - 10) * slope).round() as u32))
            .map(|(x, y)| if steep { (y, x) } else { (x, y) })
            .collect();
        for is_gap in [false, true] {
            let page = pixels(80, 80, |x, y| line.contains(&(x, y)) != is_gap);
            let drawing = inkcurve_trace::trace(&page, &Options::default()).unwrap();
            assert_well_formed(&drawing);
            assert_eq!(topology(&drawing), (1, usize::from(is_gap)), "slope {slope}");
            let width = drawing.paths().last().unwrap().area().abs() / line.len() as f64;
            assert!((0.75..1.25).contains(&width), "slope {slope} has width {width}");
            let is_kept = |&&(x, y): &&(u32, u32)| {
                is_inked(&drawing, Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)) != is_gap
            };
            assert!(line.iter().filter(is_kept).count() >= 50, "slope {slope}");
            assert!(drawing.paths().last().unwrap().segments().len() <= 6, "slope {slope}");
        }
    }
}

#[test]
fn strokes_that_fall_short_of_the_half_level_stay_whole() {
    // A thin bar between two blocks, which give the page its tones.
    let dumbbell = |width: f64| {
        move |Point { x, y }| {
            let is_block = (10.0..40.0).contains(&y) && ((5.0..30.0).contains(&x) || (70.0..95.0).contains(&x));
            is_block || ((20.0..80.0).contains(&x) && (y - 20.0 - 0.1 * x).abs() < width / 2.0)
        }
    };
    for page in [anti_aliased(100, dumbbell(0.7)), scanned(100, dumbbell(1.1))] {
        assert_eq!(topology(&traced(&page)), (1, 0));
        let at_one_level = Options::default().threshold(inkcurve_core::Threshold::Level(128));
        assert!(inkcurve_trace::trace(&page, &at_one_level).unwrap().objects().len() > 1);
    }
}
