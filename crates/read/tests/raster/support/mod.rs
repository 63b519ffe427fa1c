//! Fixtures, and small writers for the files that no fixture holds.

pub mod pdf;
pub mod tiff;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::Write;
use std::path::PathBuf;

use image::GrayImage;
use inkcurve_read::{Document, Limits, Page, ReadError};

pub fn fixture_path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../../fixtures/raster", name].iter().collect()
}

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(fixture_path(name)).unwrap()
}

/// The names and contents of the fixtures in a folder.
pub fn fixtures(folder: &str) -> Vec<(String, Vec<u8>)> {
    let names = std::fs::read_dir(fixture_path(folder)).unwrap().map(|entry| entry.unwrap().file_name());
    let mut names: Vec<_> = names.map(|name| format!("{folder}/{}", name.display())).collect();
    names.sort();
    assert!(!names.is_empty());
    names.into_iter().map(|name| (name.clone(), fixture(&name))).collect()
}

/// A fixture as the `image` crate reads it.
pub fn reference(name: &str) -> GrayImage {
    image::load_from_memory(&fixture(name)).unwrap().into_luma8()
}

/// If `INKCURVE_CORPUS` names a folder, the file is left there for the fuzzer to start from.
pub fn open(file: &[u8]) -> Result<Document, ReadError> {
    if let Some(folder) = std::env::var_os("INKCURVE_CORPUS") {
        let name = format!("{:016x}", BuildHasherDefault::<DefaultHasher>::new().hash_one(file));
        std::fs::write(PathBuf::from(folder).join(name), file).unwrap();
    }
    Document::from_bytes(file.to_vec(), &Limits::default())
}

pub fn read(file: &[u8]) -> Result<Page, ReadError> {
    open(file)?.page(0)
}

pub fn lumas(page: &Page) -> GrayImage {
    GrayImage::from_fn(page.width(), page.height(), |x, y| [page.luma(x, y).unwrap()].into())
}

#[track_caller]
pub fn pixels(file: &[u8]) -> GrayImage {
    lumas(&read(file).unwrap())
}

#[track_caller]
pub fn dpi(file: &[u8]) -> Option<(f64, f64)> {
    read(file).unwrap().resolution().map(|resolution| (resolution.x(), resolution.y()))
}

#[track_caller]
pub fn assert_fails(file: &[u8], words: &str) {
    let message = read(file).map(|page| (page.width(), page.height())).unwrap_err().to_string();
    assert!(message.contains(words), "{message:?} lacks {words:?}");
}

pub fn trace(page: &Page) -> inkcurve_core::Drawing {
    inkcurve_trace::trace(page, &Default::default()).unwrap()
}

pub fn largest_difference(a: &GrayImage, b: &GrayImage) -> u8 {
    assert_eq!(a.dimensions(), b.dimensions());
    a.iter().zip(b.iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

pub fn position(bytes: &[u8], part: &[u8]) -> usize {
    bytes.windows(part.len()).position(|window| window == part).unwrap()
}

pub fn deflate(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

pub fn png(info: png::Info, data: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    png::Encoder::with_info(&mut file, info).unwrap().write_header().unwrap().write_image_data(data).unwrap();
    file
}

/// A JPEG with one more segment at its start.
pub fn with_segment(jpeg: &[u8], marker: u8, body: &[u8]) -> Vec<u8> {
    [&jpeg[..2], &[0xff, marker], &(body.len() as u16 + 2).to_be_bytes(), body, &jpeg[2..]].concat()
}

/// The Group 4 data of `ink.pbm`, as libtiff codes it.
pub fn group_4() -> Vec<u8> {
    strip("ink/g4.tif")
}

/// The data of a TIFF fixture that has one strip.
pub fn strip(name: &str) -> Vec<u8> {
    let file = fixture(name);
    file[8..u32::from_le_bytes(file[4..8].try_into().unwrap()) as usize].to_vec()
}
