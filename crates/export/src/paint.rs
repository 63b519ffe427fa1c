//! The painting program that PDF and PostScript share: they differ only in the names of the operators.

use std::io::{self, Write};

use inkcurve_core::drawing::{GRID, GridPoint};
use inkcurve_core::parts::Parts;
use inkcurve_core::{Drawing, Path};
use kurbo::{Affine, Size};

use crate::layout::Layout;
use crate::length::MM_PER_POINT;
use crate::number::Decimal;
use crate::stream::{write_paths, write_strokes};
use crate::{Colour, Options, has_regions};

/// The number of the round style, for joins and for caps.
const ROUND: u8 = 1;

/// The names of a language's operators.
pub(crate) struct Operators {
    pub move_to: &'static str,
    pub line_to: &'static str,
    pub curve_to: &'static str,
    pub close: &'static str,
    pub fill: &'static str,
    pub stroke: &'static str,
    pub fill_colour: &'static str,
    pub stroke_colour: &'static str,
    pub line_width: &'static str,
    pub line_join: &'static str,
    pub line_cap: &'static str,
    /// What stands before and after the six numbers of a change of coordinates.
    pub transform: [&'static str; 2],
}

/// The page's size in units of `unit` points, and the map to those from the image's pixels.
pub(crate) fn frame(layout: &Layout, unit: f64) -> (Size, Affine) {
    let units_per_mm = 1.0 / (MM_PER_POINT * unit);
    (layout.size() * units_per_mm, Affine::scale(units_per_mm) * layout.to_upward_millimetres())
}

impl Operators {
    /// Fills the rectangle from the origin to a corner.
    pub fn paper(&self, colour: Colour, size: Size) -> String {
        let Self { move_to, line_to, close, fill, .. } = *self;
        let ([right, top], colour) = ([size.width, size.height].map(Decimal::precise), self.colour(colour));
        format!("{colour}0 0 {move_to} {right} 0 {line_to} {right} {top} {line_to} 0 {top} {line_to} {close} {fill}\n")
    }

    /// Sets the colour for filling.
    pub fn colour(&self, colour: Colour) -> String {
        format!("{} {}\n", components(colour), self.fill_colour)
    }

    pub fn transform(&self, map: Affine) -> String {
        let [before, after] = self.transform;
        format!("{before}{}{after}\n", map.as_coeffs().map(|value| Decimal::precise(value).to_string()).join(" "))
    }
}

/// Paints the strokes, and the objects whose indices are wanted. `map` takes the image's pixels to the page.
pub(crate) fn paint(
    drawing: &Drawing,
    options: &Options,
    (layout, map): (&Layout, Affine),
    operators: &Operators,
    is_wanted: impl Fn(usize) -> bool + Sync,
    writer: &mut dyn Write,
) -> io::Result<()> {
    // Coordinates are written as the integers that they are, so that nothing is rounded twice.
    writer.write_all(operators.transform(map * Affine::scale(1.0 / GRID)).as_bytes())?;
    paint_objects(drawing, options, layout, operators, is_wanted, writer)?;
    if !drawing.strokes().is_empty() {
        paint_strokes(drawing, options, layout, operators, writer)?;
    }
    Ok(())
}

fn paint_objects(
    drawing: &Drawing,
    options: &Options,
    layout: &Layout,
    operators: &Operators,
    is_wanted: impl Fn(usize) -> bool + Sync,
    writer: &mut dyn Write,
) -> io::Result<()> {
    let Operators { fill, stroke, fill_colour, stroke_colour, line_width, line_join, .. } = *operators;
    let (set_colour, finish) = if layout.stroke.is_some() { (stroke_colour, stroke) } else { (fill_colour, fill) };
    writeln!(writer, "{} {set_colour}", components(options.fill))?;
    if let Some(width) = layout.stroke {
        writeln!(writer, "{} {line_width} {ROUND} {line_join}", Decimal::precise(width * GRID))?;
    }
    let is_coloured = has_regions(drawing);
    write_paths(drawing, writer, |buffer, place| {
        if !is_wanted(place.object_index) {
            return;
        }
        if is_coloured && place.opens_object() {
            let colour = place.object.value().and_then(|value| options.region_colour(value)).unwrap_or(options.fill);
            buffer.extend_from_slice(format!("{} {set_colour}\n", components(colour)).as_bytes());
        }
        append_path(buffer, place.path(), operators);
        if place.closes_object() {
            append_line(buffer, &[], finish);
        }
    })
}

fn paint_strokes(
    drawing: &Drawing,
    options: &Options,
    layout: &Layout,
    operators: &Operators,
    writer: &mut dyn Write,
) -> io::Result<()> {
    let Operators { stroke, stroke_colour, line_width, line_join, line_cap, .. } = *operators;
    writeln!(writer, "{} {stroke_colour} {ROUND} {line_join} {ROUND} {line_cap}", components(options.fill))?;
    write_strokes(drawing, writer, |buffer, place| {
        Decimal::precise(layout.width_of(place.stroke) * GRID).append_to(buffer);
        buffer.push(b' ');
        append_line(buffer, &[], line_width);
        append_path(buffer, place.stroke.path(), operators);
        append_line(buffer, &[], stroke);
    })
}

fn components(colour: Colour) -> String {
    // Rounded up, so that a reader that truncates to eight bits gets the same level as one that rounds.
    let share = |level: u8| Decimal::new((f64::from(level) / 255.0 * 1e4).ceil() / 1e4, 4).to_string();
    colour.to_rgb().map(share).join(" ")
}

fn append_path(buffer: &mut Vec<u8>, path: &Path, operators: &Operators) {
    let nodes = &path.parts().nodes;
    append_line(buffer, &[nodes[0].at], operators.move_to);
    for (index, node) in nodes.iter().enumerate() {
        match (node.handles, nodes.get(index + 1).map(|next| next.at).or(path.parts().end)) {
            (Some([one, two]), end) => append_line(buffer, &[one, two, end.unwrap_or(nodes[0].at)], operators.curve_to),
            (None, Some(end)) => append_line(buffer, &[end], operators.line_to),
            (None, None) => {}
        }
    }
    if path.is_closed() {
        append_line(buffer, &[], operators.close);
    }
}

fn append_line(buffer: &mut Vec<u8>, points: &[GridPoint], operator: &str) {
    for &coordinate in points.as_flattened() {
        buffer.extend_from_slice(itoa::Buffer::new().format(coordinate).as_bytes());
        buffer.push(b' ');
    }
    buffer.extend_from_slice(operator.as_bytes());
    buffer.push(b'\n');
}
