//! Splits a loop at its corners into smooth runs, and those into first lines and cubics.

mod candidates;
mod moments;
mod partition;
mod polyline;
#[cfg(test)]
mod tests;

use inkcurve_core::vector::{unit_or, with_simd};
use kurbo::{Point, Vec2};
use rayon::prelude::*;

use self::partition::{Choice, Span};
use self::polyline::Targets;
use super::cost::FirstSplit;
use crate::edges::sampling::{Edge, Samples};

/// The cosine of the largest turn at which a curve that leaves the page's border is taken to be tangent to it.
const TANGENT_TO_BORDER: f64 = 0.85;
/// Samples. Above each of these the beam grows by eight starts, as long spans have more candidates along them.
const WIDER_BEAM: [usize; partition::WIDEST_BEAM - 1] = [150, 600];
/// Samples for each candidate. A busier edge, such as a halftone's, has no long spans.
const CALM: usize = 3;
/// How far first handles follow a span's speed at its ends, which is noisy, and not a third of its length.
const TRUST_IN_SPEED: f64 = 0.7;
/// The squared sine below which the meeting point of two spans is too uncertain to start from.
const NEARLY_PARALLEL: f64 = 0.1;
/// Samples. A longer chain is split in sections of at least this many, which threads can share, and along
/// which single precision can measure.
const SECTION: usize = 8192;

/// A stretch of samples that one line or cubic explains. A run is the pieces from one corner to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub shape: Shape,
    /// Its first sample. Its last is the one before the next piece's.
    pub first: usize,
    pub start: Point,
    /// Unit tangents at the start: of the piece before, and of this one.
    pub tangents: [Vec2; 2],
    pub starts_run: bool,
    /// Whether it starts on the page's border, or at an end of an open chain.
    pub is_pinned: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Line,
    /// With the lengths of its handles.
    Cubic([f64; 2]),
    /// A line along the page's border.
    Exact,
}

impl Piece {
    fn new(shape: Shape, first: usize, start: Point) -> Self {
        Self { shape, first, start, tangents: [Vec2::ZERO; 2], starts_run: true, is_pinned: false }
    }

    fn smooth(&mut self, tangent: Vec2) {
        (self.tangents, self.starts_run) = ([tangent; 2], false);
    }

    /// Takes the tangents of two spans, or if the joint is smooth their mean, weighed by how sure each is.
    fn join(&mut self, before: &Span, after: &Span, is_corner: bool) {
        let ([arriving, leaving], offsets) =
            ([before.tangent(1), after.tangent(0)], [before.fit.offsets[1], after.fit.offsets[0]].map(f64::from));
        (self.tangents, self.starts_run) = ([arriving, leaving], true);
        if is_corner {
            // Where the two curves meet, unless they are too nearly parallel to tell.
            let sine = arriving.cross(leaving);
            self.start += (leaving * offsets[0] - arriving * offsets[1]) * (sine / (sine * sine + NEARLY_PARALLEL));
        } else {
            let share = |own: f32, other: f32| f64::from(own / (own + other));
            let shifts = [arriving.turn_90() * offsets[0], leaving.turn_90() * offsets[1]];
            self.start += shifts[0].lerp(shifts[1], share(before.fit.offset_variance, after.fit.offset_variance));
            self.smooth(unit_or(
                arriving.lerp(leaving, share(before.fit.angle_variance, after.fit.angle_variance)),
                leaving,
            ));
        }
    }

    /// Puts the start on the border, which runs in `direction`. `curve` is the tangent of the cubic there, if any.
    fn meet_border(&mut self, curve: Option<Vec2>, direction: Vec2) {
        self.is_pinned = true;
        if curve.is_some_and(|tangent| tangent.dot(direction) > TANGENT_TO_BORDER) {
            self.smooth(direction);
        }
    }
}

/// Splits one loop at a time, and keeps its buffers between them.
#[derive(Default)]
pub(crate) struct Splitter {
    partitioner: Partitioner,
    spans: Vec<Span>,
    pieces: Vec<Piece>,
}

impl Splitter {
    /// The pieces in order. A loop has at least two. The last of an open chain has no samples, and only marks its end.
    pub fn split(&mut self, edge: &Edge, cost: &FirstSplit) -> &[Piece] {
        self.pieces.clear();
        if let Some(ends) = edge.ends {
            self.split_between_ends(&edge.samples, ends.at, cost);
        } else if edge.borders.is_empty() {
            self.split_closed(&edge.samples, cost);
        } else {
            self.split_between_borders(edge, cost);
        }
        &self.pieces
    }

    fn split_closed(&mut self, samples: &Samples, cost: &FirstSplit) {
        let seam = with_simd!(simd => self.partitioner.targets.sharpest(simd, samples));
        self.split_open(samples, seam, samples.len() + 1, cost);
        let spans = &self.spans;
        let (before, after) = (spans[spans.len() - 1], spans[0]);
        self.pieces[0].join(&before, &after, meet_in_corner(&before, &after, cost));
        if spans.len() == 2 {
            self.pieces.iter_mut().zip(spans).for_each(|(piece, span)| piece.shape = as_cubic(span));
        }
        // The sharpest joint comes first, as no line goes on across it.
        let turn =
            |&index: &usize| (self.pieces[index].tangents[0] - self.pieces[index].tangents[1]).hypot2().to_bits();
        let sharpest = (0..self.pieces.len()).max_by_key(turn);
        self.pieces.rotate_left(sharpest.unwrap_or(0));
    }

    fn split_between_ends(&mut self, samples: &Samples, [start, end]: [Point; 2], cost: &FirstSplit) {
        self.split_open(samples, 0, samples.len(), cost);
        (self.pieces[0].start, self.pieces[0].is_pinned) = (start, true);
        let tangents = [self.spans[self.spans.len() - 1].tangent(1); 2];
        self.pieces.push(Piece { tangents, is_pinned: true, ..Piece::new(Shape::Exact, samples.len(), end) });
    }

    fn split_between_borders(&mut self, edge: &Edge, cost: &FirstSplit) {
        let (samples, mut arriving) = (&edge.samples, None);
        let arrive = |piece: &mut Piece, span: Option<Span>| {
            piece.tangents[0] = span.map_or(Vec2::ZERO, |span| span.tangent(1));
            piece.meet_border(span.filter(|span| !span.straight).map(|span| span.tangent(1)), piece.tangents[1]);
        };
        for (border, next) in edge.borders.iter().zip(edge.borders.iter().cycle().skip(1)) {
            let direction = unit_or(border.ends[1] - border.ends[0], Vec2::ZERO);
            let mut along =
                Piece { tangents: [direction; 2], ..Piece::new(Shape::Exact, border.first, border.ends[0]) };
            arrive(&mut along, arriving.take());
            self.pieces.push(along);
            let first = samples.after(border.first, border.count);
            let (count, index) = (samples.between(first, next.first), self.pieces.len());
            if count > 0 {
                self.split_open(samples, first, count, cost);
                let piece = &mut self.pieces[index];
                (piece.start, piece.tangents[0]) = (border.ends[1], direction);
                piece.meet_border((piece.shape != Shape::Line).then_some(piece.tangents[1]), direction);
                arriving = self.spans.last().copied();
            }
        }
        arrive(&mut self.pieces[0], arriving);
    }

    /// Appends the pieces of the open chain of `count` samples from `first` on. The first starts a run.
    fn split_open(&mut self, samples: &Samples, first: usize, count: usize, cost: &FirstSplit) {
        self.spans.clear();
        if count < 2 * SECTION {
            self.partitioner.append(samples, first, count.max(2), cost, &mut self.spans);
        } else {
            append_in_sections(samples, first, count, cost, &mut self.spans);
        }
        let mut before = None;
        for span in &self.spans {
            let shape = if span.straight { Shape::Line } else { as_cubic(span) };
            let start = samples.after(first, span.start);
            let mut piece = Piece::new(shape, start, samples.target(start));
            piece.join(before.unwrap_or(span), span, span.after_corner || before.is_none());
            self.pieces.push(piece);
            before = Some(span);
        }
    }
}

/// The buffers for partitioning one polyline.
#[derive(Default)]
struct Partitioner {
    targets: Targets,
    candidates: Vec<usize>,
    pending: Vec<[usize; 2]>,
    choices: Vec<[Choice; 2]>,
}

impl Partitioner {
    /// Appends the spans of `count` samples from `first` on. One more than the loop has closes it.
    fn append(&mut self, samples: &Samples, first: usize, count: usize, cost: &FirstSplit, spans: &mut Vec<Span>) {
        let (Self { targets, candidates, pending, choices }, last, is_closed) =
            (self, count - 1, count > samples.len() && samples.is_closed());
        let line = with_simd!(simd => targets.polyline(simd, samples, first, count));
        with_simd!(simd => candidates::candidates(simd, line, cost.wiggle as f32, candidates, pending));
        if is_closed && candidates.len() < 4 {
            candidates.splice(.., (0..=4).map(|quarter| quarter * last / 4));
        }
        let is_calm = count >= CALM * candidates.len();
        let width = 1 + WIDER_BEAM.iter().filter(|&&least| is_calm && count > least).count();
        with_simd!(simd => partition::solve(simd, (line, candidates), cost, (width, is_closed), choices, spans));
    }
}

fn append_in_sections(samples: &Samples, first: usize, count: usize, cost: &FirstSplit, spans: &mut Vec<Span>) {
    let sections = count / SECTION;
    let section = |partitioner: &mut Partitioner, index: usize| {
        let ([start, end], mut own) = ([index, index + 1].map(|index| (count - 1) * index / sections), Vec::new());
        partitioner.append(samples, samples.after(first, start), end - start + 1, cost, &mut own);
        own.iter_mut().for_each(|span| span.start += start);
        own
    };
    for mut own in (0..sections).into_par_iter().map_init(Partitioner::default, section).collect::<Vec<_>>() {
        own[0].after_corner = spans.last().is_none_or(|before| meet_in_corner(before, &own[0], cost));
        spans.append(&mut own);
    }
}

/// Decides a joint that the partition did not see.
fn meet_in_corner(before: &Span, after: &Span, cost: &FirstSplit) -> bool {
    let squared_turn = (before.tangent(1) - after.tangent(0)).hypot2();
    let cubics = usize::from(!before.straight) + usize::from(!after.straight);
    let corner = cost.penalties.corner(cubics, squared_turn, f64::from(before.length.min(after.length)).powi(2));
    cubics == 0 || corner < squared_turn / f64::from(before.fit.angle_variance + after.fit.angle_variance)
}

fn as_cubic(span: &Span) -> Shape {
    let third = f64::from(span.length) / 3.0;
    Shape::Cubic(span.fit.speeds.map(|speed| third * (1.0 + TRUST_IN_SPEED * (f64::from(speed) - 1.0))))
}
