//! PDF, written a page at a time.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use inkcurve_core::Drawing;
use kurbo::Size;
use pdf_writer::{Chunk, Filter, Name, Rect, Ref, Str};

use crate::layout::Layout;
use crate::length::MM_PER_POINT;
use crate::paint::{Operators, paint};
use crate::{Options, PRODUCER};

const OPERATORS: Operators = Operators {
    move_to: "m",
    line_to: "l",
    curve_to: "c",
    close: "h",
    fill: "f",
    stroke: "S",
    fill_colour: "rg",
    stroke_colour: "RG",
    line_width: "w",
    line_join: "j",
    line_cap: "J",
    transform: ["", " cm"],
};

/// Units. Acrobat cuts off a longer side, so a larger page is measured in larger units.
const MAX_SIDE: f64 = 14_400.0;
/// Digits compress little further at higher levels, which are several times slower.
const COMPRESSION: Compression = Compression::new(2);
/// Bytes. The cross-reference table has ten digits for an offset.
const MAX_OFFSET: u64 = 9_999_999_999;

/// A drawing encoded for a [`PdfWriter`]. Pages can be made on any threads, in any order.
#[derive(Clone, Debug)]
pub struct PdfPage {
    size: Size,
    /// Points in a unit of the size and the content.
    unit: f64,
    compressed: Vec<u8>,
}

impl PdfPage {
    /// Encodes a drawing, in parallel as [`write`](super::write) does.
    pub fn new(drawing: &Drawing, options: &Options) -> Self {
        let layout = Layout::new(drawing, options);
        let points = layout.size() / MM_PER_POINT;
        let unit = (points.max_side() / MAX_SIDE).ceil().max(1.0);
        let mut encoder = ZlibEncoder::new(Vec::new(), COMPRESSION);
        let compressed =
            paint(drawing, options, &layout, unit, &OPERATORS, &mut encoder).and_then(|()| encoder.finish());
        Self { size: points / unit, unit, compressed: compressed.expect("writing to memory cannot fail") }
    }

    /// For the command line, which passes pages between processes.
    #[doc(hidden)]
    pub fn parts(&self) -> ([f64; 3], &[u8]) {
        ([self.size.width, self.size.height, self.unit], &self.compressed)
    }

    #[doc(hidden)]
    pub fn from_parts([width, height, unit]: [f64; 3], compressed: Vec<u8>) -> Self {
        Self { size: Size::new(width, height), unit, compressed }
    }
}

/// Writes a document of many pages, and keeps none of them in memory.
///
/// ```
/// # use {inkcurve_core::Page, inkcurve_export::*, inkcurve_trace::trace};
/// let mut document = PdfWriter::new(Vec::new())?;
/// for side in [10, 20] {
///     let page = Page::from_fn(30, 30, |x, y| x < side && y < side)?;
///     let drawing = trace(&page, &Default::default())?;
///     document.add(PdfPage::new(&drawing, &Options::default()))?;
/// }
/// assert!(document.finish()?.starts_with(b"%PDF"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct PdfWriter<W> {
    writer: W,
    written: u64,
    /// Where each object starts, from object 1.
    offsets: Vec<u64>,
    pages: Vec<Ref>,
}

const INFO: Ref = Ref::new(1);
const CATALOG: Ref = Ref::new(2);
const PAGE_TREE: Ref = Ref::new(3);

impl<W: Write> PdfWriter<W> {
    /// Starts a document.
    pub fn new(mut writer: W) -> io::Result<Self> {
        const HEADER: &[u8] = b"%PDF-1.6\n%\x80\x80\x80\x80\n";
        writer.write_all(HEADER)?;
        let offsets = vec![0; PAGE_TREE.get() as usize];
        let mut document = Self { writer, written: HEADER.len() as u64, offsets, pages: Vec::new() };
        document.object(INFO, |chunk| {
            chunk.indirect(INFO).dict().pair(Name(b"Producer"), Str(PRODUCER.as_bytes()));
        })?;
        Ok(document)
    }

    /// Appends a page.
    pub fn add(&mut self, page: PdfPage) -> io::Result<()> {
        let [content, id] = [(); 2].map(|()| {
            self.offsets.push(0);
            Ref::new(self.offsets.len() as i32)
        });
        self.object(content, |chunk| {
            chunk.stream(content, &page.compressed).filter(Filter::FlateDecode);
        })?;
        self.pages.push(id);
        self.object(id, |chunk| {
            let mut entries = chunk.page(id);
            entries.parent(PAGE_TREE).contents(content);
            entries.media_box(Rect::new(0.0, 0.0, page.size.width as f32, page.size.height as f32));
            if page.unit > 1.0 {
                entries.user_unit(page.unit as f32);
            }
            entries.resources();
        })
    }

    /// Ends the document, which needs a page at least, and returns the flushed writer.
    pub fn finish(mut self) -> io::Result<W> {
        let pages = std::mem::take(&mut self.pages);
        if pages.is_empty() {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "a PDF document needs at least one page"));
        }
        self.object(PAGE_TREE, |chunk| {
            chunk.pages(PAGE_TREE).count(pages.len() as i32).kids(pages);
        })?;
        self.object(CATALOG, |chunk| {
            chunk.indirect(CATALOG).dict().pair(Name(b"Type"), Name(b"Catalog")).pair(Name(b"Pages"), PAGE_TREE);
        })?;

        // pdf-writer writes this table only for a document that it holds whole.
        let size = self.offsets.len() + 1;
        let mut end = format!("xref\n0 {size}\n0000000000 65535 f \n");
        end.extend(self.offsets.iter().map(|offset| format!("{offset:010} 00000 n \n")));
        end += &format!("trailer\n<< /Size {size} /Root {} 0 R /Info {} 0 R >>\n", CATALOG.get(), INFO.get());
        end += &format!("startxref\n{}\n%%EOF\n", self.written);
        self.writer.write_all(end.as_bytes())?;
        self.writer.flush()?;
        Ok(self.writer)
    }

    fn object(&mut self, id: Ref, build: impl FnOnce(&mut Chunk)) -> io::Result<()> {
        if self.written > MAX_OFFSET {
            return Err(io::Error::new(
                io::ErrorKind::FileTooLarge,
                "a PDF document cannot pass 10 GB; write fewer pages",
            ));
        }
        let mut chunk = Chunk::new();
        build(&mut chunk);
        self.offsets[id.get() as usize - 1] = self.written;
        self.written += chunk.as_bytes().len() as u64;
        self.writer.write_all(chunk.as_bytes())
    }
}

pub(crate) fn write(drawing: &Drawing, options: &Options, writer: &mut dyn Write) -> io::Result<()> {
    let mut document = PdfWriter::new(writer)?;
    document.add(PdfPage::new(drawing, options))?;
    document.finish().map(drop)
}
