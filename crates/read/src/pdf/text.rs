//! Parts a scanned page's content into what is traced and what stays text.
//!
//! All that is painted up to the last image or path is traced, as a viewer shows it, and the text among it is kept
//! invisible. Nothing covers the text after that, so it is kept as it is, and is not traced.

use std::collections::BTreeMap;

use hayro_syntax::content::{Instruction, UntypedIter};
use hayro_syntax::object::{Dict, Object, Stream};
use hayro_syntax::page::Resources;
use inkcurve_core::ReadError;
use inkcurve_core::read_error::{Result, damaged};

use super::audit::{BYTES_PER_STREAM, DEEPEST_NESTING, END, INVISIBLE_TEXT};
use super::content::{LONGEST_CONTENT, too_complex};
use super::filter::expanded;
use super::object::has_name;

/// Content that paints no image and no path.
#[derive(Default)]
pub(super) struct TextLayer<'pdf> {
    /// Empty if there is no text.
    pub operations: Vec<u8>,
    /// The forms with invisible text, by their new names, each with its original.
    pub forms: BTreeMap<Vec<u8>, (Stream<'pdf>, TextLayer<'pdf>)>,
    /// Bytes at the start of the original content that are to be traced.
    pub traced: usize,
    /// Whether any text after those is visible.
    pub shows: bool,
    /// Whether an image or form that is replaced has a place in the document's tags.
    pub breaks_tags: bool,
    paints: bool,
}

impl<'pdf> TextLayer<'pdf> {
    /// With `hides_all`, the whole content is to be traced.
    pub fn of(content: &[u8], resources: &Resources<'pdf>, hides_all: bool) -> Result<Self> {
        Self::within(content, resources, hides_all, 0, &mut 0)
    }

    fn within(
        content: &[u8],
        resources: &Resources<'pdf>,
        mut hides_all: bool,
        depth: usize,
        bytes: &mut usize,
    ) -> Result<Self> {
        *bytes += content.len() + BYTES_PER_STREAM;
        if *bytes > LONGEST_CONTENT || depth > DEEPEST_NESTING {
            return Err(too_complex());
        }
        let mut layer = Self::default();
        // The operations since the last that painted: as they are, and with their text invisible.
        let (mut open, mut hidden, mut hidden_forms) = (Vec::new(), Vec::new(), BTreeMap::new());
        let (mut path, mut clips, mut has_text) = (Vec::new(), false, false);
        let (mut mode, mut saved_modes, mut end) = (0, Vec::new(), 0);
        let ended = [content, b"\n", END].concat();
        let mut instructions = UntypedIter::new(&ended);
        loop {
            let instruction = instructions.next().ok_or_else(invalid)?;
            if **instruction.operator == *END {
                break;
            }
            let start = std::mem::replace(&mut end, end_of(&instruction, &ended)?);
            let mut kept = [ended[start..end].trim_ascii_start(), b"\n"].concat();
            let operand = instruction.operands().last().cloned();
            let name = operand.clone().and_then(Object::into_name);
            let (mut paints, mut invisible) = (false, None);
            match &**instruction.operator {
                b"q" => saved_modes.push(mode),
                b"Q" => mode = saved_modes.pop().unwrap_or(mode),
                b"Tr" => mode = operand.and_then(Object::into_number).map_or(mode, |number| number.as_i64()),
                b"Tj" | b"TJ" | b"'" | b"\"" => {
                    has_text = true;
                    if mode != INVISIBLE_TEXT {
                        layer.shows = true;
                        invisible = Some([b"3 Tr ", &kept[..], format!("{mode} Tr\n").as_bytes()].concat());
                    }
                }
                operator @ (b"m" | b"l" | b"c" | b"v" | b"y" | b"h" | b"re" | b"W" | b"W*") => {
                    clips |= operator.starts_with(b"W");
                    path.append(&mut kept);
                }
                operator @ (b"n" | b"f" | b"F" | b"f*" | b"S" | b"s" | b"B" | b"B*" | b"b" | b"b*") => {
                    paints = operator != b"n";
                    kept = if std::mem::take(&mut clips) { [&path[..], b"n\n"].concat() } else { Vec::new() };
                    path.clear();
                }
                b"BI" | b"sh" => (paints, kept) = (true, Vec::new()),
                // A pattern or a soft mask may hold the scan, and would act on later text.
                b"scn" | b"SCN" if name.is_some() => (hides_all, paints, kept) = (true, true, Vec::new()),
                b"gs" => {
                    let state = name.and_then(|name| resources.get_ext_g_state(&name));
                    if state.is_some_and(|state| state.get::<Dict>("SMask").is_some()) {
                        (hides_all, paints, kept) = (true, true, Vec::new());
                    }
                }
                b"Do" => {
                    let Some(object) = name.and_then(|name| resources.get_x_object(&name)) else {
                        return Err(damaged("an image or form is missing"));
                    };
                    let dict = object.dict();
                    let form = if has_name(dict, "Subtype", "Form") {
                        let own = dict.get("Resources").map(Resources::new);
                        Self::within(&expanded(&object)?, own.as_ref().unwrap_or(resources), true, depth + 1, bytes)?
                    } else {
                        Self { paints: true, ..Self::default() }
                    };
                    layer.breaks_tags |=
                        form.breaks_tags || dict.contains_key("StructParent") || dict.contains_key("StructParents");
                    (paints, layer.shows) = (form.paints, layer.shows || form.shows);
                    if form.operations.is_empty() {
                        kept.clear();
                    } else {
                        let name = format!("Invisible{}", object.obj_id().obj_number).into_bytes();
                        (has_text, invisible) = (true, Some([b"/", &name[..], b" Do\n"].concat()));
                        hidden_forms.insert(name, (object, form));
                    }
                }
                _ => {}
            }
            hidden.extend(invisible.as_ref().unwrap_or(&kept));
            open.extend(kept);
            if paints {
                layer.operations.append(&mut hidden);
                layer.forms.extend(std::mem::take(&mut hidden_forms));
                open.clear();
                (layer.paints, layer.traced, layer.shows) = (true, end, false);
            }
        }
        if hides_all {
            (open, layer.traced) = (hidden, content.len());
            layer.forms.extend(hidden_forms);
        }
        layer.operations = if has_text { [layer.operations, open].concat() } else { Vec::new() };
        Ok(layer)
    }
}

/// Where an instruction ends. The parser does not tell, but it borrows its operators and inline images from the
/// content.
fn end_of(instruction: &Instruction, content: &[u8]) -> Result<usize> {
    let after = |part: &[u8]| part.as_ptr_range().end.addr().wrapping_sub(content.as_ptr().addr());
    let end = match instruction.operands().last() {
        Some(Object::Stream(image)) => after(&image.raw_data()).wrapping_add(b"EI".len()),
        _ => after(instruction.operator),
    };
    if end <= content.len() { Ok(end) } else { Err(invalid()) }
}

fn invalid() -> ReadError {
    damaged("the page's content is invalid")
}
