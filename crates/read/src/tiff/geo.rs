//! The tags of GeoTIFF (OGC 19-008r4): a page's place on a map, and the map's coordinate system.

use inkcurve_core::Warning;
use inkcurve_core::georeference::{Georeference, fit, through};
use inkcurve_core::read_error::Result;
use kurbo::{Affine, Point};

use crate::directory::{Directory, Tag};

const MODEL_TYPE_KEY: u64 = 1024;
const RASTER_TYPE_KEY: u64 = 1025;
const GEOGRAPHIC_SYSTEM_KEY: u64 = 2048;
const PROJECTED_SYSTEM_KEY: u64 = 3072;
const LINEAR_UNIT_KEY: u64 = 3076;

const GEOGRAPHIC_MODEL: u64 = 2;
/// The raster type whose coordinates count from the first pixel's centre, not from its corner.
const PIXEL_IS_POINT: u64 = 2;
/// The codes from here on are the file's own, not EPSG's.
const USER_DEFINED: u64 = 32767;
const METRE: u64 = 9001;

/// Keys or tie points that are read; real files have at most a few hundred.
const MOST_ENTRIES: usize = 4096;

/// What the tags say of the pixels as they are stored. Tags that cannot be used give a warning.
pub(crate) fn georeference(directory: &Directory, warnings: &mut Vec<Warning>) -> Georeference {
    let keys = directory.numbers(Tag::GeoKeyDirectory, 4 * MOST_ENTRIES).unwrap_or_default();
    // After a header, each entry is a key, 0 if its value is in the entry, a count, and the value.
    let key = |id| keys.as_chunks::<4>().0.iter().skip(1).find(|entry| entry[..2] == [id, 0]).map(|entry| entry[3]);
    // The unit overrides that of the system, and no code names the result.
    let projected = key(PROJECTED_SYSTEM_KEY)
        .map(|code| if key(LINEAR_UNIT_KEY).is_none_or(|unit| unit == unit_of(code)) { code } else { USER_DEFINED });
    let system = match key(MODEL_TYPE_KEY) {
        Some(GEOGRAPHIC_MODEL) => key(GEOGRAPHIC_SYSTEM_KEY),
        Some(_) => projected,
        None => projected.or(key(GEOGRAPHIC_SYSTEM_KEY)),
    };
    let centre = if key(RASTER_TYPE_KEY) == Some(PIXEL_IS_POINT) { 0.0 } else { 0.5 };
    let lines = |map: Affine| Georeference::check((map * Affine::translate((centre, centre))).as_coeffs()).ok();
    let world = raster_to_map(directory).ok().flatten().and_then(lines);
    if world.is_none() && [Tag::ModelTiepoint, Tag::ModelTransformation].into_iter().any(|tag| directory.has(tag)) {
        warnings.push(Warning::Unplaced);
    }
    let epsg = system.filter(|code| (1..USER_DEFINED).contains(code)).map(|code| code as u16);
    Georeference { world, epsg, ..Georeference::default() }
}

/// The EPSG code of a projected system's unit.
fn unit_of(system: u64) -> u64 {
    let number = |word: &str| word.parse::<u64>().ok();
    let holds = |word: &str| {
        let (first, last) = word.split_once('-').unwrap_or((word, word));
        (number(first)..=number(last)).contains(&Some(system))
    };
    let mut rows = include_str!("units.txt").lines().filter_map(|line| line.split_once(": "));
    rows.find_map(|(unit, systems)| number(unit).filter(|_| systems.split(' ').any(holds))).unwrap_or(METRE)
}

fn raster_to_map(directory: &Directory) -> Result<Option<Affine>> {
    let ties = directory.reals(Tag::ModelTiepoint, 6 * MOST_ENTRIES)?;
    let tie = |&[column, row, _, x, y, _]: &[f64; 6]| [Point::new(column, row), Point::new(x, y)];
    let ties: Vec<_> = ties.as_chunks().0.iter().map(tie).collect();
    let (scale, matrix) = (directory.reals(Tag::ModelPixelScale, 2)?, directory.reals(Tag::ModelTransformation, 16)?);
    Ok(match (&ties[..], &scale[..], &matrix[..]) {
        (&[[pixel, place], ..], &[across, down], _) if across != 0.0 && down != 0.0 => {
            Some(through([across, 0.0, 0.0, -down], pixel, place))
        }
        (_, _, &[a, b, _, c, d, e, _, f, _, _, _, _, _, _, _, _]) => Some(Affine::new([a, d, b, e, c, f])),
        _ => fit(&ties),
    })
}
