//! An open file, and the decoder that each format takes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use inkcurve_core::parts::Parts;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, damaged, no_such_page};
use inkcurve_core::{Page, ReadError};

use crate::array::Array;
use crate::format::Format;
use crate::limits::Limits;
#[cfg(feature = "pdf")]
use crate::pdf::{Binder, Keep, Leaf};
use crate::reading::Reading;
use crate::source::Source;
use crate::{bmp, gif, jpeg, jpeg2000, png, pnm, tiff, webp};

/// An image file, whose pages are decoded on request and from any thread.
///
/// The content decides the format: PNG, TIFF, JPEG, JPEG 2000, JPEG XL, PNM, BMP, GIF, WebP or PDF.
pub struct Document {
    pages: Pages,
    limits: Limits,
    reading: Reading,
}

type Decoder = fn(&Source, &Limits, Reading) -> Result<Raster>;

enum Pages {
    One(Source, Decoder),
    /// Of the named format, which is made for photographs and may not keep pixel values.
    Photograph(Source, fn(&Source, &Limits) -> Result<Raster>, &'static str),
    /// Each page starts at an offset in the file.
    Pnm(Source, Vec<u64>),
    Tiff(Source, Vec<tiff::Place>),
    Array(Array),
    #[cfg(feature = "pdf")]
    Pdf(Box<crate::pdf::Pdf>),
}

impl Document {
    /// Opens a file and counts its pages. Of a file that is no image, only the first kilobyte is read.
    pub fn open(path: impl AsRef<Path>, limits: &Limits) -> Result<Self, ReadError> {
        Self::new(Source::open(path.as_ref(), |head| Format::of(head).map(drop))?, limits)
    }

    /// Opens a file's content.
    pub fn from_bytes(bytes: Vec<u8>, limits: &Limits) -> Result<Self, ReadError> {
        Self::new(Source::Bytes(bytes), limits)
    }

    #[doc(hidden)]
    pub fn from_array(array: Array, limits: &Limits) -> Self {
        Self { pages: Pages::Array(array), limits: limits.clone(), reading: Reading::Tones }
    }

    fn new(source: Source, limits: &Limits) -> Result<Self> {
        let pages = without_panic(|| {
            Ok(match Format::of(&source)? {
                Format::Png => Pages::One(source, png::decode),
                Format::Pnm => {
                    let offsets = pnm::page_offsets(&source, limits)?;
                    Pages::Pnm(source, offsets)
                }
                Format::Tiff => {
                    let places = tiff::places(&source, limits)?;
                    Pages::Tiff(source, places)
                }
                Format::Jpeg => Pages::Photograph(source, jpeg::decode, "JPEG"),
                Format::Jpeg2000 => Pages::Photograph(source, jpeg2000::decode, "JPEG 2000"),
                #[cfg(feature = "jpeg-xl")]
                Format::JpegXl => Pages::Photograph(source, crate::jpeg_xl::decode, "JPEG XL"),
                Format::Bmp => Pages::One(source, bmp::decode),
                Format::Gif => Pages::One(source, gif::decode),
                Format::WebP => Pages::One(source, webp::decode),
                #[cfg(feature = "pdf")]
                Format::Pdf => Pages::Pdf(Box::new(crate::pdf::Pdf::open(source)?)),
            })
        })?;
        let document = Self { pages, limits: limits.clone(), reading: Reading::Tones };
        limits.check_pages(document.page_count())?;
        Ok(document)
    }

    /// Reads the pages as label images, for [`Options::regions`](inkcurve_core::Options#structfield.regions).
    ///
    /// A pixel's value is its sample as stored, its index in a palette, or its colour as `0xRRGGBB`. A pixel with an
    /// alpha of 0, or that a GeoTIFF marks as missing, has the value 0. Every value but 0 shows as ink.
    /// The pages of a JPEG, JPEG 2000, JPEG XL, lossy WebP or PDF file are refused.
    #[must_use]
    pub fn labels(self) -> Self {
        Self { reading: Reading::Labels, ..self }
    }

    /// Reads the pages of a PDF without what is kept of them, as a [`Binder`] carries that over.
    #[cfg(feature = "pdf")]
    #[doc(hidden)]
    #[must_use]
    pub fn keeping(mut self, keep: Option<Keep>) -> Self {
        if let Pages::Pdf(pdf) = &mut self.pages {
            pdf.keep = keep;
        }
        self
    }

    /// Whether it is a PDF of which something is kept.
    #[cfg(feature = "pdf")]
    #[doc(hidden)]
    pub fn is_carried(&self) -> bool {
        matches!(&self.pages, Pages::Pdf(pdf) if pdf.keep.is_some())
    }

    /// Copies what is kept of a page into a book. An input's last page comes with messages on what it has lost.
    #[cfg(feature = "pdf")]
    #[doc(hidden)]
    pub fn carry(
        &self,
        leaf: Leaf,
        binder: &mut Binder,
        file: &mut dyn inkcurve_core::pdf::Objects,
    ) -> Result<(inkcurve_core::pdf::CarriedPage, Vec<&'static str>), ReadError> {
        let Pages::Pdf(pdf) = &self.pages else { return Err(damaged("the file is no PDF")) };
        without_panic(|| binder.add(&pdf.parsed, pdf.keep.unwrap_or(Keep::Text), leaf, file))
    }

    /// The number of pages, at least one. A page counts even if it then proves damaged or no scan.
    pub fn page_count(&self) -> usize {
        match &self.pages {
            Pages::One(..) | Pages::Photograph(..) | Pages::Array(_) => 1,
            Pages::Pnm(_, offsets) => offsets.len(),
            Pages::Tiff(_, places) => places.len(),
            #[cfg(feature = "pdf")]
            Pages::Pdf(pdf) => pdf.page_count(),
        }
    }

    /// Decodes a page. The first has index 0.
    pub fn page(&self, index: usize) -> Result<Page, ReadError> {
        self.page_within(index, &self.limits)
    }

    /// As [`page`](Self::page), with other limits. The command line learns by this whether a page is large,
    /// so a reader past a limit must fail, and never give a coarser page.
    #[doc(hidden)]
    pub fn page_within(&self, index: usize, limits: &Limits) -> Result<Page, ReadError> {
        if index >= self.page_count() {
            return Err(no_such_page(index, self.page_count()));
        }
        without_panic(|| match &self.pages {
            Pages::One(source, decode) => decode(source, limits, self.reading),
            Pages::Pnm(source, offsets) => pnm::decode(source, offsets[index], limits, self.reading),
            Pages::Tiff(source, places) => tiff::decode(source, places[index], limits, self.reading),
            Pages::Array(array) => array.decode(limits, self.reading),
            Pages::Photograph(source, decode, name) => {
                self.reading.refuse_labels(name).and_then(|()| decode(source, limits))
            }
            #[cfg(feature = "pdf")]
            Pages::Pdf(pdf) => self.reading.refuse_labels("PDF").and_then(|()| pdf.page(index, limits)),
        })
        .map(Page::from_parts)
    }

    /// Whether it is a PDF that shows no image. A page that cannot be read may show one.
    #[doc(hidden)]
    pub fn is_vector_art(&self) -> bool {
        match &self.pages {
            #[cfg(feature = "pdf")]
            Pages::Pdf(pdf) => (0..pdf.page_count()).all(|index| {
                without_panic(|| pdf.has_picture(index, &self.limits)).is_ok_and(|has_picture| !has_picture)
            }),
            _ => false,
        }
    }

    /// The file's bytes, if they are in memory, as those from a pipe are.
    #[doc(hidden)]
    pub fn content(&self) -> Option<&[u8]> {
        match &self.pages {
            Pages::One(source, _) | Pages::Photograph(source, ..) | Pages::Pnm(source, _) | Pages::Tiff(source, _) => {
                match source {
                    Source::Bytes(bytes) => Some(bytes),
                    Source::File { .. } => None,
                }
            }
            Pages::Array(_) => None,
            #[cfg(feature = "pdf")]
            Pages::Pdf(pdf) => Some(pdf.bytes()),
        }
    }
}

impl std::fmt::Debug for Document {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Document").field("page_count", &self.page_count()).finish_non_exhaustive()
    }
}

/// Other crates' decoders may panic on damaged data, and one bad file must not end a batch.
fn without_panic<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(damaged(format!("the decoder panicked: {}", cause.unwrap_or("no cause given"))))
    })
}
