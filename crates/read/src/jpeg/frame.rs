//! The size and components of a JPEG image.

use inkcurve_core::read_error::{Result, cut_off, damaged, unsupported};

use super::segments::{Segment, marker};

#[derive(Clone, Copy)]
pub(super) struct Component {
    pub id: u8,
    /// Blocks across and down in each unit of an interleaved scan.
    pub sampling: [usize; 2],
    pub steps_number: usize,
}

#[derive(Clone)]
pub(super) struct Frame {
    pub width: u16,
    pub height: u16,
    pub is_progressive: bool,
    pub components: Vec<Component>,
}

impl Frame {
    pub fn read(segments: &[Segment]) -> Result<Self> {
        let is_frame = |code| matches!(code, 0xc0..=0xcf) && !matches!(code, marker::HUFFMAN_TABLES | 0xc8 | 0xcc);
        let mut frames = segments.iter().filter(|segment| is_frame(segment.marker));
        let frame = frames.next().ok_or_else(cut_off)?;
        let invalid = || damaged("the JPEG frame header is invalid");
        match frame.marker {
            marker::BASELINE_FRAME..=marker::PROGRESSIVE_FRAME if frames.next().is_none() => {}
            marker::BASELINE_FRAME..=marker::PROGRESSIVE_FRAME => return Err(invalid()),
            0xc9 | 0xca => return Err(unsupported("JPEG with arithmetic coding")),
            _ => return Err(unsupported("lossless or hierarchical JPEG")),
        }
        let (&[bits, h0, h1, w0, w1, count], list) = frame.body.split_first_chunk().ok_or_else(invalid)?;
        if bits != 8 {
            return Err(unsupported(format!("JPEG with {bits} bits a sample")));
        }
        let component = |&[id, sampling, steps]: &[u8; 3]| Component {
            id,
            sampling: nibbles(sampling),
            steps_number: steps.into(),
        };
        let components: Vec<_> = list.as_chunks().0.iter().map(component).collect();
        let is_sampled = |component: &Component| component.sampling.iter().all(|blocks| (1..=4).contains(blocks));
        if components.len() != usize::from(count) || !matches!(count, 1..=4) || !components.iter().all(is_sampled) {
            return Err(invalid());
        }
        Ok(Self {
            width: u16::from_be_bytes([w0, w1]),
            height: u16::from_be_bytes([h0, h1]),
            is_progressive: frame.marker == marker::PROGRESSIVE_FRAME,
            components,
        })
    }

    /// The sampling of a component that has a sample for every pixel.
    pub fn full_sampling(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.components.iter().map(|component| component.sampling[axis]).max().unwrap_or(1))
    }

    /// The blocks of 8 × 8 samples across and down that cover the image at some sampling.
    pub fn blocks(&self, sampling: [usize; 2]) -> [usize; 2] {
        let (size, full) = ([self.width, self.height].map(usize::from), self.full_sampling());
        [0, 1].map(|axis| (size[axis] * sampling[axis]).div_ceil(8 * full[axis]))
    }
}

pub(super) fn nibbles(byte: u8) -> [usize; 2] {
    [byte >> 4, byte & 15].map(usize::from)
}
