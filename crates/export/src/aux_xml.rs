//! GDAL's `.aux.xml` files, which place an image whose own format cannot, or place it anew.

use inkcurve_core::georeference::{Georeference, fit};
use kurbo::{Affine, Point};
use roxmltree::{Document, Node};

#[derive(Default)]
pub(crate) struct AuxXml {
    /// The lines of a world file, for the pixels as they are stored.
    pub world: Option<[f64; 6]>,
    /// If it states a coordinate system, its EPSG code or that it has none.
    pub system: Option<Option<u16>>,
}

impl AuxXml {
    pub fn parse(text: &str) -> Result<Self, String> {
        let document = Document::parse(text).map_err(|error| format!("it is not valid XML: {error}"))?;
        let child = |name: &str| document.root_element().children().find(|node| node.has_tag_name(name));
        let anywhere = |name: &str| document.descendants().find(|node| node.has_tag_name(name));
        let map = if let Some(transform) = child("GeoTransform") {
            let [x, a, b, y, d, e] = numbers(transform.text().unwrap_or_default().split(','))?
                .try_into()
                .map_err(|_| "its GeoTransform does not have six numbers")?;
            Some(Affine::new([a, d, b, e, x, y]))
        } else if let Some(list) = child("GCPList") {
            let ties =
                list.children().filter(|node| node.has_tag_name("GCP")).map(tie).collect::<Result<Vec<_>, _>>()?;
            Some(fit(&ties).ok_or("its ground control points give no affine map; warp the image with gdalwarp")?)
        } else if anywhere("SourceGCPs").is_some() {
            return Err("ArcGIS's control points cannot be read; warp the image with gdalwarp".to_owned());
        } else {
            None
        };
        let of_points = child("GCPList").and_then(|list| list.attribute("Projection"));
        let system = child("SRS").or(anywhere("WKT")).and_then(|node| node.text()).or(of_points);
        let system = system.map(str::trim).filter(|text| !text.is_empty()).map(epsg);
        Ok(Self { world: map.map(Georeference::from_corner).transpose()?, system })
    }
}

fn numbers<'a>(words: impl Iterator<Item = &'a str>) -> Result<Vec<f64>, String> {
    words.map(|word| word.trim().parse().map_err(|_| format!("\"{:.30}\" is not a number", word.trim()))).collect()
}

fn tie(point: Node) -> Result<[Point; 2], String> {
    let values =
        numbers(["Pixel", "Line", "X", "Y"].into_iter().map(|name| point.attribute(name).unwrap_or_default()))?;
    Ok([Point::new(values[0], values[1]), Point::new(values[2], values[3])])
}

/// The code in `EPSG:4326`, or that of a whole system in well-known text. Its parts have codes too, in deeper brackets.
fn epsg(system: &str) -> Option<u16> {
    let compact: String = system.chars().filter(|own| !own.is_whitespace() && *own != '"').collect();
    let code = compact.strip_prefix("EPSG:").or_else(|| {
        let (before, code) = compact.strip_suffix("]]")?.rsplit_once("[EPSG,")?;
        (before.ends_with(",AUTHORITY") || before.ends_with(",ID")).then_some(code)
    });
    code?.parse().ok()
}
