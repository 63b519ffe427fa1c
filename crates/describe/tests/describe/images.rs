//! Descriptors of traced images.

use fastrand::Rng;
use inkcurve_core::{Drawing, Page, Resolution};
use inkcurve_describe::{Descriptor, Error, Invariance, Options};
use kurbo::{Affine, BezPath, Shape};

use crate::shapes::{Polygon, blob, describe, mapped, polar, random_map};

const SIDE: u32 = 320;
/// The most that pixels may move the vector of a shape 150 pixels across. Unrelated shapes lie about 2 apart.
const DRIFT: f64 = 0.75;

fn trace(page: &Page) -> Drawing {
    inkcurve_trace::trace(page, &inkcurve_core::Options::default().despeckle(0)).unwrap()
}

fn of_image(is_ink: impl Fn(u32, u32) -> bool) -> Descriptor {
    Descriptor::of_drawing(&trace(&Page::from_fn(SIDE, SIDE, is_ink).unwrap()), &Options::default()).unwrap()
}

fn drift(shape: Polygon, random: &mut Rng) -> f64 {
    let place = random_map(random, 2.5).then_scale(70.0).then_translate((160.0, 160.0).into());
    let corners: Vec<_> = mapped(&shape, place).iter().map(|point| kurbo::Point::new(point.x, point.y)).collect();
    let lines = corners.iter().map(|&corner| kurbo::PathEl::LineTo(corner));
    let path = BezPath::from_iter([kurbo::PathEl::MoveTo(corners[corners.len() - 1])].into_iter().chain(lines));
    let seen = of_image(|x, y| path.contains(Affine::translate((0.5, 0.5)) * kurbo::Point::new(x.into(), y.into())));
    seen.distance(&describe(&[shape])).unwrap()
}

#[test]
fn images_at_a_slant_drift_little_from_their_outlines() {
    let mut random = Rng::with_seed(1);
    let regular = [3, 4, 5, 6, 200].map(|corners| polar(corners, |_| 1.0));
    let shapes = (0..8).map(|seed| blob(seed, 0)).chain(regular);
    let drifts: Vec<_> = shapes.map(|shape| drift(shape, &mut random)).collect();
    assert!(drifts.iter().all(|&drift| drift < DRIFT), "{drifts:?}");
    assert!(drifts.iter().sum::<f64>() / (drifts.len() as f64) < DRIFT / 2.0, "{drifts:?}");
}

#[test]
fn lines_and_dots_are_finite_and_do_not_depend_on_their_place() {
    let shapes: [fn(i64, i64) -> bool; 4] = [
        |x, y| x == 0 && y == 0,
        |x, y| (0..2).contains(&x) && (0..2).contains(&y),
        |x, y| (0..200).contains(&x) && y == 0,
        |x, y| (0..200).contains(&x) && y == x,
    ];
    for shape in shapes {
        let [here, there] = [9, 58].map(|shift| of_image(|x, y| shape(i64::from(x) - shift, i64::from(y) - shift)));
        assert!(here.vector().iter().all(|entry| entry.is_finite()) && here.measures().axis_ratio.is_finite());
        assert!(here.distance(&there).unwrap() < 0.05);
    }
}

#[test]
fn a_blank_page_and_a_missing_object_are_errors() {
    let drawing = trace(&Page::from_fn(8, 8, |_, _| false).unwrap());
    assert!(matches!(Descriptor::of_drawing(&drawing, &Options::default()), Err(Error::Blank)));
    assert!(matches!(Descriptor::of_object(&drawing, 0, &Options::default()), Err(Error::Index { .. })));
}

#[test]
fn similarity_sees_the_paper_and_not_the_pixels_of_a_fax() {
    let options = Options::default().invariance(Invariance::Similarity);
    let page = Page::from_fn(200, 100, |x, y| (20..180).contains(&x) && (10..90).contains(&y)).unwrap();
    let square = Descriptor::of_polygons(&[polar(4, |_| 1.0)], &options).unwrap();
    let from_square = |page: &Page| Descriptor::of_drawing(&trace(page), &options).unwrap().distance(&square).unwrap();
    assert!(from_square(&page) > 1.0);
    assert!(from_square(&page.with_resolution(Resolution::new(200.0, 100.0).unwrap())) < DRIFT);
}
