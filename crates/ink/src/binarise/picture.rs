//! A page's colours, as luma and chroma.

use inkcurve_core::grey::Grey;
use inkcurve_core::vector::with_simd;

use super::filter;

/// Luma, Cb and Cr, with neutral chroma at 0. Or the difference of two colours.
pub(super) type Colour = nalgebra::Vector3<f32>;

#[derive(Clone, Copy)]
pub(super) struct Picture<'page> {
    pub luma: &'page Grey,
    pub chroma: Option<&'page [Grey; 2]>,
}

impl<'page> Picture<'page> {
    pub fn grey(luma: &'page Grey) -> Self {
        Self { luma, chroma: None }
    }

    pub fn size(self) -> [usize; 2] {
        [self.luma.width, self.luma.height]
    }

    /// The colour of a pixel, or of the nearest one on the page.
    #[inline]
    pub fn at(self, [x, y]: [i32; 2]) -> Colour {
        let [blue, red] = self
            .chroma
            .map_or([0.0; 2], |planes| planes.each_ref().map(|plane| f32::from(plane.clamped(x, y)) - 128.0));
        Colour::new(self.luma.clamped(x, y).into(), blue, red)
    }

    /// A grey image of the same size, from a function of each pixel's colour.
    pub fn mapped(self, level: impl Fn(Colour) -> u8 + Sync) -> Grey {
        let (mut grey, neutral) = (self.luma.clone(), vec![128; self.luma.width]);
        filter::each_row(&mut grey, |y, row| {
            let [blues, reds] =
                self.chroma.map_or([&neutral[..]; 2], |planes| planes.each_ref().map(|plane| plane.row(y)));
            with_simd!(_ => for ((luma, &blue), &red) in row.iter_mut().zip(blues).zip(reds) {
                *luma = level(Colour::new((*luma).into(), f32::from(blue) - 128.0, f32::from(red) - 128.0));
            });
        });
        grey
    }
}

/// The most that a difference of colours adds to red, green or blue (ITU-R BT.601). 0 if it adds to none.
#[inline]
pub(super) fn largest_primary(difference: Colour) -> f32 {
    let [luma, blue, red] = difference.into();
    [1.402 * red, -0.344 * blue - 0.714 * red, 1.772 * blue].iter().fold(0.0, |most, own| most.max(luma + own))
}

/// How far a difference from the paper's colour goes beyond that of any shadow or stain.
#[inline]
pub(super) fn own_chroma(difference: Colour) -> f32 {
    /// Levels. Stains, and the fringes of black print, differ by this much, ...
    const PAPER_CHROMA: f32 = 16.0;
    /// ... and by this much more for each luma, as the brown inks of old documents do too.
    const BROWN: f32 = 0.25;
    (difference.yz().norm() - PAPER_CHROMA - BROWN * difference.x.abs()).max(0.0)
}
