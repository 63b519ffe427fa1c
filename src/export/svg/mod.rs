//! SVG: one `<path>` for each object, in the image's pixels.

mod clip;
mod data;
mod padding;
mod pieces;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use super::layout::Layout;
use super::length::MM_PER_SCREEN_PIXEL;
use super::number::Decimal;
use super::stream::{Place, write_paths};
use super::{Colour, Options, object_id};
use crate::Drawing;
use padding::Padded;

/// Decimals of the page's size: a tenth of a micrometre.
const SIZE_DECIMALS: usize = 4;

pub(super) fn write(drawing: &Drawing, options: &Options, writer: &mut dyn Write) -> io::Result<()> {
    write_within(drawing, options, pieces::MAX_DATA, writer)
}

/// An object with more than `limit` bytes of path data is divided.
fn write_within(drawing: &Drawing, options: &Options, limit: usize, writer: &mut dyn Write) -> io::Result<()> {
    let layout = Layout::new(drawing, options);
    let view = [layout.view.x0, layout.view.y0, layout.view.width(), layout.view.height()].map(Decimal::precise);
    let mut head = start_tag(&root(&layout, &view, options));
    if let Some(colour) = options.background {
        let [x, y, width, height] = &view;
        head += &format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{colour}" stroke="none"/>"#);
        head.push('\n');
    }
    writer.write_all(head.as_bytes())?;
    let objects = drawing.objects();
    let too_long: Vec<_> = (0..objects.len()).filter(|&index| pieces::is_too_long(&objects[index], limit)).collect();
    write_paths(drawing, &mut Padded::new(writer), |buffer, place| {
        if !too_long.contains(&place.object_index) {
            encode(buffer, place, options.ids);
        } else if place.opens_object() {
            encode_pieces(buffer, place, options.ids, layout.stroke.is_some(), limit);
        }
    })?;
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

fn encode(buffer: &mut Vec<u8>, place: Place<'_>, with_id: bool) {
    let mut pen = [0, 0];
    if !place.opens_object() {
        let before = &place.object.paths[place.path_index - 1].nodes;
        pen = before[data::first_node(before)].at;
    } else if with_id {
        buffer.extend_from_slice(format!(r#"<path id="{}" d=""#, object_id(place.object_index)).as_bytes());
    } else {
        buffer.extend_from_slice(br#"<path d=""#);
    }
    data::append_loop(buffer, &place.path().nodes, pen);
    if place.closes_object() {
        buffer.extend_from_slice(b"\"/>\n");
    }
}

/// A whole object, as a group of paths.
fn encode_pieces(buffer: &mut Vec<u8>, place: Place<'_>, with_id: bool, is_stroked: bool, limit: usize) {
    let id = if with_id { format!(r#" id="{}""#, object_id(place.object_index)) } else { String::new() };
    let caps = if is_stroked { r#" stroke-linecap="round""# } else { "" };
    buffer.extend_from_slice(format!("<g{id}{caps}>\n").as_bytes());
    let mut emit =
        |data: &[u8]| [b"<path d=\"", data, b"\"/>\n"].iter().for_each(|part| buffer.extend_from_slice(part));
    let loops = pieces::loops(place.object);
    if is_stroked {
        pieces::stroked(&loops, limit, &mut emit);
    } else {
        pieces::filled(&loops, limit, &mut emit);
    }
    buffer.extend_from_slice(b"</g>\n");
}
