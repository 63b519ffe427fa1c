//! Numbers as decimal text.

use std::fmt;

use kurbo::{Affine, Point};

/// Pixels. The step to which computed points are rounded: a hundredth of the grid of the nodes.
pub(crate) const POINT_STEP: f64 = 1e-4;

/// More would overflow the integer that holds the digits.
const MAX_DECIMALS: f64 = 20.0;

/// A number with a given count of decimals at most, and never with an exponent, which PDF lacks.
#[derive(Clone, Copy)]
pub(crate) struct Decimal {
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
        Self::new(value, (DIGITS - 1.0 - value.abs().log10().floor()).clamp(0.0, MAX_DECIMALS) as usize)
    }

    pub fn append_to(self, buffer: &mut Vec<u8>) {
        let steps = (self.value * 10f64.powi(self.decimals as i32)).round();
        if steps < 0.0 {
            buffer.push(b'-');
        }
        let mut digits = itoa::Buffer::new();
        let digits = digits.format(steps.abs() as u128);
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(self.decimals));
        buffer.extend_from_slice(if whole.is_empty() { b"0" } else { whole.as_bytes() });
        let significant = fraction.trim_end_matches('0');
        if !significant.is_empty() {
            buffer.push(b'.');
            buffer.resize(buffer.len() + self.decimals - fraction.len(), b'0');
            buffer.extend_from_slice(significant.as_bytes());
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.append_to(&mut text);
        formatter.write_str(&String::from_utf8_lossy(&text))
    }
}

/// Takes pixels to an output's coordinates, with the decimals that keep [`POINT_STEP`] there.
#[derive(Clone, Copy)]
pub(crate) struct Coordinates {
    map: Affine,
    decimals: usize,
}

impl Coordinates {
    pub fn new(map: Affine) -> Self {
        let [a, b, c, d, ..] = map.as_coeffs();
        // Within a factor of √2, the least that the map stretches any direction.
        let stretch = map.determinant().abs() / a.hypot(b).max(c.hypot(d));
        Self { map, decimals: (-(stretch * POINT_STEP).log10()).ceil().clamp(0.0, MAX_DECIMALS) as usize }
    }

    /// With the decimals that keep a thousandth of that step.
    pub fn finer(self) -> Self {
        Self { decimals: (self.decimals + 3).min(MAX_DECIMALS as usize), ..self }
    }

    /// A number that is in the output's unit already.
    pub fn number(self, value: f64) -> Decimal {
        Decimal::new(value, self.decimals)
    }

    pub fn of(self, point: Point) -> [Decimal; 2] {
        let Point { x, y } = self.map * point;
        [x, y].map(|value| self.number(value))
    }

    /// Appends `[x,y]`.
    pub fn append_json(self, buffer: &mut Vec<u8>, point: Point) {
        let [x, y] = self.of(point);
        buffer.push(b'[');
        x.append_to(buffer);
        buffer.push(b',');
        y.append_to(buffer);
        buffer.push(b']');
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_short_and_have_no_exponent() {
        let cases =
            [(0.0, "0"), (-0.00004, "0"), (-0.0012, "-0.0012"), (1200.0, "1200"), (0.99996, "1"), (7.05, "7.05")];
        for (value, text) in cases {
            assert_eq!(Decimal::new(value, 4).to_string(), text);
        }
        assert_eq!(Decimal::precise(1.0 / 3e7).to_string(), "0.0000000333333333");
        assert_eq!(Decimal::precise(-3e12).to_string(), "-3000000000000");
        assert_eq!(Decimal::precise(0.0).to_string(), "0");
    }
}
