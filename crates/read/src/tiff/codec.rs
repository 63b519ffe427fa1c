//! The compression of a page's data.

use inkcurve_core::read_error::{Result, unsupported};

use crate::directory::{Directory, Tag};
use crate::fax::{Coding, Fax};

pub(super) enum Compression {
    None,
    PackBits,
    Lzw,
    Deflate,
    Zstandard,
    Fax(Fax),
    Jpeg { tables: Vec<u8>, is_luma_chroma: bool },
}

pub(super) struct Codec {
    pub compression: Compression,
    /// Each byte holds its first bit in the lowest place.
    pub is_reversed: bool,
}

impl Codec {
    pub fn read(directory: &Directory) -> Result<Self> {
        let fax = |coding, row_alignment| Compression::Fax(Fax { coding, row_alignment });
        let compression = match directory.number(Tag::Compression)?.unwrap_or(1) {
            1 => Compression::None,
            2 => fax(Coding::OneDimensional, 8),
            32771 => fax(Coding::OneDimensional, 16),
            3 if directory.number(Tag::T4Options)?.unwrap_or(0) & 1 == 1 => fax(Coding::Mixed, 1),
            3 => fax(Coding::OneDimensional, 1),
            4 => fax(Coding::TwoDimensional, 1),
            5 => Compression::Lzw,
            7 => Compression::Jpeg {
                tables: directory.bytes(Tag::JpegTables)?,
                is_luma_chroma: directory.number(Tag::PhotometricInterpretation)? == Some(6),
            },
            8 | 32946 => Compression::Deflate,
            32773 => Compression::PackBits,
            50000 => Compression::Zstandard,
            other => return Err(unsupported(format!("TIFF compression {other}{}", name(other)))),
        };
        Ok(Self { compression, is_reversed: directory.number(Tag::FillOrder)? == Some(2) })
    }

    pub fn is_fax(&self) -> bool {
        matches!(self.compression, Compression::Fax(_))
    }

    pub fn is_jpeg(&self) -> bool {
        matches!(self.compression, Compression::Jpeg { .. })
    }

    pub fn takes_predictor(&self) -> bool {
        matches!(self.compression, Compression::Lzw | Compression::Deflate | Compression::Zstandard)
    }
}

/// The names of the rarer compressions, for a message.
fn name(compression: u64) -> &'static str {
    match compression {
        9 | 10 | 34661 => " (JBIG)",
        32809 => " (ThunderScan)",
        33003 | 33005 | 34712 => " (JPEG 2000)",
        34676 | 34677 => " (LogLuv)",
        34887 => " (LERC)",
        34925 => " (LZMA)",
        50001 => " (WebP)",
        _ => "",
    }
}
