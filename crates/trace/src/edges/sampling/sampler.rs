//! Puts one sample on each pixel side of a contour, where the edge crosses between the two pixels.

use inkcurve_core::drawing::{GRID, GridPoint};
use inkcurve_core::grey::ramp;
use inkcurve_ink::binarise::GreyLevels;
use kurbo::{Point, Rect, Vec2};

use super::crossings::Crossings;
use super::samples::Sample;
use super::square::is_square_loop;
use super::stairs::{self, Tread};
use super::{Border, Edge, EdgeModel};
use crate::edges::contour::{Contour, Step};

/// Pixels. Stairs are not levelled below the first tolerance, which leaves no room for it, and fully from the second.
const ROOM_TO_LEVEL: (f32, f32) = (0.2, 0.6);
/// Pixels. Noise of this size makes up half of a sample's variance. The rest does not depend on the gradient.
const NOTABLE_NOISE: f32 = 0.03;
/// From this share of stairs, a contour of long treads is squares whose sides compression has softened.
const LIKELY_SQUARES: f32 = 0.2;
/// No sample weighs less than this, so that a faint stroke still holds its outline.
const LEAST_WEIGHT: f32 = 0.3;

/// Where the pixels that are traced lie on the page. They are the page's own unless it was enlarged.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// The page's width and height in its own pixels, and in those that are traced.
    pub page: [u32; 2],
    pub pixels: [i32; 2],
    /// The corner of the first traced pixel, and the size of each, in the page's pixels.
    pub origin: [f64; 2],
    pub scale: [f64; 2],
}

impl Frame {
    pub fn whole(page: [u32; 2]) -> Self {
        Self { page, pixels: page.map(|side| side as i32), origin: [0.0; 2], scale: [1.0; 2] }
    }

    /// The place of a pixel corner on the output grid.
    pub fn anchor(&self, corner: [i32; 2]) -> GridPoint {
        self.on_grid(Point::new(corner[0].into(), corner[1].into()))
    }

    /// The same for any point among the traced pixels.
    pub fn on_grid(&self, point: Point) -> GridPoint {
        let place = |axis: usize| (self.origin[axis] + self.scale[axis] * [point.x, point.y][axis]) * GRID;
        [0, 1].map(|axis| (place(axis) + 0.5_f64.copysign(place(axis))) as i32)
    }

    /// The page's own pixels in a box of traced ones: left, top, right and bottom.
    pub fn on_page(&self, bounds: [u32; 4]) -> [u32; 4] {
        let place = |axis: usize, pixel: u32| (self.origin[axis] + self.scale[axis] * f64::from(pixel)).round() as u32;
        std::array::from_fn(|side| place(side % 2, bounds[side]).min(self.page[side % 2]))
    }

    /// Whether the side that `step` takes from `corner` lies on the page's border.
    fn is_on_border(&self, corner: [i32; 2], step: Step) -> bool {
        let across = usize::from(!step.is_upright());
        corner[across] == 0 || corner[across] == self.pixels[across]
    }

    /// The longer side of a traced pixel.
    pub fn enlargement(&self) -> f64 {
        self.scale[0].max(self.scale[1])
    }
}

/// What all contours of a page are sampled with.
#[derive(Clone, Copy)]
pub(crate) struct Sampler<'a> {
    pub frame: Frame,
    /// In the page's pixels.
    pub tolerance: f64,
    pub model: EdgeModel,
    /// Pixels. A contour that encloses no more keeps its pixels' sides.
    largest_tiny: u64,
    crossings: Option<Crossings<'a>>,
}

impl<'a> Sampler<'a> {
    /// `levels` is none for a 1-bit page.
    pub fn new(model: EdgeModel, levels: Option<&'a GreyLevels>, frame: Frame, tolerance: f64) -> Self {
        Self {
            frame,
            tolerance,
            model,
            largest_tiny: 0,
            crossings: levels.map(|levels| Crossings::new(levels, model.blur)),
        }
    }

    /// Lets contours that enclose at most so many pixels keep their sides.
    pub fn keeping_tiny(self, largest_tiny: u64) -> Self {
        Self { largest_tiny, ..self }
    }

    /// Whether contours with the same steps have the same samples, away from the border.
    pub fn depends_on_steps_alone(&self) -> bool {
        self.crossings.is_none()
    }

    pub fn sample(&self, contour: &Contour, edge: &mut Edge) {
        self.place(contour, edge);
        contour.steps.clone_into(&mut edge.steps);
        stairs::treads(contour.steps, &mut edge.treads);
        let is_rectilinear = is_square_loop(&edge.treads, edge.model.roughness)
            || (1..=self.largest_tiny).contains(&contour.area.unsigned_abs());
        if (LIKELY_SQUARES..1.0).contains(&edge.model.stairs) && is_rectilinear {
            edge.model.stairs = 1.0;
        }
        edge.is_square = is_rectilinear && edge.model.has_only_stairs();
        let strength = levelling(edge);
        sample_sides(edge, strength, contour.steps.len());
        let [low, high] = bounds(contour.start, &edge.treads);
        edge.extent = (high[0] - low[0] + high[1] - low[1]) as u32;
        edge.corners.clear();
        edge.borders.clear();
        if is_rectilinear || low.contains(&0) || high[0] == self.frame.pixels[0] || high[1] == self.frame.pixels[1] {
            self.find_corners(contour, edge);
        }
        if let Some(crossings) = self.crossings.filter(|_| !edge.model.has_only_stairs()) {
            let sides = contour.walk().zip(edge.samples.slice_mut(0..contour.steps.len()));
            for (side, sample) in sides.filter(|&((corner, step), _)| !self.frame.is_on_border(corner, step)) {
                read_levels(&crossings, side, &edge.model, sample);
            }
        }
        if strength > 0.0 {
            edge.leveller.loosen_flats(&mut edge.samples);
        }
        edge.samples.close();
        align_borders(edge);
    }

    /// Finds where each tread starts, and which run along the border.
    fn find_corners(&self, contour: &Contour, edge: &mut Edge) {
        let Edge { samples, borders, treads, corners, page, .. } = edge;
        // The traced pixels of an enlarged page may end a little inside or outside its border.
        let coordinate = |at: [i32; 2], axis: usize| match at[axis] {
            0 => [page.x0, page.y0][axis],
            far if far == self.frame.pixels[axis] => [page.x1, page.y1][axis],
            inner => f64::from(inner - contour.start[axis]),
        };
        let point = |at: [i32; 2]| Point::new(coordinate(at, 0), coordinate(at, 1));
        let (mut at, mut first) = (contour.start, 0);
        for tread in treads.iter() {
            let (count, end, across) = (tread.length as usize, tread.end(at), usize::from(!tread.step.is_upright()));
            corners.push(point(at));
            if self.frame.is_on_border(at, tread.step) {
                borders.push(Border { first, count, ends: [point(at), point(end)] });
                let own = samples.slice_mut(first..first + count);
                own.iter_mut().for_each(|sample| sample.set(across, coordinate(at, across) as f32));
            }
            (at, first) = (end, first + count);
        }
    }

    /// Sets what holds for the whole edge.
    pub(super) fn place(&self, contour: &Contour, edge: &mut Edge) {
        edge.model = self.crossings.map_or(self.model, |crossings| self.model.along(contour, &crossings));
        (edge.ends, edge.winding) = (None, Some(if contour.area < 0 { -1.0 } else { 1.0 }));
        edge.stroke_width = contour.stroke_width();
        self.place_at(contour.start, edge);
    }

    /// Sets what follows from the edge's model, and from the pixel corner that its samples are relative to.
    pub(super) fn place_at(&self, origin: [i32; 2], edge: &mut Edge) {
        let Frame { page, scale, .. } = self.frame;
        let enlargement = self.frame.enlargement();
        edge.tolerance = (self.tolerance + (enlargement - 1.0) * f64::from(edge.model.half_interval())) / enlargement;
        (edge.anchor, edge.scale) = (self.frame.anchor(origin), Vec2::new(scale[0], scale[1]) * GRID);
        let local =
            |pixels: u32, axis: usize| (f64::from(pixels) * GRID - f64::from(edge.anchor[axis])) / (scale[axis] * GRID);
        edge.page = Rect::new(local(0, 0), local(0, 1), local(page[0], 0), local(page[1], 1));
    }
}

/// From 0 to 1: how far an edge's stairs are levelled.
pub(super) fn levelling(edge: &Edge) -> f32 {
    edge.model.stairs * ramp(edge.tolerance as f32, ROOM_TO_LEVEL)
}

/// Puts each sample at the midpoint of its side. Its interval runs to the centre of the ink's pixel, and its target
/// lies `strength` of the way to the levelled stairs. `length` is that of all treads.
pub(super) fn sample_sides(Edge { samples, steps, treads, leveller, .. }: &mut Edge, strength: f32, length: usize) {
    if strength > 0.0 {
        leveller.level(treads, length);
    } else {
        leveller.shifts.resize(steps.len(), 0.0);
    }
    // Whole numbers, as each sum of floats would wait for the last.
    let mut at = [0; 2];
    samples.reset(steps.len());
    samples.extend(steps.iter().zip(&leveller.shifts).map(|(step, shift)| {
        let [dx, dy] = step.offset();
        let [x, y, across, down] = [2 * at[0] + dx, 2 * at[1] + dy, -dy, dx].map(|halves| 0.5 * halves as f32);
        at = [at[0] + dx, at[1] + dy];
        Sample::new([x, y], [across, down], 2.0 * strength * shift)
    }));
}

/// The top-left and the bottom-right corner of a contour's box.
fn bounds(start: [i32; 2], treads: &[Tread]) -> [[i32; 2]; 2] {
    let (mut at, mut low, mut high) = (start, start, start);
    for tread in treads {
        at = tread.end(at);
        (low, high) = ([0, 1].map(|axis| low[axis].min(at[axis])), [0, 1].map(|axis| high[axis].max(at[axis])));
    }
    [low, high]
}

/// Moves a sample to where the grey levels put the edge, and gives it the uncertainty of its own pixels: an error in
/// luma moves the edge by that error over the gradient.
#[inline(always)]
fn read_levels(crossings: &Crossings, (corner, step): ([i32; 2], Step), model: &EdgeModel, sample: &mut Sample) {
    let ([ink, paper], grey) = (crossings.pair(corner, step), 1.0 - model.stairs);
    sample.shift(2.0 * grey * crossings.inward(corner, step));
    let width = model.stairs + grey * (model.level_step / (paper - ink)).min(1.0);
    let excess = model.gradient * model.gradient / crossings.squared_gradient(corner, step) - 1.0;
    let noise = grey * model.noise * model.noise;
    let variance = 1.0 + excess.max(0.0) * noise / (noise + NOTABLE_NOISE * NOTABLE_NOISE);
    sample.scale(width, variance.recip().max(LEAST_WEIGHT));
}

/// A border stretch ends in line with the sample beside it, which on grey input is off the pixel corner.
fn align_borders(edge: &mut Edge) {
    let samples = &edge.samples;
    for border in &mut edge.borders {
        let beside = [samples.before(border.first), samples.after(border.first, border.count)];
        for (end, index) in border.ends.iter_mut().zip(beside) {
            let sample = samples.point(index);
            *end =
                if edge.steps[index].is_upright() { Point::new(sample.x, end.y) } else { Point::new(end.x, sample.y) };
        }
    }
}
