//! Grey pages whose ink is known, and the things that happen to paper.

// The unit tests, the tests of the library and the benchmark each use a part.
#![allow(dead_code)]

pub const INK: f32 = 40.0;
pub const PAPER: f32 = 225.0;
/// The side of a letter's square, in pixels.
const LETTER: f32 = 28.0;

/// A shape: the distance of a point from its outline, negative inside.
pub trait Shape: Fn(f32, f32) -> f32 {}
impl<F: Fn(f32, f32) -> f32> Shape for F {}

pub fn disc(centre: [f32; 2], radius: f32) -> impl Shape {
    move |x: f32, y: f32| (x - centre[0]).hypot(y - centre[1]) - radius
}

pub fn block([left, top, right, bottom]: [f32; 4]) -> impl Shape {
    move |x: f32, y: f32| (left - x).max(x - right).max(top - y).max(y - bottom)
}

/// Rings, crosses and hooks in the squares that fit into an area.
pub fn writing([left, top, right, bottom]: [f32; 4], stroke: f32) -> impl Shape {
    move |x: f32, y: f32| {
        let (column, row) = (((x - left) / LETTER).floor(), ((y - top) / LETTER).floor());
        if column.min(row) < 0.0 || left + (column + 1.0) * LETTER > right || top + (row + 1.0) * LETTER > bottom {
            return LETTER;
        }
        let shift = (0.37 * column + 0.61 * row).fract();
        let (u, v) = (x - left - (column + 0.5) * LETTER - shift, y - top - (row + 0.5) * LETTER + shift);
        let bar = |across: f32, along: f32| across.hypot((along.abs() - 8.0).max(0.0));
        let from_middle = match (column + 2.0 * row) as u32 % 3 {
            0 => (u.hypot(v) - 7.0).abs(),
            1 => bar(0.8 * u + 0.6 * v, 0.8 * v - 0.6 * u).min(bar(0.8 * u - 0.6 * v, 0.8 * v + 0.6 * u)),
            _ => bar(u + 5.0, v).min(bar(v - 7.0, u)),
        };
        from_middle - stroke / 2.0
    }
}

#[derive(Clone)]
pub struct Sheet {
    pub width: usize,
    pub height: usize,
    pub lumas: Vec<f32>,
    /// The pixels whose centre lies in ink.
    pub truth: Vec<bool>,
}

impl Sheet {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, height, lumas: vec![PAPER; width * height], truth: vec![false; width * height] }
    }

    fn centre(&self, index: usize) -> (f32, f32) {
        ((index % self.width) as f32 + 0.5, (index / self.width) as f32 + 0.5)
    }

    /// Multiplies the lumas.
    pub fn lit(mut self, light: impl Fn(f32, f32) -> f32) -> Self {
        for index in 0..self.lumas.len() {
            let (x, y) = self.centre(index);
            self.lumas[index] *= light(x, y);
        }
        self
    }

    /// Lets a share of the light through a shape that is not ink. Its edge is `softness` pixels wide.
    pub fn stained(self, shape: impl Shape, light: f32, softness: f32) -> Self {
        self.lit(|x, y| 1.0 - (1.0 - light) * (0.5 - shape(x, y) / softness).clamp(0.0, 1.0))
    }

    /// Adds ink of this luma.
    pub fn inked(mut self, shape: impl Shape, luma: f32) -> Self {
        for index in 0..self.truth.len() {
            let (x, y) = self.centre(index);
            self.truth[index] |= shape(x, y) < 0.0;
        }
        self.stained(shape, luma / PAPER, 1.0)
    }

    /// A scanner's blur, with a standard deviation of 0.7 pixels each time.
    pub fn blurred(mut self, times: usize) -> Self {
        for (step, length) in [(1, self.width), (self.width, self.height)].repeat(times) {
            let blend = |index: usize| {
                let place = index / step % length;
                let (before, after) = (index - step * place.min(1), index + step * (length - 1 - place).min(1));
                (self.lumas[before] + 2.0 * self.lumas[index] + self.lumas[after]) / 4.0
            };
            self.lumas = (0..self.lumas.len()).map(blend).collect();
        }
        self
    }

    /// Adds normal noise, which is blurred `coarseness` times to make a grain.
    pub fn noisy(mut self, deviation: f32, coarseness: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(7);
        let mut normal = || (-2.0 * (1.0 - random.f32()).ln()).sqrt() * (std::f32::consts::TAU * random.f32()).cos();
        let noise = Self { lumas: self.lumas.iter().map(|_| normal()).collect(), ..self.clone() }.blurred(coarseness);
        let variance = noise.lumas.iter().map(|&value| f64::from(value * value)).sum::<f64>() / self.lumas.len() as f64;
        let gain = deviation / variance.sqrt() as f32;
        self.lumas.iter_mut().zip(noise.lumas).for_each(|(luma, noise)| *luma += gain * noise);
        self
    }

    pub fn scanned(self) -> Self {
        self.blurred(1).noisy(4.0, 0)
    }

    pub fn negative(mut self) -> Self {
        self.lumas.iter_mut().for_each(|luma| *luma = 255.0 - *luma);
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.lumas.iter().map(|luma| luma.round() as u8).collect()
    }
}
