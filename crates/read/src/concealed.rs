//! Damage that a decoder has got past, which the page's owner must be told of.

use inkcurve_core::Warning;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, damaged};

/// The share of a page's rows that may be made up. Past it, text can no longer be trusted.
const MOST_CONCEALED: f64 = 0.2;

#[derive(Clone, Copy, Default)]
#[must_use = "concealed damage must be reported"]
pub(crate) struct Concealed {
    /// Rows of a fax that could not be decoded.
    pub rows: usize,
    /// A JPEG's scan is followed by data that is no padding.
    pub has_surplus: bool,
}

impl std::ops::AddAssign for Concealed {
    fn add_assign(&mut self, other: Self) {
        self.rows += other.rows;
        self.has_surplus |= other.has_surplus;
    }
}

impl Concealed {
    /// Adds the warnings to a page that is not turned yet, or refuses it if too much is lost.
    pub fn report(self, mut page: Raster) -> Result<Raster> {
        let Self { rows, has_surplus } = self;
        if rows as f64 > MOST_CONCEALED * f64::from(page.height()) {
            return Err(damaged(format!("{rows} of the fax's {} rows cannot be decoded", page.height())));
        }
        page.warnings.extend((rows > 0).then_some(Warning::DamagedRows));
        page.warnings.extend(has_surplus.then_some(Warning::SurplusData));
        Ok(page)
    }
}
