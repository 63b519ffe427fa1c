//! Which format a file has, and which it claims.

use std::path::Path;

use inkcurve_core::ReadError;
use inkcurve_core::read_error::{Result, no_reader};

use crate::source::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Bmp,
    Gif,
    Jpeg,
    Jpeg2000,
    #[cfg(feature = "jpeg-xl")]
    JpegXl,
    #[cfg(feature = "pdf")]
    Pdf,
    Png,
    Pnm,
    Tiff,
    WebP,
}

/// Bytes that decide the format. A PDF's signature may stand anywhere in them.
const HEAD_LENGTH: u64 = 1024;

const EXTENSIONS: [&str; 26] = [
    "avif", "bmp", "btf", "dib", "gif", "heic", "heif", "hif", "j2k", "jfif", "jp2", "jpe", "jpeg", "jpg", "jxl",
    "pam", "pbm", "pdf", "pgm", "png", "pnm", "ppm", "tf8", "tif", "tiff", "webp",
];

/// Whether a name claims, by its extension in any case, to be of a format that [`Document`](super::Document) reads,
/// or refuses by its name.
///
/// Reading never depends on the name. This tells a broken image from a file that was never meant as one.
pub fn has_image_extension(path: impl AsRef<Path>) -> bool {
    path.as_ref().extension().is_some_and(|extension| EXTENSIONS.iter().any(|e| extension.eq_ignore_ascii_case(e)))
}

impl Format {
    pub fn of(source: &Source) -> Result<Self> {
        let head = source.bytes(0, source.len().min(HEAD_LENGTH))?;
        Ok(match &*head {
            [] => return Err(ReadError::Empty),
            [0x89, b'P', b'N', b'G', ..] => Self::Png,
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Self::Tiff,
            [0xff, 0xd8, 0xff, ..] => Self::Jpeg,
            [0, 0, 0, 12, b'j', b'P', b' ', b' ', ..] | [0xff, 0x4f, 0xff, 0x51, ..] => Self::Jpeg2000,
            [0xff, 0x0a, ..] | [0, 0, 0, 12, b'J', b'X', b'L', b' ', ..] => JPEG_XL?,
            [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => Self::Gif,
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Self::WebP,
            // Two letters are too weak a signature, so the length of the header must be plausible too.
            [b'B', b'M', rest @ ..] if matches!(rest.get(12..16), Some([12..=124, 0, 0, 0])) => Self::Bmp,
            [b'P', b'1'..=b'7', b' ' | b'\t' | b'\r' | b'\n' | b'#', ..] => Self::Pnm,
            head if is_pdf(head, source)? => PDF?,
            head => return Err(heif(head).unwrap_or(ReadError::NotAnImage)),
        })
    }
}

#[cfg(feature = "jpeg-xl")]
const JPEG_XL: Result<Format> = Ok(Format::JpegXl);
#[cfg(not(feature = "jpeg-xl"))]
const JPEG_XL: Result<Format> = Err(no_reader("JPEG XL", "djxl"));
#[cfg(feature = "pdf")]
const PDF: Result<Format> = Ok(Format::Pdf);
#[cfg(not(feature = "pdf"))]
const PDF: Result<Format> = Err(no_reader("PDF", "magick"));

/// The refusal of a HEIF file, by the brands in its first box. Videos have that box too, with other brands.
fn heif(head: &[u8]) -> Option<ReadError> {
    /// Each format, its converter and its brands. The general ones come last, since the others list them too.
    const FORMATS: [(&str, &str, &[&[u8; 4]]); 3] = [
        ("AVIF", "avifdec", &[b"avif", b"avis"]),
        ("HEIC", "heif-convert", &[b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx"]),
        ("HEIF", "heif-convert", &[b"mif1", b"mif2", b"msf1"]),
    ];
    let [length, [b'f', b't', b'y', b'p'], rest @ ..] = head.as_chunks().0 else { return None };
    let brands = rest.iter().take((u32::from_be_bytes(*length) as usize / 4).saturating_sub(2));
    let (format, converter, _) = FORMATS.iter().find(|(.., own)| brands.clone().any(|brand| own.contains(&brand)))?;
    Some(no_reader(format, converter))
}

/// Where something precedes the signature, the file must also end as a PDF: it may be a text or an archive.
fn is_pdf(head: &[u8], source: &Source) -> Result<bool> {
    let holds = |bytes: &[u8], word: &[u8]| bytes.windows(word.len()).any(|window| window == word);
    if head.starts_with(b"%PDF-") || !holds(head, b"%PDF-") {
        return Ok(head.starts_with(b"%PDF-"));
    }
    let tail = source.bytes(source.len() - head.len() as u64, head.len() as u64)?;
    Ok(tail.trim_ascii_end().ends_with(b"%%EOF"))
}
