//! World files, which place an image on a map.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use inkcurve_core::Drawing;
use inkcurve_core::georeference::Georeference;
use inkcurve_core::parts::Parts;
use kurbo::Affine;

use crate::Error;

/// The affine map from an image's pixels to map coordinates.
///
/// It is parsed from the six lines A, D, B, E, C and F of a world file, which put the centre of the pixel
/// in `column` and `row` at `x = A column + B row + C` and `y = D column + E row + F`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WorldFile([f64; 6]);

impl WorldFile {
    /// From the six numbers, in the order of the file's lines.
    pub fn new(lines: [f64; 6]) -> Result<Self, Error> {
        Georeference::check(lines).map(Self).map_err(Error::World)
    }

    /// The placement that a drawing's image holds itself, as a GeoTIFF does. GeoJSON uses it unless given another.
    pub fn of(drawing: &Drawing) -> Option<Self> {
        drawing.parts().georeference.world.map(Self)
    }

    /// The six numbers, in the order of the file's lines.
    pub fn lines(self) -> [f64; 6] {
        self.0
    }

    /// Reads the world file of an image, if it has one.
    ///
    /// For `map.tif` that is the first of `map.tfw`, `map.tifw` and `map.wld`, with the extension in either case.
    pub fn beside(image: impl AsRef<Path>) -> Result<Option<Self>, Error> {
        let Some(path) = candidates(image.as_ref()).find(|path| path.is_file()) else { return Ok(None) };
        let read = || {
            let bytes = std::fs::read(&path)?;
            // The decoder follows a byte-order mark, UTF-16's included.
            encoding_rs::UTF_8.decode(&bytes).0.parse().map_err(Error::into_invalid_data)
        };
        read().map(Some).map_err(|cause| Error::File { path, cause })
    }

    /// From the coordinates of a drawing, where the first pixel's centre is at (0.5, 0.5).
    pub(crate) fn to_affine(self) -> Affine {
        Affine::new(self.0) * Affine::translate((-0.5, -0.5))
    }
}

fn candidates(image: &Path) -> impl Iterator<Item = PathBuf> {
    let extension = image.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
    let mut names = Vec::new();
    if let (Some(first), Some(last)) = (extension.chars().next(), extension.chars().last()) {
        names.extend([format!("{first}{last}w"), format!("{extension}w")]);
    }
    names.push("wld".to_owned());
    let cases = |name: String| [name.to_lowercase(), name.to_uppercase(), name].map(OsString::from);
    names.into_iter().flat_map(cases).map(|extension| image.with_extension(extension))
}

impl std::str::FromStr for WorldFile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        // Programs in some locales write a decimal comma.
        let number = |word: &str| {
            let shown = || word.chars().take(30).collect::<String>();
            word.replace(',', ".").parse().map_err(|_| Error::World(format!("{:?} is not a number", shown())))
        };
        let numbers = text.split_whitespace().map(number).collect::<Result<Vec<f64>, _>>()?;
        let count = numbers.len();
        Self::new(numbers.try_into().map_err(|_| Error::World(format!("it has {count} numbers, not six")))?)
    }
}
