//! What a page's owner is told beside the result.

/// Something about a page that its owner may want to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// No ink was found.
    Blank,
    /// Most of the page, and of its border, is ink.
    LightOnDark,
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
            Self::NoScan => "the page is not a scan, and was rendered at 300 dpi",
            Self::MissingFont => "a font is missing or damaged: its text is in another font, or left out",
            Self::MissingAnnotation => "an annotation or form field has no stored appearance: its text is left out",
        })
    }
}
