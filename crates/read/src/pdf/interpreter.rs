//! Runs a page's content and its annotations through the interpreter.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use hayro_interpret::{Context, InterpreterCache, InterpreterSettings, InterpreterWarning, interpret};
use hayro_syntax::content::TypedIter;
use hayro_syntax::page::Page;
use inkcurve_core::Warning;
use inkcurve_core::read_error::{Result, damaged};
use kurbo::{Affine, Rect};

use super::annotation;
use super::audit::Audit;
use super::content::Content;
use super::keep::Keep;
use super::optional::OptionalContent;
use super::record::Recorder;
use super::scene::Scene;
use super::text::TextLayer;
use crate::limits::Limits;

/// What a page paints, less what is kept of it. None keeps nothing.
pub(super) fn read(page: &Page, keep: Option<Keep>, limits: &Limits, warnings: &mut Vec<Warning>) -> Result<Scene> {
    let optional = OptionalContent::of(page.xref());
    let mut contents = vec![Content::of(page)?];
    let mut has_kept_text = false;
    if keep == Some(Keep::Look) {
        let text = TextLayer::of(&contents[0].operations, page.resources(), false)?;
        has_kept_text = text.shows && text.traced < contents[0].operations.len();
        contents[0].operations.truncate(text.traced);
    }
    let keeps_size = keep >= Some(Keep::Size);
    if !keeps_size {
        contents.extend(annotation::contents(page, &optional, warnings)?);
    }
    let findings = Audit::run(&contents, &optional)?;

    let (sheet, to_sheet) = sheet(page, keeps_size);
    let (fonts, cache) = (Arc::new(FontEvents::default()), InterpreterCache::new());
    let settings = fonts.settings();
    let mut recorder = Recorder::new(sheet, &optional, &findings, limits);
    for Content { operations, resources, opacity, blend_mode } in &contents {
        let mut context = Context::new(to_sheet, sheet, &cache, page.xref(), settings.clone());
        recorder.layer(*opacity, None, *blend_mode, |recorder| {
            interpret(TypedIter::new(operations), resources, &mut context, recorder);
        });
    }
    let scene = Scene { has_kept_text, ..Scene::new(sheet, to_sheet, recorder.finish(warnings)?) };

    if fonts.failed.load(Relaxed) && findings.clips_by_text {
        return Err(damaged("the page is clipped by text whose font cannot be read"));
    }
    // A stand-in that was asked for although every font is embedded replaces a damaged font.
    let has_stand_in = findings.shows_absent_font || fonts.replaced.load(Relaxed) && !findings.names_absent_font;
    if has_stand_in && scene.has_vectors() || fonts.failed.load(Relaxed) && findings.shows_text {
        warnings.push(Warning::MissingFont);
    }
    Ok(scene)
}

/// The upright sheet in points, and the map to it from the page's own space. With `is_whole` it is not cropped.
fn sheet(page: &Page, is_whole: bool) -> (Rect, Affine) {
    let unit = page.raw().get::<f64>("UserUnit").filter(|unit| *unit > 0.0).unwrap_or(1.0);
    let (width, height) = page.render_dimensions();
    let mut sheet = Rect::new(0.0, 0.0, width.into(), height.into());
    let mut to_sheet = Affine::new(page.initial_transform(true).as_coeffs());
    let [media, shown] =
        [page.media_box(), page.intersected_crop_box()].map(|own| Rect::new(own.x0, own.y0, own.x1, own.y1));
    // Viewers ignore a crop that leaves nothing, where the parser assumes A4.
    if (is_whole || shown.is_zero_area()) && !media.is_zero_area() {
        let whole = to_sheet.transform_rect_bbox(media);
        (sheet, to_sheet) = (whole.with_origin((0.0, 0.0)), to_sheet.then_translate(-whole.origin().to_vec2()));
    }
    (sheet.scale_from_origin(unit), Affine::scale(unit) * to_sheet)
}

/// What the interpreter reports while it loads fonts.
#[derive(Default)]
struct FontEvents {
    /// It has asked for one of the built-in fonts.
    replaced: AtomicBool,
    failed: AtomicBool,
}

impl FontEvents {
    fn settings(self: &Arc<Self>) -> InterpreterSettings {
        let defaults = InterpreterSettings::default();
        let (built_in, on_query, on_warning) = (defaults.font_resolver.clone(), self.clone(), self.clone());
        InterpreterSettings {
            font_resolver: Arc::new(move |query| {
                on_query.replaced.store(true, Relaxed);
                built_in(query)
            }),
            warning_sink: Arc::new(move |warning| {
                on_warning.failed.fetch_or(matches!(warning, InterpreterWarning::UnsupportedFont), Relaxed);
            }),
            ..defaults
        }
    }
}
