//! Orientation and resolution.

use image::codecs::webp::WebPEncoder;
use image::metadata::Orientation;
use image::{DynamicImage, GrayImage, ImageEncoder};
use inkcurve_read::Resolution;

use crate::support::tiff::*;
use crate::support::*;

fn exif(orientation: u8) -> Vec<u8> {
    Tiff::new(1, 1, &[]).tag(ORIENTATION, [orientation.into()]).tag(X_RESOLUTION, [200]).tag(Y_RESOLUTION, [100]).file()
}

fn turned(picture: &GrayImage, orientation: u8) -> GrayImage {
    let mut picture = DynamicImage::from(picture.clone());
    picture.apply_orientation(Orientation::from_exif(orientation).unwrap());
    picture.into_luma8()
}

#[test]
fn every_format_is_turned_upright_with_its_resolution() {
    let mut random = fastrand::Rng::with_seed(3);
    let jpeg = fixture("jpeg/baseline.jpg");
    for (tag, levels) in (1..=8).flat_map(|tag| [(tag, 1), (tag, 255)]) {
        let (width, height) = (random.u32(60..200), random.u32(60..200));
        let picture = GrayImage::from_fn(width, height, |_, _| [random.u8(..=levels)].into());
        let tiff = Tiff::new(width, height, &picture).tag(ORIENTATION, [tag.into()]);
        let mut info = png::Info::with_size(width, height);
        info.exif_metadata = Some(exif(tag).into());
        let mut webp = Vec::new();
        let mut encoder = WebPEncoder::new_lossless(&mut webp);
        encoder.set_exif_metadata(exif(tag)).unwrap();
        encoder.write_image(&picture, width, height, image::ExtendedColorType::L8).unwrap();
        for (file, stored) in [
            (tiff.tag(X_RESOLUTION, [200]).tag(Y_RESOLUTION, [100]).file(), &picture),
            (png(info, &picture), &picture),
            (webp, &picture),
            (with_segment(&jpeg, 0xe1, &[b"Exif\0\0", &*exif(tag)].concat()), &pixels(&jpeg)),
        ] {
            assert!(pixels(&file) == turned(stored, tag), "orientation {tag} in {}", file[..4].escape_ascii());
            assert_eq!(dpi(&file), Some(if tag < 5 { (200.0, 100.0) } else { (100.0, 200.0) }));
        }
    }
}

#[test]
fn damaged_exif_data_counts_as_none() {
    let jpeg = fixture("jpeg/baseline.jpg");
    assert!(pixels(&with_segment(&jpeg, 0xe1, b"Exif\0\0II*\0\xff\xff\0\0")) == pixels(&jpeg));
}

#[test]
fn dots_per_metre_become_the_whole_dpi_that_they_stand_for() {
    let png_with = |unit| {
        let mut info = png::Info::with_size(1, 1);
        info.pixel_dims = Some(png::PixelDimensions { xppu: 11_811, yppu: 5_000, unit });
        png(info, &[0])
    };
    assert_eq!(dpi(&png_with(png::Unit::Meter)), Some((300.0, 127.0)));
    assert_eq!(dpi(&png_with(png::Unit::Unspecified)), None);

    let mut bmp = fixture("ink/bits.bmp");
    bmp[38..46].copy_from_slice([23_622u32, 2_835].map(u32::to_le_bytes).as_flattened());
    assert_eq!(dpi(&bmp), Some((600.0, 72.0)));
    assert_eq!(dpi(&fixture("ink/os2.bmp")), None);

    let jp2 = fixture("tones/lossless.jp2");
    let header = position(&jp2, b"jp2h") - 4;
    let end = header + usize::from(jp2[header + 3]);
    let mut jp2 =
        [&jp2[..end], b"\0\0\0\x1ares \0\0\0\x12resc\0\x64\0\xfe\x01\x2c\0\xfe\x04\x04", &jp2[end..]].concat();
    jp2[header + 3] += 0x1a;
    assert_eq!(dpi(&jp2), Some((300.0, 100.0)));
}

#[test]
fn tiff_and_jpeg_have_units() {
    let tiff = |unit, dots| Tiff::new(1, 1, &[0]).tag(RESOLUTION_UNIT, [unit]).tag(X_RESOLUTION, [dots]).file();
    let jpeg = |unit, dots| {
        let mut file = fixture("jpeg/grey.jpg");
        file[13..18].copy_from_slice(&[unit as u8 - 1, 0, dots as u8, 0, dots as u8]);
        file
    };
    for file in [tiff as fn(u32, u32) -> Vec<u8>, jpeg] {
        assert_eq!(dpi(&file(2, 200)), Some((200.0, 200.0)));
        assert!((dpi(&file(3, 100)).unwrap().0 - 254.0).abs() < 1e-9);
        assert_eq!([dpi(&file(1, 200)), dpi(&file(2, 0)), dpi(&file(2, 1))], [None; 3]);
    }
}

#[test]
fn a_resolution_is_a_sane_number() {
    for dpi in [0.0, -300.0, 1e-300, 1e300, f64::NAN, f64::INFINITY] {
        assert_eq!([Resolution::new(dpi, 300.0), Resolution::new(300.0, dpi)], [None; 2]);
    }
}

#[test]
fn metadata_that_is_lost_gets_a_warning() {
    let is_warned =
        |file: &[u8]| trace(&read(file).unwrap()).warnings().contains(&inkcurve_core::Warning::DamagedMetadata);
    // The value of the resolution down is moved to the end of the file, where writers often put it.
    let mut tiff = Tiff::new(1, 1, &[0]).tag(X_RESOLUTION, [300]).reals(Y_RESOLUTION, &[300.0]).file();
    let (entry, end) = (position(&tiff, &[27, 1, 12, 0]), tiff.len() as u32);
    tiff[entry + 8..entry + 12].copy_from_slice(&end.to_le_bytes());
    tiff.extend(300.0_f64.to_le_bytes());
    let jpeg = |exif: &[u8]| with_segment(&fixture("jpeg/baseline.jpg"), 0xe1, &[b"Exif\0\0", exif].concat());
    let mut info = ::png::Info::with_size(1, 1);
    info.pixel_dims = Some(::png::PixelDimensions { xppu: 11811, yppu: 11811, unit: ::png::Unit::Meter });
    let whole = png(info, &[0]);
    let mut flipped = whole.clone();
    flipped[position(&whole, b"pHYs") + 5] ^= 1;
    let cut = &tiff[..tiff.len() - 3];
    assert_eq!(
        [&tiff, &jpeg(&tiff), &jpeg(b"II*\0\x08\0\0\0\0\0\0\0\0\0"), &whole].map(|file| is_warned(file)),
        [false; 4]
    );
    assert_eq!([cut, &jpeg(cut), &jpeg(&tiff[..20]), &flipped].map(is_warned), [true; 4]);
}
