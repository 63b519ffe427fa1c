//! Reads a PDF page's content for the images that it paints, and counts whatever else it draws.

use std::rc::Rc;

use hayro_syntax::content::UntypedIter;
use hayro_syntax::object::{Dict, Name, Object, Stream};
use hayro_syntax::page::{Page, Resources};
use kurbo::{Affine, Rect};

use super::colour::Space;
use super::filter::expanded;
use super::layer::Layer;
use super::picture::Picture;
use super::{items, numbers};
use crate::raster::{Limits, ReadError, Result};

/// Forms within forms. A form that paints itself would never end.
const DEEPEST_FORM: usize = 16;
/// Bytes of content on a page, counting a form each time that it is painted. OCR text takes under a million.
const LONGEST_CONTENT: usize = 1 << 26;
/// Images and rectangles on a page, and likewise forms and saved states: enough for one to each row of pixels.
const MOST_PARTS: usize = 1 << 16;
/// The images of one page may have this many times the limit on pixels: a ground, a colour layer and their masks.
const MOST_FULL_LAYERS: u64 = 4;
/// The modes of text are to fill, to stroke, both and neither. From this one on, the same four also clip.
const CLIPPING_TEXT: u8 = 4;

#[derive(Default)]
pub(super) struct Content {
    /// The upright page, in points.
    pub page: Rect,
    /// From the bottom up.
    pub layers: Vec<Layer>,
    /// Visible characters and paths.
    pub marks: usize,
    /// Those of them that were drawn before the first image.
    pub marks_under_images: Option<usize>,
    /// Why an image could not be decoded. That matters only if the page proves to be a scan.
    pub failure: Option<ReadError>,
}

#[derive(Clone)]
struct State {
    transform: Affine,
    clip: Rect,
    /// None for patterns and for spaces that cannot be read, which count as black.
    space: Option<Rc<Space>>,
    fill: u8,
    opacity: u8,
    darkens: bool,
    /// Only part of the clip's bounds is painted, so a filled rectangle shows as some other shape.
    is_masked: bool,
    text_mode: u8,
}

/// The path under construction.
#[derive(Default)]
struct Path {
    bounds: Option<Rect>,
    /// The placement of the unit square, if the path is one rectangle.
    rectangle: Option<Affine>,
    clips: bool,
}

impl Path {
    fn add(&mut self, bounds: Rect, rectangle: Option<Affine>) {
        self.rectangle = rectangle.filter(|_| self.bounds.is_none());
        self.bounds = Some(self.bounds.unwrap_or(bounds).union(bounds));
    }
}

struct Reader<'limits> {
    content: Content,
    limits: &'limits Limits,
    /// What the page has taken so far.
    bytes: usize,
    forms: usize,
    pixels: u64,
}

pub(super) fn read(page: &Page, limits: &Limits) -> Result<Content> {
    let unit = page.raw().get::<f64>("UserUnit").filter(|unit| *unit > 0.0).unwrap_or(1.0);
    let (width, height) = page.render_dimensions();
    let clip = Rect::new(0.0, 0.0, width.into(), height.into()).scale_from_origin(unit);
    let transform = Affine::scale(unit) * Affine::new(page.initial_transform(true).as_coeffs());
    let state = State {
        transform,
        clip,
        space: Some(Rc::new(Space::Grey)),
        is_masked: false,
        fill: 0,
        opacity: 255,
        darkens: false,
        text_mode: 0,
    };
    let mut reader =
        Reader { content: Content { page: clip, ..Content::default() }, limits, bytes: 0, forms: 0, pixels: 0 };

    let contents = page.raw().get::<Object>("Contents");
    let listed = match &contents {
        Some(Object::Array(array)) => array.raw_iter().count(),
        _ => page.raw().get_ref("Contents").iter().count(),
    };
    let streams: Vec<_> = items(contents).into_iter().filter_map(Object::into_stream).collect();
    if streams.len() < listed {
        return Err(ReadError::damaged("the page's content is missing"));
    }
    let mut operations = Vec::new();
    for stream in &streams {
        operations.extend(reader.expand(stream)?);
        operations.push(b'\n');
    }
    reader.run(&operations, page.resources(), state, 0)?;
    Ok(reader.content)
}

fn too_complex() -> ReadError {
    ReadError::NotAScan("its content is far more complex than that of a scan".into())
}

impl Reader<'_> {
    fn expand(&mut self, stream: &Stream) -> Result<Vec<u8>> {
        let operations = expanded(stream)?;
        self.bytes += operations.len();
        if self.bytes > LONGEST_CONTENT { Err(too_complex()) } else { Ok(operations) }
    }

    fn run(&mut self, operations: &[u8], resources: &Resources, mut state: State, depth: usize) -> Result<()> {
        let (mut saved, mut path, mut values) = (Vec::new(), Path::default(), Vec::new());
        let mut instructions = UntypedIter::new(operations);
        while let Some(instruction) = instructions.next() {
            values.clear();
            values.extend(instruction.operands().filter_map(|operand| Some(operand.clone().into_number()?.as_f64())));
            match (&**instruction.operator, &values[..], instruction.operands().last()) {
                (b"q", ..) => saved.push(state.clone()),
                (b"Q", ..) => state = saved.pop().unwrap_or(state),
                (b"cm", &[.., a, b, c, d, e, f], _) => state.transform *= Affine::new([a, b, c, d, e, f]),
                (b"gs", _, Some(Object::Name(name))) => state.set(&resources.get_ext_g_state(name).unwrap_or_default()),
                (b"cs", _, Some(name)) => {
                    state.space = Space::read(name.clone(), &resources.color_spaces).ok().map(Rc::new);
                    state.fill = 0;
                }
                (operator @ (b"g" | b"rg" | b"k" | b"sc" | b"scn"), ..) => {
                    if !operator.starts_with(b"sc") {
                        state.space = Space::with_channels(values.len()).map(Rc::new);
                    }
                    state.fill = state.space.as_ref().map_or(0, |space| space.luma_of(&values));
                }
                (b"Tr", &[mode], _) => {
                    state.text_mode = mode as u8;
                    state.is_masked |= state.text_mode >= CLIPPING_TEXT;
                }
                (b"Tj" | b"TJ" | b"'" | b"\"", _, Some(text)) if state.shows_text() => {
                    let strings = items(Some(text.clone())).into_iter().filter_map(Object::into_string);
                    self.content.marks += strings.map(|string| string.as_bytes().trim_ascii().len()).sum::<usize>();
                }
                (b"re", &[x, y, width, height], _) => {
                    let placement = state.transform * Affine::new([width, 0.0, 0.0, height, x, y]);
                    path.add(state.layer(placement).bounds(), Some(placement));
                }
                (b"m" | b"l" | b"c" | b"v" | b"y", ..) => {
                    let points = values.as_chunks().0.iter().map(|&[x, y]| state.transform * kurbo::Point::new(x, y));
                    points.for_each(|point| path.add(Rect::from_points(point, point), None));
                }
                (b"W" | b"W*", ..) => path.clips = true,
                (operator @ (b"n" | b"f" | b"F" | b"f*" | b"S" | b"s" | b"B" | b"B*" | b"b" | b"b*"), ..) => {
                    self.paint_path(operator, std::mem::take(&mut path), &mut state);
                }
                (b"sh", ..) => self.content.marks += 1,
                (b"BI", _, Some(Object::Stream(image))) => self.paint_image(image, resources, &state),
                (b"Do", _, Some(Object::Name(name))) => self.paint_object(name, resources, &state, depth)?,
                _ => {}
            }
            if saved.len().max(self.content.layers.len()).max(self.forms) > MOST_PARTS {
                return Err(too_complex());
            }
        }
        Ok(())
    }

    fn paint_path(&mut self, operator: &[u8], path: Path, state: &mut State) {
        let Some(bounds) = path.bounds else { return };
        let (fills, strokes) =
            (!matches!(operator, b"n" | b"S" | b"s"), matches!(operator[0], b'S' | b's' | b'B' | b'b'));
        self.content.marks += usize::from(strokes || fills && state.shows_fill());
        // White on the bare page changes nothing.
        let shows = fills && (state.shows_fill() || !self.content.layers.is_empty());
        if let Some(placement) = path.rectangle.filter(|_| shows && state.space.is_some() && !state.is_masked) {
            self.content.layers.extend(Some(state.layer(placement)).filter(|layer| layer.visible().area() > 0.0));
        }
        if path.clips {
            state.clip = state.clip.intersect(bounds);
            state.is_masked |= path.rectangle.is_none();
        }
    }

    fn paint_object(&mut self, name: &Name, resources: &Resources, state: &State, depth: usize) -> Result<()> {
        let object = resources.get_x_object(name).ok_or_else(|| ReadError::damaged("an image or form is missing"))?;
        match object.dict().get::<Name>("Subtype").as_deref() {
            Some(b"Image") => self.paint_image(&object, resources, state),
            Some(b"Form") if depth < DEEPEST_FORM => {
                let mut state = state.clone();
                if let Ok(matrix) = numbers(object.dict().get("Matrix")).try_into() {
                    state.transform *= Affine::new(matrix);
                }
                if let [x0, y0, x1, y1] = numbers(object.dict().get("BBox"))[..] {
                    state.clip = state.clip.intersect(state.transform.transform_rect_bbox(Rect::new(x0, y0, x1, y1)));
                }
                let own = object.dict().get::<Dict>("Resources").map(Resources::new);
                let operations = self.expand(&object)?;
                self.forms += 1;
                self.run(&operations, own.as_ref().unwrap_or(resources), state, depth + 1)?;
            }
            Some(b"Form") => return Err(too_complex()),
            _ => return Err(ReadError::damaged("the page paints something that is neither image nor form")),
        }
        Ok(())
    }

    fn paint_image(&mut self, stream: &Stream, resources: &Resources, state: &State) {
        // An image's first row is at the top of the unit square, whose y points up.
        let placement = state.transform * Affine::new([1.0, 0.0, 0.0, -1.0, 0.0, 1.0]);
        let mut layer = Layer { is_image: true, ..state.layer(placement) };
        if layer.visible().area() > 0.0 && placement.determinant().is_normal() && layer.opacity > 0 {
            if self.content.failure.is_none() {
                let picture = Picture::new(stream.clone(), resources.color_spaces.clone());
                self.content.failure = self.decode(&picture, &mut layer).err();
            }
            self.content.marks_under_images.get_or_insert(self.content.marks);
            self.content.layers.push(layer);
        }
    }

    fn decode(&mut self, picture: &Picture, layer: &mut Layer) -> Result<()> {
        let mut decode = |picture: &Picture| {
            let (width, height) = picture.size(self.limits)?;
            self.pixels += width as u64 * height as u64;
            if self.pixels / MOST_FULL_LAYERS > self.limits.max_pixels {
                self.limits.check_size(width as u64, self.pixels / width as u64)?;
            }
            picture.decode(self.limits)
        };
        if picture.is_stencil() {
            layer.mask = Some(decode(picture)?);
        } else {
            layer.pixels = Some(decode(picture)?);
            layer.mask = picture.mask()?.as_ref().map(decode).transpose()?;
            layer.darkens |= !picture.colour_key().is_empty();
        }
        Ok(())
    }
}

impl State {
    fn set(&mut self, parameters: &Dict) {
        if let Some(opacity) = parameters.get::<f64>("ca") {
            self.opacity = (opacity * 255.0).round() as u8;
        }
        self.is_masked |= parameters.get::<Dict>("SMask").is_some();
        if let Some(mode) = parameters.get::<Name>("BM") {
            self.darkens = matches!(&*mode, b"Multiply" | b"Darken");
        }
    }

    fn shows_fill(&self) -> bool {
        self.fill < 255 && self.opacity > 0
    }

    fn shows_text(&self) -> bool {
        match self.text_mode % CLIPPING_TEXT {
            0 => self.shows_fill(),
            mode => mode != 3,
        }
    }

    fn layer(&self, placement: Affine) -> Layer {
        let Self { clip, fill, opacity, darkens, .. } = *self;
        Layer { is_image: false, pixels: None, fill, mask: None, placement, clip, opacity, darkens }
    }
}
