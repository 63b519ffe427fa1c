//! A picture of a trace over its source pixels.

use std::io::{self, Write};

use image::{Rgb, RgbImage};
use imageproc::drawing::{draw_filled_circle_mut, draw_filled_rect_mut};
use imageproc::pixelops::interpolate;
use inkcurve_core::drawing::ToKurbo;
use inkcurve_core::parts::Parts;
use inkcurve_core::{Drawing, Page};
use kurbo::{Affine, PathEl, Point, Rect, Shape};
use rayon::prelude::*;

use crate::flatten::nodes;
use crate::layout::Layout;
use crate::{Options, PRODUCER, all_paths};

const OUTLINE: Rgb<u8> = Rgb([0, 70, 220]);
const STROKE: Rgb<u8> = Rgb([170, 0, 200]);
const NODE: Rgb<u8> = Rgb([0, 150, 60]);
const CORNER: Rgb<u8> = Rgb([230, 20, 20]);
/// The level at which black is shown: light enough for the marks to stand out on it.
const FADED_BLACK: f64 = 165.0;

/// Pixels of the picture at most, which keeps it to 120 MB in memory and within what viewers open.
const MAX_PIXELS: f64 = 40e6;
/// Pixels. A small image is enlarged until its longer side is this long.
const WANTED_SIDE: f64 = 1200.0;
/// At the lesser zoom a quarter of a pixel shows; past the greater, nothing more does.
const ZOOMS: [f64; 2] = [4.0, 48.0];
/// Pixels of the picture by which a drawn outline may leave the curve.
const FLATNESS: f64 = 0.05;
/// Pixels of the image shown around the ink of a cropped preview.
const CROP_MARGIN: f64 = 2.0;

/// Writes a PNG of a drawing over the page that it was traced from: outlines in blue, strokes in purple,
/// smooth nodes and ends as green dots and corners as red squares.
///
/// The page is enlarged by a whole factor, or reduced if it has more than 40 million pixels.
/// Of the options, only [`crop`](Options#structfield.crop) applies.
pub fn write_preview(page: &Page, drawing: &Drawing, options: &Options, writer: impl Write) -> io::Result<()> {
    if (page.width(), page.height()) != (drawing.width(), drawing.height()) {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "the drawing was not traced from a page of this size"));
    }
    let whole = Rect::new(0.0, 0.0, page.width().into(), page.height().into());
    // A drawing that was turned is shown as it lies on the scan.
    let shown = Layout::new(drawing, &Options::default().crop(options.crop)).view;
    let shown = drawing.from_scan().inverse().transform_rect_bbox(shown);
    let view = Some(shown.inflate(CROP_MARGIN, CROP_MARGIN).expand().intersect(whole)).filter(|view| view.area() > 0.0);
    let view = view.unwrap_or(whole);
    let scale = Scale::for_view(view);
    let mut picture = backdrop(page, view, scale);
    draw(&mut picture, drawing, view, scale.zoom());

    let mut encoder = png::Encoder::new(writer, picture.width(), picture.height());
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    encoder.add_text_chunk("Software".to_owned(), PRODUCER.to_owned()).map_err(system_error)?;
    let mut png = encoder.write_header().map_err(system_error)?;
    png.write_image_data(&picture).and_then(|()| png.finish()).map_err(system_error)
}

fn system_error(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(cause) => cause,
        other => io::Error::other(other),
    }
}

/// A ratio of the picture's pixels to the image's, of which one side is 1.
#[derive(Clone, Copy)]
struct Scale {
    picture: usize,
    image: usize,
}

impl Scale {
    fn for_view(view: Rect) -> Self {
        let wanted = (WANTED_SIDE / view.size().max_side()).ceil().clamp(ZOOMS[0], ZOOMS[1]);
        let zoom = wanted.min((MAX_PIXELS / view.area()).sqrt());
        Self { picture: (zoom as usize).max(1), image: zoom.recip().ceil() as usize }
    }

    fn zoom(self) -> f64 {
        self.picture as f64 / self.image as f64
    }
}

/// The source pixels, faded.
fn backdrop(page: &Page, view: Rect, scale: Scale) -> RgbImage {
    let luma = |x: usize, y: usize| page.luma(x as u32, y as u32).unwrap_or(u8::MAX);
    let [width, height] =
        [view.width(), view.height()].map(|side| (side as usize * scale.picture).div_ceil(scale.image));
    let covered = |index: usize, origin: f64| {
        let first = origin as usize + index * scale.image;
        first..first + scale.image
    };
    let mut picture = RgbImage::new(width as u32, height as u32);
    picture.par_chunks_mut(3 * width).enumerate().for_each(|(row, bytes)| {
        for (column, pixels) in bytes.chunks_mut(3 * scale.picture).enumerate() {
            let row_sum = |y| covered(column, view.x0).map(|x| f64::from(luma(x, y))).sum::<f64>();
            let mean = covered(row / scale.picture, view.y0).map(row_sum).sum::<f64>() / scale.image.pow(2) as f64;
            pixels.fill((FADED_BLACK + mean * (1.0 - FADED_BLACK / 255.0)).round() as u8);
        }
    });
    picture
}

fn draw(picture: &mut RgbImage, drawing: &Drawing, view: Rect, zoom: f64) {
    let map = Affine::scale(zoom) * Affine::translate(-view.origin().to_vec2()) * drawing.from_scan().inverse();
    let mut pen = Point::ZERO;
    let outlines = drawing.paths().map(|path| (path, OUTLINE));
    for (path, colour) in outlines.chain(drawing.strokes().iter().map(|stroke| (stroke.path(), STROKE))) {
        for segment in path.segments() {
            kurbo::flatten((map * segment.to_kurbo()).path_elements(FLATNESS), FLATNESS, |element| match element {
                PathEl::MoveTo(point) => pen = point,
                PathEl::LineTo(point) => draw_line(picture, std::mem::replace(&mut pen, point), point, colour),
                _ => {}
            });
        }
    }

    // Marks stay smaller than the strokes of small print, which are two or three of the image's pixels wide.
    let radius = ((zoom / 2.0) as i32).clamp(1, 3);
    for path in all_paths(drawing) {
        for (index, node) in nodes(path).into_iter().enumerate() {
            let at = map * node;
            let (x, y) = (at.x as i32, at.y as i32);
            if path.parts().nodes.get(index).is_some_and(|node| node.corner) {
                let side = 2 * radius as u32 + 1;
                let square = imageproc::rect::Rect::at(x - radius, y - radius).of_size(side, side);
                draw_filled_rect_mut(picture, square, CORNER);
            } else {
                draw_filled_circle_mut(picture, (x, y), radius, NODE);
            }
        }
    }
}

/// An anti-aliased line. Those of imageproc end on whole pixels, which puts waves into a smooth curve.
fn draw_line(picture: &mut RgbImage, from: Point, to: Point, colour: Rgb<u8>) {
    let is_steep = (to.y - from.y).abs() > (to.x - from.x).abs();
    let [from, to] = [from, to].map(|point| if is_steep { [point.y, point.x] } else { [point.x, point.y] });
    let [first, last] = [from[0].min(to[0]), from[0].max(to[0])].map(|end| (end - 0.5).ceil() as i64);
    for along in first..last {
        let across = from[1] + (along as f64 + 0.5 - from[0]) * (to[1] - from[1]) / (to[0] - from[0]) - 0.5;
        for beside in [across.floor(), across.floor() + 1.0] {
            let (x, y) = if is_steep { (beside as i64, along) } else { (along, beside as i64) };
            if let (Ok(x), Ok(y)) = (x.try_into(), y.try_into())
                && let Some(pixel) = picture.get_pixel_mut_checked(x, y)
            {
                // The root keeps a line that is shared between two pixels from looking paler.
                let share = (1.0 - (across - beside).abs()).sqrt() as f32;
                *pixel = interpolate(colour, *pixel, share);
            }
        }
    }
}
