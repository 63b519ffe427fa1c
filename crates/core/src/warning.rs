//! What a page's owner is told beside the result.

/// Something about a page that its owner may want to know. [`Drawing::explain`](crate::Drawing::explain) adds where it
/// is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// No ink was found.
    Blank,
    /// Most of the page, and of its border, is ink.
    LightOnDark,
    /// [`invert`](crate::Options#structfield.invert) has made ink of what lies around a shape.
    DarkOnLight,
    /// A pale part of the picture that has sharp edges was taken for paper.
    LeftOut,
    /// A pale pattern that spans the page was taken for paper.
    Ruling,
    /// Inks that differ plainly, and that touch, were traced as one shape.
    Merged,
    /// A photograph or halftone was traced as ink. See [`keep_pictures`](crate::Options#structfield.keep_pictures).
    Picture,
    /// [`deskew`](crate::Options#structfield.deskew) has turned ink or a picture past the edge of the page.
    TurnedOffPage,
    /// Opaque white that meets transparency was taken for paper.
    WhiteLeftOut,
    /// [`alpha`](crate::Options#structfield.alpha) was set, but all pixels are equally opaque.
    NoTransparency,
    /// Rows of a fax could not be decoded. Each repeats the row above, or is white if the rest of its strip is lost.
    DamagedRows,
    /// A JPEG holds more data than its pixels take, which is either junk or a sign of damage.
    SurplusData,
    /// A part of the file that may state its resolution, orientation, transparency or place cannot be read.
    DamagedMetadata,
    /// The file's own place on a map is damaged, or is no affine map from its pixels.
    Unplaced,
    /// GeoJSON has map coordinates, and no EPSG code to name their system by.
    UnnamedSystem,
    /// A page of a PDF is no scan, and was rendered at 300 dpi.
    NoScan,
    /// A font of a PDF is not embedded or cannot be read. Its text is in another font, or left out.
    MissingFont,
    /// An annotation or form field of a PDF has no stored appearance, and its text or icon is left out.
    MissingAnnotation,
}

impl std::fmt::Display for Warning {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Blank => "the page is blank: no ink was found",
            Self::LightOnDark => "the page looks light on dark; --invert may be wanted",
            Self::DarkOnLight => "the page looks dark on light; --invert may be unwanted",
            Self::LeftOut => {
                "a part with sharp edges was taken for paper and left out; \
                 --threshold with a number just under the paper's luma (white is 255) keeps it"
            }
            Self::Ruling => {
                "pale ruling or a checkerboard was taken for paper and left out; \
                 --threshold with a number just under the paper's luma (white is 255) keeps it"
            }
            Self::Merged => {
                "inks that touch were merged into one shape; \
                 --threshold with a number between their lumas (black is 0, white 255) keeps the darker one alone"
            }
            Self::Picture => "a photograph or halftone was traced as ink; --keep-pictures keeps it as an image",
            Self::TurnedOffPage => "--deskew has turned some ink past the edge of the page; --crop shows all of it",
            Self::WhiteLeftOut => "opaque white was taken for paper and left out; --alpha keeps it",
            Self::NoTransparency => "the page has no transparency, so --alpha was ignored",
            Self::DamagedRows => "the fax is damaged: rows that could not be decoded were filled in",
            Self::SurplusData => "the JPEG holds more data than its pixels take, and may be damaged",
            Self::DamagedMetadata => {
                "the file's metadata is damaged, so its resolution, orientation, transparency or place may be lost; \
                 --dpi sets the resolution"
            }
            Self::Unplaced => {
                "the map tags give no affine map, so GeoJSON is placed only by a world file or an .aux.xml file"
            }
            Self::UnnamedSystem => {
                "no EPSG code is known for the map's coordinates and their unit, so readers of the GeoJSON will take \
                 them for degrees; set the system in the program that opens it"
            }
            Self::NoScan => "the page is not a scan, and was rendered at 300 dpi",
            Self::MissingFont => "a font is missing or damaged: its text is in another font, or left out",
            Self::MissingAnnotation => "an annotation or form field has no stored appearance: its text is left out",
        })
    }
}

/// A warning about one part of a page, with the threshold that traces that part otherwise.
#[derive(Clone, Copy, Debug)]
pub struct Doubt {
    pub warning: Warning,
    /// Left, top, right and bottom, in pixels.
    pub bounds: [u32; 4],
    /// Of no use for a picture.
    pub level: u8,
}

/// A warning's message, with what the doubts add to it.
pub(crate) fn explain(warning: Warning, doubts: &[Doubt]) -> String {
    let mut own = doubts.iter().filter(|doubt| doubt.warning == warning);
    let place = |&Doubt { bounds: [left, top, right, bottom], .. }: &Doubt| {
        format!("{} × {} pixels at x {left} to {right} and y {top} to {bottom}", right - left, bottom - top)
    };
    match own.clone().count() {
        count @ 1.. if warning == Warning::Picture => {
            let (what, effect) = match count {
                1 => ("a photograph or halftone was".to_owned(), "it as an image"),
                _ => (format!("{count} photographs or halftones were"), "them as images"),
            };
            let places = Vec::from_iter(own.map(place)).join(", ");
            format!("{what} traced as ink: {places}; --keep-pictures keeps {effect}")
        }
        _ => own.next().map_or_else(|| warning.to_string(), ToString::to_string),
    }
}

impl std::fmt::Display for Doubt {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (cause, effect) = match self.warning {
            Warning::LeftOut => ("a pale part was taken for paper and left out", "keeps it"),
            Warning::Ruling => ("pale ruling, dots or a checkerboard was taken for paper and left out", "keeps it"),
            Warning::Merged => ("inks that touch were merged into one shape", "keeps the darker one alone"),
            other => return other.fmt(formatter),
        };
        let (level, [left, top, right, bottom]) = (self.level, self.bounds);
        write!(formatter, "{cause}, at x {left} to {right} and y {top} to {bottom}; --threshold {level} {effect}")
    }
}
