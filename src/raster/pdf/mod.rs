//! Scanned PDF: each page is its embedded image, at that image's own resolution.

mod colour;
mod compose;
mod content;
mod filter;
mod layer;
mod picture;

use hayro_syntax::LoadPdfError;
use hayro_syntax::object::{Dict, Object};

use super::{Limits, Page, ReadError, Result, Source};
use content::Content;

/// Images on this share of a page hide whatever was drawn before them, as some OCR programs draw their text.
const FULL_COVER: f64 = 0.85;
/// Images on less than this share of a page are figures, unless nothing else is there.
const LEAST_COVER: f64 = 0.5;
/// Characters and paths that may be added to a scan: enough for a stamp, a page number or a watermark.
const MOST_MARKS: usize = 200;

pub(super) struct Pdf(hayro_syntax::Pdf);

impl Pdf {
    pub fn open(source: Source) -> Result<Self> {
        let pdf = hayro_syntax::Pdf::new(source.into_bytes()?).map_err(|error| match error {
            LoadPdfError::Decryption(_) => ReadError::unsupported("PDF that needs a password"),
            LoadPdfError::Invalid => ReadError::damaged("the PDF is invalid or cut off"),
        })?;
        // The parser passes over pages that it cannot find, which would give the others wrong numbers.
        let tree = pdf.xref().get::<Dict>(pdf.xref().root_id()).and_then(|root| root.get::<Dict>("Pages"));
        let tree = tree.ok_or_else(|| ReadError::damaged("the PDF's list of pages is missing"))?;
        let (listed, found) = (tree.get::<usize>("Count").unwrap_or(0), pdf.pages().len());
        if found < listed.max(1) {
            return Err(ReadError::damaged(format!("the PDF lists {listed} pages and holds {found}")));
        }
        Ok(Self(pdf))
    }

    pub fn bytes(&self) -> &[u8] {
        self.0.data().as_ref()
    }

    pub fn page_count(&self) -> usize {
        self.0.pages().len()
    }

    pub fn page(&self, index: usize, limits: &Limits) -> Result<Page> {
        let content = content::read(&self.0.pages()[index], limits)?;
        check_is_scan(&content)?;
        content.failure.map_or_else(|| compose::page(content.layers, limits), Err)
    }
}

fn check_is_scan(content: &Content) -> Result<()> {
    let images = content.layers.iter().filter(|layer| layer.is_image);
    let cover = images.clone().map(|image| image.visible().area()).sum::<f64>() / content.page.area();
    let marks = content.marks - if cover >= FULL_COVER { content.marks_under_images.unwrap_or(0) } else { 0 };
    let reason = match images.count() {
        0 if marks == 0 => "it is blank, and holds no image",
        0 => "it holds text or vector graphics, and no image",
        _ if marks > if cover >= LEAST_COVER { MOST_MARKS } else { 0 } => {
            "it holds text or vector graphics as well as images"
        }
        _ => return Ok(()),
    };
    Err(ReadError::NotAScan(reason.into()))
}

/// An entry by its name, or by the short one that it has in an inline image.
fn entry<'pdf, T: TryFrom<Object<'pdf>>>(dict: &Dict<'pdf>, name: &str, short: &str) -> Option<T> {
    dict.get::<Object>(name).or_else(|| dict.get(short))?.try_into().ok()
}

/// The items of an array, or the one object that stands in its place.
fn items(object: Option<Object<'_>>) -> Vec<Object<'_>> {
    match object {
        Some(Object::Array(array)) => array.iter().collect(),
        Some(Object::Null(_)) | None => Vec::new(),
        Some(single) => vec![single],
    }
}

fn numbers(object: Option<Object>) -> Vec<f64> {
    items(object).into_iter().filter_map(|item| Some(item.into_number()?.as_f64())).collect()
}
