//! Checks a page's content before it is interpreted.
//!
//! The interpreter cannot be stopped, and passes over whatever is missing or invalid without a word. A cover that it
//! passed over would lay bare what a viewer hides.

use hayro_interpret::Function;
use hayro_syntax::content::TypedIter;
use hayro_syntax::content::ops::TypedInstruction as Operation;
use hayro_syntax::object::{Dict, Name, Object, Stream, dict_or_stream};
use hayro_syntax::page::Resources;
use inkcurve_core::ReadError;
use inkcurve_core::read_error::{Result, damaged, unsupported};
use rustc_hash::FxHashSet;

use super::colour::Space;
use super::content::{Content, LONGEST_CONTENT, too_complex};
use super::filter::expanded;
use super::object::{entry, has_name, items};
use super::optional::OptionalContent;

/// Opening a stream takes about as long as reading this many bytes of it.
pub(super) const BYTES_PER_STREAM: usize = 128;
/// Bytes of text on a page, each of which may become an outline. A page of a newspaper has 50,000.
const LONGEST_TEXT: usize = 1 << 19;
/// Forms, patterns, masks and glyphs within each other. One that paints itself would never end.
pub(super) const DEEPEST_NESTING: usize = 24;
/// The modes of text are to fill, to stroke, both and neither. From this one on, the same four also clip.
const CLIPPING_TEXT: i64 = 4;
pub(super) const INVISIBLE_TEXT: i64 = 3;
/// Units of a pattern's own space. The interpreter paints nothing with a step that is no longer.
const SMALLEST_STEP: f32 = 1.0 / 256.0;
/// An operator that no content has. It is put at the end, to see whether the parser gets there.
pub(super) const END: &[u8] = b"inkcurve";
/// The starts of the names of the fonts that every viewer has, and of their usual equivalents.
const STANDARD_FONTS: [&str; 6] = ["Helvetica", "Arial", "Times", "Courier", "Symbol", "ZapfDingbats"];

/// What the page uses that the interpreter does not tell.
#[derive(Default)]
pub(super) struct Findings {
    pub has_transfer_function: bool,
    /// Something may be filled with another colour than black.
    pub has_colour: bool,
    /// Some marks blend only with the others of their transparency group.
    pub blends_in_isolation: bool,
    pub shows_text: bool,
    pub clips_by_text: bool,
    /// A font is not embedded.
    pub names_absent_font: bool,
    /// Visible text is set in a font that is neither embedded nor standard.
    pub shows_absent_font: bool,
}

#[derive(Clone, Copy, Default)]
struct TextState {
    mode: i64,
    is_absent: bool,
    is_type_3: bool,
}

pub(super) struct Audit<'page> {
    optional: &'page OptionalContent,
    findings: Findings,
    /// The patterns, graphics states and fonts that were checked already, by their text.
    seen: FxHashSet<Vec<u8>>,
    /// What the page has taken so far.
    bytes: usize,
    text: usize,
    blend_modes: usize,
    depth: usize,
}

fn invalid(part: &str) -> ReadError {
    damaged(format!("{part} is missing or invalid"))
}

impl<'page> Audit<'page> {
    pub fn run(contents: &[Content], optional: &'page OptionalContent) -> Result<Findings> {
        let (findings, seen) = Default::default();
        let mut audit = Self { optional, findings, seen, bytes: 0, text: 0, blend_modes: 0, depth: 0 };
        for content in contents {
            audit.operations(&content.operations, &content.resources, TextState::default())?;
        }
        Ok(audit.findings)
    }

    fn operations(&mut self, operations: &[u8], resources: &Resources, mut text: TextState) -> Result<()> {
        self.bytes += operations.len() + BYTES_PER_STREAM;
        if self.bytes > LONGEST_CONTENT || self.depth > DEEPEST_NESTING {
            return Err(too_complex());
        }
        let (ended, mut saved) = ([operations, b"\n", END].concat(), Vec::new());
        let mut operations = TypedIter::new(&ended);
        while let Some(operation) = operations.next() {
            self.findings.has_colour |= sets_colour(&operation);
            match operation {
                Operation::Fallback(operator) if **operator == *END => return Ok(()),
                Operation::SaveState(_) => saved.push(text),
                Operation::RestoreState(_) => text = saved.pop().unwrap_or(text),
                Operation::TextRenderingMode(mode) => text.mode = mode.0.as_i64(),
                Operation::TextFont(font) => self.font(resources.get_font(font.0), resources, &mut text)?,
                Operation::ShowText(show) => self.show(show.0.len(), text)?,
                Operation::NextLineAndShowText(show) => self.show(show.0.len(), text)?,
                Operation::ShowTextWithParameters(show) => self.show(show.2.len(), text)?,
                Operation::ShowTexts(show) => {
                    self.show(show.0.iter().filter_map(Object::into_string).map(|part| part.len()).sum(), text)?;
                }
                Operation::SetGraphicsState(name) => self.state(resources.get_ext_g_state(name.0), resources)?,
                Operation::NonStrokeColorNamed(colour) => self.pattern(colour.1, resources)?,
                Operation::StrokeColorNamed(colour) => self.pattern(colour.1, resources)?,
                Operation::Shading(name) => check_shading(resources.get_shading(name.0))?,
                Operation::InlineImage(image) => self.image(image.0, resources)?,
                Operation::XObject(name) => self.object(resources.get_x_object(name.0), resources, text)?,
                Operation::BeginMarkedContentWithProperties(mark) => {
                    let owner = mark.1.clone().into_name().and_then(|name| resources.properties.get(name));
                    self.layer(owner, true)?;
                }
                _ => {}
            }
        }
        Err(damaged("the page's content is invalid"))
    }

    fn stream(&mut self, stream: &Stream, outer: &Resources, text: TextState) -> Result<()> {
        let own = stream.dict().get::<Dict>("Resources").map(Resources::new);
        self.depth += 1;
        self.operations(&expanded(stream)?, own.as_ref().unwrap_or(outer), text)?;
        self.depth -= 1;
        Ok(())
    }

    fn object(&mut self, object: Option<Stream>, resources: &Resources, text: TextState) -> Result<()> {
        let object = object.ok_or_else(|| damaged("an image or form is missing"))?;
        match object.dict().get::<Name>("Subtype").as_deref() {
            Some(b"Image") => self.image(&object, resources),
            Some(b"Form") => self.form(&object, resources, text),
            // Only PostScript printers run it.
            Some(b"PS") => Ok(()),
            _ => Err(damaged("the page paints something that is neither image nor form")),
        }
    }

    fn form(&mut self, form: &Stream, resources: &Resources, text: TextState) -> Result<()> {
        self.layer(form.dict().get("OC"), false)?;
        if !self.optional.shows_object(form.dict()) {
            return Ok(());
        }
        form.dict().get::<[f32; 4]>("BBox").ok_or_else(|| invalid("the box of a form"))?;
        let before = self.blend_modes;
        self.stream(form, resources, text)?;
        let is_isolated = form.dict().get::<Dict>("Group").and_then(|group| group.get("I")) == Some(true);
        self.findings.blends_in_isolation |= is_isolated && self.blend_modes > before;
        Ok(())
    }

    fn image(&mut self, image: &Stream, resources: &Resources) -> Result<()> {
        let dict = image.dict();
        if [("Width", "W"), ("Height", "H")].iter().any(|(name, short)| entry::<u32>(dict, name, short) < Some(1)) {
            return Err(invalid("the size of an image"));
        }
        if let Some(name) = entry::<Name>(dict, "ColorSpace", "CS").filter(|name| Space::device(name).is_none()) {
            Space::read(resources.get_color_space(&name).ok_or_else(|| invalid("a colour space"))?)?;
        }
        self.layer(dict.get("OC"), true)
    }

    /// What the interpreter wrongly shows can be hidden again, but for a form. What it wrongly hides is lost.
    fn layer(&self, owner: Option<Dict>, can_hide: bool) -> Result<()> {
        match owner.map(|owner| (self.optional.shows(&owner), self.optional.interpreter_shows(&owner))) {
            Some((shows, is_run)) if shows != is_run && (shows || !can_hide) => {
                Err(unsupported("this rule for showing a PDF layer"))
            }
            _ => Ok(()),
        }
    }

    fn state(&mut self, state: Option<Dict>, resources: &Resources) -> Result<()> {
        let state = state.unwrap_or_default();
        let is_function = |key| state.get::<Object>(key).is_some_and(|value| !matches!(value, Object::Name(_)));
        self.findings.has_transfer_function |= is_function("TR") || is_function("TR2");
        self.findings.has_colour |= self.findings.has_transfer_function;
        self.blend_modes += usize::from(state.contains_key("BM") && !has_name(&state, "BM", "Normal"));
        let Some(mask) = state.get::<Dict>("SMask") else { return Ok(()) };
        let form = mask.get::<Stream>("G").ok_or_else(|| invalid("a soft mask"))?;
        let has_space = form.dict().get::<Dict>("Group").is_some_and(|group| group.contains_key("CS"));
        if !(has_name(&mask, "S", "Alpha") || has_name(&mask, "S", "Luminosity") && has_space) {
            return Err(invalid("the colour space of a soft mask"));
        }
        self.form(&form, resources, TextState::default())
    }

    fn pattern(&mut self, name: Option<&Name>, resources: &Resources) -> Result<()> {
        match name.map(|name| resources.get_pattern(name)) {
            None => Ok(()),
            Some(Some(Object::Dict(pattern))) => check_shading(pattern.get("Shading")),
            Some(Some(Object::Stream(cell))) => {
                let dict = cell.dict();
                let is_step = |step: f32| step.is_finite() && step.abs() > SMALLEST_STEP;
                let has_steps = ["XStep", "YStep"].iter().all(|key| dict.get(key).is_some_and(is_step));
                if !has_steps || dict.get::<[f32; 4]>("BBox").is_none() || dict.get::<u8>("PaintType").is_none() {
                    return Err(invalid("a pattern"));
                }
                let is_new = self.seen.insert([dict.data(), &cell.obj_id().obj_number.to_le_bytes()].concat());
                if is_new { self.stream(&cell, &Resources::new(Dict::empty()), TextState::default()) } else { Ok(()) }
            }
            Some(_) => Err(invalid("a pattern")),
        }
    }

    fn font(&mut self, font: Option<Dict>, resources: &Resources, text: &mut TextState) -> Result<()> {
        let font = font.unwrap_or_default();
        let descendant = items(font.get("DescendantFonts")).pop().and_then(Object::into_dict);
        let descriptor = descendant.as_ref().unwrap_or(&font).get::<Dict>("FontDescriptor").unwrap_or_default();
        text.is_type_3 = has_name(&font, "Subtype", "Type3");
        let is_embedded = ["FontFile", "FontFile2", "FontFile3"].iter().any(|key| descriptor.contains_key(key));
        let name = font.get::<Name>("BaseFont").filter(|_| descendant.is_none());
        let is_standard =
            name.is_some_and(|name| STANDARD_FONTS.iter().any(|start| name.starts_with(start.as_bytes())));
        self.findings.names_absent_font |= !is_embedded && !text.is_type_3;
        text.is_absent = !(is_embedded || text.is_type_3 || is_standard);
        if text.is_type_3 && self.seen.insert(font.data().to_vec()) {
            let (own, glyphs) = (font.get("Resources").map(Resources::new), font.get::<Dict>("CharProcs"));
            for glyph in glyphs.iter().flat_map(|glyphs| glyphs.keys().filter_map(|name| glyphs.get::<Stream>(name))) {
                self.stream(&glyph, own.as_ref().unwrap_or(resources), TextState::default())?;
            }
        }
        Ok(())
    }

    fn show(&mut self, length: usize, text: TextState) -> Result<()> {
        let (shows, clips) = (text.mode != INVISIBLE_TEXT, text.mode >= CLIPPING_TEXT);
        self.findings.shows_text |= shows;
        self.findings.shows_absent_font |= shows && text.is_absent;
        self.findings.clips_by_text |= clips;
        self.text += length;
        if clips && text.is_type_3 {
            return Err(unsupported("clipping a PDF page by text in a Type 3 font"));
        }
        if self.text > LONGEST_TEXT { Err(too_complex()) } else { Ok(()) }
    }
}

fn sets_colour(operation: &Operation) -> bool {
    match operation {
        Operation::NonStrokeColorDeviceGray(grey) => grey.0.as_f32() != 0.0,
        Operation::NonStrokeColorDeviceRgb(rgb) => [rgb.0, rgb.1, rgb.2].iter().any(|level| level.as_f32() != 0.0),
        Operation::NonStrokeColorCmyk(_) | Operation::ColorSpaceNonStroke(_) => true,
        Operation::NonStrokeColor(_) | Operation::NonStrokeColorNamed(_) => true,
        _ => false,
    }
}

fn check_shading(shading: Option<Object>) -> Result<()> {
    let (dict, _) = shading.as_ref().and_then(dict_or_stream).ok_or_else(|| invalid("a shading"))?;
    let functions = items(dict.get("Function"));
    let has_colours = !functions.is_empty() && functions.iter().all(|function| Function::new(function).is_some());
    match (dict.get::<u8>("ShadingType"), dict.get::<Object>("ColorSpace")) {
        // The interpreter would keep each point of the mesh in a hash table, of any size.
        (Some(4..=7), _) => Err(unsupported("a PDF mesh shading")),
        (Some(kind @ 1..=3), Some(space)) if has_colours && (kind == 1 || dict.contains_key("Coords")) => {
            Space::read(space).map(drop)
        }
        _ => Err(invalid("a shading")),
    }
}
