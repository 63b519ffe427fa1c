//! Recurring shapes: truer for being shared, and never taken for each other.

use std::borrow::Cow;
use std::collections::BTreeSet;

use inkcurve_core::{Drawing, Method, Object, Options, Page, Segment};
use inkcurve_trace::{Letters, trace, trace_in_book};
use kurbo::{ParamCurve, Point, Vec2};

use crate::oracle::{self, assert_well_formed, assert_within_bound};
use crate::pages::{pixels, traced};

#[derive(Clone, Copy, PartialEq, Debug)]
enum Imaging {
    Clean,
    /// Noise moves the edge by up to half a pixel before the threshold.
    Ragged,
    Grey,
}

/// A square of cells, each with a shape that lies differently on the grid.
struct Sheet {
    cell: u32,
    across: u32,
    middles: Vec<Point>,
}

impl Sheet {
    fn new(cell: u32, across: u32, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut place = |index: u32| f64::from(index * cell + cell / 2) + random.f64();
        let middles = (0..across * across).map(|index| Point::new(place(index % across), place(index / across)));
        Self { cell, across, middles: middles.collect() }
    }

    /// `outside` gets a cell and a point from its middle, and gives the signed distance from the shape there.
    fn page(&self, imaging: Imaging, outside: impl Fn(usize, Vec2) -> f64) -> Page {
        let (side, mut random) = (self.cell * self.across, fastrand::Rng::with_seed(1));
        let distance = |x: u32, y: u32| {
            let cell = (y / self.cell * self.across + x / self.cell) as usize;
            outside(cell, Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5) - self.middles[cell])
        };
        match imaging {
            Imaging::Clean => pixels(side, side, |x, y| distance(x, y) < 0.0),
            Imaging::Ragged => pixels(side, side, |x, y| distance(x, y) < 0.5 * (random.f64() - random.f64())),
            Imaging::Grey => {
                let luma = (0..side * side).map(|at| (255.0 * (0.5 + distance(at % side, at / side))).round() as u8);
                Page::from_luma(side, side, luma.collect()).unwrap()
            }
        }
    }

    fn cell_of(&self, object: &Object) -> usize {
        let [corner, _] = object.bounds();
        (corner.y as u32 / self.cell * self.across + corner.x as u32 / self.cell) as usize
    }

    /// The mean distance of a drawing from the shapes.
    fn error(&self, drawing: &Drawing, outside: impl Fn(usize, Vec2) -> f64) -> f64 {
        let points = drawing.objects().iter().flat_map(|object| {
            object.paths().iter().flat_map(oracle::points).map(|point| (self.cell_of(object), point))
        });
        let errors: Vec<f64> = points.map(|(cell, point)| outside(cell, point - self.middles[cell]).abs()).collect();
        errors.iter().sum::<f64>() / errors.len() as f64
    }
}

fn block(at: Vec2, [left, top, right, bottom]: [f64; 4]) -> f64 {
    let [x, y] = [(left - at.x).max(at.x - right), (top - at.y).max(at.y - bottom)];
    x.max(y).min(0.0) + x.max(0.0).hypot(y.max(0.0))
}

/// A letter with an x-height of two units. Each pair in [`LOOK_ALIKES`] differs in one place.
fn letter(name: char, at: Vec2, unit: f64) -> f64 {
    let at = at / unit;
    let (ring, bar) = (|y: f64, radius: f64| (at.x.hypot(at.y - y) - radius).abs() - 0.17, |sides| block(at, sides));
    let c = || ring(0.0, 0.83).max(-bar([0.3, -0.3, 2.0, 0.3]));
    let eight = || ring(0.45, 0.6).min(ring(-0.75, 0.6));
    let n = |top: f64| bar([-0.8, top, -0.46, 1.0]).min(bar([0.46, -1.0, 0.8, 1.0])).min(bar([-0.8, -1.0, 0.8, -0.66]));
    unit * match name {
        'c' => c(),
        'G' => c().min(bar([-0.1, 0.22, 0.9, 0.5])),
        'n' => n(-1.0),
        'h' => n(-1.4),
        '8' => eight(),
        '6' => eight().max(-bar([0.2, -0.9, 2.0, -0.35])),
        'o' => ring(0.0, 0.83),
        'Q' => ring(0.0, 0.83).min(bar([0.3, 0.7, 1.0, 1.04])),
        _ => unreachable!(),
    }
}

/// The common letter, and the rare one.
const LOOK_ALIKES: [[char; 2]; 6] = [['c', 'G'], ['G', 'c'], ['n', 'h'], ['h', 'n'], ['6', '8'], ['o', 'Q']];

fn copies(drawing: &Drawing) -> usize {
    drawing.symbols().iter().map(|symbol| symbol.objects().len()).sum()
}

/// The same for objects that differ only by a shift.
fn outline(object: &Object) -> BTreeSet<[i64; 2]> {
    let origin = oracle::segments(object.outer()).next().unwrap().start();
    let middles = object.paths().iter().flat_map(oracle::segments).map(|segment| segment.eval(0.5) - origin);
    BTreeSet::from_iter(middles.map(|middle| [middle.x, middle.y].map(|value| (value * 800.0).round() as i64)))
}

fn alone(page: &Page) -> Drawing {
    trace(page, &Options::default().despeckle(0)).unwrap()
}

fn book(pages: &[Page]) -> Vec<Drawing> {
    let mut known = Letters::default();
    let trace = |page| {
        let mut letters = known.clone();
        let drawing = trace_in_book(Cow::Borrowed(page), &Options::default().despeckle(0), Some(&mut letters)).unwrap();
        known.learn(letters);
        drawing
    };
    pages.iter().map(trace).collect()
}

#[test]
fn shared_letters_are_truer_and_keep_every_guarantee() {
    let (sheet, outside) = (Sheet::new(36, 12, 1), |cell: usize, at| letter(['c', '8', 'n'][cell % 3], at, 9.0));
    for imaging in [Imaging::Clean, Imaging::Ragged] {
        let page = sheet.page(imaging, outside);
        let (shared, alone) = (traced(&page), trace(&page, &Options::default().share(false)).unwrap());
        let errors = [&shared, &alone].map(|drawing| sheet.error(drawing, outside));
        assert!(errors[0] < 0.8 * errors[1], "{imaging:?}: {errors:?}");
        assert!(copies(&shared) > 110 && alone.symbols().is_empty(), "{imaging:?}: {}", copies(&shared));
        assert_eq!(
            Vec::from_iter(shared.objects().iter().map(|own| own.paths().len())),
            Vec::from_iter(alone.objects().iter().map(|own| own.paths().len()))
        );
        assert_well_formed(&shared);
        assert_within_bound(&page, &shared);
    }
}

#[test]
fn the_guarantees_hold_for_any_size_tolerance_and_method() {
    let mut random = fastrand::Rng::with_seed(2);
    for seed in 0..12 {
        // The letters nearly touch, and some cross the page's border.
        let (unit, names) = (5.0 + 8.0 * random.f64(), LOOK_ALIKES[seed % LOOK_ALIKES.len()]);
        let sheet = Sheet::new((2.0 * unit + 2.5) as u32, 7, seed as u64);
        let page =
            sheet.page([Imaging::Ragged, Imaging::Clean][seed % 2], |cell, at| letter(names[cell % 2], at, unit));
        let options = Options::default().despeckle(0).tolerance([0.6, 1.0, 1.0, 2.5][seed % 4]);
        let drawing = trace(&page, &options.method([Method::Auto, Method::Bezier, Method::BSpline][seed % 3])).unwrap();
        assert_well_formed(&drawing);
        assert_within_bound(&page, &drawing);
    }
}

#[test]
fn pinholes_stay_holes_in_every_copy() {
    for (imaging, radius) in
        [(Imaging::Clean, 0.72), (Imaging::Clean, 1.0), (Imaging::Ragged, 1.0), (Imaging::Grey, 0.72)]
    {
        let page = Sheet::new(24, 8, 10).page(imaging, |_, at| (at.length() - 6.3).max(radius - at.length()));
        let options = Options::default().despeckle(0);
        let [shared, alone] = [true, false].map(|share| trace(&page, &options.clone().share(share)).unwrap());
        assert_well_formed(&shared);
        assert!(shared.paths().count() == alone.paths().count() && alone.paths().count() > 100);
    }
}

#[test]
fn a_rare_letter_never_gets_the_outline_of_a_common_one() {
    let (sheet, is_rare) = (Sheet::new(36, 8, 3), |cell: usize| cell % 21 == 5);
    // The smallest is 10-point type on a fax.
    for (unit, imaging) in [4.5, 6.5, 9.0]
        .into_iter()
        .flat_map(|unit| [Imaging::Clean, Imaging::Ragged, Imaging::Grey].map(|own| (unit, own)))
    {
        for names in LOOK_ALIKES {
            let page = sheet.page(imaging, |cell, at| letter(names[usize::from(is_rare(cell))], at, unit));
            let (shared, alone) = (traced(&page), trace(&page, &Options::default().share(false)).unwrap());
            // A copy that was mended is no symbol's, so the outlines themselves are compared.
            let is_large = |object: &Object| object.outer().area() > unit * unit / 2.0;
            for (own, other) in shared
                .objects()
                .iter()
                .zip(alone.objects())
                .filter(|(own, _)| is_rare(sheet.cell_of(own)) && is_large(own))
            {
                assert!(
                    own.paths() == other.paths(),
                    "{names:?} at {unit}, {imaging:?}, in cell {}",
                    sheet.cell_of(own)
                );
            }
            // Noise breaks the thinner strokes of the small sizes, and those are not shared.
            assert!(
                imaging == Imaging::Ragged && unit < 9.0 || copies(&shared) > 30,
                "{names:?} at {unit}, {imaging:?}: {}",
                copies(&shared)
            );
        }
    }
}

#[test]
fn two_common_look_alikes_get_a_symbol_each() {
    let sheet = Sheet::new(36, 10, 4);
    for (names, imaging) in
        LOOK_ALIKES.into_iter().zip([Imaging::Ragged, Imaging::Clean, Imaging::Grey].into_iter().cycle())
    {
        let drawing = traced(&sheet.page(imaging, |cell, at| letter(names[cell % 2], at, 10.0)));
        let mut found = BTreeSet::new();
        for symbol in drawing.symbols() {
            let own =
                BTreeSet::from_iter(symbol.objects().iter().map(|&index| sheet.cell_of(&drawing.objects()[index]) % 2));
            assert_eq!(own.len(), 1, "{names:?}");
            found.extend(own);
        }
        assert_eq!(found.len(), 2, "{names:?}");
    }
}

#[test]
fn discs_of_slightly_different_sizes_keep_them() {
    let (sheet, radius) = (Sheet::new(36, 8, 5), |cell: usize| 9.0 + cell as f64 / 64.0);
    let drawing = traced(&sheet.page(Imaging::Grey, |cell, at| at.length() - radius(cell)));
    for object in drawing.objects() {
        assert!((object.outer().arcs()[0].radius - radius(sheet.cell_of(object))).abs() < 0.07);
    }
}

#[test]
fn shared_pads_keep_level_sides_and_round_holes() {
    let (sheet, pad) =
        (Sheet::new(48, 6, 6), |_, at: Vec2| block(at, [-17.3, -13.1, 17.3, 13.1]).max(6.2 - at.length()));
    let drawing = traced(&sheet.page(Imaging::Grey, pad));
    assert!(copies(&drawing) > 30);
    for object in drawing.objects() {
        let is_level = |side| matches!(side, Segment::Line([from, to]) if from.x == to.x || from.y == to.y);
        assert!(object.outer().segments().len() == 4 && object.outer().segments().all(is_level));
        let ([hole], middle) = (object.holes()[0].arcs(), sheet.middles[sheet.cell_of(object)]) else {
            panic!("no circle")
        };
        assert!(Point::new(hole.centre.x, hole.centre.y).distance(middle) < 0.05 && (hole.radius - 6.2).abs() < 0.05);
    }
}

#[test]
fn shared_squares_keep_their_corners_on_a_ragged_page() {
    let drawing = traced(&Sheet::new(24, 6, 9).page(Imaging::Ragged, |_, at| block(at, [-6.2, -6.2, 6.2, 6.2])));
    let is_square = |object: &&Object| object.outer().segments().len() == 4 && object.outer().corners().count() == 4;
    assert!(drawing.objects().iter().filter(|object| object.symbol().is_some()).filter(is_square).count() > 25);
}

#[test]
fn bars_of_a_code_keep_their_widths() {
    let width = |bar: u32| 3 + bar * bar % 7 % 3;
    let drawing = traced(&pixels(400, 40, |x, y| (8..32).contains(&y) && (4..4 + width(x / 10)).contains(&(x % 10))));
    assert!(
        drawing
            .objects()
            .iter()
            .map(|bar| bar.outer().area().round())
            .eq((0..40).map(|bar| f64::from(24 * width(bar))))
    );
}

#[test]
fn a_page_on_which_nothing_recurs_is_traced_as_without_sharing() {
    let page = Sheet::new(48, 4, 7)
        .page(Imaging::Ragged, |cell, at| letter(LOOK_ALIKES[cell % 6][0], at, 6.0 + cell as f64 / 2.0));
    assert_eq!(traced(&page), trace(&page, &Options::default().share(false)).unwrap());
}

#[test]
fn the_objects_of_a_symbol_differ_by_a_shift_with_any_number_of_threads() {
    let page = Sheet::new(36, 12, 8).page(Imaging::Ragged, |cell, at| letter(['o', '8', 'n', 'G'][cell % 4], at, 9.0));
    let [one, drawing] = [1, 5]
        .map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| traced(&page)));
    assert!(one == drawing && one.symbols() == drawing.symbols() && copies(&drawing) > 100);
    for (index, symbol) in drawing.symbols().iter().enumerate() {
        let objects = symbol.objects().iter().map(|&object| &drawing.objects()[object]);
        assert!(objects.clone().all(|object| object.symbol() == Some(index)));
        assert_eq!(BTreeSet::from_iter(objects.map(outline)).len(), 1);
    }
}

#[test]
fn copies_that_have_lost_the_same_tip_share_its_repair() {
    // Every fifth has lost the end of a thin serif.
    let (sheet, is_short) = (Sheet::new(48, 10, 11), |cell: usize| cell.is_multiple_of(5));
    let page = sheet.page(Imaging::Ragged, |cell, at| {
        letter('o', at, 13.0).min(block(at, [0.0, 10.6, if is_short(cell) { 15.5 } else { 17.0 }, 12.4]))
    });
    let drawing = alone(&page);
    let outlines = BTreeSet::from_iter(drawing.objects().iter().map(outline)).len();
    assert!(outlines < 15, "{outlines}");
    assert_within_bound(&page, &drawing);
}

#[test]
fn later_pages_of_a_book_take_its_outlines_even_for_a_lone_letter() {
    let outside = |cell: usize, at| letter(['c', '8', 'G', 'o'][cell % 4], at, 9.0);
    for imaging in [Imaging::Clean, Imaging::Ragged, Imaging::Grey] {
        let sheets = [Sheet::new(36, 10, 1), Sheet::new(36, 10, 2), Sheet::new(36, 2, 3)];
        let pages = sheets.each_ref().map(|sheet| sheet.page(imaging, outside));
        let drawings = book(&pages);
        assert_eq!(drawings[0], alone(&pages[0]));
        let known = BTreeSet::from_iter(drawings[0].objects().iter().map(outline));
        for (page, least) in [(1, 70), (2, 3)] {
            let recurring = drawings[page].objects().iter().filter(|object| known.contains(&outline(object))).count();
            assert!(recurring >= least, "{imaging:?}, page {page}: {recurring}");
            assert_well_formed(&drawings[page]);
            if imaging != Imaging::Grey {
                assert_within_bound(&pages[page], &drawings[page]);
            }
        }
        let errors = [&drawings[1], &alone(&pages[1])].map(|drawing| sheets[1].error(drawing, outside));
        assert!(errors[0] < 1.15 * errors[1], "{imaging:?}: {errors:?}");
    }
}

#[test]
fn no_letter_takes_the_outline_of_a_look_alike_or_a_bolder_one_from_an_earlier_page() {
    for (unit, imaging) in [(4.5, Imaging::Clean), (6.5, Imaging::Grey), (6.5, Imaging::Ragged), (9.0, Imaging::Ragged)]
    {
        for [common, rare] in LOOK_ALIKES {
            let first = Sheet::new(36, 7, 1).page(imaging, |_, at| letter(common, at, unit));
            for (across, name, bolder) in [(1, rare, 0.0), (5, rare, 0.0), (5, common, 0.3)] {
                let later = Sheet::new(36, across, 2).page(imaging, |_, at| letter(name, at, unit) - bolder);
                assert!(book(&[first.clone(), later.clone()])[1] == alone(&later), "{name} at {unit}, {imaging:?}");
            }
        }
    }
}

#[test]
fn a_letter_from_few_copies_gives_way_to_one_from_many() {
    let pages = [2, 8].map(|across| Sheet::new(36, across, 4).page(Imaging::Clean, |_, at| letter('c', at, 9.0)));
    let drawings = book(&pages);
    assert!(copies(&drawings[0]) > 2 && drawings[1] == alone(&pages[1]));
}
