//! Where an image lies on a map.

use kurbo::Affine;

/// Map units. Far past the size of the Earth in millimetres, and safe for the writers' arithmetic.
const MAX_VALUE: f64 = 1e13;
/// Map units. A pixel of a tenth of a micrometre on the ground, measured in degrees.
const MIN_PIXEL: f64 = 1e-12;

/// What a file itself says of its place. Most say nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Georeference {
    /// The six lines of a world file, which have passed [`Self::check`].
    pub world: Option<[f64; 6]>,
    /// The EPSG code of the map's coordinate system.
    pub epsg: Option<u16>,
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

    /// The same place for the image in another order. `to_old` takes each pixel's new column and row to its old ones.
    pub fn reordered(self, to_old: Affine) -> Self {
        let world = self.world.and_then(|lines| Self::check((Affine::new(lines) * to_old).as_coeffs()).ok());
        Self { world, ..self }
    }
}
