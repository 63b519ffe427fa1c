//! Gives a subsampled component a sample for every pixel. Each stored sample lies at the centre of its pixels.

use inkcurve_core::grey::Grey;
use inkcurve_core::memory::zeroed;
use inkcurve_core::read_error::Result;

/// Weights are in sixteenths, which is exact for halves and quarters and keeps two passes within 16 bits.
const WHOLE: u16 = 16;

/// The stored samples on each side of a pixel, and the weight of the second.
type Neighbours = (usize, usize, u16);

/// `sampling` is the component's and `full` that of the pixels. Without `is_linear`, samples are repeated.
pub(super) fn upsample(
    plane: Grey,
    [width, height]: [usize; 2],
    sampling: [usize; 2],
    full: [usize; 2],
    is_linear: bool,
) -> Result<Grey> {
    if sampling == full {
        return Ok(plane);
    }
    let neighbours = |axis: usize, pixel: usize| -> Neighbours {
        let (own, full, last) = (sampling[axis], full[axis], [plane.width, plane.height][axis] - 1);
        if !is_linear {
            return (pixel * own / full, 0, 0);
        }
        // The pixel's centre is at sample (pixel + 1/2) own / full - 1/2.
        let place = (((2 * pixel + 1) * own).saturating_sub(full) * usize::from(WHOLE) + full) / (2 * full);
        let before = place / usize::from(WHOLE);
        (before.min(last), (before + 1).min(last), (place % usize::from(WHOLE)) as u16)
    };
    let columns: Vec<_> = (0..width).map(|x| neighbours(0, x)).collect();
    let (mut pixels, mut blended) = (zeroed(width * height)?, vec![0; plane.width]);
    let mix = |first: u16, second: u16, weight: u16| first * (WHOLE - weight) + second * weight;
    let level = |sum: u16| ((sum + WHOLE * WHOLE / 2) / (WHOLE * WHOLE)) as u8;
    for (y, row) in pixels.chunks_exact_mut(width).enumerate() {
        let (above, below, weight) = neighbours(1, y);
        for ((out, &above), &below) in blended.iter_mut().zip(plane.row(above)).zip(plane.row(below)) {
            *out = mix(above.into(), below.into(), weight);
        }
        let at = |x: usize| level(mix(blended[columns[x].0], blended[columns[x].1], columns[x].2));
        if is_linear && full[0] == 2 * sampling[0] {
            // Nearly all files halve the width. Without the table of columns, the loop is vectorised.
            for ((pair, &left), &right) in row[1..].as_chunks_mut().0.iter_mut().zip(&blended).zip(&blended[1..]) {
                *pair = [level(mix(left, right, WHOLE / 4)), level(mix(right, left, WHOLE / 4))];
            }
            (row[0], row[width - 1]) = (at(0), at(width - 1));
        } else {
            row.iter_mut().enumerate().for_each(|(x, out)| *out = at(x));
        }
    }
    Ok(Grey { width, height, pixels })
}
