//! One object's samples beside a mean: where the object lies, and whether it is a copy.

use inkcurve_core::drawing::GridPoint;
use inkcurve_core::vector::with_simd;
use kurbo::Vec2;
use nalgebra::Matrix2;

use super::feet::Feet;
use super::mean::{Loop, Mean, Sums, Vector, single};
use super::noise::Noise;
use super::shapes::{Shape, Shapes};
use crate::edges::sampling::Edge;

/// Gauss–Newton steps toward a copy's place. Its centroid is already within a few tenths of a pixel.
const STEPS: usize = 3;

/// Reuse allocates nothing once the buffers have grown.
#[derive(Default)]
pub(super) struct Copy {
    /// The number of objects with these pixels.
    pub count: f32,
    /// The outer one first.
    pub edges: Vec<Edge>,
    /// Pixels. How it differs from the mean that it was last aligned with.
    pub misfit: f32,
    /// Whether its samples lie within the tolerance of that mean.
    pub is_near: bool,
    /// For each edge: the origin of its samples from that of the outer edge's, and the mean's loop that it follows.
    origins: Vec<Vector>,
    loops: Vec<usize>,
    /// The mean's origin, in the outer edge's coordinates. At first it is the centroid.
    place: Vector,
    centroid: Vector,
    feet: Vec<Feet>,
}

impl Copy {
    pub fn sample(&mut self, shape: &Shape, shapes: &Shapes) {
        let contours = shapes.contours(shape);
        self.edges.resize_with(contours.len(), Edge::default);
        self.feet.resize_with(contours.len(), Feet::default);
        self.origins.clear();
        let mut origin = None;
        for (contour, edge) in contours.zip(&mut self.edges) {
            shapes.sampler.sample(&contour, edge);
            let [left, top] = *origin.get_or_insert(contour.start);
            self.origins.push(Vector::new((contour.start[0] - left) as f32, (contour.start[1] - top) as f32));
        }
        (self.count, self.centroid) = (shape.count(), shape.moments.centroid.into());
        self.place = self.centroid;
    }

    /// The mean of this copy alone, about its place.
    pub fn alone(&self) -> Option<Mean> {
        let through = |(edge, origin): (&Edge, &Vector)| {
            let targets = (0..edge.samples.len()).map(|index| single(edge.samples.target(index).to_vec2()));
            Loop::along(&Vec::from_iter(targets.map(|target| target + origin - self.place)))
        };
        Some(Mean { loops: self.edges.iter().zip(&self.origins).map(through).collect::<Option<_>>()? })
    }

    /// Aligns it with another mean than the last.
    pub fn align_afresh(&mut self, mean: &Mean, noise: &Noise) {
        self.place = self.centroid;
        self.align(mean, noise);
    }

    /// Finds its place and its misfit.
    pub fn align(&mut self, mean: &Mean, noise: &Noise) {
        self.misfit = f32::INFINITY;
        // Bars and modules are drawn along their pixels' sides, and one pixel more is another code.
        if self.edges[0].square_corners().is_some() || !self.match_loops(mean) {
            return;
        }
        with_simd!(simd => {
            for (index, feet) in self.feet.iter_mut().enumerate() {
                feet.find(simd, &self.edges[index].samples, self.origins[index] - self.place, &mean.loops[self.loops[index]]);
            }
            for _ in 0..STEPS {
                // The identity holds a straight stroke where nothing else would.
                let (mut stiffness, mut pull) = (Matrix2::identity(), Vector::zeros());
                for feet in &self.feet {
                    let own = feet.equations(simd, noise);
                    (stiffness, pull) = (stiffness + own.0, pull + own.1);
                }
                let shift = stiffness.try_inverse().map_or(Vector::zeros(), |inverse| inverse * pull);
                self.feet.iter_mut().for_each(|feet| feet.shift(shift));
                self.place += shift;
            }
            (self.misfit, self.is_near) = (0.0, true);
            for feet in &mut self.feet {
                self.misfit = self.misfit.max(feet.misfit(simd));
                self.is_near &= f64::from(feet.farthest(simd)) < self.edges[0].tolerance;
            }
        });
    }

    /// Whether each hole has a loop of its own as its nearest.
    fn match_loops(&mut self, mean: &Mean) -> bool {
        self.loops.clear();
        self.loops.push(0);
        for (Edge { samples, .. }, origin) in self.edges.iter().zip(&self.origins).skip(1) {
            let sum: Vec2 = (0..samples.len()).map(|index| samples.point(index).to_vec2()).sum();
            let centre = single(sum) / samples.len() as f32 + origin - self.place;
            let distance = |&own: &usize| (mean.loops[own].centre - centre).norm_squared().to_bits();
            match (1..mean.loops.len()).min_by_key(distance) {
                Some(nearest) if !self.loops.contains(&nearest) => self.loops.push(nearest),
                _ => return false,
            }
        }
        true
    }

    /// Each edge, with the mean's loop that it follows and the vertex there of each sample.
    pub fn parts(&self) -> impl Iterator<Item = (&Edge, usize, &[u32])> {
        (0..self.edges.len()).map(|index| (&self.edges[index], self.loops[index], &self.feet[index].vertices[..]))
    }

    /// `sums` has one for each loop of the mean.
    pub fn add_to(&self, sums: &mut [Sums], noise: &Noise) {
        with_simd!(simd => for (feet, &own) in self.feet.iter().zip(&self.loops) {
            feet.add_to(simd, &mut sums[own], self.count, noise);
        });
    }

    /// The mean's origin on the page, after a shift in the samples' units.
    pub fn place(&self, shift: Vec2) -> GridPoint {
        let (Edge { anchor, scale, .. }, [x, y]) = (&self.edges[0], [self.place.x, self.place.y].map(f64::from));
        [anchor[0] + ((x + shift.x) * scale.x).round() as i32, anchor[1] + ((y + shift.y) * scale.y).round() as i32]
    }
}
