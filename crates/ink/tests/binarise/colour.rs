//! Logos, photographs, patterned paper and transparency, against the areas of their shapes.

use std::f64::consts::PI;

use inkcurve_core::{Drawing, Options, Page, Threshold, Warning};
use kurbo::{BezPath, Shape as _};

use crate::picture::{BLACK, NAVY, ORANGE, Picture, Rgb, WHITE, rules};
use crate::sheet::{Shape, block, disc, writing};
use crate::topology;

const CREAM: Rgb = [245, 243, 235];
const RULING: Rgb = [165, 195, 230];
const RADIUS: f64 = 70.0;
/// Six rows of six letters, of which every third is a ring.
const LETTERS: [f32; 4] = [20.0, 20.0, 190.0, 190.0];

fn on(paper: Rgb) -> Picture {
    Picture::new(400, 220, paper)
}

fn round() -> impl Shape {
    disc([300.3, 110.6], RADIUS as f32)
}

fn logo(paper: Rgb, letters: Rgb, circle: Rgb) -> Picture {
    on(paper).painted(writing(LETTERS, 4.0), letters).painted(round(), circle)
}

pub fn trace(page: &Page) -> Drawing {
    inkcurve_trace::trace(page, &Options::default()).unwrap()
}

/// As it was drawn, scanned and compressed, and photographed.
fn renderings(picture: Picture) -> [Page; 3] {
    [picture.page(), picture.clone().scanned().compressed(), picture.photographed().compressed()]
}

/// Pixels by which the largest outline is bolder than the disc.
fn boldness(drawing: &Drawing) -> f64 {
    let area = drawing.paths().map(|path| BezPath::from(path).area().abs()).fold(0.0, f64::max);
    (area / PI).sqrt() - RADIUS
}

#[track_caller]
fn assert_logo(drawing: &Drawing, warnings: &[Warning]) {
    assert_eq!((topology(drawing), drawing.warnings()), ((37, 12), warnings));
    assert!(boldness(drawing).abs() < 0.12, "the disc is {} px too bold", boldness(drawing));
}

#[test]
fn a_light_colour_beside_black_is_ink_with_its_edge_halfway() {
    for colour in [ORANGE, [255, 212, 0], [41, 171, 226], [153; 3]] {
        renderings(logo(WHITE, BLACK, colour)).iter().for_each(|page| assert_logo(&trace(page), &[]));
    }
}

#[test]
fn ink_may_differ_from_its_paper_in_colour_alone() {
    let drawing = trace(&on([120, 200, 120]).painted(round(), [255, 135, 100]).page());
    assert!(topology(&drawing) == (1, 0) && boldness(&drawing).abs() < 0.05);
}

#[test]
fn ink_on_ink_is_a_hole() {
    let picture = on(WHITE).painted(round(), ORANGE).painted(block([270.0, 90.0, 330.0, 130.0]), BLACK);
    for drawing in renderings(picture).iter().map(trace) {
        assert_eq!((topology(&drawing), drawing.warnings()), ((1, 1), &[][..]));
        let hole = BezPath::from(&drawing.objects()[0].paths()[1]).area().abs();
        assert!((hole - 2400.0).abs() < 40.0, "the hole has an area of {hole}");
    }
}

#[test]
fn inks_that_overlap_are_merged_with_a_warning() {
    let drawing = trace(&on(WHITE).painted(round(), ORANGE).painted(block([100.0, 80.0, 300.0, 140.0]), BLACK).page());
    assert_eq!((topology(&drawing), drawing.warnings()), ((1, 0), &[Warning::Merged][..]));
}

#[test]
fn a_tint_behind_writing_is_left_out_with_a_warning_whose_flag_keeps_it() {
    let page =
        on(WHITE).painted(block([10.0, 10.0, 200.0, 200.0]), [225; 3]).painted(writing(LETTERS, 4.0), BLACK).page();
    let drawing = trace(&page);
    assert_eq!((topology(&drawing), drawing.warnings()), ((36, 12), &[Warning::LeftOut][..]));
    assert!(Warning::LeftOut.to_string().contains("--threshold"));
    assert_eq!(
        topology(&inkcurve_trace::trace(&page, &Options::default().threshold(Threshold::Level(250))).unwrap()),
        (1, 0)
    );
}

#[test]
fn a_drop_shadow_is_paper() {
    let shadow = on(WHITE).shaded(disc([303.3, 113.6], RADIUS as f32), [195; 3], 9.0);
    let drawing = trace(&shadow.painted(round(), ORANGE).page());
    assert!(topology(&drawing) == (1, 0) && boldness(&drawing).abs() < 0.1);
}

#[test]
fn light_artwork_warns_and_inverting_gives_all_of_it() {
    for page in renderings(logo(NAVY, WHITE, [212, 175, 55])) {
        assert_eq!(trace(&page).warnings(), [Warning::LightOnDark]);
        assert_logo(&inkcurve_trace::trace(&page, &Options::default().invert(true)).unwrap(), &[]);
    }
}

#[test]
fn ruling_and_checkerboards_are_paper() {
    let upright = |x, y| rules(24.0)(y, x);
    let lined = on(CREAM).painted(rules(24.0), RULING);
    for paper in [lined.clone(), lined.painted(upright, RULING)] {
        let written = paper.painted(writing(LETTERS, 4.0), NAVY).painted(round(), NAVY);
        renderings(written).iter().for_each(|page| assert_logo(&trace(page), &[Warning::Ruling]));
    }
    let squares = |x: f32, y: f32| if (x as u32 / 12 + y as u32 / 12).is_multiple_of(2) { -1.0 } else { 1.0 };
    let picture = on(WHITE).painted(squares, [204; 3]).painted(writing(LETTERS, 4.0), BLACK).painted(round(), ORANGE);
    assert_logo(&trace(&picture.page()), &[Warning::Ruling]);
}

#[test]
fn pencil_on_ruled_paper_is_ink() {
    let picture =
        on(CREAM).painted(rules(24.0), RULING).painted(writing(LETTERS, 4.0), [165; 3]).painted(round(), NAVY);
    let drawing = trace(&picture.scanned().page());
    assert_eq!((drawing.objects().len(), drawing.warnings()), (37, &[Warning::Ruling][..]));
}

#[test]
fn black_lines_are_ink_however_regular() {
    let within_margins = |x: f32, y: f32| rules(20.0)(x, y).max(block([10.0, 0.0, 390.0, 220.0])(x, y));
    for drawing in renderings(on(CREAM).painted(within_margins, BLACK)).iter().map(trace) {
        assert_eq!((topology(&drawing), drawing.warnings()), ((11, 0), &[][..]));
    }
}

#[test]
fn a_hard_shadow_across_writing_is_paper() {
    let shadow = block([105.0, -9.0, 999.0, 999.0]);
    let picture = on(CREAM).painted(shadow, [110, 109, 105]).painted(writing(LETTERS, 3.0), [15, 20, 45]);
    assert_eq!(topology(&trace(&picture.scanned().compressed())), (36, 12));
}

#[test]
fn a_silhouette_may_run_off_a_photograph() {
    let drawing = trace(&on(CREAM).painted(disc([400.0, 220.0], 140.0), [30; 3]).photographed().compressed());
    assert!(topology(&drawing) == (1, 0) && boldness(&drawing).abs() < 0.1, "{}", boldness(&drawing));
}

/// A picture whose ground is transparent, with the alpha of the logo's shapes.
fn cut_out(colours: Picture) -> Page {
    let (alpha, colours) = (logo(BLACK, WHITE, WHITE).image(), colours.image());
    let pixels = colours.pixels().zip(alpha.pixels()).flat_map(|(rgb, alpha)| [rgb[0], rgb[1], rgb[2], alpha[0]]);
    Page::from_rgba(400, 220, &pixels.collect::<Vec<_>>()).unwrap()
}

#[test]
fn white_on_transparency_is_ink_beside_black() {
    assert_logo(&trace(&cut_out(on(WHITE).painted(block([0.0, 0.0, 200.0, 220.0]), BLACK))), &[]);
}

#[test]
fn alpha_traces_what_is_opaque() {
    let options = Options::default().alpha(true);
    let plate = cut_out(on(WHITE).painted(block([270.0, 90.0, 330.0, 130.0]), BLACK));
    assert!(trace(&plate).warnings().contains(&Warning::WhiteLeftOut));
    assert_logo(&inkcurve_trace::trace(&plate, &options).unwrap(), &[]);
    assert_logo(
        &inkcurve_trace::trace(&logo(WHITE, BLACK, BLACK).page(), &options).unwrap(),
        &[Warning::NoTransparency],
    );
}

#[test]
fn any_colour_page_is_traced_alike_on_any_number_of_threads() {
    let mut random = fastrand::Rng::with_seed(5);
    let pools = [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for _ in 0..150 {
        let [width, height] = [(); 2].map(|()| if random.u8(..4) == 0 { random.u32(1..8) } else { random.u32(1..130) });
        let (patch, noise) = (random.u32(1..40), 1u8 << random.u8(0..6));
        let alphas = if random.bool() { 255 } else { 0 }..=255;
        let colours: Vec<[u8; 4]> = (0..random.usize(1..6))
            .map(|_| [random.u8(..), random.u8(..), random.u8(..), random.u8(alphas.clone())])
            .collect();
        let image = image::RgbaImage::from_fn(width, height, |x, y| {
            let [red, green, blue, alpha] = colours[(x / patch + y / patch * 3) as usize % colours.len()];
            [red, green.saturating_sub(random.u8(..noise)), blue, alpha].into()
        });
        let page = Page::from_rgba(width, height, &image).unwrap();
        let [one, many] = pools.each_ref().map(|pool| pool.install(|| trace(&page)));
        assert!(one == many && one.warnings() == many.warnings());
    }
}
