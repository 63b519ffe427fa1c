//! Strokes, as a group of unfilled paths.

use std::io::{self, Write};

use inkcurve_core::Drawing;
use inkcurve_core::parts::Parts;

use super::{data, pieces};
use crate::layout::Layout;
use crate::number::Decimal;
use crate::stream::{StrokePlace, write_strokes};
use crate::{Options, stroke_id};

/// A stroke with more than `limit` bytes of path data is divided.
pub(super) fn write(
    drawing: &Drawing,
    options: &Options,
    layout: &Layout,
    limit: usize,
    writer: &mut dyn Write,
) -> io::Result<()> {
    if drawing.strokes().is_empty() {
        return Ok(());
    }
    writeln!(writer, r#"<g stroke="{}" stroke-linecap="round" stroke-linejoin="round">"#, options.fill)?;
    write_strokes(drawing, writer, |buffer, StrokePlace { stroke, index, .. }| {
        let id = if options.ids { format!(r#" id="{}""#, stroke_id(index)) } else { String::new() };
        // Programs for plotters look for these on the element, and do not all know of inheritance.
        let pen = format!(r#" fill="none" stroke-width="{}""#, Decimal::precise(layout.width_of(stroke)));
        let (nodes, end, mut whole) = (&stroke.path().parts().nodes, stroke.path().parts().end, Vec::new());
        data::append_chain(&mut whole, nodes, end);
        if whole.len() <= limit {
            super::append_element(buffer, &(id + &pen), &whole);
        } else {
            buffer.extend_from_slice(format!("<g{id}>\n").as_bytes());
            let mut emit = |part: &[u8]| super::append_element(buffer, &pen, part);
            pieces::open_parts(nodes, end.unwrap_or(nodes[0].at), limit, &mut emit);
            buffer.extend_from_slice(b"</g>\n");
        }
    })?;
    writer.write_all(b"</g>\n")
}
