//! Where an image lies on a map.

use kurbo::{Affine, Point, Vec2};

/// Map units. Far past the size of the Earth in millimetres, and safe for the writers' arithmetic.
const MAX_VALUE: f64 = 1e13;
/// Map units. A pixel of a tenth of a micrometre on the ground, measured in degrees.
const MIN_PIXEL: f64 = 1e-12;
/// Pixels by which an affine map may miss a ground control point, as those are picked by eye.
const LARGEST_MISFIT: f64 = 2.0;

/// What a file itself says of its place. Most say nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Georeference {
    /// The six lines of a world file, which have passed [`Self::check`].
    pub world: Option<[f64; 6]>,
    /// The EPSG code of the map's coordinate system.
    pub epsg: Option<u16>,
    /// From a pixel's column and row to those in the file, which differ if a tag has turned the image upright.
    pub to_stored: Affine,
}

impl Georeference {
    /// Why the lines of a world file cannot place an image, if they cannot.
    pub fn check(lines: [f64; 6]) -> Result<[f64; 6], String> {
        if !lines.iter().all(|value| value.abs() <= MAX_VALUE) {
            return Err(format!("its numbers must be finite, and at most {MAX_VALUE:e} in size"));
        }
        let [a, d, b, e, ..] = lines;
        if (a * e - b * d).abs() <= MIN_PIXEL * a.hypot(d).max(b.hypot(e)) {
            return Err("it gives the pixels no area".to_owned());
        }
        Ok(lines)
    }

    /// The lines of a world file, from a map that counts from the first pixel's corner.
    pub fn from_corner(map: Affine) -> Result<[f64; 6], String> {
        Self::check((map * Affine::translate((0.5, 0.5))).as_coeffs())
    }

    /// The same place for the image in another order. `to_old` takes each pixel's new column and row to its old ones.
    pub fn reordered(self, to_old: Affine) -> Self {
        let world = self.world.and_then(|lines| Self::check((Affine::new(lines) * to_old).as_coeffs()).ok());
        Self { world, to_stored: self.to_stored * to_old, ..self }
    }
}

/// A drawing that was stored keeps its place, but not how its image was turned.
impl PartialEq for Georeference {
    fn eq(&self, other: &Self) -> bool {
        (self.world, self.epsg) == (other.world, other.epsg)
    }
}

/// The map with a linear part that takes a pixel to a place.
pub fn through([a, d, b, e]: [f64; 4], pixel: Point, place: Point) -> Affine {
    Affine::new([a, d, b, e, place.x, place.y]) * Affine::translate(-pixel.to_vec2())
}

/// The affine map of least squares through ground control points, if it meets them all. Each is a pixel and its place.
pub fn fit(ties: &[[Point; 2]]) -> Option<Affine> {
    let mean = |side: usize| (ties.iter().map(|tie| tie[side].to_vec2()).sum::<Vec2>() / ties.len() as f64).to_point();
    let means = [mean(0), mean(1)];
    // The sum of the outer products of one side's offsets with the pixels' offsets.
    let moments = |side: usize| {
        let terms = ties.iter().map(|tie| (tie[side] - means[side], tie[0] - means[0]));
        let [x, y] = terms.fold([Vec2::ZERO; 2], |[x, y], (own, pixel)| [x + own * pixel.x, y + own * pixel.y]);
        Affine::new([x.x, x.y, y.x, y.y, 0.0, 0.0])
    };
    let [a, d, b, e, ..] = (moments(1) * moments(0).inverse()).as_coeffs();
    let map = through([a, d, b, e], means[0], means[1]);
    let meets = |&[pixel, place]: &[Point; 2]| (map.inverse() * place).distance(pixel) <= LARGEST_MISFIT;
    // Points within a pixel of one line leave the map open.
    let spread = moments(0).as_coeffs();
    let spans_area = moments(0).determinant() > spread[0] + spread[3];
    (spans_area && ties.iter().all(meets)).then_some(map)
}
