//! Turns rows of samples into rows of luma and chroma over white, and of transparency.

use super::chroma::{NEUTRAL, chroma};
use super::layout::{Alpha, Colour, Layout, cmyk_luma, luma, multiply, sample};

pub(super) struct Row<'a> {
    pub luma: &'a [u8],
    /// None if the row is known to be neutral.
    pub chroma: Option<[&'a [u8]; 2]>,
    /// 255 less the alpha.
    pub transparency: &'a [u8],
}

pub(super) struct Converter {
    layout: Layout,
    /// For each value of a colour sample, its intensity from 0 to 255, or its luma in a palette.
    intensities: Vec<u8>,
    /// For each index of a palette that is not all grey, its chroma.
    tints: Vec<[u8; 2]>,
    /// For each value of the sample that holds the alpha, its alpha from 0 to 255.
    alphas: Vec<u8>,
    /// The samples are their own intensities.
    is_plain: bool,
    unpacked: Vec<u16>,
    luma: Vec<u8>,
    chroma: [Vec<u8>; 2],
    transparency: Vec<u8>,
}

impl Converter {
    pub fn new(layout: Layout, width: usize) -> Self {
        let maximum = usize::from(layout.maximum);
        let scaled = |value: usize| ((value.min(maximum) * 255 + maximum / 2) / maximum) as u8;
        let values = 0..1usize << layout.bits;
        let (intensities, mut tints): (Vec<u8>, Vec<_>) = match &layout.colour {
            Colour::Palette(colours) => {
                let colours = values.clone().map(|index| colours.get(index).copied().unwrap_or_default());
                colours.map(|colour @ [red, green, blue]| (luma(red, green, blue), chroma(colour))).unzip()
            }
            _ => {
                let flip = if layout.inverted { 255 } else { 0 };
                (values.clone().map(|value| scaled(value) ^ flip).collect(), Vec::new())
            }
        };
        if tints.iter().all(|&tint| tint == [NEUTRAL; 2]) {
            tints.clear();
        }
        let alphas = match &layout.alpha {
            Alpha::Opaque => Vec::new(),
            Alpha::Table(alphas) => values.map(|index| alphas.get(index).copied().unwrap_or(255)).collect(),
            Alpha::Straight(_) | Alpha::Premultiplied(_) => values.map(scaled).collect(),
        };
        let is_plain = tints.is_empty() && intensities.iter().copied().eq(0..=255);
        let [luma, cb, cr, transparency] = [(); 4].map(|()| vec![0; width]);
        let (unpacked, chroma) = (Vec::new(), [cb, cr]);
        Self { layout, intensities, tints, alphas, is_plain, unpacked, luma, chroma, transparency }
    }

    /// For one bit a pixel, the lumas over white and the alphas of 0 and of 1, unless only chroma may part the two.
    pub fn bit_levels(&self) -> Option<([u8; 2], [u8; 2])> {
        if self.layout.bits * self.layout.channels != 1 {
            return None;
        }
        let alphas = [0, 1].map(|bit| self.alphas.get(bit).copied().unwrap_or(255));
        let lumas = [0, 1].map(|bit| !multiply(!self.intensities[bit], alphas[bit]));
        (lumas[0] != lumas[1] || self.tints.is_empty()).then_some((lumas, alphas))
    }

    pub fn convert<'a>(&'a mut self, row: &'a [u8]) -> Row<'a> {
        let Layout { bits, channels, .. } = self.layout;
        let count = self.luma.len() * channels;
        if self.is_plain && channels == 1 && !self.layout.has_alpha() {
            return Row { luma: &row[..count], chroma: None, transparency: &self.transparency };
        }
        let is_coloured = if bits == 8 {
            let samples = &row[..count];
            let is_coloured = match (self.is_plain, &self.layout.colour, channels) {
                (true, Colour::Rgb, 3) => self.convert_plain_rgb::<3>(samples),
                (true, Colour::Rgb, 4) => self.convert_plain_rgb::<4>(samples),
                _ => self.convert_colours(samples),
            };
            self.lay_over_white(samples, is_coloured);
            is_coloured
        } else {
            let mut unpacked = std::mem::take(&mut self.unpacked);
            unpacked.clear();
            match bits {
                16 => unpacked.extend(row[..2 * count].as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair))),
                _ => unpacked.extend((0..count).map(|index| sample(row, bits, index))),
            }
            let is_coloured = self.convert_colours(&unpacked);
            self.lay_over_white(&unpacked, is_coloured);
            self.unpacked = unpacked;
            is_coloured
        };
        let chroma = is_coloured.then(|| self.chroma.each_ref().map(Vec::as_slice));
        Row { luma: &self.luma, chroma, transparency: &self.transparency }
    }

    /// As `convert_colours`, for the commonest layouts.
    fn convert_plain_rgb<const CHANNELS: usize>(&mut self, samples: &[u8]) -> bool {
        let pixels = samples.as_chunks::<CHANNELS>().0;
        let mut differences = 0;
        for (out, pixel) in self.luma.iter_mut().zip(pixels) {
            *out = pixel[1];
            differences |= (pixel[0] ^ pixel[1]) | (pixel[1] ^ pixel[2]);
        }
        if differences != 0 {
            self.luma.iter_mut().zip(pixels).for_each(|(out, pixel)| *out = luma(pixel[0], pixel[1], pixel[2]));
            store(&mut self.chroma, pixels.iter().map(|pixel| chroma([pixel[0], pixel[1], pixel[2]])));
        }
        differences != 0
    }

    /// Sets the luma, and the chroma unless the row is plainly neutral. Tells whether it has set the chroma.
    fn convert_colours<T: Copy + Eq + Into<usize>>(&mut self, samples: &[T]) -> bool {
        let level = |sample: T| self.intensities[sample.into()];
        let pixels = samples.chunks_exact(self.layout.channels);
        let row = self.luma.iter_mut().zip(pixels.clone());
        match self.layout.colour {
            Colour::Grey | Colour::Palette(_) | Colour::YCbCr => row.for_each(|(out, pixel)| *out = level(pixel[0])),
            Colour::Rgb => row.for_each(|(out, pixel)| *out = luma(level(pixel[0]), level(pixel[1]), level(pixel[2]))),
            Colour::Cmyk => row.for_each(|(out, pixel)| *out = cmyk_luma([0, 1, 2, 3].map(|ink| level(pixel[ink])))),
        }
        let is_grey = || pixels.clone().all(|pixel| pixel[0] == pixel[1] && pixel[1] == pixel[2]);
        let out = &mut self.chroma;
        match self.layout.colour {
            Colour::Palette(_) if !self.tints.is_empty() => store(out, pixels.map(|pixel| self.tints[pixel[0].into()])),
            Colour::Grey | Colour::Palette(_) => return false,
            Colour::Rgb | Colour::Cmyk if is_grey() => return false,
            Colour::Rgb => store(out, pixels.map(|pixel| chroma([0, 1, 2].map(|channel| level(pixel[channel]))))),
            Colour::Cmyk => {
                let rgb = |pixel: &[T]| [0, 1, 2].map(|ink| multiply(!level(pixel[ink]), !level(pixel[3])));
                store(out, pixels.map(|pixel| chroma(rgb(pixel))));
            }
            Colour::YCbCr => {
                // Inverting has turned the neutral 128 into 127.
                let centred = |sample: T| level(sample).saturating_add(self.layout.inverted.into());
                store(out, pixels.map(|pixel| [centred(pixel[1]), centred(pixel[2])]));
            }
        }
        true
    }

    fn lay_over_white<T: Copy + Into<usize>>(&mut self, samples: &[T], is_coloured: bool) {
        let (channel, premultiplied) = match self.layout.alpha {
            Alpha::Opaque => return,
            Alpha::Table(_) => (0, false),
            Alpha::Straight(channel) => (channel, false),
            Alpha::Premultiplied(channel) => (channel, true),
        };
        let pixels = samples.chunks_exact(self.layout.channels);
        self.transparency.iter_mut().zip(pixels).for_each(|(out, pixel)| *out = !self.alphas[pixel[channel].into()]);
        // Where samples measure ink, multiplying them by the alpha has already laid them over white.
        let measures_ink = self.layout.measures_ink();
        let lumas = self.luma.iter_mut().zip(&self.transparency);
        if !premultiplied {
            lumas.for_each(|(luma, &transparency)| *luma = !multiply(!*luma, !transparency));
        } else if !measures_ink {
            lumas.for_each(|(luma, &transparency)| *luma = luma.saturating_add(transparency));
        }
        // White adds no chroma, so only the multiplication by the alpha changes it.
        for row in self.chroma.iter_mut().filter(|_| is_coloured && !premultiplied) {
            for (level, &transparency) in row.iter_mut().zip(&self.transparency) {
                let sum = u16::from(*level) * u16::from(!transparency) + u16::from(NEUTRAL) * u16::from(transparency);
                *level = ((sum + 127) / 255) as u8;
            }
        }
    }
}

#[inline]
fn store([cb, cr]: &mut [Vec<u8>; 2], pixels: impl Iterator<Item = [u8; 2]>) {
    cb.iter_mut().zip(cr).zip(pixels).for_each(|((cb, cr), pixel)| [*cb, *cr] = pixel);
}
