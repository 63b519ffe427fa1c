//! Numbers as decimal text.

use std::fmt;

/// Displays a number with a given count of decimals at most, and never with an exponent, which PDF lacks.
pub(super) struct Decimal {
    value: f64,
    decimals: usize,
}

impl Decimal {
    pub fn new(value: f64, decimals: usize) -> Self {
        Self { value, decimals }
    }

    /// With nine digits, which place a hundredth of a pixel on a page of a million pixels.
    pub fn precise(value: f64) -> Self {
        const DIGITS: f64 = 9.0;
        const MAX_DECIMALS: f64 = 20.0;
        Self::new(value, (DIGITS - 1.0 - value.abs().log10().floor()).clamp(0.0, MAX_DECIMALS) as usize)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{:.*}", self.decimals, self.value);
        let short = if self.decimals == 0 { &text } else { text.trim_end_matches('0').trim_end_matches('.') };
        formatter.write_str(if short == "-0" { "0" } else { short })
    }
}
