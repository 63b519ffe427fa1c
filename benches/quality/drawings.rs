//! Drawings like those that people trace: icons, machine parts, large letters and small print.

use std::f64::consts::{FRAC_PI_4, TAU};
use std::ops::Range;

use fastrand::Rng;
use kurbo::{Affine, BezPath, Cap, Point, Shape, Vec2};

use crate::font::{Font, LEADING, X_HEIGHT};
use crate::random::Draw;
use crate::shapes::{blob, circle, hole, polar, polygon, stroke};

/// The side of a drawing in pixels, from a toolbar's icon to a scanned logo.
const SIZE: Range<f64> = 48.0..400.0;
/// The x-height of small print in pixels: body text scanned at 150 to 300 dpi.
const SMALL_X_HEIGHT: Range<f64> = 8.0..20.0;
/// The thinnest stem and the smallest fillet in pixels. An image hardly shows finer ones.
const FINEST: f64 = 1.5;
/// The most that paper lies askew on a scanner, in degrees.
const TILT: f64 = 6.0;
/// The side of a page over that of its drawing. The margin shows the tone of the paper.
const PAGE_OVER_DRAWING: f64 = 1.18;

/// Icons and machine parts: one, or four on a page with room for them.
pub fn figures(rng: &mut Rng) -> BezPath {
    let size = rng.uniform(SIZE) / PAGE_OVER_DRAWING;
    let across = if size > 2.0 * SIZE.start && rng.bool() { 2 } else { 1 };
    let (pitch, mut all) = (size / f64::from(across), BezPath::new());
    for place in 0..across * across {
        let centre = Vec2::new(f64::from(place % across), f64::from(place / across)) * pitch;
        all.extend(Affine::translate(centre) * figure(rng, 0.46 * pitch));
    }
    all
}

/// One figure within `radius` of the origin.
fn figure(rng: &mut Rng, radius: f64) -> BezPath {
    let rounded = [0.0, 0.0, 0.5, 1.0][rng.usize(..4)];
    let (mut dice, usual) = (rng.fork(), rng.spread(FINEST..radius / 4.0));
    let fillet = || if dice.chance(rounded) { usual * dice.uniform(1.0..1.5) } else { 0.0 };
    let radii = |rng: &mut Rng, counts: Range<usize>, least: f64| -> Vec<f64> {
        (0..rng.usize(counts)).map(|_| radius * rng.uniform(least..1.0)).collect()
    };
    let scaled =
        |points: &[(f64, f64)]| -> Vec<_> { points.iter().map(|p| Point::new(p.0 * radius, p.1 * radius)).collect() };
    let (width, cap) = (rng.spread(0.07..0.2) * radius + FINEST, if rng.bool() { Cap::Round } else { Cap::Square });
    // The body, and the share of the radius that is free for a hole in its middle.
    let (mut path, free) = match rng.u32(..9) {
        0 => (polygon(&polar(&[radius, radius * rng.uniform(0.35..0.65)].repeat(rng.usize(3..9))), fillet), 0.0),
        1 => {
            let root = radius * rng.uniform(0.7..0.82);
            (polygon(&polar(&[radius, radius, root, root].repeat(rng.usize(6..13))), fillet), 0.5)
        }
        2 => (blob(&polar(&radii(rng, 7..14, 0.4))), 0.0),
        3 => (polygon(&polar(&radii(rng, 4..10, 0.6)), fillet), 0.3),
        4 => (circle(Point::ORIGIN, radius), 0.85),
        5 => {
            let [x, y] = [rng.uniform(0.1..0.5), rng.uniform(0.1..0.5)];
            let cut = [(-0.9, -0.8), (x, -0.8), (x, -y), (0.9, -y), (0.9, y), (x, 0.8), (-0.9, 0.8)];
            let mut plate = polygon(&scaled(&cut), fillet);
            let slot = kurbo::Line::new((-0.6 * radius, -0.45 * radius), (-0.6 * radius, 0.45 * radius));
            plate.extend(hole(stroke(&slot.to_path(0.0), width, cap)));
            plate.extend(hole(circle(Point::new(0.0, 0.3 * radius), width)));
            return plate;
        }
        6 => {
            // A frame with bars across it, like a window or a calendar.
            let frame = scaled(&[(-0.85, -0.7), (0.85, -0.7), (0.85, 0.7), (-0.85, 0.7)]);
            let corner = if cap == Cap::Round { width * rng.uniform(0.8..2.0) } else { 0.0 };
            let mut icon = stroke(&polygon(&frame, || corner), width, cap);
            let [x, y] = [rng.uniform(0.2..0.45), rng.uniform(-0.2..0.2)];
            for ends in [[(-0.85, y), (0.85, y)], [(x, 0.7), (x, y)], [(-x, -0.9), (-x, y - 0.35)]] {
                icon.extend(stroke(&polyline(&scaled(&ends)), width, cap));
            }
            return icon;
        }
        7 => {
            // A ring round a tick.
            let mut icon = stroke(&circle(Point::ORIGIN, radius - width / 2.0), width, cap);
            let tick = scaled(&[(-0.4, 0.0), (-0.1, rng.uniform(0.2..0.4)), (0.35, rng.uniform(-0.35..0.0))]);
            icon.extend(stroke(&polyline(&tick), width, cap));
            (icon, 0.0)
        }
        _ => {
            // A curved arrow.
            let [a, b, c, d] =
                [(-0.7, 0.5), (rng.uniform(-0.9..-0.2), rng.uniform(-0.9..0.0)), (-0.1, 0.0), (0.7, 0.0)]
                    .map(|(x, y)| Point::new(x * radius, y * radius));
            let mut icon = stroke(&kurbo::CubicBez::new(a, b, c, d).to_path(0.0), width, cap);
            icon.extend(stroke(&polyline(&scaled(&[(0.3, -0.45), (0.75, 0.0), (0.3, 0.45)])), width, cap));
            (icon, 0.0)
        }
    };
    if free > 0.0 {
        let inner = radius * free * rng.uniform(0.5..1.0);
        let socket = polygon(&polar(&vec![inner; rng.usize(3..7)]), || 0.0);
        path.extend(hole(if rng.bool() { circle(Point::ORIGIN, inner) } else { socket }));
    }
    let turn = if rng.bool() { FRAC_PI_4 * f64::from(rng.u8(..8)) } else { rng.uniform(0.0..TAU) };
    Affine::scale_non_uniform(1.0, rng.uniform(0.7..1.5).min(1.0)) * Affine::rotate(turn) * path
}

fn polyline(points: &[Point]) -> BezPath {
    let mut path = BezPath::new();
    path.move_to(points[0]);
    points[1..].iter().for_each(|&point| path.line_to(point));
    path
}

fn font(rng: &mut Rng, stem: f64) -> Font {
    let serifs = rng.bool();
    let thinness = rng.uniform(if serifs { 0.45..0.75 } else { 0.8..1.0 });
    Font { stem, thinness, serifs, brackets: rng.bool() }
}

/// One large letter.
pub fn letter(rng: &mut Rng) -> BezPath {
    let stem = rng.uniform(1.2..2.6);
    let glyph = font(rng, stem).glyph(rng);
    Affine::scale(rng.spread(SIZE) / PAGE_OVER_DRAWING / glyph.bounding_box().size().max_side()) * glyph
}

/// A block of small print.
pub fn print(rng: &mut Rng) -> BezPath {
    let scale = rng.uniform(SMALL_X_HEIGHT) / X_HEIGHT;
    let stem = rng.uniform(1.4..2.0).max(FINEST / scale);
    let (font, gap, mut block) = (font(rng, stem), rng.uniform(1.3..2.2), BezPath::new());
    for row in 0..5 {
        let mut x = 0.0;
        for _ in 0..10 {
            let glyph = font.glyph(rng);
            block.extend(Affine::translate((x, LEADING * f64::from(row))) * &glyph);
            x += glyph.bounding_box().width() + gap;
        }
    }
    Affine::scale(scale) * block
}

/// Lays a drawing on a square page, upright or askew, at any offset from the pixel grid. Gives the page's side too.
pub fn place(drawing: BezPath, rng: &mut Rng) -> (BezPath, usize) {
    let drawing = Affine::rotate(if rng.bool() { rng.uniform(-TILT..TILT).to_radians() } else { 0.0 }) * drawing;
    let bounds = drawing.bounding_box();
    let side = (bounds.size().max_side() * PAGE_OVER_DRAWING).max(SIZE.start).ceil();
    let centre = Point::new(side / 2.0 + rng.uniform(-0.5..0.5), side / 2.0 + rng.uniform(-0.5..0.5));
    (Affine::translate(centre - bounds.center()) * drawing, side as usize)
}
