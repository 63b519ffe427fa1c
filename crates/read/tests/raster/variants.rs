//! The same picture, however it is stored.

use image::GrayImage;
use inkcurve_read::{Document, Limits};

use crate::support::*;

#[test]
fn two_level_files_are_exact_and_packed() {
    for (name, file) in fixtures("ink") {
        let page = read(&file).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(page.is_bilevel() && lumas(&page) == reference("ink.pbm"), "{name}");
    }
}

#[test]
fn grey_and_colour_files_give_their_luma() {
    for (folder, expected, allowed) in [("tones", "tones.pgm", 1), ("jpeg", "jpeg.pgm", 1), ("lossy", "tones.pgm", 12)]
    {
        for (name, file) in fixtures(folder) {
            let page = read(&file).unwrap_or_else(|error| panic!("{name}: {error}"));
            let difference = largest_difference(&lumas(&page), &reference(expected));
            assert!(!page.is_bilevel() && difference <= allowed, "{name} is off by {difference}");
        }
    }
}

#[test]
fn every_fax_code_has_its_length() {
    let run = |y: u32| if y < 64 { y } else { 64 * (y - 63) };
    let expected =
        GrayImage::from_fn(5400, 106, |x, y| [if (run(y)..2 * run(y)).contains(&x) { 0 } else { 255 }].into());
    assert!(pixels(&fixture("runs.tif")) == expected);
}

#[test]
fn a_large_file_reads_the_same_from_disk_whatever_its_name() {
    let mut random = fastrand::Rng::with_seed(1);
    let file: Vec<u8> = b"P4 1001 700\n".iter().copied().chain((0..126 * 700).map(|_| random.u8(..))).collect();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.jpg");
    std::fs::write(&path, &file).unwrap();
    let page = Document::open(&path, &Limits::default()).unwrap().page(0).unwrap();
    assert!(lumas(&page) == image::load_from_memory(&file).unwrap().into_luma8());
}

#[test]
fn netpbm_has_comments_any_maximum_and_pages() {
    assert_eq!(*pixels(b"P2 # size\n3 1 #max\n4\n0 1 4"), [0, 64, 255]);
    assert_eq!(*pixels(b"P5 3 1 1000\n\0\0\x01\xf4\x03\xe8"), [0, 128, 255]);
    assert_eq!(*pixels(b"P7\nWIDTH 2\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nENDHDR\n\0\xff\0\x40"), [0, 191]);
    let document = open(b"P4 2 1\n\x80P1 1 2 01\nP5 1 1 255\n\x07").unwrap();
    let pages: Vec<_> =
        (0..document.page_count()).map(|index| lumas(&document.page(index).unwrap()).into_raw()).collect();
    assert_eq!(pages, [vec![0, 255], vec![255, 0], vec![7]]);
    assert_fails(b"P2 1 1 4 5", "not from 0 to 4");
}

#[test]
fn a_gif_frame_lies_on_its_screen() {
    let mut file = Vec::new();
    let frame = gif::Frame { left: 1, top: 1, ..gif::Frame::from_indexed_pixels(2, 1, [0, 1], Some(1)) };
    gif::Encoder::new(&mut file, 4, 2, &[9; 6]).unwrap().write_frame(&frame).unwrap();
    assert_eq!(*pixels(&file), [255, 255, 255, 255, 255, 9, 255, 255]);
}

#[test]
fn a_bmp_may_be_stored_from_the_top() {
    let mut file = fixture("ink/bits.bmp");
    file[22..26].copy_from_slice(&(-41i32).to_le_bytes());
    assert!(pixels(&file) == image::imageops::flip_vertical(&reference("ink.pbm")));
}
