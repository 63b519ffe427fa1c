//! Masks and scans that use only a part of their type's range.

use image::GrayImage;

use crate::support::tiff::*;
use crate::support::*;

const SIDE: u32 = 64;

/// A sample format of TIFF, its bits, and how a value is stored.
type Type = (u32, u32, fn(f64) -> Vec<u8>);

const U16: Type = (1, 16, |value| (value.round() as u16).to_le_bytes().into());
const U32: Type = (1, 32, |value| (value.round() as u32).to_le_bytes().into());
const I16: Type = (2, 16, |value| (value.round() as i16).to_le_bytes().into());
const I32: Type = (2, 32, |value| (value.round() as i32).to_le_bytes().into());
const I64: Type = (2, 64, |value| (value.round() as i64).to_le_bytes().into());
const F32: Type = (3, 32, |value| (value as f32).to_le_bytes().into());
const F64: Type = (3, 64, |value| value.to_le_bytes().into());

fn is_ink(index: u32) -> bool {
    (20..40).contains(&(index % SIDE)) && (10..30).contains(&(index / SIDE))
}

/// A square on paper, with noise of about a standard deviation.
fn scan(ink: f64, paper: f64, noise: f64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(5);
    let mut gauss = || (0..12).map(|_| random.f64()).sum::<f64>() - 6.0;
    (0..SIDE * SIDE).map(|index| if is_ink(index) { ink } else { paper } + noise * gauss()).collect()
}

fn tiff((format, bits, store): Type, values: &[f64]) -> Tiff {
    let data: Vec<u8> = values.iter().copied().flat_map(store).collect();
    Tiff::new(SIDE, SIDE, &data).tag(BITS, [bits]).tag(SAMPLE_FORMAT, [format])
}

/// As 16 bits in each format.
fn files(values: &[f64]) -> Vec<Vec<u8>> {
    let samples = |copies| {
        values.iter().flat_map(|value| (value.round() as u16).to_be_bytes().repeat(copies)).collect::<Vec<_>>()
    };
    let png = |colour_type: png::ColorType| {
        let mut info = png::Info::with_size(SIDE, SIDE);
        (info.color_type, info.bit_depth) = (colour_type, png::BitDepth::Sixteen);
        png(info, &samples(colour_type.samples()))
    };
    let pgm = [format!("P5 {SIDE} {SIDE} 65535\n").into_bytes(), samples(1)].concat();
    vec![tiff(U16, values).file(), png(png::ColorType::Grayscale), png(png::ColorType::Rgb), pgm]
}

#[track_caller]
fn assert_square(file: &[u8], what: &str) {
    let areas: Vec<f64> = trace(&read(file).unwrap()).objects().iter().map(|object| object.outer().area()).collect();
    assert!(matches!(areas[..], [area] if (area - 400.0).abs() < 20.0), "{what}: {areas:?}");
}

#[test]
fn a_mask_keeps_its_labels_as_in_eight_bits() {
    let labels: Vec<f64> = (0..SIDE * SIDE).map(|index| f64::from(index / 1000)).collect();
    for values in [scan(1.0, 0.0, 0.0), labels] {
        let expected = GrayImage::from_raw(SIDE, SIDE, values.iter().map(|&value| value as u8).collect()).unwrap();
        let wide = [U32, I16, I32, I64].map(|kind| tiff(kind, &values).file());
        assert!(files(&values).iter().chain(&wide).all(|file| pixels(file) == expected));
    }
}

#[test]
fn any_two_values_are_ink_and_paper() {
    for (kind, ink, paper) in
        [(F32, 0.0, 1.0), (F64, 0.0, 1e-6), (I16, -1.0, 0.0), (U32, 70_000.0, 70_001.0), (U16, 0.0, 300.0)]
    {
        assert_square(&tiff(kind, &scan(ink, paper, 0.0)).file(), &format!("{ink} on {paper}"));
    }
}

#[test]
fn a_scan_may_use_any_part_of_the_range() {
    let noisy = |ink: f64, paper: f64| (scan(ink, paper, 0.02 * (paper - ink)), format!("{ink} on {paper}"));
    for (ink, paper) in [(100.0, 930.0), (150.0, 1100.0), (400.0, 3700.0), (2e3, 2e4), (32_800.0, 33_700.0), (6e3, 6e4)]
    {
        let (values, what) = noisy(ink, paper);
        files(&values).iter().for_each(|file| assert_square(file, &what));
    }
    let wide = [(U32, 6e3, 6e4), (I32, 1e2, 4e3), (I16, -900.0, 1500.0), (I16, -25e3, 25e3), (F32, 25.0, 250.0)];
    for (kind, ink, paper) in
        wide.into_iter().chain([(F32, 0.1, 1.0), (F32, -0.9, 0.9), (F32, 1e-3, 1e-2), (F64, 1000.0, 1001.0)])
    {
        let (values, what) = noisy(ink, paper);
        assert_square(&tiff(kind, &values).file(), &what);
    }
    let negative = tiff(U16, &scan(900.0, 60.0, 15.0)).tag(PHOTOMETRIC, [0]);
    assert_square(&negative.file(), "white is 0");
}

#[test]
fn jpeg_2000_may_use_a_part_of_the_range() {
    assert!(largest_difference(&pixels(&fixture("10-bits-in-16.jp2")), &reference("tones.pgm")) <= 1);
}

#[test]
fn missing_data_does_not_set_the_range() {
    let expected = pixels(&tiff(U16, &scan(100.0, 930.0, 15.0)).file());
    for (kind, void) in [(I16, -9999.0), (F32, -3e38), (F32, f64::NAN), (U16, 65535.0)] {
        let mut values = scan(100.0, 930.0, 15.0);
        values[0] = void;
        let found = pixels(&tiff(kind, &values).text(NO_DATA, &void.to_string()).file());
        assert!(found.iter().zip(expected.iter()).skip(1).all(|(a, b)| a.abs_diff(*b) <= 1), "{void}");
    }
}

#[test]
fn a_blank_noisy_page_stays_blank() {
    // The first straddles two levels of 8 bits.
    for (paper, noise) in [(60_009.0, 20.0), (60_000.0, 900.0), (40_000.0, 300.0), (900.0, 12.0), (1040.0, 12.0)] {
        let values = scan(paper, paper, noise);
        for file in files(&values).into_iter().chain([tiff(F32, &values).file()]) {
            assert!(trace(&read(&file).unwrap()).objects().is_empty(), "{paper} ± {noise}");
        }
    }
    let dark = tiff(U16, &scan(100.0, 100.0, 30.0));
    assert!(pixels(&dark.clone().file()).iter().all(|&luma| luma <= 1), "a dark frame is not amplified");
    assert!(trace(&read(&dark.tag(PHOTOMETRIC, [0]).file()).unwrap()).objects().is_empty());
}

#[test]
fn dark_artwork_on_a_transparent_ground_stays_dark() {
    let data =
        [[0x1010u16, 0xffff], [0x2020, 0xffff], [0, 0]].as_flattened().iter().flat_map(|value| value.to_le_bytes());
    let tiff = Tiff::new(3, 1, &Vec::from_iter(data)).tag(BITS, [16, 16]).tag(CHANNELS, [2]).tag(EXTRA_SAMPLES, [2]);
    assert_eq!(*pixels(&tiff.file()), [0x10, 0x20, 255]);
}

#[test]
fn wide_samples_are_joined_from_planes() {
    let data: Vec<u8> = [255f32, 0.0, 255.0, 0.0, 255.0, 255.0].iter().flat_map(|value| value.to_le_bytes()).collect();
    let tiff =
        Tiff::new(2, 1, &data).tag(BITS, [32; 3]).tag(SAMPLE_FORMAT, [3]).tag(CHANNELS, [3]).tag(PHOTOMETRIC, [2]);
    assert_eq!(*pixels(&tiff.tag(PLANAR, [2]).tag(273, [8, 16, 24]).tag(279, [8; 3]).file()), [255, 29]);
}
