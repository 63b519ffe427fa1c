//! Colour pictures, as three grey sheets.

// The tests and the benchmark each use a part.
#![allow(dead_code)]

use image::RgbImage;
use image::codecs::jpeg::JpegEncoder;
use inkcurve_read::{Document, Limits, Page};

use crate::sheet::{Shape, Sheet};

pub type Rgb = [u8; 3];

pub const WHITE: Rgb = [255; 3];
pub const BLACK: Rgb = [0; 3];
pub const ORANGE: Rgb = [245, 130, 32];
pub const NAVY: Rgb = [16, 32, 80];

#[derive(Clone)]
pub struct Picture([Sheet; 3]);

impl Picture {
    pub fn new(width: usize, height: usize, paper: Rgb) -> Self {
        Self(paper.map(|level| Sheet { lumas: vec![level.into(); width * height], ..Sheet::new(width, height) }))
    }

    /// Lays an opaque colour over a shape, whose edge is `softness` pixels wide.
    pub fn shaded(mut self, shape: impl Shape, colour: Rgb, softness: f32) -> Self {
        let width = self.0[0].width;
        for index in 0..self.0[0].lumas.len() {
            let distance = shape((index % width) as f32 + 0.5, (index / width) as f32 + 0.5);
            let cover = (0.5 - distance / softness).clamp(0.0, 1.0);
            for (sheet, level) in self.0.iter_mut().zip(colour) {
                sheet.lumas[index] += cover * (f32::from(level) - sheet.lumas[index]);
            }
        }
        self
    }

    pub fn painted(self, shape: impl Shape, colour: Rgb) -> Self {
        self.shaded(shape, colour, 1.0)
    }

    pub fn scanned(self) -> Self {
        Self(self.0.map(|sheet| sheet.blurred(1).noisy(2.0, 0)))
    }

    /// In light that falls by a third from left to right.
    pub fn photographed(self) -> Self {
        let width = self.0[0].width as f32;
        Self(self.0.map(|sheet| sheet.blurred(2).lit(|x, _| 0.92 - 0.3 * x / width).noisy(3.0, 0)))
    }

    pub fn image(&self) -> RgbImage {
        let (width, planes) = (self.0[0].width as u32, self.0.each_ref().map(Sheet::bytes));
        let pixel = |x, y| planes.each_ref().map(|plane| plane[(y * width + x) as usize]).into();
        RgbImage::from_fn(width, self.0[0].height as u32, pixel)
    }

    pub fn page(&self) -> Page {
        let image = self.image();
        Page::from_rgb(image.width(), image.height(), &image).unwrap()
    }

    pub fn compressed(&self) -> Page {
        Document::from_bytes(jpeg(&self.image()), &Limits::default()).unwrap().page(0).unwrap()
    }
}

pub fn jpeg(image: &RgbImage) -> Vec<u8> {
    let mut file = Vec::new();
    JpegEncoder::new_with_quality(&mut file, 85).encode_image(image).unwrap();
    file
}

/// Lines 1.5 pixels wide, tilted a little.
pub fn rules(pitch: f32) -> impl Shape {
    move |x: f32, y: f32| ((y + 0.01 * x) % pitch - pitch / 2.0).abs() - 0.75
}
