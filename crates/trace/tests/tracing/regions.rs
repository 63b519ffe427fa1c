//! Label images, whose regions must tile.

use inkcurve_core::{Drawing, Error, Method, Object, Options, Page, Path, Warning};
use kurbo::Point;
use proptest::prelude::*;

use crate::oracle::{points, segment_count, topology};
use crate::properties::{config, field, options};
use crate::tiling::{Mask, area, unshared};

fn sites(seed: u64, count: usize, side: u32) -> Vec<Point> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| Point::new(random.f64() * f64::from(side), random.f64() * f64::from(side))).collect()
}

/// Each pixel has the number of the nearest site, or 0 if that is farther than `radius`.
fn cells(sites: &[Point], side: u32, radius: f64) -> Mask {
    Mask::new(side, side, |x, y| {
        let distances = sites.iter().map(|site| site.distance((f64::from(x) + 0.5, f64::from(y) + 0.5).into()));
        let (least, number) = distances.zip(1..).min_by(|one, other| one.0.total_cmp(&other.0)).unwrap();
        if least < radius { number } else { 0 }
    })
}

/// Without a 0, only the page's border is not shared, and the areas add up to the page's.
fn assert_fills_page(drawing: &Drawing) {
    let (width, height) = (f64::from(drawing.width()), f64::from(drawing.height()));
    for segment in unshared(drawing) {
        let [from, to] = segment.points() else { panic!("{segment:?} is not shared") };
        let along = |one: f64, other: f64, far: f64| one == other && (one == 0.0 || one == far);
        assert!(along(from.x, to.x, width) || along(from.y, to.y, height), "{segment:?} is not shared");
    }
    assert!((drawing.objects().iter().map(area).sum::<f64>() - width * height).abs() < 1e-6);
}

fn any_options() -> impl Strategy<Value = Options> {
    (options(), 0..10).prop_map(|(options, choice)| if choice == 0 { options.tolerance(0.0) } else { options })
}

fn regions() -> Options {
    Options::default().regions(true)
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn cells_tile(seed: u64, count in 1..60_usize, radius in 2.0..20.0_f64, options in any_options()) {
        let sites = sites(seed, count, 48);
        cells(&sites, 48, radius).traced(&options);
        assert_fills_page(&cells(&sites, 48, f64::MAX).traced(&options));
    }

    #[test]
    fn ragged_and_nested_classes_tile(seed: u64, size in 1.5..30.0_f64, grain in 0..3_u8, options in any_options()) {
        let [mut one, mut other] = [seed, !seed].map(|seed| field(seed, size, f64::from(grain) / 2.0));
        let mask = Mask::new(40, 32, |x, y| (1.5 * one(x, y)).floor().clamp(-2.0, 2.0) as i32 + 100 * i32::from(other(x, y) > 0.3));
        mask.traced(&options);
    }

    #[test]
    fn noise_tiles(seed: u64, width in 1..20_u32, height in 1..20_u32, values in 2..6_i32, options in any_options()) {
        let mut random = fastrand::Rng::with_seed(seed);
        assert_fills_page(&Mask::new(width, height, |_, _| random.i32(1..=values)).traced(&options));
    }

    #[test]
    fn hairlines_and_specks_lie_near_and_far_from_larger_pieces(seed: u64, options in any_options()) {
        let (mut random, cell) = (fastrand::Rng::with_seed(seed), sites(seed, 1, 50)[0]);
        let value = |x: u32, y: u32| match cell.distance((f64::from(x), f64::from(y)).into()) {
            ..7.0 => 5,
            _ if x == y => 7,
            _ => random.i32(-80..3).max(0),
        };
        Mask::new(50, 50, value).traced(&options);
    }

    #[test]
    fn thin_strips_tile(slope in -3.0..3.0_f64, bend in 0.0..0.05_f64, width in 0.7..4.0_f64, options in any_options()) {
        let strip = |x: f64, y: f64| ((y + slope * x + bend * x * x) / width).floor() as i32;
        assert_fills_page(&Mask::new(36, 30, |x, y| 1 + strip(x.into(), y.into()).rem_euclid(3)).traced(&options));
    }
}

/// The mean distance of the traced cells from the true ones, and their segments for each cell.
fn error_and_segments(sites: &[Point], side: u32, radius: f64) -> (f64, f64) {
    let drawing = cells(sites, side, radius).traced(&Options::default());
    let error = |point: Point| {
        let mut near = sites.to_vec();
        near.select_nth_unstable_by(1, |one, other| one.distance(point).total_cmp(&other.distance(point)));
        let from_bisector = (point - near[0].midpoint(near[1])).dot((near[1] - near[0]).normalize());
        from_bisector.abs().min((near[0].distance(point) - radius).abs())
    };
    let is_inner = |point: &Point| point.x.min(point.y) > 0.01 && point.x.max(point.y) < f64::from(side) - 0.01;
    let errors: Vec<f64> = drawing.paths().flat_map(points).filter(is_inner).map(error).collect();
    (errors.iter().sum::<f64>() / errors.len() as f64, segment_count(&drawing) as f64 / sites.len() as f64)
}

#[test]
fn straight_borders_are_single_lines_nearer_to_the_truth_than_the_pixels() {
    // A cell has six sides on average, and the pixels' sides are 0.25 px off.
    let (error, segments) = error_and_segments(&sites(3, 60, 300), 300, f64::MAX);
    assert!(error < 0.1 && segments < 6.5, "{error}, {segments}");
}

#[test]
fn round_cells_that_touch_stay_smooth() {
    let (error, segments) = error_and_segments(&sites(4, 150, 400), 400, 15.0);
    assert!(error < 0.12 && segments < 5.5, "{error}, {segments}");
}

#[test]
fn rectangles_and_single_pixels_keep_their_sides() {
    let grid = Mask::new(40, 30, |x, y| (1 + x / 7 + 10 * ((y + 4 * (x / 7)) / 9)) as i32);
    let board = Mask::new(9, 8, |x, y| ((x + y) % 2) as i32);
    let dots = Mask::new(20, 9, |x, y| if y == 4 && x % 5 == 0 { 7 } else { 1 + i32::from(x >= 10) });
    for mask in [grid, board, dots] {
        assert_eq!(
            mask.traced(&Options::default()).objects(),
            mask.traced(&Options::default().tolerance(0.0)).objects()
        );
    }
}

#[test]
fn a_disc_in_a_region_is_one_circle_for_both() {
    let mask =
        Mask::new(90, 80, |x, y| if (f64::from(x) - 44.5).hypot(f64::from(y) - 39.5) < 25.0 { -3 } else { 70_000 });
    let drawing = mask.traced(&Options::default());
    let [around, disc] = drawing.objects() else { panic!("two pieces") };
    let ([hole], [outer]) = (around.holes()[0].arcs(), disc.outer().arcs()) else { panic!("one arc each") };
    assert_eq!((hole.centre, hole.radius, hole.clockwise), (outer.centre, outer.radius, !outer.clockwise));
    assert_eq!((outer.centre.x, outer.centre.y, outer.radius.round()), (45.0, 40.0, 25.0));
}

#[test]
fn an_arc_between_junctions_is_an_arc_for_both() {
    let in_disc = |x: u32, y: u32| (f64::from(x) - 99.5).hypot(f64::from(y) - 99.5) < 70.0;
    let drawing =
        Mask::new(200, 200, |x, y| if in_disc(x, y) { 1 } else { 2 + i32::from(y >= 100) }).traced(&Options::default());
    let radii =
        |object: &Object| Vec::from_iter(object.outer().arcs().iter().map(|arc| (arc.radius.round(), arc.clockwise)));
    let found: Vec<_> = drawing.objects().iter().map(radii).collect();
    assert_eq!(found, [vec![(70.0, false)], vec![(70.0, true); 2], vec![(70.0, false)]]);
}

#[test]
fn a_piece_that_meets_itself_at_a_corner_has_a_hole_that_touches_its_outside() {
    let rows = ["11100", "10100", "11000", "00011"];
    let mask = Mask::new(5, 4, |x, y| (rows[y as usize].as_bytes()[x as usize] - b'0').into());
    for tolerance in [0.0, 1.0] {
        assert_eq!(topology(&mask.traced(&Options::default().tolerance(tolerance))), (2, 1));
    }
}

#[test]
fn an_island_stays_in_its_region_at_any_tolerance() {
    // A loose border would cut across the bay, and leave the two cells in it to the other region.
    let mask = Mask::new(90, 60, |x, y| match (x, y) {
        (41, 22) => 3,
        (42, 22) => 4,
        (39..45, ..25) => 1,
        _ => 1 + i32::from(y > 15 + x / 11),
    });
    for tolerance in [1.0, 4.0, 10.0, 30.0] {
        assert_eq!(mask.traced(&Options::default().tolerance(tolerance)).objects()[0].holes().len(), 1);
    }
}

#[test]
fn specks_are_kept_unless_asked_and_then_leave_no_gap() {
    let page = Mask::new(12, 8, |x, y| if (5..7).contains(&x) && y == 3 { 9 } else { 1 + i32::from(x > 6) }).page();
    let areas = |options: Options| {
        let drawing = inkcurve_trace::trace(&page, &options).unwrap();
        Vec::from_iter(drawing.objects().iter().map(|object| (object.value().unwrap(), area(object).round())))
    };
    assert_eq!(areas(regions()), [(1, 54.0), (2, 40.0), (9, 2.0)]);
    assert_eq!(areas(regions().despeckle(1)), areas(regions()));
    assert_eq!(areas(regions().despeckle(2)), [(1, 56.0), (2, 40.0)]);
}

#[test]
fn limits_warnings_and_statistics_hold() {
    let page = Mask::new(9, 9, |x, y| if (x, y) == (2, 2) { 0 } else { 1 + i32::from(x > 5) }).page();
    assert!(matches!(inkcurve_trace::trace(&page, &regions().max_contours(2)), Err(Error::TooManyContours(2))));
    let drawing = inkcurve_trace::trace(&page, &regions().max_contours(3).method(Method::Nurbs)).unwrap();
    assert_eq!((drawing.stats().samples, &drawing.stats().runs[..]), (36 + 9 + 4, &[(Method::Nurbs, 11)][..]));
    assert!(drawing.warnings().is_empty() && drawing.paths().map(Path::method).all(|method| method == Method::Nurbs));
    assert_eq!(Mask::new(5, 5, |_, _| 0).traced(&regions()).warnings(), [Warning::Blank]);
    assert_fills_page(&Mask::new(1, 1, |_, _| 5).traced(&regions()));
}

#[test]
fn any_number_of_threads_gives_the_same_regions() {
    let page = cells(&sites(1, 900, 400), 400, 9.0).page();
    let trace = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| inkcurve_trace::trace(&page, &regions()).unwrap())
    };
    let one = trace(1);
    assert!([2, 5].into_iter().all(|threads| trace(threads) == one));
}

#[test]
fn tones_are_refused_and_crumbled_masks_are_not() {
    let is_refused = |value: &mut dyn FnMut(u32, u32) -> i32| match inkcurve_trace::trace(
        &Mask::new(120, 120, value).page(),
        &regions().tolerance(0.0),
    ) {
        Err(error) => error.to_string().contains("photograph"),
        Ok(_) => false,
    };
    let mut random = fastrand::Rng::with_seed(1);
    let [mut smooth, mut grainy, mut blots] =
        [(40.0, 0.0), (30.0, 0.1), (15.0, 0.0)].map(|(size, grain)| field(2, size, grain));
    assert!(is_refused(&mut |x, y| (128.0 + 60.0 * smooth(x, y)) as i32), "a smooth picture");
    assert!(is_refused(&mut |x, y| (128.0 + 60.0 * grainy(x, y)) as i32), "a grainy picture");
    assert!(is_refused(&mut |x, y| (30e3 + 9e3 * grainy(x, y)) as i32), "16 bits");
    assert!(is_refused(&mut |x, y| (128.0 + 900.0 * blots(x, y)).clamp(0.0, 255.0) as i32), "anti-aliased art");
    assert!(is_refused(&mut |_, _| random.i32(0..256)), "noise");
    assert!(is_refused(&mut |_, _| random.i32(0..1 << 24)), "coloured noise");
    assert!(is_refused(&mut |x, y| (128.0 + 60.0 * smooth(x / 2, y / 2)) as i32), "doubled pixels");

    assert!(!is_refused(&mut |x, y| (1 + x + 120 * y) as i32), "a cell for each pixel");
    assert!(!is_refused(&mut |x, y| (1 + (x / 2 + 60 * (y / 2)) % 255) as i32), "small cells whose numbers wrap");
    assert!(!is_refused(&mut |_, _| random.i32(0..20)), "classes at random");
    let mut speckled =
        |x: u32, y: u32| if random.f64() < 0.2 { random.i32(0..60) } else { (x / 20 + y / 20 * 6) as i32 };
    assert!(!is_refused(&mut speckled), "speckled classes");
}

#[test]
fn a_page_gives_its_values_only_if_they_are_exact() {
    let values = |page: Page| {
        inkcurve_trace::trace(&page, &regions())
            .map(|drawing| Vec::from_iter(drawing.objects().iter().filter_map(Object::value)))
    };
    assert_eq!(values(Page::from_luma(3, 1, vec![0, 7, 200]).unwrap()).unwrap(), [7, 200]);
    assert_eq!(values(Page::from_luma(3, 1, vec![3, 0, 3]).unwrap()).unwrap(), [3, 3]);
    assert_eq!(values(Page::from_luma(1, 1, vec![130]).unwrap()).unwrap(), [130]);
    assert_eq!(values(Page::from_mask(3, 1, &[false, true, false]).unwrap()).unwrap(), [1]);
    assert!(matches!(values(Page::from_rgb(1, 1, &[9, 0, 0]).unwrap()), Err(Error::NoValues)));
    assert!([3, 5].into_iter().all(|count| Page::from_labels(2, 2, vec![1; count]).is_err()));
}
