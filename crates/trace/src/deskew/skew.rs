//! The angle of a page's lines of text.
//!
//! In any script, the letters of a line begin and end at a few heights. Seen along the lines, their extremes therefore
//! pile up, and the skew is the direction in which the most pairs of them coincide (Baird's method). Lines may also run
//! down the page. Every letter counts the same, so pictures, rules and dark borders have no say.

use inkcurve_core::drawing::{DrawingParts, GRID, ToKurbo};
use inkcurve_core::parts::Parts;
use inkcurve_core::{Object, Path, Stroke, Warning};
use kurbo::{Affine, ParamCurve, Point, Rect, Vec2};

/// Degrees either way.
const LARGEST_SKEW: f64 = 20.0;
/// To each side in one round of refinement.
const STEPS: f64 = 3.0;
/// Degrees. The least step of that, and the skew below which a page counts as level.
const FINEST_STEP: f64 = 0.005;
const LEVEL: f64 = 0.02;
/// Pixels. A smaller mark is dust.
const SMALLEST_LETTER: f64 = 4.0;
/// Multiples of the usual size, from a small letter to a word in a joined script.
const LETTER_SIZES: std::ops::RangeInclusive<f64> = 0.4..=6.0;
/// A short line. Fewer marks line up by chance.
const FEWEST_LETTERS: usize = 12;
/// Enough for any precision. Of more, the first are taken.
const MOST_LETTERS: usize = 20_000;
/// Shares of the usual size within which extremes coincide: in the search over all angles, and near the best of those.
const BLURS: [f64; 2] = [0.25, 0.08];
/// Usual sizes. Letters are compared in strips this wide, about a column of text: those of another column need not
/// share their baselines.
const STRIP: f64 = 40.0;
/// Along lines of text, at least this many times more pairs coincide than in the median direction, and then this many
/// times the root of their number, which is what chance adds.
const LEAST_CONTRAST: f64 = 1.7;
const CHANCE: f64 = 6.0;
/// Radians, roughly, by which a letter's outline bends the lesser way. A ragged dot bends less.
const LEAST_BEND: f64 = 0.7;
/// Points on each segment among which extremes are looked for.
const POINTS: usize = 4;

/// Degrees, clockwise as seen on the page. None if there are no lines of text.
pub(super) fn of(drawing: &DrawingParts) -> Option<f64> {
    let square = Affine::scale_non_uniform(1.0, drawing.resolution.map_or(1.0, |dpi| dpi.x() / dpi.y()));
    let paths = drawing.objects.iter().map(Object::outer).chain(drawing.strokes.iter().map(Stroke::path));
    // The dots of a halftone that was traced lie in rows too.
    let pictures = drawing.doubts.iter().filter(|doubt| doubt.warning == Warning::Picture);
    let is_in_picture = |path: &Path| {
        let at = path.parts().nodes[0].at.map(|steps| steps / GRID as i32);
        let holds = |bounds: [u32; 4]| (0..2).all(|axis| (bounds[axis]..bounds[axis + 2]).contains(&(at[axis] as u32)));
        pictures.clone().any(|doubt| holds(doubt.bounds))
    };
    let (letters, size) = letters(paths.filter(|path| !is_in_picture(path)), square)?;

    // Each step moves one end of a strip by twice the blur.
    let step = (2.0 * BLURS[0] / STRIP).to_degrees();
    let search = |quarter: f64| {
        let ends = Ends::of(&letters, quarter, size);
        let mut scores =
            Vec::from_iter(angles(0.0, LARGEST_SKEW + step, step).map(|at| (ends.pairs(at, BLURS[0]), at)));
        scores.sort_by(|one, other| one.0.total_cmp(&other.0));
        let ((most, angle), (usual, _)) = (scores[scores.len() - 1], scores[scores.len() / 2]);
        let is_text = most > LEAST_CONTRAST * usual + CHANCE * (usual + 1.0).sqrt();
        (is_text && angle.abs() < LARGEST_SKEW + step).then_some((quarter, angle))
    };
    let (quarter, rough) = search(0.0).or_else(|| search(90.0))?;

    let ends = Ends::of(&letters, quarter + rough, size);
    let (mut best, mut reach) = (0.0, step);
    while reach > FINEST_STEP * STEPS {
        let scores = angles(best, reach, reach / STEPS).map(|at| (ends.pairs(at, BLURS[1]), at));
        best = scores.max_by(|one, other| one.0.total_cmp(&other.0))?.1;
        reach /= STEPS;
    }
    Some(if (rough + best).abs() < LEVEL { 0.0 } else { ((rough + best) * 1000.0).round() / 1000.0 })
}

/// Whether a loop of points bends both ways, as most letters do. Dots, dashes, rings and hatching do not.
fn is_concave(points: &[Point]) -> bool {
    let sides = Vec::from_iter((0..points.len()).map(|index| points[(index + 1) % points.len()] - points[index]));
    let mut bends = [0.0; 2];
    for (one, other) in sides.iter().zip(sides.iter().cycle().skip(1)) {
        let sine = one.cross(*other) / (one.hypot2() * other.hypot2()).sqrt().max(f64::MIN_POSITIVE);
        bends[usize::from(sine < 0.0)] += sine.abs();
    }
    bends[0].min(bends[1]) > LEAST_BEND
}

fn angles(middle: f64, reach: f64, step: f64) -> impl Iterator<Item = f64> {
    let steps = (reach / step).round() as i32;
    (-steps..=steps).map(move |index| middle + f64::from(index) * step)
}

/// Points along each mark that has about the usual size, and that size.
fn letters<'a>(paths: impl Iterator<Item = &'a Path>, map: Affine) -> Option<(Vec<Vec<Point>>, f64)> {
    let measured = |path: &Path| {
        let along = |segment: kurbo::PathSeg| (0..POINTS).map(move |at| map * segment.eval(at as f64 / POINTS as f64));
        let points = Vec::from_iter(path.segments().map(ToKurbo::to_kurbo).flat_map(along));
        let bounds = points.iter().fold(Rect::from_points(points[0], points[0]), |bounds, &at| bounds.union_pt(at));
        (bounds.size().max_side(), points)
    };
    let mut marks =
        Vec::from_iter(paths.map(measured).filter(|(size, points)| *size >= SMALLEST_LETTER && is_concave(points)));
    let mut sizes = Vec::from_iter(marks.iter().map(|&(size, _)| size));
    sizes.sort_by(f64::total_cmp);
    // The median by area, as specks may outnumber the letters. The largest twentieth, such as frames, is left out.
    sizes.truncate(sizes.len() - sizes.len() / 20);
    let mut left = sizes.iter().map(|size| size * size).sum::<f64>() / 2.0;
    let usual = sizes.into_iter().find(|size| {
        left -= size * size;
        left <= 0.0
    })?;
    marks.retain(|(size, _)| LETTER_SIZES.contains(&(size / usual)));
    let letters = Vec::from_iter(marks.into_iter().take(MOST_LETTERS).map(|(_, points)| points));
    (letters.len() >= FEWEST_LETTERS).then_some((letters, usual))
}

/// The tops and the bottoms of the letters, in usual sizes along and across some direction.
struct Ends([Vec<Vec2>; 2]);

impl Ends {
    fn of(letters: &[Vec<Point>], degrees: f64, size: f64) -> Self {
        let map = Affine::rotate(-degrees.to_radians()).then_scale(size.recip());
        Self([-1.0, 1.0].map(|side| {
            let end = |points: &Vec<Point>| {
                let turned = points.iter().map(|&point| (map * point).to_vec2());
                turned.max_by(|one, other| (side * one.y).total_cmp(&(side * other.y)))
            };
            let mut ends = Vec::from_iter(letters.iter().filter_map(end));
            ends.sort_by(|one, other| one.x.total_cmp(&other.x));
            ends
        }))
    }

    /// The number of pairs that coincide when seen at some further degrees, each weighed by its nearness.
    fn pairs(&self, degrees: f64, blur: f64) -> f64 {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let (mut heights, mut sum) = (Vec::new(), 0.0);
        // Two sets of strips, half a width apart, so that no place is always on a border.
        for (ends, shift) in self.0.iter().flat_map(|ends| [(ends, 0.0), (ends, 0.5)]) {
            let strip = |end: &Vec2| (end.x / STRIP + shift).floor();
            for own in ends.chunk_by(|one, other| strip(one) == strip(other)) {
                heights.clear();
                heights.extend(own.iter().map(|end| (end.y * cos - end.x * sin) / blur));
                heights.sort_unstable_by(f64::total_cmp);
                sum += coincidences(&heights);
            }
        }
        sum
    }
}

/// The sum of 1 less the distance, over all pairs of sorted heights that are less than 1 apart.
fn coincidences(heights: &[f64]) -> f64 {
    let (mut first, mut window, mut sum) = (0, 0.0, 0.0);
    for (index, &height) in heights.iter().enumerate() {
        while heights[first] <= height - 1.0 {
            (window, first) = (window - heights[first], first + 1);
        }
        sum += window + (index - first) as f64 * (1.0 - height);
        window += height;
    }
    sum
}
