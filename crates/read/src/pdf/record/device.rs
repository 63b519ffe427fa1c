//! The calls that the interpreter makes.

use std::rc::Rc;

use hayro_interpret::font::{Glyph, GlyphRun};
use hayro_interpret::{
    BlendMode, ClipPath, Device, DrawMode, DrawProps, FillRule, ImageDrawProps, MaskType, Paint, SoftMask,
};
use hayro_syntax::object::Dict;
use kurbo::{Affine, BezPath, Rect};

use super::{Recorder, SEGMENTS_PER_MARK};
use crate::pdf::image::{Image, UNIT_SQUARE};
use crate::pdf::scene::{BLACK, Effect, Kind, Mark, Mask, Style};

/// In the glyphs' units, of which an em has 1,000.
const SMALL_LETTER: Rect = Rect::new(0.0, 0.0, 500.0, 500.0);

impl<'pdf> Device<'pdf> for Recorder<'_> {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'pdf>, mode: &DrawMode) {
        self.path(path, &props, mode);
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'pdf>, props: DrawProps<'pdf>, mode: &DrawMode) {
        let mut outlines = BezPath::new();
        for glyph in run.glyphs() {
            if !self.is_drawing() || matches!(mode, DrawMode::Invisible) {
                return;
            }
            self.spend(SEGMENTS_PER_MARK);
            match &**glyph {
                Glyph::Outline(letter) => outlines.extend(glyph.transform() * letter.outline()),
                Glyph::Type3(letter) => {
                    let was_in_glyph = std::mem::replace(&mut self.is_in_glyph, true);
                    // The glyph's own content inherits the soft mask and the blend mode.
                    self.layer(1.0, None, BlendMode::Normal, |recorder| {
                        letter.interpret(recorder, props.transform, glyph.transform(), &props.paint);
                    });
                    self.is_in_glyph = was_in_glyph;
                }
            }
        }
        self.path(&outlines, &props, mode);
        // A stand-in font may have none of the glyphs. A clear mark lets the scene tell whether they would have shown.
        if outlines.is_empty() && self.findings.shows_absent_font {
            let letters = run.glyphs().iter().filter(|glyph| matches!(***glyph, Glyph::Outline(_)));
            let places = letters.map(|glyph| (props.transform * glyph.transform()).transform_rect_bbox(SMALL_LETTER));
            if let Some(bounds) = places.reduce(|a, b| a.union(b)).filter(|&bounds| self.shows(bounds)) {
                let style = Style::Fill(FillRule::NonZero);
                self.add(bounds, Kind::Path { path: outlines, transform: Affine::IDENTITY, style, colour: [0; 4] });
            }
        }
    }

    /// The interpreter has put the image's opacity, soft mask and blend mode in a group around it.
    fn draw_image(&mut self, image: hayro_interpret::Image<'pdf, '_>, props: ImageDrawProps<'pdf>) {
        let placement = props.transform * Affine::scale_non_uniform(image.width().into(), image.height().into());
        let bounds = placement.transform_rect_bbox(UNIT_SQUARE);
        let dict = match &image {
            hayro_interpret::Image::Stencil(stencil) => stencil.stream().dict(),
            hayro_interpret::Image::Raster(raster) => raster.stream().dict(),
        };
        if !self.shows(bounds) || !placement.determinant().is_normal() || !self.optional.shows_object(dict) {
            return;
        }
        let decoded = self.images.raster(&image).and_then(|raster| match &image {
            // Asking for the paint decodes the stencil again, at a byte a pixel, which a black scan can do without.
            hayro_interpret::Image::Stencil(stencil) if self.findings.has_colour || self.is_in_glyph => {
                Ok((raster, Some(self.images.paint(stencil)?)))
            }
            _ => Ok((raster, None)),
        });
        let (raster, paint) = match decoded {
            Ok(decoded) => decoded,
            Err(error) => return self.fail(error),
        };
        let is_glyph = self.is_in_glyph;
        let painted = |colour| Kind::Image(Image { raster, colour, placement, is_glyph });
        match paint {
            None => self.add(bounds, painted(BLACK)),
            Some(Paint::Color(colour)) => self.add(bounds, painted(colour.to_rgba().to_rgba8())),
            Some(Paint::Pattern(pattern)) => {
                let (marks, transfer) =
                    (vec![Mark { bounds, kind: painted(BLACK) }], std::array::from_fn(|at| at as u8));
                let mask = Some(Rc::new(Mask { marks, kind: MaskType::Alpha, backdrop: [0; 4], transfer }));
                let marks = self.nested(|recorder| recorder.pattern(&pattern, bounds, false));
                self.marks
                    .extend(Effect::Layer { opacity: 1.0, blend_mode: BlendMode::Normal, mask }.applied(marks, false));
            }
        }
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.begin(Effect::Clip(clip.path.clone(), clip.fill));
    }

    fn pop_clip(&mut self) {
        self.close();
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'pdf>>, blend_mode: BlendMode) {
        let mask = mask.map(|mask| self.mask(&mask));
        self.begin(Effect::Layer { opacity, blend_mode, mask });
    }

    fn pop_transparency_group(&mut self) {
        self.close();
    }

    fn begin_marked_content(&mut self, tag: &[u8], properties: Option<&Dict<'_>>) {
        let is_hidden = tag == b"OC" && properties.is_some_and(|owner| !self.optional.shows(owner));
        self.hidden.push(is_hidden || self.hidden.last() == Some(&true));
    }

    fn end_marked_content(&mut self) {
        self.hidden.pop();
    }
}
