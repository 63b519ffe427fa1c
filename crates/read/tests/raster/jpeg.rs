//! JPEG's oddities, and its damage, which no checksum reveals.

use image::GrayImage;
use image::codecs::jpeg::JpegEncoder;
use inkcurve_core::Warning;

use crate::support::*;

fn noise(width: u32, height: u32, quality: u8) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(width.into());
    let mut file = Vec::new();
    let picture = GrayImage::from_fn(width, height, |_, _| [random.u8(..)].into());
    JpegEncoder::new_with_quality(&mut file, quality).encode_image(&picture).unwrap();
    file
}

fn before_end(whole: &[u8], extra: &[u8]) -> Vec<u8> {
    [&whole[..whole.len() - 2], extra, &[0xff, 0xd9]].concat()
}

#[test]
fn noise_of_any_size_and_quality_agrees_with_another_decoder() {
    for (width, height, quality) in [(1, 1, 50), (8, 9, 100), (17, 64, 5), (150, 7, 75), (99, 99, 98)] {
        let file = noise(width, height, quality);
        assert!(largest_difference(&pixels(&file), &image::load_from_memory(&file).unwrap().into_luma8()) <= 1);
    }
}

#[test]
fn the_height_may_follow_the_pixels() {
    let whole = fixture("jpeg/baseline.jpg");
    let mut file = [&whole[..whole.len() - 2], &[0xff, 0xdc, 0, 4, 0, 27, 0xff, 0xd9]].concat();
    file[position(&whole, &[0xff, 0xc0]) + 6] = 0;
    assert!(pixels(&file) == pixels(&whole));
}

#[test]
fn a_stray_line_count_gives_way_to_a_height_that_the_data_fills() {
    let whole = fixture("jpeg/baseline.jpg");
    for (stated, count) in [(27, 0), (27, 8), (27, 200), (200, 27), (8, 27)] {
        let mut file = before_end(&whole, &[0xff, 0xdc, 0, 4, 0, count]);
        file[position(&whole, &[0xff, 0xc0]) + 6] = stated;
        assert!(pixels(&file) == pixels(&whole), "{stated} and {count}");
    }
}

#[test]
fn padding_is_passed_over_and_other_surplus_gets_a_warning() {
    let mut random = fastrand::Rng::with_seed(3);
    let junk: Vec<u8> = (0..90).map(|_| random.u8(..0xff)).collect();
    for (name, whole) in fixtures("jpeg") {
        for surplus in [&[0; 90][..], &[b' '; 90], &[0xff; 90], &[0xaa; 90], b"written by a scanner\r\n", &junk] {
            let page = read(&before_end(&whole, surplus)).unwrap();
            assert!(lumas(&page) == pixels(&whole), "{name}");
            assert_eq!(trace(&page).warnings().contains(&Warning::SurplusData), surplus == junk, "{name}");
        }
        assert!(pixels(&[&whole[..whole.len() - 2], &[0; 512]].concat()) == pixels(&whole), "{name}");
    }
}

#[test]
fn missing_huffman_tables_are_those_of_the_standard() {
    let mut random = fastrand::Rng::with_seed(4);
    for quality in [10, 60, 90, 100] {
        let picture = image::RgbImage::from_fn(120, 120, |_, _| [(); 3].map(|()| random.u8(..)).into());
        let mut whole = Vec::new();
        JpegEncoder::new_with_quality(&mut whole, quality).encode_image(&picture).unwrap();
        let file = [&whole[..position(&whole, &[0xff, 0xc4])], &whole[position(&whole, &[0xff, 0xda])..]].concat();
        assert!(file.len() + 400 < whole.len() && pixels(&file) == pixels(&whole));
    }
}

#[test]
fn what_lies_outside_the_pixels_does_no_harm() {
    for (name, whole) in fixtures("jpeg") {
        let (head, tail) = whole.split_at(position(&whole, &[0xff, 0xdb]));
        for file in [
            whole[..whole.len() - 2].to_vec(),
            [&whole[..], b"trailer\xff\xc0"].concat(),
            [&whole[..], &[0; 512]].concat(),
            [head, b"stray\xff\xff", tail].concat(),
            with_segment(&whole, 0xe1, &noise(8, 8, 50)),
        ] {
            assert!(pixels(&file) == pixels(&whole), "{name}");
        }
    }
}

#[test]
fn missing_blocks_are_an_error_even_if_the_file_ends_properly() {
    for whole in [noise(200, 200, 75), fixture("jpeg/restarts.jpg"), fixture("jpeg/progressive.jpg")] {
        let end = whole.len() - 2;
        assert_fails(&[&whole[..end - 20], &whole[end..]].concat(), "damaged");
    }
    let whole = noise(200, 200, 75);
    assert_fails(&[&whole[..4096], &whole[8192..]].concat(), "damaged");
    assert_fails(&[&whole[..8192], &whole[4096..]].concat(), "damaged");
    assert_fails(&[&whole[..4096], &[0; 65536]].concat(), "cut off");
    assert_fails(&[&whole[..4096], &[0; 4096], &whole[8192..]].concat(), "damaged");
}

#[test]
fn a_lost_restart_interval_is_an_error() {
    let whole = fixture("jpeg/restarts.jpg");
    assert_fails(
        &[&whole[..position(&whole, &[0xff, 0xd1])], &whole[position(&whole, &[0xff, 0xd2])..]].concat(),
        "damaged",
    );
}

#[test]
fn rare_codings_are_named() {
    let mut file = fixture("jpeg/baseline.jpg");
    let frame = position(&file, &[0xff, 0xc0]);
    file[frame + 4] = 12;
    assert_fails(&file, "JPEG with 12 bits a sample is not supported");
    file[frame + 1] = 0xc9;
    assert_fails(&file, "JPEG with arithmetic coding is not supported");
}
