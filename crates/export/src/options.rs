//! The settings of an export.

use crate::{Colour, Length, WorldFile};

/// The settings of an export. By default the ink is black, the paper transparent and the page its true size.
///
/// Not every format has a use for each: see [`Format::ignored`](super::Format::ignored).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The colour of the ink: of its area, or of its outline with [`stroke`](Self#structfield.stroke).
    ///
    /// Regions have a colour for each value, unless this is not black or was set with [`fill`](Self::fill()).
    pub fill: Colour,
    /// The colour of the paper, which is otherwise transparent.
    pub background: Option<Colour>,
    /// Draws outlines of this width and leaves their insides empty, and gives strokes this width instead of their own.
    /// Pixels are those of the image.
    pub stroke: Option<Length>,
    /// The output's width. Pixels are a screen's, 96 to the inch. The proportions are kept,
    /// so with a height as well the output is the largest that fits both.
    pub width: Option<Length>,
    /// The output's height, as [`width`](Self#structfield.width).
    pub height: Option<Length>,
    /// Shrinks the page to the box around the ink, before it is sized. A blank page keeps its size.
    pub crop: bool,
    /// Writes DXF as polylines, within a tenth of the drawing's tolerance.
    pub flatten: bool,
    /// Gives each SVG path an id from its object's index: `o0`, `o1`, and so on, or for strokes `s0`, `s1`.
    /// JSON and GeoJSON always have them.
    pub ids: bool,
    /// In SVG, writes each [symbol](inkcurve_core::Drawing::symbols) once and places it with `<use>`, which some
    /// programs for cutters cannot read.
    pub symbols: bool,
    /// Places GeoJSON on a map, instead of the drawing's [own placement](WorldFile::of).
    pub world: Option<WorldFile>,
    is_fill_given: bool,
}

impl Options {
    /// Sets [`fill`](Self#structfield.fill).
    #[must_use]
    pub fn fill(self, fill: Colour) -> Self {
        Self { fill, is_fill_given: true, ..self }
    }

    /// Sets [`background`](Self#structfield.background).
    #[must_use]
    pub fn background(self, background: Colour) -> Self {
        Self { background: Some(background), ..self }
    }

    /// Sets [`stroke`](Self#structfield.stroke).
    #[must_use]
    pub fn stroke(self, stroke: Length) -> Self {
        Self { stroke: Some(stroke), ..self }
    }

    /// Sets [`width`](Self#structfield.width).
    #[must_use]
    pub fn width(self, width: Length) -> Self {
        Self { width: Some(width), ..self }
    }

    /// Sets [`height`](Self#structfield.height).
    #[must_use]
    pub fn height(self, height: Length) -> Self {
        Self { height: Some(height), ..self }
    }

    /// Sets [`crop`](Self#structfield.crop).
    #[must_use]
    pub fn crop(self, crop: bool) -> Self {
        Self { crop, ..self }
    }

    /// Sets [`flatten`](Self#structfield.flatten).
    #[must_use]
    pub fn flatten(self, flatten: bool) -> Self {
        Self { flatten, ..self }
    }

    /// Sets [`ids`](Self#structfield.ids).
    #[must_use]
    pub fn ids(self, ids: bool) -> Self {
        Self { ids, ..self }
    }

    /// Sets [`symbols`](Self#structfield.symbols).
    #[must_use]
    pub fn symbols(self, symbols: bool) -> Self {
        Self { symbols, ..self }
    }

    /// Sets [`world`](Self#structfield.world).
    #[must_use]
    pub fn world(self, world: WorldFile) -> Self {
        Self { world: Some(world), ..self }
    }

    /// The colour that a region has in place of [`fill`](Self#structfield.fill).
    pub(crate) fn region_colour(&self, value: i64) -> Option<Colour> {
        // The field is public, so a colour may have been given without the setter.
        (!self.is_fill_given && self.fill == Colour::BLACK).then(|| Colour::of_value(value))
    }

    /// The names of the settings that differ from their defaults and that some format ignores.
    pub(crate) fn changed(&self) -> impl Iterator<Item = &'static str> {
        let settings = [
            ("fill", self.fill != Colour::BLACK),
            ("background", self.background.is_some()),
            ("stroke", self.stroke.is_some()),
            ("width", self.width.is_some()),
            ("height", self.height.is_some()),
            ("crop", self.crop),
            ("flatten", self.flatten),
            ("symbols", self.symbols),
            ("world", self.world.is_some()),
        ];
        settings.into_iter().filter_map(|(name, changed)| changed.then_some(name))
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            fill: Colour::BLACK,
            background: None,
            stroke: None,
            width: None,
            height: None,
            crop: false,
            flatten: false,
            ids: false,
            symbols: false,
            world: None,
            is_fill_given: false,
        }
    }
}
