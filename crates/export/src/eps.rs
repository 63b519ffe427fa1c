//! Encapsulated PostScript.

use std::io::{self, Write};

use inkcurve_core::Drawing;

use crate::Options;
use crate::layout::Layout;
use crate::number::Decimal;
use crate::paint::{Operators, frame, paint};

/// In full and with no prologue, since font editors read EPS without a whole interpreter.
const OPERATORS: Operators = Operators {
    move_to: "moveto",
    line_to: "lineto",
    curve_to: "curveto",
    close: "closepath",
    fill: "fill",
    stroke: "stroke",
    fill_colour: "setrgbcolor",
    stroke_colour: "setrgbcolor",
    line_width: "setlinewidth",
    line_join: "setlinejoin",
    line_cap: "setlinecap",
    transform: ["[", "] concat"],
};

pub(crate) fn write(drawing: &Drawing, options: &Options, writer: &mut dyn Write) -> io::Result<()> {
    // Points. Keeps floating-point error from adding a point to a whole size.
    const SLACK: f64 = 1e-6;
    let layout = Layout::new(drawing, options);
    let (size, map) = frame(&layout, 1.0);
    let [width, height] = [size.width, size.height].map(|side| (side - SLACK).ceil().max(1.0));
    writeln!(writer, "%!PS-Adobe-3.0 EPSF-3.0\n%%Creator: inkcurve\n%%BoundingBox: 0 0 {width} {height}")?;
    writeln!(writer, "%%HiResBoundingBox: 0 0 {} {}", Decimal::precise(size.width), Decimal::precise(size.height))?;
    writeln!(writer, "%%LanguageLevel: 2\n%%Pages: 1\n%%EndComments\n%%Page: 1 1\ngsave\nnewpath")?;
    if let Some(colour) = options.background {
        writer.write_all(OPERATORS.paper(colour, size).as_bytes())?;
    }
    paint(drawing, options, (&layout, map), &OPERATORS, |_| true, writer)?;
    writeln!(writer, "grestore\nshowpage\n%%EOF")
}
