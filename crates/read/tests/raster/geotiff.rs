//! A GeoTIFF's own placement and coordinate system reach GeoJSON.

use inkcurve_core::{Drawing, Warning};
use inkcurve_export as export;
use inkcurve_export::{Format, Options, WorldFile};
use serde_json::Value;

use crate::support::tiff::*;
use crate::support::*;

const SCALE: u16 = 33550;
const TIE_POINTS: u16 = 33922;
const MATRIX: u16 = 34264;

/// Its ink is the pixel in column 1 and row 0.
fn map(keys: &[[u32; 2]]) -> Tiff {
    let entries = keys.iter().flat_map(|&[key, value]| [key, 0, 1, value]);
    let keys: Vec<u32> = [1, 1, 0, keys.len() as u32].into_iter().chain(entries).collect();
    Tiff::new(4, 3, &[[255, 0, 255, 255], [255; 4], [255; 4]].concat()).tag(34735, keys)
}

fn tied(tiff: Tiff) -> Tiff {
    tiff.reals(SCALE, &[2.0, 3.0, 0.0]).reals(TIE_POINTS, &[1.0, 1.0, 0.0, 502.0, 897.0, 0.0])
}

fn drawing(tiff: Tiff) -> Drawing {
    inkcurve_trace::trace(&read(&tiff.file()).unwrap(), &inkcurve_core::Options::default().tolerance(0.0).despeckle(0))
        .unwrap()
}

fn written(drawing: &Drawing, format: Format, options: &Options) -> Value {
    let mut bytes = Vec::new();
    export::write(drawing, format, options, &mut bytes).unwrap();
    serde_json::from_slice(&bytes).unwrap()
}

/// The least x and y of the ink in GeoJSON, and the greatest.
fn bounds(drawing: &Drawing) -> [f64; 4] {
    let json = written(drawing, Format::GeoJson, &Options::default());
    let ring = json["features"][0]["geometry"]["coordinates"][0].as_array().unwrap();
    let along = |axis: usize| ring.iter().map(move |point| point[axis].as_f64().unwrap());
    [along(0).reduce(f64::min), along(1).reduce(f64::min), along(0).reduce(f64::max), along(1).reduce(f64::max)]
        .map(Option::unwrap)
}

#[test]
fn every_kind_of_placement_and_orientation_gives_the_same_place() {
    let matrix = [[2.0, 0.0, 0.0, 500.0], [0.0, -3.0, 0.0, 900.0], [0.0; 4], [0.0, 0.0, 0.0, 1.0]].concat();
    let control = [[0.0, 0.0], [40.0, 5.0], [3.0, 30.0], [40.0, 30.0]]
        .map(|[x, y]| [x, y, 0.0, 500.0 + 2.0 * x, 900.0 - 3.0 * y, 0.0]);
    for tiff in [tied(map(&[])), map(&[]).reals(MATRIX, &matrix), map(&[]).reals(TIE_POINTS, &control.concat())] {
        for orientation in 1..=8 {
            assert_eq!(bounds(&drawing(tiff.clone().tag(ORIENTATION, [orientation]))), [502.0, 897.0, 504.0, 900.0]);
        }
    }
    let turned = [[0.0, 2.0, 0.0, 500.0], [3.0, 0.0, 0.0, 900.0], [0.0; 4], [0.0, 0.0, 0.0, 1.0]].concat();
    assert_eq!(bounds(&drawing(map(&[]).reals(MATRIX, &turned))), [500.0, 903.0, 502.0, 906.0]);
}

#[test]
fn pixel_is_point_ties_the_centre_of_a_pixel() {
    assert_eq!(bounds(&drawing(tied(map(&[[1025, 2]])))), [501.0, 898.5, 503.0, 901.5]);
}

#[test]
fn the_coordinate_system_is_named_where_it_applies() {
    let name = |tiff, world: Option<&str>| {
        let options = world.map_or(Options::default(), |world| Options::default().world(world.parse().unwrap()));
        written(&drawing(tiff), Format::GeoJson, &options)["crs"]["properties"]["name"].clone()
    };
    let utm = map(&[[1024, 1], [2048, 4326], [3072, 32633]]);
    assert_eq!(name(tied(utm.clone()), None), "urn:ogc:def:crs:EPSG::32633");
    assert_eq!(name(utm.clone(), Some("2 0 0 -2 5 5")), "urn:ogc:def:crs:EPSG::32633");
    assert_eq!(name(tied(map(&[[1024, 2], [2048, 4269]])), None), "urn:ogc:def:crs:EPSG::4269");
    for (system, unit, is_own) in [(26915, 9001, true), (26915, 9003, false), (2263, 9003, true), (2263, 9001, false)] {
        assert_eq!(name(tied(map(&[[1024, 1], [3072, system], [3076, unit]])), None) != Value::Null, is_own);
    }
    assert_eq!(name(utm.clone(), None), Value::Null, "pixels are in no system");
    assert_eq!(name(tied(utm), Some("2 0 0 -2 5 5")), Value::Null, "another placement may be in another system");
    assert_eq!(name(tied(map(&[[1024, 1], [2048, 4326], [3072, 32767]])), None), Value::Null);
}

#[test]
fn tags_that_place_nothing_give_a_warning() {
    let bent = [[0.0, 0.0, 0.0, 0.0], [90.0, 0.0, 90.0, 0.0], [0.0, 90.0, 0.0, 90.0], [90.0, 90.0, 140.0, 140.0]];
    let bent = bent.map(|[column, row, x, y]| [column, row, 0.0, x, y, 0.0]).concat();
    for tiff in [
        map(&[]).reals(TIE_POINTS, &bent),
        map(&[]).reals(MATRIX, &[0.0; 16]),
        tied(map(&[])).reals(SCALE, &[f64::NAN; 3]),
    ] {
        let drawing = drawing(tiff);
        assert!(WorldFile::of(&drawing).is_none() && drawing.warnings() == [Warning::Unplaced]);
    }
}

#[test]
fn stored_geometry_keeps_its_place() {
    let placed = drawing(tied(map(&[[3072, 32633]])));
    let mut json = written(&placed, Format::Json, &Options::default());
    assert!(json["version"] == 1 && export::from_json(json.to_string()).unwrap() == placed);
    json["world"][0] = 0.into();
    assert!(export::from_json(json.to_string()).unwrap_err().to_string().contains("no area"));
}

#[test]
fn missing_data_is_paper_however_it_is_marked_and_whichever_tone_is_ink() {
    // A square of 4 × 4 pixels, beside a strip that is missing.
    let tones = |ink: u8, paper: u8, strip: u8| {
        let tone = |(x, y)| {
            if x < 3 {
                strip
            } else if (5..9).contains(&x) && (2..6).contains(&y) {
                ink
            } else {
                paper
            }
        };
        Vec::from_iter((0..96).map(|index| tone((index % 12, index / 12))))
    };
    let mask = Tiff::new(12, 8, &[0x1f, 0xf0].repeat(8)).tag(BITS, [1]).tag(PHOTOMETRIC, [4]).tag(SUBFILE_TYPE, [4]);
    for (ink, paper, strip, invert) in [(40, 200, 0, false), (200, 40, 255, true), (1, 0, 9, true)] {
        let bytes = Tiff::new(12, 8, &tones(ink, paper, strip)).tag(ORIENTATION, [6]);
        let real = |tone: u8| if tone == strip { f32::NAN } else { f32::from(tone) / 255.0 }.to_le_bytes();
        let reals = Tiff::new(12, 8, &Vec::from_iter(tones(ink, paper, strip).into_iter().flat_map(real)));
        for file in [
            bytes.clone().text(NO_DATA, &strip.to_string()).file(),
            book(&[bytes, mask.clone()]),
            reals.tag(BITS, [32]).tag(SAMPLE_FORMAT, [3]).file(),
        ] {
            let areas = |page, options: inkcurve_core::Options| {
                let drawing = inkcurve_trace::trace(&page, &options.tolerance(0.0)).unwrap();
                Vec::from_iter(drawing.paths().map(|path| path.area()))
            };
            assert_eq!(areas(read(&file).unwrap(), inkcurve_core::Options::default().invert(invert)), [16.0]);
        }
    }
    let labels = open(&book(&[Tiff::new(12, 8, &tones(1, 0, 9)), mask])).unwrap().labels();
    let drawing = inkcurve_trace::trace(&labels.page(0).unwrap(), &inkcurve_core::Options::default().regions(true));
    assert_eq!(Vec::from_iter(drawing.unwrap().objects().iter().map(|object| object.value())), [Some(1)]);
}
