//! What holds for every page and setting.

use inkcurve_core::{Method, Options, Page, Threshold};
use inkcurve_export as export;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::oracle::{
    assert_near_polygons, assert_well_formed, assert_within_bound, level_crossings, pixel_topology, segment_count,
    topology,
};
use crate::pages::{bilevel, blots, pixels};

const TOLERANCES: [f64; 9] = [0.01, 0.1, 0.3, 0.5, 1.0, 1.0, 2.0, 6.0, 1e30];

/// Pixels. How far the tracer's cubic through four lumas may put a crossing from the line through two.
const CURVED_CROSSING: f64 = 0.1;

/// Blots from a pixel or two up to the page's size, clean or ragged.
pub fn field(seed: u64, size: f64, grain: f64) -> impl FnMut(u32, u32) -> f64 {
    let (blots, mut random) = (blots(seed, size), fastrand::Rng::with_seed(seed));
    move |x, y| blots((f64::from(x), f64::from(y)).into()) + grain * (random.f64() - 0.5)
}

fn grey([width, height]: [u32; 2], contrast: f64, mut field: impl FnMut(u32, u32) -> f64) -> Page {
    let luma = (0..width * height).map(|index| (128.0 + contrast * field(index % width, index / width)) as u8);
    Page::from_luma(width, height, luma.collect()).unwrap()
}

pub fn options() -> impl Strategy<Value = Options> {
    let choices = (prop::sample::select(&TOLERANCES[..]), prop::sample::select(Method::ALL), any::<bool>());
    choices.prop_map(|(tolerance, method, is_forced)| {
        Options::default().despeckle(0).tolerance(tolerance).method(if is_forced { method } else { Method::Auto })
    })
}

pub fn config() -> ProptestConfig {
    let usual = ProptestConfig::default();
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 64, ..usual }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn bilevel_pages_keep_the_bound_and_their_topology(seed: u64, size in 1.5..30.0_f64, grain in 0..3_u8, options in options()) {
        let mut field = field(seed, size, grain.into());
        let page = pixels(48, 40, |x, y| field(x, y) > 0.3);
        let drawing = inkcurve_trace::trace(&page, &options).unwrap();
        assert_well_formed(&drawing);
        if options.tolerance < 100.0 {
            assert_within_bound(&page, &drawing);
        }
        prop_assert!(pixel_topology(&page).is_none_or(|expected| expected == topology(&drawing)));
    }

    #[test]
    fn grey_pages_are_well_formed_and_keep_the_bound(seed: u64, size in 1.5..30.0_f64, grain in 0..3_u8, contrast in 5.0..300.0_f64, options in options()) {
        let page = grey([48, 40], contrast, field(seed, size, grain.into()));
        let drawing = inkcurve_trace::trace(&page, &options).unwrap();
        assert_well_formed(&drawing);
        prop_assert!(drawing.paths().all(|path| path.max_error() <= options.tolerance));
        if options.tolerance < 100.0 {
            assert_near_polygons(&inkcurve_trace::edge_samples(&page, &options).unwrap(), &drawing, options.tolerance);
        }
    }

    /// This takes nothing from the tracer but its paths.
    #[test]
    fn grey_pages_are_traced_where_their_luma_crosses_the_level(seed: u64, size in 4.0..16.0_f64, options in options()) {
        // The page is too narrow to pass for an enlargement, and its lumas are not clipped. Grain or a gentler slope
        // would look like steps, whose samples lie nearer the middles of the sides.
        let page = grey([23, 80], 18.0, field(seed, size, 0.0));
        let drawing = inkcurve_trace::trace(&page, &options.threshold(Threshold::Level(128))).unwrap();
        if drawing.tolerance() < 100.0 {
            assert_near_polygons(&level_crossings(&page), &drawing, drawing.tolerance() + CURVED_CROSSING);
        }
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    for (seed, size) in [(1, 3.0), (2, 9.0), (3, 40.0)] {
        let mut field = field(seed, size, 0.7);
        let page = pixels(300, 300, |x, y| field(x, y) > 0.0);
        let svg = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                export::to_svg(&inkcurve_trace::trace(&page, &Options::default()).unwrap(), &export::Options::default())
            })
        };
        let one = svg(1);
        assert!([2, 3, 8].into_iter().all(|threads| svg(threads) == one));
    }
}

#[test]
fn a_larger_tolerance_gives_clearly_fewer_segments() {
    // A shape uses no more tolerance than half its thickness, so these are thick.
    let blots = blots(5, 32.0);
    let page = bilevel(600, |point| blots(point) > 0.0 && point.distance((300.0, 300.0).into()) < 290.0);
    let counts = [0.25, 1.0, 2.0, 5.0].map(|tolerance| {
        segment_count(&inkcurve_trace::trace(&page, &Options::default().tolerance(tolerance)).unwrap())
    });
    assert!(counts.windows(2).all(|pair| 10 * pair[1] <= 9 * pair[0]), "{counts:?}");
}

#[test]
fn a_speck_beside_a_bend_stays_outside_it_at_any_tolerance() {
    // A loose path would cut across the notch, and take the speck in it for ink.
    let in_notch = |x: u32, y: u32| (38..45).contains(&x) && y < 25;
    let page = pixels(90, 90, |x, y| {
        (x, y) == (41, 22) || (10..80).contains(&x) && (20..80).contains(&y) && x + y < 140 && !in_notch(x, y)
    });
    for tolerance in [4.0, 10.0, 30.0] {
        let drawing = inkcurve_trace::trace(&page, &Options::default().despeckle(0).tolerance(tolerance)).unwrap();
        let outer = kurbo::BezPath::from_path_segments(crate::oracle::segments(drawing.objects()[0].outer()));
        assert!(!kurbo::Shape::contains(&outer, (41.5, 22.5).into()), "tolerance {tolerance}");
    }
}

#[test]
fn a_huge_tolerance_does_not_collapse_small_shapes_into_more_segments() {
    let blots = blots(2, 7.0);
    let page = bilevel(200, |point| blots(point) > 0.8);
    let count =
        |tolerance| segment_count(&inkcurve_trace::trace(&page, &Options::default().tolerance(tolerance)).unwrap());
    assert!([10.0, 100.0, 1e9].into_iter().all(|tolerance| count(tolerance) < count(1.0)));
}

#[test]
fn a_spline_that_leaves_the_border_takes_all_its_samples() {
    let mut field = field(9_281_642_161_242_742_635, 6.089_586_333_795_042, 0.0);
    let page = pixels(48, 40, |x, y| field(x, y) > 0.3);
    let options = Options::default().despeckle(0).tolerance(0.3).method(Method::BSpline);
    assert_within_bound(&page, &inkcurve_trace::trace(&page, &options).unwrap());
}

#[test]
fn a_joint_that_mending_has_turned_is_marked_as_a_corner() {
    let mut field = field(622_190_234_346_558_105, 7.186_460_642_014_156, 2.0);
    let page = pixels(48, 40, |x, y| field(x, y) > 0.3);
    assert_well_formed(&inkcurve_trace::trace(&page, &Options::default().despeckle(0).tolerance(6.0)).unwrap());
}

#[test]
fn a_node_on_the_border_is_smooth_or_a_corner() {
    let page = grey([48, 40], 149.7245090691411, field(4441507601467937092, 13.77340867717589, 0.0));
    let drawing = inkcurve_trace::trace(&page, &Options::default().tolerance(6.0).despeckle(0)).unwrap();
    assert_well_formed(&drawing);
}
