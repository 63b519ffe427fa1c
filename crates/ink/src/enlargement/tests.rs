use image::GrayImage;
use image::codecs::jpeg::JpegEncoder;
use image::imageops::{self, FilterType};
use inkcurve_core::grey::Grey;

use super::original;
use super::original::Original;

const SMOOTH: [FilterType; 3] = [FilterType::Triangle, FilterType::CatmullRom, FilterType::Lanczos3];

/// Anti-aliased rings at random places.
fn rings(width: u32, height: u32, seed: u64) -> GrayImage {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (w, h) = (width as f32, height as f32);
    let rings: Vec<_> = (0..6).map(|_| (w * rng.f32(), h * rng.f32(), w * (0.1 + 0.2 * rng.f32()))).collect();
    GrayImage::from_fn(width, height, |x, y| {
        let distances = rings.iter().map(|ring| ((x as f32 - ring.0).hypot(y as f32 - ring.1) - ring.2).abs());
        [(255.0 * (distances.fold(f32::MAX, f32::min) - 1.5)) as u8].into()
    })
}

fn bilevel(art: &GrayImage) -> GrayImage {
    GrayImage::from_fn(art.width(), art.height(), |x, y| [255 * u8::from(art[(x, y)][0] > 127)].into())
}

fn enlarged(art: &GrayImage, factor: f64, filter: FilterType) -> GrayImage {
    let side = |side: u32| (f64::from(side) * factor).round() as u32;
    imageops::resize(art, side(art.width()), side(art.height()), filter)
}

fn jpeg(page: &GrayImage, quality: u8) -> GrayImage {
    let mut bytes = Vec::new();
    JpegEncoder::new_with_quality(&mut bytes, quality).encode_image(page).unwrap();
    image::load_from_memory(&bytes).unwrap().into_luma8()
}

fn recovered(page: &GrayImage) -> Option<Original> {
    original(&Grey { width: page.width() as usize, height: page.height() as usize, pixels: page.to_vec() })
}

/// The root mean square difference in lumas.
fn difference(found: &Grey, art: &GrayImage) -> f64 {
    assert_eq!((found.width as u32, found.height as u32), art.dimensions());
    let squares = found.pixels.iter().zip(art.iter()).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2));
    (squares.sum::<f64>() / art.len() as f64).sqrt()
}

#[test]
fn a_smooth_resize_is_undone() {
    let art = rings(71, 60, 1);
    // The fit clips between its passes and this resizer does not, so 1-bit art under Lanczos can be missed.
    for (art, filters) in [(bilevel(&art), &SMOOTH[..2]), (art, &SMOOTH[..])] {
        for (filter, factor) in filters.iter().flat_map(|&filter| [1.5, 2.0, 2.7, 5.0].map(|k| (filter, k))) {
            // Lanczos leaves only a weak tone at a large factor.
            let factor = if filter == FilterType::Lanczos3 { f64::min(factor, 3.0) } else { factor };
            let page = enlarged(&art, factor, filter);
            let found = recovered(&page).unwrap_or_else(|| panic!("{filter:?} {factor}"));
            assert_eq!(found.scale, [f64::from(page.width()) / 71.0, f64::from(page.height()) / 60.0]);
            assert_eq!(found.origin, [0.0; 2]);
            let difference = difference(&found.grey, &art);
            assert!(difference < 5.0, "{filter:?} {factor}: {difference}");
        }
    }
}

#[test]
fn blocks_give_the_original_exactly() {
    let art = rings(64, 57, 2);
    for factor in [1.5, 2.0, 2.5, 3.0, 4.3, 8.0, 12.0] {
        let found = recovered(&enlarged(&art, factor, FilterType::Nearest)).unwrap();
        assert_eq!(difference(&found.grey, &art), 0.0, "{factor}");
    }
}

#[test]
fn cropped_blocks_keep_the_pixels_whose_centres_are_inside() {
    let art = rings(64, 64, 3);
    let page = imageops::crop_imm(&enlarged(&art, 4.0, FilterType::Nearest), 5, 2, 237, 241).to_image();
    let found = recovered(&page).unwrap();
    assert_eq!((found.scale, found.origin), ([4.0; 2], [-1.0, 2.0]));
    assert_eq!(difference(&found.grey, &imageops::crop_imm(&art, 1, 1, 59, 60).to_image()), 0.0);
}

#[test]
fn a_crop_has_its_own_phase() {
    let page = enlarged(&rings(100, 100, 4), 2.63, FilterType::CatmullRom);
    let found = recovered(&imageops::crop_imm(&page, 7, 12, 241, 236).to_image()).unwrap();
    for (axis, cut, first) in [(0, 7.0, 3.0), (1, 12.0, 5.0)] {
        for p in [0.0, 90.0] {
            let miss = (cut + found.origin[axis] + found.scale[axis] * p) / 2.63 - first - p;
            assert!(miss.abs() < 0.02, "{miss}");
        }
    }
}

#[test]
fn jpeg_does_not_hide_the_lattice() {
    let art = rings(70, 70, 5);
    for filter in [FilterType::Nearest, FilterType::Triangle, FilterType::CatmullRom] {
        let found = recovered(&jpeg(&enlarged(&art, 3.0, filter), 85)).unwrap();
        assert!(difference(&found.grey, &art) < 3.0, "{filter:?}");
    }
}

#[test]
fn heavy_jpeg_does_not_hide_it_either() {
    let art = rings(70, 70, 5);
    for (factor, filter, quality) in
        [(2.0, FilterType::CatmullRom, 60), (3.0, FilterType::CatmullRom, 45), (1.5, FilterType::CatmullRom, 75)]
    {
        let found = recovered(&jpeg(&enlarged(&art, factor, filter), quality)).map(|found| found.scale);
        assert_eq!(found, Some([factor; 2]), "{filter:?}");
    }
}

#[test]
fn ordinary_pages_have_no_original() {
    for seed in 0..6 {
        let (art, mut rng) = (rings(120 + 9 * seed as u32, 128, seed), fastrand::Rng::with_seed(seed));
        let soft = imageops::blur(&art, 0.7 + 0.4 * seed as f32);
        let mut noisy = soft.clone();
        noisy.iter_mut().for_each(|luma| *luma = 20 + *luma / 4 * 3 + rng.u8(..8));
        for page in [jpeg(&art, 60), jpeg(&soft, 15), jpeg(&noisy, 80), bilevel(&art), art, soft, noisy] {
            assert_eq!(recovered(&page).map(|found| found.scale), None, "{seed}");
        }
    }
}

#[test]
fn squares_stay_squares() {
    let mut rng = fastrand::Rng::with_seed(6);
    let code = GrayImage::from_fn(29, 29, |_, _| [255 * u8::from(rng.bool())].into());
    for module in [2.0, 4.5, 6.0, 12.0] {
        let page = enlarged(&code, module, FilterType::Nearest);
        assert!(recovered(&page).is_none() && recovered(&jpeg(&page, 70)).is_none(), "{module}");
    }
    assert!(recovered(&imageops::blur(&enlarged(&code, 6.0, FilterType::Nearest), 0.9)).is_none());
}

#[test]
fn finer_detail_anywhere_keeps_the_page() {
    for filter in [FilterType::Nearest, FilterType::CatmullRom] {
        let mut page = enlarged(&rings(90, 90, 7), 3.0, filter);
        assert!(recovered(&page).is_some());
        (20..26).for_each(|i| page[(i, i)][0] ^= 128);
        assert!(recovered(&page).is_none(), "{filter:?}");
    }
}

#[test]
fn no_size_panics() {
    let mut rng = fastrand::Rng::with_seed(8);
    for (width, height) in [(0, 0), (1, 1), (1, 5000), (5000, 1), (23, 23), (24, 24), (24, 3000), (33, 25)] {
        assert!(recovered(&GrayImage::new(width, height)).is_none());
        assert!(recovered(&GrayImage::from_fn(width, height, |_, _| [rng.u8(..)].into())).is_none());
    }
    for seed in 0..60 {
        let art = GrayImage::from_fn(rng.u32(3..20), rng.u32(3..20), |_, _| [rng.u8(..)].into());
        let filter = if seed % 4 == 3 { FilterType::Nearest } else { SMOOTH[seed % 4] };
        if let Some(found) = recovered(&enlarged(&art, 1.2 + 7.0 * rng.f64(), filter)) {
            assert_eq!(found.grey.pixels.len(), found.grey.width * found.grey.height);
        }
    }
}
