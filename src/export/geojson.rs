//! GeoJSON (RFC 7946): a polygon feature for each object.

use std::io::{self, Write};

use kurbo::Affine;

use super::flatten::flatten;
use super::number::Coordinates;
use super::stream::write_paths;
use super::{Options, WorldFile, object_id};
use crate::Drawing;

pub(super) fn write(drawing: &Drawing, options: &Options, writer: &mut dyn Write) -> io::Result<()> {
    let map = options.world.map_or(Affine::IDENTITY, WorldFile::to_affine);
    let coordinates = Coordinates::new(map);
    // An outer path has a positive area, as the RFC asks, until a map mirrors it.
    let mirrored = map.determinant() < 0.0;
    let rings = flatten(drawing);

    writer.write_all(br#"{"type":"FeatureCollection","features":["#)?;
    write_paths(drawing, writer, |buffer, place| {
        if place.serial > 0 {
            buffer.push(b',');
        }
        if place.opens_object() {
            let (id, index) = (object_id(place.object_index), place.object_index);
            let feature = format!(r#"{{"type":"Feature","id":"{id}","properties":{{"object":{index}}},"#);
            buffer.push(b'\n');
            buffer.extend_from_slice(feature.as_bytes());
            buffer.extend_from_slice(br#""geometry":{"type":"Polygon","coordinates":["#);
        }
        let ring = &rings[place.serial];
        for step in 0..=ring.len() {
            buffer.push(if step == 0 { b'[' } else { b',' });
            let index = if mirrored { ring.len() - step } else { step };
            coordinates.append_json(buffer, ring[index % ring.len()]);
        }
        buffer.extend_from_slice(if place.closes_object() { b"]]}}" } else { b"]" });
    })?;
    writer.write_all(b"\n]}\n")
}
