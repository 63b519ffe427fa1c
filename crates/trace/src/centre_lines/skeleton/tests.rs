use imageproc::region_labelling::{Connectivity, connected_components};
use inkcurve_core::bitmap::Bitmap;
use kurbo::Point;

use super::boundary::Boundary;
use super::thinning::thin;
use crate::edges::contour;
use crate::edges::sampling::{EdgeModel, Frame, Sampler};

/// Blots that cross the borders between words.
fn blots(seed: u64) -> Bitmap {
    let mut random = fastrand::Rng::with_seed(seed);
    let discs: Vec<(Point, f64)> =
        (0..40).map(|_| (Point::new(150.0 * random.f64(), 60.0 * random.f64()), 1.0 + 9.0 * random.f64())).collect();
    let is_ink = |at: Point| discs.iter().filter(|(centre, radius)| centre.distance(at) < *radius).count() % 2 == 1;
    Bitmap::from_fn(150, 60, |x, y| is_ink(Point::new(x as f64, y as f64)))
}

/// The numbers of pieces of ink and of paper.
fn pieces(bitmap: &Bitmap) -> [u32; 2] {
    let framed = image::GrayImage::from_fn(152, 62, |x, y| [u8::from(bitmap.get(x as i32 - 1, y as i32 - 1))].into());
    [(0, Connectivity::Eight), (1, Connectivity::Four)]
        .map(|(background, way)| *connected_components(&framed, way, [background].into()).iter().max().unwrap())
}

/// The rule as the paper gives it, pixel by pixel.
fn thinned_plainly(mut bitmap: Bitmap) -> Bitmap {
    loop {
        let before = bitmap.clone();
        for is_second in [false, true] {
            let old = bitmap.clone();
            for [x, y] in old.pixels() {
                let p = [[0, -1], [1, -1], [1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1]]
                    .map(|[dx, dy]| old.get(x + dx, y + dy));
                let count = |test: &dyn Fn(usize) -> bool| [0, 2, 4, 6].into_iter().filter(|&at| test(at)).count();
                let groups = count(&|at| !p[at] && (p[at + 1] || p[(at + 2) % 8]));
                let neighbours = count(&|at| p[at] || p[(at + 7) % 8]).min(count(&|at| p[at] || p[at + 1]));
                let waits = if is_second { (p[0] || p[1] || !p[3]) && p[2] } else { (p[4] || p[5] || !p[7]) && p[6] };
                if groups == 1 && (2..=3).contains(&neighbours) && !waits {
                    bitmap.clear([x, y]);
                }
            }
        }
        if bitmap == before {
            return bitmap;
        }
    }
}

#[test]
fn thinning_follows_the_plain_rule_and_keeps_pieces_and_holes() {
    for ink in (0..20).map(blots) {
        let mut skeleton = ink.clone();
        thin(&mut skeleton);
        assert_eq!(pieces(&skeleton), pieces(&ink));
        assert_eq!(skeleton, thinned_plainly(ink));
    }
}

#[test]
fn the_boundary_holds_the_ink_and_finds_the_nearest_edge() {
    for ink in (0..4).map(blots) {
        let contours = contour::find(&ink, 0, usize::MAX).unwrap();
        // So small a tolerance leaves the samples at the middles of the pixels' sides.
        let boundary =
            Boundary::new(&contours, &Sampler::new(EdgeModel::of(&contours, None), None, Frame::whole([150, 60]), 0.1));
        assert_eq!(boundary.ink, ink);
        let middle = |([x, y], step): ([i32; 2], contour::Step)| {
            Point::new(f64::from(2 * x + step.offset()[0]) / 2.0, f64::from(2 * y + step.offset()[1]) / 2.0)
        };
        let samples: Vec<Point> = contours.iter().flat_map(|contour| contour.walk()).map(middle).collect();
        for point in ink.pixels().step_by(7).map(|[x, y]| Point::new(f64::from(x) + 0.3, f64::from(y) + 0.6)) {
            let nearest = samples.iter().map(|sample| sample.distance(point)).fold(f64::MAX, f64::min);
            // The edge between two samples may be nearer than either.
            assert!((-0.4..0.1).contains(&(boundary.clearance(point) - nearest)), "{point:?}");
        }
    }
}
