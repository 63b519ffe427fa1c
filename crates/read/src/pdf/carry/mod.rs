//! Carries all of a PDF but its scans over into the PDF of their traces.
//!
//! Objects are copied as they are referred to, from the pages and the catalogue, and written at once. So what only a
//! scan or a page that is not chosen needs is never reached.

mod catalogue;
mod copy;
mod loss;
mod metadata;
mod navigation;
mod page;

use std::io;
use std::ops::Range;

use hayro_syntax::Pdf;
use hayro_syntax::object::{Array, Dict};
use inkcurve_core::ReadError;
use inkcurve_core::pdf::{CarriedDocument, CarriedPage, Id, Objects};
use inkcurve_core::read_error::Result;

use self::catalogue::Catalogue;
use self::copy::{Copied, Copier};
use self::loss::Loss;
use super::keep::Keep;

/// Gathers what a book keeps of its inputs. It must be given each page of the book, in order.
#[derive(Default)]
pub struct Binder {
    catalogue: Catalogue,
    page_count: usize,
    /// Of the input whose pages are being added.
    copied: Copied,
    page_ids: Vec<Id>,
}

/// Which page of an input comes next in a book.
pub struct Leaf {
    /// In its input, from 0.
    pub index: usize,
    /// The input's pages that the book gets.
    pub chosen: Range<usize>,
    /// Whether the book has no other input.
    pub is_alone: bool,
    /// If not, it is kept whole.
    pub is_traced: bool,
    /// Whether its trace is deskewed.
    pub is_turned: bool,
}

impl Binder {
    /// Counts a page that is not from a PDF.
    pub fn add_image(&mut self) {
        self.catalogue.labels.start(self.page_count);
        self.page_count += 1;
    }

    /// Copies a page, and with an input's last page also the rest of that input. The messages name what it has lost.
    pub(crate) fn add(
        &mut self,
        pdf: &Pdf,
        keep: Keep,
        Leaf { index, chosen, is_alone, is_traced, is_turned }: Leaf,
        file: &mut dyn Objects,
    ) -> Result<(CarriedPage, Vec<&'static str>)> {
        let root = pdf.xref().get::<Dict>(pdf.xref().root_id()).unwrap_or_default();
        let mut copier = Copier { xref: pdf.xref(), file, copied: &mut self.copied };
        if index == chosen.start {
            *copier.copied = Copied::default();
            copier.copied.keeps_places = keep >= Keep::Size;
            self.page_ids = number_pages(&mut copier, pdf, &chosen);
            catalogue::find_destinations(&mut copier, &root);
            self.catalogue.labels.start(self.page_count);
            self.catalogue.labels.gather(&mut copier, &root, &chosen, self.page_count);
        }
        self.page_count += 1;
        let id = self.page_ids[index - chosen.start];
        let page = page::carry(&mut copier, &pdf.pages()[index], id, is_traced.then_some(keep))?;
        copier.copied.losses.extend((is_turned && page.entries.has("Annots")).then_some(Loss::Turn));
        let is_last = index + 1 == chosen.end;
        if is_last {
            let is_whole = is_alone && chosen.len() == pdf.pages().len();
            self.catalogue.add(&mut copier, &root, pdf.data().as_ref(), is_whole).map_err(ReadError::Io)?;
        }
        copier.flush().map_err(ReadError::Io)?;
        Ok((page, self.copied.losses.iter().filter(|_| is_last).map(|loss| loss.message()).collect()))
    }

    /// Writes the bookmarks and the names.
    pub fn finish(self, file: &mut dyn Objects) -> io::Result<CarriedDocument> {
        self.catalogue.finish(file)
    }
}

/// Numbers the chosen pages ahead, since links may lead forward, and leaves out the others with their annotations.
fn number_pages(copier: &mut Copier, pdf: &Pdf, chosen: &Range<usize>) -> Vec<Id> {
    let ids: Vec<_> = chosen.clone().map(|_| copier.file.reserve()).collect();
    for (index, page) in pdf.pages().iter().enumerate() {
        let id = chosen.contains(&index).then(|| ids[index - chosen.start]);
        copier.copied.ids.extend(page.raw().obj_id().map(|original| (original, id)));
        if id.is_none() || !copier.copied.keeps_places {
            let annotations = page.raw().get::<Array>("Annots").unwrap_or_default();
            copier.copied.ids.extend(annotations.raw_iter().filter_map(|item| Some((item.as_obj_ref()?.into(), None))));
        }
    }
    ids
}
