//! The table of output formats.

use std::io::{self, Write};

use inkcurve_core::Drawing;

use crate::{Error, Options, dxf, eps, geojson, json, pdf, svg};

/// A kind of output file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Scalable Vector Graphics.
    #[default]
    Svg,
    /// PDF of one page. [`PdfWriter`](super::PdfWriter) writes more.
    Pdf,
    /// Encapsulated PostScript.
    Eps,
    /// DXF in millimetres, for cutters and CAD.
    Dxf,
    /// Polygons and lines in GeoJSON: in pixels, or on the map of [`Options::world`](Options#structfield.world).
    GeoJson,
    /// The exact geometry, which [`from_json`](super::from_json) reads back.
    Json,
}

type Writer = fn(&Drawing, &Options, &mut dyn Write) -> io::Result<()>;

struct Row {
    name: &'static str,
    writer: Writer,
    /// The names of the [`Options`] that the writer reads.
    options: &'static [&'static str],
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Svg, Self::Pdf, Self::Eps, Self::Dxf, Self::GeoJson, Self::Json];

    fn row(self) -> Row {
        const PICTURE: &[&str] = &["fill", "background", "stroke", "width", "height", "crop"];
        const SVG: &[&str] = &["fill", "background", "stroke", "width", "height", "crop", "symbols"];
        const CUTTING: &[&str] = &["fill", "stroke", "width", "height", "crop", "flatten"];
        match self {
            Self::Svg => Row { name: "svg", writer: svg::write, options: SVG },
            Self::Pdf => Row { name: "pdf", writer: pdf::write, options: PICTURE },
            Self::Eps => Row { name: "eps", writer: eps::write, options: PICTURE },
            Self::Dxf => Row { name: "dxf", writer: dxf::write, options: CUTTING },
            Self::GeoJson => Row { name: "geojson", writer: geojson::write, options: &["flatten", "world"] },
            Self::Json => Row { name: "json", writer: json::write, options: &[] },
        }
    }

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        self.name()
    }

    /// The format that a path's extension names, in any case.
    pub fn from_path(path: impl AsRef<std::path::Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?;
        Self::ALL.iter().copied().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }

    /// The names of the options that are set but have no effect on this format, such as `fill` on JSON.
    pub fn ignored(self, options: &Options) -> Vec<&'static str> {
        options.changed().filter(|name| !self.row().options.contains(name)).collect()
    }

    pub(crate) fn holds_pictures(self) -> bool {
        matches!(self, Self::Svg | Self::Pdf | Self::Json)
    }

    pub(crate) fn writer(self) -> Writer {
        self.row().writer
    }

    pub(crate) fn names() -> String {
        Self::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ")
    }
}

impl std::fmt::Display for Format {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}

impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(text));
        found.copied().ok_or_else(|| Error::Format(text.to_owned()))
    }
}
