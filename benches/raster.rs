//! Decoding a page of print from memory, at two sizes that differ tenfold in pixels.

use std::io::Cursor;

use divan::Bencher;
use divan::counter::ItemsCount;
use image::{DynamicImage, GrayImage, ImageFormat};
use inkcurve::raster::{Document, Limits};

/// Megapixels. A4 at 300 dpi has 8.7.
const SIZES: [u32; 2] = [1, 10];
const WIDTH: u32 = 2000;

fn main() {
    divan::main();
}

/// Lines of rings the size of letters, with soft edges and grain.
fn print(megapixels: u32) -> GrayImage {
    let mut random = fastrand::Rng::with_seed(1);
    GrayImage::from_fn(WIDTH, megapixels * 1_000_000 / WIDTH, |x, y| {
        let from_ring = (((x % 29) as f32 - 14.0).hypot((y % 47) as f32 - 23.0) - 9.0).abs();
        [(40.0 + 190.0 * (from_ring - 1.5).clamp(0.0, 1.0)) as u8 + random.u8(..8)].into()
    })
}

/// Rows of bits, with a 1 for ink.
fn packed(page: &GrayImage) -> Vec<u8> {
    page.chunks(8).map(|lumas| lumas.iter().fold(0, |byte, &luma| byte << 1 | u8::from(luma < 128))).collect()
}

fn encoded(page: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    page.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}

fn decode(bencher: Bencher, file: Vec<u8>) {
    let document = Document::from_bytes(file, &Limits::default()).unwrap();
    let page = document.page(0).unwrap();
    bencher.counter(ItemsCount::new(page.width() * page.height())).bench_local(|| document.page(0).unwrap());
}

#[divan::bench(args = SIZES)]
fn pbm(bencher: Bencher, megapixels: u32) {
    let page = print(megapixels);
    decode(bencher, [format!("P4 {WIDTH} {}\n", page.height()).into(), packed(&page)].concat());
}

#[divan::bench(args = SIZES)]
fn pgm(bencher: Bencher, megapixels: u32) {
    let page = print(megapixels);
    decode(bencher, [format!("P5 {WIDTH} {} 255\n", page.height()).into(), page.into_raw()].concat());
}

#[divan::bench(args = SIZES)]
fn png_bilevel(bencher: Bencher, megapixels: u32) {
    let (page, mut file) = (print(megapixels), Vec::new());
    let mut encoder = png::Encoder::new(&mut file, WIDTH, page.height());
    encoder.set_depth(png::BitDepth::One);
    encoder.write_header().unwrap().write_image_data(&packed(&page)).unwrap();
    decode(bencher, file);
}

#[divan::bench(args = SIZES, sample_count = 20)]
fn png_grey(bencher: Bencher, megapixels: u32) {
    decode(bencher, encoded(print(megapixels), ImageFormat::Png));
}

#[divan::bench(args = SIZES, sample_count = 20)]
fn jpeg_colour(bencher: Bencher, megapixels: u32) {
    decode(bencher, encoded(DynamicImage::from(print(megapixels)).into_rgb8(), ImageFormat::Jpeg));
}

/// A TIFF whose strips all hold the small picture of a fixture, since the project has no fax encoder.
#[divan::bench(args = SIZES)]
fn tiff_group_4(bencher: Bencher, megapixels: u32) {
    let (mut file, width, rows) = (include_bytes!("../fixtures/raster/ink/g4.tif").to_vec(), 83, 41);
    let (strips, end) =
        (megapixels * 1_000_000 / (width * rows), u32::from_le_bytes(*file[4..].first_chunk().unwrap()));
    file.truncate(end as usize);
    let tags = [[256, 1, width], [257, 1, strips * rows], [259, 1, 4], [273, strips, end + 78], [278, 1, rows]];
    let tags = tags.into_iter().chain([[279, strips, end + 78 + 4 * strips]]);
    let entries = tags.flat_map(|[tag, count, value]| [tag | 4 << 16, count, value]).chain([0]);
    let lists = [8, end - 8].into_iter().flat_map(|value| std::iter::repeat_n(value, strips as usize));
    file.extend([6, 0].into_iter().chain(entries.chain(lists).flat_map(u32::to_le_bytes)));
    decode(bencher, file);
}
