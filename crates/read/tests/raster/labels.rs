//! Label images keep their pixels' values.

use inkcurve_core::{Error, Options};
use inkcurve_read::Page;
use kurbo::{BezPath, Shape};

use crate::support::tiff::*;
use crate::support::*;

/// The values of a page's pixels, as its regions give them.
fn values_of(page: &Page) -> Result<Vec<i64>, Error> {
    let drawing = inkcurve_trace::trace(page, &Options::default().regions(true).tolerance(0.0))?;
    let mut values = vec![0; (page.width() * page.height()) as usize];
    for object in drawing.objects() {
        let (shape, [low, high]) = (BezPath::from_iter(object.paths().iter().flat_map(BezPath::from)), object.bounds());
        let pixels = (low.y as u32..high.y as u32).flat_map(|y| (low.x as u32..high.x as u32).map(move |x| (x, y)));
        for (x, y) in pixels.filter(|&(x, y)| shape.contains((f64::from(x) + 0.5, f64::from(y) + 0.5).into())) {
            values[(y * page.width() + x) as usize] = object.value().unwrap();
        }
    }
    Ok(values)
}

#[track_caller]
fn values(file: &[u8]) -> Vec<i64> {
    values_of(&open(file).unwrap().labels().page(0).unwrap()).unwrap()
}

#[track_caller]
fn assert_refused(file: &[u8], words: &str) {
    let message = open(file).unwrap().labels().page(0).map(drop).unwrap_err().to_string();
    assert!(message.starts_with("not a label image") && message.contains(words), "{message}");
}

fn row<const BYTES: usize>(samples: &[[u8; BYTES]], format: u32) -> Tiff {
    Tiff::new(samples.len() as u32, 1, samples.as_flattened())
        .tag(BITS, [8 * BYTES as u32])
        .tag(SAMPLE_FORMAT, [format])
}

fn png_row(width: u32, colour: png::ColorType, bits: u8, data: &[u8]) -> Vec<u8> {
    let mut info = png::Info::with_size(width, 1);
    (info.color_type, info.bit_depth) = (colour, png::BitDepth::from_u8(bits).unwrap());
    // All indices have one colour.
    info.palette = (colour == png::ColorType::Indexed).then(|| vec![9; 3 << bits].into());
    png(info, data)
}

#[test]
fn integers_of_every_depth_are_not_scaled() {
    use png::ColorType::Grayscale;
    assert_eq!(values(&png_row(3, Grayscale, 1, &[0b1010_0000])), [1, 0, 1]);
    assert_eq!(values(&png_row(3, Grayscale, 2, &[0b1101_1000])), [3, 1, 2]);
    assert_eq!(values(&png_row(2, Grayscale, 4, &[0x1e])), [1, 14]);
    assert_eq!(values(&png_row(3, Grayscale, 16, &[0, 1, 1, 0, 255, 255])), [1, 256, 65_535]);
    assert_eq!(values(b"P2 3 1 1000  999 0 1000"), [999, 0, 1000]);
    assert_eq!(values(b"P1 3 1  1 0 0"), [1, 0, 0]);
    assert_eq!(values(&row(&[-128_i8, 0, 5].map(i8::to_le_bytes), 2).file()), [-128, 0, 5]);
    assert_eq!(values(&row(&[-2_i16, 300].map(i16::to_le_bytes), 2).file()), [-2, 300]);
    assert_eq!(values(&row(&[u32::MAX, 1].map(u32::to_le_bytes), 1).file()), [u32::MAX.into(), 1]);
    assert_eq!(values(&row(&[i32::MIN, 1].map(i32::to_le_bytes), 2).file()), [i32::MIN.into(), 1]);
    assert_eq!(values(&row(&[i64::MAX, i64::MAX - 1].map(i64::to_le_bytes), 2).file()), [i64::MAX, i64::MAX - 1]);
    assert_eq!(values(&row(&[[0], [3]], 1).tag(PHOTOMETRIC, [0]).file()), [0, 3]);
    assert_refused(&row(&[u64::MAX.to_le_bytes()], 1).file(), "64 bits");
}

#[test]
fn floats_must_be_whole_and_missing_data_is_no_region() {
    let floats = |samples: [f32; 3]| row(&samples.map(f32::to_le_bytes), 3);
    assert_eq!(values(&floats([-4.0, f32::NAN, 16_777_216.0]).file()), [-4, 0, 16_777_216]);
    assert_eq!(values(&floats([1.0, f32::MIN, 2.0]).text(NO_DATA, "-3.4028235e+38").file()), [1, 0, 2]);
    assert_eq!(values(&row(&[[255], [7]], 1).text(NO_DATA, "255").file()), [0, 7]);
    assert_refused(&floats([1.0, 0.5, 2.0]).file(), "not whole");
    assert_refused(&floats([1.0, f32::INFINITY, 2.0]).file(), "not whole");
}

#[test]
fn a_palette_gives_its_indices() {
    assert_eq!(values(&png_row(4, png::ColorType::Indexed, 4, &[0x01, 0xf2])), [0, 1, 15, 2]);
    assert_eq!(values(&row(&[[200], [0], [3]], 1).tag(PHOTOMETRIC, [3]).tag(320, [999; 768]).file()), [200, 0, 3]);

    let mut gif = Vec::new();
    let frame = gif::Frame::from_indexed_pixels(3, 1, [2, 0, 3], Some(3));
    gif::Encoder::new(&mut gif, 3, 1, &[9; 12]).unwrap().write_frame(&frame).unwrap();
    assert_eq!(values(&gif), [2, 0, 3]);

    let mut bmp = Vec::new();
    let mut encoder = image::codecs::bmp::BmpEncoder::new(&mut bmp);
    encoder.encode_with_palette(&[1, 2, 3, 0], 2, 2, image::ExtendedColorType::L8, Some(&[[9; 3]; 4])).unwrap();
    assert_eq!(values(&bmp), [1, 2, 3, 0]);
    // The same with run-length coding.
    bmp.truncate(bmp[10].into());
    bmp[30] = 1;
    bmp.extend([1, 3, 1, 0, 0, 0, 1, 1, 1, 2, 0, 1]);
    assert_eq!(values(&bmp), [1, 2, 3, 0]);
}

#[test]
fn a_colour_is_one_number_unless_it_is_transparent() {
    assert_eq!(values(&png_row(2, png::ColorType::Rgb, 8, &[1, 2, 3, 0, 0, 0])), [0x01_0203, 0]);
    assert_eq!(values(&png_row(2, png::ColorType::Rgba, 8, &[1, 2, 3, 9, 255, 255, 255, 0])), [0x01_0203, 0]);
    let ink = reference("ink/lossless.webp");
    assert!(values(&fixture("ink/lossless.webp")).into_iter().eq(ink.iter().map(|&luma| 0x01_0101 * i64::from(luma))));
    assert_refused(&Tiff::new(1, 1, &[1, 2]).tag(CHANNELS, [2]).file(), "several bands");
}

#[test]
fn labels_are_turned_as_tones_are() {
    for orientation in 1..=8 {
        let tiff = Tiff::new(4, 3, &[1, 1, 2, 3, 0, 4, 4, 4, 5, 4, 0, 0]).tag(ORIENTATION, [orientation]);
        let file = tiff.tag(X_RESOLUTION, [100]).tag(Y_RESOLUTION, [200]).file();
        let (tones, labels) = (read(&file).unwrap(), open(&file).unwrap().labels().page(0).unwrap());
        assert!(values(&file).into_iter().eq(lumas(&tones).iter().map(|&luma| i64::from(luma))), "{orientation}");
        assert!(labels.resolution().is_some() && labels.resolution() == tones.resolution());
        assert!(lumas(&labels).iter().zip(lumas(&tones).iter()).all(|(&shown, &value)| (shown == 0) == (value != 0)));
    }
}

#[test]
fn codings_for_photographs_are_refused() {
    for name in ["jpeg/grey.jpg", "lossy/lossy.webp", "tones/lossless.jp2"] {
        assert_refused(&fixture(name), "photographs");
    }
}

#[test]
fn a_page_of_tones_has_values_only_if_they_are_its_lumas() {
    let of_tones = |file: &[u8]| values_of(&read(file).unwrap());
    assert_eq!(of_tones(b"P2 3 1 255  9 0 200").unwrap(), [9, 0, 200]);
    let inverted = row(&[[0], [3]], 1).tag(PHOTOMETRIC, [0]).file();
    let indexed = png_row(2, png::ColorType::Indexed, 8, &[0, 1]);
    for file in [&b"P2 2 1 3  1 2"[..], b"P2 2 1 65535  1 300", &inverted, &indexed, &fixture("jpeg/grey.jpg")] {
        assert!(matches!(of_tones(file), Err(Error::NoValues)));
    }
}
