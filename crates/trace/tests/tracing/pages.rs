//! Pages made from shapes that are known exactly.

use inkcurve_core::{Drawing, Options, Page};
use kurbo::{Point, Vec2};

pub fn traced(page: &Page) -> Drawing {
    inkcurve_trace::trace(page, &Options::default()).unwrap()
}

pub fn pixels(width: u32, height: u32, is_ink: impl FnMut(u32, u32) -> bool) -> Page {
    Page::from_fn(width, height, is_ink).unwrap()
}

/// Ink wherever a pixel's centre is inside.
pub fn bilevel(size: u32, inside: impl Fn(Point) -> bool) -> Page {
    pixels(size, size, |x, y| inside(Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)))
}

fn coverage(size: u32, inside: impl Fn(Point) -> bool) -> Vec<f64> {
    // A Fibonacci lattice: every point has its own x and its own y.
    let spots: Vec<_> =
        (0..144).map(|k| Vec2::new(f64::from(k) + 0.5, f64::from(k * 89 % 144) + 0.5) / 144.0).collect();
    let share = |corner: Point| spots.iter().filter(|&&spot| inside(corner + spot)).count() as f64 / 144.0;
    (0..size * size).map(|index| share(Point::new((index % size).into(), (index / size).into()))).collect()
}

pub fn anti_aliased(size: u32, inside: impl Fn(Point) -> bool) -> Page {
    let luma = coverage(size, inside).into_iter().map(|ink| (255.0 * (1.0 - ink)).round() as u8);
    Page::from_luma(size, size, luma.collect()).unwrap()
}

/// Blurred by 0.8 pixels, with grain, in grey ink on grey paper.
pub fn scanned(size: u32, inside: impl Fn(Point) -> bool) -> Page {
    let ink = coverage(size, inside).into_iter().map(|ink| ink as f32).collect();
    let ink = image::ImageBuffer::<image::Luma<f32>, Vec<f32>>::from_vec(size, size, ink).unwrap();
    let mut random = fastrand::Rng::with_seed(3);
    let blurred = imageproc::filter::gaussian_blur_f32(&ink, 0.8);
    let luma = blurred.iter().map(|ink| (225.0 - 185.0 * ink + 8.0 * (random.f32() - random.f32())).round() as u8);
    Page::from_luma(size, size, luma.collect()).unwrap()
}

pub fn in_polygon(corners: &[Point], point: Point) -> bool {
    let crosses = |(a, b): (&Point, &Point)| {
        (a.y <= point.y) != (b.y <= point.y) && a.x + (point.y - a.y) * (b.x - a.x) / (b.y - a.y) < point.x
    };
    corners.iter().zip(corners.iter().cycle().skip(1)).filter(|&edge| crosses(edge)).count() % 2 == 1
}

/// Corners evenly around a centre, at each of `radii` in turn.
pub fn star(centre: Point, radii: &[f64], corners: usize, tilt: f64) -> Vec<Point> {
    let angle = |index: usize| tilt + std::f64::consts::TAU * index as f64 / corners as f64;
    (0..corners).map(|index| centre + Vec2::from_angle(angle(index)) * radii[index % radii.len()]).collect()
}

/// A random sum of waves, whose positive part is blots of about `size` pixels.
pub fn blots(seed: u64, size: f64) -> impl Fn(Point) -> f64 {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut wave = |_| (Vec2::from_angle(7.0 * random.f64()) * (1.0 + 3.0 * random.f64()) / size, 7.0 * random.f64());
    let waves: Vec<(Vec2, f64)> = (0..7).map(&mut wave).collect();
    move |point| waves.iter().map(|&(way, phase)| (way.dot(point.to_vec2()) + phase).sin()).sum()
}

pub fn image(page: &Page) -> image::GrayImage {
    image::GrayImage::from_fn(page.width(), page.height(), |x, y| [page.luma(x, y).unwrap()].into())
}
