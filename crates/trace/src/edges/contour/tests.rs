use inkcurve_core::bitmap::Bitmap;

use super::*;

#[test]
fn contours_hold_every_side_between_ink_and_paper_and_enclose_the_ink() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..50 {
        let (width, height, share) = (random.i32(1..140), random.i32(1..20), random.f64());
        let bitmap = Bitmap::from_fn(width as usize, height as usize, |_, _| random.f64() < share);
        let contours = find(&bitmap, 0, usize::MAX).unwrap();
        let pixels = || (-1..height).flat_map(|y| (-1..width).map(move |x| (x, y)));
        let sides =
            |(x, y)| [(x + 1, y), (x, y + 1)].iter().filter(|at| bitmap.get(at.0, at.1) != bitmap.get(x, y)).count();
        assert_eq!(contours.sample_count(), pixels().map(sides).sum::<usize>());
        let ink = pixels().filter(|&(x, y)| bitmap.get(x, y)).count();
        assert_eq!(contours.iter().map(|contour| contour.area).sum::<i64>(), ink as i64);
        for (corner, step) in contours.iter().flat_map(|contour| contour.walk().collect::<Vec<_>>()) {
            assert_eq!(step.sides(corner).map(|[x, y]| bitmap.get(x, y)), [true, false]);
        }
    }
}

#[test]
fn a_hole_belongs_to_the_ink_around_it() {
    let bitmap = Bitmap::from_fn(9, 9, |x, y| x.min(y).min(8 - x).min(8 - y) % 2 == 0);
    let found: Vec<_> = find(&bitmap, 0, 9).unwrap().iter().map(|contour| (contour.area, contour.object)).collect();
    assert_eq!(found, [(81, 0), (-49, 0), (25, 1), (-9, 1), (1, 2)]);
}
