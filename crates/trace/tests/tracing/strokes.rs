//! Centre lines, held against the ways that a round pen took.

use std::f64::consts::{PI, TAU};

use inkcurve_core::{Drawing, Error, Method, Options, Page, Segment, Stroke};
use kurbo::{Line, ParamCurve, ParamCurveNearest, Point, Vec2};

use crate::oracle::{assert_well_formed, distance, is_inked, points, segments};
use crate::pages::{anti_aliased, bilevel, blots, pixels, scanned};

const SIDE: u32 = 120;

fn centre_lines(page: &Page) -> Drawing {
    inkcurve_trace::trace(page, &Options::default().centreline(true)).unwrap()
}

fn is_under_pen(lines: &[Line], width: f64, point: Point) -> bool {
    lines.iter().any(|line| line.nearest(point, 0.0).distance_sq < width * width / 4.0)
}

/// The trace of a 1-bit, an anti-aliased and a scanned page, each with the error in pixels that it may have.
fn traces(inside: impl Fn(Point) -> bool + Copy) -> [(Drawing, f64); 3] {
    [(bilevel(SIDE, inside), 0.7), (anti_aliased(SIDE, inside), 0.3), (scanned(SIDE, inside), 0.4)]
        .map(|(page, error)| (centre_lines(&page), error))
}

/// A point near the middle of the page, a direction and a pen's width.
fn placements() -> impl Iterator<Item = (Point, f64, f64)> {
    (0..).zip([3.0, 5.0, 8.0]).map(|(seed, width)| {
        let mut random = fastrand::Rng::with_seed(seed);
        (Point::new(60.0 + random.f64(), 60.0 + random.f64()), TAU * random.f64(), width)
    })
}

fn through(middle: Point, angle: f64) -> Line {
    Line::new(middle - Vec2::from_angle(angle) * 50.0, middle + Vec2::from_angle(angle) * 50.0)
}

fn ends(stroke: &Stroke) -> [Point; 2] {
    [segments(stroke.path()).next().unwrap().start(), segments(stroke.path()).last().unwrap().end()]
}

fn is_line(stroke: &Stroke, line: Line, error: f64) -> bool {
    let is_near = |[start, end]: [Point; 2]| start.distance(line.p0) < error && end.distance(line.p1) < error;
    let [start, end] = ends(stroke);
    matches!(stroke.path().segments().collect::<Vec<_>>()[..], [Segment::Line(_)])
        && (is_near([start, end]) || is_near([end, start]))
}

fn assert_lines(drawing: &Drawing, lines: &[Line], error: f64) {
    let has = |&line: &Line| drawing.strokes().iter().any(|stroke| is_line(stroke, line, error));
    assert!(drawing.strokes().len() == lines.len() && lines.iter().all(has), "{lines:?}\n{:?}", drawing.strokes());
}

#[test]
fn a_straight_stroke_is_one_line_that_ends_where_the_pen_stopped() {
    for (middle, angle, width) in placements() {
        let lines = [through(middle, angle)];
        for (drawing, error) in traces(|at| is_under_pen(&lines, width, at)) {
            assert_lines(&drawing, &lines, error);
            assert!((drawing.strokes()[0].width() - width).abs() < 0.3 && drawing.objects().is_empty());
        }
    }
}

#[test]
fn a_line_with_square_ends_has_no_spur_and_no_hook() {
    for (step, width) in (0..18).zip([4.0, 7.0, 12.0].into_iter().cycle()) {
        let (middle, along) = (Point::new(70.3, 70.6), Vec2::from_angle(f64::from(step) * PI / 36.0));
        let in_bar = |at: Point| along.dot(at - middle).abs() < 55.0 && along.cross(at - middle).abs() < width / 2.0;
        let half = along * (55.0 - width / 2.0);
        assert_lines(&centre_lines(&anti_aliased(140, in_bar)), &[Line::new(middle - half, middle + half)], 0.8);
    }
}

#[test]
fn lines_that_cross_stay_straight() {
    for (middle, angle, width) in placements() {
        for turns in [&[0.0, 0.5][..], &[0.0, 0.2], &[0.0, 0.25, 0.5, 0.75]] {
            let lines: Vec<Line> = turns.iter().map(|turn| through(middle, angle + turn * PI)).collect();
            for (drawing, error) in traces(|at| is_under_pen(&lines, width, at)) {
                assert_lines(&drawing, &lines, error);
                assert!(drawing.objects().is_empty());
            }
        }
    }
}

#[test]
fn a_fine_grid_is_its_rows_and_columns() {
    let places = (0..8).map(|index| 25.0 + 9.0 * f64::from(index));
    let lines: Vec<Line> =
        places.flat_map(|at| [Line::new((at, 12.0), (at, 102.0)), Line::new((12.0, at), (102.0, at))]).collect();
    assert_lines(&centre_lines(&bilevel(SIDE, |at| is_under_pen(&lines, 2.0, at))), &lines, 0.7);
}

#[test]
fn a_stroke_ends_exactly_on_the_one_that_it_meets() {
    for (middle, angle, width) in placements() {
        let lines = [through(middle, angle), Line::new(middle, through(middle, angle + 1.1).p1)];
        for (drawing, error) in traces(|at| is_under_pen(&lines, width, at)) {
            assert_lines(&drawing, &lines, error);
            let [one, other] = drawing.strokes() else { unreachable!() };
            let lies_on =
                |guest: &Stroke, host: &Stroke| ends(guest).iter().any(|&end| distance(host.path(), end) < 0.008);
            assert!(lies_on(one, other) || lies_on(other, one));
        }
    }
}

#[test]
fn three_strokes_that_end_together_share_a_node() {
    for (middle, angle, width) in placements() {
        let lines = [0.0, 1.0, 2.0].map(|third| Line::new(middle, through(middle, angle + third * TAU / 3.0).p1));
        let drawing = centre_lines(&anti_aliased(SIDE, |at| is_under_pen(&lines, width, at)));
        let [one, other] = drawing.strokes() else { panic!("{:?}", drawing.strokes()) };
        let nodes = |stroke: &Stroke| {
            segments(stroke.path()).map(|segment| segment.start()).chain(ends(stroke)).collect::<Vec<_>>()
        };
        assert!(nodes(one).iter().any(|node| nodes(other).contains(node) && node.distance(middle) < 0.3));
    }
}

#[test]
fn a_zigzag_keeps_its_tips() {
    let tips: Vec<Point> =
        (0..5).map(|index| Point::new(14.3 + 23.0 * f64::from(index), [25.2, 90.6][index as usize % 2])).collect();
    let lines: Vec<Line> = tips.windows(2).map(|pair| Line::new(pair[0], pair[1])).collect();
    for width in [3.0, 7.0] {
        for (drawing, error) in traces(|at| is_under_pen(&lines, width, at)) {
            let [stroke] = drawing.strokes() else { panic!("{:?}", drawing.strokes()) };
            assert_eq!((stroke.path().segments().len(), stroke.path().corners().count()), (4, 3));
            assert!(tips.iter().all(|&tip| distance(stroke.path(), tip) < 2.0 * error), "{stroke:?}");
        }
    }
}

#[test]
fn a_ring_is_one_circle_even_where_a_line_crosses_it() {
    for (middle, angle, width) in placements() {
        for lines in [vec![], vec![through(middle + Vec2::new(0.0, 5.0), angle)]] {
            for (drawing, error) in
                traces(|at| (at.distance(middle) - 33.0).abs() < width / 2.0 || is_under_pen(&lines, width, at))
            {
                assert_eq!(drawing.strokes().len(), 1 + lines.len());
                let ring = drawing.strokes().iter().find(|stroke| stroke.path().is_closed()).unwrap();
                let [circle] = ring.path().arcs() else { panic!("{ring:?}") };
                let off = Point::new(circle.centre.x, circle.centre.y).distance(middle);
                assert!(
                    circle.start == circle.end && off.max((circle.radius - 33.0).abs()) < error / 3.0,
                    "{circle:?}"
                );
            }
        }
    }
}

#[test]
fn a_dot_is_a_stroke_of_no_length() {
    for (middle, _, width) in placements() {
        let line = [Line::new((10.0, 20.0), (110.0, 20.0))];
        for (drawing, error) in traces(|at| at.distance(middle) < 0.7 * width || is_under_pen(&line, width, at)) {
            let [_, dot] = drawing.strokes() else { panic!("{:?}", drawing.strokes()) };
            assert!(ends(dot)[0] == ends(dot)[1] && ends(dot)[0].distance(middle) < error, "{dot:?}");
            assert!((dot.width() - 1.4 * width).abs() < error, "{dot:?}");
        }
    }
}

#[test]
fn a_thick_area_stays_filled_and_its_line_runs_into_it() {
    let line = [Line::new((30.0, 50.0), (110.0, 50.0))];
    let in_block = |at: Point| (10.0..50.0).contains(&at.x) && (30.0..80.0).contains(&at.y);
    for (drawing, _) in traces(|at| in_block(at) || is_under_pen(&line, 4.0, at)) {
        let ([stroke], [block]) = (drawing.strokes(), drawing.objects()) else { panic!("{drawing:?}") };
        assert!((block.outer().area() - 2000.0).abs() < 20.0 && block.holes().is_empty());
        assert!(ends(stroke).iter().any(|&end| in_block(end)) && (stroke.width() - 4.0).abs() < 0.3);
        assert_well_formed(&drawing);
    }
}

#[test]
fn solid_shapes_alone_are_their_outlines() {
    let in_wedge = |at: Point| (at.y - 100.0).abs() < 0.1 * (at.x - 8.0) && at.x < 112.0;
    let page = bilevel(SIDE, |at| at.distance(Point::new(50.0, 40.0)) < 30.0 || in_wedge(at));
    let drawing = centre_lines(&page);
    assert!(drawing.strokes().is_empty());
    assert_eq!(drawing.objects(), crate::pages::traced(&page).objects());
}

#[test]
fn dashes_are_drawn_in_the_order_of_least_travel() {
    // Six rows of six dashes, 8 px apart. Back and forth, the lifted pen travels 30 gaps and 5 steps of 12 px.
    let dash = |index: u32| Point::new(10.0 + 18.0 * f64::from(index % 6), 20.5 + 12.0 * f64::from(index / 6));
    let lines: Vec<Line> = (0..36).map(|index| Line::new(dash(index), dash(index) + Vec2::new(10.0, 0.0))).collect();
    let drawing = centre_lines(&anti_aliased(SIDE, |at| is_under_pen(&lines, 3.0, at)));
    assert_lines(&drawing, &lines, 0.3);
    let travel: f64 = drawing.strokes().windows(2).map(|pair| ends(&pair[0])[1].distance(ends(&pair[1])[0])).sum();
    assert!(travel < 305.0, "{travel}");
}

#[test]
fn a_wavy_line_keeps_each_tolerance_by_each_method() {
    let wave = |step: u32| Point::new(10.0 + f64::from(step), 60.0 + 25.0 * (f64::from(step) / 13.0).sin());
    let lines: Vec<Line> = (0..100).map(|step| Line::new(wave(step), wave(step + 1))).collect();
    let page = anti_aliased(SIDE, |at| is_under_pen(&lines, 4.0, at));
    for (&method, tolerance) in Method::ALL.iter().flat_map(|method| [(method, 0.1), (method, 1.0), (method, 3.0)]) {
        let options = Options::default().centreline(true).method(method).tolerance(tolerance);
        let drawing = inkcurve_trace::trace(&page, &options).unwrap();
        let [stroke] = drawing.strokes() else { panic!("{:?}", drawing.strokes()) };
        assert!(stroke.path().max_error() <= tolerance);
        // The centres that the bound is checked against are themselves this far off.
        assert!((0..=100).all(|step| distance(stroke.path(), wave(step)) < tolerance + 0.2), "{method} {tolerance}");
    }
}

#[test]
fn on_any_page_the_ink_is_drawn_and_the_strokes_lie_in_it() {
    for seed in 0..48_u64 {
        let (mut random, field) = (fastrand::Rng::with_seed(seed), blots(seed, 4.0 + (seed % 7) as f64 * 4.0));
        let [width, height] = [0; 2].map(|_| if seed % 8 == 0 { random.u32(1..4) } else { random.u32(30..70) });
        let page = pixels(width, height, |x, y| match (seed % 3, field(Point::new(x.into(), y.into()))) {
            (0, _) => random.f64() < 0.3 + seed as f64 / 100.0,
            (1, level) => level.abs() < 0.6,
            (_, level) => level > 0.5,
        });
        let tolerance = [1.0, 0.05, 1.0, 0.4][seed as usize % 4];
        let options = Options::default().centreline(true).despeckle(0).tolerance(tolerance);
        let drawing = inkcurve_trace::trace(&page, &options).unwrap();
        let all = (0..width * height).map(|index| (index % width, index / width));
        let ink: Vec<Point> = all
            .filter(|&(x, y)| page.luma(x, y) == Some(0))
            .map(|(x, y)| Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5))
            .collect();
        let ways: Vec<(Vec<Point>, f64)> =
            drawing.strokes().iter().map(|stroke| (points(stroke.path()), stroke.width())).collect();
        for &pixel in &ink {
            let draws = |(way, width): &(Vec<Point>, f64)| {
                way.iter().any(|at| at.distance(pixel) < 0.73 * width + 2.2 + tolerance)
            };
            let is_filled =
                || is_inked(&drawing, pixel) || drawing.paths().any(|path| distance(path, pixel) < 1.0 + tolerance);
            assert!(ways.iter().any(draws) || is_filled(), "seed {seed}: {pixel:?} is not drawn");
        }
        for at in ways.iter().flat_map(|(way, _)| way).step_by(3) {
            assert!(
                ink.iter().any(|pixel| pixel.distance(*at) < 2.0 + tolerance),
                "seed {seed}: {at:?} is on bare paper"
            );
        }
        assert!(drawing.strokes().iter().all(|stroke| stroke.path().max_error() <= tolerance));
        let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        assert_eq!(alone.install(|| inkcurve_trace::trace(&page, &options)).unwrap(), drawing);
    }
}

#[test]
fn centre_lines_exclude_regions_and_the_pixels_sides() {
    for options in [Options::default().regions(true), Options::default().tolerance(0.0)] {
        assert!(matches!(options.centreline(true).validate(), Err(Error::Conflict(..))));
    }
}

#[test]
fn a_very_wide_pen_and_a_very_long_line_keep_their_middles() {
    let middle = Point::new(800.3, 799.6);
    let drawing = centre_lines(&bilevel(1600, |at| (at.distance(middle) - 600.0).abs() < 70.0));
    let [ring] = drawing.strokes() else { panic!("{} strokes", drawing.strokes().len()) };
    assert!((ring.width() - 140.0).abs() < 0.5, "{}", ring.width());
    assert!(points(ring.path()).iter().all(|at| (at.distance(middle) - 600.0).abs() < 0.7));

    let ticked = pixels(3000, 40, |x, y| {
        (5..2995).contains(&x) && (y.abs_diff(20) < 2 || x % 100 / 3 == 17 && y.abs_diff(20) < 15)
    });
    let tick = |index: u32| Line::new((f64::from(100 * index) + 52.5, 7.5), (f64::from(100 * index) + 52.5, 33.5));
    assert_lines(
        &centre_lines(&ticked),
        &Vec::from_iter((0..30).map(tick).chain([Line::new((6.5, 20.5), (2993.5, 20.5))])),
        0.7,
    );
}
