//! Cb and Cr of ITU-R BT.601 at full range, as in JPEG, and their planes.

use super::plane::Plane;
use crate::grey::Grey;
use crate::memory::reserve;
use crate::read_error::Result;

/// The Cb and the Cr of every grey.
pub const NEUTRAL: u8 = 128;

/// The weights of each sum to 0, so grey is neutral. Halves round down, so that pure blue and red fit a byte.
#[inline]
pub fn chroma([red, green, blue]: [u8; 3]) -> [u8; 2] {
    let (red, green, blue) = (i32::from(red), i32::from(green), i32::from(blue));
    let level = |sum: i32| ((sum + (i32::from(NEUTRAL) << 16) + 32_767) >> 16) as u8;
    [level(32_768 * blue - 11_059 * red - 21_709 * green), level(32_768 * red - 27_439 * green - 5_329 * blue)]
}

/// Red, green and blue from Y, Cb and Cr.
pub fn rgb([luma, cb, cr]: [u8; 3]) -> [u8; 3] {
    let [cb, cr] = [cb, cr].map(|level| i32::from(level) - i32::from(NEUTRAL));
    [91_881 * cr, -22_554 * cb - 46_802 * cr, 116_130 * cb]
        .map(|offset| (i32::from(luma) + ((offset + 32_768) >> 16)).clamp(0, 255) as u8)
}

pub fn is_neutral(levels: &[u8]) -> bool {
    // No early exit within a block, so that the loop is vectorised.
    levels.chunks(4096).all(|block| block.iter().fold(0, |any, &level| any | level ^ NEUTRAL) == 0)
}

/// Rows of chroma, which take no memory for as long as the luma tells the colour.
#[derive(Default)]
pub(super) enum Chroma {
    #[default]
    Neutral,
    /// The Y, Cb and Cr of at most two colours, whose lumas differ.
    Colours(Vec<[u8; 3]>),
    Planes([Vec<u8>; 2]),
}

impl Chroma {
    /// Adds a row, whose chroma is None if it is neutral. `above` holds the luma of the rows before it.
    pub fn push(&mut self, luma: &[u8], chroma: Option<[&[u8]; 2]>, above: &Plane) -> Result<()> {
        if let Self::Neutral = self {
            if chroma.is_none_or(|rows| rows.into_iter().all(is_neutral)) {
                return Ok(());
            }
            *self = match above.levels() {
                Some(levels) => Self::Colours(levels.iter().map(|&luma| [luma, NEUTRAL, NEUTRAL]).collect()),
                None => Self::planes(&[], above)?,
            };
        }
        if let Self::Colours(colours) = self {
            let fits = match chroma {
                Some([cb, cr]) => luma.iter().zip(cb).zip(cr).all(|((&y, &cb), &cr)| admit(colours, [y, cb, cr])),
                None => luma.iter().all(|&y| admit(colours, [y, NEUTRAL, NEUTRAL])),
            };
            if !fits {
                *self = Self::planes(colours, above)?;
            }
        }
        if let Self::Planes(planes) = self {
            for (index, plane) in planes.iter_mut().enumerate() {
                match chroma {
                    Some(rows) => plane.extend_from_slice(rows[index]),
                    None => plane.resize(plane.len() + luma.len(), NEUTRAL),
                }
            }
        }
        Ok(())
    }

    /// The planes for the rows so far, in which a luma that is none of the colours' is grey.
    fn planes(colours: &[[u8; 3]], above: &Plane) -> Result<Self> {
        let plane = |channel: usize| -> Result<Vec<u8>> {
            let mut levels = reserve(above.width.saturating_mul(above.height))?;
            above.unpack(&mut levels, |luma| {
                colours.iter().find(|colour| colour[0] == luma).map_or(NEUTRAL, |colour| colour[channel])
            });
            levels.resize(above.width * above.rows, NEUTRAL);
            Ok(levels)
        };
        Ok(Self::Planes([plane(1)?, plane(2)?]))
    }

    pub fn finish(self, width: usize, height: usize) -> Option<[Grey; 2]> {
        let Self::Planes(planes) = self else { return None };
        Some(planes.map(|pixels| Grey { width, height, pixels }))
    }
}

/// Whether a colour is among two at most that differ in luma. A new one is added.
#[inline]
fn admit(colours: &mut Vec<[u8; 3]>, colour: [u8; 3]) -> bool {
    match colours.iter().find(|known| known[0] == colour[0]) {
        Some(&known) => known == colour,
        None if colours.len() == 2 => false,
        None => {
            colours.push(colour);
            true
        }
    }
}
