//! The objects that may be copies. On a 1-bit page, those with the very same pixels are one shape.

use rustc_hash::FxHashMap;

use super::signature::{Moments, Sides};
use crate::checking::verify::Checked;
use crate::edges::contour::{Contour, Contours, Step};
use crate::edges::sampling::Sampler;
use crate::fitting::cost::TIP_ALLOWANCE;

/// Samples of an outer contour. A smaller object is a dot, and a larger one shows its shape by itself.
const SIZES: std::ops::Range<usize> = 16..1000;
/// Pixels, on wholly rough stairs. Noise breaks thinner strokes at random, and leaves too little to tell letters by.
const NARROWEST: f64 = 1.8;
/// Holes are matched each against each, so their number is bounded. A dense Chinese character has a dozen.
const MOST_HOLES: usize = 24;

pub(super) struct Shapes<'a> {
    pub all: Vec<Shape>,
    contours: &'a Contours,
    pub sampler: &'a Sampler<'a>,
    /// The contours, object by object, and where each object's start.
    order: Vec<u32>,
    starts: Vec<u32>,
}

pub(super) struct Shape {
    object: u32,
    /// The later objects with the same pixels.
    repeats: Vec<u32>,
    pub moments: Moments,
}

impl Shape {
    /// The number of its objects.
    pub fn count(&self) -> f32 {
        (1 + self.repeats.len()) as f32
    }
}

impl<'a> Shapes<'a> {
    pub fn of(contours: &'a Contours, sampler: &'a Sampler<'a>) -> Self {
        let mut starts = vec![0; contours.object_count() + 2];
        contours.iter().for_each(|contour| starts[contour.object + 2] += 1);
        (1..starts.len()).for_each(|object| starts[object] += starts[object - 1]);
        let mut order = vec![0; contours.len()];
        for (index, contour) in (0..).zip(contours.iter()) {
            order[starts[contour.object + 1] as usize] = index;
            starts[contour.object + 1] += 1;
        }
        let mut shapes = Self { all: Vec::new(), contours, sampler, order, starts };
        shapes.all = shapes.distinct();
        shapes
    }

    fn distinct(&self) -> Vec<Shape> {
        let (mut all, mut seen, mut sides) = (Vec::<Shape>::new(), FxHashMap::default(), Sides::default());
        let narrowest = NARROWEST * f64::from(self.sampler.model.stairs * self.sampler.model.roughness);
        for object in 0..self.contours.object_count() as u32 {
            let (outer, holes) = (self.contours.get(self.indices(object)[0] as usize), self.indices(object).len() - 1);
            let is_fit = SIZES.contains(&outer.steps.len()) && holes <= MOST_HOLES && outer.stroke_width() >= narrowest;
            if !is_fit || self.is_near_border(&outer) {
                continue;
            }
            let moments = sides.read(self.outline(object)).moments();
            let key = [moments.centroid, moments.spread].map(|pair| pair.map(f32::to_bits));
            let first = self.sampler.depends_on_steps_alone().then(|| *seen.entry(key).or_insert(all.len()));
            match first.and_then(|first| all.get_mut(first)) {
                Some(shape) if self.pixels(shape.object).eq(self.pixels(object)) => shape.repeats.push(object),
                _ => all.push(Shape { object, repeats: Vec::new(), moments }),
            }
        }
        all
    }

    /// An object's contours, apart from its place.
    fn pixels(&self, object: u32) -> impl Iterator<Item = ([i32; 2], &[Step])> {
        let [left, top] = self.contours.get(self.indices(object)[0] as usize).start;
        self.outline(object).map(move |own| ([own.start[0] - left, own.start[1] - top], own.steps))
    }

    /// Whether the page's border may have a say in a path.
    fn is_near_border(&self, outer: &Contour) -> bool {
        let is_near = |corner: [i32; 2], reach: f64| {
            let reach = reach + self.sampler.tolerance + TIP_ALLOWANCE;
            (0..2).any(|axis| f64::from(corner[axis].min(self.sampler.frame.pixels[axis] - corner[axis])) <= reach)
        };
        is_near(outer.start, outer.steps.len() as f64 / 2.0) && outer.walk().any(|(corner, _)| is_near(corner, 0.5))
    }

    fn indices(&self, object: u32) -> &[u32] {
        &self.order[self.starts[object as usize] as usize..self.starts[object as usize + 1] as usize]
    }

    fn outline(&self, object: u32) -> impl ExactSizeIterator<Item = Contour<'a>> + Clone {
        self.indices(object).iter().map(|&index| self.contours.get(index as usize))
    }

    /// The outer contour of a shape's first object, and then its holes.
    pub fn contours(&self, shape: &Shape) -> impl ExactSizeIterator<Item = Contour<'a>> + Clone {
        self.outline(shape.object)
    }

    /// Pixels. Twice its area over the length of its contours.
    pub fn stroke_width(&self, shape: &Shape) -> f64 {
        let length: usize = self.contours(shape).map(|contour| contour.steps.len()).sum();
        2.0 * self.contours(shape).map(|contour| contour.area).sum::<i64>() as f64 / length as f64
    }

    /// Gives each object of a shape the paths of its first, and adds those to `all` with their contours.
    pub fn repeat(&self, shape: &Shape, paths: Vec<Checked>, all: &mut Vec<(u32, Checked)>) {
        let anchor = |object| self.sampler.frame.anchor(self.contours.get(self.indices(object)[0] as usize).start);
        for &object in &shape.repeats {
            let (here, there) = (anchor(object), anchor(shape.object));
            let moved = paths.iter().map(|path| path.moved([here[0] - there[0], here[1] - there[1]]));
            all.extend(self.indices(object).iter().copied().zip(moved));
        }
        all.extend(self.indices(shape.object).iter().copied().zip(paths));
    }
}
