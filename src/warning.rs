//! What a page's owner is told beside the result.

/// Something about a page that its owner may want to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// No ink was found.
    Blank,
    /// Most of the page, and of its border, is ink.
    LightOnDark,
    /// Rows of a fax could not be decoded. Each repeats the row above, or is white if the rest of its strip is lost.
    #[non_exhaustive]
    DamagedRows {
        /// How many.
        rows: usize,
    },
    /// A JPEG holds more data than its pixels take, which is either junk or a sign of damage.
    SurplusData,
    /// The tags of a GeoTIFF are damaged, or give no affine map from its pixels.
    Unplaced,
}

impl std::fmt::Display for Warning {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Blank => "the page is blank: no ink was found",
            Self::LightOnDark => "the page looks light on dark; --invert may be wanted",
            Self::DamagedRows { rows: 1 } => "the fax is damaged: 1 row could not be decoded and was filled in",
            Self::DamagedRows { rows } => {
                return write!(formatter, "the fax is damaged: {rows} rows could not be decoded and were filled in");
            }
            Self::SurplusData => "the JPEG holds more data than its pixels take, and may be damaged",
            Self::Unplaced => "the GeoTIFF tags give no affine map, so GeoJSON is placed only by a world file",
        })
    }
}
