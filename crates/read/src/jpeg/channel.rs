//! One component of a JPEG, from its coefficients to its samples (ITU-T T.81, A.3.3).

use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::sync::LazyLock;

use inkcurve_core::grey::rounded;
use inkcurve_core::memory::{filled, zeroed};
use inkcurve_core::read_error::Result;

use super::frame::Frame;

/// Coefficients in the order of the stream.
pub(super) type Block = [i16; 64];

/// Where each coefficient of the stream lies in its block: 8 times its frequency down, plus that across.
const ZIGZAG: [u8; 64] = [
    0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5, 12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13, 6, 7, 14, 21,
    28, 35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54,
    47, 55, 62, 63,
];

/// The cosine of each frequency at each of eight places.
static WAVES: LazyLock<[[f32; 8]; 8]> = LazyLock::new(|| {
    let wave = |frequency: usize, place: usize| match frequency {
        0 => FRAC_1_SQRT_2,
        _ => (((2 * place + 1) * frequency) as f64 * PI / 16.0).cos(),
    };
    std::array::from_fn(|frequency| std::array::from_fn(|place| (wave(frequency, place) / 2.0) as f32))
});

/// Bit `k` of a mask stands for coefficient `k`.
pub(super) struct Channel {
    /// Blocks in a row, with those that pad the last unit.
    pub across: usize,
    /// Rows of `8 * across`. Empty if the component is not needed: its codes are then only checked.
    pub samples: Vec<u8>,
    /// In a progressive image, the blocks so far, if the component is needed.
    pub blocks: Vec<Block>,
    /// In a progressive image, the mask of each block's details that are not zero, if it is needed.
    pub nonzero: Vec<u64>,
    /// Fixed by the component's first scan.
    pub steps: Option<[f32; 64]>,
    /// The mask of coefficients that are known to their last bit.
    pub finished: u64,
}

impl Channel {
    pub fn new(frame: &Frame, sampling: [usize; 2], is_needed: bool) -> Result<Self> {
        let [across, down] = [0, 1].map(|axis| frame.blocks([1, 1])[axis] * sampling[axis]);
        let count = |is_kept: bool| if is_kept { across * down } else { 0 };
        Ok(Self {
            across,
            samples: zeroed(64 * count(is_needed))?,
            blocks: filled([0; 64], count(is_needed && frame.is_progressive))?,
            nonzero: filled(0, count(is_needed && frame.is_progressive))?,
            steps: None,
            finished: 0,
        })
    }

    pub fn is_needed(&self) -> bool {
        !self.samples.is_empty()
    }

    /// Computes the samples of a block from those of its coefficients that a mask selects. In scans they are few.
    #[inline]
    pub fn render(&mut self, [x, y]: [usize; 2], block: &Block, selected: u64) {
        let Some(steps) = self.steps.as_ref().filter(|_| !self.samples.is_empty()) else { return };
        let (waves, mut rows, mut used_rows) = (&*WAVES, [[0.0; 8]; 8], 0);
        for k in set_bits(selected) {
            let (down, across) = (usize::from(ZIGZAG[k] / 8 % 8), usize::from(ZIGZAG[k] % 8));
            add_scaled(&mut rows[down], &waves[across], f32::from(block[k]) * steps[k]);
            used_rows |= 1 << down;
        }
        // Even frequencies are the same in the lower half of the block, mirrored, and odd ones are their negative.
        let mut halves = [[[128.0; 8]; 4], [[0.0; 8]; 4]];
        for down in set_bits(used_rows) {
            for (row, &weight) in halves[down % 2].iter_mut().zip(&waves[down % 8]) {
                add_scaled(row, &rows[down % 8], weight);
            }
        }
        let stride = 8 * self.across;
        let samples = &mut self.samples[8 * (y * stride + x)..];
        for (row, (even, odd)) in halves[0].iter().zip(&halves[1]).enumerate() {
            let both: [u8; 16] =
                std::array::from_fn(|x| rounded(even[x % 8] + if x < 8 { odd[x] } else { -odd[x - 8] }));
            samples[row * stride..][..8].copy_from_slice(&both[..8]);
            samples[(7 - row) * stride..][..8].copy_from_slice(&both[8..]);
        }
    }

    /// Renders the blocks of a progressive image.
    pub fn finish(&mut self) {
        for (index, block) in std::mem::take(&mut self.blocks).iter().enumerate() {
            self.render([index % self.across, index / self.across], block, self.nonzero[index] | 1);
        }
    }
}

#[inline]
pub(super) fn set_bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = mask.trailing_zeros() as usize;
        mask &= mask.checked_sub(1)?;
        Some(lowest % 64)
    })
}

#[inline]
fn add_scaled(sum: &mut [f32; 8], terms: &[f32; 8], factor: f32) {
    *sum = std::array::from_fn(|index| sum[index] + terms[index] * factor);
}
