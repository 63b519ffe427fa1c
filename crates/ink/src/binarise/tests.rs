#[path = "../../tests/binarise/sheet.rs"]
mod sheet;

use inkcurve_core::Page;
use inkcurve_core::parts::Parts;

use self::sheet::{INK, PAPER, Sheet, block, disc, writing};
use super::*;

const TEXT: [f32; 4] = [20.0, 20.0, 380.0, 280.0];
const LEFT: [f32; 4] = [20.0, 20.0, 190.0, 280.0];
const RIGHT: [f32; 4] = [210.0, 20.0, 380.0, 280.0];

fn blank() -> Sheet {
    Sheet::new(400, 300)
}

fn written(area: [f32; 4]) -> Sheet {
    blank().inked(writing(area, 4.0), INK)
}

fn lamp(x: f32, y: f32) -> f32 {
    1.0 - x / 750.0 - y / 3000.0
}

fn page(sheet: &Sheet) -> Raster {
    Page::from_luma(sheet.width as u32, sheet.height as u32, sheet.bytes()).unwrap().into_parts()
}

fn flags(bitmap: &Bitmap) -> Vec<bool> {
    (0..bitmap.height() as i32).flat_map(|y| (0..bitmap.width() as i32).map(move |x| bitmap.get(x, y))).collect()
}

fn ink(sheet: &Sheet, threshold: Threshold, invert: bool) -> Vec<bool> {
    flags(&binarise(&page(sheet), threshold, invert).bitmap)
}

fn is_light_on_dark(page: &Raster, invert: bool) -> bool {
    binarise(page, Threshold::Auto, invert).is_light_on_dark
}

fn f_measure(found: &[bool], truth: &[bool]) -> f32 {
    let both = found.iter().zip(truth).filter(|(found, truth)| **found && **truth).count();
    200.0 * both as f32 / found.iter().chain(truth).filter(|ink| **ink).count() as f32
}

#[track_caller]
fn assert_score(sheet: &Sheet, least: f32) {
    for threshold in [Threshold::Auto, Threshold::Adaptive] {
        let score = f_measure(&ink(sheet, threshold, false), &sheet.truth);
        assert!(score >= least, "{threshold:?} scores {score}");
    }
}

/// The page is beyond one level, but not beyond the local method.
#[track_caller]
fn assert_restored(sheet: &Sheet, least: f32) {
    let global = f_measure(&ink(sheet, Threshold::Otsu, false), &sheet.truth);
    assert!(global < 80.0, "Otsu's level scores {global}");
    assert_score(sheet, least);
}

#[track_caller]
fn assert_left_alone(sheet: &Sheet, most_error: f32) {
    let page = page(sheet);
    let levels = binarise(&page, Threshold::Auto, false).levels.unwrap();
    assert!(matches!(levels.grey, Cow::Borrowed(_)));
    let tones = levels.tones.unwrap();
    assert!((tones.ink - INK).abs() <= most_error && (tones.paper - PAPER).abs() <= most_error.min(0.2), "{tones:?}");
    assert!((levels.level - tones.ink.midpoint(tones.paper)).abs() < 0.02);
}

#[test]
fn clean_pages_keep_their_grey_and_get_their_tones() {
    let shape = blank().inked(disc([200.3, 150.6], 90.0), INK);
    assert_left_alone(&shape, 0.0);
    assert_left_alone(&shape.scanned(), 0.2);
    assert_left_alone(&written(TEXT), 0.0);
    assert_left_alone(&written(TEXT).scanned(), 4.0);
}

#[test]
fn strokes_that_blur_has_paled_still_give_the_tone_of_the_ink() {
    let sheet = blank().inked(writing(TEXT, 2.0), INK);
    assert_left_alone(&sheet, 0.0);
    assert_left_alone(&sheet.scanned(), 8.0);
}

#[test]
fn a_small_mark_on_a_large_noisy_sheet_is_found() {
    let sheet = Sheet::new(900, 700).inked(disc([500.0, 300.0], 6.0), INK);
    assert_score(&sheet.clone().scanned(), 90.0);
    assert_score(&sheet.lit(|x, y| lamp(x / 2.0, y)).scanned(), 90.0);
}

#[test]
fn blank_paper_stays_blank() {
    let stained = blank().stained(disc([200.0, 150.0], 70.0), 0.6, 60.0);
    let sheets =
        [blank().scanned(), blank().noisy(12.0, 2), blank().lit(lamp), blank().lit(lamp).scanned(), stained.scanned()];
    for (index, sheet) in sheets.iter().enumerate() {
        for threshold in [Threshold::Auto, Threshold::Adaptive] {
            assert!(!ink(sheet, threshold, false).contains(&true), "sheet {index}, {threshold:?}");
        }
    }
}

#[test]
fn a_noisy_page_of_ink_is_all_ink() {
    assert!(!ink(&blank().lit(|_, _| 0.15).scanned(), Threshold::Auto, false).contains(&false));
}

#[test]
fn uneven_light_is_evened() {
    assert_restored(&written(TEXT).lit(lamp).scanned(), 93.0);
}

#[test]
fn shadows_and_stains_are_paper() {
    for softness in [1.0, 6.0, 40.0] {
        assert_restored(&written(TEXT).stained(block([230.0, -99.0, 999.0, 999.0]), 0.4, softness).scanned(), 92.0);
        assert_restored(&written(TEXT).stained(disc([180.0, 140.0], 90.0), 0.45, softness).scanned(), 92.0);
    }
    assert_restored(&written(LEFT).stained(disc([290.0, 140.0], 70.0), 0.4, 30.0).scanned(), 93.0);
}

#[test]
fn show_through_is_paper() {
    let back = blank().stained(writing([9.0, 33.0, 400.0, 300.0], 5.0), 0.45, 1.0).blurred(6);
    assert_restored(&back.inked(writing(LEFT, 4.0), INK).scanned(), 88.0);
}

#[test]
fn faint_writing_beside_black_is_ink() {
    assert_restored(&written(LEFT).inked(writing(RIGHT, 4.0), 175.0).blurred(1).noisy(2.0, 0), 90.0);
}

#[test]
fn grain_is_paper() {
    let sheet = blank().inked(writing([20.0, 20.0, 200.0, 60.0], 5.0), 110.0).lit(|_, _| 0.8);
    assert_restored(&sheet.blurred(1).noisy(20.0, 1), 80.0);
}

#[test]
fn grain_makes_no_holes_in_a_solid_area() {
    assert_score(&blank().inked(disc([200.0, 150.0], 70.0), 60.0).blurred(1).noisy(28.0, 0), 98.0);
}

#[test]
fn writing_on_grainy_paper_is_kept_where_the_light_fails() {
    let sheet = written([20.0, 20.0, 380.0, 280.0]).blurred(2).noisy(16.0, 1);
    assert_score(&sheet.lit(|x, _| (4.0 - x / 90.0).clamp(0.5, 1.0)), 87.0);
}

#[test]
fn what_lies_around_a_book_is_paper() {
    let leaves = |x: f32, _| if (330.0..365.0).contains(&x) { 0.6 + 0.1 * (0.9 * x).sin() } else { 1.0 };
    let sheet = written([20.0, 20.0, 310.0, 280.0]).lit(leaves).stained(block([365.0, -9.0, 999.0, 999.0]), 0.1, 1.0);
    assert_restored(&sheet.scanned(), 93.0);
}

#[test]
fn solid_areas_stay_solid_in_uneven_light() {
    for (radius, luma) in [(6.0, INK), (9.0, INK), (14.0, INK), (30.0, INK), (85.0, INK), (9.0, 90.0), (60.0, 90.0)] {
        let solid = disc([295.0, 150.0], radius);
        for sheet in [written(LEFT), blank()] {
            let sheet = sheet.inked(&solid, luma).lit(lamp).scanned();
            let found = ink(&sheet, Threshold::Auto, false);
            let is_inside = |index: &usize| solid((index % 400) as f32 + 0.5, (index / 400) as f32 + 0.5) < -1.0;
            assert!((0..found.len()).filter(is_inside).all(|index| found[index]), "radius {radius}, luma {luma}");
            assert_score(&sheet, 90.0);
        }
    }
}

#[test]
fn solid_areas_keep_their_holes_and_may_leave_the_page() {
    let (plate, letters) = (block([200.0, 40.0, 390.0, 200.0]), writing([230.0, 70.0, 350.0, 160.0], 4.0));
    let sheet = written(LEFT).inked(|x, y| plate(x, y).max(-letters(x, y)), INK).inked(disc([300.0, 290.0], 60.0), INK);
    assert_score(&sheet.lit(lamp).scanned(), 97.0);
}

#[test]
fn a_solid_area_between_holes_is_not_lost() {
    for offset in 0..12 {
        let holes = [disc([120.0, 120.0], 22.0), disc([250.0 + offset as f32, 150.0], 25.0)];
        let body = disc([200.0, 150.0], 130.0);
        let shape = |x: f32, y: f32| holes.iter().fold(body(x, y), |far, hole| far.max(-hole(x, y)));
        assert_score(&blank().inked(shape, INK).lit(lamp).scanned(), 99.0);
    }
}

#[test]
fn a_pattern_from_edge_to_edge_is_not_taken_for_grain() {
    for period in [6.0, 9.0, 14.0] {
        let hatching = |x: f32, y: f32| ((0.8 * x + 0.6 * y) % period - period / 2.0).abs() - period / 4.0;
        assert_score(&blank().inked(hatching, INK).lit(|x, _| 1.0 - x / 550.0).scanned(), 88.0);
    }
}

#[test]
fn a_very_soft_shape_is_cut_halfway() {
    assert_score(&blank().inked(disc([200.0, 150.0], 70.0), INK).blurred(60).noisy(2.0, 0), 98.0);
}

#[test]
fn light_on_dark_is_noticed_and_inverting_traces_it() {
    let shape = blank().inked(disc([200.0, 150.0], 60.0), INK);
    for (index, sheet) in [written(TEXT), written(TEXT).lit(lamp), shape.lit(lamp)].into_iter().enumerate() {
        let sheet = sheet.scanned();
        assert!(!is_light_on_dark(&page(&sheet), false), "sheet {index}");
        let negative = sheet.negative();
        assert!(is_light_on_dark(&page(&negative), false), "sheet {index}");
        assert!(!is_light_on_dark(&page(&negative), true), "sheet {index}");
        assert!(f_measure(&ink(&negative, Threshold::Auto, true), &negative.truth) > 93.0, "sheet {index}");
    }
}

#[test]
fn dim_paper_is_not_light_on_dark() {
    let sheet = written(TEXT).stained(block([90.0, -99.0, 999.0, 999.0]), 0.4, 20.0).scanned();
    assert!(!is_light_on_dark(&page(&sheet), false));
    assert_restored(&sheet, 90.0);
}

#[test]
fn a_level_is_held_against_every_luma() {
    for lumas in [(0..=255).collect(), vec![0, 255], vec![90, 200], vec![30], vec![200]] {
        let page = Page::from_luma(lumas.len() as u32, 1, lumas.clone()).unwrap();
        for (level, invert) in (0..=255).flat_map(|level| [(level, false), (level, true)]) {
            let expected: Vec<bool> = lumas.iter().map(|&luma| (luma < level) != invert).collect();
            assert_eq!(
                flags(&binarise(page.parts(), Threshold::Level(level), invert).bitmap),
                expected,
                "{level}, {invert}"
            );
        }
    }
}

#[test]
fn otsus_level_leaves_the_least_variance() {
    let sheet = written(TEXT).lit(lamp).scanned();
    let image = image::GrayImage::from_raw(400, 300, sheet.bytes()).unwrap();
    let last_dark = imageproc::contrast::otsu_level(&image);
    assert_eq!(ink(&sheet, Threshold::Otsu, false), ink(&sheet, Threshold::Level(last_dark + 1), false));
}

#[test]
fn counts_past_32_bits_do_not_overflow() {
    let mut histogram = Histogram::default();
    [(40, 1 << 33), (100, 1 << 20), (200, 1 << 36)]
        .into_iter()
        .for_each(|(luma, times)| histogram.insert_times(luma, times));
    assert_eq!(histogram.otsu(), Some(149.5));
}

#[test]
fn the_bitmap_is_the_grey_page_below_its_level_on_any_page() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..400 {
        let [width, height] = [(); 2].map(|()| if random.bool() { random.usize(1..8) } else { random.usize(1..140) });
        let (patch, noise) = (random.usize(1..50), 1u8 << random.u8(0..8));
        let tones: Vec<u8> = (0..random.usize(1..6)).map(|_| random.u8(..)).collect();
        let tone = |index: usize| tones[(index % width / patch + index / width / patch * 3) % tones.len()];
        let lumas = (0..width * height).map(|index| tone(index).saturating_sub(random.u8(..noise))).collect();
        let page = Page::from_luma(width as u32, height as u32, lumas).unwrap();
        for threshold in [Threshold::Auto, Threshold::Otsu, Threshold::Adaptive] {
            let ink = binarise(page.parts(), threshold, random.bool());
            let Some(levels) = ink.levels else { continue };
            assert!(levels.level.fract().abs() > 0.0);
            let below: Vec<bool> = levels.grey.pixels.iter().map(|&luma| f32::from(luma) < levels.level).collect();
            assert_eq!(flags(&ink.bitmap), below);
            assert!(levels.tones.is_none_or(|tones| tones.ink < levels.level && levels.level < tones.paper));
        }
    }
}

#[test]
fn threads_change_nothing() {
    let sheet =
        Sheet::new(900, 700).inked(writing([0.0, 0.0, 900.0, 500.0], 4.0), INK).inked(disc([400.0, 600.0], 70.0), INK);
    let page = page(&sheet.lit(|x, y| lamp(x / 2.0, y)).scanned());
    let [one, many] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| binarise(&page, Threshold::Auto, false).levels.unwrap().grey)
    });
    assert!(one == many);
}

#[test]
fn dilation_reaches_as_far_as_a_search_of_every_square() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..200 {
        let (width, height, distance) = (random.i32(1..200), random.i32(1..40), random.i32(0..140));
        let seeds: Vec<_> = (0..3).map(|_| [random.i32(0..width), random.i32(0..height)]).collect();
        let mut bitmap = Bitmap::new(width as usize, height as usize);
        seeds.iter().for_each(|&seed| bitmap.set(seed));
        let is_near =
            |x: i32, y: i32| seeds.iter().any(|seed| (x - seed[0]).abs().max((y - seed[1]).abs()) <= distance);
        let expected: Vec<bool> = (0..width * height).map(|index| is_near(index % width, index / width)).collect();
        let dilated = mask::dilated(&bitmap, distance as usize);
        assert_eq!(flags(&dilated), expected);
        assert_eq!(mask::count(dilated.words()), expected.iter().filter(|&&near| near).count() as u64);
    }
}
