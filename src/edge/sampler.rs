//! Puts one sample on each pixel side of a contour, where the edge crosses between the two pixels.

use kurbo::{Point, Rect, Vec2};

use super::crossings::Crossings;
use super::{Border, Edge, EdgeModel, stairs};
use crate::binarise::GreyLevels;
use crate::contour::{Contour, Contours, Step};
use crate::drawing::{GRID, GridPoint};
use crate::grey::ramp;

/// Pixels. The fitted curve of level stairs needs this much tolerance: none of them is levelled below the first.
const ROOM_TO_LEVEL: (f32, f32) = (0.2, 0.6);
/// Pixels. Noise of this size makes up half of a sample's variance. The rest does not depend on the gradient.
const NOTABLE_NOISE: f32 = 0.05;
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
        let place = |axis: usize| (self.origin[axis] + self.scale[axis] * f64::from(corner[axis])) * GRID;
        [0, 1].map(|axis| (place(axis) + 0.5_f64.copysign(place(axis))) as i32)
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
    model: EdgeModel,
    crossings: Option<Crossings<'a>>,
}

impl<'a> Sampler<'a> {
    /// Measures the page's edges. `levels` is none for a 1-bit page.
    pub fn new(contours: &Contours, levels: Option<&'a GreyLevels>, frame: Frame, tolerance: f64) -> Self {
        let model = EdgeModel::of(contours, levels);
        Self { frame, tolerance, model, crossings: levels.map(|levels| Crossings::new(levels, model.blur)) }
    }

    /// Whether contours with the same steps have the same samples, away from the border.
    pub fn depends_on_steps_alone(&self) -> bool {
        self.crossings.is_none()
    }

    pub fn sample(&self, contour: &Contour, edge: &mut Edge) {
        self.place(contour, edge);
        edge.steps.clear();
        edge.steps.extend_from_slice(contour.steps);
        stairs::treads(contour.steps, &mut edge.treads);
        edge.samples.reset(contour.steps.len());
        edge.corners.clear();
        edge.borders.clear();

        let (start, page) = (contour.start, edge.page);
        let crossings = self.crossings.filter(|_| !edge.model.has_only_stairs());
        let is_on_border = |at: [i32; 2], axis: usize| at[axis] == 0 || at[axis] == self.frame.pixels[axis];
        let coordinate = |at: [i32; 2], axis: usize| match is_on_border(at, axis) {
            true => [[page.x0, page.x1], [page.y0, page.y1]][axis][usize::from(at[axis] > 0)],
            false => f64::from(at[axis] - start[axis]),
        };
        let point = |at: [i32; 2]| Point::new(coordinate(at, 0), coordinate(at, 1));
        let (mut at, mut first) = (start, 0);
        for tread in &edge.treads {
            let ([dx, dy], count) = (tread.step.offset(), tread.length as usize);
            let (end, across) = ([at[0] + dx * count as i32, at[1] + dy * count as i32], usize::from(dy == 0));
            edge.corners.push(point(at));
            if is_on_border(at, across) {
                edge.borders.push(Border { first, count, ends: [point(at), point(end)] });
            }
            let (line, normal) = (coordinate(at, across) as f32, [-dy as f32, dx as f32]);
            for (done, index) in (0..).zip(first..first + count) {
                let corner = [at[0] + dx * done, at[1] + dy * done];
                let (inward, half_interval, weight) = match &crossings {
                    Some(crossings) if !is_on_border(at, across) => measure(crossings, &edge.model, corner, tread.step),
                    _ => (0.0, 0.5, 1.0),
                };
                let position = if dy == 0 {
                    [(corner[0] - start[0]) as f32 + 0.5 * dx as f32, line + inward * normal[1]]
                } else {
                    [line + inward * normal[0], (corner[1] - start[1]) as f32 + 0.5 * dy as f32]
                };
                edge.samples.set(index, position, normal.map(|part| part * half_interval), weight);
            }
            (at, first) = (end, first + count);
        }
        let levelling = edge.model.stairs * ramp(edge.tolerance as f32, ROOM_TO_LEVEL);
        if levelling > 0.0 {
            stairs::level(&edge.treads, levelling, &mut edge.samples);
        }
        edge.samples.close();
        align_borders(edge);
    }

    /// Sets what holds for the whole edge.
    fn place(&self, contour: &Contour, edge: &mut Edge) {
        let Frame { page, scale, .. } = self.frame;
        edge.model = self.crossings.map_or(self.model, |crossings| self.model.along(contour, &crossings));
        (edge.is_hole, edge.stroke_width) = (contour.area < 0, contour.stroke_width());
        let enlargement = self.frame.enlargement();
        edge.tolerance = (self.tolerance + (enlargement - 1.0) * f64::from(edge.model.half_interval())) / enlargement;
        (edge.anchor, edge.scale) = (self.frame.anchor(contour.start), Vec2::new(scale[0], scale[1]) * GRID);
        let local =
            |pixels: u32, axis: usize| (f64::from(pixels) * GRID - f64::from(edge.anchor[axis])) / (scale[axis] * GRID);
        edge.page = Rect::new(local(0, 0), local(0, 1), local(page[0], 0), local(page[1], 1));
    }
}

/// A sample's offset toward the ink, half its interval, and its weight. An error in luma moves the edge by that error
/// over the gradient.
#[inline(always)]
fn measure(crossings: &Crossings, model: &EdgeModel, corner: [i32; 2], step: Step) -> (f32, f32, f32) {
    let ([ink, paper], grey) = (crossings.pair(corner, step), 1.0 - model.stairs);
    let half_interval = 0.5 * (model.stairs + grey * (model.level_step / (paper - ink)).min(1.0));
    let excess = model.gradient * model.gradient / crossings.squared_gradient(corner, step) - 1.0;
    let noise = grey * model.noise * model.noise;
    let weight = 1.0 / (1.0 + excess.max(0.0) * noise / (noise + NOTABLE_NOISE * NOTABLE_NOISE));
    (grey * crossings.inward(corner, step), half_interval, weight.max(LEAST_WEIGHT))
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
