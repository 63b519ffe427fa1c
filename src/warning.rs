//! What a page's owner is told beside the result.

/// Something about a page that its owner may want to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// No ink was found.
    Blank,
    /// Most of the page, and of its border, is ink.
    LightOnDark,
}

impl std::fmt::Display for Warning {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Blank => "the page is blank: no ink was found",
            Self::LightOnDark => "the page looks light on dark; --invert may be wanted",
        })
    }
}
