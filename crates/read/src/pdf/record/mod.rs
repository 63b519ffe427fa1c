//! The device that turns the interpreter's calls into marks.

mod device;
mod pattern;

use std::rc::Rc;

use hayro_interpret::{BlendMode, CacheKey, DrawMode, DrawProps, FillRule, Paint, SoftMask, StrokeProps};
use inkcurve_core::read_error::Result;
use inkcurve_core::{ReadError, Warning};
use kurbo::{Affine, BezPath, Rect, Shape, Stroke, StrokeOpts};
use rustc_hash::FxHashMap;

use super::audit::{DEEPEST_NESTING, Findings};
use super::content::too_complex;
use super::image::Decoder;
use super::optional::OptionalContent;
use super::scene::{Effect, Kind, Mark, Mask, Style, scales};
use crate::limits::Limits;

/// Segments and dashes in the paths of a page, which then take half a gigabyte.
const MOST_SEGMENTS: f64 = (1 << 23) as f64;
/// A mark takes about as much memory as this many segments.
const SEGMENTS_PER_MARK: f64 = 4.0;
/// Clips and transparency groups within each other. They are painted by recursion.
const DEEPEST_GROUP: usize = 256;
/// Points from the origin within which a stroke must lie, so that outlining it ends: 700 times the largest sheet.
const FARTHEST_STROKE: f64 = 1e7;
/// Points of width that a hairline is taken to have until the pixels are known: one pixel at 300 dpi.
const HAIRLINE: f64 = 0.24;

pub(super) struct Recorder<'page> {
    optional: &'page OptionalContent,
    findings: &'page Findings,
    images: Decoder<'page>,
    /// Marks outside it are left out: the sheet, or the cell of a pattern.
    region: Rect,
    /// Those of the innermost open group.
    marks: Vec<Mark>,
    /// The open groups, each with the marks that came before it.
    open: Vec<(Effect, Vec<Mark>)>,
    /// For each open sequence of marked content, whether it or one around it is hidden.
    hidden: Vec<bool>,
    masks: FxHashMap<u128, Rc<Mask>>,
    cells: FxHashMap<u128, Rc<[Mark]>>,
    is_in_glyph: bool,
    depth: usize,
    segments: f64,
    /// The interpreter cannot be stopped, so the first error waits here, and all later calls do nothing.
    failure: Option<ReadError>,
}

impl<'page> Recorder<'page> {
    pub fn new(
        sheet: Rect,
        optional: &'page OptionalContent,
        findings: &'page Findings,
        limits: &'page Limits,
    ) -> Self {
        Self {
            optional,
            findings,
            images: Decoder::new(limits, findings.has_transfer_function),
            region: sheet,
            marks: Vec::new(),
            open: Vec::new(),
            hidden: Vec::new(),
            masks: FxHashMap::default(),
            cells: FxHashMap::default(),
            is_in_glyph: false,
            depth: 0,
            segments: 0.0,
            failure: None,
        }
    }

    pub fn finish(self, warnings: &mut Vec<Warning>) -> Result<Vec<Mark>> {
        for warning in self.images.warnings {
            warnings.extend((!warnings.contains(&warning)).then_some(warning));
        }
        self.failure.map_or(Ok(self.marks), Err)
    }

    /// Adds what `draw` paints as one transparent layer.
    pub fn layer(
        &mut self,
        opacity: f32,
        mask: Option<&SoftMask>,
        blend_mode: BlendMode,
        draw: impl FnOnce(&mut Self),
    ) {
        let mask = mask.map(|mask| self.mask(mask));
        let marks = self.nested(draw);
        self.marks.extend(Effect::Layer { opacity, blend_mode, mask }.applied(marks, false));
    }

    /// The marks that `draw` paints, whatever it leaves open.
    fn nested(&mut self, draw: impl FnOnce(&mut Self)) -> Vec<Mark> {
        let (outer, groups, sequences) = (std::mem::take(&mut self.marks), self.open.len(), self.hidden.len());
        self.depth += 1;
        // A glyph or a pattern nests twice: once as paint and once as content.
        if self.depth > 2 * DEEPEST_NESTING {
            self.fail(too_complex());
        } else if self.failure.is_none() {
            draw(self);
        }
        self.depth -= 1;
        (groups..self.open.len()).for_each(|_| self.close());
        self.hidden.truncate(sequences);
        std::mem::replace(&mut self.marks, outer)
    }

    fn fail(&mut self, error: ReadError) {
        self.failure.get_or_insert(error);
    }

    fn spend(&mut self, segments: f64) {
        self.segments += segments;
        if self.segments > MOST_SEGMENTS || self.segments.is_nan() {
            self.fail(too_complex());
        }
    }

    fn is_drawing(&self) -> bool {
        self.failure.is_none() && self.hidden.last() != Some(&true)
    }

    fn shows(&self, bounds: Rect) -> bool {
        self.is_drawing() && bounds.is_finite() && !bounds.intersect(self.region).is_zero_area()
    }

    fn add(&mut self, bounds: Rect, kind: Kind) {
        self.spend(SEGMENTS_PER_MARK);
        self.marks.push(Mark { bounds, kind });
    }

    fn begin(&mut self, effect: Effect) {
        if self.open.len() >= DEEPEST_GROUP {
            self.fail(too_complex());
        }
        if self.failure.is_none() {
            self.open.push((effect, std::mem::take(&mut self.marks)));
        }
    }

    fn close(&mut self) {
        let Some((effect, outer)) = self.open.pop() else { return };
        let marks = std::mem::replace(&mut self.marks, outer);
        self.marks.extend(effect.applied(marks, self.findings.blends_in_isolation));
    }

    fn mask(&mut self, mask: &SoftMask) -> Rc<Mask> {
        if let Some(known) = self.masks.get(&mask.cache_key()) {
            return known.clone();
        }
        let mut transfer = std::array::from_fn(|level| level as u8);
        mask.transfer_function().inspect(|function| function.apply_to(&mut transfer));
        self.hidden.push(false);
        let marks = self.nested(|recorder| mask.interpret(recorder));
        self.hidden.pop();
        let backdrop = mask.background_color().to_rgba().to_rgba8();
        let recorded = Rc::new(Mask { marks, kind: mask.mask_type(), backdrop, transfer });
        self.masks.insert(mask.cache_key(), recorded.clone());
        recorded
    }

    fn path(&mut self, path: &BezPath, props: &DrawProps, mode: &DrawMode) {
        match mode {
            DrawMode::Fill(rule) => self.paint_path(path, props, Style::Fill(*rule)),
            DrawMode::Stroke(pen) => self.paint_path(path, props, Style::Stroke(stroke(pen).into())),
            DrawMode::FillAndStroke(rule, pen) => {
                self.paint_path(path, props, Style::Fill(*rule));
                self.paint_path(path, props, Style::Stroke(stroke(pen).into()));
            }
            DrawMode::Invisible => {}
        }
    }

    fn paint_path(&mut self, path: &BezPath, props: &DrawProps, style: Style) {
        let transform = props.transform;
        let Some(bounds) = self.bounds(path, transform, &style) else { return };
        self.layer(1.0, props.soft_mask.as_ref(), props.blend_mode, |recorder| match &props.paint {
            Paint::Color(colour) => match colour.to_rgba().to_rgba8() {
                [.., 0] => {}
                colour => recorder.add(bounds, Kind::Path { path: path.clone(), transform, style, colour }),
            },
            Paint::Pattern(pattern) => {
                let is_stroke = matches!(style, Style::Stroke(_));
                let marks = recorder.nested(|recorder| recorder.pattern(pattern, bounds, is_stroke));
                recorder.marks.extend(outline(path, transform, style).applied(marks, false));
            }
        });
    }

    /// The bounds of a path, if it shows. Its segments are then counted.
    fn bounds(&mut self, path: &BezPath, transform: Affine, style: &Style) -> Option<Rect> {
        let (mut bounds, mut dashes) = (path.control_box(), 0.0);
        if let Style::Stroke(stroke) = style {
            let corner = if stroke.join == kurbo::Join::Miter { stroke.miter_limit } else { 1.0 };
            bounds = bounds.inset(stroke.width / 2.0 * corner.max(std::f64::consts::SQRT_2));
            if !stroke.dash_pattern.is_empty() {
                let length =
                    path.segments().map(|segment| segment.bounding_box().size()).map(|size| size.width + size.height);
                let dash = stroke.dash_pattern.iter().sum::<f64>() / stroke.dash_pattern.len() as f64;
                dashes = (length.sum::<f64>() + stroke.dash_offset.abs()) / dash;
            }
        }
        bounds = transform.transform_rect_bbox(bounds);
        if let Style::Stroke(_) = style {
            bounds = bounds.inset(HAIRLINE);
            if self.shows(bounds) && !Rect::ZERO.inset(FARTHEST_STROKE).contains_rect(bounds) {
                self.fail(too_complex());
            }
        }
        if path.is_empty() || !self.shows(bounds) || !transform.determinant().is_normal() {
            return None;
        }
        self.spend(path.elements().len() as f64 + dashes);
        Some(bounds)
    }
}

fn stroke(pen: &StrokeProps) -> Stroke {
    Stroke::new(pen.line_width.abs().into())
        .with_caps(pen.line_cap)
        .with_join(pen.line_join)
        .with_miter_limit(pen.miter_limit.into())
        .with_dashes(pen.dash_offset.into(), pen.dash_array.iter().map(|&length| f64::from(length.abs())))
}

/// The clip to what a path paints.
fn outline(path: &BezPath, transform: Affine, style: Style) -> Effect {
    match style {
        Style::Fill(rule) => Effect::Clip(transform * path, rule),
        Style::Stroke(mut stroke) => {
            let [across, down] = scales(transform);
            let hairline = HAIRLINE / across.max(down);
            stroke.width = stroke.width.max(hairline);
            let outline = kurbo::stroke(path, &stroke, &StrokeOpts::default(), hairline / 10.0);
            Effect::Clip(transform * outline, FillRule::NonZero)
        }
    }
}
