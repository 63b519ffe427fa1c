//! Samples as numbers: unsigned, signed or floating-point, and big-endian.

use inkcurve_core::samples::sample;

use crate::bits::big_endian;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Unsigned,
    /// In whole bytes.
    Signed,
    /// IEEE 754, in 2, 4 or 8 bytes.
    Float,
}

#[derive(Clone, Copy)]
pub(crate) struct Number {
    pub kind: Kind,
    /// 1 to 16, 24, 32 or 64.
    pub bits: usize,
}

/// In a single's places, a half's exponent is 112 too small.
const HALF_SCALE: f32 = (1u128 << 112) as f32;

impl Number {
    /// What stands for black and for white in an image that uses the whole type.
    pub(super) fn range(self) -> Range {
        let count = 2f64.powi(self.bits as i32);
        match self.kind {
            Kind::Unsigned => Range { black: 0.0, white: count - 1.0 },
            Kind::Signed => Range { black: -count / 2.0, white: count / 2.0 - 1.0 },
            Kind::Float => Range { black: 0.0, white: 1.0 },
        }
    }

    /// Fills `values` from the start of a row.
    pub fn read(self, row: &[u8], values: &mut [f64]) {
        fn each<const BYTES: usize>(row: &[u8], values: &mut [f64], value: impl Fn([u8; BYTES]) -> f64) {
            values.iter_mut().zip(row.as_chunks().0).for_each(|(out, &bytes)| *out = value(bytes));
        }
        let whole = row.chunks_exact(self.bits.div_ceil(8)).map(big_endian);
        let unused = 64 - self.bits;
        match (self.kind, self.bits) {
            (Kind::Float, 16) => each(row, values, |bytes| half(u16::from_be_bytes(bytes))),
            (Kind::Float, 32) => each(row, values, |bytes| f32::from_be_bytes(bytes).into()),
            (Kind::Float, _) => each(row, values, f64::from_be_bytes),
            (Kind::Unsigned, 16) => each(row, values, |bytes| u16::from_be_bytes(bytes).into()),
            (Kind::Unsigned, ..16) => {
                values.iter_mut().enumerate().for_each(|(index, out)| *out = sample(row, self.bits, index).into());
            }
            (Kind::Unsigned, _) => values.iter_mut().zip(whole).for_each(|(out, bits)| *out = bits as f64),
            (Kind::Signed, _) => {
                values.iter_mut().zip(whole).for_each(|(out, bits)| *out = ((bits << unused) as i64 >> unused) as f64);
            }
        }
    }

    /// The bits that store a value, or one near it.
    pub fn encode(self, value: f64) -> u64 {
        let Range { black, white } = self.range();
        match (self.kind, self.bits) {
            (Kind::Float, 16) => {
                let magnitude = ((value as f32).abs() / HALF_SCALE).to_bits() >> 13;
                u64::from(magnitude.min(0x7c00)) | u64::from(value < 0.0) << 15
            }
            (Kind::Float, 32) => (value as f32).to_bits().into(),
            (Kind::Float, _) => value.to_bits(),
            (Kind::Unsigned, _) => value.clamp(black, white) as u64,
            (Kind::Signed, _) => value.clamp(black, white) as i64 as u64,
        }
    }
}

fn half(bits: u16) -> f64 {
    let bits = u32::from(bits);
    match bits & 0x7fff {
        0x7c01.. => f64::NAN,
        0x7c00 => f32::from_bits((bits & 0x8000) << 16 | f32::INFINITY.to_bits()).into(),
        magnitude => (f32::from_bits((bits & 0x8000) << 16 | magnitude << 13) * HALF_SCALE).into(),
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Range {
    pub black: f64,
    pub white: f64,
}

impl Range {
    /// Whole numbers that fit a byte keep their values, as in an 8-bit file: they may be the labels of a mask.
    pub const BYTE: Self = Self { black: 0.0, white: 255.0 };

    /// To 16 bits. What lies outside is clipped, and what is no number is 0.
    #[inline]
    pub fn scale(self, value: f64) -> u16 {
        ((value - self.black) * (f64::from(u16::MAX) / self.span()) + 0.5) as u16
    }

    pub fn span(self) -> f64 {
        self.white - self.black
    }
}
