//! The tables that a JPEG's scans refer to by number.

use super::frame::nibbles;
use super::huffman::Huffman;
use super::segments::{Segment, marker};
use super::standard;
use crate::bits::big_endian;

#[derive(Default)]
pub(super) struct Tables {
    /// For the means of blocks, and for their details.
    pub huffman: [[Option<Huffman>; 4]; 2],
    /// The step of each coefficient, in the order of the stream.
    pub steps: [Option<[f32; 64]>; 4],
    /// Units between restart markers, or 0.
    pub restart_interval: usize,
}

impl Tables {
    /// The tables to start from: the standard's, if a stream brings no Huffman tables of its own.
    pub fn implied(segments: &[Segment]) -> Self {
        if segments.iter().any(|segment| segment.marker == marker::HUFFMAN_TABLES) {
            return Self::default();
        }
        Self {
            huffman: [std::array::from_fn(standard::means), std::array::from_fn(standard::details)],
            ..Self::default()
        }
    }

    /// Takes what a segment defines, if anything. None if it is invalid.
    pub fn update(&mut self, segment: &Segment) -> Option<()> {
        let mut body = segment.body;
        while let Some((&place, rest)) = body.split_first() {
            let [kind, number] = nibbles(place);
            body = match segment.marker {
                marker::HUFFMAN_TABLES => {
                    let (counts, rest) = rest.split_first_chunk::<16>()?;
                    let (symbols, rest) = rest.split_at_checked(counts.iter().copied().map(usize::from).sum())?;
                    *self.huffman.get_mut(kind)?.get_mut(number)? = Some(Huffman::new(counts, symbols));
                    rest
                }
                marker::QUANTISATION_TABLES => {
                    let length = if kind == 0 { 1 } else { 2 };
                    let (steps, rest) = rest.split_at_checked(64 * length)?;
                    let step = |k: usize| big_endian(&steps[k * length..][..length]) as f32;
                    *self.steps.get_mut(number)? = Some(std::array::from_fn(step));
                    rest
                }
                marker::RESTART_INTERVAL => {
                    self.restart_interval = big_endian(body.get(..2)?) as usize;
                    break;
                }
                _ => break,
            };
        }
        Some(())
    }
}
