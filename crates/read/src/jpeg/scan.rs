//! One pass over a JPEG's blocks, sequential or progressive (ITU-T T.81, annexes F and G).
//!
//! JPEG has no checksum, so damage shows only in that the codes do not add up to the blocks that the frame promises.

use std::ops::Range;

use inkcurve_core::ReadError;
use inkcurve_core::read_error::{Result, cut_off, damaged};

use super::channel::{Block, Channel, set_bits};
use super::frame::{Frame, nibbles};
use super::huffman::Huffman;
use super::segments::marker;
use super::tables::Tables;
use crate::bits::Bits;
use crate::concealed::Concealed;

/// Bytes that may follow the last block of a scan. Some encoders flush a whole register there.
const LONGEST_SURPLUS: usize = 8;
/// Bytes of anything else that may follow, such as what was left in a buffer of a sector or two. More is damage.
const LONGEST_JUNK: usize = 1024;
/// With no coefficient after it, this run stands for 16 zeros, and any shorter one ends the block.
const LONGEST_RUN: usize = 15;

pub(super) fn invalid() -> ReadError {
    damaged("the JPEG data is invalid")
}

/// One component of a scan.
struct Part<'tables> {
    component: usize,
    /// Blocks across and down in each unit.
    blocks: [usize; 2],
    means: Option<&'tables Huffman>,
    details: Option<&'tables Huffman>,
    steps: &'tables [f32; 64],
}

pub(super) struct Scan<'tables> {
    parts: Vec<Part<'tables>>,
    /// Across and down.
    units: [usize; 2],
    restart_interval: usize,
    is_progressive: bool,
    /// The mask of coefficients that the scan codes. Number 0 is the block's mean.
    band: u64,
    /// The scan adds one bit to coefficients that an earlier one began.
    is_refinement: bool,
    lowest_bit: usize,
}

impl<'tables> Scan<'tables> {
    /// None if the header is invalid.
    pub fn new(frame: &Frame, header: &[u8], tables: &'tables Tables) -> Option<Self> {
        let (list, &[first, last, precision]) = header.get(1..)?.split_last_chunk()?;
        let list = list.as_chunks().0;
        let mut parts: Vec<Part> = Vec::new();
        for &[id, numbers] in list {
            // Some encoders give every component the same name.
            let is_free = |index: &usize| parts.iter().all(|part| part.component != *index);
            let component =
                (0..frame.components.len()).filter(is_free).find(|&index| frame.components[index].id == id)?;
            let [means, details] = [0, 1].map(|kind| tables.huffman[kind].get(nibbles(numbers)[kind])?.as_ref());
            let steps = tables.steps.get(frame.components[component].steps_number)?.as_ref()?;
            let blocks = if list.len() == 1 { [1, 1] } else { frame.components[component].sampling };
            parts.push(Part { component, blocks, means, details, steps });
        }
        let (band, [bit_before, lowest_bit]) = match (first, last) {
            _ if !frame.is_progressive => (u64::MAX, [0, 0]),
            (0, 0) => (1, nibbles(precision)),
            (1.., ..64) if first <= last && parts.len() == 1 => {
                (u64::MAX >> (63 - last + first) << first, nibbles(precision))
            }
            _ => return None,
        };
        let sampling = if parts.len() > 1 { [1, 1] } else { frame.components[parts.first()?.component].sampling };
        Some(Self {
            parts,
            units: frame.blocks(sampling),
            restart_interval: tables.restart_interval,
            is_progressive: frame.is_progressive,
            band,
            is_refinement: bit_before > 0,
            lowest_bit,
        })
    }

    pub fn holds(&self, component: usize) -> bool {
        self.parts.iter().any(|part| part.component == component)
    }

    pub fn decode(&self, mut coded: &[u8], channels: &mut [Channel]) -> Result<Concealed> {
        for part in &self.parts {
            let channel = &mut channels[part.component];
            if channel.is_needed() && channel.steps.is_none() && (self.band & 1 == 0 || self.is_refinement) {
                return Err(invalid());
            }
            channel.steps.get_or_insert(*part.steps);
            channel.finished |= if self.lowest_bit == 0 { self.band } else { 0 };
        }
        let count = self.units[0] * self.units[1];
        let interval = if self.restart_interval == 0 { count } else { self.restart_interval };
        let (mut unstuffed, mut concealed) = (Vec::new(), Concealed::default());
        for (index, first) in (0..count).step_by(interval).enumerate() {
            let restart = unstuff(&mut coded, &mut unstuffed);
            let mut bits = Bits::new(&unstuffed);
            let is_valid = self.read_units(&mut bits, first..count.min(first + interval), channels).is_some();
            if !is_valid && bits.rest().len() <= 2 && coded.is_empty() {
                return Err(cut_off());
            }
            if !is_valid || restart.is_some_and(|code| code != marker::FIRST_RESTART + index as u8 % 8) {
                return Err(invalid());
            }
            // An encoder fills the last byte with ones. Codes that were misread seldom end just so.
            let spare = bits.position.next_multiple_of(8) - bits.position;
            let ends_cleanly = bits.take(spare) == (1 << spare) - 1;
            if !is_padding(bits.rest(), ends_cleanly) {
                if !ends_cleanly || bits.rest().len() > LONGEST_JUNK {
                    return Err(invalid());
                }
                concealed.has_surplus = true;
            }
        }
        Ok(concealed)
    }

    fn read_units(&self, bits: &mut Bits, units: Range<usize>, channels: &mut [Channel]) -> Option<()> {
        // Each mean is coded against the one before.
        let (mut means, mut ended_blocks, mut scratch) = ([0i16; 4], 0, [0; 64]);
        for unit in units {
            let (unit_x, unit_y) = (unit % self.units[0], unit / self.units[0]);
            for (part, mean) in self.parts.iter().zip(&mut means) {
                let (channel, [across, down]) = (&mut channels[part.component], part.blocks);
                for y in unit_y * down..(unit_y + 1) * down {
                    for x in unit_x * across..(unit_x + 1) * across {
                        let index = y * channel.across + x;
                        let block = channel.blocks.get_mut(index).unwrap_or(&mut scratch);
                        if self.band & 1 == 1 {
                            self.read_mean(bits, part, mean, block)?;
                        }
                        if !self.is_progressive {
                            let nonzero = read_details(bits, part.details?, block)?;
                            channel.render([x, y], &scratch, nonzero | 1);
                        } else if self.band > 1 {
                            self.read_band(bits, block, &mut channel.nonzero[index], &mut ended_blocks)?;
                        }
                    }
                }
            }
            bits.left()?;
        }
        Some(())
    }

    #[inline]
    fn read_mean(&self, bits: &mut Bits, part: &Part, mean: &mut i16, block: &mut Block) -> Option<()> {
        if self.is_refinement {
            block[0] |= (bits.take(1) as i16) << self.lowest_bit;
        } else {
            let (0, difference) = part.means?.next(bits)? else { return None };
            *mean = mean.wrapping_add(difference);
            block[0] = *mean << self.lowest_bit;
        }
        Some(())
    }

    /// Reads a block's details in a progressive scan. `ended_blocks` counts the blocks to come that have no new ones.
    fn read_band(&self, bits: &mut Bits, block: &mut Block, nonzero: &mut u64, ended_blocks: &mut usize) -> Option<()> {
        // Those that were not zero before a refinement take one bit each as they are passed.
        let refined = if self.is_refinement { *nonzero } else { 0 };
        let refine = |bits: &mut Bits, block: &mut Block, passed: u64| {
            for k in set_bits(refined & passed) {
                block[k] = block[k].wrapping_add((bits.take(1) as i16 * block[k].signum()) << self.lowest_bit);
            }
        };
        let mut ahead = self.band;
        while *ended_blocks == 0 && ahead != 0 {
            let (zeros, value) = self.parts[0].details?.next(bits)?;
            if value == 0 && zeros < LONGEST_RUN {
                *ended_blocks = (1 << zeros) + bits.take(zeros);
                break;
            }
            let k = set_bits(ahead & !refined).nth(zeros)?;
            let passed = ahead & u64::MAX >> (63 - k);
            refine(bits, block, passed);
            block[k] = value << self.lowest_bit;
            *nonzero |= u64::from(value != 0) << k;
            ahead &= !passed;
        }
        refine(bits, block, ahead);
        *ended_blocks = ended_blocks.saturating_sub(1);
        Some(())
    }
}

/// Whether the bytes after a scan's last block are such as fill a buffer, rather than the codes of more blocks.
fn is_padding(surplus: &[u8], ends_cleanly: bool) -> bool {
    let rest = surplus.get(LONGEST_SURPLUS..).unwrap_or_default();
    let is_filled_with = |filler: u8| rest.iter().all(|&byte| byte == filler);
    // Blank blocks repeat their codes too, so more is asked of any filler but zeros and spaces.
    let is_text = || surplus.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    is_filled_with(0) || is_filled_with(b' ') || ends_cleanly && (is_filled_with(rest[0]) || is_text())
}

/// Reads a block's details in a sequential scan, and gives the mask of those that it has set.
#[inline]
fn read_details(bits: &mut Bits, table: &Huffman, block: &mut Block) -> Option<u64> {
    let (mut k, mut set) = (0, 0);
    while k < 63 {
        let (zeros, value) = table.next(bits)?;
        if value == 0 && zeros < LONGEST_RUN {
            break;
        }
        k += zeros + 1;
        *block.get_mut(k)? = value;
        set |= 1 << k;
    }
    Some(set)
}

/// Takes the bytes up to the next restart marker, less the zeros that follow each 0xff, and gives that marker.
fn unstuff(coded: &mut &[u8], bytes: &mut Vec<u8>) -> Option<u8> {
    bytes.clear();
    loop {
        let (plain, rest) = coded.split_at(coded.iter().position(|&byte| byte == 0xff).unwrap_or(coded.len()));
        bytes.extend_from_slice(plain);
        let code = rest.iter().position(|&byte| byte != 0xff);
        *coded = code.map_or(&[], |code| &rest[code + 1..]);
        match rest[code?] {
            0 => bytes.push(0xff),
            restart => return Some(restart),
        }
    }
}
