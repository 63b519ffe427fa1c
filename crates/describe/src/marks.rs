//! Finds the dots and accents on a page of level print, and the letter that each belongs to.

use inkcurve_core::drawing::ToKurbo;
use inkcurve_core::{Drawing, Object};
use kurbo::{Point, Rect};
use rayon::prelude::*;

use crate::measures::stroke_width;
use crate::polygon;

/// In heights of the letter: the tallest and the widest mark (the ring of å, the tilde of ĩ), the widest gap above or
/// below (under the dot of an i), and the widest to the side (beside the stem of ï).
const MAX_HEIGHT: f64 = 0.65;
const MAX_WIDTH: f64 = 1.2;
const MAX_GAP: f64 = 0.55;
const MAX_SIDE_GAP: f64 = 0.25;
/// The share of a mark's height that may reach below the letter's top, or above its bottom.
const MAX_OVERLAP: f64 = 0.3;
/// A letter is at most this many times as large as its mark, and its strokes at most this many times as wide or as
/// thin. A speck is not a dot, and a picture is not a letter.
const MAX_SIZE_RATIO: f64 = 14.0;
const MAX_STROKE_RATIO: f64 = 3.5;
/// A piece that is this many times as tall as a dot or a comma is a letter.
const LETTER_HEIGHT: f64 = 1.5;
/// In heights of a letter: how far beside it a piece is still on its line, with a space between.
const NEIGHBOUR_GAP: f64 = 1.0;
/// In stroke widths: the tallest dot or level bar, and the tallest comma.
const DOT_HEIGHT: f64 = 2.5;
const COMMA_HEIGHT: f64 = 6.0;
/// A piece with this share of a letter's height may be a short letter itself.
const SHORT_LETTER: f64 = 0.45;
/// In heights of a mark: the tallest letter that is looked at around it. A thin macron has a twentieth of its letter's.
const MAX_HEIGHT_RATIO: f64 = 25.0;

/// What is measured of an object.
struct Piece {
    bounds: Rect,
    stroke: f64,
    area: f64,
}

impl Piece {
    fn new(object: &Object) -> Self {
        let [least, most] = object.bounds().map(|corner| corner.to_kurbo());
        let area = object.paths().iter().map(inkcurve_core::Path::area).sum();
        let perimeter = object.paths().iter().map(|path| polygon::perimeter(&polygon::flatten(path))).sum();
        let stroke = stroke_width(area, perimeter, 1.0 - object.holes().len() as f64);
        Self { bounds: Rect::from_points(least, most), stroke, area }
    }

    fn height(&self) -> f64 {
        self.bounds.height()
    }

    /// The gaps between the boxes in x and in y, negative where they overlap.
    fn gaps(&self, other: &Self) -> [f64; 2] {
        let (a, b) = (self.bounds, other.bounds);
        [a.x0.max(b.x0) - a.x1.min(b.x1), a.y0.max(b.y0) - a.y1.min(b.y1)]
    }

    /// Whether this is on the same line as another piece, and near it.
    fn is_beside(&self, other: &Self) -> bool {
        let [across, down] = self.gaps(other);
        across < NEIGHBOUR_GAP * self.height() && -down >= other.bounds.size().min_side() / 2.0
    }

    /// Whether this may be a mark of `base`, given the pieces beside it.
    fn fits(&self, base: &Self, neighbours: &[&Self]) -> bool {
        // The two parts of a colon, a semicolon or an equals sign are measured by the letter beside them.
        let is_pair = self.height() < DOT_HEIGHT * self.stroke && base.height() < COMMA_HEIGHT * base.stroke;
        let is_letter =
            |piece: &&&Self| is_pair && piece.height() > LETTER_HEIGHT * base.height() && piece.is_beside(base);
        let height = neighbours.iter().filter(is_letter).map(|letter| letter.height()).fold(base.height(), f64::max);
        let [across, down] = self.gaps(base);
        let is_in_place =
            (-MAX_OVERLAP * self.height()..MAX_GAP * height).contains(&down) && across < MAX_SIDE_GAP * base.height();
        let is_in_scale = self.height() < MAX_HEIGHT * height
            && self.bounds.width() < MAX_WIDTH * height
            && base.bounds.size().max_side() < MAX_SIZE_RATIO * self.bounds.size().max_side()
            && self.stroke.max(base.stroke) < MAX_STROKE_RATIO * self.stroke.min(base.stroke);
        is_in_place && is_in_scale && !self.is_on_other_line(base, height, neighbours)
    }

    /// Whether the letters beside this are above or below `base`, as those beside a full stop are. One such letter is
    /// enough for a piece that may be a letter itself. Beside an accent, it may be a descender of the line above.
    fn is_on_other_line(&self, base: &Self, height: f64, neighbours: &[&Self]) -> bool {
        let letters = neighbours.iter().filter(|piece| piece.height() > SHORT_LETTER * height);
        let (apart, level): (Vec<&Self>, Vec<_>) = letters.partition(|letter| letter.gaps(base)[1] > 0.0);
        !apart.is_empty() && (level.is_empty() || self.height() > SHORT_LETTER * height)
    }
}

/// The index of each object that is no mark, in order, with the indices of its marks.
pub(crate) fn groups(drawing: &Drawing) -> Vec<(usize, Vec<usize>)> {
    let objects = drawing.objects();
    let pieces: Vec<_> = objects.par_iter().map(Piece::new).collect();
    let mut by_top: Vec<_> = (0..pieces.len()).collect();
    by_top.sort_by(|&a, &b| pieces[a].bounds.y0.total_cmp(&pieces[b].bounds.y0));

    let base_of = |(index, mark): (usize, &Piece)| {
        let reach = MAX_HEIGHT_RATIO * mark.height();
        let around = mark.bounds.inflate(reach, reach);
        let [first, end] = [around.y0, around.y1].map(|y| by_top.partition_point(|&other| pieces[other].bounds.y0 < y));
        let is_near = |&other: &usize| other != index && pieces[other].bounds.overlaps(around);
        let near: Vec<_> = by_top[first..end]
            .iter()
            .copied()
            .filter(is_near)
            .filter(|&other| pieces[other].height() < reach)
            .collect();
        let neighbours: Vec<_> = near.iter().map(|&other| &pieces[other]).filter(|one| one.is_beside(mark)).collect();
        // A base is larger than its mark, so following bases never leads round in a circle.
        let bases = near.into_iter().filter(|&base| (pieces[base].area, base) > (mark.area, index));
        let bases = bases.filter(|&base| mark.fits(&pieces[base], &neighbours));
        let distances = bases.map(|base| (distance(mark.bounds.center(), &objects[base]), base));
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, base)| base)
    };
    let bases: Vec<_> = pieces.par_iter().enumerate().map(base_of).collect();

    let mut marks = vec![Vec::new(); pieces.len()];
    for (index, &base) in bases.iter().enumerate() {
        if let Some(letter) = std::iter::successors(base, |&base| bases[base]).last() {
            marks[letter].push(index);
        }
    }
    marks.into_iter().enumerate().filter(|&(index, _)| bases[index].is_none()).collect()
}

/// To the outline and not to its box, since the boxes of italic letters overlap.
fn distance(point: Point, object: &Object) -> f64 {
    /// Of the parameter along a segment.
    const ACCURACY: f64 = 1e-3;
    let nearest =
        |segment: inkcurve_core::Segment| kurbo::ParamCurveNearest::nearest(&segment.to_kurbo(), point, ACCURACY);
    object.outer().segments().map(|segment| nearest(segment).distance_sq).fold(f64::INFINITY, f64::min).sqrt()
}
