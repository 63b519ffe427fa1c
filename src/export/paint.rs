//! The painting program that PDF and PostScript share: they differ only in the names of the operators.

use std::io::{self, Write};

use kurbo::{Affine, Size};

use super::layout::Layout;
use super::length::MM_PER_POINT;
use super::number::Decimal;
use super::stream::{Place, write_paths};
use super::{Colour, Options};
use crate::Drawing;
use crate::drawing::{GRID, GridPoint};

/// The names of a language's operators.
pub(super) struct Operators {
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
    /// What stands before and after the six numbers of a change of coordinates.
    pub transform: [&'static str; 2],
}

/// Paints a page from the origin, in units of `unit` points.
pub(super) fn paint(
    drawing: &Drawing,
    options: &Options,
    layout: &Layout,
    unit: f64,
    operators: &Operators,
    writer: &mut dyn Write,
) -> io::Result<()> {
    let Operators { move_to, line_to, close, fill, fill_colour, .. } = operators;
    let units_per_mm = 1.0 / (MM_PER_POINT * unit);
    if let Some(colour) = options.background {
        let Size { width, height } = layout.size() * units_per_mm;
        let [right, top] = [width, height].map(Decimal::precise);
        writeln!(writer, "{} {fill_colour}", components(colour))?;
        writeln!(writer, "0 0 {move_to} {right} 0 {line_to} {right} {top} {line_to} 0 {top} {line_to} {close} {fill}")?;
    }

    // Coordinates are written as the integers that they are, so that nothing is rounded twice.
    let map = Affine::scale(units_per_mm) * layout.to_upward_millimetres() * Affine::scale(1.0 / GRID);
    let [before, after] = operators.transform;
    writeln!(writer, "{before}{}{after}", map.as_coeffs().map(|value| Decimal::precise(value).to_string()).join(" "))?;

    let finish = if let Some(width) = layout.stroke {
        const ROUND: u8 = 1;
        writeln!(writer, "{} {}", components(options.fill), operators.stroke_colour)?;
        writeln!(
            writer,
            "{} {} {ROUND} {}",
            Decimal::precise(width * GRID),
            operators.line_width,
            operators.line_join
        )?;
        operators.stroke
    } else {
        writeln!(writer, "{} {fill_colour}", components(options.fill))?;
        fill
    };
    write_paths(drawing, writer, |buffer, place| encode(buffer, place, operators, finish))
}

fn components(colour: Colour) -> String {
    // Rounded up, so that a reader that truncates to eight bits gets the same level as one that rounds.
    let share = |level: u8| Decimal::new((f64::from(level) / 255.0 * 1e4).ceil() / 1e4, 4).to_string();
    colour.to_rgb().map(share).join(" ")
}

fn encode(buffer: &mut Vec<u8>, place: Place<'_>, operators: &Operators, finish: &str) {
    let mut line = |points: &[GridPoint], operator: &str| {
        for &coordinate in points.as_flattened() {
            buffer.extend_from_slice(itoa::Buffer::new().format(coordinate).as_bytes());
            buffer.push(b' ');
        }
        buffer.extend_from_slice(operator.as_bytes());
        buffer.push(b'\n');
    };
    let nodes = &place.path().nodes;
    line(&[nodes[0].at], operators.move_to);
    for (index, node) in nodes.iter().enumerate() {
        match (node.handles, nodes.get(index + 1)) {
            (Some([one, two]), next) => line(&[one, two, next.unwrap_or(&nodes[0]).at], operators.curve_to),
            (None, Some(next)) => line(&[next.at], operators.line_to),
            (None, None) => {}
        }
    }
    line(&[], operators.close);
    if place.closes_object() {
        line(&[], finish);
    }
}
