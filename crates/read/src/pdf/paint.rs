//! Paints a scene a window at a time, so that only the finished page is ever held whole.

use std::sync::Arc;

use hayro_interpret::{BlendMode, FillRule, MaskType};
use inkcurve_core::memory::zeroed;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::Result;
use inkcurve_core::samples::{Canvas, Colour, Layout, luma};
use kurbo::{Affine, BezPath, Point, Rect, Shape, Vec2};
use vello_cpu::color::AlphaColor;
use vello_cpu::peniko::{Fill, ImageQuality, ImageSampler, Mix};
use vello_cpu::{ImageSource, Pixmap, RenderContext, Resources};

use super::grid::{Grid, SHEET_ROUNDING};
use super::resample::Resampled;
use super::scan::SLACK;
use super::scene::{Effect, Kind, Mark, Mask, Scene, Style, WHITE, rectangle, scales};
use super::work;
use super::work::WINDOW;

/// The share of a pixel, out of 255, that a shape must cover where edges are not smoothed.
const HALF: f64 = 127.0;

pub(super) fn page(scene: &Scene, grid: &Grid) -> Result<Raster> {
    work::check(scene, grid)?;
    let Grid { width, height, to_pixels, .. } = *grid;
    let mut canvas = Canvas::new(Layout::new(Colour::Rgb, 8), width, height)?;
    let mut band = zeroed(3 * width * WINDOW[1].min(height))?;
    // A scan that lies askew has corners beyond the sheet.
    let sheet = scene.sheet.inset(SHEET_ROUNDING).to_path(0.0);
    for top in (0..height).step_by(WINDOW[1]) {
        let rows = WINDOW[1].min(height - top);
        for left in (0..width).step_by(WINDOW[0]) {
            let columns = WINDOW[0].min(width - left);
            let window = Rect::from_origin_size((left as f64, top as f64), (columns as f64, rows as f64));
            let mut painter = Painter::new(window, WHITE, grid.is_bilevel);
            painter.clipped(&sheet, FillRule::NonZero, &scene.marks, to_pixels);
            let painted = painter.finish();
            for (row, painted) in band.chunks_exact_mut(3 * width).zip(painted.data().chunks_exact(columns)) {
                let row = row[3 * left..].as_chunks_mut().0.iter_mut();
                row.zip(painted).for_each(|(pixel, painted)| *pixel = [painted.r, painted.g, painted.b]);
            }
        }
        band.chunks_exact(3 * width).take(rows).try_for_each(|row| canvas.push(row))?;
    }
    canvas.finish()
}

struct Painter {
    context: RenderContext,
    /// In pixels of the grid.
    window: Rect,
    to_window: Affine,
    is_bilevel: bool,
}

impl Painter {
    fn new(window: Rect, [red, green, blue, alpha]: [u8; 4], is_bilevel: bool) -> Self {
        let mut context = RenderContext::new(window.width() as u16, window.height() as u16);
        context.set_paint(AlphaColor::from_rgba8(red, green, blue, alpha));
        context.fill_rect(&window.with_origin(Point::ZERO));
        Self { context, window, to_window: Affine::translate(-window.origin().to_vec2()), is_bilevel }
    }

    fn finish(mut self) -> Pixmap {
        let mut pixmap = Pixmap::new(self.context.width(), self.context.height());
        self.context.flush();
        self.context.render(&mut pixmap, &mut Resources::default());
        pixmap
    }

    fn marks(&mut self, marks: &[Mark], to_pixels: Affine) {
        // Images are moved onto whole pixels, and hairlines are widened.
        let reach = to_pixels.inverse().transform_rect_bbox(self.window.inset(2.0 * SLACK));
        for Mark { bounds, kind } in marks.iter().filter(|mark| mark.bounds.overlaps(reach)) {
            match kind {
                Kind::Path { path, transform, style, colour } => {
                    self.path(path, to_pixels * *transform, style, *colour)
                }
                Kind::Image(image) => {
                    let image = Resampled::new(image, to_pixels, self.is_bilevel);
                    self.sampled(image.bounds, |centre| image.at(centre));
                }
                Kind::Shading(shading) => {
                    let to_shading = shading.base_transform * to_pixels.inverse();
                    self.sampled(to_pixels.transform_rect_bbox(*bounds).expand(), |centre| {
                        let colour = AlphaColor::<vello_cpu::color::Srgb>::new(shading.sample(to_shading * centre));
                        colour.premultiply().to_rgba8().to_u8_array()
                    });
                }
                Kind::Tiles(tiles) => {
                    for shift in tiles.shifts_within(reach) {
                        self.marks(&tiles.cell, to_pixels.pre_translate(shift));
                    }
                }
                Kind::Group(Effect::Clip(path, rule), marks) => self.clipped(path, *rule, marks, to_pixels),
                Kind::Group(Effect::Layer { opacity, blend_mode, mask }, marks) => {
                    let mask = mask.as_ref().map(|mask| self.mask(mask, to_pixels));
                    let opacity = Some(opacity.clamp(0.0, 1.0));
                    self.context.push_layer(None, Some(mix(*blend_mode).into()), opacity, mask, None);
                    self.marks(marks, to_pixels);
                    self.context.pop_layer();
                }
            }
        }
    }

    fn path(&mut self, path: &BezPath, transform: Affine, style: &Style, [red, green, blue, alpha]: [u8; 4]) {
        self.context.set_paint(AlphaColor::from_rgba8(red, green, blue, alpha));
        self.context.set_transform(self.to_window * transform);
        match style {
            Style::Fill(rule) => {
                // A rule that is thinner than a pixel must not fall between two rows.
                let thickness = transform.transform_rect_bbox(path.control_box()).size().min_side().min(1.0);
                self.context.set_aliasing_threshold(self.is_bilevel.then_some((HALF * thickness) as u8));
                self.context.set_fill_rule(fill(*rule));
                self.context.fill_path(path);
            }
            Style::Stroke(stroke) => {
                // Viewers draw no line thinner than a pixel.
                let [across, down] = scales(transform);
                self.context.set_aliasing_threshold(self.is_bilevel.then_some(HALF as u8));
                let width = stroke.width.max(across.max(down).recip());
                self.context.set_stroke(kurbo::Stroke { width, ..(**stroke).clone() });
                self.context.stroke_path(path);
            }
        }
    }

    fn clipped(&mut self, path: &BezPath, rule: FillRule, marks: &[Mark], to_pixels: Affine) {
        // A smoothed edge would leave a seam between two rectangles that meet.
        let is_sharp = self.is_bilevel || rectangle(path).is_some();
        self.context.set_aliasing_threshold(is_sharp.then_some(HALF as u8));
        self.context.set_transform(self.to_window * to_pixels);
        self.context.set_fill_rule(fill(rule));
        self.context.push_clip_path(path);
        self.marks(marks, to_pixels);
        self.context.pop_clip();
    }

    /// Paints whole pixels with the premultiplied colour that a function gives for each centre.
    fn sampled(&mut self, bounds: Rect, colour_at: impl Fn(Point) -> [u8; 4]) {
        let area = bounds.intersect(self.window);
        if area.is_zero_area() || area.is_nan() {
            return;
        }
        let mut pixmap = Pixmap::new(area.width() as u16, area.height() as u16);
        let rows = pixmap.data_as_u8_slice_mut().as_chunks_mut().0.chunks_exact_mut(area.width() as usize);
        for (y, row) in (0u32..).zip(rows) {
            for (x, pixel) in (0u32..).zip(row) {
                *pixel = colour_at(area.origin() + Vec2::new(f64::from(x) + 0.5, f64::from(y) + 0.5));
            }
        }
        let sampler = ImageSampler { quality: ImageQuality::Low, ..ImageSampler::default() };
        self.context.set_paint(vello_cpu::Image { image: ImageSource::Pixmap(Arc::new(pixmap)), sampler });
        self.context.set_transform(self.to_window.pre_translate(area.origin().to_vec2()));
        self.context.fill_rect(&area.with_origin(Point::ZERO));
    }

    fn mask(&self, mask: &Mask, to_pixels: Affine) -> vello_cpu::Mask {
        let is_luma = mask.kind == MaskType::Luminosity;
        let mut painter = Self::new(self.window, if is_luma { mask.backdrop } else { [0; 4] }, self.is_bilevel);
        painter.marks(&mask.marks, to_pixels);
        let painted = painter.finish();
        let levels = painted.data().iter().map(|pixel| if is_luma { luma(pixel.r, pixel.g, pixel.b) } else { pixel.a });
        let alphas = levels.map(|level| mask.transfer[usize::from(level)]).collect();
        vello_cpu::Mask::from_parts(alphas, painted.width(), painted.height())
    }
}

fn fill(rule: FillRule) -> Fill {
    match rule {
        FillRule::NonZero => Fill::NonZero,
        FillRule::EvenOdd => Fill::EvenOdd,
    }
}

fn mix(mode: BlendMode) -> Mix {
    match mode {
        BlendMode::Normal => Mix::Normal,
        BlendMode::Multiply => Mix::Multiply,
        BlendMode::Screen => Mix::Screen,
        BlendMode::Overlay => Mix::Overlay,
        BlendMode::Darken => Mix::Darken,
        BlendMode::Lighten => Mix::Lighten,
        BlendMode::ColorDodge => Mix::ColorDodge,
        BlendMode::ColorBurn => Mix::ColorBurn,
        BlendMode::HardLight => Mix::HardLight,
        BlendMode::SoftLight => Mix::SoftLight,
        BlendMode::Difference => Mix::Difference,
        BlendMode::Exclusion => Mix::Exclusion,
        BlendMode::Hue => Mix::Hue,
        BlendMode::Saturation => Mix::Saturation,
        BlendMode::Color => Mix::Color,
        BlendMode::Luminosity => Mix::Luminosity,
    }
}
