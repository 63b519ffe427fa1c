//! The tags of GeoTIFF (OGC 19-008r4): a page's place on a map, and the map's coordinate system.

use inkcurve_core::Warning;
use inkcurve_core::georeference::Georeference;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::Result;
use kurbo::{Affine, Point, Vec2};

use crate::directory::{Directory, Tag};

const MODEL_TYPE_KEY: u64 = 1024;
const RASTER_TYPE_KEY: u64 = 1025;
const GEOGRAPHIC_SYSTEM_KEY: u64 = 2048;
const PROJECTED_SYSTEM_KEY: u64 = 3072;

const GEOGRAPHIC_MODEL: u64 = 2;
/// The raster type whose coordinates count from the first pixel's centre, not from its corner.
const PIXEL_IS_POINT: u64 = 2;
/// The codes from here on are the file's own, not EPSG's.
const USER_DEFINED: u64 = 32767;

/// Keys or tie points that are read; real files have at most a few hundred.
const MOST_ENTRIES: usize = 4096;
/// Pixels by which an affine map may miss a tie point, as those are picked by eye.
const LARGEST_MISFIT: f64 = 2.0;

/// Adds what the tags say to a page that is not turned yet. Tags that cannot be used give a warning.
pub(super) fn place(directory: &Directory, mut page: Raster) -> Raster {
    let keys = directory.numbers(Tag::GeoKeyDirectory, 4 * MOST_ENTRIES).unwrap_or_default();
    // After a header, each entry is a key, 0 if its value is in the entry, a count, and the value.
    let key = |id| keys.as_chunks::<4>().0.iter().skip(1).find(|entry| entry[..2] == [id, 0]).map(|entry| entry[3]);
    let system = match key(MODEL_TYPE_KEY) {
        Some(GEOGRAPHIC_MODEL) => key(GEOGRAPHIC_SYSTEM_KEY),
        Some(_) => key(PROJECTED_SYSTEM_KEY),
        None => key(PROJECTED_SYSTEM_KEY).or(key(GEOGRAPHIC_SYSTEM_KEY)),
    };
    let centre = if key(RASTER_TYPE_KEY) == Some(PIXEL_IS_POINT) { 0.0 } else { 0.5 };
    let lines = |map: Affine| Georeference::check((map * Affine::translate((centre, centre))).as_coeffs()).ok();
    let world = raster_to_map(directory).ok().flatten().and_then(lines);
    if world.is_none() && [Tag::ModelTiepoint, Tag::ModelTransformation].into_iter().any(|tag| directory.has(tag)) {
        page.warnings.push(Warning::Unplaced);
    }
    let epsg = system.filter(|code| (1..USER_DEFINED).contains(code)).map(|code| code as u16);
    Raster { georeference: Georeference { world, epsg }, ..page }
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

/// The map with a linear part that takes a pixel to a place.
fn through([a, d, b, e]: [f64; 4], pixel: Point, place: Point) -> Affine {
    Affine::new([a, d, b, e, place.x, place.y]) * Affine::translate(-pixel.to_vec2())
}

/// The affine map of least squares through ground control points, if it meets them all.
fn fit(ties: &[[Point; 2]]) -> Option<Affine> {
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
