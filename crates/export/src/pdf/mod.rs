//! PDF, written a page at a time.
//!
//! A page paints its paper, its pictures, its paths, its letters, and last the text that is carried over from its
//! original.

mod cff;
mod file;
mod fonts;
mod image;
mod letter;
mod lettering;
mod page;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use inkcurve_core::Drawing;
use inkcurve_core::pdf::{CarriedDocument, CarriedPage, Dict, Id, Objects, Value};

use self::file::File;
use self::fonts::Fonts;
pub use self::page::{PdfPage, PdfPageParts, PdfSetting};
use crate::{Options, PRODUCER};

/// Writes a document of many pages, and keeps none of them in memory. A letter that recurs is stored once.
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
    file: File<W>,
    fonts: Fonts,
    page_tree: Id,
    pages: Vec<Value>,
}

impl<W: Write> PdfWriter<W> {
    /// Starts a document.
    pub fn new(writer: W) -> io::Result<Self> {
        let mut file = File::new(writer)?;
        Ok(Self { page_tree: file.reserve(), file, fonts: Fonts::default(), pages: Vec::new() })
    }

    /// Appends a page.
    pub fn add(&mut self, page: PdfPage) -> io::Result<()> {
        self.add_carried(Some(page), None)
    }

    /// Ends the document, which needs a page at least, and returns the flushed writer.
    pub fn finish(self) -> io::Result<W> {
        self.finish_carried(CarriedDocument::default())
    }

    /// Where the objects go that are carried over.
    #[doc(hidden)]
    pub fn objects(&mut self) -> &mut dyn Objects {
        &mut self.file
    }

    /// Appends a page of a trace, of what is carried over from an original, or of both.
    #[doc(hidden)]
    pub fn add_carried(&mut self, trace: Option<PdfPage>, carried: Option<CarriedPage>) -> io::Result<()> {
        let mut page = carried.unwrap_or_else(|| {
            let (entries, resources, text) = Default::default();
            CarriedPage { id: self.file.reserve(), entries, resources, text }
        });
        trace.map_or(Ok(()), |trace| self.paint(trace.0, &mut page))?;
        page.entries.set("Type", "/Page");
        page.entries.set("Parent", Value::Ref(self.page_tree));
        page.entries.set("Resources", page.resources);
        self.pages.push(Value::Ref(page.id));
        self.file.put(page.id, &page.entries.into())
    }

    #[doc(hidden)]
    pub fn finish_carried(mut self, CarriedDocument { mut entries, mut info }: CarriedDocument) -> io::Result<W> {
        if self.pages.is_empty() {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "a PDF document needs at least one page"));
        }
        self.fonts.finish(&mut self.file)?;
        let count = Value::of(self.pages.len());
        let tree = Dict::from([("Type", "/Pages".into()), ("Count", count), ("Kids", Value::Array(self.pages))]);
        self.file.put(self.page_tree, &tree.into())?;
        entries.set("Type", "/Catalog");
        entries.set("Pages", Value::Ref(self.page_tree));
        info.merge([("Producer", Value::string(PRODUCER.as_bytes()))].into());
        let trailer = [("Root", self.file.add(&entries.into())?), ("Info", self.file.add(&info.into())?)];
        self.file.finish(trailer.into())
    }

    /// Gives a page its content, and the size of the trace unless that keeps the original's.
    fn paint(&mut self, trace: PdfPageParts, page: &mut CarriedPage) -> io::Result<()> {
        let CarriedPage { entries, resources, text, .. } = page;
        if let Some([width, height, unit]) = trace.size {
            entries.set("MediaBox", Value::of(format_args!("[0 0 {} {}]", width as f32, height as f32)));
            entries.0.extend((unit > 1.0).then(|| ("UserUnit".into(), Value::of(unit))));
        }
        let mut contents = Vec::new();
        let mut under = trace.paper;
        for (image, state) in trace.pictures {
            under += &format!("q\n{state}/{} Do Q\n", name(resources, "XObject", image.write(&mut self.file)?));
        }
        if !under.is_empty() {
            contents.push(self.file.add_stream(Dict::default(), format!("q\n{under}Q\n").as_bytes())?);
        }
        if !trace.paths.is_empty() {
            contents.push(self.file.add_stream([("Filter", "/FlateDecode".into())].into(), &trace.paths)?);
        }
        let letters = trace
            .lettering
            .map(|letters| letters.write(&mut self.fonts, &mut self.file, |font| name(resources, "Font", font)));
        let mut over = letters.transpose()?.unwrap_or_default().into_bytes();
        if !text.is_empty() {
            over.extend([trace.text_transform.as_bytes(), text].concat());
        }
        if !over.is_empty() {
            contents.push(self.file.add_stream(Dict::default(), &over)?);
        }
        entries.0.extend((!contents.is_empty()).then(|| ("Contents".into(), Value::Array(contents))));
        Ok(())
    }
}

/// Adds a resource under a name that is free, and gives that.
fn name(resources: &mut Dict, category: &str, resource: Value) -> String {
    let mut listed = if let Some(Value::Dict(listed)) = resources.take(category) { listed } else { Dict::default() };
    let mut name = format!("Ink{}", listed.0.len());
    while listed.0.contains_key(name.as_bytes()) {
        name.push('_');
    }
    listed.set(&name, resource);
    resources.set(category, listed);
    name
}

pub(crate) fn write(drawing: &Drawing, options: &Options, writer: &mut dyn Write) -> io::Result<()> {
    let mut document = PdfWriter::new(writer)?;
    document.add(PdfPage::within(drawing, options, PdfSetting::default()))?;
    document.finish().map(drop)
}
