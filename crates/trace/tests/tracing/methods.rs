//! The choice of method for smooth runs.

use inkcurve_core::{Drawing, Method, Options, Page};
use kurbo::Point;

use crate::oracle::{assert_well_formed, assert_within_bound, group_sizes};
use crate::pages::{bilevel, blots, in_polygon, star, traced};

/// A long wavy outline around a star-shaped hole. At two thirds of this size, Béziers sometimes cost less than a
/// spline.
fn flower() -> Page {
    let (centre, hole) = (Point::new(225.0, 225.0), star(Point::new(225.0, 225.0), &[60.0, 30.0], 10, 0.1));
    let radius = |angle: f64| 1.5 * (115.0 + 15.0 * (5.0 * angle).sin() + 8.0 * (3.0 * angle).cos());
    bilevel(450, |point| point.distance(centre) < radius((point - centre).atan2()) && !in_polygon(&hole, point))
}

fn runs(drawing: &Drawing, method: Method) -> usize {
    drawing.stats().runs.iter().filter(|(other, _)| *other == method).map(|(_, count)| count).sum()
}

#[test]
fn the_default_fits_dense_runs_as_b_splines_and_others_as_beziers() {
    let drawing = traced(&flower());
    assert_eq!(drawing.paths().map(|path| path.method()).collect::<Vec<_>>(), [Method::BSpline, Method::Bezier]);
    assert_eq!((runs(&drawing, Method::BSpline), runs(&drawing, Method::Bezier)), (1, 10));
}

#[test]
fn a_dense_run_has_continuous_curvature_as_it_is_written() {
    use kurbo::ParamCurveCurvature;
    let drawing = traced(&flower());
    let cubics: Vec<_> =
        crate::oracle::segments(drawing.objects()[0].outer()).map(|segment| segment.to_cubic()).collect();
    for (before, after) in cubics.iter().zip(cubics.iter().cycle().skip(1)) {
        // A hundredth of a pixel on a handle of length h changes the curvature by about 0.01 / h².
        let rounding = 0.02 / before.p2.distance_squared(before.p3) + 0.02 / after.p0.distance_squared(after.p1);
        assert!((before.curvature(1.0) - after.curvature(0.0)).abs() < rounding + 1e-4, "at {:?}", after.p0);
    }
}

#[test]
fn each_forced_method_gives_its_own_curves_within_the_bound() {
    let (page, mut seen) = (flower(), Vec::new());
    for &method in Method::ALL.iter().filter(|&&method| method != Method::Auto) {
        let drawing = inkcurve_trace::trace(&page, &Options::default().method(method)).unwrap();
        assert_well_formed(&drawing);
        assert_within_bound(&page, &drawing);
        assert_eq!(runs(&drawing, method), 11, "{method}");
        let outline: Vec<_> = drawing.objects()[0].outer().segments().collect();
        assert!(outline.len() < 60 && !seen.contains(&outline), "{method}: {}", outline.len());
        seen.push(outline);
    }
}

#[test]
fn the_area_method_keeps_each_objects_ink_to_a_thousandth() {
    use imageproc::region_labelling::Connectivity;
    let mut measured = 0;
    for seed in 0..12 {
        let blots = blots(seed, 25.0 + 3.0 * seed as f64);
        // Bands along a level are thin for their area, which is the hard case.
        let page =
            bilevel(200, |point| if seed % 2 == 0 { blots(point) > 1.0 } else { (0.5..1.6).contains(&blots(point)) });
        let drawing = inkcurve_trace::trace(&page, &Options::default().despeckle(0).method(Method::Area)).unwrap();
        let sizes = group_sizes(&page, Connectivity::Eight);
        for object in drawing.objects() {
            let area = crate::tiling::area(object);
            if area >= 500.0 {
                assert!(
                    sizes.iter().any(|&size| (area / size as f64 - 1.0).abs() <= 1e-3),
                    "{area} is none of {sizes:?}"
                );
                measured += 1;
            }
        }
    }
    assert!(measured > 30);
}

#[test]
fn the_area_method_keeps_the_ink_of_shapes_cut_by_the_border() {
    for (centre, tolerance) in [((0.0, 0.0), 1.0), ((0.0, 0.0), 8.0), ((40.0, 0.0), 1.0), ((40.0, 0.0), 4.0)] {
        let page = bilevel(80, |point| point.distance(centre.into()) < 27.0);
        let ink = (0..80 * 80).filter(|index| page.luma(index % 80, index / 80) == Some(0)).count() as f64;
        let drawing =
            inkcurve_trace::trace(&page, &Options::default().method(Method::Area).tolerance(tolerance)).unwrap();
        assert!((drawing.objects()[0].outer().area() / ink - 1.0).abs() <= 1e-3, "{centre:?} at {tolerance}");
    }
}
