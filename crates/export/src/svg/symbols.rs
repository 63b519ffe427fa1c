//! Recurring outlines, defined once and placed with `<use>`.

use std::io::{self, Write};

use inkcurve_core::Object;
use inkcurve_core::drawing::{GRID, origin, symbol_id};
use inkcurve_core::parts::Parts;

use super::data;
use crate::number::Decimal;

/// SVG 1.1 wants its links in this namespace, and newer readers still take them.
pub(super) const XLINK: &str = "http://www.w3.org/1999/xlink";

/// Writes the outline of each symbol about its origin. Each comes with one of its objects.
pub(super) fn define<'a>(symbols: impl Iterator<Item = (usize, &'a Object)>, writer: &mut dyn Write) -> io::Result<()> {
    writer.write_all(b"<defs>\n")?;
    for (symbol, object) in symbols {
        let mut path = Vec::new();
        object.paths().iter().fold(origin(object), |pen, own| data::append_loop(&mut path, &own.parts().nodes, pen));
        write!(writer, r#"<path id="{}" d=""#, symbol_id(symbol))?;
        writer.write_all(&path)?;
        writer.write_all(b"\"/>\n")?;
    }
    writer.write_all(b"</defs>\n")
}

/// The attributes that place a symbol as one of its objects.
pub(super) fn link(symbol: usize, object: &Object) -> String {
    let [x, y] = origin(object).map(|steps| Decimal::new(f64::from(steps) / GRID, 2));
    format!(r##" xlink:href="#{}" x="{x}" y="{y}""##, symbol_id(symbol))
}
