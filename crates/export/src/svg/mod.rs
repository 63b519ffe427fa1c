//! SVG: one `<path>` for each object and each stroke, in the image's pixels.

mod clip;
mod data;
mod padding;
mod pictures;
mod pieces;
mod strokes;
mod symbols;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use inkcurve_core::Drawing;
use inkcurve_core::drawing::object_id;
use inkcurve_core::parts::Parts;

use crate::layout::Layout;
use crate::length::MM_PER_SCREEN_PIXEL;
use crate::number::Decimal;
use crate::stream::{Place, write_paths};
use crate::{Colour, Options};
use padding::Padded;

/// Decimals of the page's size: a tenth of a micrometre.
const SIZE_DECIMALS: usize = 4;

pub(crate) fn write(drawing: &Drawing, options: &Options, writer: &mut dyn Write) -> io::Result<()> {
    write_within(drawing, options, pieces::MAX_DATA, writer)
}

/// An object or a stroke with more than `limit` bytes of path data is divided.
fn write_within(drawing: &Drawing, options: &Options, limit: usize, writer: &mut dyn Write) -> io::Result<()> {
    let layout = Layout::new(drawing, options);
    let view = [layout.view.x0, layout.view.y0, layout.view.width(), layout.view.height()].map(Decimal::precise);
    let (has_symbols, root) = (options.symbols && !drawing.symbols().is_empty(), root(&layout, &view, options));
    let has_links = has_symbols || !drawing.pictures().is_empty();
    let mut head = start_tag(&if has_links { root.set("xmlns:xlink", symbols::XLINK) } else { root });
    if let Some(colour) = options.background {
        let [x, y, width, height] = &view;
        head += &format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{colour}" stroke="none"/>"#);
        head.push('\n');
    }
    writer.write_all(head.as_bytes())?;
    let objects = drawing.objects();
    let too_long: Vec<_> = (0..objects.len()).filter(|&index| pieces::is_too_long(&objects[index], limit)).collect();
    let mut padded = Padded::new(writer);
    pictures::write(drawing, options, &mut padded)?;
    if has_symbols {
        let firsts = drawing.symbols().iter().map(|symbol| symbol.objects()[0]).enumerate();
        let firsts = firsts.filter(|(_, first)| !too_long.contains(first));
        symbols::define(firsts.map(|(symbol, first)| (symbol, &objects[first])), &mut padded)?;
    }
    let is_defined = |&symbol: &usize| has_symbols && !too_long.contains(&drawing.symbols()[symbol].objects()[0]);
    write_paths(drawing, &mut padded, |buffer, place| match place.object.symbol().filter(is_defined) {
        None if !too_long.contains(&place.object_index) => encode(buffer, place, options),
        _ if !place.opens_object() => {}
        None => encode_pieces(buffer, place, options, limit),
        Some(symbol) => {
            buffer.extend_from_slice(b"<use");
            append_attributes(buffer, place, options);
            buffer.extend_from_slice((symbols::link(symbol, place.object) + "/>\n").as_bytes());
        }
    })?;
    strokes::write(drawing, options, &layout, limit, &mut padded)?;
    writer.write_all(b"</svg>\n")
}

/// The root element, whose style the paths inherit.
fn root(layout: &Layout, [x, y, width, height]: &[Decimal; 4], options: &Options) -> svg::Document {
    let (unit, mm_per_unit) = if layout.is_physical { ("mm", 1.0) } else { ("", MM_PER_SCREEN_PIXEL) };
    let side = |mm: f64| match mm / mm_per_unit {
        small if small < 1.0 => format!("{}{unit}", Decimal::precise(small)),
        length => format!("{}{unit}", Decimal::new(length, SIZE_DECIMALS)),
    };
    let mut root = svg::Document::new()
        .set("viewBox", format!("{x} {y} {width} {height}"))
        .set("width", side(layout.size().width))
        .set("height", side(layout.size().height));
    if layout.pixel.x != layout.pixel.y {
        root = root.set("preserveAspectRatio", "none");
    }
    match layout.stroke {
        Some(width) => root
            .set("fill", "none")
            .set("stroke", options.fill.to_string())
            .set("stroke-width", Decimal::precise(width).to_string())
            .set("stroke-linejoin", "round"),
        None if options.fill == Colour::BLACK => root,
        None => root.set("fill", options.fill.to_string()),
    }
}

/// Leaves an empty element open, so that its children can be streamed.
fn start_tag(element: &svg::Document) -> String {
    format!("{}>\n", element.to_string().trim_end_matches("/>"))
}

fn encode(buffer: &mut Vec<u8>, place: Place<'_>, options: &Options) {
    let mut pen = [0, 0];
    if place.opens_object() {
        buffer.extend_from_slice(b"<path");
        append_attributes(buffer, place, options);
        buffer.extend_from_slice(br#" d=""#);
    } else {
        let before = &place.object.paths()[place.path_index - 1].parts().nodes;
        pen = before[data::first_node(before)].at;
    }
    data::append_loop(buffer, &place.path().parts().nodes, pen);
    if place.closes_object() {
        buffer.extend_from_slice(b"\"/>\n");
    }
}

/// Appends what an object does not inherit, with a space before each attribute.
fn append_attributes(buffer: &mut Vec<u8>, place: Place<'_>, options: &Options) {
    let mut append = |name: &str, value: &dyn std::fmt::Display| {
        write!(buffer, r#" {name}="{value}""#).expect("writing to memory cannot fail");
    };
    if options.ids {
        append("id", &object_id(place.object_index));
    }
    if let Some(value) = place.object.value() {
        append("data-value", &value);
        if let Some(colour) = options.region_colour(value) {
            append(if options.stroke.is_some() { "stroke" } else { "fill" }, &colour);
        }
    }
}

fn append_element(buffer: &mut Vec<u8>, attributes: &str, data: &[u8]) {
    for part in [b"<path", attributes.as_bytes(), b" d=\"", data, b"\"/>\n"] {
        buffer.extend_from_slice(part);
    }
}

/// A whole object, as a group of paths.
fn encode_pieces(buffer: &mut Vec<u8>, place: Place<'_>, options: &Options, limit: usize) {
    let is_stroked = options.stroke.is_some();
    buffer.extend_from_slice(b"<g");
    append_attributes(buffer, place, options);
    buffer.extend_from_slice(if is_stroked { b" stroke-linecap=\"round\">\n" } else { b">\n" });
    let mut emit = |data: &[u8]| append_element(buffer, "", data);
    let loops = pieces::loops(place.object);
    if is_stroked {
        pieces::stroked(&loops, limit, &mut emit);
    } else {
        pieces::filled(&loops, limit, &mut emit);
    }
    buffer.extend_from_slice(b"</g>\n");
}
