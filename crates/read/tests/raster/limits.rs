//! Limits, and headers that promise more than their files hold.

use inkcurve_read::{Document, Limits, ReadError};

use crate::damage::samples;
use crate::support::pdf::*;
use crate::support::tiff::*;
use crate::support::*;

#[test]
fn the_limit_on_pixels_is_exact_and_names_its_flag() {
    for (name, file) in samples() {
        let page = read(&file).unwrap();
        let pixels = u64::from(page.width() * page.height());
        let within = |limit| Document::from_bytes(file.clone(), &Limits::default().with_max_pixels(limit))?.page(0);
        assert!(within(pixels).is_ok(), "{name}");
        assert!(within(pixels - 1).unwrap_err().to_string().contains("--max-pixels"), "{name}");
    }
}

#[test]
fn the_limit_on_pages_is_exact_and_names_its_flag() {
    for file in [book(&vec![Tiff::new(1, 1, &[0]); 3]), b"P1 1 1 0\n".repeat(3), pdf(&[], &[("", ""); 3])] {
        let within = |limit| Document::from_bytes(file.clone(), &Limits::default().with_max_pages(limit));
        assert_eq!(within(3).unwrap().page_count(), 3);
        assert!(within(2).unwrap_err().to_string().contains("--max-pages"));
    }
}

/// Small files of each format that claim to be `side` pixels square.
fn boasts(side: u16) -> Vec<Vec<u8>> {
    let long = u32::from(side);
    let patched = |name, mark: &[u8], offset: usize, bytes: &[u8]| {
        let mut file = fixture(name);
        let start = position(&file, mark) + offset;
        file[start..start + 2 * bytes.len()].copy_from_slice(&bytes.repeat(2));
        file
    };
    let mut png = patched("ink/grey.png", b"IHDR", 4, &long.to_be_bytes());
    let mut checksum = flate2::Crc::new();
    checksum.update(&png[12..29]);
    png[29..33].copy_from_slice(&checksum.sum().to_be_bytes());
    let tiff = |compression| Tiff::new(long, long, &[0; 99]).tag(BITS, [1]).tag(COMPRESSION, [compression]).file();
    vec![
        png,
        format!("P4 {side} {side}\n...").into(),
        format!("P2 {side} {side} 9 1 2 3").into(),
        patched("ink/bits.bmp", b"BM", 18, &long.to_le_bytes()),
        patched("tones/rgb.bmp", b"BM", 18, &long.to_le_bytes()),
        patched("tones/run-length.bmp", b"BM", 18, &long.to_le_bytes()),
        patched("ink/plain.gif", b",\0\0\0\0", 5, &side.to_le_bytes()),
        patched("jpeg/baseline.jpg", &[0xff, 0xc0], 5, &side.to_be_bytes()),
        patched("jpeg/progressive.jpg", &[0xff, 0xc2], 5, &side.to_be_bytes()),
        tiff(1),
        tiff(4),
        tiff(5),
        tiff(8),
        tiff(32773),
        scan(grey_image(long, long, "/Filter /FlateDecode", &deflate(&[0; 99]))),
        scan(grey_image(long, long, &format!("/Filter /CCITTFaxDecode /DecodeParms << /Columns {side} >>"), &[0; 99])),
    ]
}

#[test]
fn a_header_that_promises_too_much_is_refused_before_decoding() {
    boasts(30_000).iter().for_each(|file| assert_fails(file, "the header promises 30000 × 30000 pixels"));
    boasts(60_000).iter().for_each(|file| assert_fails(file, "--max-pixels"));
}

#[test]
fn sides_are_neither_zero_nor_endless() {
    for file in [&b"P4 0 5\n"[..], b"P4 4000001 1\n", &Tiff::new(3, 0, &[]).file()] {
        assert!(matches!(read(file), Err(ReadError::Size { .. })));
    }
    assert_fails(b"P4 99999999999999999999999 99999999999999999999999\n", "--max-pixels");
}

#[test]
fn a0_at_600_dpi_is_within_the_limits_and_stays_packed() {
    // In Group 4, a bit of 1 repeats a blank row.
    let (width, height) = (19_866, 28_087);
    let page = read(&Tiff::group_4(width, height, &[0xff; 3511]).file()).unwrap();
    assert!(page.is_bilevel());
    assert_eq!(page.luma(width - 1, height - 1), Some(255));
}
