//! World files, which place an image on a map.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use inkcurve_core::Drawing;
use inkcurve_core::georeference::Georeference;
use inkcurve_core::parts::Parts;
use kurbo::Affine;

use crate::Error;
use crate::aux_xml::AuxXml;

/// The affine map from an image's pixels to map coordinates.
///
/// It is parsed from the six lines A, D, B, E, C and F of a world file, which put the centre of the pixel
/// in `column` and `row` at `x = A column + B row + C` and `y = D column + E row + F`.
#[derive(Clone, Copy, Debug)]
pub struct WorldFile {
    lines: [f64; 6],
    /// If it was found for an image, the EPSG code of its system or that there is none.
    pub(crate) system: Option<Option<u16>>,
}

impl PartialEq for WorldFile {
    fn eq(&self, other: &Self) -> bool {
        self.lines == other.lines
    }
}

impl WorldFile {
    /// From the six numbers, in the order of the file's lines.
    pub fn new(lines: [f64; 6]) -> Result<Self, Error> {
        Ok(Self { lines: Georeference::check(lines).map_err(Error::World)?, system: None })
    }

    /// The placement that a drawing's image holds itself, as a GeoTIFF does. GeoJSON uses it unless given another.
    pub fn of(drawing: &Drawing) -> Option<Self> {
        let Georeference { world, epsg, .. } = drawing.parts().georeference;
        Some(Self { lines: world?, system: Some(epsg) })
    }

    /// The placement that GDAL would give to the image from which a drawing was traced.
    ///
    /// That is the first of an `.aux.xml` file's, [the image's own](Self::of), and [a world file's](Self::beside).
    /// It allows for the image's orientation tag, and brings its coordinate system into GeoJSON.
    pub fn find(image: impl AsRef<Path>, drawing: &Drawing) -> Result<Option<Self>, Error> {
        let (image, own) = (image.as_ref(), drawing.parts().georeference);
        let aux_xml = Some(image.with_added_extension("aux.xml")).filter(|path| path.is_file());
        let parse = |text: &str| AuxXml::parse(text).map_err(|cause| io::Error::new(io::ErrorKind::InvalidData, cause));
        let aux_xml = aux_xml.map(|path| read(path, parse)).transpose()?.unwrap_or_default();
        let upright = |stored: [f64; 6]| (Affine::new(stored) * own.to_stored).as_coeffs();
        let lines = match aux_xml.world.map(upright).or(own.world) {
            Some(lines) => Some(lines),
            None => Self::beside(image)?.map(|world| upright(world.lines)),
        };
        lines.map(|lines| Ok(Self::new(lines)?.in_system(aux_xml.system.unwrap_or(own.epsg)))).transpose()
    }

    /// The six numbers, in the order of the file's lines.
    pub fn lines(self) -> [f64; 6] {
        self.lines
    }

    /// Reads the world file of an image, if it has one. It is for the pixels as they are stored, so use
    /// [`find`](Self::find) to place a drawing.
    ///
    /// For `map.tif` that is the first of `map.tfw`, `map.tifw` and `map.wld`, with the extension in either case.
    pub fn beside(image: impl AsRef<Path>) -> Result<Option<Self>, Error> {
        let path = candidates(image.as_ref()).find(|path| path.is_file());
        path.map(|path| read(path, |text| text.parse().map_err(Error::into_invalid_data))).transpose()
    }

    /// The EPSG code of the system, if the image or its `.aux.xml` file gave one.
    #[doc(hidden)]
    pub fn epsg(self) -> Option<u16> {
        self.system.flatten()
    }

    #[doc(hidden)]
    pub fn in_system(self, epsg: Option<u16>) -> Self {
        Self { system: Some(epsg), ..self }
    }

    /// From the coordinates of a drawing, where the first pixel's centre is at (0.5, 0.5).
    pub(crate) fn to_affine(self) -> Affine {
        Affine::new(self.lines) * Affine::translate((-0.5, -0.5))
    }
}

fn read<T>(path: PathBuf, parse: impl FnOnce(&str) -> io::Result<T>) -> Result<T, Error> {
    // The decoder follows a byte-order mark, UTF-16's included.
    let parsed = std::fs::read(&path).and_then(|bytes| parse(&encoding_rs::UTF_8.decode(&bytes).0));
    parsed.map_err(|cause| Error::File { path, cause })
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
        // As in GDAL, whatever follows a line's number, or the sixth line, is a remark.
        let firsts: Vec<_> =
            text.split(['\n', '\r']).filter_map(|line| line.split_whitespace().next()).take(6).collect();
        let words = if firsts.len() == 6 { firsts } else { text.split_whitespace().collect() };
        let numbers = words.into_iter().map(number).collect::<Result<Vec<f64>, _>>()?;
        let count = numbers.len();
        Self::new(numbers.try_into().map_err(|_| Error::World(format!("it has {count} numbers, not six")))?)
    }
}
