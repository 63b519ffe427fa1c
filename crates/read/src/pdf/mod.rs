//! PDF: each page as a viewer shows it, on the pixel grid of its scan if it has one.
//!
//! hayro-interpret runs the page's content, and vello_cpu fills its paths. hayro's own back end is not used: it holds
//! the page and each image at four bytes a pixel, resamples scans, and paints whatever it can make of damaged data.

mod annotation;
mod audit;
mod carry;
mod colour;
mod content;
mod filter;
mod grid;
mod image;
mod interpreter;
mod keep;
mod object;
mod optional;
mod paint;
mod picture;
mod record;
mod resample;
mod scan;
mod scene;
mod text;
mod work;
mod zlib;

use hayro_syntax::LoadPdfError;
use hayro_syntax::object::Dict;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, damaged, unsupported};
use inkcurve_core::{ReadError, Warning};

pub use self::carry::{Binder, Leaf};
use self::grid::Grid;
pub use self::keep::Keep;
use self::scene::Kind;
use crate::limits::Limits;
use crate::source::Source;

pub(crate) struct Pdf {
    pub parsed: hayro_syntax::Pdf,
    /// None unless its pages are traced into another PDF.
    pub keep: Option<Keep>,
}

impl Pdf {
    pub fn open(source: Source) -> Result<Self> {
        let pdf = hayro_syntax::Pdf::new(source.into_bytes()?).map_err(|error| match error {
            LoadPdfError::Decryption(_) => unsupported("PDF that needs a password"),
            LoadPdfError::Invalid => damaged("the PDF is invalid or cut off"),
        })?;
        // The parser passes over pages that it cannot find, which would give the others wrong numbers.
        let tree = pdf.xref().get::<Dict>(pdf.xref().root_id()).and_then(|root| root.get::<Dict>("Pages"));
        let tree = tree.ok_or_else(|| damaged("the PDF's list of pages is missing"))?;
        let (listed, found) = (tree.get::<usize>("Count").unwrap_or(0), pdf.pages().len());
        if found < listed.max(1) {
            return Err(damaged(format!("the PDF lists {listed} pages and holds {found}")));
        }
        Ok(Self { parsed: pdf, keep: None })
    }

    pub fn bytes(&self) -> &[u8] {
        self.parsed.data().as_ref()
    }

    pub fn page_count(&self) -> usize {
        self.parsed.pages().len()
    }

    pub fn has_picture(&self, index: usize, limits: &Limits) -> Result<bool> {
        let mut scene = interpreter::read(&self.parsed.pages()[index], None, limits, &mut Vec::new())?;
        Ok(scene.leaves().iter().any(|(kind, _)| matches!(kind, Kind::Image(image) if !image.is_glyph)))
    }

    pub fn page(&self, index: usize, limits: &Limits) -> Result<Raster> {
        let mut warnings = Vec::new();
        let can_stay = self.keep == Some(Keep::Look);
        let mut scene = match interpreter::read(&self.parsed.pages()[index], self.keep, limits, &mut warnings) {
            Err(error @ ReadError::Unsupported(_)) if can_stay => Err(ReadError::NotAScan(error.to_string())),
            read => read,
        }?;
        let grid = match Grid::of_scan(&mut scene, can_stay, limits)? {
            Some(grid) => grid,
            None if can_stay && (scene.has_kept_text || !scene.marks.is_empty()) => {
                return Err(ReadError::NotAScan("it is made of text or graphics".into()));
            }
            None => {
                warnings.extend((!scene.marks.is_empty()).then_some(Warning::NoScan));
                Grid::of_sheet(scene.sheet, limits)?
            }
        };
        let mut page = match grid.take_plain_scan(&mut scene) {
            Some(scan) => scan,
            None => paint::page(&scene, &grid)?,
        };
        page.warnings.extend(warnings);
        page.placement = Some((grid.to_pixels * scene.to_sheet).inverse());
        Ok(page.at(grid.resolution))
    }
}
