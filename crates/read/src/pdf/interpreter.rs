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
use super::optional::OptionalContent;
use super::record::Recorder;
use super::scene::Scene;
use crate::limits::Limits;

pub(super) fn read(page: &Page, limits: &Limits, warnings: &mut Vec<Warning>) -> Result<Scene> {
    let optional = OptionalContent::of(page.xref());
    let mut contents = vec![Content::of(page)?];
    contents.extend(annotation::contents(page, &optional, warnings)?);
    let findings = Audit::run(&contents, &optional)?;

    let unit = page.raw().get::<f64>("UserUnit").filter(|unit| *unit > 0.0).unwrap_or(1.0);
    let (width, height) = page.render_dimensions();
    let sheet = Rect::new(0.0, 0.0, width.into(), height.into()).scale_from_origin(unit);
    let to_sheet = Affine::scale(unit) * Affine::new(page.initial_transform(true).as_coeffs());
    let (fonts, cache) = (Arc::new(FontEvents::default()), InterpreterCache::new());
    let settings = fonts.settings();
    let mut recorder = Recorder::new(sheet, &optional, &findings, limits);
    for Content { operations, resources, opacity, blend_mode } in &contents {
        let mut context = Context::new(to_sheet, sheet, &cache, page.xref(), settings.clone());
        recorder.layer(*opacity, None, *blend_mode, |recorder| {
            interpret(TypedIter::new(operations), resources, &mut context, recorder);
        });
    }
    let scene = Scene::new(sheet, recorder.finish(warnings)?);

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
