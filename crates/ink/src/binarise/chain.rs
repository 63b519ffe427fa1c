//! Sums over edge pixels that hang together.

use std::ops::Add;

use inkcurve_core::grey::Grey;

use super::edges::Edge;

/// The share of a page's width or height, at either side, in which the edges of other leaves can lie.
const MARGIN: f32 = 0.2;

#[derive(Clone, Copy)]
pub(super) struct Chain {
    /// In pixels.
    pub length: f64,
    /// The number of strong pixels.
    pub strong: f64,
    pub slope: f64,
    pub contrast: f64,
    ground: f64,
    /// The least and the greatest column and row.
    bounds: [[u32; 2]; 2],
}

impl Chain {
    pub const EMPTY: Self =
        Self { length: 0.0, strong: 0.0, slope: 0.0, contrast: 0.0, ground: 0.0, bounds: [[u32::MAX, 0]; 2] };

    /// One pixel of a whitened page. `luma` is what it had before.
    pub fn pixel(edge: Edge, y: usize, luma: u8, is_strong: bool) -> Self {
        Self {
            length: 1.0,
            strong: is_strong.into(),
            slope: edge.slope.into(),
            contrast: edge.contrast().into(),
            ground: 255.0 * f64::from(luma) / f64::from(edge.luma.max(1)),
            bounds: [[edge.x; 2], [y as u32; 2]],
        }
    }

    pub fn mean_slope(&self) -> f32 {
        (self.slope / self.length.max(1.0)) as f32
    }

    pub fn mean_contrast(&self) -> f32 {
        (self.contrast / self.length.max(1.0)) as f32
    }

    /// The mean luma of the paper under it.
    pub fn ground(&self) -> f32 {
        (self.ground / self.length.max(1.0)) as f32
    }

    /// Its slope as a share of its contrast.
    pub fn sharpness(&self) -> f32 {
        (self.slope / self.contrast.max(1.0)) as f32
    }

    /// How many times longer than wide it is along a margin that it lies in, or else 0.
    pub fn stretch_along_margin(&self, page: &Grey, least_width: f32) -> f32 {
        let [columns, rows] = self.bounds.map(|bounds| bounds.map(|bound| bound as f32));
        let stretch = |[low, high]: [f32; 2], [start, end]: [f32; 2], side: usize| {
            let in_margin = high < MARGIN * side as f32 || low > (1.0 - MARGIN) * side as f32;
            if in_margin { (end - start) / least_width.max(high - low) } else { 0.0 }
        };
        stretch(columns, rows, page.width).max(stretch(rows, columns, page.height))
    }
}

impl Add for Chain {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let join = |[low, high]: [u32; 2], [start, end]: [u32; 2]| [low.min(start), high.max(end)];
        Self {
            length: self.length + other.length,
            strong: self.strong + other.strong,
            slope: self.slope + other.slope,
            contrast: self.contrast + other.contrast,
            ground: self.ground + other.ground,
            bounds: [0, 1].map(|axis| join(self.bounds[axis], other.bounds[axis])),
        }
    }
}
