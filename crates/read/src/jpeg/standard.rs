//! The Huffman tables of ITU-T T.81, annex K.3. Motion JPEG, as webcams write it, takes them for granted.

use super::huffman::Huffman;

/// For luma and for chroma, the codes of each length from 1 to 16 bits.
const MEAN_COUNTS: [[u8; 16]; 2] =
    [[0, 1, 5, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0], [0, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0]];
const DETAIL_COUNTS: [[u8; 16]; 2] =
    [[0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125], [0, 2, 1, 2, 4, 4, 3, 4, 7, 5, 4, 4, 0, 1, 2, 119]];

/// The symbols whose codes are shorter than 16 bits. The others follow in rising order.
const COMMON_DETAILS: [&[u8]; 2] = [
    &[
        0x01, 0x02, 0x03, 0x00, 0x04, 0x11, 0x05, 0x12, 0x21, 0x31, 0x41, 0x06, 0x13, 0x51, 0x61, 0x07, 0x22, 0x71,
        0x14, 0x32, 0x81, 0x91, 0xa1, 0x08, 0x23, 0x42, 0xb1, 0xc1, 0x15, 0x52, 0xd1, 0xf0, 0x24, 0x33, 0x62, 0x72,
        0x82,
    ],
    &[
        0x00, 0x01, 0x02, 0x03, 0x11, 0x04, 0x05, 0x21, 0x31, 0x06, 0x12, 0x41, 0x51, 0x07, 0x61, 0x71, 0x13, 0x22,
        0x32, 0x81, 0x08, 0x14, 0x42, 0x91, 0xa1, 0xb1, 0xc1, 0x09, 0x23, 0x33, 0x52, 0xf0, 0x15, 0x62, 0x72, 0xd1,
        0x0a, 0x16, 0x24, 0x34, 0xe1, 0x25, 0xf1,
    ],
];

/// The table for the means of blocks: number 0 is that of luma and 1 that of chroma.
pub(super) fn means(number: usize) -> Option<Huffman> {
    Some(Huffman::new(MEAN_COUNTS.get(number)?, &Vec::from_iter(0..12)))
}

/// The same for their details.
pub(super) fn details(number: usize) -> Option<Huffman> {
    let common = *COMMON_DETAILS.get(number)?;
    // A symbol is a run of zeros and a size of 1 to 10 bits.
    let rare = (0..=255).filter(|symbol| (1..=10).contains(&(symbol & 15)) && !common.contains(symbol));
    Some(Huffman::new(&DETAIL_COUNTS[number], &Vec::from_iter(common.iter().copied().chain(rare))))
}
