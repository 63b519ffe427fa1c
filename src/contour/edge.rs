//! A contour's edge samples: one on each pixel side, at the place where the edge crosses between the two pixels.

use kurbo::Point;

use super::stairs::{self, Tread};
use super::{Contour, Crossings};
use crate::fit::chain::Samples;

/// A stretch of a contour that runs along the page's border.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Border {
    pub first: usize,
    pub count: usize,
    pub ends: [Point; 2],
}

/// The samples of one contour, relative to its start. Reuse allocates nothing once the buffers have grown.
#[derive(Default)]
pub(crate) struct Edge {
    pub samples: Samples,
    pub treads: Vec<Tread>,
    pub borders: Vec<Border>,
    /// The page, relative to the contour's start.
    pub page: kurbo::Rect,
    /// The contour's width plus its height.
    box_sides: i32,
    is_grey: bool,
}

impl Edge {
    /// The area inside the edge: positive for the outside of an object.
    pub fn ink_area(&self) -> f64 {
        let point = |index: usize| self.samples.point(index).to_vec2();
        let polygon = (0..self.samples.len()).map(|index| point(index).cross(point(index + 1))).sum::<f64>() / 2.0;
        polygon + self.area_cut_off().copysign(polygon)
    }

    /// Square pixels. What the polygon through the samples cuts off any loop: on a 1-bit page, exactly four eighths.
    pub fn area_cut_off(&self) -> f64 {
        if self.is_grey { 0.4 } else { 0.5 }
    }

    /// Whether the contour is not much longer than the sides of its box, as a convex one is even with some noise.
    pub fn is_nearly_convex(&self) -> bool {
        self.samples.len() as i32 * 3 <= 8 * self.box_sides
    }

    /// `crossings` gives grey input its sub-pixel positions. The stairs of 1-bit input are levelled by `levelling`,
    /// from 0 to 1. `room` is how far from each sample a curve may pass.
    pub fn sample(
        &mut self,
        contour: &Contour,
        page: [i32; 2],
        crossings: Option<&Crossings>,
        levelling: f32,
        room: f32,
    ) {
        let samples = &mut self.samples;
        let [left, top] = contour.start;
        self.page = kurbo::Rect::new((-left).into(), (-top).into(), (page[0] - left).into(), (page[1] - top).into());
        stairs::treads(contour.steps, &mut self.treads);
        samples.reset(contour.steps.len(), room);
        self.borders.clear();
        self.is_grey = crossings.is_some();

        let (mut at, mut first, mut low, mut high) = ([0, 0], 0, [0, 0], [0, 0]);
        for tread in &self.treads {
            let ([dx, dy], count, upright) = (tread.step.offset(), tread.length as usize, tread.step.is_upright());
            let end = [at[0] + dx * count as i32, at[1] + dy * count as i32];
            let (line, far_side) = if upright { (left + at[0], page[0]) } else { (top + at[1], page[1]) };
            let on_border = line == 0 || line == far_side;
            if on_border {
                self.borders.push(Border {
                    first,
                    count,
                    ends: [at, end].map(|[x, y]| Point::new(x.into(), y.into())),
                });
            }
            for (done, index) in (first..first + count).enumerate() {
                let corner = [at[0] + dx * done as i32, at[1] + dy * done as i32];
                let inward = match crossings {
                    Some(grey) if !on_border => grey.inward([left + corner[0], top + corner[1]], tread.step),
                    _ => 0.0,
                };
                let x = corner[0] as f32 + 0.5 * dx as f32 - inward * dy as f32;
                let y = corner[1] as f32 + 0.5 * dy as f32 + inward * dx as f32;
                (samples.x[index], samples.y[index], samples.target_x[index], samples.target_y[index]) = (x, y, x, y);
                samples.gate_is_x[index] = f32::from(upright);
            }
            (at, first) = (end, first + count);
            (low, high) = ([low[0].min(at[0]), low[1].min(at[1])], [high[0].max(at[0]), high[1].max(at[1])]);
        }
        self.box_sides = high[0] - low[0] + high[1] - low[1];
        if crossings.is_none() && levelling > 0.0 {
            stairs::level(&self.treads, levelling, samples);
        }
        samples.close();

        // A border stretch ends in line with the sample beside it, which on grey input is off the pixel corner.
        for border in &mut self.borders {
            let beside = [samples.before(border.first), samples.after(border.first, border.count)];
            for (end, index) in border.ends.iter_mut().zip(beside) {
                let sample = samples.point(index);
                *end = if samples.gate_is_x[index] == 1.0 {
                    Point::new(sample.x, end.y)
                } else {
                    Point::new(end.x, sample.y)
                };
            }
        }
    }
}
