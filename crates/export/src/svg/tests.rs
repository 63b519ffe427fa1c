//! Objects that are too long for an attribute, with a limit small enough to render them.

use inkcurve_core::drawing::{PathParts, StrokeParts};
use inkcurve_core::{Method, Page, Path, Stroke};
use resvg::{tiny_skia, usvg};

use super::*;

const SIDE: u32 = 60;
/// resvg is coarse, so it draws large and blocks of its pixels are averaged.
const ZOOM: u32 = 16;
const BLOCK: u32 = 4;
/// Bytes.
const LIMIT: usize = 600;

/// Mostly one object, with a ragged outline and many holes.
fn sponge(seed: u64, tolerance: f64) -> Drawing {
    let mut random = fastrand::Rng::with_seed(seed);
    let cells: Vec<_> = (0..SIDE * SIDE).map(|_| random.f32() < 0.62).collect();
    let cell = 1 + seed as u32 % 2;
    let page = Page::from_fn(SIDE, SIDE, |x, y| cells[(y / cell * SIDE + x / cell) as usize]).unwrap();
    inkcurve_trace::trace(&page, &inkcurve_core::Options::default().tolerance(tolerance)).unwrap()
}

fn document(drawing: &Drawing, options: &Options, limit: usize) -> String {
    let mut bytes = Vec::new();
    write_within(drawing, options, limit, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Of each square a quarter of a pixel wide, from 0 to 255.
fn coverage(svg: &str) -> Vec<u8> {
    let mut picture = tiny_skia::Pixmap::new(SIDE * ZOOM, SIDE * ZOOM).unwrap();
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &usvg::Resolvers::default()).unwrap();
    resvg::render(&tree, tiny_skia::Transform::from_scale(ZOOM as f32, ZOOM as f32), &mut picture.as_mut());
    let blocks = SIDE * ZOOM / BLOCK;
    let mut sums = vec![0; blocks.pow(2) as usize];
    for (index, pixel) in (0..).zip(picture.pixels()) {
        let (x, y) = (index % (SIDE * ZOOM), index / (SIDE * ZOOM));
        sums[(y / BLOCK * blocks + x / BLOCK) as usize] += u32::from(pixel.alpha());
    }
    sums.into_iter().map(|sum| (sum / BLOCK.pow(2)) as u8).collect()
}

fn longest_data(svg: &str) -> usize {
    svg.split(" d=\"").skip(1).map(|rest| rest.find('"').unwrap()).max().unwrap()
}

#[test]
fn pieces_are_short_and_give_the_same_picture() {
    let stroked = Options::default().stroke("0.5".parse().unwrap());
    for (seed, tolerance) in (0..6).flat_map(|seed| [(seed, 0.0), (seed, 1.0)]) {
        let drawing = sponge(seed, tolerance);
        for options in [&Options::default(), &stroked] {
            let [whole, divided] = [usize::MAX, LIMIT].map(|limit| document(&drawing, options, limit));
            let lengths = [&whole, &divided].map(|svg| longest_data(svg));
            assert!(lengths[0] > LIMIT && lengths[1] <= LIMIT, "seed {seed}: {lengths:?}");
            let differences = coverage(&whole).into_iter().zip(coverage(&divided)).map(|(a, b)| a.abs_diff(b));
            // An edge may move by a sixteenth of a pixel.
            let largest = differences.max().unwrap();
            assert!(largest <= 64, "seed {seed}, tolerance {tolerance}: {largest}");
        }
    }
}

#[test]
fn the_two_sides_of_a_cut_add_up_to_the_object() {
    let area = |loops: Vec<Vec<_>>| -> f64 {
        let path = |nodes: Vec<_>| Path::from_parts(PathParts::new(nodes.into(), Method::Bezier, 0.0));
        loops.into_iter().map(|nodes| path(nodes).area()).sum()
    };
    for (seed, tolerance) in [(0, 0.0), (1, 1.0), (2, 1.0)] {
        for object in sponge(seed, tolerance).objects() {
            let whole: f64 = object.paths().iter().map(Path::area).sum();
            for (axis, bound) in (0..=6000).step_by(250).flat_map(|bound| [(0, bound), (1, bound)]) {
                let side = |is_below| area(clip::HalfPlane { axis, bound, is_below }.clip(&pieces::loops(object)));
                let (below, above) = (side(true), side(false));
                // Square pixels. Each crossing is rounded to the grid.
                assert!(below >= -0.01 && above >= -0.01 && (below + above - whole).abs() < 0.5, "{below} + {above}");
            }
        }
    }
}

#[test]
fn a_divided_object_keeps_its_one_id() {
    let drawing = sponge(1, 1.0);
    let svg = document(&drawing, &Options::default().ids(true), LIMIT);
    assert!(svg.contains("<g id=\"o"));
    assert!((0..drawing.objects().len()).all(|index| svg.matches(&format!(" id=\"o{index}\"")).count() == 1));
}

#[test]
fn a_long_stroke_is_divided_into_short_ones_that_give_the_same_picture() {
    let mut drawing = sponge(1, 1.0);
    let longest = drawing.paths().max_by_key(|path| path.parts().nodes.len()).unwrap().clone();
    drawing.parts_mut().objects.clear();
    for end in [None, Some([3000, 3000])] {
        let path = Path::from_parts(PathParts { end, ..longest.parts().clone() });
        drawing.parts_mut().strokes = vec![Stroke::from_parts(StrokeParts::new(path, 0.5))];
        let [whole, divided] = [usize::MAX, LIMIT].map(|limit| document(&drawing, &Options::default(), limit));
        assert!(longest_data(&whole) > LIMIT && longest_data(&divided) <= LIMIT);
        assert!(coverage(&whole).into_iter().zip(coverage(&divided)).all(|(a, b)| a.abs_diff(b) <= 64));
    }
}

#[test]
fn padding_stands_between_lines_however_the_bytes_arrive() {
    let text = format!("<path d=\"{}\"/>\n", "0".repeat(700_000)).repeat(7);
    let padded = |chunk: usize| {
        let mut bytes = Vec::new();
        let mut writer = Padded::new(&mut bytes);
        text.as_bytes().chunks(chunk).for_each(|bytes| writer.write_all(bytes).unwrap());
        String::from_utf8(bytes).unwrap()
    };
    let whole = padded(usize::MAX);
    let blank: Vec<_> = whole.lines().enumerate().filter(|(_, line)| line.trim().is_empty()).collect();
    assert!(matches!(blank[..], [(3, line), (7, _)] if line.len() > 4500));
    assert!(whole == padded(4099) && whole.lines().filter(|line| line.starts_with('<')).eq(text.lines()));
}
