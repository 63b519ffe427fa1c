//! What the boxes of a JP2 file say beside the pixels: its resolution, and its place on a map.

use inkcurve_core::georeference::Georeference;
use inkcurve_core::{Resolution, Warning};

use crate::bits::big_endian;
use crate::directory::{Dialect, Directory};
use crate::source::Source;
use crate::{resolution, tiff};

/// Starts the box of GeoJP2, which goes on with a GeoTIFF of one pixel.
const GEO_JP2: [u8; 16] = 0xb14b_f8bd_083d_4b43_a5ae_8cd7_d5a6_ce03_u128.to_be_bytes();

/// The resolution of the capture, or else that for display.
pub(super) fn resolution(file: &[u8]) -> Option<Resolution> {
    let boxes = named(named(file, b"jp2h").next()?, b"res ").next()?;
    let fields: &[u8; 10] = named(boxes, b"resc").chain(named(boxes, b"resd")).next()?.first_chunk()?;
    let number = |index: usize| f64::from(u16::from_be_bytes([fields[2 * index], fields[2 * index + 1]]));
    let [y, x] =
        [0, 1].map(|axis| number(2 * axis) / number(2 * axis + 1) * 10f64.powi((fields[8 + axis] as i8).into()));
    resolution::per_metre(x.round() as u32, y.round() as u32)
}

/// As in GDAL, GeoJP2 comes before GMLJP2.
pub(super) fn georeference(file: &[u8], warnings: &mut Vec<Warning>) -> Georeference {
    let from_tags = |tiff: &[u8]| {
        let source = Source::Bytes(tiff.to_vec());
        let directory = Dialect::read(&source).and_then(|(dialect, first)| Directory::read(&source, dialect, first));
        directory.map(|tags| tiff::georeference(&tags, &mut Vec::new())).unwrap_or_default()
    };
    let tiffs = named(file, b"uuid").filter_map(|content| content.strip_prefix(&GEO_JP2));
    let is_gml = |group: &&[u8]| named(group, b"lbl ").any(|label| label.starts_with(b"gml.root-instance"));
    let groups = named(file, b"asoc").flat_map(|group| named(group, b"asoc")).filter(is_gml);
    let documents = groups.flat_map(|group| named(group, b"xml "));
    let stated: Vec<_> = tiffs.map(from_tags).chain(documents.map(|xml| from_gml(xml).unwrap_or_default())).collect();
    let (world, epsg) = (stated.iter().find_map(|own| own.world), stated.iter().find_map(|own| own.epsg));
    warnings.extend((world.is_none() && !stated.is_empty()).then_some(Warning::Unplaced));
    Georeference { world, epsg, ..Georeference::default() }
}

/// From a `RectifiedGrid` (OGC 05-047r3), whose origin is the first pixel's centre.
fn from_gml(xml: &[u8]) -> Option<Georeference> {
    let document = roxmltree::Document::parse(str::from_utf8(xml).ok()?.trim_end_matches('\0')).ok()?;
    let grid = document.descendants().find(|node| node.tag_name().name() == "RectifiedGrid")?;
    let pairs = |names: &'static [&str]| {
        let nodes = grid.descendants().filter(|node| names.contains(&node.tag_name().name()));
        nodes.map(|node| {
            let mut numbers = node.text()?.split([' ', ',', '\t', '\n']).filter(|word| !word.is_empty());
            Some([numbers.next()?.parse::<f64>().ok()?, numbers.next()?.parse().ok()?])
        })
    };
    let mut steps = pairs(&["offsetVector"]);
    let mut vectors = [steps.next()??, steps.next()??, pairs(&["pos", "coordinates"]).next()??];
    // Many systems give north before east. No map is a mirror image, so that shows in the steps.
    let [[a, d], [b, e], _] = vectors;
    if a * e > b * d {
        vectors.iter_mut().for_each(|vector| vector.reverse());
    }
    let system = grid.descendants().chain(document.descendants()).find_map(|node| node.attribute("srsName"));
    let epsg =
        system.filter(|name| name.contains("EPSG")).and_then(|name| name.rsplit([':', '/']).next()?.parse().ok());
    let world = Georeference::check(vectors.as_flattened().try_into().ok()?).ok();
    Some(Georeference { world, epsg, ..Georeference::default() })
}

/// The contents of the boxes that have a name, among some that follow each other.
fn named<'data>(mut boxes: &'data [u8], name: &'static [u8; 4]) -> impl Iterator<Item = &'data [u8]> {
    let all = std::iter::from_fn(move || {
        let (head, length) = match big_endian(boxes.get(..4)?) {
            0 => (8, boxes.len() as u64),
            1 => (16, big_endian(boxes.get(8..16)?)),
            length => (8, length),
        };
        let whole = boxes.split_off(..usize::try_from(length).ok()?)?;
        Some((whole.get(4..8)?, whole.get(head..)?))
    });
    all.filter(move |(own, _)| own == name).map(|(_, content)| content)
}
