//! Filters on grey images. Past the border, the outermost pixels repeat.

use inkcurve_core::grey::Grey;
use rayon::prelude::*;

use super::tasks::PIXELS_PER_TASK;

/// The rows in one task, which also has to read `margin` rows around them.
pub(super) fn band_height(width: usize, margin: usize) -> usize {
    PIXELS_PER_TASK.div_ceil(width).max(4 * margin)
}

/// An image filled in parallel bands. `fill` gets the first row's number and the band's pixels.
fn from_bands(like: &Grey, fill: impl Fn(usize, &mut [u8]) + Sync) -> Grey {
    let (rows, mut pixels) = (band_height(like.width, 0), vec![0; like.pixels.len()]);
    pixels.par_chunks_mut(rows * like.width).enumerate().for_each(|(index, band)| fill(index * rows, band));
    Grey { pixels, ..*like }
}

/// Changes each row, in parallel. `change` gets its number too.
pub(super) fn each_row(grey: &mut Grey, change: impl Fn(usize, &mut [u8]) + Sync) {
    let rows = grey.pixels.par_chunks_mut(grey.width).enumerate();
    rows.with_min_len(PIXELS_PER_TASK.div_ceil(grey.width)).for_each(|(y, row)| change(y, row));
}

/// Row `y - back`, or the nearest one on the page.
pub(super) fn row_near(grey: &Grey, y: usize, back: usize) -> &[u8] {
    grey.row(y.saturating_sub(back).min(grey.height - 1))
}

pub(crate) fn negative(grey: &Grey) -> Grey {
    Grey { pixels: grey.pixels.iter().map(|luma| !luma).collect(), ..*grey }
}

/// A binomial blur with a standard deviation of one pixel.
pub(super) fn smoothed(grey: &Grey) -> Grey {
    let width = grey.width;
    let blend = |[a, b, c, d, e]: [u16; 5]| a + e + 4 * (b + d) + 6 * c;
    from_bands(grey, |top, band| {
        let mut sums = vec![0; width + 4];
        for (y, row) in (top..).zip(band.chunks_exact_mut(width)) {
            let [a, b, c, d, e] = std::array::from_fn(|down| &row_near(grey, y + down, 2)[..width]);
            for (x, sum) in sums[2..][..width].iter_mut().enumerate() {
                *sum = blend([a[x], b[x], c[x], d[x], e[x]].map(u16::from));
            }
            let (first, last) = (sums[2], sums[width + 1]);
            sums[..2].fill(first);
            sums[width + 2..].fill(last);
            let [a, b, c, d, e] = std::array::from_fn(|right| &sums[right..][..width]);
            for (x, luma) in row[..width].iter_mut().enumerate() {
                *luma = ((blend([a[x], b[x], c[x], d[x], e[x]]) + 128) >> 8) as u8;
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_pages() -> impl Iterator<Item = Grey> {
        let mut random = fastrand::Rng::with_seed(1);
        [(1, 1), (1, 9), (9, 1), (23, 17), (1100, 130)].into_iter().map(move |(width, height)| Grey {
            width,
            height,
            pixels: (0..width * height).map(|_| random.u8(..)).collect(),
        })
    }

    fn square(x: i32, y: i32, radius: i32) -> impl Iterator<Item = (i32, i32)> {
        (y - radius..=y + radius).flat_map(move |y| (x - radius..=x + radius).map(move |x| (x, y)))
    }

    fn by_pixel(grey: &Grey, luma: impl Fn(i32, i32) -> u8) -> Vec<u8> {
        (0..grey.pixels.len()).map(|at| luma((at % grey.width) as i32, (at / grey.width) as i32)).collect()
    }

    #[test]
    fn smoothing_is_the_binomial_kernel() {
        let weight = |offset: i32| [6, 4, 1][offset.unsigned_abs() as usize];
        for grey in random_pages() {
            let expected = by_pixel(&grey, |x, y| {
                let terms = square(x, y, 2).map(|(u, v)| weight(u - x) * weight(v - y) * u32::from(grey.clamped(u, v)));
                ((terms.sum::<u32>() + 128) / 256) as u8
            });
            assert_eq!(smoothed(&grey).pixels, expected);
        }
    }
}
