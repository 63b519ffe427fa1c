//! GeoJSON (RFC 7946): a feature for each object.

use std::io::{self, Write};

use kurbo::{Affine, Point};

use super::flatten::flatten;
use super::number::Coordinates;
use super::pixel_polygons::polygons;
use super::stream::{Place, write_paths};
use super::{Options, WorldFile, object_id};
use crate::Drawing;

pub(super) fn write(drawing: &Drawing, options: &Options, writer: &mut dyn Write) -> io::Result<()> {
    let map = options.world.or(WorldFile::of(drawing)).map_or(Affine::IDENTITY, WorldFile::to_affine);
    // An outer path has a positive area, as the RFC asks, until a map mirrors it.
    let encoder = Encoder { coordinates: Coordinates::new(map), mirrored: map.determinant() < 0.0 };

    writer.write_all(br#"{"type":"FeatureCollection","#)?;
    // The image's system is not that of its pixels, nor that of a placement which replaces its own.
    let is_replaced = WorldFile::of(drawing).zip(options.world).is_some_and(|(own, given)| own != given);
    if let Some(code) = drawing.georeference.epsg.filter(|_| map != Affine::IDENTITY && !is_replaced) {
        // RFC 7946 knows only longitude and latitude. This member is from the format of 2008, and GDAL still reads it.
        write!(writer, r#""crs":{{"type":"name","properties":{{"name":"urn:ogc:def:crs:EPSG::{code}"}}}},"#)?;
    }
    writer.write_all(br#""features":["#)?;
    if drawing.tolerance() == 0.0 {
        write_paths(drawing, writer, |buffer, place| {
            if place.opens_object() {
                encoder.pixel_object(buffer, place);
            }
        })?;
    } else {
        let rings = flatten(drawing);
        write_paths(drawing, writer, |buffer, place| encoder.path(buffer, place, &rings[place.serial]))?;
    }
    writer.write_all(b"\n]}\n")
}

struct Encoder {
    coordinates: Coordinates,
    mirrored: bool,
}

impl Encoder {
    /// Appends a flattened path as one ring of its object's polygon.
    fn path(&self, buffer: &mut Vec<u8>, place: Place<'_>, ring: &[Point]) {
        if place.opens_object() {
            open_feature(buffer, place.object_index, "Polygon");
        }
        buffer.push(if place.opens_object() { b'[' } else { b',' });
        self.ring(buffer, ring);
        if place.closes_object() {
            buffer.extend_from_slice(b"]}}");
        }
    }

    /// Appends a whole object whose paths are the pixels' sides, and so may touch.
    fn pixel_object(&self, buffer: &mut Vec<u8>, place: Place<'_>) {
        let polygon = |buffer: &mut Vec<u8>, rings: &Vec<Vec<Point>>| {
            append_array(buffer, rings, |buffer, ring| self.ring(buffer, ring));
        };
        match &polygons(place.object)[..] {
            [only] => {
                open_feature(buffer, place.object_index, "Polygon");
                polygon(buffer, only);
            }
            several => {
                open_feature(buffer, place.object_index, "MultiPolygon");
                append_array(buffer, several, polygon);
            }
        }
        buffer.extend_from_slice(b"}}");
    }

    fn ring(&self, buffer: &mut Vec<u8>, ring: &[Point]) {
        append_array(buffer, 0..=ring.len(), |buffer, step| {
            let index = if self.mirrored { ring.len() - step } else { step };
            self.coordinates.append_json(buffer, ring[index % ring.len()]);
        });
    }
}

/// Appends a feature up to the value of its coordinates.
fn open_feature(buffer: &mut Vec<u8>, index: usize, kind: &str) {
    let (separator, id) = (if index == 0 { "\n" } else { ",\n" }, object_id(index));
    let feature = format!(r#"{separator}{{"type":"Feature","id":"{id}","properties":{{"object":{index}}},"#);
    for text in [&feature, r#""geometry":{"type":""#, kind, r#"","coordinates":"#] {
        buffer.extend_from_slice(text.as_bytes());
    }
}

fn append_array<T>(buffer: &mut Vec<u8>, items: impl IntoIterator<Item = T>, append: impl Fn(&mut Vec<u8>, T)) {
    buffer.push(b'[');
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            buffer.push(b',');
        }
        append(buffer, item);
    }
    buffer.push(b']');
}
